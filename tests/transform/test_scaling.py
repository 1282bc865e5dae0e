"""The work of an edit, counted in lines of Python run, hardly grows with the number of blocks."""

import sys
from functools import cache

import pytest

from prosetree.schema import Fragment, Slice
from prosetree.testing import Builders
from prosetree.transform import Transform, can_split, drop_point, find_wrapping, join_point, lift_target
from tests.oracle import SCHEMAS

schema = SCHEMAS["tiptap"]
b, types, bold = Builders(schema), schema.nodes, schema.mark("bold")
ITEM = b.listItem(b.paragraph("text"))
PASTED = Slice(Fragment.from_([b.heading("a"), b.blockquote(b.paragraph("b"))]), 1, 2)


def around(tr, pos):
    return tr.doc.resolve(pos).block_range()


def undo_last(tr):
    return tr.step(tr.steps[-1].invert(tr.docs[-1]))


EDITS = {
    "type": lambda tr, pos: tr.insert(pos, schema.text("x")),
    "mark": lambda tr, pos: undo_last(tr.add_mark(pos, pos + 9, bold)),
    "delete half": lambda tr, pos: undo_last(tr.delete_range(4, pos)),
    "paste": lambda tr, pos: tr.replace_range(pos, pos + 8, PASTED),
    "split the list": lambda tr, pos: can_split(tr.doc, pos, 3) and tr.split(pos, 3).join(join_point(tr.doc, pos + 3)),
    "join unlike lists": lambda tr, pos: tr.split(pos, 3).set_node_markup(0, types["orderedList"]).delete(pos, pos + 6),
    "lift": lambda tr, pos: undo_last(tr.lift(around(tr, pos), lift_target(around(tr, pos)))),
    "wrap the list": lambda tr, _: undo_last(tr.wrap(around(tr, 1), find_wrapping(around(tr, 1), types["blockquote"]))),
    "retype the list": lambda tr, _: tr.set_node_markup(0, types["orderedList"]).set_node_attribute(0, "start", 2),
    "clear the list": lambda tr, _: tr.clear_incompatible(0, types["orderedList"]),
    "set_block_type": lambda tr, pos: tr.split(pos).set_block_type(pos + 2, None, types["heading"]),
    "drop": lambda tr, pos: tr.insert(drop_point(tr.doc, pos, Slice(Fragment.from_(ITEM))), ITEM),
}


@cache
def long_list(count):
    doc = b.doc(types["bulletList"].create(None, [ITEM] * count))
    doc.check()
    return doc


def lines_run(edit, count):
    doc, pos, lines = long_list(count), 1 + count // 2 * ITEM.node_size + 3, 0

    def trace(*_):
        nonlocal lines
        lines += 1
        return trace

    assert edit(Transform(doc), pos)  # The first time, chunks work out what they then remember.
    previous = sys.gettrace()
    sys.settrace(trace)
    try:
        edit(Transform(doc), pos)
    finally:
        sys.settrace(previous)
    return lines


@pytest.mark.parametrize("name", EDITS)
def test_thirty_times_the_blocks_take_under_three_times_the_work(name):
    assert lines_run(EDITS[name], 30_000) < 3 * lines_run(EDITS[name], 1_000)
