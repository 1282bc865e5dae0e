import time

import pytest

from prosetree import ContentError, TransformError
from prosetree.schema import Slice
from prosetree.state import PluginKey, TextSelection
from tests.state.classic import assert_is, b, doc, em, p, rule, schema, state_of

EM, STRONG = schema.mark("em"), schema.mark("strong")


def test_the_selection_follows_the_steps_from_where_it_was_set():
    tr = state_of(doc(p("a<a>b<b>c"))).tr.insert_text("12", 1)
    assert_is(tr, doc(p("12a<a>b<b>c")))
    assert not tr.selection_set
    tr.set_selection(TextSelection.create(tr.doc, 6)).delete(1, 2)
    assert_is(tr, doc(p("2abc<a>")))
    assert tr.selection_set
    assert repr(tr) == "<Transaction of 2 steps, <TextSelection 5>>"


@pytest.mark.parametrize(
    ("before", "action", "after"),
    [
        (p(em("a<a>"), "b"), lambda tr: tr.insert_text("x"), p(em("ax<a>"), "b")),
        (p("a<a>", em("b<b>")), lambda tr: tr.insert_text("x"), p("a", em("x<a>"))),
        (p(b.link("a<a>", href="/")), lambda tr: tr.insert_text("x"), p(b.link("a", href="/"), "x<a>")),
        (p("a<a>b<b>"), lambda tr: tr.insert_text(""), p("a<a>")),
        (p("ab<a>"), lambda tr: tr.insert_text("😀", 1, 2), p("😀b<a>")),
        (p("a<a>"), lambda tr: tr.add_stored_mark(EM).insert_text("x"), p("a", em("x<a>"))),
        (p(em("a<a>")), lambda tr: tr.remove_stored_mark(EM.type).insert_text("x"), p(em("a"), "x<a>")),
        (p("a", em("<a>b<b>")), lambda tr: tr.delete_selection().insert_text("x"), p("a", em("x<a>"))),
        (p(em("a<a>")), lambda tr: tr.replace_selection_with(b.hardBreak()), p(em("a", b.hardBreak()), "<a>")),
        (p(em("a<a>")), lambda tr: tr.replace_selection_with(b.hardBreak(), False), p(em("a"), b.hardBreak())),
    ],
)
def test_inline_edits_and_their_marks(before, action, after):
    assert_is(action(state_of(doc(before)).tr), doc(after))


def test_the_caret_ends_up_after_what_is_put_in():
    state = state_of(doc(p("a<a>b")))
    assert_is(state.tr.replace_selection(Slice(doc(p("1"), p("2")).content, 1, 1)), doc(p("a1"), p("2<a>b")))
    assert_is(state.tr.replace_selection_with(rule()), doc(p("a"), rule(), p("<a>b")))


def test_stored_marks_last_until_a_step_or_a_selection():
    state = state_of(doc(p("a<a>")))
    state = state.apply(state.tr.set_stored_marks([STRONG, EM]))
    assert state.stored_marks == state.apply(state.tr).stored_marks == (EM, STRONG)
    assert state.apply(state.tr.insert_text("x", 1)).stored_marks is None
    assert state.apply(state.tr.set_selection(state.selection)).stored_marks is None


def test_marks_are_stored_only_for_a_caret_and_only_if_they_differ():
    state = state_of(doc(p("<a>a<b>")))
    assert state.apply(state.tr.add_stored_mark(EM)).stored_marks is None
    assert not state_of(doc(p(em("a<a>")))).tr.ensure_marks([EM]).stored_marks_set


def test_metadata_and_time():
    start = time.time()
    tr, key = state_of(doc(p())).tr, PluginKey("name")
    assert tr.is_generic
    assert start <= tr.time <= time.time()
    tr.set_meta(key, 1).set_meta("name", 2).set_time(5)
    assert [tr.get_meta(each) for each in (key, "name", PluginKey("name"))] == [1, 2, None]
    assert (tr.is_generic, tr.time) == (False, 5)


@pytest.mark.parametrize(
    ("action", "error", "message"),
    [
        (lambda tr: tr.set_selection(3), TransformError, "expected a Selection, not 3"),
        (lambda tr: tr.set_selection(TextSelection.create(doc(p("b")), 1)), TransformError, "another document"),
        (lambda tr: tr.set_stored_marks(["em"]), ContentError, "expected a Mark, not 'em'"),
        (lambda tr: tr.set_stored_marks(EM), ContentError, "expected a list of Marks"),
        (lambda tr: tr.set_time(None), TransformError, "number of seconds"),
        (lambda tr: tr.insert_text(None), ContentError, "must be a string"),
    ],
)
def test_bad_arguments(action, error, message):
    with pytest.raises(error, match=message):
        action(state_of(doc(p("a"))).tr)
