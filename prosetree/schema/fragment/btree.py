# cython: overflowcheck=True
"""The persistent B-tree that holds a node's children, so that an edit costs the same among 100,000 as among ten.

A *chunk* is a tuple of at most `WIDTH` items with their total size and count. At height 0 the items are nodes; above
that they are chunks of the height below. Most fragments are a single chunk. With a width of 3, seven nodes would be:

                [ 7 children ]                      height 1
           /          |           \
      [a, b]       [c, d]       [e, f, g]           height 0

To find a child by index or by position, go down and subtract the totals of the chunks passed over. No chunk is ever
changed: replacing `d` makes a new `[c, d']` and a new root, and the other two chunks belong to both versions. That is
why a chunk can remember what has been worked out about it, in `_facts`, for as long as any version holds it.

Cutting and splicing come down to `_concat`, which is the only operation that rebalances. All leaves stay at one depth,
and every chunk but the root has at least `MIN_WIDTH` items, so the height is logarithmic.
"""

from __future__ import annotations

from typing import Any, Self, TypeVar, cast

from prosetree.compiled.shortcuts import allocate, exchanged
from prosetree.errors import LimitError
from prosetree.schema.layout import ChunkLayout

WIDTH = 32
"""The most items in a chunk."""
MIN_WIDTH = 8
"""The fewest items in a chunk other than the root."""
MOST_POSITIONS = 2**53
"""A browser cannot count further. Only a tree that holds the same nodes many times over can get there."""

_Tree = TypeVar("_Tree", bound="Chunk")


class Chunk(ChunkLayout):
    """A B-tree of nodes. Every chunk is a `Fragment`; this class has the tree's unchecked operations."""

    __slots__ = ()

    empty = cast("Any", None)  # that of `Fragment`

    def _facts(self) -> dict[Any, Any]:
        """Return the dict in which this chunk remembers what has been worked out about its children."""
        if self._memo is None:
            self._memo = {}
        return self._memo

    def _locate(self, pos: int) -> tuple[int, int, Any]:
        """Return the index, start and node of the child that starts at or holds `pos`; no node at the end."""
        if pos >= self._size:
            return self._count, self._size, None
        chunk, index, rest = self, 0, pos
        while chunk._height:
            for chunk in chunk._items:  # noqa: B020
                if rest < chunk._size:
                    break
                rest -= chunk._size
                index += chunk._count
        for node in chunk._items:
            if rest < node._size:
                break
            rest -= node._size
            index += 1
        return index, pos - rest, node

    def _child(self, index: int) -> Any:
        """Return the child at `index`."""
        chunk = self
        while chunk._height:
            for chunk in chunk._items:  # noqa: B020
                if index < chunk._count:
                    break
                index -= chunk._count
        return chunk._items[index]

    def _offset_of(self, index: int) -> int:
        """Return where the child at `index` starts."""
        if index >= self._count:
            return self._size
        chunk, offset = self, 0
        while chunk._height:
            for chunk in chunk._items:  # noqa: B020
                if index < chunk._count:
                    break
                index -= chunk._count
                offset += chunk._size
        for node in chunk._items[:index]:
            offset += node._size
        return offset

    def _with_item(self, slot: int, item: object, growth: int) -> Self:
        """Return a copy of this chunk with one item exchanged for one that is `growth` positions larger."""
        chunk = allocate(type(self))  # `make_chunk` written out: a keystroke comes here once for each level
        chunk._items = (item,) if len(self._items) == 1 else exchanged(self._items, slot, item)
        chunk._size = self._size + growth
        chunk._height = self._height
        chunk._count = self._count
        chunk._levels = chunk._depth = 0
        chunk._memo = None
        return chunk

    def _with_child(self, index: int, node: Any) -> Self:
        """Return the tree with `node` at `index`. Only the chunks on the way to it are copied."""
        if not self._height:
            old = self._items[index]
            return self if old is node else self._with_item(index, node, node._size - old._size)
        slot = 0
        for chunk in self._items:
            if index < chunk._count:
                break
            index -= chunk._count
            slot += 1
        changed = chunk._with_child(index, node)
        return self._with_item(slot, changed, changed._size - chunk._size)

    def _concat(self, right: Self) -> Self:
        """Return one balanced tree with the children of both.

        Trees of one height become siblings, or pool their items if either is too small to be an inner chunk. A lower
        tree is joined to the chunk at the near edge of the higher one. If that overflows it comes back as two, one
        level higher, and both take its place; so a split travels up as in any B-tree.
        """
        if not self._count or not right._count:
            return self if self._count else right
        ours, theirs, height = self._items, right._items, max(self._height, right._height)
        if self._height == right._height:
            if len(ours) + len(theirs) > WIDTH and min(len(ours), len(theirs)) >= MIN_WIDTH:
                return build_tree(type(self), (self, right), height + 1)
            return build_tree(type(self), ours + theirs, height)
        if self._height == height:
            edge = ours[-1]._concat(right)
            return build_tree(type(self), ours[:-1] + (edge._items if edge._height == height else (edge,)), height)
        edge = self._concat(theirs[0])
        return build_tree(type(self), (edge._items if edge._height == height else (edge,)) + theirs[1:], height)

    def _between(self, from_: int, to: int) -> Self:
        """Return the children between two indices: the chunks wholly in the range, and a part of one at each end."""
        if from_ <= 0 and to >= self._count:
            return self
        if from_ < to and not self._height:
            return build_tree(type(self), self._items[from_:to], 0)
        head: Self = self.empty
        if to <= from_:
            return head
        whole, tail, start = [], head, 0
        for chunk in self._items:
            end = start + chunk._count
            if from_ <= start and end <= to:
                whole.append(chunk)
            elif start < from_ < end:
                head = chunk._between(from_ - start, to - start)
            elif start < to < end:
                tail = chunk._between(0, to - start)
            start = end
        return head._concat(build_tree(type(self), tuple(whole), self._height))._concat(tail)

    def _splice(self, from_: int, to: int, inserted: Self) -> Self:
        """Return the tree with `inserted` in place of the children between two indices. Text is not joined.

        Most edits lie in one chunk and leave it a legal size, and then only the path to it is copied.
        """
        items, height = self._items, self._height
        if not height and not inserted._height:
            return build_tree(type(self), items[:from_] + inserted._items + items[to:], 0)
        start = 0
        for slot in range(len(items) if height else 0):
            chunk = items[slot]
            end = start + chunk._count
            if start <= from_ and to <= end:
                changed = chunk._splice(from_ - start, to - start, inserted)
                if changed._height == chunk._height and len(changed._items) >= MIN_WIDTH:
                    tree = self._with_item(slot, changed, changed._size - chunk._size)
                    tree._count += changed._count - chunk._count
                    return tree
                before, after = (
                    build_tree(type(self), items[:slot], height),
                    build_tree(type(self), items[slot + 1 :], height),
                )
                return before._concat(changed)._concat(after)
            start = end
        return self._between(0, from_)._concat(inserted)._concat(self._between(to, self._count))


# These two are functions because Python calls a class method more slowly, and every edit comes here many times.


def make_chunk(kind: type[_Tree], items: tuple[Any, ...], height: int, size: int, count: int) -> _Tree:
    """Return a chunk of at most `WIDTH` items whose totals the caller knows."""
    chunk = allocate(kind)
    chunk._items = items
    chunk._height = height
    chunk._size = size
    chunk._count = count
    chunk._levels = chunk._depth = 0
    chunk._memo = None
    return chunk


def build_tree(kind: type[_Tree], items: tuple[Any, ...], height: int) -> _Tree:
    """Return a balanced tree of any number of items, which are those of chunks of `height`."""
    total = len(items)
    if total > WIDTH:
        parts = -(-total // WIDTH)
        shares = [items[total * part // parts : total * (part + 1) // parts] for part in range(parts)]
        return build_tree(kind, tuple([build_tree(kind, share, height) for share in shares]), height + 1)
    if not total:
        empty: _Tree = kind.empty
        return empty
    size = count = 0
    if height:
        for chunk in items:
            size += chunk._size
            count += chunk._count
    else:
        for node in items:
            size += node._size
    if size > MOST_POSITIONS:
        raise LimitError(f"more than {MOST_POSITIONS:,} positions")
    return items[0] if height and total == 1 else make_chunk(kind, items, height, size, count or total)
