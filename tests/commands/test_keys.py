"""Each key, pressed in an editor, as before, key, after. `None` for after says that the key does not apply."""

import re

import pytest

from prosetree import Editor, commands
from prosetree.conversions.outline import markers, to_outline
from prosetree.state import GapSelection, NodeSelection
from prosetree.testing import BlockBuilders

b = BlockBuilders()
doc, p, block, ul, ol, quote = b.doc, b.p, b.block, b.ul, b.ol, b.quote
h, todo, code, br = b.heading, b.todo, b["code-block"], b.hardBreak()
KEYS = commands.default_keys()
FAMILY = "👨‍👩‍👧‍👦"


def table(*rows):
    return b.table(*[b.tableRow(*map(b.tableCell, row)) for row in rows])


def image(*caption):
    return b.image(*caption, url="/a.png")


def rows(**cases):
    return pytest.mark.parametrize(("before", "after"), cases.values(), ids=cases)


@rows(
    at_the_caret=(doc("a<a>b"), doc("ax<a>b")),
    over_a_range=(doc("a<a>bc<b>d"), doc("ax<a>d")),
    over_blocks=(doc(h("a<a>b"), "c", ul("d<b>e")), doc(h("ax<a>e"))),
    with_the_marks_there=(doc(p(b.bold("a<a>"))), doc(p(b.bold("ax<a>")))),
    with_the_marks_of_the_range=(doc(p("a", b.bold("<a>b<b>"))), doc(p("a", b.bold("x<a>")))),
    not_extending_a_link=(doc(p(b.link("a<a>", href="/"))), doc(p(b.link("a", href="/"), "x<a>"))),
    over_a_selected_image=(doc("a", image("<node>c")), doc("a", "x<a>")),
    not_in_a_carrier=(doc(block(p("<a>"), ul("b"))), doc(ul("x<a>b"))),
    with_the_marks_before_a_boundary=(doc(p(b.bold("a<a>")), "<b>b"), doc(p(b.bold("ax<a>"), "b"))),
    at_the_level_of_a_selected_block=(doc(block(image("<node>c"), indent=2)), doc(block("x<a>", indent=2))),
)
def test_typing(act, before, after):
    act(before, "x", after)


def test_typing_uses_stored_marks_and_breaks_lines(check):
    def type_bold(tr):
        return commands.insert_text(tr.add_stored_mark(b.schema.mark("bold")), "x\r\ny")

    check(doc("a<a>"), type_bold, doc(p("a", b.bold("x", br, "y<a>"))))
    check(doc(code("a<a>")), type_bold, doc(code("ax\ny<a>")))


def test_typing_at_a_gap_makes_a_paragraph(check):
    def type_at_gap(tr):
        return commands.insert_text(tr.set_selection(GapSelection(tr.doc.resolve(4))), "x")

    check(doc(b.divider(), b.divider()), type_at_gap, doc(b.divider(), "x<a>", b.divider()))


@rows(
    a_character=(doc("ab<a>c"), doc("a<a>c")),
    an_emoji=(doc("a😀<a>"), doc("a<a>")),
    a_joined_emoji=(doc(f"a{FAMILY * 9}<a>"), doc(f"a{FAMILY * 8}<a>")),
    one_of_many_flags=(doc(f"a{'🇩🇪' * 40}<a>"), doc(f"a{'🇩🇪' * 39}<a>")),
    a_letter_with_its_accent_across_marks=(doc(p("ae", b.bold("\u0301<a>"))), doc("a<a>")),
    a_letter_with_very_many_accents=(doc("ae" + "\u0301" * 300 + "<a>"), doc("a<a>")),
    a_variable=(doc(p("a", b.variable(name="n"), "<a>")), doc("a<a>")),
    a_line_break=(doc(p("a", br, "<a>b")), doc("a<a>b")),
    a_range=(doc("a<b>b", "c<a>d"), doc("a<a>d")),
    outdents_a_nested_block=(doc(block("a", "<a>b")), doc("a", "<a>b")),
    outdents_a_nested_item=(doc(ul(block("a", ul("<a>b")))), doc(ul("a", "<a>b"))),
    outdents_by_indent=(doc(block("<a>a", indent=2)), doc(block("<a>a", indent=1))),
    leaves_a_list=(doc(ul("a", "<a>b", "c")), doc(ul("a"), "<a>b", ul("c"))),
    leaves_a_numbered_list=(doc(ol("<a>a", "b")), doc("<a>a", ol("b"))),
    outdents_a_nested_todo=(doc(block("a", todo("<a>b"))), doc("a", todo("<a>b"))),
    joins_a_caption=(doc(image("a"), "<a>b"), doc(image("a<a>b"))),
    leaves_a_quote=(doc(quote(h("<a>a"))), doc(h("<a>a"))),
    makes_a_todo_a_paragraph=(doc("a", todo("<a>b")), doc("a", "<a>b")),
    joins=(doc("a", "<a>b"), doc("a<a>b")),
    joins_another_type=(doc(h("a"), code("<a>b\nc")), doc(h("a<a>b", br, "c"))),
    joins_a_list_item_and_the_lists=(doc(ol("a"), "<a>b", ol("c")), doc(ol("a<a>b", "c"))),
    joins_a_nested_block=(doc(block("a", "b"), block("<a>c", "d")), doc(block("a", "b<a>c", "d"))),
    keeps_an_emptied_paragraph_real=(doc(block("a<a>", ul("b"))), doc(block("<a>", b.group(ul("b"))))),
    takes_a_divider=(doc("a", b.divider(), "<a>b"), doc("a", "<a>b")),
    takes_an_empty_line_before_an_image=(doc("", image("<a>c")), doc(image("<a>c"))),
    selects_an_image_before_taking_it=(doc("a", image("<a>c")), doc("a", image("<node>c"))),
    takes_a_selected_image_but_not_its_children=(doc("a", block(image("<node>"), "b")), doc(block("a", "<a>b"))),
    goes_from_an_empty_line_into_a_table=(doc(table("ab"), "<a>"), doc(table(["a", "b<a>"]))),
    not_at_the_start_of_a_cell=(doc(table(["a", "<a>b"])), None),
    not_at_the_start=(doc("<a>a"), None),
)
def test_backspace(act, before, after):
    act(before, "Backspace", after)


def test_backspace_selects_a_table_and_then_takes_it(check):
    tr = check(doc(table("ab"), "<a>c"), KEYS["Backspace"], doc(table("ab"), "c"))
    assert tr.selection == NodeSelection.create(tr.doc, 2)
    assert KEYS["Backspace"](tr)
    assert tr.doc == doc("c")


def test_text_that_joins_code_warns_of_its_marks(check):
    tr = check(doc(code("a"), p(b.bold("<a>b"), br, "c")), KEYS["Backspace"], doc(code("a<a>b\nc")))
    assert tr.get_meta("warnings") == ["dropped-style"]


@rows(
    a_character=(doc("a<a>bc"), doc("a<a>c")),
    a_joined_emoji=(doc(f"<a>{FAMILY}a"), doc("<a>a")),
    a_line_break=(doc(p("a<a>", br, "b")), doc("a<a>b")),
    a_range=(doc("a<a>b<b>c"), doc("a<a>c")),
    an_item_absorbs_a_paragraph=(doc(ul("a<a>"), "b"), doc(ul("a<a>b"))),
    a_paragraph_absorbs_an_item=(doc("a<a>", ul("b", "c")), doc("a<a>b", ul("c"))),
    the_last_item_and_its_carrier=(doc("a<a>", ul("b")), doc("a<a>b")),
    a_child_whose_children_stay=(doc(block("a<a>", block("b", "c"), "d")), doc(block("a<a>b", "c", "d"))),
    an_empty_paragraph_stays_real=(doc("<a>", block(h(), ul("b"))), doc(block("<a>", b.group(ul("b"))))),
    selects_an_image=(doc("a<a>", image("c")), doc("a", image("<node>c"))),
    not_at_the_end_of_a_cell=(doc(table(["a<a>", "b"])), None),
    not_at_the_end=(doc("a<a>"), None),
)
def test_delete(act, before, after):
    act(before, "Delete", after)


@rows(
    a_word=(doc("one two<a> three"), doc("one <a> three")),
    with_the_spaces_after_it=(doc("one two  <a>"), doc("one <a>")),
    with_its_apostrophe=(doc("I don’t<a>"), doc("I <a>")),
    with_its_accents=(doc("un cafe\u0301<a>"), doc("un <a>")),
    a_very_long_word=(doc(f"a {'é' * 5000}<a>"), doc("a <a>")),
    signs=(doc("one...<a>"), doc("one<a>")),
    up_to_a_line_break=(doc(p("a", br, " <a>")), doc(p("a", br, "<a>"))),
    joins_at_the_start=(doc("a", ul("<a>b")), doc("a<a>b")),
    joins_a_parent=(doc(block("a", "<a>b", "c")), doc(block("a<a>b", "c"))),
)
def test_deleting_a_word_backward(act, before, after):
    act(before, "Mod-Backspace", after)


@rows(
    a_word=(doc("one <a>two three"), doc("one <a> three")),
    with_the_space_before_it=(doc("one<a> two, three"), doc("one<a>, three")),
    joins_at_the_end=(doc(h("a<a>"), "b"), doc(h("a<a>b"))),
)
def test_deleting_a_word_forward(act, before, after):
    act(before, "Mod-Delete", after)


@rows(
    across_levels=(
        doc(block("a<a>b", "c"), block("d", block("e<b>f", "g"), "h")),
        doc(block("a<a>f", "g", "h")),
    ),
    out_of_a_list=(doc(ul("a", "b<a>c", "d"), "e<b>f"), doc(ul("a", "b<a>f"))),
    across_cells=(doc(table(["a<a>b", "c"], ["d<b>e", "f"])), doc(table(["a<a>", ""], ["e", "f"]))),
    into_a_table=(doc("a<a>b", table(["c", "d<b>e"])), doc("a<a>", table(["", "e"]))),
    out_of_a_table=(doc(table(["a", "b<a>c"]), "x", "d<b>e"), doc(table(["a", "b<a>"]), "e")),
    all_of_a_table=(doc("a<a>b", table(["c", "d<b>"]), "e"), doc("a<a>", "e")),
    into_a_caption=(doc("a<a>b", image("c<b>d")), doc("a<a>", image("d"))),
)
@pytest.mark.parametrize("key", ["Backspace", "Delete", "Mod-Backspace", "Mod-Delete"])
def test_deleting_a_range(act, before, key, after):
    act(before, key, after)


def test_deleting_everything_leaves_a_paragraph(check):
    before = doc(b.divider(), ul("a"), table("b"))
    check(before, lambda tr: KEYS["Mod-a"](tr) and KEYS["Delete"](tr), doc("<a>"))
    check(before, lambda tr: KEYS["Mod-a"](tr) and commands.insert_text(tr, "x"), doc("x<a>"))


@rows(
    splits=(doc("a<a>b"), doc("a", "<a>b")),
    replaces_a_range=(doc("a<a>b", "c<b>d"), doc("a", "<a>d")),
    keeps_the_type=(doc(h("a<a>b", level=3)), doc(h("a", level=3), h("<a>b", level=3))),
    keeps_the_list=(doc(ol("a<a>", start=4)), doc(ol("a", "<a>", start=4))),
    keeps_the_indent=(doc(block("a<a>", indent=2)), doc(block("a", indent=2), block("<a>", indent=2))),
    hands_on_the_children=(doc(block("a<a>", ul("b"))), doc("a", block("<a>", b.group(ul("b"))))),
    an_open_todo_after_a_done_one=(doc(todo("a<a>", checked=True)), doc(todo("a", checked=True), todo("<a>"))),
    the_tick_stays_with_the_text=(doc(todo("<a>a", checked=True)), doc(todo(), todo("<a>a", checked=True))),
    an_empty_item_leaves_its_list=(doc(ol("a", "<a>", "b")), doc(ol("a"), "<a>", ol("b"))),
    and_stays_real=(doc(ul(block("<a>", ul("b")))), doc(block("<a>", b.group(ul("b"))))),
    an_empty_nested_item_outdents=(doc(ul(block("a", ul("<a>")))), doc(ul("a", "<a>"))),
    an_empty_todo_becomes_a_paragraph=(doc(todo("<a>")), doc("<a>")),
    an_empty_line_leaves_a_quote=(doc(quote("a", "<a>")), doc(quote("a"), "<a>")),
    an_empty_nested_paragraph_splits=(doc(block("a", "<a>")), doc(block("a", "", "<a>"))),
    a_new_line_in_code=(doc(code("a<a>b")), doc(code("a\n<a>b"))),
    the_third_leaves_code=(doc(code("a\n\n<a>")), doc(code("a"), "<a>")),
    the_rest_of_a_caption_is_a_paragraph=(doc(image("a<a>b")), doc(image("a"), "<a>b")),
    after_a_selected_block=(doc(image("<node>a")), doc(image("a"), "<a>")),
    at_its_level=(doc(block(image("<node>"), indent=1)), doc(block(image(), indent=1), block("<a>", indent=1))),
    an_image_without_a_caption_is_no_empty_item=(doc(ul(image("<a>"))), doc(ul(image(), "<a>"))),
    an_empty_bullet_leaves_its_list=(doc(ul("a", "<a>")), doc(ul("a"), "<a>")),
    an_empty_indented_item_outdents=(doc(ol(block("<a>", indent=2))), doc(ol(block("<a>", indent=1)))),
    an_empty_nested_todo_outdents=(doc(block("a", todo("<a>"))), doc("a", todo("<a>"))),
)
def test_enter(act, before, after):
    act(before, "Enter", after)


@pytest.mark.parametrize("level", range(1, 7))
def test_a_paragraph_follows_a_heading_unless_that_is_turned_off(act, level):
    before, heading = doc(h("a<a>", level=level)), h("a", level=level)
    act(before, "Enter", doc(heading, "<a>"))
    act(before, "Enter", doc(heading, h("<a>", level=level)), paragraph_after_heading=False)


def test_the_first_half_of_a_split_keeps_the_id(state_of):
    tr = state_of(doc(block("a<a>b", id="one"))).tr
    commands.split_block(tr)
    assert tr.doc == doc(block("a", id="one"), "b")


@rows(
    in_text=(doc("a<a>b"), doc(p("a", br, "<a>b"))),
    in_code=(doc(code("a<a>b")), doc(code("a\n<a>b"))),
    in_a_cell=(doc(table(["a<a>"])), doc(b.table(b.tableRow(b.tableCell("a", br, "<a>"))))),
)
def test_shift_enter(act, before, after):
    act(before, "Shift-Enter", after)


@rows(
    nests=(doc("a", block("b<a>", "c")), doc(block("a", block("b<a>", "c")))),
    nests_an_item=(doc(ol("a", "b<a>", "c")), doc(ol(block("a", ol("b<a>")), "c"))),
    nests_into_the_list_there=(doc(ul(block("a", ul("b")), "c<a>")), doc(ul(block("a", ul("b", "c<a>"))))),
    nests_a_first_item=(doc("a", ul("b<a>", "c")), doc(block("a", ul("b<a>")), ul("c"))),
    nests_under_an_item=(doc(ul("a"), "b<a>", ul("c")), doc(ul(block("a", "b<a>"), "c"))),
    nests_under_an_empty_paragraph=(doc("", ul("b<a>")), doc(block("", b.group(ul("b<a>"))))),
    nests_a_range=(doc(ul("a", "<a>b"), "c<b>"), doc(ul(block("a", ul("<a>b"), "c<b>")))),
    indents_a_first_block=(doc("a<a>"), doc(block("a<a>", indent=1))),
    catches_up_with_a_sibling=(doc(block("a", indent=1), "b<a>"), doc(block("a", indent=1), block("b<a>", indent=1))),
    up_to_level_5=(doc(block("a", block("b<a>", indent=3))), doc(block("a", block("b<a>", indent=4)))),
    not_past_level_5=(doc(block("a<a>", indent=5)), None),
    nor_a_descendant=(doc(block("a<a>", block("b", indent=4))), None),
)
def test_tab(act, before, after):
    act(before, "Tab", after)


@rows(
    unnests_and_adopts=(doc(block("a", "b", "c<a>", "d")), doc(block("a", "b"), block("c<a>", "d"))),
    unnests_an_item=(doc(ol(block("a", ol("b<a>", "c")), "d")), doc(ol("a", block("b<a>", ol("c")), "d"))),
    keeps_its_own_list_type=(doc(ol(block("a", ul("b<a>")), "c")), doc(ol("a"), ul("b<a>"), ol("c"))),
    uses_up_the_indent_first=(doc(block("a", block("b<a>", indent=1))), doc(block("a", "b<a>"))),
    adopts_what_is_then_deeper=(doc(block("a<a>", indent=1), block("b", indent=1)), doc(block("a<a>", "b"))),
    not_below_level_0=(doc(ul("a<a>")), None),
)
def test_shift_tab(act, before, after):
    act(before, "Shift-Tab", after)


@pytest.mark.parametrize(("key", "mark"), [("Mod-b", b.bold), ("Mod-i", b.italic), ("Mod-u", b.underline)])
def test_format_keys(act, key, mark):
    plain, marked = doc("a<a>b<b>c"), doc(p("a", mark("<a>b<b>"), "c"))
    act(plain, key, marked)
    act(marked, key, plain)
    act(doc("a<a>b"), key, None)
    act(doc(table(["<a>a<b>"])), key, doc(table([mark("<a>a<b>")])))


@pytest.mark.parametrize("redo", ["Mod-Shift-z", "Mod-y"])
def test_undo_and_redo_keys(act, redo):
    editor = act(doc("a<a>"), "x", doc("ax<a>"))
    assert editor.press("Mod-z")
    assert (editor.doc.text_content, editor.press("Mod-z")) == ("a", False)
    assert editor.press(redo)
    assert (editor.doc.text_content, editor.press(redo)) == ("ax", False)


def test_a_typed_outline_is_numbered_by_level():
    editor = Editor()
    editor.run(commands.toggle_block_type, "Ordered")
    editor.type("x")
    for key in [None, "Tab", None, "Shift-Tab", "Tab", "Tab", "Shift-Tab", "Shift-Tab"]:
        editor.press("Enter")
        if key:
            editor.press(key)
        editor.type("x")
    editor.type("\n\nbetween\n1. x")
    assert " ".join(markers(to_outline(editor.doc), by="level").values()) == "1. 2. a. b. 3. a. i. b. 4. 1."


def cells(marked):
    """The table ab, cd / ef, gh with `<a>` put in as `marked` shows."""
    text = "ab cd/ef gh".replace(re.sub("<.>", "", marked), marked)
    return doc("before", table(*[row.split() for row in text.split("/")]), "after")


@pytest.mark.parametrize(
    ("before", "key", "after"),
    [
        ("c<a>d", "Enter", "<a>gh"),
        ("e<a>f", "Enter", None),
        ("a<a>b", "Tab", "<a>cd"),
        ("c<a>d", "Tab", "<a>ef"),
        ("g<a>h", "Tab", None),
        ("g<a>h", "Shift-Tab", "<a>ef"),
        ("e<a>f", "Shift-Tab", "<a>cd"),
        ("a<a>b", "Shift-Tab", None),
        ("c<a>d", "ArrowDown", "<a>gh"),
        ("g<a>h", "ArrowDown", None),
        ("g<a>h", "ArrowUp", "<a>cd"),
        ("c<a>d", "ArrowUp", None),
        ("ab<a>", "ArrowRight", "<a>cd"),
        ("cd<a>", "ArrowRight", "<a>ef"),
        ("a<a>b", "ArrowRight", None),
        ("<a>cd", "ArrowLeft", "ab<a>"),
        ("c<a>d", "ArrowLeft", None),
        ("<a>ab", "ArrowLeft", None),
        ("a<a>b<b>", "ArrowRight", None),
    ],
)
def test_keys_in_a_table(act, before, key, after):
    act(cells(before), key, after and cells(after))
