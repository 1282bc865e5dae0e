import re
from functools import partial

import pytest
from hypothesis import given
from hypothesis import strategies as st

from prosetree import commands
from prosetree.commands.tables.widths import percentages
from prosetree.errors import ContentError, PositionError
from prosetree.testing import BlockBuilders

b = BlockBuilders()


def cell(text):
    """`.` is an empty cell, `#` starts a header, `+` is a line break, and `:2x3` spans 2 columns and 3 rows."""
    header, content, colspan, rowspan = re.fullmatch(r"(#?)([^:]*)(?::(\d)x(\d))?", text).groups()
    parts = [b.hardBreak() if part == "+" else part for part in re.split(r"(\+)", content.replace(".", ""))]
    return b["tableHeader" if header else "tableCell"](*parts, colspan=int(colspan or 1), rowspan=int(rowspan or 1))


def table(text, widths=None):
    return b.table(*[b.tableRow(*map(cell, row.split())) for row in text.split("/")], columnWidths=widths)


def test_insert_table(check):
    after = b.doc(b.ul("a"), table("<a> . . / . . .", [33, 33, 34]), b.ul("b"))
    check(b.doc(b.ul("a<a>", "b")), commands.insert_table, after)
    after = b.doc(b.block("a", indent=1), b.block(table("<a>", [100]), indent=1))
    check(b.doc(b.block("a<a>", indent=1)), partial(commands.insert_table, rows=1, columns=1), after)


@pytest.mark.parametrize(
    ("before", "command", "after"),
    [
        ("#a<a> #b / c d", commands.add_row, "#a<a> #b / . . / c d"),
        ("#a b<a> / #c d", partial(commands.add_row, before=True), "#. . / #a b<a> / #c d"),
        ("a:1x2 b<a> / c", commands.add_row, "a:1x3 b<a> / . / c"),
        ("a<a> b / c", commands.add_row, "a<a> b / . . / c ."),
        ("#a<a> #b / c d", commands.add_column, "#a<a> #. #b / c . d"),
        ("a<a> b", partial(commands.add_column, before=True), ". a<a> b"),
        ("a:2x1 / b<a> c", commands.add_column, "a:3x1 / b<a> . c"),
        ("a b<a> / c d", commands.remove_row, "c <a>d"),
        ("a:1x2 b / c<a>", commands.remove_row, "a <a>b"),
        ("a<a> b:1x3 c / d e / f g", commands.remove_row, "<a>d b:1x2 e / f g"),
        ("a<a> b c / d e<b> f", commands.remove_column, "<a>c / f"),
        ("a:2x1 / b<a> c", commands.remove_column, "a / <a>c"),
        ("a<a> . c / d e<b> f", commands.merge_cells, "<a>a+d+e:2x2 c / f"),
        ("a<a> b<b>:1x2 / c", commands.merge_cells, "<a>a+b+c:2x2 /"),
        ("a<a> b", commands.merge_cells, None),
        ("x #a<a>:2x2 c / y d", commands.split_cell, "x #a<a> #. c / y #. #. d"),
        ("a<a> b", commands.split_cell, None),
        ("a<a>:1x2 b / c / d e", partial(commands.go_to_cell, direction="down"), "a:1x2 b / c / <a>d e"),
        ("a:2x1 / b c<a>", partial(commands.go_to_cell, direction="up"), "<a>a:2x1 / b c"),
        ("a<a>:1x2 / / b", partial(commands.go_to_cell, direction="next"), "a:1x2 / / <a>b"),
    ],
)
def test_table_commands(check, before, command, after):
    check(b.doc(table(before)), command, after and b.doc(table(after)))
    check(b.doc("<a>", table("a")), command, None)


@pytest.mark.parametrize("command", [commands.remove_row, commands.remove_column])
def test_the_last_row_or_column_takes_the_table_but_not_its_children(check, command):
    check(b.doc(b.block(table("a<a>"), b.ul("b"))), command, b.doc(b.ul("<a>b")))


@pytest.mark.parametrize(
    ("widths", "command", "after", "expected"),
    [
        ([33, 33, 34], commands.add_column, "a . b c", [25, 25, 25, 25]),
        ([90, 5, 5], commands.add_column, "a . b c", [66, 24, 5, 5]),
        ([50, 20, 30], commands.remove_column, "b c", [40, 60]),
        ([1.5e308, 0, 0.5e308], commands.remove_column, "b c", [67, 33]),
        ([33, 33, 34], partial(commands.resize_column, index=0, width=50), "a b c", [50, 16, 34]),
        (None, partial(commands.resize_column, index=1, width=99), "a b c", [33, 62, 5]),
        (None, partial(commands.resize_column, index=1, width=-3), "a b c", [33, 5, 62]),
        ([33, 33, 34], partial(commands.resize_column, index=0, width=33.2), None, None),
        ([33, 33, 34], partial(commands.resize_column, index=2, width=50), None, None),
    ],
)
def test_widths(check, widths, command, after, expected):
    check(b.doc(table("a<a> b c", widths)), command, after and b.doc(table(after, expected)))


def test_a_resize_is_one_undo_step(act):
    before, after = (b.doc(table("a<a> b c", widths)) for widths in ([33, 33, 34], [33, 47, 20]))
    act(before, lambda editor: editor.run(commands.resize_column, 1, 47), after)


@pytest.mark.parametrize(("given", "kept"), [([30, 70], [30, 70]), ([100, 300], [25, 75]), ([1, 99], [5, 95])])
def test_widths_that_are_set_keep_the_rules(check, given, kept):
    update = partial(commands.update_block, id="t", props={"columnWidths": given})
    check(b.doc(b.block(table("a:2x1 / b c"), id="t")), update, b.doc(table("a:2x1 / b c", kept)))


@pytest.mark.parametrize("widths", [[100], [50, 25, 25], [0, 100], []])
def test_widths_that_do_not_fit_the_columns_are_an_error(state_of, widths):
    with pytest.raises(ContentError, match="each of 2 columns"):
        commands.update_block(state_of(b.doc(b.block(table("a b"), id="t"))).tr, "t", props={"columnWidths": widths})


def test_a_column_too_many_for_widths_gives_a_warning(check):
    tr = check(b.doc(table("a " * 19 + "a<a>", [5] * 20)), commands.add_column, b.doc(table("a " * 20 + ".")))
    assert tr.get_meta("warnings") == ["dropped-prop"]


def test_a_bad_column_or_width_is_an_error(state_of):
    tr = state_of(b.doc(table("a<a> b"))).tr
    with pytest.raises(PositionError, match="no column 2"):
        commands.resize_column(tr, 2, 50)
    with pytest.raises(ContentError, match="nan"):
        commands.resize_column(tr, 0, float("nan"))


@given(st.lists(st.floats(1e-6, 100), min_size=1, max_size=25))
def test_percentages_keep_the_rules(weights):
    widths = percentages(weights)
    if len(weights) > 20:
        assert widths is None
    else:
        assert (len(widths), sum(widths)) == (len(weights), 100)
        assert min(widths) >= 5
        assert percentages(widths) == widths
