"""The block nodes of two documents, laid side by side.

Leaves (textblocks, and blocks without content) that are matched in both are the anchors. Any other node has a partner
if the other document has one of its type around just the same anchors. Anchors keep their order, so two nodes hold the
same ones if they have the same first anchor and the same number of them.
"""

from __future__ import annotations

from collections.abc import Iterator

import attrs

from prosetree.schema import Node
from prosetree.transform.diff.matching import Unit, match_staying


@attrs.define(eq=False)
class Place:
    """A block node where it stands in its document."""

    node: Node
    pos: int
    depth: int
    parent: Place | None
    children: list[Place] = attrs.Factory(list)
    first_anchor: Place | None = None
    anchor_count: int = 0
    partner: Place | None = None
    """For an old anchor, the new one."""

    @property
    def end(self) -> int:
        return self.pos + self.node.node_size

    def leaves(self) -> list[Place]:
        """Return the leaves in this place, in order."""
        return [leaf for child in self.children for leaf in child.leaves()] if self.children else [self]

    def ancestor(self, depth: int) -> Place:
        """Return the place at `depth` that this one is in, or this one if it is no deeper."""
        place = self
        while place.depth > depth and place.parent is not None:
            place = place.parent
        return place


def lay_side_by_side(old: Node, new: Node) -> tuple[Place, Place]:
    """Return the places of the parts of two documents that differ, with their anchors found."""
    old, new, pos = _narrowed(old, new)
    old_leaves: list[Place] = []
    new_leaves: list[Place] = []
    roots = _place(old, pos, None, old_leaves), _place(new, pos, None, new_leaves)
    for left, right in match_staying([*map(_unit, old_leaves)], [*map(_unit, new_leaves)]):
        one, other = old_leaves[left], new_leaves[right]
        parents = one.ancestor(one.depth - 1).node, other.ancestor(other.depth - 1).node
        # A leaf can change its type where it stands, but not while it moves into another kind of parent.
        if one.node.type is other.node.type or parents[0].type is parents[1].type:
            one.partner = other
            _count_anchor(one)
            _count_anchor(other)
    return roots


def _narrowed(old: Node, new: Node) -> tuple[Node, Node, int]:
    """Return the innermost node around all that differs, in both versions, and the position before its content.

    It is cut down to the children that differ and one on each side, so a small change in a long document is cheap.
    """
    pos = -1
    while not old.inline_content:
        before, after = old.content, new.content
        start, ends = before.find_diff_start(after), before.find_diff_end(after)
        if start is None or ends is None:
            break
        head = before.find_index(start)["index"]
        last = before.find_index(ends["a"])
        tail = len(before) - last["index"] - (last["offset"] < ends["a"])
        tail = min(tail, min(len(before), len(after)) - head)
        if len(before) == len(after) == head + tail + 1:
            one, other = before.child(head), after.child(head)
            if one.same_markup(other) and one.child_count and other.child_count and not one.inline_content:
                old, new, pos = one, other, pos + 1 + before.cut_by_index(0, head).size
                continue
        head, tail = max(head - 1, 0), max(tail - 1, 0)
        old, new = (node.copy(node.content.cut_by_index(head, node.child_count - tail)) for node in (old, new))
        return old, new, pos + before.cut_by_index(0, head).size
    return old, new, pos


def _place(node: Node, pos: int, parent: Place | None, leaves: list[Place]) -> Place:
    """Return the place of `node` with those of its descendants, and add the leaves among them to `leaves`."""
    place = Place(node, pos, 0 if parent is None else parent.depth + 1, parent)
    if node.inline_content or not node.child_count:
        leaves.append(place)
        return place
    pos += 1
    for child in node:
        place.children.append(_place(child, pos, place, leaves))
        pos += child.node_size
    return place


def _unit(leaf: Place) -> Unit:
    """Describe a leaf for matching. Without an `id` attribute, a first child has the id of its parent."""
    node = leaf.node
    own_id = node.attrs.get("id")
    if own_id is None and leaf.parent is not None and leaf.parent.children[0] is leaf:
        own_id = leaf.parent.node.attrs.get("id")
    values = tuple([value for name, value in node.attrs.items() if name != "id"])
    return Unit(own_id, (node.type, values, node.content), text_of(node))


def text_of(leaf: Node) -> str:
    """Return a leaf's text, with a space for each position that an inline node takes."""
    return "".join([child.text or " " * child.node_size for child in leaf])


def _count_anchor(anchor: Place) -> None:
    """Record `anchor` in its own place and in all those around it."""
    place: Place | None = anchor
    while place is not None:
        place.first_anchor = place.first_anchor or anchor
        place.anchor_count += 1
        place = place.parent


def partners_within(old: Place, new: Place) -> Iterator[tuple[Place, Place]]:
    """Yield, in order, the outermost nodes inside `old` that have a partner inside `new`."""
    for child in old.children:
        anchor = child.first_anchor
        if anchor is None or anchor.partner is None:
            continue
        # The only candidate is as far above the anchor's partner as `child` is above the anchor.
        other = anchor.partner.ancestor(anchor.partner.depth - (anchor.depth - child.depth))
        same_anchors = other.first_anchor is anchor.partner and other.anchor_count == child.anchor_count
        if child is anchor or (same_anchors and other.depth > new.depth and other.node.type is child.node.type):
            yield child, other
        else:
            yield from partners_within(child, new)
