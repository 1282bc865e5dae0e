import json

import attrs
import pytest
from hypothesis import given

import prosetree
from prosetree import block_schema
from prosetree.conversions import Block, Inline, Link, Table, Text, from_blocks, to_blocks
from prosetree.conversions.blocks.model import walk
from prosetree.conversions.outline import (
    OutlineBlock,
    Span,
    from_outline,
    normalize,
    outline_from_json,
    outline_to_json,
    to_outline,
)
from prosetree.conversions.outline.reader import from_outline_json
from prosetree.conversions.outline.writer import to_outline_json
from prosetree.errors import ContentError, FormatError
from prosetree.testing import strategies
from tests.conversions.outline.shorthand import block_json, outline, outline_documents, outline_json, span_json


def strict(warning):
    raise warning


def there_and_back(data, schema=None):
    doc = prosetree.loads(json.dumps(data), "outline", schema=schema, on_warning=strict)
    doc = prosetree.loads(prosetree.dumps(doc, "prosemirror"), "prosemirror", schema=schema)
    return json.loads(prosetree.dumps(doc, "outline", on_warning=strict))


def with_codes(convert, value):
    codes = []
    return convert(value, on_warning=lambda warning: codes.append(warning.code)), codes


def covered(block):
    return {
        (offset, json.dumps(span["style"], sort_keys=True))
        for span in block["content"].get("spans", ())
        for offset in range(span["start"], span["end"])
    }


@given(outline_documents())
def test_outline_to_tree_to_outline_is_the_identity(data):
    normal = outline_to_json(outline_from_json(data, on_warning=strict))
    assert there_and_back(data) == normal
    for before, after in zip(data["blocks"], normal["blocks"], strict=True):
        assert covered(after) == covered(before)
        assert after | {"content": after["content"] | {"spans": 0}} == before | {
            "content": before["content"] | {"spans": 0}
        }


@given(strategies.blocks(content=strategies.inline_content(styles=["bold", "code", "subscript", "textColor"])))
def test_ids_and_content_come_back_from_the_outline(blocks):
    for each in [blocks, *([block] for block, _ in walk(blocks))]:
        doc = from_blocks(each)
        again = from_outline_json(to_outline_json(doc, on_warning=id), on_warning=strict)
        assert [(block.id, block.content) for block, _ in walk(to_blocks(again))] == [
            (block.id, block.content) for block, _ in walk(to_blocks(doc))
        ]


@given(strategies.documents(block_schema()))
def test_any_tree_gives_a_normal_outline(doc):
    blocks, _ = with_codes(to_outline, doc)
    assert normalize(blocks, on_warning=strict) == blocks
    from_outline(blocks).check()


def test_an_ordinary_outline_is_a_clean_tree():
    spans = [
        span_json(0, 3, "bold"),
        span_json(2, 4, "link", url="/a"),
        span_json(3, 4, "highlight", colorArgb=2**32 - 1),
    ]
    data = outline_json(
        block_json("a", "numbered_list", "😀ab", spans, number=4),
        block_json("b", "todo", "x\ny", level=3, checked=True),
        block_json("c", "quote"),
    )
    link = Link("/a", [Text("a", {"bold": True}), Text("b", {"highlight": "#ffffff"})])
    todo = Block("todo", "x\ny", props={"checked": True, "indent": 2}, id="b")
    ordered = {"listType": "Ordered", "listStart": 4}
    assert to_blocks(from_outline_json(data)) == [
        Block("paragraph", [Text("😀", {"bold": True}), link], props=ordered, children=[todo], id="a"),
        Block(props={"listType": "Blockquote"}, id="c"),
    ]
    assert there_and_back(data) == data


@pytest.mark.parametrize(
    "text", ["pa0 pb1 pc2 pd2 pe4", "ba3 bb1", "ha0 nb4 nc2 nd2", "pa0 bb1 bc1", "ba0 pa-list0", "ya2 pb3 xc0 pd1"]
)
def test_levels_and_ids_come_back(text):
    assert to_outline(from_outline(outline(text), on_warning=strict), on_warning=strict) == outline(text)


def test_an_empty_outline_is_one_empty_paragraph():
    assert [(block.type, block.text) for block in to_outline(from_outline([]))] == [("paragraph", "")]


@pytest.mark.parametrize(
    "block",
    [
        block_json("a", "heading_7", "From a newer writer"),
        block_json("a", "code", content={"kind": "notebook", "data": {"cells": []}}, custom=True),
        block_json("a", "divider", "with text"),
        block_json("a", "todo", content={"kind": "poll", "data": {}}, checked=True),
        block_json("a", "code", "x = 1", [span_json(0, 1, "bold")], language="python") | {"owner": {"id": 1}},
        block_json("a") | {"attributes": {"align": "end"}},
        block_json("a", text="x" * 99, spans=[span_json(n, 99, "custom", typeId="c", payload=n) for n in range(99)]),
        block_json("a", text="half \ud83d", spans=[span_json(5, 6, "bold")]),
    ],
)
def test_what_the_tree_lacks_comes_back(block):
    assert there_and_back(outline_json(block)) == outline_json(block)


def test_many_overlapping_spans_take_linear_room():
    spans = [Span(start, 2000, "custom", {"typeId": "comment", "payload": start}) for start in range(2000)]
    assert len(prosetree.dumps(from_outline([OutlineBlock(text="x" * 2000, spans=spans)]), "prosemirror")) < 300_000


def test_kept_spans_do_not_outlive_an_edit_of_code():
    [code] = to_blocks(from_outline([OutlineBlock("code", "ab", [Span(0, 1, "bold")])]))
    [edited], codes = with_codes(to_outline, from_blocks([attrs.evolve(code, content="xab")]))
    assert (edited.spans, codes) == ((), ["dropped-style"])


def test_text_typed_into_a_block_of_data_leaves_that_block_as_it_was():
    chart = OutlineBlock("chart", data={"points": [1]}, id="a")
    [block] = to_blocks(from_outline([chart]))
    blocks, codes = with_codes(to_outline, from_blocks([attrs.evolve(block, content="Hi")]))
    assert (blocks, codes) == ([chart, OutlineBlock(text="Hi", id="a-text")], ["changed-block"])


def test_a_kept_colour_does_not_override_a_new_one():
    [block] = to_blocks(from_outline([OutlineBlock(text="a", spans=[Span(0, 1, "highlight", {"colorArgb": -256})])]))
    recoloured = Text("a", block.content[0].styles | {"highlight": "red"})
    [edited] = to_outline(from_blocks([Block(content=[recoloured])]))
    assert edited.spans == (Span(0, 1, "highlight", {"colorArgb": 0xFFFF0000}),)


def test_tree_content_travels_as_custom_blocks_and_styles():
    variable = Inline("variable", {"name": "user"})
    inline = [variable, variable, Link("/a", [Inline("inlineImage", {"url": "/i.png"})], "Title")]
    doc = from_blocks(
        [
            Block("table", Table([["a", "b"]]), props={"columnWidths": [30, 70]}),
            Block("image", "Caption", props={"url": "/a.png", "listType": "Ordered"}),
            Block(props={"listType": "Ordered"}),
            Block("unknown", props={"name": "html.preserved", "data": {"rawHtml": "<x-a></x-a>"}}),
            Block(content=[*inline, Text("c", {"highlight": "var(--mark)", "font": "serif"})]),
        ]
    )
    data = to_outline_json(doc, on_warning=strict)
    assert data["blocks"][0]["type"] == {"typeId": "table", "custom": True}
    assert data["blocks"][4]["content"]["text"] == "useruser\ufffcc"
    assert from_outline_json(data, on_warning=strict) == doc


def test_a_variable_whose_text_was_edited_stays_text():
    [block] = to_outline(from_blocks([Block(content=[Inline("variable", {"name": "user"})])]))
    assert to_blocks(from_outline([attrs.evolve(block, text="Anna")]))[0].text == "Anna"


def test_the_schema_gives_custom_types_a_node_and_lets_them_opt_in():
    callout = {"content": "inline*", "indentable": True, "attrs": {"tone": {"default": "info"}}}
    schema = block_schema(blocks={"callout": callout})
    data = outline_json(block_json("a", "callout", "Hi", level=2, custom=True), block_json("b", level=3))
    assert to_blocks(from_outline_json(data, schema=schema))[0].type == "callout"
    assert there_and_back(data, schema) == data
    doc = from_blocks([Block("callout", "Hi", props={"tone": "alarm"}, children=[Block()])], schema=schema)
    assert from_outline_json(to_outline_json(doc, on_warning=strict), schema=schema) == doc


def test_nesting_that_the_outline_lacks_is_lifted():
    ordered = {"listType": "Ordered"}
    doc = from_blocks(
        [
            Block("heading", children=[Block(props=ordered, children=[Block("code-block")]), Block(props=ordered)]),
            Block(props={"indent": 5}, children=[Block()]),
        ]
    )
    blocks, codes = with_codes(to_outline, doc)
    assert [block.level for block in blocks] == [0, 0, 0, 0, 5, 5]
    assert blocks[3].number == 2
    assert codes == ["lifted-children", "lifted-block", "lifted-block"]


def test_props_and_front_matter_that_the_outline_lacks_give_warnings():
    blocks = [Block("code-block", props={"language": "c"}), Block("heading", props={"listType": "Blockquote"})]
    _, codes = with_codes(to_outline, from_blocks(blocks, front_matter="a: 1"))
    assert codes == ["dropped-front-matter", "dropped-prop", "dropped-prop"]


@pytest.mark.parametrize(
    ("kind", "level", "repaired"),
    [
        ("paragraph", 6, 5),
        ("paragraph", -1, 0),
        ("paragraph", "2", 0),
        ("paragraph", True, 0),
        *((kind, 1, 0) for kind in ("heading_2", "quote", "code", "divider", "chart")),
    ],
)
def test_a_bad_level_is_repaired(kind, level, repaired):
    [block], codes = with_codes(outline_from_json, outline_json(block_json("a", kind, level=level)))
    assert (block.level, codes) == (repaired, ["bad-level"])


@pytest.mark.parametrize(
    ("span", "repaired"),
    [
        (span_json(-3, 99, "bold"), [(0, 4)]),
        (span_json(2, 4, "bold"), [(1, 4)]),
        (span_json(0, 2, "bold"), [(0, 3)]),
        (span_json(1, 1, "bold"), []),
        (span_json(3, 1, "bold"), []),
        (span_json("0", 1, "bold"), []),
        ({"start": 0, "end": 1}, []),
        (None, []),
    ],
)
def test_a_bad_span_is_repaired(span, repaired):
    [block], codes = with_codes(outline_from_json, outline_json(block_json("a", text="a😀b", spans=[span])))
    assert ([(each.start, each.end) for each in block.spans], codes) == (repaired, ["bad-span"])


def test_bad_ids_and_numbers_are_repaired():
    data = outline_json(
        block_json("a"), block_json("a"), block_json(None), block_json("b", "numbered_list", number=1e30)
    )
    doc, codes = with_codes(from_outline_json, data)
    ids = [block.id for block in to_outline(doc)]
    assert (ids[0], len(set(ids)), codes) == ("a", 4, ["duplicate-id", "missing-id", "bad-number"])


def test_a_numbered_block_without_a_number_counts_on():
    numbers = [{}, {}, {"number": 7}, {"number": "x"}, {}]
    blocks = [block_json(f"n{index}", "numbered_list", **fields) for index, fields in enumerate(numbers)]
    blocks.insert(1, block_json("child", "numbered_list", level=1))
    read, codes = with_codes(outline_from_json, outline_json(*blocks))
    assert ([block.number for block in read], codes) == ([1, 1, 2, 7, 8, 9], ["bad-number"])


def test_version_1_is_read_and_version_2_written():
    assert there_and_back({"version": 1, "blocks": [block_json("a")]}) == outline_json(block_json("a"))


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ({"version": 3, "blocks": []}, "version: this outline has version 3, newer than the 2"),
        ({"version": "2", "blocks": []}, "version: expected a version"),
        ([], "an outline must be an object"),
        ({"version": 2}, "blocks: expected a list"),
        (outline_json(block_json("a", content={"kind": "text", "version": 2})), "content.version: this text has"),
    ],
)
def test_what_is_no_outline_is_refused_with_its_place(data, message):
    with pytest.raises(FormatError, match=message):
        from_outline_json(data)


def travelling(name, data):
    return block_json("b", name, content={"kind": "prosetree", "data": data}, custom=True)


@pytest.mark.parametrize(
    ("bad", "text", "cause"),
    [
        (7, "7", "blocks[1]"),
        ("Just words", "Just words", "a block must be an object"),
        (None, "", "a block must be an object"),
        ({"id": "b", "type": {}, "content": {"text": "Kept"}}, "Kept", "blocks[1].type.typeId"),
        ({"id": 5, "type": {"typeId": "todo"}, "content": {"text": "Kept"}}, "Kept", "blocks[1].id"),
        ({"id": "b", "type": {"typeId": "numbered_list"}, "content": "Kept"}, "Kept", "blocks[1].content"),
        (block_json("b", text=5), "5", "blocks[1].content.text"),
        (block_json("b", content={"text": "Kept", "version": "one"}), "Kept", "blocks[1].content.version"),
        (travelling("table", {"content": 5}), "5", "the text of this table"),
        (travelling("table", {"content": "Kept"}), "Kept", "a Table of rows"),
        (
            travelling("heading", {"content": [{"type": "text", "text": "Kept"}], "props": {"level": 9}}),
            "Kept",
            "level",
        ),
    ],
)
def test_a_malformed_block_keeps_its_text_and_costs_no_other(bad, text, cause):
    warnings = []
    data = outline_json(block_json("a", text="Before"), bad, block_json("c", text="After"))
    doc = from_outline_json(data, on_warning=warnings.append)
    assert [block.text for block in to_outline(doc)] == ["Before", text, "After"]
    [warning] = [warning for warning in warnings if warning.code != "missing-id"]
    assert warning.code == "bad-block"
    assert cause in str(warning)


@pytest.mark.parametrize("format", ["html", "editor-html", "markdown", "text", "blocknote", "outline"])
def test_a_custom_block_may_have_the_name_of_a_built_in_one(format):
    names = [name for name, kind in prosetree.block_schema().nodes.items() if kind.is_in_group("blockContent")]
    doc = from_outline_json(outline_json(*[block_json(name, name, text="Kept", custom=True) for name in names]))
    warnings = []
    assert prosetree.dumps(doc, format, on_warning=warnings.append).count("Kept") == len(names)
    assert "encoder-failed" not in {warning.code for warning in warnings}


def test_data_is_never_taken_for_text():
    chart = OutlineBlock("chart", data={"points": [1]}, id="a")
    assert outline_to_json([chart])["blocks"][0]["content"] == {"kind": "chart", "data": {"points": [1]}}
    assert to_outline(from_outline([chart])) == [chart]
    with pytest.raises(ContentError, match="cannot have data"):
        OutlineBlock("chart", kind="text", data={})


@pytest.mark.parametrize("call", [from_outline, normalize, outline_to_json])
@pytest.mark.parametrize(
    ("blocks", "message"),
    [(outline_json(), "expected a list of OutlineBlock"), ([Block()], r"\[0\]: expected Outline")],
)
def test_what_is_no_list_of_outline_blocks_is_refused(call, blocks, message):
    with pytest.raises(ContentError, match=message):
        call(blocks)


def test_outline_blocks_are_typed_and_immutable():
    block = OutlineBlock("todo", "Hi", [Span(0, 1, "link", {"url": "/a"})], id="a", checked=True)
    assert eval(repr(block)) in {block}
    with pytest.raises(AttributeError):
        block.level = 1
    with pytest.raises(ContentError, match="level: expected int"):
        OutlineBlock(level="1")
