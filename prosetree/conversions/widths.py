"""Column widths, which the tree holds as percentages and other formats in units of their own."""

from collections.abc import Sequence
from itertools import accumulate, pairwise


def whole_percentages(widths: Sequence[float]) -> list[int]:
    """Return whole numbers that add up to 100, in the proportions of `widths`, which must not all be 0."""
    total = sum(widths)
    return [right - left for left, right in pairwise([0, *(round(100 * edge / total) for edge in accumulate(widths))])]
