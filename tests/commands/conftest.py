import pytest

from prosetree.state import EditorState, NodeSelection, TextSelection
from prosetree.testing import tags, without_ids


def _selection(doc):
    """`<a>` marks the caret or the anchor, `<b>` the head, and `<node>` the start of a selected node's content."""
    marked = tags(doc)
    if "node" in marked:
        return NodeSelection.create(doc, marked["node"] - 1)
    return TextSelection.create(doc, marked["a"], marked.get("b")) if "a" in marked else None


@pytest.fixture
def state_of():
    return lambda doc: EditorState.create(doc, selection=_selection(doc))


@pytest.fixture
def check(state_of):
    """Run a command on `before`, and expect `after` with its selection; for `None`, that it does not apply."""

    def run(before, command, after):
        warnings = []
        tr = state_of(before).tr.set_meta("onWarning", warnings.append)
        assert command(tr) == (after is not None)
        if after is None:
            assert (tr.steps, tr.selection_set) == ([], False)
            return tr
        tr.doc.check()
        assert without_ids(tr.doc) == without_ids(after)
        if expected := _selection(after):
            assert tr.selection == expected
        return tr.set_meta("warnings", [warning.code for warning in warnings])

    return run
