"""Which parts of a document some steps touched, and how they moved the rest."""

from collections.abc import Iterable

from prosetree.transform import StepMap


def composed(maps: Iterable[StepMap]) -> StepMap:
    """Return one map with the ranges of all. They are composed in pairs, so that many do not take quadratic time."""
    level = [step_map for step_map in maps if step_map.ranges]
    while len(level) > 1:
        odd = level[-1:] if len(level) % 2 else []
        level = [first.compose(second) for first, second in zip(level[::2], level[1::2], strict=False)] + odd
    return level[0] if level else StepMap.empty


def inserted_ranges(maps: Iterable[StepMap]) -> list[tuple[int, int]]:
    """Return, in order, the ranges of the last document whose tokens the maps inserted."""
    return [(start, end) for _, _, start, end in composed(maps) if start < end]


def shift_of(start: int, end: int, maps: Iterable[StepMap]) -> int | None:
    """Return how far the changes move a range, or `None` if one of them touches it."""
    total = 0
    for step_map in maps:
        ranges, shift = step_map.ranges, 0
        for index in range(0, len(ranges), 3):
            if ranges[index] > end + total:
                break
            if ranges[index] + ranges[index + 1] >= start + total:
                return None
            shift += ranges[index + 2] - ranges[index + 1]
        total += shift
    return total
