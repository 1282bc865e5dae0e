"""Finding which of the old blocks, rows or columns each new one comes from.

Equal texts are paired first, in order and then wherever they have moved. The rest are paired by their words, the most
alike first. What is still left between two pairs is paired by position.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby

import attrs

from prosetree.alignment import align, gaps, pair_by_turn, rising
from prosetree.conversions.markdown.like.codec import Entry
from prosetree.conversions.markdown.like.patch import WORD
from prosetree.conversions.markdown.like.units import Unit
from prosetree.limits import late_pattern

Group = tuple[Unit | None, list[Entry]]
"""Entries of the result that follow each other, and the unit to make them from."""

_WORD = late_pattern(WORD)
_COMMON = 8
"""A word that is in more texts than this suggests no pair, which keeps the search linear."""
_ALIKE = 0.4


def likeness(one: str, other: str) -> float:
    """Return the share of their words that two texts have in common, from 0 to 1."""
    return _shared(set(_WORD.findall(one)), set(_WORD.findall(other)))


def _shared(one: set[str], other: set[str]) -> float:
    return 2 * len(one & other) / (len(one) + len(other) or 1)


def origins(old: Sequence[str], new: Sequence[str], kinds: tuple[list[str], list[str]] | None = None) -> dict[int, int]:
    """Return the index in `old` for each index in `new` that has one. Position alone pairs only equal `kinds`."""
    found = {right: left for left, right in align(old, new)}
    lefts, rights = _unpaired(found, range(len(old)), range(len(new)))
    moved = pair_by_turn([old[left] for left in lefts], [new[right] for right in rights])
    stretches = list(_stretches(found, len(old), len(new)))
    found |= {rights[right]: lefts[left] for left, right in moved}
    _pair_by_words(found, old, new, stretches)
    taken = set(found.values())
    for old_range, new_range in _stretches(found, len(old), len(new)):
        lefts, rights = [i for i in old_range if i not in taken], [i for i in new_range if i not in found]
        if kinds and len(lefts) != len(rights):
            pairs = align([kinds[0][left] for left in lefts], [kinds[1][right] for right in rights])
            found |= {rights[right]: lefts[left] for left, right in pairs}
        else:
            found |= dict(zip(rights, lefts, strict=False))
    return found


def _unpaired(found: dict[int, int], old: range, new: range) -> tuple[list[int], list[int]]:
    taken = set(found.values())
    return [index for index in old if index not in taken], [index for index in new if index not in found]


def _stretches(found: dict[int, int], old_length: int, new_length: int) -> Iterator[tuple[range, range]]:
    return gaps(rising(sorted([(left, right) for right, left in found.items()])), old_length, new_length)


def _pair_by_words(
    found: dict[int, int], old: Sequence[str], new: Sequence[str], stretches: list[tuple[range, range]]
) -> None:
    lefts, rights = _unpaired(found, range(len(old)), range(len(new)))
    old_words = {left: set(_WORD.findall(old[left])) for left in lefts}
    holders = defaultdict(list)
    for left, words in old_words.items():
        for word in words:
            holders[word].append(left)
    in_place = {right: each.start + right - others.start for each, others in stretches for right in others[: len(each)]}
    scored = []
    for right in rights:
        words = set(_WORD.findall(new[right]))
        votes = Counter([left for word in sorted(words) if len(holders[word]) <= _COMMON for left in holders[word]])
        for left in {in_place.get(right, -1), *[left for left, _ in votes.most_common(3)]} & old_words.keys():
            is_in_place = left == in_place.get(right)
            if (score := _shared(words, old_words[left]) + 0.1 * is_in_place) >= _ALIKE:
                scored.append((-score, left, right))
    for _, left, right in sorted(scored):
        if left in old_words and right not in found:
            found[right] = left
            del old_words[left]


def groups(units: list[Unit], wanted: list[Entry]) -> list[Group]:
    """Return `wanted` in groups, with the units that give no block at their places among them."""
    owned = [(unit, entry) for unit in units for entry in unit.entries]
    kinds = [entry.kind for _, entry in owned], [entry.kind for entry in wanted]
    found = origins([entry.text for _, entry in owned], [entry.text for entry in wanted], kinds)
    owners = [owned[found[index]][0] if index in found else None for index in range(len(wanted))]
    _make_contiguous(owners, wanted)
    grouped: list[Group] = []
    for owner, entry in zip(owners, wanted, strict=True):
        if owner and grouped and grouped[-1][0] is owner:
            grouped[-1][1].append(entry)
        else:
            grouped.append((owner, [entry]))
    return _with_parted(_with_joined(_with_silent_units(grouped, units), units))


def _is_part(part: Entry, whole: Entry, beside: Entry) -> bool:
    """Tell whether most words of `part` are in `whole`, and `beside` does not account for them."""
    own, all_words, others = (set(_WORD.findall(entry.text)) for entry in (part, whole, beside))
    return len(own & all_words) > 0.7 * len(own) and bool((own & all_words) - others)


def _with_parted(grouped: list[Group]) -> list[Group]:
    """Let a block that was split off its neighbour come from that neighbour's unit too."""
    result = list(grouped)
    for index, (unit, entries) in enumerate(grouped):
        for other, theirs in grouped[max(index - 1, 0) : index + 2] if unit is None else ():
            if other and len(other.entries) == len(theirs) == 1 and _is_part(entries[0], other.entries[0], theirs[0]):
                result[index] = other, entries
    return result


def _with_joined(grouped: list[Group], units: list[Unit]) -> list[Group]:
    """Let a paragraph that has swallowed its neighbour come from both their units."""
    used = {unit for unit, _ in grouped}
    result = list(grouped)
    for index, (unit, entries) in enumerate(grouped):
        if unit is None or unit.syntax != "paragraph_open" or not len(unit.entries) == len(entries) == 1:
            continue
        for other in units[max(unit.index - 1, 0) : unit.index + 2]:
            is_free = other not in used and other.syntax == unit.syntax and len(other.entries) == 1
            if is_free and _is_part(other.entries[0], entries[0], unit.entries[0]):
                one, two = sorted([unit, other], key=lambda each: each.index)
                tokens, both = [*one.tokens, *two.tokens], [*one.entries, *two.entries]
                result[index] = (
                    attrs.evolve(one, text=one.text + two.gap + two.text, tokens=tokens, entries=both),
                    entries,
                )
    return result


def _make_contiguous(owners: list[Unit | None], wanted: list[Entry]) -> None:
    """Give a unit of several blocks one stretch: its longest, with what is new inside it and in its lists."""
    longest: dict[Unit, list[int]] = {}
    paired = [(index, owner) for index, owner in enumerate(owners) if owner]
    for unit, same in groupby(paired, lambda pair: pair[1]):
        longest[unit] = max(longest.get(unit, []), [index for index, _ in same], key=len)
    owners[:] = [None] * len(owners)
    for unit, indexes in longest.items():
        owners[indexes[0] : indexes[-1] + 1] = [unit] * (indexes[-1] + 1 - indexes[0])
    for order, step in (range(1, len(owners)), -1), (range(len(owners) - 2, -1, -1), 1):
        for index in order:
            neighbour, later = owners[index + step], wanted[max(index, index + step)]
            if neighbour and not neighbour.home and not owners[index] and later.is_item and later.start is None:
                owners[index] = neighbour if neighbour.syntax == "html_block" else None


def _with_silent_units(grouped: list[Group], units: list[Unit]) -> list[Group]:
    """Put each unit that gives no block before the next unit that has kept its place. Those at the top stay there."""
    top = next((unit.index for unit in units if unit.entries), 0)
    settled = dict(rising([(place, unit.index) for place, (unit, _) in enumerate(grouped) if unit]))
    result: list[Group] = [(unit, []) for unit in units[:top]]
    done = top
    for place, group in enumerate(grouped):
        if place in settled:
            result += [(unit, []) for unit in units[done : settled[place]] if not unit.entries]
            done = settled[place] + 1
        result.append(group)
    return result + [(unit, []) for unit in units[done:] if not unit.entries]
