"""Templates against the editors themselves: their documents, the HTML that they write, and the exporter's result."""

import json
import re
import subprocess
from functools import cache
from pathlib import Path

import pytest

import prosetree
from prosetree.conversions.html.dom import TextNode
from prosetree.conversions.html.dom.css import parse_style
from prosetree.conversions.html.parsing.parser import parse_html
from prosetree.conversions.report import Reporter

pytestmark = pytest.mark.node

SCRIPT = Path(__file__).parents[3] / "editors" / "html.mjs"
OPTIONS = ["backgroundColor", "fontFamily", "fontSize", "lineHeight", "youtube"]
PRESETS = {
    "tiptap": prosetree.tiptap_schema(),
    "tiptap-options": prosetree.tiptap_schema(include=OPTIONS, unique_ids=["heading", "table"]),
    "basic": prosetree.basic_schema(lists=True, tables=True),
    "blocknote": prosetree.blocknote_schema(),
}
EDITORS = [*PRESETS, "tiptap-custom", "blocknote-custom"]
SCHEMAS = [*[(name, "preset") for name in PRESETS], *[(name, "exported") for name in EDITORS]]


def run(*arguments, given=None):
    command = ["node", str(SCRIPT), *arguments]
    return json.loads(
        subprocess.run(command, input=json.dumps(given), capture_output=True, text=True, check=True).stdout
    )


@cache
def recorded(editor):
    return run(editor, "1", "25")


def documents(editor, origin="exported"):
    schema = PRESETS[editor] if origin == "preset" else prosetree.Schema(recorded(editor)["spec"])
    return [
        (prosetree.loads(case["doc"], "prosemirror", schema=schema), case["html"]) for case in recorded(editor)["cases"]
    ]


def strict(warning):
    raise warning


def tree(html):
    """Return HTML without the order of attributes, the spelling of styles, and two things of BlockNote's.

    Those are the shapes of its icons, and its numbers of items, which it gets wrong after a nested list.
    """

    def plain(node):
        if isinstance(node, TextNode):
            return node.text
        attributes = {**node.attrs, "style": dict(parse_style(node.get("style"))), "d": None, "data-index": None}
        return [node.tag, attributes, *map(plain, node.children)]

    return plain(parse_html(html, Reporter(strict)))


@pytest.mark.parametrize(("editor", "origin"), SCHEMAS)
def test_editor_html_is_what_the_editor_writes(editor, origin):
    for doc, html in documents(editor, origin):
        assert tree(prosetree.dumps(doc, "editor-html", on_warning=strict)) == tree(html)
    assert recorded(editor)["warnings"] == []


@pytest.mark.parametrize("format", ["editor-html", "html"])
@pytest.mark.parametrize(("editor", "origin"), SCHEMAS)
def test_what_the_editor_writes_gives_its_document(editor, origin, format):
    for doc, html in documents(editor, origin):
        if editor == "basic" and format == "html" and re.search("  |> | <", re.sub("(?s)<pre>.*?</pre>", "", html)):
            continue  # nothing in this editor's markup says that its spaces are not a page's
        assert prosetree.loads(html, format, schema=doc.type.schema, on_warning=strict).to_json() == doc.to_json()


@pytest.mark.parametrize("editor", ["tiptap", "basic", "tiptap-custom"])
def test_the_editor_reads_ours_as_it_reads_its_own(editor):
    pairs = documents(editor)
    read = run(
        editor, "read", given=[html for doc, own in pairs for html in (own, prosetree.dumps(doc, "editor-html"))]
    )
    assert read[::2] == read[1::2]


@pytest.mark.parametrize("format", ["html", "markdown", "text"])
@pytest.mark.parametrize("editor", EDITORS)
def test_other_formats_keep_every_word_and_lose_nothing_silently(editor, format):
    for doc, _ in documents(editor):
        warnings = []
        written = prosetree.dumps(doc, format, on_warning=warnings.append)
        back = prosetree.loads(written, format, schema=doc.type.schema, on_warning=warnings.append)
        words = [re.findall(r"w\d+|one|spaces", each.text_content) for each in (doc, back)]
        assert words[0] == words[1]
        assert warnings or without_ids(back.to_json()) == without_ids(doc.to_json())


def without_ids(node):
    attrs = {name: value for name, value in node.get("attrs", {}).items() if name != "id" or node["type"] == "mention"}
    return {**node, "attrs": attrs, "content": [without_ids(child) for child in node.get("content", [])]}


@pytest.mark.parametrize("format", ["html", "markdown"])
def test_exported_custom_types_survive_clean_html_and_markdown(format):
    def custom(doc):
        found = []
        doc.descendants(lambda node, *_: found.append(node))
        nodes = [(node.type.name, node.attrs) for node in found if node.type.name in ("callout", "chart", "hashtag")]
        return nodes, [{mark.attrs["thread"] for mark in node.marks} for node in found if node.text in ("a", "b")]

    for doc, _ in documents("tiptap-custom"):
        written = prosetree.dumps(doc, format, on_warning=lambda _: None)
        assert custom(prosetree.loads(written, format, schema=doc.type.schema, on_warning=lambda _: None)) == custom(
            doc
        )


def test_the_exporter_brings_the_other_markup_that_a_type_is_read_from():
    schema = prosetree.Schema(recorded("tiptap-custom")["spec"])
    doc = prosetree.loads('<div class="admonition" data-tone="tip">Hi <span>you</span></div>', "html", schema=schema)
    assert (doc.child(0).type.name, doc.child(0).attrs["tone"], str(doc.child(0).child(0))) == (
        "callout",
        "tip",
        'paragraph("Hi you")',
    )
    assert schema.nodes["hashtag"].default_attrs == {"topic": None}  # `default: undefined` is a default
