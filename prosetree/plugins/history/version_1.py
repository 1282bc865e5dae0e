"""Reading the history in a state that version 1 pickled. Its classes are found under the names that they had then."""

from typing import NamedTuple

from prosetree.plugins.history import timeline
from prosetree.plugins.history.grouping import OpenEvent
from prosetree.plugins.stack import Stack
from prosetree.state import Bookmark
from prosetree.transform import Step, StepMap

_OpenEvent = OpenEvent


class _Entry(NamedTuple):
    map: StepMap
    inverse: Step | None
    selection: Bookmark | None
    """On the first step of an event."""
    mirror: int
    """How many entries earlier the step is that this one took back, or 0."""


class Timeline:
    """Version 1 kept one list of entries. Unpickling one gives today's timeline."""

    def __new__(cls, entries: Stack[_Entry], depth: int, trim_at: int) -> timeline.Timeline:  # type: ignore[misc]
        journal, events = Stack[timeline.Change](), Stack[timeline.Event]()
        for version, entry in enumerate(reversed(list(entries))):
            journal = journal.add(timeline.Change(entry.map, version - entry.mirror if entry.mirror else None))
            if entry.selection is not None:
                events = events.add(timeline.Event(version, entry.selection))
            if entry.inverse and events:
                events = events.below.add(
                    events.top._replace(inverses=events.top.inverses.add((version, entry.inverse)))
                )
        return timeline.Timeline(journal, len(journal), events, depth, trim_at)
