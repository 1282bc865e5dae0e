"""Which changes are one event, so that one undo takes back a typed word and not a letter.

The last event stays open for a change that comes soon and touches the *spot* where the event last wrote. That is the
browser's rule. A "historyGroup" overrides it: then the event takes the changes of that group, and no others.
"""

from __future__ import annotations

from typing import NamedTuple

from prosetree.state import Transaction


class OpenEvent(NamedTuple):
    """What decides whether the next change joins the last event."""

    time: float
    spot: list[tuple[int, int]]
    """The ranges of the current document that the event's last replacing step filled."""
    group: object

    @staticmethod
    def after(tr: Transaction, group: object) -> OpenEvent:
        """Return the event as `tr` leaves it."""
        for step_map in reversed(tr.mapping.maps):
            if step_map.ranges:
                return OpenEvent(tr.time, [(start, end) for _, _, start, end in step_map], group)
        return OpenEvent(tr.time, [], group)

    def takes(self, tr: Transaction, group: object, delay: float) -> bool:
        """Tell whether `tr`, which is in `group` or in none, joins this event."""
        if group is not None or self.group is not None:
            return group == self.group
        if tr.time - self.time <= delay:
            for start, end, _, _ in tr.mapping.maps[0]:
                for from_, to in self.spot:
                    if start <= to and from_ <= end:
                        return True
        return False

    def moved(self, tr: Transaction, first: int) -> OpenEvent:
        """Return the event with its spot where the steps of `tr` from `first` on put it. The spot never grows."""
        mapping = tr.mapping.slice(first)
        ends = [(mapping.map(start, 1), mapping.map(end, -1)) for start, end in self.spot]
        return OpenEvent(self.time, [(start, end) for start, end in ends if start <= end], self.group)
