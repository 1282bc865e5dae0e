import json
import logging

import pytest

import prosetree
from prosetree import Block, Cell, ConversionWarning, Inline, Link, ProsetreeError, Table, Text, block_schema
from prosetree.conversions import from_blocks, to_blocks
from prosetree.schema import Fragment, Slice
from prosetree.testing import BlockBuilders, without_ids

b = BlockBuilders()


def item(text, kind="Unordered", children=(), **props):
    return Block("paragraph", text, props={"listType": kind, **props}, children=children)


def assert_builds(blocks, doc):
    built = from_blocks(blocks)
    assert without_ids(built) == doc
    assert without_ids(from_blocks(to_blocks(built))) == doc


def test_a_run_of_items_among_siblings_gets_a_carrier():
    assert_builds(
        [Block("paragraph", "intro"), item("a"), item("b"), item("c", "Ordered", listStart=4)],
        b.doc("intro", b.ul("a", "b"), b.ol("c", start=4)),
    )


def test_children_that_are_one_list_need_no_carrier():
    assert_builds([item("a", children=[item("b", "Ordered")])], b.doc(b.ul(b.block("a", b.ol("b")))))


def test_an_empty_paragraph_holds_its_list_through_a_carrier():
    assert_builds([Block(children=[item("a")])], b.doc(b.block(b.p(), b.group(b.ul("a")))))


def test_two_lists_that_touch_stay_two():
    assert_builds([item("a"), item("b", listStart=1)], b.doc(b.ul("a"), b.ul("b")))


def test_inline_content_becomes_marks_and_nodes():
    content = [
        "a\n",
        Link("/x", [Text("b", {"bold": True}), Inline("variable", {"name": "v"})]),
        Text("c", {"textColor": "red"}),
    ]
    nodes = ["a", b.hardBreak(), b.link(b.bold("b"), b.variable(name="v"), href="/x"), b.textColor("c", color="red")]
    assert_builds([Block("paragraph", content)], b.doc(b.p(*nodes)))


def test_code_keeps_its_line_ends_and_warns_of_styles():
    warnings = []
    doc = from_blocks([Block("code-block", [Text("a\nb", {"bold": True})], id="c")], on_warning=warnings.append)
    assert without_ids(doc) == b.doc(b["code-block"]("a\nb"))
    assert [(warning.code, warning.block_id) for warning in warnings] == [("dropped-style", "c")]


def test_foreign_props_and_styles_come_back():
    cell = Cell([Text("x", {"blink": 2, "foreign": {"bold": "very"}})], header=True, props={"colspan": 2, "shade": 1})
    block = Block("table", Table([[cell]]), props={"owner": {"team": [1]}, "foreign": {"indent": "odd"}}, id="t")
    assert to_blocks(prosetree.loads(prosetree.dumps(from_blocks([block]), "prosemirror"), "prosemirror")) == [block]


def test_a_custom_mark_with_several_attributes_is_a_dict():
    schema = block_schema(marks={"note": {"attrs": {"id": {}, "by": {"default": None}}}})
    block = Block("paragraph", [Text("x", {"note": {"id": 1, "by": "me"}})], id="a")
    assert to_blocks(from_blocks([block], schema=schema)) == [block]


def test_a_repeated_id_is_replaced_with_a_warning():
    warnings = []
    blocks = to_blocks(from_blocks([Block(id="a"), Block(id="a"), Block()], on_warning=warnings.append))
    assert len({block.id for block in blocks} - {None}) == 3
    assert [(warning.code, warning.block_id) for warning in warnings] == [("duplicate-id", blocks[1].id)]


def test_unchanged_blocks_are_reused():
    doc = b.doc("a", b.block("b", "child"))
    before = to_blocks(doc)
    after = to_blocks(doc.replace(8, 8, Slice(Fragment([doc.type.schema.text("x")]))))
    assert (after[0] is before[0], after[1].text, after[1].children[0] is before[1].children[0]) == (True, "xb", True)


def test_partial_json_is_enough():
    data = [{"type": "heading", "props": {"level": "1"}, "content": "Hi"}, {"content": ["a", {"text": "b"}]}]
    assert without_ids(prosetree.loads(json.dumps(data), "blocks")) == b.doc(b.heading("Hi", level=1), "ab")


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ({}, "expected a list"),
        ([{}, {"children": [{"type": "nope"}]}], r"^\[1\].children\[0\]: unknown block type 'nope'"),
        ([{"type": "blockGroup"}], "unknown block type 'blockGroup'"),
        ([{"type": "heading", "props": {"level": 9}}], r"^\[0\].props.level: "),
        ([{}, {"props": {"listType": "Dotted"}}], r"^\[1\].props.listType: "),
        ([{"id": 7}], r"^\[0\].id: expected a string"),
        ([{"content": [{"text": 1}]}], r"^\[0\].content\[0\].text: expected a string"),
        ([{"content": [{"type": "sticker"}]}], r"^\[0\].content\[0\]: unknown inline type"),
        ([{"type": "divider", "content": "x"}], "cannot have content"),
        ([{"type": "table", "content": "x"}], "must be a Table"),
    ],
)
def test_bad_blocks_are_refused_with_their_place(data, message):
    with pytest.raises(ProsetreeError, match=message):
        prosetree.loads(json.dumps(data), "blocks")


def test_what_prosemirror_json_has_beyond_the_schema_gives_warnings():
    data = b.doc(b.p(b.bold("a"))).to_json()
    paragraph = data["content"][0]["content"][0]["content"][0]
    paragraph["attrs"]["dir"] = "rtl"
    paragraph["content"][0]["marks"][0]["weight"] = 900
    warnings = []
    prosetree.loads(json.dumps(data), "prosemirror", on_warning=warnings.append)
    assert [(warning.code, warning.path.count("content")) for warning in warnings] == [
        ("dropped-prop", 3),
        ("dropped-field", 4),
    ]


def test_raising_from_on_warning_makes_a_conversion_strict():
    def strict(warning):
        raise warning

    with pytest.raises(ConversionWarning, match="no field 'colour'"):
        prosetree.loads('[{"colour": 1}]', "blocks", on_warning=strict)


def test_without_on_warning_the_first_of_each_kind_is_logged(caplog):
    with caplog.at_level(logging.WARNING, "prosetree"):
        prosetree.loads('[{"a": 1}, {"b": 1}]', "blocks")
    assert len(caplog.records) == 1
