"""Deciding which shared children live on as which new ones.

Yjs can neither move nor rename an element: what is not kept in place is deleted and written anew, and takes with it
the cursors in it and whatever someone else is typing there. So only children with the same tag can be paired, pairs
cannot cross, and the best pairing is the one that keeps the most text. When a paragraph is split, its longer half
keeps the element; when two change places, the shorter one is rewritten.

That best pairing takes quadratic time to find. Long lists are first cut into short ones by the matching of our diff.
"""

from collections import Counter
from collections.abc import Callable, Sequence
from functools import cached_property

from prosetree.alignment import Pairs, align, common_ends, gaps
from prosetree.schema import Fragment, Node
from prosetree.transform.diff.inline import WORD
from prosetree.transform.diff.matching import Unit, match_in_order

_SMALL = 400  # the product of two lengths up to which every pair is weighed


class Child:
    """What one shared child stands for: a node, or a run of text nodes."""

    def __init__(self, content: Node | Fragment) -> None:
        self.content = content
        self.tag = content.type.name if isinstance(content, Node) else "text"
        self.id = content.attrs.get("id") if isinstance(content, Node) else None

    @cached_property
    def key(self) -> int:
        """Stands for the content while lists are aligned, which would hash the whole of it many times."""
        return hash(self.content)

    @cached_property
    def text(self) -> str:
        inner = self.content.content if isinstance(self.content, Node) else self.content
        return inner.text_between(0, inner.size, " ")

    @cached_property
    def words(self) -> Counter[str]:
        return Counter(WORD.findall(self.text))


def pair_children(old: Sequence[Child], new: Sequence[Child]) -> Pairs:
    """Return the indices of the children that are kept, and of those that they become."""
    return _pair(old, new, [_equal, _alike, _same_tag])


def _pair(old: Sequence[Child], new: Sequence[Child], stages: list[Callable[..., Pairs]]) -> Pairs:
    if len(old) == len(new) == 1:
        return [(0, 0)] if old[0].tag == new[0].tag else []
    if len(old) * len(new) <= _SMALL:
        return _keep_most(old, new)
    if not stages:
        return []
    pairs = stages[0](old, new)
    for left, right in list(gaps(pairs, len(old), len(new))):
        inner = _pair(old[left.start : left.stop], new[right.start : right.stop], stages[1:])
        pairs += [(left[one], right[other]) for one, other in inner]
    return sorted(pairs)


def _equal(old: Sequence[Child], new: Sequence[Child]) -> Pairs:
    """Pair equal children. Blank ones all look the same, and would keep better pairs apart."""
    old_keys, new_keys = ([(child.tag, child.key) if child.text else object() for child in each] for each in (old, new))
    return align(old_keys, new_keys)


def _alike(old: Sequence[Child], new: Sequence[Child]) -> Pairs:
    old_units, new_units = ([Unit(child.id, child.key, child.text) for child in each] for each in (old, new))
    return [(one, other) for one, other in match_in_order(old_units, new_units) if old[one].tag == new[other].tag]


def _same_tag(old: Sequence[Child], new: Sequence[Child]) -> Pairs:
    return align([child.tag for child in old], [child.tag for child in new])


def _keep_most(old: Sequence[Child], new: Sequence[Child]) -> Pairs:
    """Return the pairs of the greatest total worth. `best[i][j]` is that worth for `old[i:]` and `new[j:]`."""
    worth = [[_worth(one, other) for other in new] for one in old]
    best = [[0] * (len(new) + 1) for _ in range(len(old) + 1)]
    for i in reversed(range(len(old))):
        for j in reversed(range(len(new))):
            best[i][j] = max(best[i + 1][j], best[i][j + 1], worth[i][j] + best[i + 1][j + 1])
    pairs, i, j = [], 0, 0
    while best[i][j]:
        if worth[i][j] and best[i][j] == worth[i][j] + best[i + 1][j + 1]:
            pairs.append((i, j))
            i, j = i + 1, j + 1
        elif best[i][j] == best[i + 1][j]:
            i += 1
        else:
            j += 1
    return pairs


def _worth(old: Child, new: Child) -> int:
    """Return about how much is kept if one child becomes the other: 1 for the element, and 2 for each character."""
    if old.tag != new.tag:
        return 0
    shared_words = sum((len(word) + 1) * count for word, count in (old.words & new.words).items()) - 1
    worth = 1 + 2 * max(shared_words, sum(common_ends(old.text, new.text)))
    if old.id is not None and old.id == new.id:
        worth += 2 + min(len(old.text), len(new.text))
    return worth + (2 if old.content == new.content else 0)
