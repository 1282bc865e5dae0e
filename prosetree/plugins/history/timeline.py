"""One direction of the history: the events that can be undone, or those that can be redone.

A timeline keeps two things apart. The *journal* has the map of every step that the document went through, whoever made
it, and numbers them as versions. An *event* has the inverses of its own steps, each under the version of its step:

    version    7      8      9       10
    journal    "a"    "b"    theirs  "c"
    events     [7, 8]                [10]

To take back an event is to revert its versions within the journal from its start on. Steps that no event lists, such as
version 9, stay, and are mapped over. A rebase gives the latest steps new versions, and the events are renumbered.
"""

from __future__ import annotations

from collections.abc import Iterable
from itertools import islice
from typing import NamedTuple

from prosetree.plugins.reverting import revert
from prosetree.plugins.stack import Stack
from prosetree.state import Bookmark, Transaction
from prosetree.transform import Mapping, Step, StepMap

MOST_OTHER_STEPS = 50_000
"""An event may be forgotten once this many steps that are in no event have followed it."""


class Change(NamedTuple):
    """A step in the journal."""

    map: StepMap
    reverts: int | None = None
    """The version of the step that this one took back, if it took one back."""


class Event(NamedTuple):
    """What one undo or redo takes back."""

    start: int
    """The version of its first step."""
    selection: Bookmark
    """The selection before that step."""
    inverses: Stack[tuple[int, Step]] = Stack()


class Timeline(NamedTuple):
    """Some events, and the journal since the oldest of them."""

    journal: Stack[Change] = Stack()
    version: int = 0
    """The version that the next step will get."""
    events: Stack[Event] = Stack()
    depth: int = 0
    """How many of the events can be taken back. Older ones stay until trimming them is worth the time."""
    trim_at: int = 0

    def begin_event(self, selection: Bookmark, most_events: int) -> Timeline:
        """Return the timeline with a new event, which `extend_event` must give its first steps next."""
        events = self.events.add(Event(self.version, selection))
        return Timeline(self.journal, self.version, events, min(self.depth + 1, most_events), self.trim_at)

    def extend_event(self, tr: Transaction, first: int, may_merge: bool) -> Timeline:
        """Add the steps of `tr` from `first` on to the last event. With `may_merge`, a typed word is stored as one."""
        journal, version, events, depth, _ = self
        if not depth:
            return self
        start, selection, inverses = events.top
        for index in range(first, len(tr.steps)):
            step_map, inverse = tr.mapping.maps[index], tr.steps[index].invert(tr.docs[index])
            follows_own = may_merge and version > start and inverses.top[0] == version - 1
            if follows_own and (merged := inverse.merge(inverses.top[1])):
                journal, inverses, version = journal.below, inverses.below, version - 1
                step_map, inverse = merged.get_map().invert(), merged
            journal, inverses, version = journal.add(Change(step_map)), inverses.add((version, inverse)), version + 1
        return self._with(journal, version, events.below.add(Event(start, selection, inverses)), depth)

    def pass_over(self, maps: list[StepMap]) -> Timeline:
        """Add steps that are never to be taken back."""
        if not self.depth:
            return self
        return self._with(self.journal.push(map(Change, maps)), self.version + len(maps), self.events, self.depth)

    def take_back(self, tr: Transaction, may_merge: bool) -> Timeline:
        """Add the steps that take back the last event to `tr`, restore its selection, and return what is left.

        With `may_merge`, an event that is taken back exactly leaves no trace in the journal.
        """
        start, selection, stored = self.events.top
        earlier, changes = self.journal.pop(self.version - start)
        inverses = {version - start: step for version, step in stored}
        clear_from = _clear_from(changes, start, inverses)
        if not may_merge:  # Others will be sent these steps, and need not hear of one that does nothing.
            inverses = {i: step for i, step in inverses.items() if i < clear_from or step.map(StepMap.empty)}
        mapping = _mapping_of(changes, start)
        reverted = revert(tr, mapping, inverses, clear_from)
        tr.set_selection((selection.map(mapping) if clear_from else selection).resolve(tr.doc))
        if may_merge and not clear_from:
            return self._with(earlier, start, self.events.below, self.depth - 1)
        journal = self.journal.push(Change(tr.mapping.maps[step], start + index) for index, step in reverted.items())
        return self._with(journal, self.version + len(reverted), self.events.below, self.depth - 1)

    def rebase(self, tr: Transaction, count: int) -> Timeline:
        """Follow `tr`, which withdraws the last `count` steps, applies others' steps, and makes its own again."""
        if not self.depth:
            return self
        numbering = _Renumbering(tr, count, self.version)
        journal, withdrawn = self.journal.pop(count)
        reverts = {
            numbering.new_version(version): numbering.new_version(change.reverts)
            for version, change in enumerate(withdrawn, self.version - len(withdrawn))
            if change.reverts is not None
        }
        added = tr.mapping.maps[count:]
        journal = journal.push(Change(each, reverts.get(version)) for version, each in enumerate(added, numbering.base))
        events, touched = self.events, list[Event | None]()
        while events and events.top.inverses.top[0] >= numbering.base:
            touched.append(numbering.event(events.top))
            events = events.below
        depth = self.depth - touched[: self.depth].count(None)
        return self._with(journal, numbering.base + len(added), events.push(filter(None, reversed(touched))), depth)

    def _with(self, journal: Stack[Change], version: int, events: Stack[Event], depth: int) -> Timeline:
        """Return the next timeline. Each time that the journal has doubled, what no undo can reach is cut off."""
        if depth <= 0:
            return Timeline()
        if len(journal) <= self.trim_at:
            return Timeline(journal, version, events, depth, self.trim_at)
        kept: list[Event] = []
        own_steps = 0
        for event in islice(events, depth):
            own_steps += len(event.inverses)
            if version - event.start - own_steps > MOST_OTHER_STEPS:
                break
            kept.append(event)
        _, changes = journal.pop(version - kept[-1].start if kept else 0)
        journal, events = Stack[Change]().push(changes), Stack[Event]().push(reversed(kept))
        return Timeline(journal, version, events, len(kept), 2 * len(changes) + 64)


class _Renumbering:
    """What a rebase does to versions. Those from `base` on are withdrawn, and given to the steps that follow."""

    def __init__(self, tr: Transaction, count: int, version: int) -> None:
        self.base = version - count
        self._tr = tr
        self._end = version
        self._offset = self.base - count  # from an index in `tr` to a new version

    def new_version(self, version: int) -> int | None:
        """Return the version that a step has after the rebase, or `None` if it was dropped."""
        if version < self.base:
            return version
        index = self._tr.mapping.get_mirror(self._end - 1 - version)
        return None if index is None else index + self._offset

    def event(self, event: Event) -> Event | None:
        """Return an event with the inverses of its steps as they were made again, or `None` if none is left."""
        start, selection, inverses = event
        versions: list[int] = []
        while inverses and inverses.top[0] >= self.base:
            if (version := self.new_version(inverses.top[0])) is not None:
                versions.append(version)
            inverses = inverses.below
        if not inverses:  # Even its first step was withdrawn, so it starts somewhere else now.
            if not versions:
                return None
            selection = selection.map(self._tr.mapping.slice(self._end - start, versions[-1] - self._offset))
            start = versions[-1]
        return Event(start, selection, inverses.push(map(self._inverse, reversed(versions))))

    def _inverse(self, version: int) -> tuple[int, Step]:
        index = version - self._offset
        return version, self._tr.steps[index].invert(self._tr.docs[index])


def _mapping_of(changes: Iterable[Change], start: int) -> Mapping:
    """Return the journal from the version `start` on as a mapping, in which a step and its revert are mirrors."""
    mapping = Mapping()
    for step_map, reverts in changes:
        mapping.append_map(step_map, None if reverts is None or reverts < start else reverts - start)
    return mapping


def _clear_from(changes: list[Change], start: int, own: dict[int, Step]) -> int:
    """Return the index from which on the changes are the event's `own`, or have been reverted exactly.

    Read from the end, an exact revert opens a bracket, and the step that it reverted closes it. Nothing else may be
    inside. An inverse from that index on meets the very document that it was made for.
    """
    clear_from = len(changes)
    awaited: list[int] = []
    for index in reversed(range(len(changes))):
        step_map, reverts = changes[index]
        if reverts is not None and reverts >= start and changes[reverts - start].map == step_map.invert():
            awaited.append(reverts - start)
        elif awaited and awaited[-1] == index and reverts is None:
            awaited.pop()
        elif awaited or index not in own:
            break
        if not awaited:
            clear_from = index
    return clear_from
