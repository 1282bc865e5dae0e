"""Inserting, replacing, removing and moving blocks."""

from bisect import bisect_right
from collections.abc import Callable, Iterable, Sequence
from typing import TypeAlias

import attrs

from prosetree.commands.command import reporter
from prosetree.commands.tree.carriers import gather, restart_list
from prosetree.commands.tree.group_depth import group_depth
from prosetree.commands.tree.items import PLAIN, Item, Tracked, find_item, first_item, item_from, item_until
from prosetree.commands.tree.selection import finish, leave_carriers, usable_selection
from prosetree.commands.tree.structure import check_depth, end_of_children, insert_group, nest, remove_siblings, unnest
from prosetree.commands.tree.targets import Ids, Siblings, change_each, each_sibling, last_to_first, target_subtrees
from prosetree.conversions import Block
from prosetree.conversions.blocks.model import as_blocks, walk
from prosetree.conversions.blocks.tree_builder import TreeBuilder
from prosetree.errors import ContentError, PositionError, brief
from prosetree.limits import current_limits, with_stack
from prosetree.schema import Node, block_by_id
from prosetree.schema.blocks.ids import new_id
from prosetree.schema.blocks.positions import has_blocks
from prosetree.schema.blocks.spec import is_block_schema
from prosetree.state import Selection, Transaction
from prosetree.transform import MapResult, StepMap, Transform

MakeId: TypeAlias = Callable[[], str] | None

INSERTED_IDS = "insertedIds"
"""The key of a transaction's metadata for the ids of the blocks last inserted, without their descendants'."""


@with_stack
def insert_blocks(
    tr: Transaction,
    blocks: Iterable[Block],
    *,
    before: str | None = None,
    after: str | None = None,
    into: str | None = None,
    make_id: MakeId = None,
) -> bool:
    """Insert blocks as siblings `before` or `after` a block, as last children `into` one, or else at the very end.

    `make_id` supplies missing ids. An id that the document already has is an error.
    """
    anchor = _find_anchor(tr.doc, before, after, into) or first_item(tr.doc).last_sibling()
    new = as_blocks(blocks)
    if not new:
        return False
    group = build_group(tr, new, anchor.depth + (into is not None), make_id)
    _note_inserted(tr, *place_blocks(tr, _position(anchor, before, into), group, new[0]))
    return True


@with_stack
def replace_blocks(tr: Transaction, ids: Ids | None, blocks: Iterable[Block], *, make_id: MakeId = None) -> bool:
    """Remove blocks with their descendants, and put others where the first was. These may use the removed ids."""
    old, new = target_subtrees(tr, ids), as_blocks(blocks)
    if not old:
        return False
    if not new:
        tr.set_meta(INSERTED_IDS, ())
        return change_each(tr, old, remove_siblings)
    start = old[0][0]
    group = build_group(tr, new, start.depth, make_id, replaced=old)
    going = [(Tracked(tr, first), Tracked(tr, last)) for first, last in old]
    _note_inserted(tr, *place_blocks(tr, start.before, group, new[0]))
    return change_each(tr, [(first.item, last.item) for first, last in going], remove_siblings)


@with_stack
def remove_blocks(tr: Transaction, ids: Ids | None = None) -> bool:
    """Remove blocks with their descendants. A document that loses all its blocks gets an empty paragraph."""
    return change_each(tr, target_subtrees(tr, ids), remove_siblings)


def build_group(
    tr: Transaction, blocks: Sequence[Block], depth: int, make_id: MakeId, replaced: Sequence[Siblings] = ()
) -> Node:
    """Return the group for new blocks inside `depth` others. Their ids must be free, once those `replaced` are gone."""
    if not (make_id is None or callable(make_id)):
        raise ContentError(f"make_id must be a function that returns an id, not {brief(make_id)}")
    taken: set[str] = set()
    edges = [edge for first, last in replaced for edge in (first.before, last.after)]

    def claim(block_id: str) -> str:
        holder = block_by_id(tr.doc, block_id)
        if holder and bisect_right(edges, holder.block.before) % 2 == 0:
            raise ContentError(f"the document already has a block with the id {block_id!r}")
        if block_id in taken:
            raise ContentError(f"two of the new blocks have the id {block_id!r}")
        taken.add(block_id)
        return block_id

    for block, _ in walk(blocks):
        if block.id and isinstance(block.id, str):
            claim(block.id)
    supply = new_id if make_id is None or make_id is new_id else lambda: claim(make_id())
    schema = tr.doc.type.schema
    if is_block_schema(schema):
        builder = TreeBuilder(schema, reporter(tr), strict=True, make_id=supply)
        return builder.group(blocks, depth + 1, through_carrier=False)
    from prosetree.conversions.blocknote import convert

    group = convert.build_group(schema, blocks, reporter(tr), strict=True, make_id=supply)
    current_limits().check("block_depth", depth + group_depth(group).depth + 1)
    return group


def place_blocks(tr: Transform, pos: int, group: Node, head: Block) -> Siblings:
    """Insert a group from `build_group`, whose first block is `head`, and return the first and the last."""
    first, last = (Tracked(tr, item) for item in insert_group(tr, pos, group))
    if head.props.get("listStart") is not None and first.item.list_type != PLAIN:
        restart_list(tr, first.item, int(head.props["listStart"]))
    return first.item, last.item


def _note_inserted(tr: Transaction, first: Item, last: Item) -> None:
    tr.set_meta(INSERTED_IDS, tuple(item.id for item in each_sibling(first, last)))


def _find_anchor(doc: Node, *ids: str | None) -> Item | None:
    given = [block_id for block_id in ids if block_id is not None]
    if len(given) > 1:
        raise PositionError("give only one of before, after and into")
    return find_item(doc, given[0]) if given else None


def _position(anchor: Item, before: str | None, into: str | None) -> int:
    if before is not None:
        return anchor.before
    return anchor.after if into is None else end_of_children(anchor)


@with_stack
def move_blocks(
    tr: Transaction,
    ids: Ids | None,
    *,
    before: str | None = None,
    after: str | None = None,
    into: str | None = None,
    depth: int | None = None,
) -> bool:
    """Move blocks with their descendants to a place as for `insert_blocks`. A selection in them moves along.

    With `depth`, the place only says between which two blocks they go in reading order, as in a drag, and `depth` is
    their level there, from 0. It does not apply inside the moved blocks, or where they would adopt the next block.
    """
    if depth is not None and (type(depth) is not int or depth < 0):
        raise PositionError(f"depth must be a whole number from 0, not {brief(depth)}")
    anchor = _find_anchor(tr.doc, before, after, into)
    if anchor is None:
        raise PositionError("say where to move the blocks: give one of before, after and into")
    ranges = target_subtrees(tr, ids)
    roots = [item for first, last in ranges for item in each_sibling(first, last)]
    if not roots or any(root.holds(anchor) for root in roots):
        return False

    # The move is tried aside. If the blocks turn out to keep their place in reading order, smaller steps will do.
    move = Transform(tr.doc)
    target = Tracked(move, anchor)
    for first, last in last_to_first(move, ranges):
        remove_siblings(move, first, last)
    place: tuple[int, int, int] | None
    if depth is None:
        place = _position(target.item, before, into), anchor.depth + (into is not None), anchor.indent * (into is None)
    else:
        place = _drop_place(target.item, before is not None, depth)
    if place is None or (place[2] and "indent" not in anchor.node.attrs):
        return False
    pos, new_depth, indent = place
    group = gather(roots, indent)
    check_depth(group, new_depth, roots[0])
    moved = list(each_sibling(*insert_group(move, pos, group)))
    if len(ranges) == 1 and has_blocks(tr.doc.type.schema) and _follow_the_same_block(move, roots[0], moved[0]):
        return _change_depth(tr, *ranges[0], new_depth, indent)

    selection = usable_selection(tr)
    for step in move.steps:
        tr.step(step)
    _move_selection(tr, selection, roots, moved)
    return True


def _drop_place(anchor: Item, before: bool, level: int) -> tuple[int, int, int] | None:
    """Return the position, the depth and the `indent` for blocks at a level, just before or after the anchor.

    Their parent is the nearest block above that has a lower level, and `indent` makes up for the levels in between.
    There is no place if the block below has a higher level, because it would become their child.
    """
    above, below = (anchor.previous(), anchor) if before else (anchor.last_descendant(), anchor.next_outside())
    if below and below.level > level:
        return None
    parent, sibling = above, None
    while parent and parent.level >= level:
        parent, sibling = parent.parent(), parent
    if parent is None:
        return (sibling.after if sibling else anchor.before), 0, level
    child = parent.first_child()
    pos = sibling.after if sibling else child.before if child else end_of_children(parent)
    return pos, parent.depth + 1, level - parent.level - 1


def _follow_the_same_block(move: Transform, old: Item, new: Item) -> bool:
    """Tell whether a block has come back to its place in reading order."""
    was_above, is_above = old.previous(), new.previous()
    if was_above is None or is_above is None:
        return was_above is is_above
    return move.mapping.map(was_above.before + 1, -1) == is_above.before + 1


def _change_depth(tr: Transaction, first: Item, last: Item, depth: int, indent: int) -> bool:
    """Move siblings that keep their place in reading order, by steps that leave their content where it is."""
    steps, head, tail = len(tr.steps), Tracked(tr, first), Tracked(tr, last)
    for item in each_sibling(first, last):
        if item.indent != indent:
            tr.set_node_attribute(item.before, "indent", indent)
    while head.item.depth < depth and (previous := head.item.previous_sibling()):
        nest(tr, previous, head.item, tail.item)
    while head.item.depth > depth and (parent := head.item.parent()):
        unnest(tr, parent, head.item, tail.item)
    return finish(tr, steps)


@attrs.frozen
class _Relocation:
    """Maps some positions to where they have been moved, which no step map can do."""

    places: dict[int, int]

    def map(self, pos: int, assoc: int = 1) -> int:
        return self.places[pos]

    def map_result(self, pos: int, assoc: int = 1) -> MapResult:
        return StepMap.empty.map_result(self.places[pos])


def _move_selection(tr: Transaction, selection: Selection, old: list[Item], new: list[Item]) -> None:
    """Restore a selection whose ends both lay in the moved blocks; any other is mapped as usual."""
    ends = {selection.to: item_until(selection.resolved_to), selection.from_: item_from(selection.resolved_from)}
    places = {
        pos: pos - one.before + other.before
        for pos, item in ends.items()
        for one, other in zip(old, new, strict=True)
        if item and one.holds(item) and one.before <= pos <= one.after
    }
    if len(places) == len(ends):
        tr.set_selection(selection.map(tr.doc, _Relocation(places)))
    leave_carriers(tr)
