import pytest

from prosetree import Block, LimitError, SchemaError, block_schema, use_limits
from prosetree.conversions import from_blocks
from prosetree.schema import Slice, block_by_id, block_info, find_block, group_info, is_carrier, nearest_block
from prosetree.schema.blocks.table_grid import lay_out
from prosetree.testing import BlockBuilders, tags

b = BlockBuilders()
DOC = b.doc(b.block("o<one>ne", b.ol(b.block(b.heading("t<two>wo"), id="two")), id="one"), b.block("three", id="three"))
AT = tags(DOC)


def test_block_info_describes_the_three_parts():
    info = block_info(DOC, AT["one"])
    assert (info.id, info.type, info.block.before, info.content.start, info.content.end) == (
        "one",
        "paragraph",
        1,
        3,
        6,
    )
    assert (info.child_group.before, info.child_group.after) == (info.content.after, info.block.end)
    assert block_info(DOC, AT["two"]).child_group is None


def test_the_nearest_block_is_the_next_the_enclosing_or_the_last():
    ids = [nearest_block(DOC, pos).node.attrs["id"] for pos in range(DOC.content.size + 1)]
    assert ids == ["one"] * 8 + ["two"] * 7 + ["one"] * 2 + ["three"] * 11


def test_find_block_gives_only_an_enclosing_block():
    assert find_block(DOC, AT["two"]).node.attrs["id"] == "two"
    assert find_block(DOC, 1) is None


def test_group_info_gives_the_innermost_group():
    inner, outer = group_info(DOC, AT["two"]), group_info(DOC, 0)
    assert (inner.group.node.attrs["listType"], inner.level, inner.container.node.attrs["id"]) == ("Ordered", 2, "two")
    assert (outer.level, outer.container) == (1, None)


def test_only_an_unlisted_empty_paragraph_above_a_list_is_a_carrier():
    group = b.group(b.ul("a"), b.block("text", b.ul("a")), b.block(b.p(), "a"))
    assert [is_carrier(container, group) for container in group] == [True, False, False]
    assert not is_carrier(group.child(0), b.ul("a"))


@pytest.mark.parametrize("props", [{}, {"listType": "Unordered"}])
def test_lookup_by_id_follows_edits_in_a_wide_document(props):
    doc = from_blocks(
        [
            Block("paragraph", "x", props=props, id=f"b{n}", children=[Block(id=f"c{n}")] * (n % 9 == 0))
            for n in range(4_000)
        ]
    )
    gone = block_by_id(doc, "b1800").block
    edited = doc.replace(gone.before, gone.after, Slice.empty)
    for version, ids in ((edited, ["b0", "c9", "b1801", "c3996"]), (doc, ["b1800", "c1800", "b3999"])):
        assert [version.node_at(block_by_id(version, each).block.before).attrs["id"] for each in ids] == ids
    assert block_by_id(edited, "c1800") is None


def test_a_heading_level_may_be_given_as_a_string():
    assert b.heading(level="3").attrs["level"] == 3


def test_the_schema_is_extended_with_blocks_inline_nodes_and_marks():
    schema = block_schema(blocks={"callout": {"content": "inline*"}}, inline={"mention": {}}, marks={"spoiler": {}})
    own = BlockBuilders(schema)
    doc = own.doc(own.callout(own.spoiler(own.mention())))
    doc.check()
    assert block_info(doc, 0).type == "callout"


@pytest.mark.parametrize(
    ("extra", "message"),
    [
        ({"blocks": {"heading": {}}}, "already has a type 'heading'"),
        ({"blocks": {"box": {"content": "paragraph+"}}}, "must be inline or none"),
        ({"blocks": {"box": {"attrs": {"id": {"default": 0}}}}}, "cannot declare 'id'"),
        ({"inline": {"tag": {"content": "text*"}}}, "cannot have content"),
    ],
)
def test_an_extension_that_blocks_cannot_express_is_refused(extra, message):
    with pytest.raises(SchemaError, match=message):
        block_schema(**extra)


def test_cells_are_laid_out_around_spans():
    grid = lay_out([[(1, 1), (1, 9), (1, 1)], [(3, 1), (1, 1)], []])
    assert [[(cell.column, cell.colspan, cell.rowspan) for cell in row] for row in grid.cells] == [
        [(0, 1, 1), (1, 1, 3), (2, 1, 1)],
        [(0, 1, 1), (2, 1, 1)],
        [],
    ]
    assert grid.slots[2] == [None, grid.cells[0][1], None]


def test_spans_count_towards_the_cell_limit():
    with use_limits(table_cells=99), pytest.raises(LimitError, match="table_cells"):
        lay_out([[(10, 1)]] * 10)
