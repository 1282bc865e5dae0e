"""One direction of the undo history: the events that can be taken back, among the changes that cannot."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from prosetree.plugins.history.undo_mapping import UndoMapping
from prosetree.plugins.stack import Stack
from prosetree.state import Bookmark, Transaction
from prosetree.transform import Mapping, Step, StepMap

MOST_BYSTANDERS = 50_000
"""An event may be forgotten once this many steps that are not in the history have followed it."""
FEW_STEPS = 16
"""Up to this many steps are mapped one by one more quickly than an `UndoMapping` is set up."""


class _Entry(NamedTuple):
    """A step that was applied to the document."""

    map: StepMap
    inverse: Step | None = None
    """What takes it back. Without one the entry is a bystander, which older entries are only mapped over."""
    selection: Bookmark | None = None
    """On the first entry of an event, the selection before the event."""
    mirror: int = 0
    """How many entries earlier the step is that this one took back, if it took one back."""


class Timeline(NamedTuple):
    """The steps that led to the document, from the first of the oldest event on."""

    entries: Stack[_Entry] = Stack()
    events: int = 0
    """How many events can be taken back. Older ones stay in `entries` until trimming them is worth the time."""
    trim_at: int = 0

    def record(self, tr: Transaction, first: int, selection: Bookmark | None, depth: int, keep_steps: bool) -> Timeline:
        """Add the steps of `tr` from `first` on: as a new event if `selection` is given, else to the last one."""
        entries, events = self.entries, min(self.events + (selection is not None), depth)
        if not events:
            return self
        for index in range(first, len(tr.steps)):
            entry = _Entry(tr.mapping.maps[index], tr.steps[index].invert(tr.docs[index]), selection)
            if selection is None and not keep_steps:
                below, [last] = entries.pop(1)
                if merged := entry.inverse and last.inverse and entry.inverse.merge(last.inverse):
                    entries, entry = below, _Entry(merged.get_map().invert(), merged, last.selection)
            entries, selection = entries.push((entry,)), None
        return self._with(entries, events)

    def witness(self, maps: Iterable[StepMap]) -> Timeline:
        """Add steps that are never to be taken back."""
        return self._with(self.entries.push(map(_Entry, maps)), self.events) if self.events else self

    def take_back(self, tr: Transaction, keep_steps: bool) -> Timeline:
        """Add the steps that take back the last event to `tr`, restore its selection, and return what is left."""
        count = next(count for count, entry in enumerate(self.entries, 1) if entry.selection is not None)
        below, entries = self.entries.pop(count)
        # Until a bystander is in the way, each inverse meets the very document that it was made for.
        undisturbed = _undisturbed(entries)
        mapping, reverts = _mapping(entries), []
        is_long = undisturbed and sum(entry.inverse is not None for entry in entries) > FEW_STEPS
        undo_mapping = UndoMapping(mapping) if is_long else None
        for index in reversed(range(count)):
            step, revert = entries[index].inverse, None
            if step and index < undisturbed:
                step = step.map(undo_mapping or mapping.slice(index + 1))
            elif step and keep_steps:
                step = step.map(StepMap.empty)  # drops an empty step, which others need not hear of
            if step and tr.maybe_step(step).doc:
                revert = tr.mapping.maps[-1]
                reverts.append(_Entry(revert, mirror=len(mapping.maps) - index))
                mapping.append_map(revert, index)
            if undo_mapping:
                undo_mapping.retreat(revert)
        if selection := entries[0].selection:
            tr.set_selection((selection.map(mapping) if undisturbed else selection).resolve(tr.doc))
        if undisturbed or keep_steps:
            below = below.push(_Entry(entry.map, mirror=entry.mirror) for entry in entries).push(reverts)
        return self._with(below, self.events - 1)

    def rebase(self, tr: Transaction, count: int) -> Timeline:
        """Follow `tr`, which takes back the last `count` steps, applies others' steps, and makes its own again."""
        if not self.events:
            return self
        below, entries = self.entries.pop(count)
        maps, events = tr.mapping.maps, self.events
        # The step that `tr` takes back as its n-th is the n-th entry from the top.
        redone = [tr.mapping.get_mirror(taken_back) for taken_back in reversed(range(len(entries)))]
        first_redone = min((index for index in redone if index is not None), default=len(maps))
        rebased = [_Entry(step_map) for step_map in maps[count:first_redone]]
        starting: tuple[Bookmark, int] | None = None  # an event's selection, and the step of `tr` that it is before
        for slot, (entry, index) in enumerate(zip(entries, redone, strict=True)):
            if entry.selection is not None:
                events -= 1
                starting = entry.selection, len(entries) - slot
            if index is None:
                continue
            inverse, selection = entry.inverse and tr.steps[index].invert(tr.docs[index]), None
            if inverse and starting:
                selection, starting, events = starting[0].map(tr.mapping.slice(starting[1], index)), None, events + 1
            rebased.append(_Entry(maps[index], inverse, selection, _moved_mirror(entry, slot, redone, count)))
        return self._with(below.push(rebased), events)

    def _with(self, entries: Stack[_Entry], events: int) -> Timeline:
        if events <= 0:
            return Timeline()
        if len(entries) <= self.trim_at:
            return Timeline(entries, events, self.trim_at)
        kept = found = bystanders = 0
        for count, entry in enumerate(entries, 1):
            bystanders += entry.inverse is None
            if found == events or bystanders > MOST_BYSTANDERS:
                break
            if entry.selection is not None:
                kept, found = count, found + 1
        return Timeline(Stack[_Entry]().push(entries.pop(kept)[1]), found, 2 * kept + 64)


def _mapping(entries: list[_Entry]) -> Mapping:
    mapping = Mapping()
    for index, entry in enumerate(entries):
        mapping.append_map(entry.map, index - entry.mirror if 0 < entry.mirror <= index else None)
    return mapping


def _undisturbed(entries: list[_Entry]) -> int:
    """Return the index from which on every bystander is one of a pair that cancels out exactly."""
    index = len(entries)
    while index:
        entry = entries[index - 1]
        if entry.inverse:
            index -= 1
        elif 0 < entry.mirror < index and _cancel_out(entries[index - 1 - entry.mirror : index]):
            index -= entry.mirror + 1
        else:
            break
    return index


def _cancel_out(entries: list[_Entry]) -> bool:
    """Tell whether the entries pair up like brackets, each closing one the exact inverse of its opening one."""
    opened: list[int] = []
    for index, entry in enumerate(entries):
        if not entry.mirror:
            opened.append(index)
            continue
        partner = index - entry.mirror
        if not opened or opened.pop() != partner or entries[partner].map != entry.map.invert():
            return False
    return not opened


def _moved_mirror(entry: _Entry, slot: int, redone: list[int | None], count: int) -> int:
    """Return the `mirror` of the entry at `slot` once each is at its index in `redone`, after `count` taken back."""
    index, other = redone[slot], slot - entry.mirror
    # An entry below the rebased ones now lies just as far below the first of the others' steps.
    other_index = redone[other] if other >= 0 else count + other
    return index - other_index if entry.mirror and index is not None and other_index is not None else 0
