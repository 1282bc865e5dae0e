"""Finding the passages: stretches of text that the three versions do not cut into blocks at the same places.

A rewrite or another writer splits and joins blocks, and plain text has a paragraph for each line of code or of a table.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence, Set

from prosetree.transform.diff.alignment import align, gaps, rising
from prosetree.transform.diff.inline import WORD
from prosetree.transform.diff.matching import Unit, match_with_moves

_Links = set[tuple[int, int]]
"""Pairs of a base block and a block of another version that have text in common."""


def find_passages(versions: Sequence[Sequence[Unit]], recast: Set[int]) -> Iterator[tuple[range, range, range]]:
    """Yield, in order, the current, base and edited blocks of each passage. Each current block in `recast` has one."""
    current, base, edited = versions
    ours, theirs = _links(base, current), _links(base, edited)
    spans = [*_shared_spans(ours), *_shared_spans(theirs), *[(index, index) for index, own in ours if own in recast]]
    partners = [_by_first(ours), _by_first(theirs)]
    ends = [0, 0]
    for span in _united(spans):
        found = [[other for index in span for other in linked[index]] for linked in partners]
        if all(indices and min(indices) >= end for indices, end in zip(found, ends, strict=True)):
            ends = [max(indices) + 1 for indices in found]
            yield range(min(found[0]), ends[0]), span, range(min(found[1]), ends[1])


def _links(base: Sequence[Unit], other: Sequence[Unit]) -> _Links:
    """Link the blocks that match, and those of which the shorter has at least half of its words in the other."""
    links = set(rising(sorted((origin, index) for index, origin in match_with_moves(base, other).items())))
    same = sorted(pair for pair in links if base[pair[0]].text == other[pair[1]].text)
    for left, right in gaps(same, len(base), len(other)):
        if left and right and len(left) + len(right) > 2:
            (old_homes, old_words), (new_homes, new_words) = _words(base, left), _words(other, right)
            old_sizes, new_sizes = Counter(old_homes), Counter(new_homes)
            shared = Counter((old_homes[one], new_homes[two]) for one, two in align(old_words, new_words))
            links |= {
                pair for pair, count in shared.items() if 2 * count >= min(old_sizes[pair[0]], new_sizes[pair[1]])
            }
    return links


def _words(units: Sequence[Unit], indices: range) -> tuple[list[int], list[str]]:
    """Return the words of some blocks, after the index of the block that each is in."""
    homes: list[int] = []
    words: list[str] = []
    for index in indices:
        found = WORD.findall(units[index].text) or units[index].text.split()
        homes += [index] * len(found)
        words += found
    return homes, words


def _by_first(links: _Links) -> defaultdict[int, list[int]]:
    grouped = defaultdict(list)
    for first, second in links:
        grouped[first].append(second)
    return grouped


def _shared_spans(links: _Links) -> Iterator[tuple[int, int]]:
    """Yield the first and last base block wherever blocks are not linked one to one."""
    yield from ((index, index) for index, others in _by_first(links).items() if len(others) > 1)
    by_other = _by_first({(other, index) for index, other in links})
    yield from ((min(indices), max(indices)) for indices in by_other.values() if len(indices) > 1)


def _united(spans: list[tuple[int, int]]) -> list[range]:
    united: list[range] = []
    for first, last in sorted(spans):
        if united and first < united[-1].stop:
            united[-1] = range(united[-1].start, max(united[-1].stop, last + 1))
        else:
            united.append(range(first, last + 1))
    return united
