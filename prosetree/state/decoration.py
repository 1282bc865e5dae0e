"""Decorations: things for a view to show on a document that are no part of it."""

from __future__ import annotations

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from operator import itemgetter
from typing import Any, ClassVar, Literal, TypeAlias

import attrs

from prosetree.arguments import explains_arguments
from prosetree.errors import PluginError, PositionError, brief
from prosetree.schema import Node
from prosetree.schema.fragment import check_range
from prosetree.schema.values import EMPTY, Immutable, freeze
from prosetree.state.changed_ranges import shift_of
from prosetree.state.checks import listed
from prosetree.transform import Mapping as PositionMapping
from prosetree.transform import StepMap


def _frozen(value: Mapping[str, Any] | None) -> Mapping[str, Any]:
    if value is not None and not isinstance(value, Mapping):
        raise PluginError(f"a decoration's attrs and spec must be dicts, not {brief(value)}")
    return freeze(value, opaque=True) if value else EMPTY


@attrs.frozen
class Decoration:
    """HTML attributes for a range of text or for a node, or a widget at a position. See the three constructors."""

    kind: Literal["inline", "node", "widget"]
    from_: int
    to: int
    attrs: Mapping[str, Any]
    spec: Mapping[str, Any] = EMPTY
    """Whatever its maker wants to remember about it; never shown."""
    start_side: int = 1
    """Below 0, the start stays before content that is inserted right there."""
    end_side: int = -1

    @staticmethod
    def inline(
        from_: int,
        to: int,
        attrs: Mapping[str, Any],
        *,
        inclusive_start: bool = False,
        inclusive_end: bool = False,
        spec: Mapping[str, Any] | None = None,
    ) -> Decoration:
        """Decorate the inline content of a range. Text inserted at an end joins it only if that end is inclusive."""
        sides = -1 if inclusive_start else 1, 1 if inclusive_end else -1
        return Decoration("inline", from_, to, _frozen(attrs), _frozen(spec), *sides)

    @staticmethod
    def node(from_: int, to: int, attrs: Mapping[str, Any], *, spec: Mapping[str, Any] | None = None) -> Decoration:
        """Decorate the node that reaches from `from_` to `to`."""
        return Decoration("node", from_, to, _frozen(attrs), _frozen(spec))

    @staticmethod
    def widget(
        pos: int, attrs: Mapping[str, Any], *, side: int = 0, spec: Mapping[str, Any] | None = None
    ) -> Decoration:
        """Show `attrs["text"]` at a position. With `side` below 0 it stays before content that is inserted there."""
        return Decoration("widget", pos, pos, _frozen(attrs), _frozen(spec), side, side)

    def _at(self, from_: int, to: int) -> Decoration:
        return Decoration(self.kind, from_, to, self.attrs, self.spec, self.start_side, self.end_side)

    def _fits(self, doc: Node) -> bool:
        """Tell whether there is something to decorate: a range that is not empty, or exactly one node."""
        if self.kind != "node":
            return self.kind == "widget" or self.from_ < self.to
        node = doc.resolve(self.from_).node_after
        return node is not None and not node.is_text and node.node_size == self.to - self.from_

    def _map(self, mapping: PositionMapping, doc: Node) -> Decoration | None:
        start, end = mapping.map_result(self.from_, self.start_side), mapping.map_result(self.to, self.end_side)
        if self.kind != "inline" and (start.deleted or end.deleted):
            return None
        moved = self._at(start.pos, end.pos)
        return moved if moved._fits(doc) else None


_Entry: TypeAlias = "tuple[int, int, Decoration | tuple[_Entry, ...]]"
"""A start, an end, and either a decoration or the entries within those bounds, which count from that start."""

_WIDTH = 16
_start = itemgetter(0)


class DecorationSet(Immutable):
    """An immutable set of decorations. Mapping it costs time for those that the change touches, not for the rest.

    It is a tree of nested bounds, in which positions count from the start of the branch around them. Decorations at 100
    to 102 and 110 to 115 are the branch `(100, 115, [(0, 2), (10, 15)])`. Typing before them changes 100 and 115, and
    what is in the branch is shared. Only a branch that the change touches is opened.
    """

    __slots__ = ("_entries",)

    empty: ClassVar[DecorationSet]

    def __init__(self) -> None:
        """The empty set; `create` makes others."""
        self._entries: tuple[_Entry, ...] = ()

    @staticmethod
    def _of(entries: Sequence[_Entry]) -> DecorationSet:
        while len(entries) > _WIDTH:
            entries = _branches(entries)
        made = DecorationSet()
        made._entries = tuple(entries)
        return made

    @staticmethod
    def create(doc: Node, decorations: Iterable[Decoration]) -> DecorationSet:
        """Return a set of decorations for `doc`. See `add`."""
        return DecorationSet.empty.add(doc, decorations)

    def add(self, doc: Node, decorations: Iterable[Decoration]) -> DecorationSet:
        """Return this set with more decorations. One that is out of range or covers no node is a `PositionError`.

        Empty inline decorations are left out.
        """
        added: list[_Entry] = []
        for decoration in listed(decorations, Decoration):
            check_range(decoration.from_, decoration.to, doc.content.size)
            if decoration._fits(doc):
                added.append((decoration.from_, decoration.to, decoration))
            elif decoration.kind == "node":
                raise PositionError(f"no node reaches from {decoration.from_} to {decoration.to} to be decorated")
        return DecorationSet._of(_insert(self._entries, sorted(added, key=_start))) if added else self

    def remove(self, decorations: Iterable[Decoration]) -> DecorationSet:
        """Return this set without the decorations that equal one of those given."""
        entries = self._entries
        for decoration in listed(decorations, Decoration):
            entries = tuple(_without(entries, 0, decoration))
        return DecorationSet._of(entries)

    def find(
        self, from_: int = 0, to: int | None = None, predicate: Callable[[Mapping[str, Any]], bool] | None = None
    ) -> list[Decoration]:
        """Return, in order, the decorations that overlap or touch a range and whose `spec` passes `predicate`."""
        found = _touching(self._entries, 0, from_, float("inf") if to is None else to)
        wanted = (decoration for decoration in found if predicate is None or predicate(decoration.spec))
        return sorted(wanted, key=lambda decoration: (decoration.from_, decoration.to))

    @explains_arguments
    def map(self, mapping: PositionMapping, doc: Node) -> DecorationSet:
        """Return the set for `doc`, the document after the changes. Decorations whose content is gone go too."""
        maps = [step_map for step_map in mapping.maps[mapping.from_ : mapping.to] if step_map.ranges]
        return DecorationSet._of(_mapped(self._entries, 0, maps, mapping, doc)) if maps and self._entries else self

    def __iter__(self) -> Iterator[Decoration]:
        return iter(self.find())

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, DecorationSet):
            return NotImplemented
        unmatched: defaultdict[tuple[int, int], list[Decoration]] = defaultdict(list)  # a spec may be unhashable
        for decoration in other:
            unmatched[decoration.from_, decoration.to].append(decoration)
        for decoration in self:
            if decoration not in (alike := unmatched[decoration.from_, decoration.to]):
                return False
            alike.remove(decoration)
        return not any(unmatched.values())

    def __hash__(self) -> int:
        return hash(tuple((decoration.from_, decoration.to) for decoration in self))

    def __repr__(self) -> str:
        return f"<DecorationSet of {len(self.find())}>"


DecorationSet.empty = DecorationSet()


def _shifted(entries: Iterable[_Entry], shift: int) -> list[_Entry]:
    return [(start + shift, end + shift, held) for start, end, held in entries]


def _branches(entries: Sequence[_Entry]) -> list[_Entry]:
    """Pack entries into as few branches as will hold them."""
    total, parts = len(entries), -(-len(entries) // _WIDTH)
    branches: list[_Entry] = []
    for part in range(parts):
        members = entries[total * part // parts : total * (part + 1) // parts]
        start = min(map(_start, members))
        branches.append((start, max(end for _, end, _ in members), tuple(_shifted(members, -start))))
    return branches


def _insert(entries: Sequence[_Entry], added: list[_Entry]) -> list[_Entry]:
    """Return the entries of one level with the sorted decorations `added` below them; they may be too many."""
    if not entries or isinstance(entries[0][2], Decoration):
        return sorted([*entries, *added], key=_start)
    result: list[_Entry] = []
    taken = 0
    for index, entry in enumerate(entries, 1):
        start, _, held = entry
        stop = bisect_right(added, entries[index][0] - 1, taken, key=_start) if index < len(entries) else len(added)
        if stop > taken and isinstance(held, tuple):
            result += _branches(_insert(_shifted(held, start), added[taken:stop]))
        else:
            result.append(entry)
        taken = stop
    return result


def _without(entries: Iterable[_Entry], base: int, unwanted: Decoration) -> Iterator[_Entry]:
    """Yield entries that count from `base`, less one decoration. Only branches that could hold it are opened."""
    for entry in entries:
        start, end, held = entry
        if unwanted.from_ < base + start or base + end < unwanted.to:
            yield entry
        elif isinstance(held, tuple):
            yield from _branches(_shifted(_without(held, base + start, unwanted), start))
        elif held._at(base + start, base + end) != unwanted:
            yield entry


def _touching(entries: Iterable[_Entry], base: int, from_: int, to: float) -> Iterator[Decoration]:
    for start, end, held in entries:
        if base + start <= to and from_ <= base + end:
            if isinstance(held, tuple):
                yield from _touching(held, base + start, from_, to)
            else:
                yield held._at(base + start, base + end)


def _mapped(
    entries: Iterable[_Entry], base: int, maps: list[StepMap], mapping: PositionMapping, doc: Node
) -> list[_Entry]:
    """Return entries that count from `base` as they are after the changes, counted from the document's start."""
    result: list[_Entry] = []
    for start, end, held in entries:
        start, end = base + start, base + end
        if (shift := shift_of(start, end, maps)) is not None:
            result.append((start + shift, end + shift, held))
        elif isinstance(held, tuple):
            result += _branches(_mapped(held, start, maps, mapping, doc))
        elif moved := held._at(start, end)._map(mapping, doc):
            result.append((moved.from_, moved.to, moved))
    return result
