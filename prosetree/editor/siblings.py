"""The children of a block before and after an edit, with the stretches that the two share left folded up.

An edit copies only the runs of a group that it touches. Whatever is the very same run on both sides needs no
look, so the time goes with the size of the edit. After typing in block 500 of 1,000, `unfold` gives the few dozen
blocks of that one run, and leaves all the other runs closed.
"""

from __future__ import annotations

import heapq
from collections.abc import Hashable, Iterator
from itertools import count
from typing import NamedTuple

from prosetree.commands.tree.items import PLAIN, list_type_of
from prosetree.plugins.unique_ids import types_with_ids
from prosetree.schema import Fragment, Node, ResolvedPos, is_carrier
from prosetree.schema.blocks.positions import has_blocks
from prosetree.schema.fragment import changed_run, runs_of


class Sibling(NamedTuple):
    """One block: its container, the position before it, and its list props. Without containers, it is any node."""

    container: Node
    pos: int
    list_type: str | None
    list_start: int | None

    @staticmethod
    def at(before: ResolvedPos) -> Sibling:
        """Return the block that starts at a position."""
        group, index = before.parent, before.index()
        if not has_blocks(group.type.schema):
            return Sibling(group.child(index), before.pos, _wrapper_name(group), None)
        if list_type_of(group) == PLAIN:
            return Sibling(group.child(index), before.pos, None, None)
        type_before = None
        if before.depth > 1 and is_carrier(before.node(-1), outer := before.node(-2)):
            type_before = _carried_type(outer.maybe_child(before.index(-2) - 1), outer)
        start = None if index else _list_start(group, type_before)
        return Sibling(group.child(index), before.pos, group.attrs["listType"], start)

    @property
    def id(self) -> str | None:
        """Its id, if it has one."""
        node = self.container
        return node.attrs["id"] or None if node.type in types_with_ids(node.type.schema) else None

    @property
    def key(self) -> Hashable:
        """What it is recognized by in the other version."""
        return self.id or id(self.container)

    @property
    def own_content(self) -> Node | None:
        """The node that holds its text, as opposed to its children."""
        node = self.container
        return node.child(0) if has_blocks(node.type.schema) else node if node.inline_content else None

    @property
    def children(self) -> Stretch | None:
        """All of its children."""
        if not has_blocks(self.container.type.schema):
            return None if self.own_content or self.container.is_leaf else Stretch.of(self.container, self.pos)
        group = self.container.maybe_child(1)
        return Stretch.of(group, self.pos + self.container.node_size - 1 - group.node_size) if group else None


class Stretch(NamedTuple):
    """A run of a group, and the position of its start."""

    run: Fragment
    pos: int
    group: Node
    lead: int | str | None
    """In a list, the first item's `listStart`; in a plain group, the type of a list right before the run."""

    @staticmethod
    def of(group: Node, before: int, type_before: str | None = None) -> Stretch:
        """Return the whole of a group."""
        is_list = list_type_of(group) != PLAIN
        return Stretch(group.content, before + 1, group, _list_start(group, type_before) if is_list else None)

    @property
    def key(self) -> tuple[Hashable, ...]:
        """What is the same for stretches that are sure to hold equal blocks."""
        return id(self.run), self.group.type, list_type_of(self.group), self.lead

    def parts(self) -> Iterator[Sibling | Stretch]:
        """Yield its shorter runs, or else its blocks and the lists of its carriers."""
        run, pos, group, lead = self
        if shorter := runs_of(run):
            for part in shorter:
                yield Stretch(part, pos, group, lead)
                pos, lead = pos + part.size, _carried_type(part.last_child, group)
            return
        if not has_blocks(group.type.schema):
            yield from self._nested_parts()
            return
        list_type = None if list_type_of(group) == PLAIN else list_type_of(group)
        for container in run:
            if carried := _carried_type(container, group):
                yield Stretch.of(container.child(1), pos + 3, lead if isinstance(lead, str) else None)
            else:
                yield Sibling(container, pos, list_type, lead if isinstance(lead, int) else None)
            pos, lead = pos + container.node_size, carried

    def _nested_parts(self) -> Iterator[Sibling | Stretch]:
        """Without containers, a list or other wrapper that has no id is looked through, as a carrier is."""
        pos, with_ids, name = self.pos, types_with_ids(self.group.type.schema), _wrapper_name(self.group)
        for node in self.run:
            is_block = node.type in with_ids or node.inline_content or node.is_leaf
            yield Sibling(node, pos, name, None) if is_block else Stretch.of(node, pos)
            pos += node.node_size

    def blocks(self) -> Iterator[Sibling]:
        """Yield all its blocks, but not their children."""
        for part in self.parts():
            yield from part.blocks() if isinstance(part, Stretch) else (part,)


def _wrapper_name(parent: Node) -> str | None:
    """Return what stands for a `listType` without containers: the type of the parent, if that is looked through."""
    return None if parent.type in types_with_ids(parent.type.schema) else parent.type.name


def _carried_type(container: Node | None, group: Node) -> str | None:
    """Return the `listType` of the list that a child of `group` is the carrier of, if it is one."""
    return container.child(1).attrs["listType"] if container and is_carrier(container, group) else None


def _list_start(items: Node, type_before: str | None) -> int | None:
    """Return the `listStart` of a list's first item, given the type of the list that it directly follows, if any."""
    start: int = items.attrs["start"] if items.attrs["listType"] == "Ordered" else 1
    return start if start != 1 or type_before == items.attrs["listType"] else None


def _narrowed(old: Stretch, new: Stretch) -> tuple[Stretch, Stretch]:
    """Return just the run in which two stretches differ, unless another block's list props depend on that run."""
    index, offset, old_run, new_run = changed_run(old.run, new.run)
    same_start = old.key[1:] == new.key[1:]
    if not same_start or _carried_type(old_run.last_child, old.group) != _carried_type(new_run.last_child, new.group):
        return old, new
    lead = _carried_type(old.run.child(index - 1), old.group) if index else old.lead
    return Stretch(old_run, old.pos + offset, old.group, lead), Stretch(new_run, new.pos + offset, new.group, lead)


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
            heapq.heappush(waiting, (-part.run.size, next(turns), side, part))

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
