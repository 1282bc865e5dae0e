"""Formats, links, variables, and what a toolbar asks."""

import pytest

from prosetree import commands
from prosetree.conversions import Block
from prosetree.testing import BlockBuilders

b = BlockBuilders()
doc, p, code = b.doc, b.p, b["code-block"]


def link(*content, href="/a"):
    return b.link(*content, href=href)


@pytest.mark.parametrize("name", ["strike", "subscript", "superscript", "code", "highlight"])
def test_toggle_marks_all_unless_all_is_marked(check, name):
    def toggle(tr):
        return commands.toggle_mark(tr, name)

    marked = doc(p(b[name]("<a>ab")), code("c"), b.ul(p(b[name]("d<b>"))))
    check(doc(p(b[name]("<a>a"), "b"), code("c"), b.ul("d<b>")), toggle, marked)
    check(marked, toggle, doc("<a>ab", code("c"), b.ul("d<b>")))
    check(doc(code("<a>c<b>")), toggle, None)


def test_a_plain_line_break_does_not_count_against_a_mark(act, state_of):
    before = doc(p(b.bold("<a>a"), b.hardBreak(), b.bold("b<b>")))
    assert commands.active_marks(state_of(before)) == {"bold"}
    act(before, "Mod-b", doc(p("<a>a", b.hardBreak(), "b<b>")))


def test_toggle_replaces_another_colour(check):
    red, blue = (doc(p(b.textColor("<a>a<b>", color=color))) for color in ("red", "blue"))
    check(red, lambda tr: commands.toggle_mark(tr, "textColor", {"color": "blue"}), blue)
    check(red, lambda tr: commands.toggle_mark(tr, "textColor"), doc("a"))


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ([link("a<a>b")], "/a"),
        ([link("a<a>"), "b"], "/a"),
        (["<a>a", link("b<b>")], "/a"),
        ([link("a"), "<a>b<b>"], None),
        (["a<a>b"], None),
    ],
)
def test_current_link(state_of, content, expected):
    assert commands.current_link(state_of(doc(p(*content)))) == expected


def test_apply_link(check):
    def apply(tr):
        return commands.apply_link(tr, "/b")

    check(doc(p("<a>a", link("b<b>c"))), apply, doc(p(link("<a>ab<b>", href="/b"), link("c"))))
    check(doc(p("a", link("b<a>c", b.bold("d")))), apply, doc(p("a", link("b<a>c", b.bold("d"), href="/b"))))
    check(doc("a<a>b"), apply, None)


def test_remove_link(check):
    check(doc(p(link("a<a>b<b>c"))), commands.remove_link, doc(p(link("a"), "<a>b<b>", link("c"))))
    check(doc(p(link(b.bold("a"), "b<a>c"))), commands.remove_link, doc(p(b.bold("a"), "b<a>c")))
    check(doc("<a>a<b>"), commands.remove_link, None)


def test_insert_variable(check):
    def insert(tr):
        return commands.insert_variable(tr, "user", "User")

    check(doc(p(b.bold("a<a>b<b>"))), insert, doc(p(b.bold("a", b.variable(name="user", label="User"), "<a>"))))
    check(doc(code("<a>")), insert, None)


def test_active_block_and_selected_blocks(state_of):
    state = state_of(doc(b.ol(b.block(b.heading("<a>a"), "b<b>", id="a"), start=3), "c"))
    props = {"level": 2, "listType": "Ordered", "listStart": 3}
    assert commands.active_block(state) == Block("heading", "a", props=props, id="a")
    assert [block.text for block in commands.selected_blocks(state)] == ["a", "b"]


def test_active_marks(state_of):
    assert commands.active_marks(state_of(doc(p(b.bold("<a>a", b.italic("b<b>")))))) == {"bold"}
    state = state_of(doc(p(b.italic("a<a>"))))
    assert commands.active_marks(state) == {"italic"}
    assert commands.active_marks(state.tr.set_stored_marks([])) == set()


def test_available_commands(state_of):
    assert commands.available_commands(state_of(doc("a", "b<a>"))) == {
        "indent_blocks",
        "insert_table",
        "insert_variable",
        "nest_blocks",
        "split_block",
        "toggle_block_type",
    }
    in_table = commands.available_commands(state_of(doc(b.table(b.tableRow(*map(b.tableCell, ["<a>a", "b<b>"]))))))
    assert {"merge_cells", "add_row", "toggle_mark", "apply_link"} <= in_table
    assert not {"split_cell", "split_block", "remove_link", "toggle_block_type"} & in_table


def test_can_changes_nothing_and_sees_a_transaction_as_it_stands(state_of, caplog):
    state = state_of(doc("a", p(b.bold("b<a>"))))
    assert commands.can(state, commands.set_block_type, "code-block")
    assert not commands.can(state, commands.unnest_blocks)
    assert not caplog.records
    tr = state.tr
    commands.nest_blocks(tr)
    assert commands.can(tr, commands.unnest_blocks)
    assert len(tr.steps) == 1


def test_a_warning_that_nobody_takes_is_logged(state_of, caplog):
    commands.set_block_type(state_of(doc(b.block(p(b.bold("<a>b")), id="one"))).tr, "code-block")
    assert "block one: code-block cannot hold the style bold" in caplog.text
