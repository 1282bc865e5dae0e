import re

import pytest

from prosetree import FormatError
from prosetree.commands import find, replace_text
from prosetree.conversions import to_blocks
from prosetree.state import EditorState
from prosetree.testing import BlockBuilders, tags

b = BlockBuilders()


def replaced(doc, pattern, replacement, **options):
    tr = EditorState.create(doc).tr
    return replace_text(tr, pattern, replacement, **options), tr.doc


def test_a_match_crosses_marks_and_has_utf16_positions():
    doc = b.doc(b.p("😀😀 <a>he", b.bold("llo<b> 😀 <c>hello<d>")))
    at = tags(doc)
    assert [(match.from_, match.to) for match in find(doc, "hello")] == [(at["a"], at["b"]), (at["c"], at["d"])]
    assert [match.from_ for match in find(doc, "hello", from_=at["a"] + 1)] == [at["c"]]


def test_a_string_is_literal_on_both_sides():
    assert replaced(b.doc("a.c abc"), "a.c", r"\1") == (1, b.doc(r"\1 abc"))


def test_groups_and_functions_make_the_replacement():
    assert replaced(b.doc("😀 2026-12"), re.compile(r"(\d+)-(\d+)"), r"\2/\1") == (1, b.doc("😀 12/2026"))
    assert replaced(b.doc("a b"), re.compile(r"\w"), lambda match: match[0].upper()) == (2, b.doc("A B"))


def test_each_word_keeps_its_formatting():
    doc = b.doc(b.p(b.link("red", href="/"), " ", b.bold("fox")))
    assert replaced(doc, "red fox", "grey old wolf")[1].text_content == "grey old wolf"
    assert replaced(doc, "red fox", "grey wolf")[1] == b.doc(b.p(b.link("grey", href="/"), " ", b.bold("wolf")))
    assert replaced(doc, "red", "red!")[1] == b.doc(b.p(b.link("red!", href="/"), " ", b.bold("fox")))


def test_nested_blocks_and_cells_are_searched_and_count_limits():
    def doc(first, second):
        return b.doc(b.ul(first), b.table(b.tableRow(b.tableCell(second))))

    assert replaced(doc("x", "x"), "x", "") == (2, doc("", ""))
    assert replaced(doc("x", "x"), "x", "y", count=1) == (1, doc("y", "x"))


def test_line_breaks_match_and_are_made():
    assert replaced(b.doc(b.p("a", b.hardBreak(), "b")), "a\nb", "a b")[1] == b.doc("a b")
    assert replaced(b.doc("a b", b["code-block"]("a b")), " ", "\n")[1] == b.doc(
        b.p("a", b.hardBreak(), "b"), b["code-block"]("a\nb")
    )


def test_no_match_swallows_an_inline_node_or_takes_it_for_an_end():
    doc = b.doc(b.p("a", b.variable(name="v"), "a"))
    assert replaced(doc, re.compile(".+"), "x")[1] == b.doc(b.p("x", b.variable(name="v"), "x"))
    assert [[match.from_ for match in find(doc, re.compile(each))] for each in ("^a", "a$")] == [[3], [5]]


def test_an_empty_match_inserts():
    assert replaced(b.doc("a", b.p()), re.compile("^"), "> ") == (2, b.doc("> a", "> "))


@pytest.mark.parametrize(("pattern", "replacement"), [("", "x"), (None, "x"), (re.compile("a"), r"\9"), ("a", 1)])
def test_bad_arguments_change_nothing(pattern, replacement):
    tr = EditorState.create(b.doc("a")).tr
    with pytest.raises(FormatError):
        replace_text(tr, pattern, replacement)
    assert not tr.steps


def test_a_paragraph_that_loses_its_text_does_not_become_a_carrier():
    [block] = to_blocks(replaced(b.doc(b.block("x", b.ul("item"), id="a")), "x", "")[1])
    assert (block.id, block.children[0].text) == ("a", "item")


@pytest.mark.parametrize("count", ["a", 1.5, -1, True])
def test_a_bad_count_is_refused(count):
    with pytest.raises(FormatError, match="count must be a whole number"):
        replaced(b.doc("a"), "a", "b", count=count)


def test_a_word_with_several_formats_keeps_those_of_its_unchanged_ends():
    tr = EditorState.create(b.doc(b.p("😀 m", b.superscript("2"), " on ", b.bold("Fri"), "day"))).tr
    replace_text(tr, "m2", "km2")
    replace_text(tr, "Friday", "Monday")
    assert tr.doc == b.doc(b.p("😀 km", b.superscript("2"), " on ", b.bold("Mon"), "day"))
