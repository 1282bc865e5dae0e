"""Column widths, which the block schema holds as percentages and most editors in pixels."""

from collections.abc import Sequence
from itertools import accumulate, pairwise

_UNSET_PIXELS = 120
_TABLE_PIXELS = 600


def whole_percentages(widths: Sequence[float]) -> list[int]:
    """Return whole numbers that add up to 100, in the proportions of `widths`, which must not all be 0."""
    total = sum(widths)
    return [right - left for left, right in pairwise([0, *(round(100 * edge / total) for edge in accumulate(widths))])]


def percentages_of(pixels: Sequence[float | None]) -> list[int]:
    """Return the percentages for columns of these widths. A column without one counts as an editor would show it."""
    return whole_percentages([width or _UNSET_PIXELS for width in pixels])


def pixels_of(percentages: Sequence[float] | None, columns: int) -> list[int | None]:
    """Return each column's width in a table of a usual size; `None` for all, unless each has a sound percentage."""
    if not percentages or len(percentages) != columns or not all(0 <= share <= 100 for share in percentages):
        return [None] * columns
    total = max(_TABLE_PIXELS, _UNSET_PIXELS * columns)
    return [max(1, round(share * total / 100)) for share in percentages]
