import copy
import pickle

import pytest

from prosetree import PluginError, ProsetreeError, SchemaError, TransformError, block_schema
from prosetree.state import EditorState, Plugin, PluginKey, Props, StateField, TextSelection
from tests.state.classic import assert_is, doc, p, schema, state_of

STEPS: PluginKey[int] = PluginKey("steps")
COUNTER = Plugin(
    key=STEPS,
    state=StateField(lambda _state: 0, lambda tr, count, *_: count + len(tr.steps), str, lambda text, _: int(text)),
)


def typed(state, text):
    return state.apply(state.tr.insert_text(text))


def appending(name, after, text):
    """A plugin that types `text` whenever the document has come to end in `after`."""

    def append(_transactions, _old, state):
        return state.tr.insert_text(text) if state.doc.text_content.endswith(after) else None

    return Plugin(key=PluginKey(name), append_transaction=append)


def test_a_state_starts_with_the_least_document_and_never_changes():
    state = EditorState.create(schema=schema, plugins=[COUNTER])
    later = typed(state, "a")
    assert_is(state, doc(p("<a>")))
    assert_is(later, doc(p("a<a>")))
    assert (STEPS.get_state(state), STEPS.get_state(later), STEPS.get(later)) == (0, 1, COUNTER)
    assert repr(later) == '<EditorState <Node doc(paragraph("a"))>, <TextSelection 2>>'


def test_states_are_equal_by_document_selection_marks_and_plugin_values():
    state = state_of(doc(p("a<a>")), COUNTER)
    assert {state, state.apply(state.tr), copy.deepcopy(state)} == {state}
    assert state != state.apply(state.tr.set_selection(TextSelection.create(state.doc, 1)))
    assert state != state.apply(state.tr.add_stored_mark(schema.mark("em")))
    assert state != typed(state_of(doc(p()), COUNTER), "a")
    assert state != state_of(doc(p("b<a>")), COUNTER)


def test_a_state_pickles():
    state = state_of(doc(p("<a>a<b>")), Plugin())
    twin = pickle.loads(pickle.dumps(state))
    assert twin == state
    assert_is(typed(twin, "b"), doc(p("b<a>")))


def test_a_key_stays_itself_in_a_copy_and_a_global_one_in_a_pickle():
    local = PluginKey("local")
    assert copy.deepcopy(Plugin(key=local)).key is local
    assert pickle.loads(pickle.dumps(STEPS)) is STEPS
    assert repr(pickle.loads(pickle.dumps(local))) == "PluginKey(name='local')"


def test_json_has_stored_marks_and_the_values_of_plugins():
    state = typed(state_of(doc(p()), COUNTER), "a")
    state = state.apply(state.tr.add_stored_mark(schema.mark("em")))
    data = state.to_json()
    assert data == {
        "doc": state.doc.to_json(),
        "selection": {"type": "text", "anchor": 2, "head": 2},
        "storedMarks": [{"type": "em"}],
        "steps": "1",
    }
    assert EditorState.from_json(schema, data, plugins=[COUNTER]) == state
    del data["steps"]
    assert STEPS.get_state(EditorState.from_json(schema, data, plugins=[COUNTER])) == 0


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"doc": None}, "^doc: "),
        ({"doc": {"type": "doc"}}, "^doc: "),
        ({"doc": {"type": "text", "text": "a"}}, "^doc: "),
        ({"selection": {"type": "text", "anchor": 1, "head": 9}}, "^selection.head: "),
        ({"storedMarks": "em"}, "^storedMarks: "),
        ({"storedMarks": [{"type": "blink"}]}, "^storedMarks.*blink"),
    ],
)
def test_bad_json_names_the_field(changes, message):
    with pytest.raises(ProsetreeError, match=message):
        EditorState.from_json(schema, state_of(doc(p())).to_json() | changes)


def test_reconfigure_keeps_the_values_of_the_plugins_that_stay():
    state = typed(state_of(doc(p()), COUNTER), "a")
    assert STEPS.get_state(state.reconfigure([Plugin(), COUNTER])) == 1
    assert STEPS.get_state(state.reconfigure([]).reconfigure([COUNTER])) == 0
    with pytest.raises(PluginError, match="'steps' is not among the plugins"):
        STEPS.get_state(state.reconfigure([]))


def test_a_field_sees_the_new_values_of_earlier_plugins_only():
    key = PluginKey("echo")
    echo = Plugin(key=key, state=StateField(STEPS.get_state, lambda _tr, _value, _old, new: STEPS.get_state(new)))
    assert key.get_state(typed(state_of(doc(p()), COUNTER, echo), "a")) == 1
    with pytest.raises(PluginError, match="comes later"):
        state_of(doc(p()), echo, COUNTER)


def test_a_filtered_transaction_changes_nothing():
    state = state_of(doc(p()), Plugin(filter_transaction=lambda tr, _state: not tr.get_meta("forbidden")))
    assert state.apply_transaction(state.tr.insert_text("a").set_meta("forbidden", True)) == (state, [])
    assert typed(state, "a").doc == doc(p("a"))


def test_plugins_append_to_each_other_and_see_each_transaction_once():
    seen = []

    def watch(transactions, old, new):
        seen.append((len(transactions), old.doc.text_content, new.doc.text_content))

    state = state_of(doc(p()), Plugin(append_transaction=watch), appending("c", "b", "c"), appending("b", "a", "b"))
    after, [first, *appended] = state.apply_transaction(state.tr.insert_text("a"))
    assert after.doc == doc(p("abc"))
    assert [tr.get_meta("appendedTransaction") for tr in appended] == [first, first]
    assert seen == [(1, "", "a"), (1, "a", "ab"), (1, "ab", "abc")]


def test_a_plugin_is_not_shown_what_it_appended_itself():
    assert typed(state_of(doc(p()), appending("again", "a", "a")), "a").doc == doc(p("aa"))


def test_other_plugins_filter_what_is_appended():
    no_b = Plugin(filter_transaction=lambda tr, _state: "b" not in tr.doc.text_content)
    assert typed(state_of(doc(p()), appending("b", "a", "b"), no_b), "a").doc == doc(p("a"))


def test_appending_without_end_is_stopped():
    with pytest.raises(PluginError, match="after 100 rounds: ping, pong"):
        typed(state_of(doc(p()), appending("ping", "a", "b"), appending("pong", "b", "a")), "a")


START = state_of(doc(p("a")))


@pytest.mark.parametrize(
    ("action", "error", "message"),
    [
        (EditorState.create, SchemaError, "needs a document"),
        (lambda: EditorState.create(START.doc, schema=block_schema()), SchemaError, "another schema"),
        (lambda: EditorState.create(doc(p("b")), selection=START.selection), TransformError, "made for the document"),
        (lambda: EditorState.create(START.doc, selection=1), TransformError, "not 1"),
        (lambda: EditorState.from_json(schema, []), ProsetreeError, "must be a JSON object"),
        (lambda: EditorState.from_json(START.to_json(), schema), SchemaError, "a schema and then the JSON"),
        (lambda: START.apply("a"), TransformError, "expected a transaction"),
        (lambda: typed(START, "b").apply(START.tr), TransformError, "another document"),
        (lambda: START.reconfigure(COUNTER), PluginError, "expected a list of Plugins"),
        (lambda: START.reconfigure([COUNTER, COUNTER]), PluginError, "'steps' is there twice"),
        (lambda: START.reconfigure([Plugin(key=PluginKey("doc"), state=COUNTER.state)]), PluginError, "in use"),
        (lambda: typed(START.reconfigure([Plugin(append_transaction=lambda *_: True)]), "b"), PluginError, "True"),
        (lambda: Plugin(key="name"), PluginError, "key must be a PluginKey, not 'name'"),
        (lambda: Plugin(state={"init": int}), PluginError, "state must be a StateField"),
        (lambda: Plugin(props={"handle_key": int}), PluginError, "props must be a Props"),
        (lambda: Plugin(filter_transaction=False), PluginError, "filter_transaction must be a function"),
        (lambda: Props(handle_key={"a": int}), PluginError, "handle_key must be a function"),
        (lambda: StateField(0, int), PluginError, "init must be a function"),
        (lambda: PluginKey(None), PluginError, "name must be a str"),
    ],
)
def test_mistakes_are_named(action, error, message):
    with pytest.raises(error, match=message):
        action()
