"""Putting together what the two sides inserted at one place. What both inserted is there once."""

from collections.abc import Hashable, Iterator, Sequence
from itertools import groupby

from prosetree.alignment import align, gaps
from prosetree.commands.rewrite.three_way.matching import is_word
from prosetree.commands.rewrite.three_way.parts import (
    CURRENT,
    NEW,
    SIDES,
    Part,
)
from prosetree.commands.rewrite.three_way.slots import Slot

_Row = list[list[Slot]]
"""The lines of a table's row, or any other line alone."""


def as_one_insertion(ours: Sequence[Slot], theirs: Sequence[Slot]) -> list[Slot]:
    """Return two insertions at one place as one, if they agree wherever both have something, and else nothing."""
    if not ours or not theirs:
        return []
    pairs = align([slot.token.key for slot in ours], [slot.token.key for slot in theirs])
    between = list(gaps(pairs, len(ours), len(theirs)))
    if any(left and right for left, right in between) or (
        between and not any(is_word(ours[i].token) for i, _ in pairs)
    ):
        return []
    united, done = [], (0, 0)
    for left, right in pairs:
        united += [*ours[done[0] : left], *theirs[done[1] : right], _twin(ours[left], theirs[right])]
        done = left + 1, right + 1
    return [*united, *ours[done[0] :], *theirs[done[1] :]]


def _twin(ours: Slot, theirs: Slot) -> Slot:
    ours.tokens[NEW], ours.origin = theirs.tokens[NEW], ours.origin or theirs.origin
    return ours


def place_new_lines(slots: Sequence[Slot]) -> list[Slot]:
    """Put each whole new line before the next line that survives."""
    placed: list[Slot] = []
    waiting: dict[int, list[list[Slot]]] = {CURRENT: [], NEW: []}
    for slot in slots:
        if slot.floats:
            lines = waiting[CURRENT if slot.tokens[CURRENT] else NEW]
            if slot.starts_line:
                lines.append([])
            lines[-1].append(slot)
            continue
        if (waiting[CURRENT] or waiting[NEW]) and slot.alive and _may_follow_line(slot, waiting):
            placed += _interleaved(waiting[CURRENT], waiting[NEW])
            waiting = {CURRENT: [], NEW: []}
        placed.append(slot)
    return [*placed, *_interleaved(waiting[CURRENT], waiting[NEW])]


def _may_follow_line(slot: Slot, waiting: dict[int, list[list[Slot]]]) -> bool:
    own = [slot.tokens[side] for side in SIDES if waiting[side]]
    return slot.starts_line or all(token and token.starts_line for token in own)


def _interleaved(ours: Sequence[list[Slot]], theirs: Sequence[list[Slot]]) -> Iterator[Slot]:
    """Yield the lines that the two sides added at one place. A line that both added is there once."""

    def key(line: Sequence[Slot]) -> Hashable:
        part = line[0].token.line
        return tuple([slot.token.key for slot in line]), None if part.holds_text else (part.node.type, part.text)

    rows = _whole_rows(ours), _whole_rows(theirs)
    keys = [[tuple(map(key, row)) for row in each] if ours and theirs else [] for each in rows]
    pairs = align(keys[0], keys[1])
    done = 0, 0
    for left, right in [*pairs, (len(rows[0]), len(rows[1]))]:
        for row in _innermost_first(rows[0][done[0] : left], rows[1][done[1] : right]):
            yield from (slot for line in row for slot in line)
        if left < len(rows[0]):
            for line, twin in zip(rows[0][left], rows[1][right], strict=True):
                yield from map(_twin, line, twin)
        done = left + 1, right + 1


def _whole_rows(lines: Sequence[list[Slot]]) -> list[_Row]:
    """Group the lines of each row of a table, which are the same only as a whole. Any other line is alone."""

    def row_of(line: Sequence[Slot]) -> Part:
        part = line[0].token.line
        return next((wrapper for wrapper in part.path() if wrapper.role == "row"), part)

    return [list(row) for _, row in groupby(lines, row_of)]


def _innermost_first(ours: Sequence[_Row], theirs: Sequence[_Row]) -> list[_Row]:
    """Order two sides' new lines so that a paragraph added beside a list does not part it from a new item."""
    if not ours or not theirs:
        return [*ours, *theirs]

    def rank(rows: Sequence[_Row], index: int) -> tuple[int, int]:
        return _closeness(rows[index][0][0].token.line, 0), -_closeness(rows[-1][-1][0].token.line, -1)

    ordered: list[_Row] = []
    left = right = 0
    while left < len(ours) and right < len(theirs):
        is_ours = rank(ours, left) >= rank(theirs, right)
        ordered.append(ours[left] if is_ours else theirs[right])
        left, right = left + is_ours, right + (not is_ours)
    return [*ordered, *ours[left:], *theirs[right:]]


def _closeness(line: Part, edge: int) -> int:
    """Return how many wrappers a line shares with the one before it (edge 0) or after it (edge -1)."""
    part = line
    while part.parent is not None and part.parent.children[edge] is part:
        part = part.parent
    return len(part.path())
