"""session.json was recorded from BlockNote 0.51.4 with `node peer.mjs session`."""

import json
import runpy
from pathlib import Path

import attrs
import pytest
from hypothesis import given

import prosetree
from prosetree import block_schema
from prosetree.conversions import Block, Cell, Inline, Link, Table, Text, from_blocks, to_blocks
from prosetree.conversions.blocknote import blocknote_schema, from_blocknote, to_blocknote
from prosetree.errors import FormatError, LimitError, ProsetreeError
from prosetree.schema import Schema
from prosetree.testing import strategies
from tests.conversions.blocknote.partial_blocks import partial_documents

SESSION_PATH = Path(__file__).with_name("session.json")
SESSION = json.loads(SESSION_PATH.read_bytes())
EXAMPLE = runpy.run_path(str(Path(__file__).parents[3] / "examples" / "blocknote_server.py"))
USUAL = {"backgroundColor": "default", "textColor": "default", "textAlignment": "left"}


def strict(warning):
    raise warning


def there_and_back(data, schema=None):
    doc = prosetree.loads(json.dumps(data), "blocknote", schema=schema, on_warning=strict)
    doc = prosetree.loads(prosetree.dumps(doc, "prosemirror"), "prosemirror", schema=schema)
    return json.loads(prosetree.dumps(doc, "blocknote", on_warning=strict))


def read_one(block, schema=None):
    return to_blocks(from_blocknote([block], schema=schema, on_warning=strict))[0]


def written(*blocks):
    codes = []
    return to_blocknote(from_blocks(blocks), on_warning=lambda warning: codes.append(warning.code)), codes


def text(value, **styles):
    return {"type": "text", "text": value, "styles": styles}


def table(*rows, **fields):
    return {"type": "table", "content": {"type": "tableContent", "rows": [{"cells": row} for row in rows], **fields}}


def node(kind, *content, **attributes):
    return {"type": kind, "attrs": attributes, "content": list(content)}


def state(*containers):
    return node("doc", node("blockGroup", *containers))


def assert_completes(partial, whole):
    for given_block, block in zip(partial, whole, strict=True):
        assert (block["id"], block["type"]) == (given_block["id"], given_block["type"])
        assert given_block["props"].items() <= block["props"].items()
        assert_completes(given_block.get("children", []), block["children"])


@given(partial_documents())
def test_blocknote_to_tree_to_blocknote_is_the_identity(partial):
    whole = there_and_back(partial)
    assert_completes(partial, whole)
    assert there_and_back(whole) == whole


@given(strategies.documents(block_schema()))
def test_any_tree_gives_blocks_that_pass_through_unchanged(doc):
    blocks = to_blocknote(doc, on_warning=lambda warning: None)
    assert there_and_back(blocks) == blocks


@pytest.mark.parametrize("form", ["blocks", "result"])
def test_a_recorded_document_passes_through_in_either_form(form):
    assert there_and_back(SESSION[form]) == SESSION["blocks"]


def test_a_node_under_its_own_schema_is_written_as_blocks():
    doc = blocknote_schema().node_from_json(SESSION["result"])
    assert json.loads(prosetree.dumps(doc, "blocknote")) == SESSION["blocks"]


def test_a_document_under_another_schema_is_translated():
    schema = Schema({"nodes": {"doc": {"content": "text*"}, "text": {}}})
    [block] = to_blocknote(schema.node("doc", None, [schema.text("a")]))
    assert (block["type"], block["content"][0]["text"]) == ("paragraph", "a")


def test_the_example_server_applies_steps_and_exports(capsys):
    document = EXAMPLE["Document"](SESSION["doc"])
    with pytest.raises(ProsetreeError):
        document.apply([*SESSION["steps"], {"stepType": "replace", "from": 0, "to": 3}])
    document.apply(SESSION["steps"])
    assert json.loads(document.export("blocknote")) == SESSION["blocks"]
    EXAMPLE["main"](SESSION_PATH, "text")
    assert capsys.readouterr().out.startswith("Plan\nShip it 🚀 today\n")


def test_ordinary_blocks_make_a_clean_tree():
    ordinary = [block for block in SESSION["blocks"] if block["id"] not in ("more", "talk", "days")]
    doc = from_blocknote([*ordinary, table(["a", "b"], ["c", "d"], headerRows=1, columnWidths=[None, None])])
    assert '"foreign":{' not in prosetree.dumps(doc, "prosemirror")
    blocks = {block.id: block for block in to_blocks(doc)}
    assert blocks["one"].props == {"listType": "Ordered", "listStart": 3}
    assert blocks["one"].children[0].props == {"checked": True}
    assert blocks["note"].content[0] == Text("Slow\n", {"highlight": "#fbe4e4"})
    assert blocks["chart"] == Block(
        "image", "Sales", props={"url": "/a.png", "alt": "A chart", "width": 320}, id="chart"
    )


def test_partial_blocks_are_completed():
    link = {"type": "link", "href": "/a", "content": "c"}
    first, second = there_and_back(
        [{"content": ["a", text("b", bold=False), link]}, {"type": "heading", "content": "d"}]
    )
    assert first["id"] != second["id"]
    assert (first["type"], first["props"], first["children"]) == ("paragraph", USUAL, [])
    assert first["content"] == [text("ab"), link | {"content": [text("c")]}]
    assert second["props"] == USUAL | {"level": 1, "isToggleable": False}


def test_a_table_has_header_cells_and_percentages():
    block = read_one(table(["a", [text("b")]], ["c", "d"], headerRows=1, headerCols=1, columnWidths=[360, None]))
    assert [[cell.header for cell in row] for row in block.content.rows] == [[True, True], [True, False]]
    assert block.props["columnWidths"] == [75, 25]


TAG = {"type": "tag", "props": {}, "content": [text("x")]}


@pytest.mark.parametrize(
    ("kind", "props", "content"),
    [
        (
            "paragraph",
            USUAL | {"mood": "calm", "indent": 2, "level": 3, "listType": "x", "tags": ["a"], "id": None},
            [],
        ),
        ("paragraph", USUAL, [text("a", code=True, bold=True), text("\nb", italic=True)]),
        ("paragraph", USUAL, [text("a", textColor="default"), text("b", highlight="x", link=True, size=3)]),
        ("paragraph", USUAL, [TAG, TAG, TAG | {"content": []}, {"type": "variable", "props": {"key": 1}}]),
        ("numberedListItem", USUAL | {"start": 1}, []),
        ("codeBlock", {"language": ""}, [text("a", bold=True), {"type": "mention", "props": {}}]),
        ("image", {"src": "/a"}, [text("an image block of the application's own")]),
        ("todo", {"done": 1}, [text("custom")]),
        ("grid", {}, table(["a"])["content"]),
    ],
)
def test_what_the_tree_lacks_comes_back(kind, props, content):
    blocks = [{"id": "a", "type": kind, "props": props, "content": content, "children": []}]
    assert there_and_back(blocks) == blocks


def test_a_start_in_the_middle_of_a_list_is_kept_and_starts_nothing():
    data = [{"type": "numberedListItem"}, {"type": "numberedListItem", "props": {"start": 7}}]
    assert "listStart" not in to_blocks(from_blocknote(data))[1].props
    assert there_and_back(data)[1]["props"]["start"] == 7


def test_a_prop_that_the_tree_refuses_is_kept_with_a_warning():
    warnings = []
    doc = from_blocknote([{"id": "a", "type": "heading", "props": {"level": 9}}], on_warning=warnings.append)
    assert [(warning.code, warning.block_id) for warning in warnings] == [("bad-prop", "a")]
    assert to_blocknote(doc)[0]["props"]["level"] == 9


def test_custom_types_that_the_schema_adds_become_its_nodes():
    schema = block_schema(
        blocks={"alert": {"content": "inline*", "attrs": {"tone": {"default": "info"}}}},
        inline={"mention": {"attrs": {"user": {}}}},
        marks={"font": {"attrs": {"family": {}}}},
    )
    content = [{"type": "mention", "props": {"user": "u"}}, text("a", font="serif")]
    block = {"id": "a", "type": "alert", "props": {"tone": "error"}, "content": content, "children": []}
    expected = [Inline("mention", {"user": "u"}), Text("a", {"font": "serif"})]
    assert read_one(block, schema) == Block("alert", expected, props={"tone": "error"}, id="a")
    assert there_and_back([block], schema) == [block]


def test_the_text_of_custom_types_is_in_the_tree():
    assert read_one({"type": "alert", "content": ["a", TAG]}).text == "ax"


@pytest.mark.parametrize(
    ("block", "props", "path", "expected"),
    [
        ({"type": "codeBlock", "props": {"language": ""}}, {"language": "c"}, ["props", "language"], "c"),
        ({"type": "numberedListItem", "props": {"start": 1}}, {"listStart": 4}, ["props", "start"], 4),
        (table(["a", "b"], columnWidths=[50, 50]), {"columnWidths": [25, 75]}, ["content", "columnWidths"], [150, 450]),
    ],
)
def test_kept_data_does_not_override_an_edit_of_props(block, props, path, expected):
    read = read_one(block)
    [found], _ = written(attrs.evolve(read, props=read.props | props))
    for key in path:
        found = found[key]
    assert found == expected


def test_kept_formatting_does_not_override_an_edit_of_text():
    code = read_one({"type": "codeBlock", "content": [text("a", bold=True)]})
    [block], codes = written(attrs.evolve(code, content="b"))
    assert (block["content"], codes) == ([text("b")], ["dropped-style"])


def test_kept_header_counts_do_not_override_an_edit_of_cells():
    read = read_one(table(["a", "b"], headerRows=1))
    [block], _ = written(attrs.evolve(read, content=Table([["a", "b"]])))
    assert "headerRows" not in block["content"]


def test_a_ragged_table_comes_back_ragged_until_its_shape_is_edited():
    ragged = table(["a", "b"], ["c"])
    assert [len(row["cells"]) for row in there_and_back([ragged])[0]["content"]["rows"]] == [2, 1]
    [block], codes = written(attrs.evolve(read_one(ragged), content=Table([["a"], ["b", "c"]])))
    assert ([len(row["cells"]) for row in block["content"]["rows"]], codes) == ([2, 2], ["changed-table"])


def test_kept_data_that_is_malformed_is_not_written():
    code = read_one({"type": "codeBlock", "content": [text("a", bold=True)]})
    grid = read_one(table(["a"], columnWidths=[50]))
    spoilt = [
        attrs.evolve(block, props=block.props | {"blocknote": {place: [block.props["blocknote"][place][0], [[]]]}})
        for block, place in [(code, "content"), (grid, "columnWidths")]
    ]
    custom = Block("unknown", [Text("b", {"blocknoteInline": {"type": "link"}})], props={"data": {"blocknote": {}}})
    blocks, _ = written(*spoilt, custom)
    assert (blocks[0]["content"], blocks[1]["content"]["columnWidths"]) == ([text("a")], [600])
    assert (blocks[2]["type"], blocks[2]["content"]) == ("paragraph", [text("b")])


def test_the_props_of_a_former_type_are_dropped_with_a_warning():
    heading = read_one({"type": "heading", "props": {"isToggleable": True}})
    [block], codes = written(Block(props={"isToggleable": heading.props["isToggleable"]}))
    assert (block["props"], codes) == (USUAL, ["dropped-prop"])


@pytest.mark.parametrize(
    ("content", "expected", "codes"),
    [
        ([Text("a", {"bold": True}), "\nb"], [text("a\n", bold=True), text("b")], []),
        ([Text("a", {"highlight": True})], [text("a", backgroundColor="yellow")], []),
        ([Text("a", {"subscript": True})], [text("a")], ["dropped-style"]),
        ([Text("a", {"code": True, "bold": True})], [text("a", code=True)], ["dropped-style"]),
        ([Inline("variable", {"name": "user"})], [text("user")], ["dropped-content"]),
        (
            [Link("/a", [Text("a", {"code": True})], "Title")],
            [{"type": "link", "href": "/a", "content": [text("a")]}],
            ["dropped-prop", "dropped-style"],
        ),
    ],
)
def test_inline_content_is_written_as_blocknote_can_hold_it(content, expected, codes):
    [block], found = written(Block(content=content))
    assert (block["content"], found) == (expected, codes)


@pytest.mark.parametrize(
    ("block", "kind", "code"),
    [
        (Block("embed", props={"url": "/e"}), "file", "changed-block"),
        (Block("unknown", "a", props={"name": "html.preserved", "data": {}}), "paragraph", "changed-block"),
        (Block("heading", props={"listType": "Blockquote"}), "heading", "dropped-prop"),
        (Block(props={"indent": 2}), "paragraph", "dropped-prop"),
        (Block("image", [Text("a", {"bold": True})]), "image", "dropped-formatting"),
        (Block("table", Table([["a"], ["b", "c"]])), "table", "changed-table"),
        (Block("table", Table([["a", Cell("b", header=True)]])), "table", "changed-table"),
    ],
)
def test_what_blocknote_lacks_gives_a_warning(block, kind, code):
    [found], codes = written(block)
    assert (found["type"], codes) == (kind, [code])


def test_an_inline_image_becomes_a_child():
    [block], codes = written(Block(content=["a", Inline("inlineImage", {"url": "/i.png"})]))
    assert ([child["props"]["url"] for child in block["children"]], codes) == (["/i.png"], ["changed-block"])


def test_prosemirror_json_may_have_columns_paragraphs_in_cells_and_suggestions():
    suggested = {"type": "text", "text": "b", "marks": [{"type": "insertion", "attrs": {"id": 1}}]}
    cell = node("tableCell", node("tableParagraph", {"type": "text", "text": "a"}), node("tableParagraph", suggested))
    container = node("blockContainer", node("table", node("tableRow", cell)), id="t")
    warnings = []
    doc = from_blocknote(
        state(node("columnList", node("column", container, width=2), id="c")), on_warning=warnings.append
    )
    [columns] = to_blocknote(doc)
    assert (columns["id"], columns["type"], columns["children"][0]["props"]) == ("c", "columnList", {"width": 2})
    assert to_blocks(doc)[0].children[0].children[0].text == "a\nb"
    assert [(warning.code, warning.block_id) for warning in warnings] == [("dropped-style", "t")]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ({"blocks": []}, "expected a list of BlockNote's blocks"),
        ([{}, {"children": [5]}], r"\[1\].children\[0\]: a block must be an object"),
        ([{"content": [{"type": "text"}]}], r"\[0\].content\[0\].text: expected a string"),
        ([{"content": [{"type": "link", "href": "/a", "content": [TAG]}]}], "a link can hold only text"),
        ([table(["a"], columnWidths=["wide"])], r"\[0\].content.columnWidths\[0\]: expected a width"),
        (state(node("paragraph")), r"content\[0\].content\[0\]: expected blockGroup or blockContainer"),
    ],
)
def test_what_is_not_blocknotes_is_refused_with_its_place(data, message):
    with pytest.raises(FormatError, match=message):
        from_blocknote(data)


def test_nesting_is_read_up_to_the_limit():
    blocks, container = [], node("blockContainer", node("paragraph"))
    for depth in range(1, 2001):
        blocks = [{"children": blocks}]
        if depth == 100:
            assert json.dumps(there_and_back(blocks)).count("paragraph") == 100
            assert from_blocknote(state(container)).node_size > 600
        container = node("blockContainer", node("paragraph"), node("blockGroup", container))
    for data in (blocks, state(container)):
        with pytest.raises(LimitError, match="block_depth"):
            from_blocknote(data)
