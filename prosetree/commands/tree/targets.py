"""Which blocks a command acts on: those with some ids, or else those that the selection touches."""

from collections.abc import Callable, Iterable, Iterator
from typing import TypeAlias

from prosetree.commands.tree.items import Item, find_item, is_frame, item_from, item_until, items_between, last_item
from prosetree.commands.tree.selection import leave_carriers, usable_selection
from prosetree.schema import Node
from prosetree.schema.blocks.positions import require_blocks
from prosetree.state import EditorState, Transaction
from prosetree.transform import Transform

Ids: TypeAlias = str | Iterable[str]
Siblings: TypeAlias = tuple[Item, Item]
"""The first and the last of some consecutive siblings."""


def selection_ends(state: EditorState | Transaction) -> tuple[Item, Item]:
    """Return the first and the last block that the selection touches; for a gap, the block beside it."""
    require_blocks(state.doc.type.schema, "a block command")
    selection = usable_selection(state)
    first = item_from(selection.resolved_from) or last_item(state.doc)
    last = None if selection.empty else item_until(selection.resolved_to)
    return first, (last if last and last.before > first.before else first)


def _find_all(doc: Node, ids: Ids) -> list[Item]:
    each_id = [ids] if isinstance(ids, str) or not isinstance(ids, Iterable) else ids
    found = [find_item(doc, block_id) for block_id in each_id]
    return sorted({item.before: item for item in found}.values(), key=lambda item: item.before)


def target_items(tr: Transaction, ids: Ids | None) -> list[Item]:
    """Return each targeted block, in document order."""
    return list(items_between(*selection_ends(tr))) if ids is None else _find_all(tr.doc, ids)


def target_subtrees(tr: Transaction, ids: Ids | None) -> list[Siblings]:
    """Return the targeted blocks that are not inside another, in document order."""
    if ids is None:
        return list(_selected_subtrees(*selection_ends(tr)))
    roots: list[Item] = []
    for item in _find_all(tr.doc, ids):
        if not (roots and roots[-1].holds(item)):
            roots.append(item)
    return as_siblings(roots)


def _selected_subtrees(first: Item | None, last: Item) -> Iterator[Siblings]:
    """Yield the selected blocks. Of a frame in which the selection ends, only the blocks that it reaches count."""
    while first and first.before <= last.before:
        if first.is_frame and (first.holds(last) or is_frame(first.at.parent)) and first.before != last.before:
            first = first.next()
            continue
        end = first.last_sibling()
        if last.before < end.after:
            end = last.ancestor(first.depth)
            if end.is_frame and end.before != last.before:
                end = end.previous_sibling() or first
        yield first, end
        first = end.next_outside()


def as_siblings(items: Iterable[Item]) -> list[Siblings]:
    """Group blocks, which come in document order, wherever one is the next sibling of the one before."""
    found: list[Siblings] = []
    for item in items:
        following = found[-1][1].next_sibling() if found else None
        if following and following.before == item.before:
            found[-1] = found[-1][0], item
        else:
            found.append((item, item))
    return found


def each_sibling(first: Item, last: Item) -> Iterator[Item]:
    """Yield the siblings from one block to another, both included."""
    item: Item | None = first
    while item and item.before <= last.before:
        yield item
        item = item.next_sibling()


def change_each(tr: Transaction, ranges: list[Siblings], change: Callable[[Transaction, Item, Item], None]) -> bool:
    """Make a change to each of some ranges, as a command does, and return whether there were any."""
    for first, last in last_to_first(tr, ranges):
        change(tr, first, last)
    if ranges:
        leave_carriers(tr)
    return bool(ranges)


def last_to_first(tr: Transform, ranges: list[Siblings]) -> Iterator[Siblings]:
    """Yield ranges in reverse, each as it is after the steps that were taken for the later ones.

    A step seldom changes anything before its own blocks. So the earlier ranges mostly need no mapping at all, where
    following each of them through every step would take quadratic time.
    """
    pending = [item.before + 1 for pair in ranges for item in pair]
    while pending:
        last, first = pending.pop(), pending.pop()
        steps = len(tr.steps)
        yield Item.of(tr.doc, first - 1), Item.of(tr.doc, last - 1)
        for step_map in tr.mapping.maps[steps:]:
            index = len(pending) - 1
            while step_map.ranges and index >= 0 and pending[index] > step_map.ranges[0]:
                pending[index] = step_map.map(pending[index], -1)
                index -= 1
