"""The plugin alone. tests/plugins/test_against_prosemirror.py holds it against prosemirror-collab."""

import pickle

import pytest

from prosetree import ProsetreeError
from prosetree.plugins import collab, get_version, receive_transaction, sendable_steps
from prosetree.state import EditorState
from prosetree.transform import Step
from tests.collab.harness import START, b, typing


def typed(text, at):
    state = EditorState.create(START, plugins=[collab(version=7, client_id="me")])
    return state.apply(state.tr.insert_text(text, at))


def receive(state, *authored):
    steps = [Step.from_json(b.schema, step) for step, _ in authored]
    return state.apply(receive_transaction(state, steps, [author for _, author in authored]))


def test_a_step_is_rebased_until_it_is_confirmed():
    state = receive(typed("!", 8), (typing("oh "), "you"))
    sendable = sendable_steps(state)
    assert (sendable.version, [step.to_json() for step in sendable.steps]) == (8, [typing("!", 11)])
    state = receive(state, (typing("!", 11), "me"), (typing("1"), "you"))
    assert (state.doc.text_content, get_version(state), sendable_steps(state)) == ("1oh hello!", 10, None)


def test_a_state_pickles_with_its_unconfirmed_steps():
    state = receive(pickle.loads(pickle.dumps(typed("!", 8))), (typing("oh "), "you"))
    assert [step.to_json() for step in sendable_steps(state).steps] == [typing("!", 11)]


def test_a_step_in_text_that_was_deleted_is_dropped():
    state = receive(typed("x", 5), ({"stepType": "replace", "from": 4, "to": 7}, "you"))
    assert (state.doc.text_content, sendable_steps(state)) == ("ho", None)


def test_steps_of_an_earlier_editor_with_the_same_id_are_applied():
    state = EditorState.create(START, plugins=[collab(client_id="me")])
    assert receive(state, (typing("oh "), "me")).doc.text_content == "oh hello"


@pytest.mark.parametrize(
    ("misuse", "message"),
    [
        (lambda: collab(version=-1), "version"),
        (lambda: collab(client_id=["me"]), "client id"),
        (lambda: receive_transaction(typed("x", 3), [typing("y")], ["you"]), "Step.from_json"),
        (lambda: receive_transaction(typed("x", 3), [], ["you"]), "each step needs a client id"),
        (lambda: get_version(EditorState.create(START)), "not among the plugins"),
    ],
)
def test_a_mistake_is_named(misuse, message):
    with pytest.raises(ProsetreeError, match=message):
        misuse()
