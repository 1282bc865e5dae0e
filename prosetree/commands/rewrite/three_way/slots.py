"""Laying the edit scripts of the two sides over each other, as one row of slots.

Each side becomes an order of *all* the tokens of the base, in which a deleted one stays behind its neighbour, and a
list of insertions that each hang on one of those tokens. The two orders are merged by moving tokens within a linked
list, so none can get lost or doubled. An insertion goes wherever the token that it hangs on goes. That is how typing
follows a block that the other side has moved.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby, pairwise

import attrs

from prosetree.alignment import rising
from prosetree.commands.rewrite.conflicts import Conflict, ConflictKind, Outcome, Referee
from prosetree.commands.rewrite.three_way.matching import Script
from prosetree.commands.rewrite.three_way.parts import (
    BASE,
    CURRENT,
    NEW,
    SIDES,
    VERSIONS,
    Token,
    conflict_at,
    text_of,
)


@attrs.define(eq=False)
class Slot:
    """One token, in each version that has it. The result has the slots that are `alive`."""

    tokens: list[Token | None]
    alive: bool = True
    moved_by: tuple[int, ...] = ()
    floats: bool = False
    """It is part of a whole new line, which goes between two lines and never into one."""
    origin: Slot | None = None
    """For a stray word, its slot at the place where the base has it."""
    near: Token | None = None
    """The current document's token at this place, or the last before it."""

    @property
    def token(self) -> Token:
        """The token in the first version that has it."""
        found = self.tokens[CURRENT] or self.tokens[NEW] or self.tokens[BASE]
        assert found is not None
        return found

    @property
    def is_shared(self) -> bool:
        return None not in self.tokens

    @property
    def starts_line(self) -> bool:
        """Whether it starts a line in the result. A version may have a line break where another starts a line."""
        current, base, new = self.tokens
        if current and base and new and new.starts_line != base.starts_line:
            return new.starts_line
        return self.token.starts_line

    def is_inserted_by(self, side: int) -> bool:
        """Tell whether that side, and it alone, has the token."""
        return self.tokens[side] is not None and self.tokens.count(None) == 2


def conflict_over(kind: ConflictKind, slots: Sequence[Slot], kept: Outcome) -> Conflict:
    """Return a conflict about some slots, with each version's text of them."""
    versions = [[token for slot in slots if (token := slot.tokens[version])] for version in VERSIONS]
    texts = ["".join([_quoted(token) for token in tokens]).strip() for tokens in versions]
    own, near = versions[CURRENT], slots[0].near
    assert near is not None
    if not own:
        return conflict_at(kind, near.line, (near.span()[1],) * 2, texts, kept)
    ends = [*own[0].span(), *own[-1].span()]
    return conflict_at(kind, own[0].line, (min(ends), max(ends)), texts, kept)


def _quoted(token: Token) -> str:
    if token.line.run is not None:
        return "\n" + token.line.run.text_between(0, token.line.run.size, "\n")
    return token.text + (text_of(token.space) if token.line.holds_text else token.line.text)


class _Side:
    """One side's order of the base's slots, the slots that it has moved, and what it has inserted after each."""

    def __init__(self, side: int, script: Script, base: Sequence[Slot], head: Slot) -> None:
        self._side = side
        self._slot_of = {slot.tokens[BASE]: slot for slot in base}
        self._index = {slot: index for index, slot in enumerate(base)}
        kept = []
        for token in script.tokens:
            if token in script.origins:
                kept.append(self._slot_of[script.origins[token]])
                kept[-1].tokens[side] = token
        self.moved = self._moved(kept)
        for slot in self.moved:
            slot.moved_by += (side,)
        self.order = self._with_deleted([head, *kept], base)
        self.insertions = self._insertions(script, base, head)

    def _moved(self, kept: Sequence[Slot]) -> set[Slot]:
        """Return the least text that must have moved for the rest to be in the order of the base."""
        places = enumerate([self._index[slot] for slot in kept])
        runs = [list(run) for _, run in groupby(places, lambda pair: pair[1] - pair[0])]
        if all(before[0][1] < after[0][1] for before, after in pairwise(runs)):
            return set()
        weights = [sum(_weight(kept[place].token) for place, _ in run) for run in runs]
        staying = set(rising([run[0] for run in runs], weights))
        return {kept[place] for run in runs if run[0] not in staying for place, _ in run}

    def _with_deleted(self, kept: Sequence[Slot], base: Sequence[Slot]) -> list[Slot]:
        """Return `kept` with the deleted slots put back. Words move with their line, and lines with a section."""
        successor = dict(pairwise(kept))
        behind: dict[Slot, list[Slot]] = {}
        previous = last_staying = kept[0]
        deleted: list[Slot] = []
        for slot in [*base, None]:
            if slot is not None and slot.tokens[self._side] is None:
                deleted.append(slot)
                continue
            host = previous
            for each in deleted:
                if each.starts_line and successor.get(previous) is not slot:
                    host = last_staying
                behind.setdefault(host, []).append(each)
            deleted = []
            if slot is not None:
                previous, last_staying = slot, last_staying if slot in self.moved else slot
        self.moved.update([each for host, slots in behind.items() if host in self.moved for each in slots])
        return [each for slot in kept for each in (slot, *behind.get(slot, ()))]

    def _insertions(self, script: Script, base: Sequence[Slot], head: Slot) -> dict[Slot, list[Slot]]:
        found: dict[Slot, list[Slot]] = {}
        host = head
        run: list[Slot] = []
        for token in [*script.tokens, None]:
            if token is not None and token not in script.origins:
                run.append(Slot([None, None, None], origin=self._slot_of.get(script.strays.get(token))))
                run[-1].tokens[self._side] = token
                continue
            if run:
                floats = False
                for slot in run if token is None or token.starts_line else ():
                    floats = slot.floats = floats or slot.starts_line
                # Words that replace others hang on the first of those, so that they take their place.
                index = self._index.get(host, -1) + 1
                if index < len(base) and base[index].tokens[self._side] is None and not base[index].starts_line:
                    host = base[index]
                found[host], run = run, []
            if token is not None:
                host = self._slot_of[script.origins[token]]
        return found


def _weight(token: Token) -> int:
    return len(token.text) if token.line.run is None else token.line.run.size


def overlay(base: Iterable[Token], scripts: Sequence[Script], referee: Referee) -> list[Slot]:
    """Return all the slots, in the merged order. `scripts` are the current and the new side's."""
    shared = [Slot([None, token, None]) for token in base]
    head = Slot([None, None, None])
    current, new = (_Side(side, script, shared, head) for side, script in zip(SIDES, scripts, strict=True))
    near = scripts[0].tokens[0]
    for slot in shared:
        near = slot.near = slot.tokens[CURRENT] or near
        slot.alive = slot.is_shared
    slots: list[Slot] = []
    for slot in _merged_order(current, new, referee):
        if slot is not head:
            slots.append(slot)
        ours, theirs = current.insertions.get(slot, ()), new.insertions.get(slot, ())
        slots += [*theirs, *ours] if ours and theirs and _comes_first(theirs, slot) else [*ours, *theirs]
    near = scripts[0].tokens[0]
    for slot in slots:
        near = slot.near = slot.tokens[CURRENT] or near
    return slots


def _comes_first(theirs: Sequence[Slot], host: Slot) -> bool:
    """Tell whether the new side's insertion goes before the current side's at the same place.

    Words that replace the token which both hang on come first. Words typed at a split go with the words after it.
    """
    if host.tokens[BASE] and (host.tokens[CURRENT] is None) != (host.tokens[NEW] is None):
        return host.tokens[NEW] is None
    return theirs[-1].starts_line and not theirs[-1].floats


def _merged_order(current: _Side, new: _Side, referee: Referee) -> Iterator[Slot]:
    """Yield the new side's order after the current side's moves were made in it."""
    if not current.moved or not new.moved:
        yield from current.order if current.moved else new.order
        return
    after: dict[Slot, Slot | None] = dict(pairwise(new.order)) | {new.order[-1]: None}
    before = {slot: previous for previous, slot in pairwise(new.order)}
    for previous, run in _moves_to_make(current, new, referee):
        for slot in run:
            if following := after[slot]:
                before[following] = before[slot]
            after[before[slot]] = following
        # A line goes between lines, also if the new side has moved words to the end of the one that it follows.
        while run[0].starts_line and (following := after[previous]) in new.moved and not following.starts_line:
            previous = following
        for slot in run:
            if following := after[previous]:
                before[following] = slot
            after[slot], after[previous], before[slot] = following, slot, previous
            previous = slot
    following = new.order[0]
    while following:
        yield following
        following = after[following]


def _moves_to_make(current: _Side, new: _Side, referee: Referee) -> Iterator[tuple[Slot, list[Slot]]]:
    """Yield each run that the current side moved, after the slot that it follows, unless the new side's move wins."""

    def kept_before(side: _Side) -> dict[Slot, Slot]:
        found, previous = {}, side.order[0]
        for slot in side.order:
            found[slot] = previous
            previous = slot if slot.is_shared else previous
        return found

    ours, theirs = kept_before(current), kept_before(new)
    previous = current.order[0]
    for (is_moved, by_both), group in groupby(current.order, lambda slot: (slot in current.moved, slot in new.moved)):
        run = list(group)
        if is_moved and by_both:
            differs = any(ours[slot] is not theirs[slot] for slot in run if slot.is_shared)
            is_moved = differs and referee.decide(conflict_over("move", run, "new")) == "current"
        if is_moved:
            yield previous, run
        previous = run[-1]
