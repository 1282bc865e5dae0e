"""The block methods under a BlockNote schema that has columns."""

import random
from contextlib import suppress

import pytest

from prosetree import Block, Editor, commands, loads
from prosetree.errors import ContentError
from prosetree.transform import Step
from tests.commands.other_schemas import COLUMNS


def line(name, *children):
    return {"id": name, "content": name, "children": list(children)}


def frame(type, name, *children):
    return {"id": name, "type": type, "children": list(children)}


START = "a L(X(b c(d)) Y(e)) f"


def new_editor():
    columns = frame("column", "X", line("b"), line("c", line("d"))), frame("column", "Y", line("e"))
    return Editor(loads([line("a"), frame("columnList", "L", *columns), line("f")], "blocknote", schema=COLUMNS))


def shape(blocks):
    names = [block.id if block.type == "unknown" else block.text or "_" for block in blocks]
    inside = [f"({shape(block.children)})" if block.children else "" for block in blocks]
    return " ".join(map(str.__add__, names, inside))


def remove_selected(editor, first, last):
    editor.select(editor.find(first)[0].from_, editor.find(last)[0].to)
    editor.remove_blocks()


N = Block("paragraph", "n")


@pytest.mark.parametrize(
    ("edit", "expected"),
    [
        (lambda e: e.insert_blocks([N], after="b"), "a L(X(b n c(d)) Y(e)) f"),
        (lambda e: e.insert_blocks([N], into="Y"), "a L(X(b c(d)) Y(e n)) f"),
        (lambda e: e.insert_blocks([N], before="L"), "a n L(X(b c(d)) Y(e)) f"),
        (lambda e: e.insert_blocks([Block("column", children=[N], id="Z")], after="X"), "a L(X(b c(d)) Z(n) Y(e)) f"),
        (lambda e: e.replace_blocks("e", [N]), "a L(X(b c(d)) Y(n)) f"),
        (lambda e: e.replace_blocks("L", e.get_block("X").children), "a b c(d) f"),
        (lambda e: e.replace_blocks("L", [e.get_block("L")]), START),
        (lambda e: e.update_block("d", content="n"), "a L(X(b c(n)) Y(e)) f"),
        (lambda e: e.update_block("X", children=[N]), "a L(X(n) Y(e)) f"),
        (lambda e: e.remove_blocks(["b", "e"]), "a L(X(c(d)) Y(_)) f"),
        (lambda e: e.remove_blocks("L"), "a f"),
        (lambda e: remove_selected(e, "a", "b"), "L(X(c(d)) Y(e)) f"),
        (lambda e: remove_selected(e, "d", "e"), "a L(X(b c) Y(_)) f"),
        (lambda e: remove_selected(e, "a", "f"), "_"),
        (lambda e: e.move_blocks("a", before="b"), "L(X(a b c(d)) Y(e)) f"),
        (lambda e: e.move_blocks("c", after="f"), "a L(X(b) Y(e)) f c(d)"),
        (lambda e: e.move_blocks("L", after="f"), "a f L(X(b c(d)) Y(e))"),
        (lambda e: e.nest_blocks("c"), "a L(X(b(c(d))) Y(e)) f"),
        (lambda e: e.unnest_blocks("d"), "a L(X(b c d) Y(e)) f"),
        (lambda e: e.nest_blocks("f") or e.nest_blocks("Y") or e.unnest_blocks(["b", "Y"]), START),
    ],
)
def test_an_edit_gives_its_result(edit, expected):
    editor = new_editor()
    edit(editor)
    assert shape(editor.blocks) == expected


def test_types_and_widths_change():
    editor = new_editor()
    editor.select(editor.find("e")[0].to)
    assert editor.run(commands.set_block_type, "todo")
    assert commands.active_block(editor.state) == editor.get_block("e")
    assert editor.get_block("e").type == "todo"
    assert editor.update_block("Y", props={"width": 2})
    assert editor.doc.child(0).child(1).child(1).attrs == {"id": "Y", "width": 2}


@pytest.mark.parametrize(
    ("edit", "named"),
    [
        (lambda e: e.insert_blocks([N], after="X"), "columnList cannot hold"),
        (lambda e: e.remove_blocks("X"), "as a whole"),
        (lambda e: e.update_block("X", content="n"), "only props and children"),
    ],
)
def test_what_columns_forbid_is_an_error(edit, named):
    editor = new_editor()
    with pytest.raises(ContentError, match=named):
        edit(editor)
    assert shape(editor.blocks) == START


@pytest.mark.parametrize("seed", range(20))
def test_rearranging_keeps_every_block_and_gives_steps_that_replay(seed):
    dice, editor = random.Random(seed), new_editor()
    start, changes = editor.doc, []
    editor.on_change(changes.append)
    for _ in range(12):
        one, other = dice.sample("abcdefLXY", 2)
        editor.select(*(dice.randint(0, editor.doc.content.size) for _ in range(2)))
        with suppress(ContentError):
            match dice.randrange(6):
                case 0:
                    editor.nest_blocks(dice.choice([one, None]))
                case 1:
                    editor.unnest_blocks(dice.choice([one, None]))
                case 2:
                    editor.run(commands.toggle_block_type, "Ordered")
                case _:
                    place = {dice.choice(["before", "after", "into"]): other}
                    editor.move_blocks(one, depth=dice.choice([None, None, 1, 2]), **place)
    editor.doc.check()
    assert [editor.get_block(name).text for name in "abcdef"] == list("abcdef")
    for step in [step for change in changes for tr in change.transactions for step in tr.steps]:
        start = Step.from_json(COLUMNS, step.to_json()).apply(start).doc
    assert start == editor.doc
