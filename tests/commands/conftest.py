import pytest

from prosetree import Editor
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


@pytest.fixture
def act():
    """Like `check`, for a key or a function of an editor; undo and redo must then lead back and forth.

    The editor has all its plugins but the one that would add a paragraph to most of the documents.
    """

    def run(before, action, after, **options):
        editor = Editor(before, without=["trailing-block"], on_warning=lambda _: None, **options)
        if selection := _selection(before):
            editor.dispatch(editor.state.tr.set_selection(selection.from_json(editor.doc, selection.to_json())))
        start = editor.state
        assert bool(editor.press(action) if isinstance(action, str) else action(editor)) == (after is not None)
        if after is None:
            assert (editor.doc, editor.selection) == (start.doc, start.selection)
            return editor
        end = editor.doc
        assert without_ids(end) == without_ids(after)
        if expected := _selection(after):
            assert editor.selection == expected
        if end != start.doc:
            assert editor.press("Mod-z")
            assert (editor.doc, editor.selection) == (start.doc, start.selection)
            assert editor.press("Mod-Shift-z")
            assert editor.doc == end
        return editor

    return run
