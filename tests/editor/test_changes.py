import random

import pytest

from prosetree import Block, Editor, PluginError, commands
from prosetree.conversions import from_blocks, to_blocks
from prosetree.conversions.blocks.model import walk
from prosetree.plugins import collab
from tests.editor.calls import calls_made
from tests.editor.reports import check_report


def block(block_id, *children, **props):
    return Block("paragraph", block_id, id=block_id, children=children, props=props)


def editing():
    items = [block(block_id, listType="Ordered") for block_id in "xyz"]
    return Editor(from_blocks([block("a", block("a1"), block("a2")), block("b"), block("c"), *items, block("d")]))


def and_back(editor):
    with editor.transaction():
        editor.move_blocks("b", after="d")
        editor.move_blocks("b", before="c")


@pytest.mark.parametrize(
    ("edit", "expected"),
    [
        (lambda editor: editor.type("!"), {"changed": ("a",)}),
        (lambda editor: editor.update_block("a1", content="new"), {"changed": ("a1",)}),
        (lambda editor: editor.update_block("b", props={"blockColor": "red"}), {"changed": ("b",)}),
        (lambda editor: editor.update_block("y", props={"listType": None}), {"changed": ("y",)}),
        (lambda editor: editor.run(commands.update_group, "y", "Unordered"), {"changed": ("x", "y", "z")}),
        (lambda editor: editor.run(commands.update_group, "y", "Ordered", start=5), {"changed": ("x",)}),
        (lambda editor: editor.insert_blocks(block("n", block("n1")), after="x"), {"added": ("n", "n1")}),
        (lambda editor: editor.remove_blocks("a"), {"removed": ("a", "a1", "a2")}),
        (lambda editor: editor.remove_blocks(["x", "y", "z"]), {"removed": ("x", "y", "z")}),
        (
            lambda editor: editor.replace_blocks("a", block("n", block("a2"))),
            {"added": ("n",), "moved": ("a2",), "removed": ("a", "a1")},
        ),
        (lambda editor: editor.move_blocks("a", after="d"), {"moved": ("a",)}),
        (lambda editor: editor.move_blocks("b", after="c"), {"moved": ("b",)}),
        (lambda editor: editor.move_blocks("c", before="b"), {"moved": ("c",)}),
        (lambda editor: editor.move_blocks(["b", "c"], before="a"), {"moved": ("b", "c")}),
        (lambda editor: editor.nest_blocks("b"), {"moved": ("b",)}),
        (lambda editor: editor.unnest_blocks("a1"), {"moved": ("a1", "a2")}),
        (and_back, {}),
    ],
)
def test_what_an_edit_reports(edit, expected):
    editor, heard = editing(), []
    editor.on_change(heard.append)
    edit(editor)
    [change] = heard
    kinds = {kind: getattr(change, kind) for kind in ("added", "changed", "moved", "removed")}
    assert {kind: ids for kind, ids in kinds.items() if ids} == expected
    assert change.after is editor.state


def test_listeners_hear_of_a_typed_text_once_of_selections_never_and_can_stop():
    editor, heard = editing(), []
    stop = editor.on_change(heard.append)
    editor.select(4)
    editor.type("some text")
    stop()
    stop()
    editor.type("more")
    assert [repr(change) for change in heard] == ["Change(changed=('a',))"]


def test_a_failing_listener_neither_undoes_the_edit_nor_silences_the_others():
    editor, heard = editing(), []
    stop = editor.on_change(lambda change: 1 / 0)
    editor.on_change(heard.append)
    with pytest.raises(ZeroDivisionError):
        editor.remove_blocks("b")
    stop()
    editor.undo()
    assert [(change.removed, change.added) for change in heard] == [(("b",), ()), ((), ("b",))]


def test_an_edit_by_a_listener_is_heard_after_the_one_that_caused_it():
    editor, heard = editing(), []
    editor.on_change(lambda change: "b" in change.removed and editor.remove_blocks("c"))
    editor.on_change(lambda change: heard.append(change.removed))
    editor.remove_blocks("b")
    assert heard == [("b",), ("c",)]


def test_listeners_that_edit_without_end_are_stopped():
    editor = editing()
    stop = editor.on_change(lambda _change: editor.type("x"))
    with pytest.raises(PluginError, match="listeners"):
        editor.type("x")
    stop()
    assert editor.type("y")


def test_listeners_whose_edits_multiply_are_stopped_too():
    editor = editing()
    for _ in range(2):
        editor.on_change(lambda _change: editor.type("x"))
    with pytest.raises(PluginError, match="listeners"):
        editor.type("x")


def wide_document(size, chance):
    """Plain blocks, short lists, one very long list, and one block with very many children."""
    kinds = [None] * 4 + ["Ordered"] * 3 + ["Unordered"]
    mixed = [block(f"m{index}", listType=chance.choice(kinds)) for index in range(size)]
    long_list = [block(f"l{index}", listType="Ordered") for index in range(size // 4)]
    parent = block("parent", *[block(f"c{index}") for index in range(size // 4)])
    return from_blocks([*mixed[: size // 2], *long_list, parent, *mixed[size // 2 :]])


def test_reports_and_indexing_in_a_document_of_many_chunks():
    chance = random.Random(1)
    editor = Editor(wide_document(1400, chance))
    editor.on_change(check_report)
    edits = [
        lambda one, other: editor.move_blocks(one, after=other),
        lambda one, other: editor.move_blocks(one, into=other),
        lambda one, _: editor.remove_blocks(one),
        lambda one, _: editor.nest_blocks(one),
        lambda one, _: editor.unnest_blocks(one),
        lambda one, _: editor.update_block(one, props={"listType": chance.choice([None, "Ordered", "Blockquote"])}),
        lambda one, _: editor.update_block(one, props={"listType": "Ordered", "listStart": chance.choice([1, 7])}),
        lambda one, _: editor.run(commands.update_group, one, chance.choice([None, "Unordered"])),
        lambda *_: editor.undo(),
    ]
    for edit in edits * 5:
        blocks = to_blocks(editor.doc)
        assert len(editor.blocks) == len(blocks)
        assert all(editor.blocks[index] == blocks[index] for index in chance.sample(range(len(blocks)), 100))
        edit(*(each.id for each, _ in chance.sample(list(walk(blocks)), 2)))


def test_the_work_of_an_edit_grows_with_neither_the_document_nor_the_history():
    def work(size, earlier_edits):
        editor = Editor(from_blocks([block(f"b{index}") for index in range(size)]), plugins=[collab()])
        editor.on_change(repr)

        def edit():
            editor.select(editor.doc.content.size // 2)
            editor.type("a *b*\n")
            editor.update_block("b700", props={"blockColor": editor.blocks[size // 2].id})
            editor.move_blocks("b9", after="b900") or editor.move_blocks("b9", after="b8")
            editor.undo()

        for _ in range(earlier_edits):
            edit()
        return min(calls_made(edit) for _ in range(3))

    assert work(20_000, 100) < 2 * work(1_000, 1)
