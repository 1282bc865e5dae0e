"""The children of a block before and after an edit, with the stretches that the two share left folded up.

An edit copies only the chunks of a group that it touches. Whatever is the very same chunk on both sides needs no
look, so the time goes with the size of the edit.
"""

from __future__ import annotations

import heapq
from collections.abc import Hashable, Iterator
from itertools import compress, count
from operator import is_not
from typing import NamedTuple

from prosetree.schema import Fragment, Node, ResolvedPos, is_carrier


class Sibling(NamedTuple):
    """One block: its container, the position before it, and its list props."""

    container: Node
    pos: int
    list_type: str | None
    list_start: int | None

    @staticmethod
    def at(before: ResolvedPos) -> Sibling:
        """Return the block that starts at a position."""
        group, index = before.parent, before.index()
        if group.attrs["listType"] == "Group":
            return Sibling(group.child(index), before.pos, None, None)
        type_before = None
        if before.depth > 1 and is_carrier(before.node(-1), outer := before.node(-2)):
            type_before = _carried_type(outer.maybe_child(before.index(-2) - 1), outer)
        start = None if index else _list_start(group, type_before)
        return Sibling(group.child(index), before.pos, group.attrs["listType"], start)

    @property
    def key(self) -> Hashable:
        return self.container.attrs["id"] or id(self.container)

    @property
    def children(self) -> Stretch | None:
        group = self.container.maybe_child(1)
        return Stretch.of(group, self.pos + self.container.node_size - 1 - group.node_size) if group else None


class Stretch(NamedTuple):
    """A chunk of a group, and the position of its start."""

    chunk: Fragment
    pos: int
    group: Node
    lead: int | str | None
    """In a list, the first item's `listStart`; in a plain group, the type of a list right before the chunk."""

    @staticmethod
    def of(group: Node, before: int, type_before: str | None = None) -> Stretch:
        """Return the whole of a group."""
        is_list = group.attrs["listType"] != "Group"
        return Stretch(group.content, before + 1, group, _list_start(group, type_before) if is_list else None)

    @property
    def key(self) -> tuple[Hashable, ...]:
        """What is the same for stretches that are sure to hold equal blocks."""
        return id(self.chunk), self.group.attrs["listType"], self.lead

    def lead_after(self, slot: int) -> str | None:
        """Return the `lead` of what follows one of the chunk's items."""
        item = self.chunk._items[slot]
        return _carried_type(_last_container(item) if self.chunk._height else item, self.group)

    def only(self, slot: int) -> Stretch:
        """Return the stretch of one of the chunk's items."""
        items = self.chunk._items
        pos = self.pos + sum([item._size for item in items[:slot]])
        return Stretch(Fragment.from_(items[slot]), pos, self.group, self.lead_after(slot - 1) if slot else self.lead)

    def parts(self) -> Iterator[Sibling | Stretch]:
        """Yield its smaller chunks, or else its blocks and the lists of its carriers."""
        chunk, pos, group, lead = self
        list_type = None if group.attrs["listType"] == "Group" else group.attrs["listType"]
        for slot, item in enumerate(chunk._items):
            if chunk._height:
                yield Stretch(item, pos, group, lead)
                lead = self.lead_after(slot)
            elif carried := _carried_type(item, group):
                yield Stretch.of(item.child(1), pos + 3, lead if isinstance(lead, str) else None)
                lead = carried
            else:
                yield Sibling(item, pos, list_type, lead if isinstance(lead, int) else None)
                lead = None
            pos += item._size

    def blocks(self) -> Iterator[Sibling]:
        for part in self.parts():
            yield from part.blocks() if isinstance(part, Stretch) else (part,)


def _carried_type(container: Node | None, group: Node) -> str | None:
    """Return the `listType` of the list that a child of `group` is the carrier of, if it is one."""
    return container.child(1).attrs["listType"] if container and is_carrier(container, group) else None


def _list_start(items: Node, type_before: str | None) -> int | None:
    """Return the `listStart` of a list's first item, given the type of the list that it directly follows, if any."""
    start: int = items.attrs["start"] if items.attrs["listType"] == "Ordered" else 1
    return start if start != 1 or type_before == items.attrs["listType"] else None


def _last_container(chunk: Fragment) -> Node:
    while chunk._height:
        chunk = chunk._items[-1]
    container: Node = chunk._items[-1]
    return container


def _narrowed(old: Stretch, new: Stretch) -> tuple[Stretch, Stretch]:
    """Go down for as long as two stretches differ in just one item, and no other's list props depend on that."""
    while old.key[1:] == new.key[1:] and old.chunk._height == new.chunk._height:
        ours, theirs = old.chunk._items, new.chunk._items
        if len(ours) != len(theirs) or len(ours) == 1:
            break
        slots = list(compress(count(), map(is_not, ours, theirs)))
        if len(slots) != 1 or old.lead_after(slots[0]) != new.lead_after(slots[0]):
            break
        old, new = old.only(slots[0]), new.only(slots[0])
    return old, new


def unfold(old: Stretch | None, new: Stretch | None) -> tuple[list[Sibling | Stretch], list[Sibling | Stretch]]:
    """Return the contents of two stretches in order, as single blocks and as the stretches that both have.

    What both have at their starts and at their ends may be left out.
    """
    if old and new:
        old, new = _narrowed(old, new)
    sides: tuple[list[Sibling | Stretch], list[Sibling | Stretch]] = [], []
    keys: tuple[set[Hashable], set[Hashable]] = set(), set()
    waiting: list[tuple[int, int, int, Stretch]] = []
    turns = count()

    def add(side: int, part: Sibling | Stretch) -> None:
        if isinstance(part, Sibling):
            sides[side].append(part)
        else:
            keys[side].add(part.key)
            heapq.heappush(waiting, (-part.chunk.size, next(turns), side, part))

    for side, whole in enumerate((old, new)):
        if whole:
            add(side, whole)
    # Largest first: by the time a stretch has its turn, whatever holds its twin on the other side has been opened.
    while waiting:
        _, _, side, stretch = heapq.heappop(waiting)
        if stretch.key in keys[1 - side]:
            sides[side].append(stretch)
        else:
            for part in stretch.parts():
                add(side, part)
    for parts in sides:
        parts.sort(key=lambda part: part.pos)
    return sides
