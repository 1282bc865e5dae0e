"""Finding which line, token and wrapper of a side is which of the base.

Lines are matched first, wherever they have moved. Lines that share most of their words form a passage, which is how a
split or a join shows, and the tokens of a passage are aligned in order. Of the tokens that are left, a phrase that both
have has moved. A single word that each has once is a *stray*: it is the same word, but that may be chance, so whatever
the other side wrote beside it does not follow it.

Nothing here bears on the merge's laws, which hold for any matching. A better one gives fewer conflicts.
"""

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from prosetree.alignment import align, gaps, rising
from prosetree.commands.rewrite.three_way.parts import BREAK, Part, Token
from prosetree.commands.rewrite.three_way.tables import pair_cells
from prosetree.transform.diff.inline import WORD
from prosetree.transform.diff.matching import Unit, match_with_moves, resemble, shared_words

_PHRASE = 3
"""The number of tokens from which equal ones in a row are taken to have moved."""


class Script(NamedTuple):
    """A side's tokens, and the token of the base that each one is."""

    tokens: list[Token]
    origins: dict[Token, Token]
    strays: dict[Token, Token]


class _Scope(NamedTuple):
    """Lines that are matched among themselves, such as those of a cell, and the pairs of indices found."""

    base: list[Part]
    side: list[Part]
    pairs: list[tuple[int, int]]


def match_lines(base: Part, side: Part, tables: Mapping[Part, Part]) -> list[tuple[Part, Part]]:
    """Return the pairs of a line of the base and the same line of a side. `tables` are the pairs of tables."""
    return [(each.base[old], each.side[new]) for each in _scopes(base, side, tables) for old, new in each.pairs]


def _scopes(base: Part, side: Part, tables: Mapping[Part, Part]) -> Iterator[_Scope]:
    in_tables = {line for pair in tables.items() for table in pair for line in table.lines()}
    old, new = ([line for line in root.lines() if line not in in_tables] for root in (base, side))
    yield _Scope(old, new, _line_pairs(old, new))
    for table, partner in tables.items():
        for cells in pair_cells(table, partner):
            old, new = (list(cell.lines()) for cell in cells)
            yield _Scope(old, new, (len(old) + len(new) > 2 and _line_pairs(old, new)) or [(0, 0)])


def _line_pairs(old: Sequence[Part], new: Sequence[Part]) -> list[tuple[int, int]]:
    old_units, new_units = [*map(_unit, old)], [*map(_unit, new)]

    def may_pair(one: int, another: int) -> bool:
        """A block without text is another kind of block only if that is how a format writes it."""
        if old[one].node.type is new[another].node.type or (old[one].holds_text and new[another].holds_text):
            return True
        wordless = not WORD.search(old[one].text + new[another].text)
        return wordless or resemble(old_units[one], new_units[another])

    found = match_with_moves(old_units, new_units).items()
    return sorted((origin, index) for index, origin in found if may_pair(origin, index) or old[origin].run)


def _unit(line: Part) -> Unit:
    if line.run is not None:
        return Unit(("run", line.role), line.role, "")
    node = line.node
    values = tuple([value for name, value in node.attrs.items() if name != "id"])
    return Unit(line.own_id(), (node.type, values, line.text), line.text)


def match_tokens(base: Part, side: Part, tables: Mapping[Part, Part]) -> Script:
    """Return a side's edit script. The lines of both must have their tokens."""
    origins: dict[Token, Token] = {}
    for scope in _scopes(base, side, tables):
        for old, new in _passages(scope):
            before, after = _tokens(old), _tokens(new)
            origins[after[0]] = before[0]
            pairs = align([token.key for token in before[1:]], [token.key for token in after[1:]])
            origins.update([(after[right + 1], before[left + 1]) for left, right in pairs])
    before, after = _tokens(base.lines()), _tokens(side.lines())
    _add_phrases(before, after, origins)
    return Script(after, origins, _strays(before, after, origins))


def _tokens(lines: Iterable[Part]) -> list[Token]:
    return [token for line in lines for token in line.tokens]


def _passages(scope: _Scope) -> Iterator[tuple[Sequence[Part], Sequence[Part]]]:
    """Yield the lines of the base and of the side that hold the same text: mostly one of each."""
    old, new, pairs = scope
    in_order = rising(pairs)
    moved = set(pairs).difference(in_order)
    links = set(in_order)
    same = [(left, right) for left, right in in_order if old[left].text == new[right].text]
    gone, come = {left for left, _ in moved}, {right for _, right in moved}
    for left, right in gaps(same, len(old), len(new)):
        lefts, rights = [each for each in left if each not in gone], [each for each in right if each not in come]
        if lefts and rights and len(lefts) + len(rights) > 2:
            words = shared_words(_texts(old, lefts), _texts(new, rights))
            links.update([(lefts[word.old], rights[word.new]) for word in words])
    for left, right in _united(links):
        yield [old[each] for each in left if each not in gone], [new[each] for each in right if each not in come]
    for origin, index in moved:
        yield [old[origin]], [new[index]]


def _texts(lines: Sequence[Part], indices: Sequence[int]) -> list[str]:
    return [lines[index].text if lines[index].holds_text else "" for index in indices]


def _united(links: Iterable[tuple[int, int]]) -> list[tuple[range, range]]:
    """Return the smallest pairs of ranges, in order and apart, such that each link lies within one pair."""
    united: list[tuple[range, range]] = []
    for old, new in sorted(links):
        left, right = range(old, old + 1), range(new, new + 1)
        while united and (left.start < united[-1][0].stop or right.start < united[-1][1].stop):
            above, beside = united.pop()
            left = range(above.start, left.stop)
            right = range(min(beside.start, right.start), max(beside.stop, right.stop))
        united.append((left, right))
    return united


def _add_phrases(before: Sequence[Token], after: Sequence[Token], origins: dict[Token, Token]) -> None:
    """Match the phrases that each version has once among its unmatched tokens, as far as they go on alike."""
    taken = {*origins, *origins.values()}

    def phrases(tokens: Sequence[Token]) -> dict[Hashable, int | None]:
        found: dict[Hashable, int | None] = {}
        length = 0
        for index, token in enumerate(tokens):
            length = 0 if token in taken or token.starts_line else length + 1
            if length >= _PHRASE:
                phrase = tuple([each.key for each in tokens[index + 1 - _PHRASE : index + 1]])
                found[phrase] = None if phrase in found else index
        return found

    def is_free(left: int, right: int) -> bool:
        if left == len(before) or right == len(after):
            return False
        one, another = before[left], after[right]
        return one.key == another.key and not (
            one in taken or another in taken or one.starts_line or another.starts_line
        )

    old_phrases = phrases(before)
    for phrase, right in phrases(after).items():
        left = old_phrases.get(phrase)
        if left is None or right is None or not is_free(left, right):
            continue
        while is_free(left - 1, right - 1):
            left, right = left - 1, right - 1
        starts = before[left - 1], after[right - 1]
        if all(each.starts_line and each not in taken and not in_table(each.line) for each in starts):
            origins[starts[1]] = starts[0]
            taken.update(starts)
        while is_free(left, right):
            origins[after[right]] = before[left]
            taken.update((before[left], after[right]))
            left, right = left + 1, right + 1


def in_table(line: Part) -> bool:
    return any(wrapper.role == "row" for wrapper in line.path())


def _strays(before: Sequence[Token], after: Sequence[Token], origins: Mapping[Token, Token]) -> dict[Token, Token]:
    kept = set(origins.values())
    deleted = {token.key: token for token in before if token not in kept and token.key != BREAK}
    found = {token: deleted[token.key] for token in after if token not in origins and token.key in deleted}
    if not found:
        return {}
    counts = Counter([token.key for token in (*before, *after)])
    return {token: origin for token, origin in found.items() if counts[token.key] == 2 and is_word(token)}


def is_word(token: Token) -> bool:
    """Tell whether a token says something: it is a word or an inline node, and no sign or line break."""
    return not isinstance(token.key, str) or WORD.match(token.key) is not None


def match_wrappers(lines: Sequence[tuple[Part, Part]]) -> dict[Part, Part]:
    """Return the wrapper of the base for each of a side's that has one, going by pairs of lines; the first count most.

    A wrapper that begins with a line in both, as a list item does, belongs to that line wherever it goes. The others
    are paired from the outside inwards.
    """
    origins: dict[Part, Part] = {}
    taken: set[Part] = set()

    def pair(old: Part, new: Part) -> bool:
        if old in taken or new in origins or old.role != new.role:
            return False
        origins[new] = old
        taken.add(old)
        return True

    for old, new in lines:
        if (one := _owned_wrapper(old)) and (another := _owned_wrapper(new)):
            pair(one, another)
    for old, new in lines:
        free = [wrapper for wrapper in old.path() if wrapper not in taken]
        for wrapper in new.path() if free else ():
            for index, candidate in enumerate(free):
                if pair(candidate, wrapper):
                    del free[: index + 1]
                    break
    return origins


def _owned_wrapper(line: Part) -> Part | None:
    """Return the list item or the block's container that a line begins."""
    parent = line.parent
    if parent is None or parent.children[0] is not line:
        return None
    return parent if parent.role == "item" or parent.node.type.name == "blockContainer" else None
