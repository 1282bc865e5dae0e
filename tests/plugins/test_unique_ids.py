from itertools import count

import pytest

from prosetree import Editor, PluginError, commands
from prosetree.plugins import history, redo, undo, unique_ids
from prosetree.state import EditorState, TextSelection
from prosetree.testing import BlockBuilders

b = BlockBuilders()
DOC = b.doc(b.block("one", id="a"), b.block("two", b.block("three", id="c"), id="b"))
END = DOC.content.size - 1


def start(make_id=None):
    numbering = count(1)
    return EditorState.create(DOC, plugins=[history(), unique_ids(make_id or (lambda: f"n{next(numbering)}"))])


def ids_after(tr):
    found = []
    doc = tr.state.apply(tr).doc
    doc.descendants(lambda node, *_: found.extend([node.attrs["id"]] if "id" in node.attrs else []))
    return found


@pytest.mark.parametrize(
    ("edit", "ids"),
    [
        (lambda tr: tr.split(4, 2), ["a", "n1", "b", "c"]),
        (lambda tr: tr.insert(END, [b.block("x"), b.block("y", id="")]), ["a", "b", "c", "n1", "n2"]),
        (lambda tr: tr.insert(1, DOC.child(0).child(1)), ["n1", "n2", "a", "b", "c"]),
        (lambda tr: tr.insert(1, [b.block("x", id="z"), b.block("y", id="z")]), ["z", "n1", "a", "b", "c"]),
        (lambda tr: tr.insert(END, DOC.child(0).child(0)).delete(1, 8), ["b", "c", "a"]),
        (lambda tr: tr.insert(END, b.block("x")).insert_text("shift", 3), ["a", "b", "c", "n1"]),
        (lambda tr: tr.set_node_attribute(1, "id", "c"), ["n1", "b", "c"]),
        (lambda tr: tr.set_node_markup(1, None, {"id": None}), ["n1", "b", "c"]),
        (lambda tr: tr.insert(END, b.block("x")).set_meta("rebased", 0), ["a", "b", "c", None]),
        (lambda tr: tr.insert(END, b.block("x", id="a")).set_meta("rebased", 0), ["a", "b", "c", "a"]),
    ],
)
def test_the_block_that_was_there_first_keeps_its_id_and_remote_steps_stay(edit, ids):
    assert ids_after(edit(start().tr)) == ids


def test_redo_brings_back_the_same_id():
    tr = start().tr
    commands.split_block(tr.set_selection(TextSelection.create(DOC, 4)))
    state = tr.state.apply(tr)
    tr = state.tr
    assert undo(tr)
    tr = state.apply(tr).tr
    assert redo(tr)
    assert ids_after(tr) == ["a", "n1", "b", "c"]


def test_a_long_paste_takes_few_steps_for_ids_and_a_cut_still_keeps_its_ids():
    editor, changes = Editor(), []
    editor.on_change(changes.append)
    editor.paste(markdown="text\n\n- item\n  - nested\n\n" * 100 + "end")
    ids = {block.id for block in editor.blocks}
    editor.select_blocks(editor.blocks[0].id, editor.blocks[-2].id)
    clipboard = editor.cut()
    editor.paste(clipboard)
    assert {block.id for block in editor.blocks} == ids
    editor.paste(clipboard)
    assert len(changes[-1].added) == 300
    assert len(set(ids_after(editor.state.tr))) == len(ids_after(editor.state.tr))
    repairs = [step for change in changes for tr in change.transactions[1:] for step in tr.steps]
    assert len(repairs) < 10


def test_stored_marks_outlast_the_repair():
    tr = start().tr.split(4, 2).add_stored_mark(bold := b.schema.mark("bold"))
    assert tr.state.apply(tr).stored_marks == (bold,)


def test_ids_in_use_are_passed_over():
    assert ids_after(start(iter("abcd").__next__).tr.split(4, 2)) == ["a", "d", "b", "c"]


@pytest.mark.parametrize(
    ("make_id", "message"), [(lambda: "a", "keeps returning"), (lambda: "", "not empty"), ("a", "must be a function")]
)
def test_a_bad_generator_is_named(make_id, message):
    with pytest.raises(PluginError, match=message):
        ids_after(start(make_id).tr.split(4, 2))


def test_the_same_holds_when_many_blocks_arrive_at_once():
    many = [f"m{number}" for number in range(80)]
    arriving = [b.block("x", id=block_id) for block_id in ["c", *many, "m3", None]]
    assert ids_after(start().tr.insert(1, arriving)) == ["n1", *many, "n2", "n3", "a", "b", "c"]
