"""Which old sibling is which new one, and where one line became several or several became one."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Sequence

from prosetree.alignment import Pairs, gaps
from prosetree.commands.suggestions.text import only_line
from prosetree.schema import Node
from prosetree.transform.diff.inline import WORD
from prosetree.transform.diff.matching import Unit, match_in_order

_MOST_LINES = 8
"""Into how many lines one may be split, or how many may be joined, and still be seen as that."""


def _text(node: Node) -> str:
    return node.text_between(0, node.content.size, " ")


def paired(olds: Sequence[Node], news: Sequence[Node]) -> Pairs:
    """Return the siblings that are one block, edited or not."""
    return match_in_order(*[[Unit(node.attrs.get("id"), node, _text(node)) for node in each] for each in (olds, news)])


def splits_and_joins(olds: Sequence[Node], news: Sequence[Node], pairs: Pairs) -> dict[int, tuple[int, range]]:
    """Find what may be a split or a join: for its first old line, how many old lines it has, and the new ones.

    It is a changed line, or one without a partner, whose words are mostly those of several lines on the other side.
    """
    found: dict[int, tuple[int, range]] = {}
    unchanged = [(left, right) for left, right in pairs if olds[left] == news[right]]
    for left, right in gaps(unchanged, len(olds), len(news)):
        one, other = left.start, right.start
        inside = dict(pairs[slice(*_bounds(pairs, left))])
        while one < left.stop and other < right.stop:
            sizes = (1, _lines_of(olds[one], news[other : min(right.stop, other + _MOST_LINES)]))
            if sizes[1] < 2:
                sizes = (_lines_of(news[other], olds[one : min(left.stop, one + _MOST_LINES)]), 1)
            places = range(other, other + sizes[1])
            partners = [inside[each] for each in range(one, one + sizes[0]) if each in inside]
            taken = [new for old, new in inside.items() if new in places] if max(sizes) > 1 else []
            if max(sizes) > 1 and partners == taken:
                found[one] = sizes[0], places
                one, other = one + sizes[0], places.stop
            elif one in inside and inside[one] > other:
                other += 1
            else:
                one, other = one + 1, other + (one in inside)
    return found


def _bounds(pairs: Pairs, left: range) -> tuple[int, int]:
    return bisect_left(pairs, (left.start, 0)), bisect_left(pairs, (left.stop, 0))


def _lines_of(whole: Node, candidates: Sequence[Node]) -> int:
    """Return how many of the first `candidates` are lines that share out the words of the line `whole`."""
    if only_line(whole) is None:
        return 0
    unused, count = Counter(WORD.findall(_text(whole).casefold())), 0
    for candidate in candidates:
        words = Counter(WORD.findall(_text(candidate).casefold())) if only_line(candidate) else Counter()
        if 2 * (words & unused).total() <= words.total():
            break
        unused, count = unused - words, count + 1
    return count
