"""How deep the shared types in an update nest.

pycrdt deletes a type's content by recursion, so a type that nests tens of thousands deep ends the process when it is
deleted. A struct is one level below the parent that it names, or on the level of the neighbours that it names. Its
depth is therefore the longest path along those references, on which each parent counts one.
"""

from bisect import bisect_right
from typing import TypeAlias

Reference: TypeAlias = tuple[int, int, bool]
"""The client and the clock of another struct, and whether that is the parent."""

_OPEN = -1


class Structs:
    """The structs of one update, in the order in which they are read."""

    def __init__(self) -> None:
        self._references: list[list[Reference]] = []
        self._clocks: list[int] = []
        self._of_client: dict[int, range] = {}
        self._ends: dict[int, int] = {}

    def begin_client(self, client: int, count: int) -> None:
        self._of_client[client] = range(len(self._clocks), len(self._clocks) + count)

    def add(self, client: int, clock: int, length: int, references: list[Reference]) -> None:
        self._ends[client] = clock + length
        self._clocks.append(clock)
        self._references.append(references)

    def depth(self) -> int:
        """Return the depth of the deepest struct, below whatever the update builds on."""
        depths: dict[int, int] = {}
        for first in range(len(self._clocks)):
            path = [first]
            while path:
                depths[path[-1]] = _OPEN
                deepest = 0
                for client, clock, is_parent in self._references[path[-1]]:
                    index = self._find(client, clock)
                    if index is not None and index not in depths:
                        path.append(index)
                        break
                    above = 0 if index is None else depths[index]
                    if above == _OPEN:
                        raise ValueError("some of its changes build on each other in a circle")
                    deepest = max(deepest, above + is_parent)
                else:
                    depths[path.pop()] = deepest
        return max(depths.values(), default=0)

    def _find(self, client: int, clock: int) -> int | None:
        """Return the index of the struct that covers a clock, if the update has it."""
        if clock < self._ends.get(client, 0):
            indices = self._of_client[client]
            index = bisect_right(self._clocks, clock, indices.start, indices.stop) - 1
            return index if index >= indices.start else None
        return None
