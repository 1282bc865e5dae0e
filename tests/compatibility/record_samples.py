"""Writes what this release stores, for later ones to open: `python -m tests.compatibility.record_samples v2`."""

import json
import sys
from pathlib import Path

import prosetree
from prosetree import Block, Cell, Inline, Link, Table, Text
from prosetree.conversions import from_blocks
from prosetree.conversions.registry import FORMATS
from prosetree.schema import block_by_id
from prosetree.state import EditorState, TextSelection
from prosetree.testing import without_ids
from prosetree.transform import AddMarkStep, MarkSetStep, RemoveMarkStep, Transform

SAMPLES = Path(__file__).parents[1] / "samples"
WITHOUT_IDS = ("html", "markdown", "text")


def item(text, kind, **more):
    return Block("paragraph", text, props={"listType": kind, **more.pop("props", {})}, **more)


def document():
    flags = ("bold", "italic", "underline", "strike", "code", "subscript", "superscript")
    styles = dict.fromkeys(flags, True) | {"highlight": "#ffcc00", "textColor": "#aa0000", "sparkle": "gold"}
    cells = [[Cell("Both", header=True, props={"colspan": 2})], ["a|b", Cell("c\nd", props={"textAlignment": "right"})]]
    inline = [Inline("variable", {"name": "user", "label": "User"}), Inline("inlineImage", {"url": "dot.png"})]
    blocks = [
        Block("heading", "Plan 😀 漢字", props={"level": 1, "textAlignment": "center"}, id="title"),
        Block("paragraph", [piece for name, value in styles.items() for piece in (Text(name, {name: value}), " <&> ")]),
        Block(
            "paragraph", [Link("https://example.com/?a=1&b=2", "a link", "Title"), "\n", *inline], props={"by": "ops"}
        ),
        item("Third", "Ordered", props={"listStart": 3}, children=[item("Bullet", "Unordered")]),
        item("Fourth", "Ordered", children=[Block("todo", "Done", props={"checked": True, "indent": 1})]),
        item("Quoted", "Blockquote"),
        Block("paragraph", "Parent", children=[Block("paragraph", "Child")], id="parent"),
        Block("code-block", "if a:\n    b = '```'", props={"language": "python"}),
        Block("divider"),
        Block("table", Table(cells), props={"columnWidths": [30, 70]}),
        Block("image", "A caption", props={"url": "chart.png", "alt": "A chart", "width": 320}),
        *(Block(kind, props={"url": f"/{kind}", "name": kind}) for kind in ("video", "file", "embed")),
        Block("unknown", "Foreign", props={"name": "poll", "data": {"options": ["a", "b"]}}),
    ]
    return from_blocks(blocks, front_matter="title: Plan")


def edits(doc):
    """Return a transform with a step of every type."""
    schema, title = doc.type.schema, block_by_id(doc, "title").content
    bold, start = schema.mark("bold"), title.start
    tr = Transform(doc).insert(start, schema.text("Our ")).add_mark(start, start + 3, bold)
    tr.remove_mark(start, start + 1, bold).set_node_attribute(title.before, "level", 2)
    tr.step(MarkSetStep((RemoveMarkStep(start, start + 3, bold), AddMarkStep(start + 4, start + 8, bold))))
    tr.set_doc_attribute("frontMatter", "title: Our plan")
    variables = []
    tr.doc.descendants(lambda node, pos, *_: variables.append(pos) if node.type.name == "variable" else None)
    tr.add_node_mark(variables[0], bold).remove_node_mark(variables[0], bold)
    parent = block_by_id(tr.doc, "parent").content
    return tr.set_block_type(parent.start, parent.start, schema.nodes["todo"])


def record(folder):
    def write(name, value):
        data = value if isinstance(value, str | bytes) else json.dumps(value, ensure_ascii=False) + "\n"
        with (folder / name).open("xb") as file:
            file.write(data.encode() if isinstance(data, str) else data)

    folder.mkdir(parents=True, exist_ok=True)
    doc = document()
    for format, entry in FORMATS.items():
        text = prosetree.dumps(doc, format, on_warning=lambda warning: None)
        read = prosetree.loads(text, format)
        write(f"document.{format}{entry.suffixes[0]}", text)
        write(f"expected.{format}.json", (without_ids(read) if format in WITHOUT_IDS else read).to_json())
    tr = edits(doc)
    write("steps.json", {"steps": [step.to_json() for step in tr.steps], "result": tr.doc.to_json()})
    write("schema.json", doc.type.schema.to_json())
    write("state.json", EditorState.create(doc=doc, selection=TextSelection.create(doc, 3, 7)).to_json())


if __name__ == "__main__":
    record(SAMPLES / sys.argv[1])
