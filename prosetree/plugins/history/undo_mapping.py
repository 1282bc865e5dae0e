"""Mapping the steps of a long event over what others did since, without taking quadratic time.

To take back a step, the history maps its inverse through every later step and through those that took them back. Most
of these cancel out in pairs. What is left are a few disturbed ranges, and a position away from those only shifts.
"""

from prosetree.state.changed_ranges import composed, shift_of
from prosetree.transform import Mapping, MapResult, StepMap


class UndoMapping:
    """Maps as `mapping.slice(index)` does, for an index that starts at the mapping's end and goes down one by one."""

    def __init__(self, mapping: Mapping) -> None:
        self._mapping = mapping
        self._index = len(mapping.maps)
        self._disturbed = StepMap.empty
        self._passed: list[StepMap] = []  # not yet in `_disturbed`, latest first

    def retreat(self, revert: StepMap | None) -> None:
        """Start one map earlier. `revert` is the map that was appended to the mapping to take that one back, if any."""
        self._index -= 1
        forward = self._mapping.maps[self._index]
        if revert is None:
            self._passed.append(forward)
            return
        disturbed, backward = self._current(), forward.invert()
        if _moved(backward, disturbed) == revert and (moved := _moved(disturbed, backward)) is not None:
            self._disturbed = moved
        else:
            self._disturbed = composed([forward, disturbed, revert])

    def map(self, pos: int, assoc: int = 1) -> int:
        return self.map_result(pos, assoc).pos

    def map_result(self, pos: int, assoc: int = 1) -> MapResult:
        shift = shift_of(pos, pos, [self._current()])
        return self._mapping.slice(self._index).map_result(pos, assoc) if shift is None else MapResult(pos + shift)

    def _current(self) -> StepMap:
        if self._passed:
            self._disturbed, self._passed = composed([*reversed(self._passed), self._disturbed]), []
        return self._disturbed


def _moved(step_map: StepMap, over: StepMap) -> StepMap | None:
    """Return a map as it is after another map of the same document, or `None` if their ranges touch."""
    ranges = list(step_map.ranges)
    for index in range(0, len(ranges), 3):
        if (shift := shift_of(ranges[index], ranges[index] + ranges[index + 1], [over])) is None:
            return None
        ranges[index] += shift
    return StepMap(ranges)
