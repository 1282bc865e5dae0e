"""What holds under every schema: results are valid, and text is kept."""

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


def keeps_the_letters(doc, back):
    remaining = iter(back.text_content + prosetree.dumps(back, "text", on_warning=id))
    return all(letter in remaining for letter in re.sub(r"\s", "", doc.text_content))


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


@pytest.mark.slow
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
