import pickle
import random
from contextlib import suppress
from functools import partial

import pytest
from hypothesis import given
from hypothesis import strategies as st

from prosetree import PluginError, ProsetreeError, TransformError
from prosetree.plugins import (
    close_history,
    collab,
    history,
    is_history_transaction,
    receive_transaction,
    redo,
    redo_depth,
    reverting,
    undo,
    undo_depth,
)
from prosetree.plugins.history import timeline
from prosetree.schema import Slice
from prosetree.state import NodeSelection, Plugin, TextSelection
from prosetree.testing import strategies
from prosetree.transform import ReplaceStep
from tests.editor.calls import calls_made
from tests.state.classic import assert_is, doc, p, rule, schema, state_of


def start(document=None, *plugins, **options):
    return state_of(document or doc(p()), history(**options), *plugins)


def typed(state, text, *place, time=0, **meta):
    tr = state.tr.insert_text(text, *place).set_time(time)
    for key, value in meta.items():
        tr.set_meta(key, value)
    return state.apply(tr)


def run(state, *commands):
    for command in commands:
        tr = state.tr
        assert command(tr)
        state = state.apply(tr)
    return state


def undone_texts(state):
    texts = []
    while undo_depth(state):
        state = run(state, undo)
        texts.append(state.doc.text_content)
    return texts


@pytest.mark.parametrize(
    ("then", "texts"),
    [
        (lambda state: typed(state, "b", time=0.5), ["--"]),
        (lambda state: typed(typed(state, "b", time=0.4), "c", time=0.8), ["--"]),
        (lambda state: state.apply(state.tr.delete(1, 2).set_time(0)), ["--"]),
        (lambda state: typed(state, "b", time=0.6), ["a--", "--"]),
        (lambda state: typed(state, "b", 4), ["a--", "--"]),
        (lambda state: typed(state.apply(close_history(state.tr)), "b"), ["a--", "--"]),
        (lambda state: typed(typed(state, "r", 1, addToHistory=False), "b"), ["r--"]),
        (lambda state: typed(typed(state, "b", historyGroup=0), "c", 5, time=9, historyGroup=0), ["a--", "--"]),
        (lambda state: typed(typed(state, "b", historyGroup="g"), "c"), ["ab--", "a--", "--"]),
    ],
)
def test_changes_are_grouped_by_time_and_adjacency(then, texts):
    assert undone_texts(then(typed(start(doc(p("--"))), "a"))) == texts


def test_a_new_change_drops_what_was_undone():
    state = run(typed(typed(start(), "a"), "b", time=9), undo)
    assert (undo_depth(state), redo_depth(state)) == (1, 1)
    assert run(state, redo).doc == doc(p("ab"))
    assert redo_depth(typed(state, "c", addToHistory=False)) == 1
    assert redo_depth(typed(state, "c")) == 0


def test_with_nothing_to_undo_or_no_history_the_commands_do_not_apply():
    for state in (start(), typed(state_of(doc(p())), "a")):
        assert (undo(state.tr), redo(state.tr), undo_depth(state), redo_depth(state)) == (False, False, 0, 0)


@pytest.mark.parametrize("events", [3, 4, 200])
def test_only_the_last_events_are_kept(events):
    state = start(depth=3)
    for time in range(events):
        state = typed(state, "a", time=time)
    assert list(map(len, undone_texts(state))) == [events - 1, events - 2, events - 3]
    assert len(pickle.dumps(state)) < 15_000


def test_the_selection_is_restored():
    state = typed(start(doc(p("a<b>bc<a>d"))), "x")
    assert_is(run(state, undo), doc(p("a<b>bc<a>d")))
    assert_is(run(state, undo, redo), doc(p("ax<a>d")))
    state = start(doc(p(), rule()))
    state = state.apply(state.tr.set_selection(selected := NodeSelection.create(state.doc, 2)))
    assert run(typed(state, "x"), undo).selection == selected


def test_changes_that_are_kept_out_are_mapped_over_and_never_undone():
    state = typed(start(doc(p("(<a>)"))), "mine")
    state = typed(typed(state, "1", 1, addToHistory=False), "2", 8, addToHistory=False)
    assert_is(run(state, undo), doc(p("1(<a>)2")))
    assert run(state, undo, redo).doc == state.doc


def test_an_event_whose_content_others_deleted_undoes_to_nothing():
    state = typed(start(doc(p("a<a>b"))), "x")
    state = run(typed(state, "", 1, 4, addToHistory=False), undo)
    assert (state.doc, undo_depth(state)) == (doc(p()), 0)


def test_an_event_is_forgotten_once_very_many_changes_are_kept_out_after_it(monkeypatch):
    monkeypatch.setattr(timeline, "MOST_OTHER_STEPS", 20)
    state = typed(start(), "a")
    for _ in range(100):
        state = typed(state, "r", addToHistory=False)
    assert undo_depth(state) == 0


def some_edit(tr, chance):
    from_ = chance.randrange(tr.doc.content.size)
    to = min(from_ + chance.choice([0, 1, 1, 2, 5]), tr.doc.content.size)
    edits = [
        lambda: tr.insert_text("xy", from_, to),
        lambda: tr.delete(from_, to),
        lambda: tr.split(from_),
        lambda: tr.add_mark(from_, to, schema.mark("em")),
        lambda: tr.set_block_type(from_, to, schema.nodes["heading"], {"level": from_}),
        lambda: tr.set_node_attribute(from_, "level", 1),
    ]
    with suppress(ProsetreeError):
        chance.choice(edits)()
    return tr


@pytest.mark.parametrize("seed", range(40))
def test_long_events_are_undone_over_other_changes_just_as_short_ones(seed, monkeypatch):
    def session(few_steps):
        monkeypatch.setattr(reverting, "FEW_STEPS", few_steps)
        chance, seen = random.Random(seed), []
        state = start(doc(*[p("abcdefgh")] * chance.choice([2, 8])), Plugin(rebases=bool(seed % 2)))
        for turn in range(60):
            tr = state.tr.set_meta("historyGroup", turn // 15)
            if turn % 15 > 11:
                chance.choice([undo, undo, redo])(tr)
            else:
                some_edit(tr, chance).set_meta("addToHistory", chance.random() < 0.8)
            state = state.apply(tr)
            seen.append((tr.steps, state.selection))
        return seen

    assert session(few_steps=0) == session(few_steps=10**6)


def test_undoing_many_steps_over_another_change_takes_linear_work():
    def work(count):
        tr = start(doc(*[p("a")] * count)).tr
        for index in range(count):
            tr.insert_text("b", 4 * index + 1)
        state = typed(tr.state.apply(tr), "c", 2 * count + 1, addToHistory=False)
        return calls_made(lambda: undo(state.tr))

    assert work(400) < 5 * work(100)


def test_what_plugins_append_belongs_to_the_event():
    def end_with_stop(_transactions, _old, state):
        text = state.doc.text_content
        return state.tr.insert_text(".", state.doc.content.size - 1) if text and not text.endswith(".") else None

    state = typed(start(None, Plugin(append_transaction=end_with_stop)), "a")
    assert undone_texts(state) == [""]
    assert run(state, undo, redo).doc == doc(p("a."))
    assert undo_depth(typed(run(state, undo), "a", addToHistory=False)) == 0


def test_undo_composes_with_other_changes_in_one_transaction():
    state = typed(typed(start(), "a"), "b", time=9)
    tr = state.tr
    assert not is_history_transaction(tr)
    assert [undo(tr), undo(tr), undo(tr), redo(tr), is_history_transaction(tr)] == [True, True, False, True, True]
    assert undone_texts(state.apply(tr.insert_text("c"))) == ["a", ""]


def test_a_long_history_pickles():
    state = start(depth=5_000)
    for time in range(3_000):
        state = typed(state, "a", time=time)
    twin = pickle.loads(pickle.dumps(state))
    assert (twin == state, undo_depth(run(twin, undo))) == (True, 2_999)


@pytest.mark.parametrize("options", [{"depth": 0}, {"depth": "9"}, {"new_group_delay": -1}, {"new_group_delay": None}])
def test_bad_options_are_named(options):
    with pytest.raises(PluginError, match=next(iter(options))):
        history(**options)


@given(strategies.documents(schema), st.lists(strategies.slices(schema), max_size=6), st.data())
def test_any_changes_undo_to_the_start_and_redo_to_the_end(document, slices, data):
    state = start(document)
    for slice in slices:
        ends = map(state.doc.resolve, data.draw(strategies.ranges(state.doc)))
        tr = state.tr.set_selection(TextSelection.between(*ends))
        with suppress(TransformError):
            tr.replace_selection(slice)
        state = state.apply(tr.set_time(data.draw(st.integers(0, 1))))
    events = undo_depth(state)
    first = run(state, *[undo] * events)
    assert (first.doc, run(first, *[redo] * events).doc) == (document, state.doc)


def test_a_rebase_that_drops_an_event_too_old_to_undo_leaves_the_newer_ones():
    state = start(doc(p("abc"), p("def")), collab(client_id="me"), depth=1)
    state = typed(typed(state, "x", 2), "y", 8, time=9)
    state = state.apply(receive_transaction(state, [ReplaceStep(1, 4, Slice.empty)], ["them"]))
    assert (state.doc.text_content, undone_texts(state)) == ("dyef", ["def"])


def test_a_step_added_to_a_receiving_transaction_is_mapped_over():
    state = typed(start(doc(p("(<a>)")), collab(client_id="me")), "mine")
    tr = receive_transaction(state, [ReplaceStep(1, 2, Slice.empty)], ["them"])
    assert undone_texts(state.apply(tr.insert_text("12", 1))) == ["12)"]


def rebased_over(own, others):
    state = state_of(own.before, collab(client_id="me"))
    tr = state.tr
    for step in own.steps:
        tr.step(step)
    return partial(receive_transaction, state.apply(tr), others.steps, ["them"] * len(others.steps))


@pytest.mark.parametrize("seed", range(20))
def test_many_steps_are_rebased_just_as_few_are(seed, monkeypatch):
    chance, state = random.Random(seed), start(doc(*[p("abcdefgh")] * 6))
    own, others = state.tr, state.tr
    for tr in [own] * 30 + [others] * 3:
        some_edit(tr, chance)
    monkeypatch.setattr(reverting, "FEW_STEPS", 0)
    quickly = rebased_over(own, others)().steps
    monkeypatch.setattr(reverting, "FEW_STEPS", 10**6)
    assert quickly == rebased_over(own, others)().steps


def test_rebasing_many_steps_takes_linear_work():
    def work(count):
        state = start(doc(*[p("a")] * count))
        own = state.tr
        for index in range(1, count):
            own.insert_text("b", 4 * index)
        return calls_made(rebased_over(own, state.tr.insert_text("c", 1)))

    assert work(400) < 5 * work(100)
