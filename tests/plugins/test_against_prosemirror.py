"""Random sessions on ProseMirror's own state, history and collab packages, replayed here action by action."""

import json
import subprocess
from pathlib import Path

import pytest

from prosetree.plugins import (
    close_history,
    collab,
    history,
    receive_transaction,
    redo,
    redo_depth,
    sendable_steps,
    undo,
    undo_depth,
)
from prosetree.plugins.history import is_history_transaction
from prosetree.schema import Schema, Slice
from prosetree.state import AllSelection, EditorState, NodeSelection, TextSelection, Transaction
from prosetree.transform import Step

pytestmark = pytest.mark.node

HERE = Path(__file__).parent
SESSIONS = 100


def insert_node(tr, data):
    node = tr.state.schema.node_from_json(data)
    tr.replace_selection_with(node, node.is_inline)


EDITS = {
    "select_text": lambda tr, *ends: tr.set_selection(TextSelection.between(*map(tr.doc.resolve, ends))),
    "select_node": lambda tr, pos: tr.set_selection(NodeSelection.create(tr.doc, pos)),
    "select_all": lambda tr: tr.set_selection(AllSelection(tr.doc)),
    "type": Transaction.insert_text,
    "type_at": Transaction.insert_text,
    "delete": Transaction.delete_selection,
    "paste": lambda tr, data: tr.replace_selection(Slice.from_json(tr.state.schema, data)),
    "insert_node": insert_node,
    "split": lambda tr: tr.split(tr.selection.from_),
    "add_mark": lambda tr, data: tr.add_mark(tr.selection.from_, tr.selection.to, tr.state.schema.mark_from_json(data)),
    "store_mark": lambda tr, data: tr.add_stored_mark(tr.state.schema.mark_from_json(data)),
    "unstore_mark": lambda tr, name: tr.remove_stored_mark(tr.state.schema.marks[name]),
}


def transaction_for(state, action):
    tr = state.tr
    if action["kind"] == "receive":
        steps = [Step.from_json(state.schema, step) for step in action["steps"]]
        return receive_transaction(state, steps, action["ids"], map_selection_backward=action["backward"])
    if action["kind"] != "edit":
        assert {"undo": undo, "redo": redo}[action["kind"]](tr) == action["applied"]
        return tr
    for name, *arguments in action["edits"]:
        EDITS[name](tr, *arguments)
    tr.set_time(action["time"] / 1000).set_meta("addToHistory", action["recorded"])
    return close_history(tr) if action["close"] else tr


def unconfirmed(state):
    sendable = sendable_steps(state)
    return [step.to_json() for step in sendable.steps] if sendable else []


def keeps_more_history(state, tr):
    """Tell whether `tr` is one of the rebases after which our history has what prosemirror-history has lost."""
    count = tr.get_meta("rebased") or 0
    drops_a_step = any(tr.mapping.get_mirror(index) is None for index in range(count))
    return drops_a_step or (count and any(map(is_history_transaction, sendable_steps(state).origins[-count:])))


@pytest.mark.parametrize("clients", [0, 2, 3])
@pytest.mark.parametrize("schema_name", ["classic", "blocks", "tiptap"])
def test_sessions_end_as_in_prosemirror(schema_name, clients):
    path = HERE.parent / "oracle" / "schemas" / f"{schema_name}.json"
    schema = Schema(json.loads(path.read_text(encoding="utf-8")))
    output = subprocess.check_output(["node", HERE / "sessions.mjs", path, "1", str(SESSIONS), str(clients)])
    compared = 0
    for session in map(json.loads, output.splitlines()):
        doc = schema.node_from_json(session["doc"])
        plugins = [[history(), collab(client_id=client)] for client in range(clients)] or [[history()]]
        states = [EditorState.create(doc, plugins=each) for each in plugins]
        histories_differ = set()
        for action in session["actions"]:
            client = action["client"]
            if client in histories_differ and action["kind"] in ("undo", "redo"):
                break
            tr = transaction_for(states[client], action)
            if keeps_more_history(states[client], tr):
                histories_differ.add(client)
            state = states[client] = states[client].apply(tr)
            assert state.to_json() == action["state"]
            assert not clients or unconfirmed(state) == action["unconfirmed"]
            assert client in histories_differ or [undo_depth(state), redo_depth(state)] == action["depths"]
            compared += 1
    assert compared > 25 * SESSIONS
