"""Finding the places where both sides changed the same thing, and settling them.

There are three: one side deleted a line that the other changed; both replaced the same words; or one moved words that
the other moved or deleted. Each is reported as a conflict, and then the slots in it are as the winning side has them.
A slot that all three versions have is alive whichever side that is.
"""

from collections import Counter
from collections.abc import Container, Iterator, Sequence
from functools import partial
from itertools import groupby

from prosetree.commands.rewrite.conflicts import ConflictKind, Outcome, Referee
from prosetree.commands.rewrite.three_way.insertions import as_one_insertion, place_new_lines
from prosetree.commands.rewrite.three_way.markup import is_changed
from prosetree.commands.rewrite.three_way.matching import in_table, is_word
from prosetree.commands.rewrite.three_way.parts import (
    BASE,
    BREAK,
    CURRENT,
    NEW,
    OUTCOME,
    SIDE,
    SIDES,
    Part,
    Token,
    other,
)
from prosetree.commands.rewrite.three_way.slots import Slot, conflict_over
from prosetree.commands.rewrite.three_way.tables import DeletedColumn
from prosetree.schema import Node
from prosetree.transform.diff.inline import WORD


def settle(slots: list[Slot], deleted_columns: Sequence[DeletedColumn], referee: Referee) -> list[Slot]:
    """Return the slots in their final order, each alive or not for good."""
    decided: set[Slot] = set()
    for deleter in SIDES:
        _settle_deleted_lines(slots, deleter, referee, decided)
    if deleted_columns:
        _settle_deleted_columns(slots, deleted_columns, decided)
    slots = place_new_lines(list(_settle_stretches(slots, referee, decided)))
    _settle_moved_words(slots, referee, decided)
    return slots


def _side_with(side: int, slots: Sequence[Slot]) -> None:
    for slot in slots:
        slot.alive = slot.tokens[side] is not None


def _starts_base_line(slot: Slot) -> bool:
    token = slot.tokens[BASE]
    return token is not None and token.starts_line


# One side deleted a line that the other changed


def _settle_deleted_lines(slots: Sequence[Slot], deleter: int, referee: Referee, decided: set[Slot]) -> None:
    """Keep a deleted line, or the row or table around it, if the other side wrote in it."""
    keeper = other(deleter)
    lines: dict[Part, list[Slot]] = {}
    line: list[Slot] = []
    for slot in slots:
        if (token := slot.tokens[BASE]) is not None:
            line = lines.setdefault(token.line, [])
        if not slot.floats and not slot.is_inserted_by(deleter):
            line.append(slot)
    deleted = {part for part, own in lines.items() if _is_deleted(own, deleter)}
    in_use = {wrapper for part in lines.keys() - deleted for wrapper in part.path()} if deleted else set()
    units: dict[Part, list[list[Slot]]] = {}
    for part, own in lines.items():
        if part in deleted and not _is_deleted(own, keeper):
            whole = (each for each in part.path() if each.role in ("table", "row") and each not in in_use)
            units.setdefault(next(whole, part), []).append(own)
    for unit in units.values():
        together = [slot for own in unit for slot in own]
        if any(_is_written_in(own, keeper) for own in unit):
            kept = OUTCOME[keeper]
        elif any(_is_rearranged(own, keeper) for own in unit):
            kept = OUTCOME[deleter]
        else:
            _side_with(deleter, together)  # what is left is a split, or what the deleted words stood for
            continue
        _side_with(SIDE[referee.decide(conflict_over("deletion", together, kept))], together)
        decided.update(together)


def _settle_deleted_columns(slots: Sequence[Slot], columns: Sequence[DeletedColumn], decided: set[Slot]) -> None:
    """Take away the cells of deleted columns, or give those that stay their words back. `tables` has decided which."""
    places = {line: (column, cell) for column in columns for cell in column.cells for line in cell.lines()}
    surviving: set[Part] = set()
    for slot in slots:
        found = [token and places.get(token.line) for token in slot.tokens]
        place = found[CURRENT] or found[NEW]
        if not place or (slot.is_shared and not all(found)):
            continue  # a shared word that a side moved into the column, or out of it, stays
        keeper = place[0].keeper
        own = None if keeper is None else found[keeper]
        if keeper is None:
            slot.alive = slot.is_shared and not slot.starts_line
            decided.add(slot)
        elif own:
            if slot.alive and slot.starts_line:
                surviving.add(own[1])
                slot.tokens[other(keeper)] = None  # its blank cell was only a stand-in
            slot.alive = slot.alive or own[1] in surviving
            decided.add(slot)


def _is_deleted(line: Sequence[Slot], side: int) -> bool:
    """Tell whether a side kept nothing of a line, or made it a block without text."""
    start = next(filter(_starts_base_line, line))
    before, own = start.tokens[BASE], start.tokens[side]
    is_gone = own is None or (before is not None and before.line.holds_text and not own.line.holds_text)
    return is_gone and all(slot is start or slot.tokens[side] is None for slot in line)


def _is_written_in(line: Sequence[Slot], side: int) -> bool:
    added = [slot.token for slot in line if slot.is_inserted_by(side) and slot.token.key != BREAK]
    removed = [token for slot in line if slot.tokens[side] is None and (token := slot.tokens[BASE])]
    return bool(added) and not (side == CURRENT and _are_written_as(added, removed))


def _is_rearranged(line: Sequence[Slot], side: int) -> bool:
    """Tell whether a side moved a line, or changed its type or attributes."""
    start = next(filter(_starts_base_line, line))
    before, after = start.tokens[BASE], start.tokens[side]
    if before is None or after is None or not after.starts_line:
        return False
    has_same_id = before.line.own_id() == after.line.own_id() is not None
    return side in start.moved_by or is_changed(before.line.node, after.line.node, side == NEW or has_same_id)


def _are_written_as(tokens: Sequence[Token], written: Sequence[Token]) -> bool:
    """Tell whether some tokens are inline nodes that a format may have turned into `written`: a mention into "@Ann"."""
    nodes = [token.key for token in tokens if isinstance(token.key, Node)]
    if len(nodes) < len(tokens) or not any(map(is_word, written)):
        return False
    if any(token.line.own_id() == written[0].line.own_id() is not None for token in tokens):
        return False  # a base that has the ids has lost nothing, so someone has put the nodes there
    said = set(WORD.findall(" ".join(f"{node.text_content} {list(node.attrs.values())}" for node in nodes)))
    return all(
        any(node.type is token.key.type and not is_changed(token.key, node, False) for node in nodes)
        if isinstance(token.key, Node)
        else said.issuperset(WORD.findall(token.text))
        for token in written
    )


# Both sides changed the words between two that all have


def _settle_stretches(slots: Sequence[Slot], referee: Referee, decided: set[Slot]) -> Iterator[Slot]:
    def is_open(slot: Slot) -> bool:
        return not (slot.is_shared or slot in decided or _starts_base_line(slot))

    start = slots[0]
    for is_stretch, group in groupby(slots, is_open):
        run = list(group)
        if not is_stretch:
            start = run[-1]
            yield from run
            continue
        stretch = [slot for slot in run if not slot.floats]
        ours, theirs = ([slot for slot in stretch if slot.alive and slot.is_inserted_by(side)] for side in SIDES)
        if united := as_one_insertion(ours, theirs):
            index, inserted = min(stretch.index(ours[0]), stretch.index(theirs[0])), {*ours, *theirs}
            stretch[index:] = [*united, *[slot for slot in stretch[index:] if slot not in inserted]]
        elif ours or theirs:
            stretch = _settle_replacements(stretch, start, referee, decided)
        yield from stretch
        yield from [slot for slot in run if slot.floats]


def _settle_replacements(stretch: list[Slot], start: Slot, referee: Referee, decided: set[Slot]) -> list[Slot]:
    """Settle each place where the two sides replaced the same words, or one deleted all that the other replaced."""
    for clash in _clashes(stretch):
        added = [slot.token for slot in clash if slot.is_inserted_by(CURRENT)]
        removed = [token for slot in clash if slot.tokens[CURRENT] is None and (token := slot.tokens[BASE])]
        outcome: Outcome = "new"
        if not (added and _are_written_as(added, removed)):
            outcome = referee.decide(conflict_over("text", clash, "both" if _is_rewritten(clash, start) else "new"))
        decided.update(clash)
        if outcome != "both":
            _side_with(SIDE[outcome], clash)
            continue
        second = Slot([None, None, start.tokens[NEW]], near=start.near)
        theirs = [slot for slot in clash if slot.tokens[NEW]]
        for slot in clash:
            slot.alive = any(slot.tokens[side] for side in SIDES)
        stretch = [*[slot for slot in stretch if not slot.tokens[NEW]], second, *theirs]
    return stretch


def _clashes(stretch: Sequence[Slot]) -> list[list[Slot]]:
    # A hunk is what one side deleted and inserted with nothing between that it kept.
    hunks: list[dict[Slot, list[Slot]]] = []
    for side in SIDES:
        own = [slot for slot in stretch if slot.tokens[BASE] or slot.tokens[side]]
        runs = groupby(own, partial(_is_kept_by, side))
        hunks.append({slot: hunk for is_kept, run in runs if not is_kept for hunk in [list(run)] for slot in hunk})
    clashes: list[set[Slot]] = []
    seen: set[tuple[int, int]] = set()
    for slot in stretch:
        ours, theirs = hunks[0].get(slot), hunks[1].get(slot)
        if ours is None or theirs is None or (id(ours), id(theirs)) in seen:
            continue
        seen.add((id(ours), id(theirs)))
        writers = [(hunk, rival) for hunk, rival in ((ours, theirs), (theirs, ours)) if _writes(hunk)]
        is_covered = any({each for each in hunk if each.tokens[BASE]} <= set(rival) for hunk, rival in writers)
        if len(writers) == len(SIDES) or is_covered:
            if not clashes or slot not in clashes[-1]:
                clashes.append(set())
            clashes[-1].update(ours, theirs)
    return [[slot for slot in stretch if slot in clash] for clash in clashes]


def _writes(hunk: Sequence[Slot]) -> bool:
    return any(slot.alive and slot.token.key != BREAK for slot in hunk)


def _is_rewritten(clash: Sequence[Slot], start: Slot) -> bool:
    """Tell whether a clash is over all of a line that both sides gave new words, so that it can be there twice."""
    current, base, new = start.tokens
    if not (current and base and new and current.starts_line and base.starts_line and new.starts_line):
        return False
    if current.line.parent is None or in_table(current.line) or current.line.own_id() == base.line.own_id() is not None:
        return False
    sizes = Counter([version for slot in clash for version, token in enumerate(slot.tokens) if token])
    return all(0 < sizes[version] == len(token.line.tokens) - 1 for version, token in enumerate((current, base, new)))


# Words that moved without their line


def _settle_moved_words(slots: Sequence[Slot], referee: Referee, decided: set[Slot]) -> None:
    """Leave each word that a side moved in one place, and report it if the other side deleted it or moved it too."""
    strays: dict[Slot, list[Slot]] = {}
    for slot in slots:
        if slot.origin is not None:
            strays.setdefault(slot.origin, []).append(slot)
    _settle_moved_phrases(slots, strays, referee, decided)
    for origin, places in strays.items():
        owners = {side: slot for slot in (origin, *places) for side in SIDES if slot.tokens[side]}
        alive = [slot for slot in (origin, *places) if slot.alive]
        if len(owners) == len(SIDES):
            winner = alive[0] if alive else origin if origin in owners.values() else owners[NEW]
            if len(alive) > 1 and origin not in alive:
                winner = owners[SIDE[referee.decide(conflict_over("move", [origin, *places], "new"))]]
            for slot in (origin, *places):
                slot.alive = slot is winner
        elif alive and origin not in decided:
            [side] = owners
            _side_with(SIDE[referee.decide(conflict_over("deletion", [origin, *places], OUTCOME[side]))], places)


def _settle_moved_phrases(slots: Sequence[Slot], strays: Container[Slot], referee: Referee, decided: set[Slot]) -> None:
    """Report each phrase that one side moved, and that the other deleted or scattered."""
    from_base = [slot for slot in slots if slot.tokens[BASE]]
    for side in SIDES:
        for is_moved, group in groupby(from_base, partial(_is_moved_by, side)):
            phrase = list(group)
            is_gone = is_moved and not any(slot.tokens[other(side)] or slot in decided for slot in phrase)
            if is_gone and not any(map(_starts_base_line, phrase)):
                kind: ConflictKind = "move" if any(slot in strays for slot in phrase) else "deletion"
                conflict = conflict_over(kind, phrase, "new" if kind == "move" else OUTCOME[side])
                _side_with(SIDE[referee.decide(conflict)], phrase)


def _is_moved_by(side: int, slot: Slot) -> bool:
    return side in slot.moved_by


def _is_kept_by(side: int, slot: Slot) -> bool:
    return slot.tokens[BASE] is not None and slot.tokens[side] is not None
