"""What holds under every schema: results are valid, text is kept, and what does not come back gave a warning."""

import re

import pytest
from hypothesis import given

import prosetree
from prosetree import basic_schema, blocknote_schema, change_schema, tiptap_schema
from prosetree.conversions import from_blocks, to_blocks
from prosetree.testing import strategies

PRESETS = {
    "tiptap": tiptap_schema(include=["fontFamily", "backgroundColor", "youtube", "emoji"]),
    "basic": basic_schema(lists=True, tables=True),
    "blocknote": blocknote_schema(),
}
ODD = [
    basic_schema(),
    basic_schema(lists=True, nodes={"doc": {"content": "heading paragraph{2}"}}),
    basic_schema(lists=True, nodes={"doc": {"content": "bullet_list"}, "list_item": {"content": "paragraph"}}),
    basic_schema(
        tables=True,
        nodes={"table_cell": {"content": "text*"}, "table_header": None, "table_row": {"content": "table_cell+"}},
    ),
    tiptap_schema(nodes={"doc": {"content": "page+"}, "page": {"content": "block{1,2}"}, "hardBreak": None}),
    tiptap_schema(nodes={"blockquote": {"content": "inline*", "group": "block"}, "taskItem": {"content": "inline*"}}),
    prosetree.Schema({"nodes": {"doc": {"content": "line+"}, "line": {"content": "text*"}, "text": {}}}),
    prosetree.Schema({"nodes": {"doc": {"content": "text*"}, "text": {}}}),
    blocknote_schema(nodes=dict.fromkeys(["table", "heading", "image", "bulletListItem"]), marks={"bold": None}),
]
FORMATS = ["html", "markdown", "text", "blocks", "outline", "blocknote"]


def visible(data, format):
    """Return a document's JSON without what docs/schemas.md says may change without a warning."""
    attrs = {name: value for name, value in data.get("attrs", {}).items() if name != "id" or data["type"] == "mention"}
    if format == "blocknote":
        attrs = {name: None if value in ("left", "text") else value for name, value in attrs.items()}
    marks = [mark for mark in data.get("marks", ()) if mark.get("attrs") != {"stringValue": None}]
    content = []
    for child in data.get("content", ()):
        pieces = [{**child, "text": letter} for letter in child["text"]] if "text" in child else [child]
        content += [visible(piece, format) for piece in pieces]
    if [child["type"] for child in content] == ["image"]:
        content[0]["marks"] = [mark for mark in content[0]["marks"] if mark["type"] == "link"]
    if data["type"] == "table":
        content = [row for row in content if row["content"]]
        for rows_left, row in enumerate(reversed(content), 1):
            for cell in row["content"]:
                cell["attrs"]["rowspan"] = min(cell["attrs"]["rowspan"], rows_left)
    is_break = data["type"] in ("hardBreak", "hard_break") or data.get("text") == "\n"
    return {"type": "break"} if is_break else {**data, "attrs": attrs, "marks": marks, "content": content}


def keeps_the_letters(doc, back):
    remaining = iter(back.text_content + prosetree.dumps(back, "text", on_warning=id))
    return all(letter in remaining for letter in re.sub(r"\s", "", doc.text_content))


def assert_same_or_warned(doc, back, warnings, format):
    """One warning would excuse any loss, so the callers try each top-level block alone, and text must always stay."""
    back.check()
    assert keeps_the_letters(doc, back)
    assert warnings or visible(back.to_json(), format) == visible(doc.to_json(), format)


def single_blocks(doc):
    if "blockGroup" in doc.type.schema.nodes:
        return [doc.type.create(None, doc.child(0).type.create(None, child)) for child in doc.child(0)]
    return [doc.type.create(None, child) for child in doc]


@pytest.mark.parametrize("name", PRESETS)
def test_what_does_not_come_back_gave_a_warning(name):
    schema = PRESETS[name]

    @given(strategies.documents(schema, max_depth=6))
    def check(whole):
        for doc in single_blocks(whole)[:2]:
            for format in FORMATS:
                warnings = []
                written = prosetree.dumps(doc, format, on_warning=warnings.append)
                back = prosetree.loads(written, format, schema=schema, on_warning=warnings.append)
                assert_same_or_warned(doc, back, warnings, format)

    check()


@pytest.mark.parametrize("name", ["tiptap", "basic"])
def test_blocks_give_the_same_tree_back(name):
    @given(strategies.documents(PRESETS[name], max_depth=7))
    def check(doc):
        warnings = []
        back = from_blocks(to_blocks(doc, on_warning=warnings.append), schema=PRESETS[name], on_warning=warnings.append)
        # Random documents have two task lists in a row, and YouTube nodes with other addresses.
        assert all(re.search("task lists|this embed", warning.message) for warning in warnings)
        assert warnings or back == doc

    check()


@given(strategies.documents(PRESETS["tiptap"], max_depth=6), strategies.block_documents(max_depth=2))
def test_any_schema_takes_any_document_and_keeps_its_text(tiptap, ours):
    for schema in [*ODD, *PRESETS.values()]:
        for doc in tiptap, ours:
            moved = change_schema(doc, schema, on_warning=id)
            moved.check()
            assert keeps_the_letters(doc, moved), schema.spec


@pytest.mark.parametrize("format", ["html", "markdown"])
def test_subscript_and_superscript_together_come_back_where_the_schema_allows_them(format):
    source = "<sub><sup>a</sup></sub>"
    both = prosetree.loads(source, format, schema=PRESETS["tiptap"], on_warning=pytest.fail)
    assert [mark.type.name for mark in both.node_at(1).marks] == ["subscript", "superscript"]
