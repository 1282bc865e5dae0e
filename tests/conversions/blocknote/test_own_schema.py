"""Documents under BlockNote's own schema, in every format."""

import pytest

import prosetree
from prosetree import Block, Inline, Text
from prosetree.conversions import from_blocks, to_blocks

SCHEMA = prosetree.blocknote_schema(
    nodes={
        "alert": {"group": "blockContent", "content": "inline*", "attrs": {"tone": {"default": "info"}}},
        "mention": {"group": "inline", "inline": True, "attrs": {"user": {"default": ""}}},
        "columnList": {
            "group": "childContainer bnBlock blockGroupChild",
            "content": "column column+",
            "attrs": {"id": {"default": None}},
        },
        "column": {
            "group": "bnBlock childContainer",
            "content": "blockContainer+",
            "attrs": {"id": {"default": None}, "width": {"default": 1}},
        },
    },
    marks={"comment": {"excludes": "", "attrs": {"orphan": {"default": False}, "threadId": {"default": ""}}}},
)


def test_custom_types_and_comments_keep_their_names():
    threads = [{"orphan": False, "threadId": name} for name in "tu"]
    blocks = [
        Block(
            "alert",
            [Text("a", {"comment": threads}), Inline("mention", {"user": "Ann"})],
            props={"tone": "bad"},
            id="a",
        )
    ]
    doc = from_blocks(blocks, schema=SCHEMA, on_warning=pytest.fail)
    assert [mark.attrs["threadId"] for mark in doc.node_at(3).marks] == ["t", "u"]
    assert to_blocks(doc, on_warning=pytest.fail) == blocks
    assert prosetree.dumps(doc, "text", on_warning=id) == "a@Ann"


def test_blocks_may_have_blocknotes_names():
    theirs = [Block("checkListItem", "a", props={"checked": True}, id="a"), Block("bulletListItem", "b", id="b")]
    ours = [
        Block("todo", "a", props={"checked": True}, id="a"),
        Block("paragraph", "b", props={"listType": "Unordered"}, id="b"),
    ]
    assert from_blocks(theirs, schema=SCHEMA) == from_blocks(ours, schema=SCHEMA)


def test_columns_come_back():
    columns = [{"type": "column", "props": {"width": 2}, "children": [{"content": text}]} for text in "ab"]
    doc = prosetree.loads(
        [{"type": "columnList", "children": columns}], "blocknote", schema=SCHEMA, on_warning=pytest.fail
    )
    assert [(column.type.name, column.attrs["width"], column.text_content) for column in doc.child(0).child(0)] == [
        ("column", 2, "a"),
        ("column", 2, "b"),
    ]
    assert from_blocks(to_blocks(doc), schema=SCHEMA, on_warning=pytest.fail) == doc


def test_a_suggestion_on_a_block_gives_a_warning():
    paragraph = {"type": "paragraph", "marks": [{"type": "deletion", "attrs": {"id": 1}}]}
    group = {
        "type": "blockGroup",
        "content": [{"type": "blockContainer", "attrs": {"id": "a"}, "content": [paragraph]}],
    }
    warnings = []
    to_blocks(
        prosetree.loads({"type": "doc", "content": [group]}, "prosemirror", schema=SCHEMA), on_warning=warnings.append
    )
    assert [(warning.code, warning.block_id) for warning in warnings] == [("open-suggestions", None)]
