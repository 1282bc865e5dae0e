"""Which parts of a document some steps put there."""

from collections.abc import Iterable

from prosetree.transform import StepMap


def inserted_ranges(maps: Iterable[StepMap]) -> list[tuple[int, int]]:
    """Return, in order, the ranges of the last document whose tokens the maps inserted.

    The maps are composed in pairs, so that thousands of them do not take quadratic time.
    """
    level = [step_map for step_map in maps if step_map.ranges]
    while len(level) > 1:
        odd = level[-1:] if len(level) % 2 else []
        level = [first.compose(second) for first, second in zip(level[::2], level[1::2], strict=False)] + odd
    return [(start, end) for whole in level for _, _, start, end in whole if start < end]
