"""Turning the slots that are alive into lines of inline content, with merged marks and the right spaces between."""

from collections.abc import Iterator, Sequence
from itertools import groupby, zip_longest
from typing import NamedTuple

from prosetree.commands.rewrite.conflicts import Referee
from prosetree.commands.rewrite.three_way.markup import Decide, Marks, merge_marks
from prosetree.commands.rewrite.three_way.matching import in_table
from prosetree.commands.rewrite.three_way.parts import (
    BASE,
    BREAK,
    CURRENT,
    NEW,
    SIDE,
    SIDES,
    VERSIONS,
    Part,
    Piece,
    Pieces,
    conflict_at,
    other,
    text_of,
)
from prosetree.commands.rewrite.three_way.slots import Slot, conflict_over
from prosetree.transform.diff.inline import WORD


class MergedLine(NamedTuple):
    """A line of the result: the slot that starts it, the versions in which that starts a line, and its content."""

    start: Slot
    parts: list[Part | None]
    content: list[Piece]


def merged_lines(slots: Sequence[Slot], referee: Referee) -> list[MergedLine]:
    """Return the lines of the result."""
    writer = _Writer(slots, referee)
    lines = []
    for line in _lines(slots, writer.breaks):
        parts = [token.line if token and token.starts_line else None for token in line[0].tokens]
        lines.append(MergedLine(line[0], parts, list(writer.content(line))))
    return lines


def _lines(slots: Sequence[Slot], breaks: dict[Slot, Pieces]) -> Iterator[list[Slot]]:
    """Yield the slots that are alive, line by line."""
    line: list[Slot] = []
    passed: list[Slot] = []
    for slot in slots:
        starts_line = slot.starts_line and slot not in breaks
        if not slot.alive:
            passed += [slot] if starts_line else []
            continue
        # Each side may have deleted another start before this word, though both have it in a line of its own.
        is_orphan = passed and all(any(each.tokens[side] for each in passed) for side in SIDES)
        if starts_line or is_orphan or not line or not _takes_words(line[0]):
            if line and not _is_emptied(line):
                yield line
            line = [] if starts_line else [next(filter(_takes_words, reversed(passed)), None) or _start_of(slot)]
        line.append(slot)
        passed = []
    if line and not _is_emptied(line):
        yield line


def _takes_words(start: Slot) -> bool:
    """Tell whether a line is a textblock on either side. Words that moves leave behind any other start a line."""
    return any(token.line.holds_text for token in filter(None, (start.tokens[CURRENT], start.tokens[NEW])))


def _start_of(slot: Slot) -> Slot:
    """Return a start for a word that has lost its own: a copy of the one that it has on its side."""
    side = CURRENT if slot.tokens[CURRENT] else NEW
    start = Slot([None, None, None], near=slot.near)
    start.tokens[side] = slot.token.line.tokens[0]
    return start


def _is_emptied(line: Sequence[Slot]) -> bool:
    """Tell whether a line is the second half of a split, all of whose words the other side deleted."""
    start = line[0]
    return len(line) == 1 and not (start.tokens[BASE] or start.token.following is None or in_table(start.token.line))


class _Writer:
    def __init__(self, slots: Sequence[Slot], referee: Referee) -> None:
        self._referee = referee
        self._first_replaced: dict[Slot, Slot] = {}
        self._last_replaced: dict[Slot, Slot] = {}
        self._find_replacements(slots)
        self.breaks = _lines_that_are_breaks(slots)
        self._last_dispute: tuple[object, int] = None, NEW

    def _find_replacements(self, slots: Sequence[Slot]) -> None:
        """Note, for each word that one side put in place of others, the first and the last of those."""
        for is_shared, group in groupby(slots, lambda slot: slot.is_shared or slot.starts_line):
            stretch = [] if is_shared else list(group)
            for side in SIDES if len(stretch) > 1 else ():
                removed = [slot for slot in stretch if slot.tokens[BASE] and slot.tokens[other(side)]]
                added = [slot for slot in stretch if slot.is_inserted_by(side) and not slot.floats]
                if removed and added:
                    self._first_replaced.update(dict.fromkeys(added, removed[0]))
                    self._last_replaced[added[-1]] = removed[-1]

    def content(self, line: Sequence[Slot]) -> Iterator[Piece]:
        model = None
        words: list[Pieces] = [()]
        for slot in line[1:]:
            words.append(self._word(slot, model))
            model = slot if slot.is_shared else model
        words.append(())
        for index, (slot, following) in enumerate(zip_longest(line, line[1:])):
            yield from words[index]
            yield from self._space(slot, following, words[index], words[index + 1])

    def _word(self, slot: Slot, previous: Slot | None) -> Pieces:
        if slot in self.breaks:
            return self.breaks[slot]
        tokens = slot.tokens
        if slot.origin is not None:
            tokens = [own or first for own, first in zip(tokens, slot.origin.tokens, strict=True)]
        current, base, new = (token.pieces if token else () for token in tokens)
        if current and new:
            return self._merge(slot, current, base or tuple((value, ()) for value, _ in new), new)
        model = self._first_replaced.get(slot) or previous
        if current or model is None:
            return current or new
        # A new word takes the marks that the format lost on the word that it replaces, or else follows.
        ours, shared = model.tokens[CURRENT], model.tokens[BASE]
        if not (ours and shared and ours.pieces and shared.pieces):
            return new
        had, written = ours.pieces[-1][1], shared.pieces[-1][1]
        if model is previous:
            had = tuple([mark for mark in had if mark.type.spec.get("inclusive", True) or mark in written])
        return tuple([(value, merge_marks(had, written, marks, lambda: NEW)) for value, marks in new])

    def _merge(self, slot: Slot, current: Pieces, base: Pieces, new: Pieces) -> Pieces:
        """Merge the marks of three versions of the same text, character by character."""
        if new in (base, current):
            return current
        if current == base:
            return new
        ours, shared, theirs = (_characters(pieces) for pieces in (current, base, new))
        merged = []
        for (value, had), (_, before), (_, wanted) in zip(ours, shared, theirs, strict=True):
            merged.append((value, merge_marks(had, before, wanted, self._decider(slot, (had, before, wanted)))))
        return tuple(merged)

    def _decider(self, slot: Slot, marks: Sequence[Marks]) -> Decide:
        """Return what settles a conflict of marks. Words in a row with the same conflict share one report."""

        def decide() -> int:
            token = slot.tokens[CURRENT] or slot.near
            assert token is not None
            if self._last_dispute[0] != (token.line, marks):
                last = token
                while last.following and last.following.pieces[0][1] == marks[CURRENT]:
                    last = last.following
                versions = [[mark.to_json() for mark in each] for each in marks]
                conflict = conflict_at("marks", token.line, (token.span()[0], last.span()[1]), versions, "new")
                self._last_dispute = (token.line, marks), SIDE[self._referee.decide(conflict)]
            return self._last_dispute[1]

        return decide

    def _space(self, slot: Slot, following: Slot | None, left: Pieces, right: Pieces) -> Pieces:
        """Return what goes between two slots: what the versions have between them, if any has them side by side."""
        current, base, new = (self._space_in(version, slot, following) for version in VERSIONS)
        if current is None and new is None:
            space = _made_up_space(slot, following, left, right)
        elif current is None or new is None:
            space = current or new or ()
            if current is None and space and left and right:
                # Between two words that have marks which the format lost, a new space has them too.
                had, written = _marks_around(left, right), _marks_in(NEW, slot)
                kept = tuple([mark for mark in had if mark not in written])
                space = tuple([(value, merge_marks(kept, (), marks, lambda: NEW)) for value, marks in space])
        elif new in (base, current):
            space = current
        elif base is not None and text_of(current) == text_of(base) == text_of(new):
            space = self._merge(slot, current, base, new)
        elif base is not None and text_of(base) not in (text_of(current), text_of(new)) and slot.is_shared:
            is_same = text_of(current) == text_of(new)
            stands = is_same or self._referee.decide(conflict_over("text", [slot], "new")) == "new"
            space = new if stands else current
        else:
            space = current if base is not None and text_of(new) == text_of(base) != text_of(current) else new
        return space or (((" ", ()),) if _would_join(left, right) else ())

    def _space_in(self, version: int, slot: Slot, following: Slot | None) -> Pieces | None:
        """Return the space between two slots in a version, where a replacement stands for what it replaces."""
        token = slot.tokens[version] or self._last_replaced.get(slot, slot).tokens[version]
        if token is None:
            return None
        after = following and (
            following.tokens[version] or self._first_replaced.get(following, following).tokens[version]
        )
        if following is None or (after and after.starts_line):
            return token.space if token.following is None else None
        return token.space if after is not None and token.following is after else None


def _characters(pieces: Pieces) -> list[Piece]:
    return [(each, marks) for value, marks in pieces for each in (value if isinstance(value, str) else [value])]


def _made_up_space(slot: Slot, following: Slot | None, left: Pieces, right: Pieces) -> Pieces:
    """Return the space for two tokens that no version has side by side: the second's own, or else the first's."""
    before = following.token.previous if following and following.token.key != BREAK else None
    if before is None:
        return ()
    if slot.token.key == BREAK:
        return before.space if before.key == BREAK else ()  # a line of code keeps its indentation
    if before.key != BREAK:
        text = text_of(before.space)
    else:
        text = text_of(slot.token.space) if slot.token.following else " " * text_of(right).isascii()
    return ((text, _marks_around(left, right)),) if text else ()


def _marks_around(left: Pieces, right: Pieces) -> Marks:
    return tuple([mark for mark in left[-1][1] if mark in right[0][1]])


def _marks_in(version: int, slot: Slot) -> Marks:
    token = slot.tokens[version]
    return token.pieces[-1][1] if token and token.pieces else ()


def _would_join(left: Pieces, right: Pieces) -> bool:
    """Tell whether two words would become one if nothing stood between them."""
    if not left or not right:
        return False
    last, first = left[-1][0], right[0][0]
    return (
        isinstance(last, str)
        and isinstance(first, str)
        and all(map(WORD.fullmatch, (last[-1], first[0], last[-1] + first[0])))
    )


def _lines_that_are_breaks(slots: Sequence[Slot]) -> dict[Slot, Pieces]:
    """Return the break for each new line that goes inside a block, such as code, that the format wrote as lines."""
    breaks: dict[Slot, Pieces] = {}
    waiting: list[Slot] = []
    for slot in slots:
        if slot.floats and slot.is_inserted_by(NEW):
            waiting += [slot] if slot.starts_line else []
        elif waiting and slot.alive:
            current, base, _ = slot.tokens
            if current and base and base.starts_line and not slot.starts_line:
                plain = [each for each in waiting if each.token.line.node.type is base.line.node.type]
                breaks.update(dict.fromkeys(plain, current.pieces))
            waiting = []
    return breaks
