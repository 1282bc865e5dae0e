"""`loads` of the JSON of ProseMirror, as text and parsed, and two writers. The first byte picks the schema."""

import json

import prosetree
from prosetree.errors import ProsetreeError
from prosetree.schema.json_text import parse_json, write_json

SCHEMAS = [prosetree.block_schema(), prosetree.tiptap_schema(), prosetree.blocknote_schema(), prosetree.basic_schema()]
SOURCES = [
    '# é\n\n**a *b*** [c](https://a.example "t") `d`  \n😀 \\\\ "',
    "- a\n  1. b\n\n> c\n\n---",
    "a|b\n-|-\nc|d",
    "![a](b.png)\n\n```py\na\n```",
]


def seeds():
    for way, schema in enumerate(SCHEMAS):
        for source in SOURCES:
            doc = prosetree.loads(source, "markdown", schema=schema, on_warning=id)
            yield bytes([way]) + prosetree.dumps(doc, "prosemirror").encode()
            yield bytes([way]) + json.dumps(doc.to_json()).encode()


def read(data, on_warning):
    schema, text = SCHEMAS[sum(data[:1]) % len(SCHEMAS)], data[1:].decode(errors="surrogateescape").lstrip("\ufeff")

    def load(source):
        warnings = []
        try:
            doc = prosetree.loads(source(), "prosemirror", schema=schema, on_warning=warnings.append)
        except ProsetreeError as error:
            return None, str(error)
        return doc, (write_json(doc.to_json()), list(map(str, warnings)))

    def parsed():
        value = parse_json(text)
        return value if isinstance(value, dict | list) else text

    doc, said = load(lambda: text)
    assert said == load(parsed)[1]
    if doc is None:
        return said
    assert prosetree.dumps(doc, "prosemirror") == said[0]
    return said, prosetree.dumps(doc, "editor-html", on_warning=on_warning)
