"""Pairing the equal items of two sequences, in order, in close to linear time.

This is a patience diff. An item that occurs just once in each sequence is almost surely the same item, so the most such
pairs that do not cross become anchors, and the stretches between anchors are aligned in the same way. In "a x b x c"
and "a b x d", the anchors are "a" and "b"; after them "x" is unique too. Only short stretches get a quadratic search.
"""

from bisect import bisect_left, bisect_right
from collections import Counter, defaultdict, deque
from collections.abc import Hashable, Iterator, Sequence
from difflib import SequenceMatcher
from typing import TypeAlias

Pairs: TypeAlias = list[tuple[int, int]]
"""Indices into an old and a new sequence, rising in both."""

_QUADRATIC_LIMIT = 2_500
"""The product of two lengths up to which a quadratic search is cheap."""
_MOST_ROUNDS = 6
"""How many times stretches are divided at anchors. What is unpaired then stays so, which bounds the time."""


def align(old: Sequence[Hashable], new: Sequence[Hashable], rounds: int = _MOST_ROUNDS) -> Pairs:
    """Return the indices of equal items, in pairs that do not cross. They are many, but not always the most."""
    start, end = common_ends(old, new)
    middle = _align_middle(old[start : len(old) - end], new[start : len(new) - end], rounds)
    return [
        *[(index, index) for index in range(start)],
        *[(left + start, right + start) for left, right in middle],
        *[(len(old) - back, len(new) - back) for back in range(end, 0, -1)],
    ]


def common_ends(old: Sequence[object], new: Sequence[object]) -> tuple[int, int]:
    """Return how many items the two have in common at their start, and how many more at their end."""
    start, shorter = 0, min(len(old), len(new))
    while start < shorter and old[start] == new[start]:
        start += 1
    end = 0
    while end < shorter - start and old[-1 - end] == new[-1 - end]:
        end += 1
    return start, end


def _align_middle(old: Sequence[Hashable], new: Sequence[Hashable], rounds: int) -> Pairs:
    """Align two sequences that differ in their first items and in their last."""
    if not old or not new or not rounds:
        return []
    if len(old) * len(new) <= _QUADRATIC_LIMIT:
        blocks = SequenceMatcher(None, old, new, autojunk=False).get_matching_blocks()
        return [(left + step, right + step) for left, right, size in blocks for step in range(size)]
    anchors = _anchors(old, new)
    pairs = list(anchors)
    for left, right in gaps(anchors, len(old), len(new)) if anchors else ():
        inner = align(old[left.start : left.stop], new[right.start : right.stop], rounds - 1)
        pairs += [(left.start + one, right.start + other) for one, other in inner]
    return sorted(pairs)


def _anchors(old: Sequence[Hashable], new: Sequence[Hashable]) -> Pairs:
    """Return the pairs to divide the sequences at: the items that occur once in each.

    If no item does, runs of 2, 4 or 8 items that occur once will do. Failing that, equal items are paired by turn.
    """
    numbers: dict[Hashable, int] = {}  # Items are replaced by numbers, as the hash of a node walks all of it.
    old, new = ([numbers.setdefault(item, len(numbers)) for item in each] for each in (old, new))
    for width in (1, 2, 4, 8):
        old_runs, new_runs = (list(zip(*[each[skip:] for skip in range(width)], strict=False)) for each in (old, new))
        old_counts, new_counts = Counter(old_runs), Counter(new_runs)
        places = {run: index for index, run in enumerate(new_runs) if new_counts[run] == 1 == old_counts[run]}
        if places:
            return rising([(index, places[run]) for index, run in enumerate(old_runs) if run in places])
    return rising(pair_by_turn(old, new))


def pair_by_turn(old: Sequence[Hashable], new: Sequence[Hashable]) -> list[tuple[int, int]]:
    """Pair the first of each value in `old` with the first in `new`, and so on, wherever they stand."""
    waiting: defaultdict[Hashable, deque[int]] = defaultdict(deque)
    for index, item in enumerate(new):
        waiting[item].append(index)
    return [(index, waiting[item].popleft()) for index, item in enumerate(old) if waiting.get(item)]


def rising(pairs: list[tuple[int, int]], weights: Sequence[int] | None = None) -> Pairs:
    """Return the most of `pairs` that do not cross, or the heaviest. They must be in the order of their first indices.

    That is a longest increasing subsequence of the second indices. Of the chains so far, one is worth extending only if
    none that ends lower weighs as much, and a binary search finds the heaviest that a pair can extend.
    """
    ends: list[int] = []  # For each such chain, the second index that it ends with,
    totals: list[int] = []  # its weight,
    last_pairs: list[int] = []  # and where in `pairs` its last pair is.
    previous: list[int] = []  # For each pair, the one before it in its chain, or -1.
    for index, (_, right) in enumerate(pairs):
        place = bisect_left(ends, right)
        previous.append(last_pairs[place - 1] if place else -1)
        total = (totals[place - 1] if place else 0) + (weights[index] if weights else 1)
        beaten = slice(place, bisect_right(totals, total, place))
        ends[beaten], totals[beaten], last_pairs[beaten] = [right], [total], [index]
    kept = []
    index = last_pairs[-1] if last_pairs else -1
    while index >= 0:
        kept.append(pairs[index])
        index = previous[index]
    return kept[::-1]


def gaps(pairs: Pairs, old_length: int, new_length: int) -> Iterator[tuple[range, range]]:
    """Yield the stretches of the two sequences between pairs, where at least one is not empty."""
    old_start = new_start = 0
    for old_end, new_end in [*pairs, (old_length, new_length)]:
        if old_start < old_end or new_start < new_end:
            yield range(old_start, old_end), range(new_start, new_end)
        old_start, new_start = old_end + 1, new_end + 1
