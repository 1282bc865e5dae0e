"""Deciding which block of a new document is which block of an old one.

The surest evidence is used first. Blocks with the same id are paired. Then each stage in `_STAGES` looks only at the
stretches between the pairs so far: for equal content, for equal text, for shared rare words, and last for blocks that
merely stand in the same place. So a weak likeness can never pull apart what a strong one has paired.
"""

import re
from collections import Counter
from collections.abc import Callable, Hashable, Sequence
from itertools import groupby
from typing import NamedTuple, TypeAlias

from prosetree.alignment import Pairs, align, gaps, pair_by_turn, rising
from prosetree.transform.diff.inline import WORD

_LEAST_SHARED_WORDS = 0.4
"""The share of their words that two texts must have in common to be alike."""
_MOST_PAIRED_BY_PLACE = 8
"""Up to this many blocks that replace just as many are taken to be those blocks, however they were edited."""
_SIGNS = re.compile(r"\S+")


class Unit(NamedTuple):
    """A block as the matching sees it. Two with equal `content` are the same but for their ids."""

    id: Hashable | None
    content: Hashable
    text: str


_Stage: TypeAlias = Callable[[Sequence[Unit], Sequence[Unit]], Pairs]


def match_in_order(old: Sequence[Unit], new: Sequence[Unit]) -> Pairs:
    """Return the pairs of blocks that are one block, edited or not, and have not changed places."""
    old_ids, new_ids = ({unit.id for unit in units} - {None} for units in (old, new))
    ids, shared = old_ids | new_ids, old_ids & new_ids
    pairs = rising([pair for pair in _same_ids(old, new) if old[pair[0]].id is not None])
    for stage in _STAGES:
        # A block that is unpaired though its id is in both documents has moved, so it must not pair with another.
        # And if any id is in both, ids can be trusted: two blocks with different ones are not paired by place alone.
        taken = ids if shared and stage is _by_place else shared
        for left, right in list(gaps(pairs, len(old), len(new))):
            old_free = [index for index in left if old[index].id not in taken]
            new_free = [index for index in right if new[index].id not in taken]
            if old_free and new_free:
                found = stage([old[index] for index in old_free], [new[index] for index in new_free])
                pairs += [(old_free[one], new_free[other]) for one, other in found]
        pairs.sort()
    return pairs


def match_with_moves(old: Sequence[Unit], new: Sequence[Unit]) -> dict[int, int]:
    """Return the old index for each new block that has one, also where it has moved.

    A move is believed on the evidence of an id, of a text that no other block has, or of rare words.
    """
    origins = {right: left for left, right in _same_ids(old, new) if old[left].id is not None}
    old_counts, new_counts = Counter(unit.text for unit in old), Counter(unit.text for unit in new)
    taken = set(origins.values())
    for left, right in pair_by_turn([unit.text for unit in old], [unit.text for unit in new]):
        text = old[left].text
        if text and old_counts[text] == new_counts[text] == 1 and right not in origins and left not in taken:
            origins[right] = left
    # Blocks that are known now act as ids, so that the rest are matched between them.
    known = set(origins.values())
    old_units = [unit._replace(id=index if index in known else None) for index, unit in enumerate(old)]
    new_units = [unit._replace(id=origins.get(index)) for index, unit in enumerate(new)]
    origins |= {right: left for left, right in match_in_order(old_units, new_units)}
    old_rest = sorted(set(range(len(old))) - set(origins.values()))
    new_rest = [index for index in range(len(new)) if index not in origins]
    for left, right in _pair_by_rare_words([old[index] for index in old_rest], [new[index] for index in new_rest]):
        origins.setdefault(new_rest[right], old_rest[left])
    return origins


def match_staying(old: Sequence[Unit], new: Sequence[Unit]) -> Pairs:
    """Return pairs that do not cross. Of blocks that have changed places, those with the least text are left out."""
    pairs = match_in_order(old, new)
    old_rest = sorted(set(range(len(old))).difference([left for left, _ in pairs]))
    new_rest = sorted(set(range(len(new))).difference([right for _, right in pairs]))
    if not old_rest or not new_rest:
        return pairs
    found = match_with_moves([old[index] for index in old_rest], [new[index] for index in new_rest])
    moved = [(old_rest[left], new_rest[right]) for right, left in found.items()]
    pairs = sorted(
        pairs + [(left, right) for left, right in moved if old[left].text and resemble(old[left], new[right])]
    )
    return rising(pairs, [1 + len(old[left].text) * resemble(old[left], new[right]) for left, right in pairs])


class SharedWord(NamedTuple):
    """A word that an old and a new text have: the index of each text, and where in it the word starts."""

    old: int
    new: int
    old_offset: int
    new_offset: int


def shared_words(old: Sequence[str], new: Sequence[str]) -> list[SharedWord]:
    """Return the words that two rows of texts have in the same order, however each is cut into texts.

    Two texts share words by more than chance if those are half of the shorter, or if they end one and start the other.
    """
    old_words, new_words = (
        [
            (index, word)
            for index, text in enumerate(texts)
            for word in list(WORD.finditer(text)) or _SIGNS.finditer(text)
        ]
        for texts in (old, new)
    )
    old_homes, new_homes = ([index for index, _ in words] for words in (old_words, new_words))
    old_sizes, new_sizes = Counter(old_homes), Counter(new_homes)
    pairs = align([word[0] for _, word in old_words], [word[0] for _, word in new_words])
    found = []
    for (one, other), group in groupby(pairs, lambda pair: (old_homes[pair[0]], new_homes[pair[1]])):
        shared = list(group)
        starts = _is_edge(old_homes, shared[0][0], -1), _is_edge(new_homes, shared[0][1], -1)
        ends = _is_edge(old_homes, shared[-1][0], 1), _is_edge(new_homes, shared[-1][1], 1)
        is_overlap = (starts[0] and ends[1]) or (starts[1] and ends[0])
        if is_overlap or 2 * len(shared) >= min(old_sizes[one], new_sizes[other]):
            found += [SharedWord(one, other, old_words[i][1].start(), new_words[j][1].start()) for i, j in shared]
    return found


def _is_edge(homes: Sequence[int], index: int, step: int) -> bool:
    """Tell whether a word is the first of its text, or with a `step` of 1 the last."""
    return not 0 <= index + step < len(homes) or homes[index + step] != homes[index]


def _same_ids(old: Sequence[Unit], new: Sequence[Unit]) -> list[tuple[int, int]]:
    return pair_by_turn([unit.id for unit in old], [unit.id for unit in new])


def _equal_in(field: Callable[[Unit], Hashable], blank_too: bool = False) -> _Stage:
    """Return a stage that pairs blocks whose `field` is equal. It skips those without text unless `blank_too`."""

    def stage(old: Sequence[Unit], new: Sequence[Unit]) -> Pairs:
        old_keys, new_keys = (
            [field(unit) if unit.text or blank_too else object() for unit in units] for units in (old, new)
        )
        return align(old_keys, new_keys)

    return stage


def _words(unit: Unit) -> set[str]:
    return set(WORD.findall(unit.text.casefold()))


def _alike(one: set[str], other: set[str]) -> bool:
    return bool(one) and 2 * len(one & other) >= _LEAST_SHARED_WORDS * (len(one) + len(other))


def resemble(one: Unit, other: Unit) -> bool:
    """Tell whether two blocks have more in common than their place."""
    return one.text == other.text or one.id == other.id is not None or _alike(_words(one), _words(other))


def adds_words(old: Unit, new: Unit) -> bool:
    """Tell whether `new` has a word that `old` lacks."""
    return old.text != new.text and not _words(new) <= _words(old)


def _by_rare_words(old: Sequence[Unit], new: Sequence[Unit]) -> Pairs:
    return rising(_pair_by_rare_words(old, new))


def _pair_by_rare_words(old: Sequence[Unit], new: Sequence[Unit]) -> list[tuple[int, int]]:
    """Pair each old block with the new one that has most of its rare words, if they are alike. The pairs may cross.

    A word is rare if only one new block has it. Looking those up avoids comparing every block with every other.
    """
    new_words = [_words(unit) for unit in new]
    counts = Counter(word for words in new_words for word in words)
    block_with = {word: index for index, words in enumerate(new_words) for word in words if counts[word] == 1}
    candidates = []
    for index, unit in enumerate(old):
        words = _words(unit)
        votes = Counter(block_with[word] for word in words if word in block_with)
        if votes:
            best = min(votes, key=lambda block: (-votes[block], block))
            if _alike(words, new_words[best]):
                candidates.append((index, best))
    return candidates


def _by_place(old: Sequence[Unit], new: Sequence[Unit]) -> Pairs:
    """Pair first with first, second with second and so on: all of a few blocks, and otherwise those that are alike."""
    if len(old) == len(new) <= _MOST_PAIRED_BY_PLACE:
        return [(index, index) for index in range(len(old))]
    places = enumerate(zip(old, new, strict=False))
    return [(index, index) for index, (one, other) in places if _alike(_words(one), _words(other))]


# Blank blocks all look the same, so they come late: a wrong pair of them would keep better pairs apart.
_STAGES: tuple[_Stage, ...] = (
    _equal_in(lambda unit: unit.content),
    _equal_in(lambda unit: unit.text),
    _by_rare_words,
    _by_rare_words,  # In the shorter stretches that the first time leaves, more words are rare.
    _equal_in(lambda unit: unit.content, blank_too=True),
    _by_place,
)
