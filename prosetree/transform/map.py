"""Where positions go when a document changes.

A `StepMap` lists the ranges that one step replaced. A position before them stays, one after them shifts by the change
in size, and one inside a range goes to an end of what replaced it. A `Mapping` is several of these in turn.
"""

from __future__ import annotations

import heapq
from collections.abc import Callable, Iterable, Iterator
from typing import ClassVar, Protocol

import attrs

from prosetree.arguments import explains_arguments
from prosetree.compiled.shortcuts import set_field
from prosetree.errors import PositionError, brief


@attrs.frozen
class MapResult:
    """A mapped position, and what was deleted around it on the way."""

    pos: int
    deleted: bool = False
    """The token on the side that `assoc` named is gone."""
    deleted_before: bool = False
    deleted_after: bool = False
    deleted_across: bool = False
    """One change took the tokens on both sides."""


class Mappable(Protocol):
    """Whatever positions can be mapped through: a `StepMap` or a `Mapping`."""

    def map(self, pos: int, assoc: int = 1) -> int:
        """Return where `pos` is after the change. At an insertion it moves past the new content unless `assoc` < 0."""

    def map_result(self, pos: int, assoc: int = 1) -> MapResult:
        """Map `pos` as `map` does, and also tell what was deleted around it."""


def _as_ranges(numbers: Iterable[int]) -> tuple[int, ...]:
    ranges = tuple(numbers)
    if len(ranges) % 3:
        raise PositionError(f"a step map takes a start, an old size and a new size for each range, not {brief(ranges)}")
    return ranges


@attrs.frozen(repr=False)
class StepMap:
    """The ranges that one step replaced, as `start, old size, new size` for each, in the old document's order."""

    ranges: tuple[int, ...] = attrs.field(converter=_as_ranges)

    empty: ClassVar[StepMap]

    def __init__(self, ranges: Iterable[int]) -> None:
        set_field(self, "ranges", _as_ranges(ranges))

    @staticmethod
    def offset(n: int) -> StepMap:
        """Return a map that moves every position by `n`, which may be negative."""
        return StepMap((0, max(-n, 0), max(n, 0))) if n else StepMap.empty

    def map(self, pos: int, assoc: int = 1) -> int:
        """Return where `pos` is after the change. At an insertion it moves past the new content unless `assoc` < 0."""
        ranges, shift = self.ranges, 0
        for index in range(0, len(ranges), 3):
            start = ranges[index]
            if pos < start:
                break
            end, new_size = start + ranges[index + 1], ranges[index + 2]
            if pos <= end:
                # A position on the edge of what was deleted stays on its own side of the replacement.
                before = assoc < 0 if start == end or start < pos < end else pos == start
                return start + shift + (0 if before else new_size)
            shift += new_size - (end - start)
        return pos + shift

    def map_result(self, pos: int, assoc: int = 1) -> MapResult:
        """Map `pos` as `map` does, and also tell what was deleted around it."""
        mapped, found = self.map(pos, assoc), self._range_at(pos)
        if found is None:
            return MapResult(mapped)
        index, offset = found
        before, after = offset > 0, offset < self.ranges[3 * index + 1]
        return MapResult(mapped, before if assoc < 0 else after, before, after, before and after)

    def _range_at(self, pos: int) -> tuple[int, int] | None:
        """Return the index of the first range that holds or touches `pos`, and how far into it `pos` is."""
        ranges = self.ranges
        for index in range(0, len(ranges), 3):
            offset = pos - ranges[index]
            if offset < 0:
                break
            if offset <= ranges[index + 1]:
                return index // 3, offset
        return None

    def _pos_in_new_content(self, index: int, offset: int) -> int:
        """Return the position that lies `offset` into the new content of range `index`."""
        ranges, stop = self.ranges, 3 * index
        return ranges[stop] + sum(ranges[2:stop:3]) - sum(ranges[1:stop:3]) + offset

    def __iter__(self) -> Iterator[tuple[int, int, int, int]]:
        """Yield `(old_start, old_end, new_start, new_end)` for each replaced range."""
        ranges, shift = self.ranges, 0
        for index in range(0, len(ranges), 3):
            start, old_size, new_size = ranges[index], ranges[index + 1], ranges[index + 2]
            yield start, start + old_size, start + shift, start + shift + new_size
            shift += new_size - old_size

    def for_each(self, f: Callable[[int, int, int, int], object]) -> None:
        """Call `f(old_start, old_end, new_start, new_end)` for each replaced range."""
        for changed in self:
            f(*changed)

    def invert(self) -> StepMap:
        """Return the map from the new document back to the old."""
        ranges: list[int] = []
        for old_start, old_end, new_start, new_end in self:
            ranges += new_start, new_end - new_start, old_end - old_start
        return StepMap(ranges)

    def compose(self, other: StepMap) -> StepMap:
        """Return one map with the ranges of this one and of `other`, which follows it; overlapping ranges merge.

        It shows the shape of the combined change. It may map a position differently than the two maps in turn do.
        """
        # The ranges of both maps can be compared in the document between them. There they are swept from left to
        # right, and each either starts a range of the result or stretches the last, which so far ends at `reach`.
        # The extras are how much longer a range is in the first document and in the last than in the one between.
        first = [(start, end, old_end - old_start - (end - start), 0) for old_start, old_end, start, end in self]
        second = [(start, end, 0, new_end - new_start - (end - start)) for start, end, new_start, new_end in other]
        ranges: list[int] = []
        reach = shift = 0
        for start, end, extra_before, extra_after in heapq.merge(second, first, key=lambda changed: changed[0]):
            if start >= reach or not ranges:
                ranges += start + shift, 0, 0
                reach = start
            growth = max(end - reach, 0)
            ranges[-2] += growth + extra_before
            ranges[-1] += growth + extra_after
            reach += growth
            shift += extra_before
        return StepMap(ranges)

    def __repr__(self) -> str:
        return f"StepMap({list(self.ranges)})"


StepMap.empty = StepMap(())


class Mapping:
    """A sequence of step maps, of which those from `from_` up to `to` are in use.

    A map may be marked as the mirror of an earlier one that it undoes, as when steps are rebased. A position inside
    content that the earlier map deletes then comes back where the mirror puts that content, and is not lost.
    """

    __slots__ = ("_maps", "_mirrors", "_owns_data", "from_", "to")

    def __init__(
        self,
        maps: Iterable[StepMap] | None = None,
        mirror: Iterable[int] | None = None,
        from_: int | None = 0,
        to: int | None = None,
    ) -> None:
        """`mirror` lists the indexes of mirrored maps, pair after pair."""
        self._maps = list(maps or ())
        self._mirrors: dict[int, int] = {}
        self._owns_data = True
        self.from_ = from_ or 0
        self.to = len(self._maps) if to is None else to
        if mirror:
            indexes = list(mirror)
            for pair in zip(indexes[::2], indexes[1::2], strict=False):
                self.set_mirror(*pair)

    @property
    def maps(self) -> list[StepMap]:
        """All the step maps, those outside `from_` and `to` included. Do not change the list."""
        return self._maps

    def slice(self, from_: int = 0, to: int | None = None) -> Mapping:
        """Return, in constant time, a mapping through `maps[from_:to]` alone."""
        count = len(self._maps)
        to = count if to is None else to
        if type(from_) is not int or type(to) is not int or from_ < 0 or not 0 <= to <= count:
            raise PositionError(f"cannot slice a mapping of {count} maps from {brief(from_)} to {brief(to)}")
        part = Mapping(None, None, from_, to)
        part._maps, part._mirrors, part._owns_data = self._maps, self._mirrors, False
        return part

    def _copy_if_shared(self) -> None:
        """Stop sharing the lists of the mapping that this one was sliced from, as they are about to change."""
        if not self._owns_data:
            self._maps, self._mirrors, self._owns_data = self._maps.copy(), self._mirrors.copy(), True

    def append_map(self, map: StepMap, mirrors: int | None = None) -> None:
        """Add a map to the end. `mirrors` is the index of the earlier map that it undoes, if any."""
        self._copy_if_shared()
        self._maps.append(map)
        self.to = len(self._maps)
        if mirrors is not None:
            self.set_mirror(self.to - 1, mirrors)

    @explains_arguments
    def append_mapping(self, mapping: Mapping) -> None:
        """Add the maps that `mapping` uses, with the mirrors among them."""
        self._append_from(mapping, range(mapping.from_, mapping.to), inverted=False)

    @explains_arguments
    def append_mapping_inverted(self, mapping: Mapping) -> None:
        """Add the inverses of the maps that `mapping` uses, last first, with the mirrors among them."""
        self._append_from(mapping, reversed(range(mapping.from_, mapping.to)), inverted=True)

    def _append_from(self, source: Mapping, indexes: Iterable[int], inverted: bool) -> None:
        """Copy maps of `source`. Two that mirror each other there do so here, if both are copied."""
        copied: dict[int, int] = {}  # From an index in `source` to the index here.
        for index in indexes:
            step_map = source._maps[index]
            self.append_map(step_map.invert() if inverted else step_map, copied.get(source._mirrors.get(index, -1)))
            copied[index] = self.to - 1

    def invert(self) -> Mapping:
        """Return the mapping from the last document back to the first."""
        inverse = Mapping()
        inverse.append_mapping_inverted(self)
        return inverse

    def get_mirror(self, n: int) -> int | None:
        """Return the index of the map that mirrors map `n`, if there is one."""
        return self._mirrors.get(n)

    def set_mirror(self, n: int, m: int) -> None:
        """Record that maps `n` and `m` undo each other. A map keeps the first mirror that it is given."""
        self._copy_if_shared()
        self._mirrors.setdefault(n, m)
        self._mirrors.setdefault(m, n)

    def map(self, pos: int, assoc: int = 1) -> int:
        """Return where `pos` is after the changes. At an insertion it moves past the new content unless `assoc` < 0."""
        if self._mirrors:
            return self.map_result(pos, assoc).pos
        for step_map in self._maps[self.from_ : self.to]:
            pos = step_map.map(pos, assoc)
        return pos

    def map_result(self, pos: int, assoc: int = 1) -> MapResult:
        """Map `pos` as `map` does, and also tell what any of the changes deleted around it."""
        before = after = across = False
        index = self.from_
        while index < self.to:
            step_map = self._maps[index]
            if found := step_map._range_at(pos):
                range_index, offset = found
                lost_before, lost_after = offset > 0, offset < step_map.ranges[3 * range_index + 1]
                mirror = self._mirrors.get(index, -1)
                if index < mirror < self.to and (lost_before if assoc < 0 else lost_after):
                    # The content comes back, so the position skips the maps in between and comes back with it.
                    pos, index = self._maps[mirror]._pos_in_new_content(range_index, offset), mirror + 1
                    continue
                before, after = before or lost_before, after or lost_after
                across = across or (lost_before and lost_after)
            pos = step_map.map(pos, assoc)
            index += 1
        return MapResult(pos, before if assoc < 0 else after, before, after, across)

    def _in_use(self) -> tuple[list[StepMap], list[int]]:
        """Return the maps in use and the mirrors among them, as the constructor takes them."""
        mirror: list[int] = []
        for index in range(*slice(self.from_, self.to).indices(len(self._maps))):
            if index < self._mirrors.get(index, -1) < self.to:
                mirror += index - self.from_, self._mirrors[index] - self.from_
        return self._maps[self.from_ : self.to], mirror

    def __eq__(self, other: object) -> bool:
        return self._in_use() == other._in_use() if isinstance(other, Mapping) else NotImplemented

    def __copy__(self) -> Mapping:
        duplicate = self.slice(self.from_, self.to)
        duplicate._copy_if_shared()
        return duplicate

    def __repr__(self) -> str:
        maps, mirror = self._in_use()
        return f"Mapping({maps}, {mirror})" if mirror else f"Mapping({maps})"
