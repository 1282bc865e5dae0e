"""The block methods under BlockNote's schema."""

import pytest

from prosetree import Block, ContentError, Editor, SchemaError, Table, Text, UnknownBlockError, commands
from prosetree.conversions import from_blocks, to_blocks
from tests.commands.notation import parse, show
from tests.commands.other_schemas import BLOCKNOTE, after, editor_of, real_editor
from tests.editor.calls import calls_made

START = (
    'h{"id": "a", "textColor": "red"}"Plan" ul{"id": "b"}"one"(ul{"id": "c"}"two" task{"id": "d"}"three") '
    'image{"id": "e", "url": "/e.png", "caption": "A cat"} p{"id": "f"}"end"'
)
BULLET = {"listType": "Unordered"}
# An edit, the call that does the same in BlockNote, and what is expected of the block that it names.
EDITS = [
    (
        lambda e: e.insert_blocks([Block("paragraph", "x", props=BULLET, id="x")], after="c"),
        ["insertBlocks", [{"id": "x", "type": "bulletListItem", "content": "x"}], "c", "after"],
    ),
    (
        lambda e: e.insert_blocks([Block("checkListItem", "x", props={"checked": True}, id="x")], before="a"),
        ["insertBlocks", [{"id": "x", "type": "checkListItem", "props": {"checked": True}, "content": "x"}], "a"],
    ),
    (
        lambda e: e.replace_blocks("b", [Block("code-block", "x", props={"language": "python"}, id="x")]),
        ["replaceBlocks", ["b"], [{"id": "x", "type": "codeBlock", "props": {"language": "python"}, "content": "x"}]],
    ),
    (lambda e: e.remove_blocks(["c", "e"]), ["removeBlocks", ["c", "e"]]),
    (lambda e: e.remove_blocks(["c", "d"]), ["removeBlocks", ["c", "d"]]),
    (lambda e: e.update_block("a", props={"level": 3}), ["updateBlock", "a", {"props": {"level": 3}}]),
    (lambda e: e.update_block("a", type="todo"), ["updateBlock", "a", {"type": "checkListItem"}]),
    (lambda e: e.update_block("b", type="paragraph"), ["updateBlock", "b", {"type": "paragraph"}]),
    (lambda e: e.update_block("b", props={"listType": None}), ["updateBlock", "b", {"type": "paragraph"}]),
    (
        lambda e: e.update_block("b", props={"listType": "Ordered", "listStart": 4}),
        ["updateBlock", "b", {"type": "numberedListItem", "props": {"start": 4}}],
    ),
    (
        lambda e: e.update_block("f", content=["the ", Text("end", {"textColor": "red"})]),
        ["updateBlock", "f", {"content": ["the ", {"type": "text", "text": "end", "styles": {"textColor": "red"}}]}],
    ),
    (
        lambda e: e.update_block("e", content="A dog", props={"alt": "dog", "previewWidth": 80}),
        ["updateBlock", "e", {"props": {"caption": "A dog", "name": "dog", "previewWidth": 80}}],
    ),
    (
        lambda e: e.update_block("b", children=[e.get_block("d"), Block("paragraph", "x", id="x")]),
        [
            "updateBlock",
            "b",
            {
                "children": [
                    {"id": "d", "type": "checkListItem", "content": "three"},
                    {"id": "x", "content": "x", "type": "paragraph"},
                ]
            },
        ],
    ),
    (
        lambda e: e.update_block("f", type="table", content=Table([["x", "y"]])),
        ["updateBlock", "f", {"type": "table", "content": {"type": "tableContent", "rows": [{"cells": ["x", "y"]}]}}],
    ),
    (lambda e: e.move_blocks("f", before="e"), ["setTextCursorPosition", "f"], ["moveBlocksUp"]),
    (lambda e: e.nest_blocks("d"), ["setTextCursorPosition", "d"], ["nestBlock"]),
    (lambda e: e.unnest_blocks("c"), ["setTextCursorPosition", "c"], ["unnestBlock"]),
]


@pytest.mark.node
def test_blocknote_applies_our_steps_and_its_own_methods_give_the_same():
    start, _ = parse(BLOCKNOTE, START)
    cases, expected = [], []
    for edit, *calls in EDITS:
        editor, changes = Editor(start), []
        editor.on_change(changes.append)
        assert edit(editor)
        steps = [step.to_json() for change in changes for tr in change.transactions for step in tr.steps]
        cases += [(start, None, [["steps", steps]]), (start, None, [["call", *call] for call in calls])]
        expected += [show(editor.doc, ids=True)] * 2
    answers = real_editor("blocknote", cases)
    assert [each.get("error") or show(BLOCKNOTE.node_from_json(each["doc"]), ids=True) for each in answers] == expected


@pytest.mark.parametrize("edit", [edit for edit, *_ in EDITS])
def test_blocks_are_what_to_blocks_gives_after_each_edit(edit):
    editor = editor_of(BLOCKNOTE, START)
    start = editor.doc
    assert edit(editor)
    editor.doc.check()
    assert editor.blocks == to_blocks(editor.doc)
    assert [editor.get_block(block.id) for block in editor.blocks] == to_blocks(editor.doc)
    assert editor.undo()
    assert editor.doc == start


def test_a_block_written_back_as_it_was_read_changes_nothing():
    widths = 'table{"id": "t"}(tr(th{"colwidth": [80]}"x" td{"textColor": "red"}"y")) toggle"z" audio{"caption": "c"}'
    editor = editor_of(BLOCKNOTE, f'{START} ol{{"start": 3}}"n" quote"q" {widths}')
    for block in editor.blocks:
        same = {"type": block.type, "content": block.content, "props": block.props, "children": block.children}
        assert not editor.update_block(block.id, **same), block


@pytest.mark.parametrize(
    ("before", "edit", "expected"),
    [
        ('"a[" h"b]"', lambda e: e.run(commands.toggle_block_type, "Ordered"), 'ol"a[" ol"b]"'),
        ('ol"a|"', lambda e: e.run(commands.toggle_block_type, "Ordered"), '"a|"'),
        ('task"a|"', lambda e: e.run(commands.toggle_block_type, "todo"), '"a|"'),
        ('p{"id": "a"}"a|" p{"id": "b"}"b"', lambda e: e.move_blocks("a", into="b"), '"b"("a|")'),
        ('p{"id": "a"}"a|" p{"id": "b"}"b"', lambda e: e.move_blocks("a", after="b", depth=3), '"a|" "b"'),
        ('p{"id": "a"}"a"', lambda e: e.update_block("a", type="image"), '*image{"caption": "a"}'),
        ('table(tr(td"a|"))', lambda e: e.run(commands.add_column), 'table(tr(td"a|" td""))'),
    ],
)
def test_other_commands(before, edit, expected):
    assert after(BLOCKNOTE, before, edit) == expected


def test_a_change_is_reported_by_id():
    editor, changes = editor_of(BLOCKNOTE, START), []
    editor.on_change(changes.append)
    with editor.transaction():
        editor.move_blocks("f", before="a")
        editor.update_block("c", content="2")
        editor.remove_blocks("d")
        editor.insert_blocks([Block(id="x")], into="e")
    assert repr(changes) == "[Change(added=('x',), changed=('c',), moved=('f',), removed=('d',))]"


@pytest.mark.parametrize(
    ("edit", "error", "named"),
    [
        (lambda e: e.insert_blocks([Block("chart")]), SchemaError, "chart"),
        (lambda e: e.insert_blocks([Block(id="a")]), ContentError, "already has"),
        (lambda e: e.update_block("a", props={"indent": 1}), SchemaError, "heading prop 'indent'"),
        (lambda e: e.update_block("a", type="divider"), ContentError, "cannot hold"),
        (lambda e: e.remove_blocks("z"), UnknownBlockError, "'z'"),
        (lambda e: e.run(commands.update_group, "b", "Ordered"), SchemaError, "use set_block_type"),
    ],
)
def test_errors_name_their_cause(edit, error, named):
    with pytest.raises(error, match=named):
        edit(editor_of(BLOCKNOTE, START))


def test_the_cost_does_not_grow_with_the_document():
    def cost(count):
        editor = Editor(from_blocks([Block(content="text", id=f"b{n}") for n in range(count)], schema=BLOCKNOTE))
        editor.on_change(repr)
        len(editor.blocks)

        def edit():
            editor.insert_blocks([Block(content="x")], after="b40")
            editor.update_block("b41", type="heading", content="new")
            editor.move_blocks("b42", before="b20")
            editor.nest_blocks("b43")
            editor.remove_blocks("b44")
            return editor.get_block("b45"), editor.blocks[50]

        return calls_made(edit)

    assert cost(3_000) < 1.5 * cost(100)
