"""The numbers that an outline's numbered blocks store, and the markers that they show."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Literal

import attrs

from prosetree.arguments import explains_arguments
from prosetree.conversions.outline.model import OutlineBlock, all_of
from prosetree.errors import ContentError, brief

_ROMAN_DIGITS = (
    ("", "m", "mm", "mmm"),
    ("", "c", "cc", "ccc", "cd", "d", "dc", "dcc", "dccc", "cm"),
    ("", "x", "xx", "xxx", "xl", "l", "lx", "lxx", "lxxx", "xc"),
    ("", "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix"),
)
_MOST_ROMAN = 3999


def renumber(blocks: Iterable[OutlineBlock]) -> list[OutlineBlock]:
    """Number each list from 1. A list is a run of numbered blocks with one level and one parent."""
    return number_lists(all_of(OutlineBlock, blocks), lambda items: 1)


def number_lists(blocks: Sequence[OutlineBlock], start_of: Callable[[list[OutlineBlock]], int]) -> list[OutlineBlock]:
    """Number each list from what `start_of` says for its items, which is asked in the order of the outline."""
    numbered = list(blocks)
    for indices in numbered_lists(blocks):
        for number, index in enumerate(indices, start_of([blocks[index] for index in indices])):
            if blocks[index].number != number:
                numbered[index] = attrs.evolve(blocks[index], number=number)
    return numbered


def numbered_lists(blocks: Iterable[OutlineBlock]) -> list[list[int]]:
    """Return the indices of each list's items. Descendants do not interrupt a list; any other block does."""
    lists: list[list[int]] = []
    open_lists: list[tuple[int, list[int]]] = []
    for index, block in enumerate(blocks):
        deepest_kept = block.level if block.is_numbered else block.level - 1 if block.indentable else -1
        while open_lists and open_lists[-1][0] > deepest_kept:
            open_lists.pop()
        if block.is_numbered:
            if not open_lists or open_lists[-1][0] != block.level:
                lists.append([])
                open_lists.append((block.level, lists[-1]))
            open_lists[-1][1].append(index)
    return lists


@explains_arguments
def format_marker(depth: int, number: int) -> str:
    """Return "1.", "a." or "i.", by turns as `depth` grows. After "z." comes "aa."; what has no letters gets digits."""
    if depth % 3 == 1 and number > 0:
        return f"{_letters(number)}."
    if depth % 3 == 2 and 0 < number <= _MOST_ROMAN:
        return "".join(digits[int(digit)] for digits, digit in zip(_ROMAN_DIGITS, f"{number:04}", strict=True)) + "."
    return f"{number}."


def _letters(number: int) -> str:
    letters = ""
    while number:
        number, letter = divmod(number - 1, 26)
        letters = chr(ord("a") + letter) + letters
    return letters


def markers(
    blocks: Iterable[OutlineBlock],
    *,
    by: Literal["ancestry", "level"] = "ancestry",
    formatter: Callable[[int, int], str] = format_marker,
) -> dict[str, str]:
    """Return the marker of each numbered block by its id, as `formatter(depth, number)` gives it.

    By "ancestry", the depth is the count of numbered ancestors, and the number is the block's own. By "level", the
    depth is the level, each level counts for itself, and any block that is not numbered resets all counts.
    """
    if not isinstance(by, str) or by not in _RULES:
        raise ContentError(f'markers go by "ancestry" or by "level", not by {brief(by)}')
    found = _RULES[by](all_of(OutlineBlock, blocks))
    return {block.id: formatter(depth, number) for block, depth, number in found}


def _by_ancestry(blocks: Iterable[OutlineBlock]) -> Iterator[tuple[OutlineBlock, int, int]]:
    ancestor_levels: list[int] = []
    for block in blocks:
        while ancestor_levels and (ancestor_levels[-1] >= block.level or not block.indentable):
            ancestor_levels.pop()
        if block.is_numbered:
            yield block, len(ancestor_levels), block.number
            ancestor_levels.append(block.level)


def _by_level(blocks: Iterable[OutlineBlock]) -> Iterator[tuple[OutlineBlock, int, int]]:
    counts: dict[int, int] = {}
    for block in blocks:
        if block.is_numbered:
            yield block, block.level, count_at(counts, block.level)
        else:
            counts.clear()


def count_at(counts: dict[int, int], level: int) -> int:
    """Count an item at `level`, forget the counts of deeper levels, and return the item's number."""
    while counts and next(reversed(counts)) > level:
        counts.popitem()
    counts[level] = counts.get(level, 0) + 1
    return counts[level]


_RULES = {"ancestry": _by_ancestry, "level": _by_level}
