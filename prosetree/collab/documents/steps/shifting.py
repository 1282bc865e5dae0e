"""Rebasing a late batch in place of its client, where that cannot come out differently.

A client that is sent its own steps takes them as confirmed and does not look at them. So the server may only store
what the client will have made of its batch by then, however the steps between reach it: together, or one by one with
a rebase after each. That is certain for a batch that stays inside one textblock which those steps have not touched.
The textblock was the same at each version, so the batch applied at each, and only its positions have shifted. Nearly
all typing is like that.

The document that the batch was made on is no longer at hand. So one position is followed through the steps, with its
distance to the nearest change on either side, and in the end its textblock must lie between those two.
"""

import sys
from collections.abc import Sequence
from typing import cast

from prosetree.plugins.collab import ClientId
from prosetree.schema import Node
from prosetree.transform import (
    AddMarkStep,
    AddNodeMarkStep,
    AttrStep,
    DocAttrStep,
    RemoveMarkStep,
    RemoveNodeMarkStep,
    ReplaceAroundStep,
    ReplaceStep,
    Step,
)

_FAR = sys.maxsize
_KNOWN_STEPS = frozenset(
    (
        ReplaceStep,
        ReplaceAroundStep,
        AddMarkStep,
        RemoveMarkStep,
        AddNodeMarkStep,
        RemoveNodeMarkStep,
        AttrStep,
        DocAttrStep,
    )
)


class Trail:
    """What the steps from the version `start` to `version` have replaced, and who made them."""

    def __init__(self, start: int) -> None:
        self.version = start
        self._replaced: list[tuple[int, int, int]] = []
        """The start, end and growth of each range, in the document as those before it have left it."""
        self._first_after: dict[int, int] = {}
        self._last_of: dict[ClientId, int] = {}

    def add(self, step: Step, client_id: ClientId) -> None:
        self._first_after[self.version] = len(self._replaced)
        self.version += 1
        self._last_of[client_id] = self.version
        if type(step) not in _KNOWN_STEPS:  # an application's own may change what its map does not show
            self._replaced.append((0, _FAR, 0))
            return
        ranges = step.get_map().ranges
        for index in range(len(ranges) - 3, -1, -3):
            start, old, new = ranges[index : index + 3]
            self._replaced.append((start, start + old, new - old))

    def shifted(self, steps: list[Step], version: int, client_id: ClientId, doc: Node) -> list[Step] | None:
        """Return steps that were made at `version` as they apply to `doc`, or `None` if their client must rebase them.

        It also must if it has steps on the trail, since this may be the same batch again.
        """
        if version == self.version:
            return steps
        if self._last_of.get(client_id, version) > version or any(type(step) is not ReplaceStep for step in steps):
            return None
        typed = cast(list[ReplaceStep], steps)
        pos, before, after = typed[0].from_, _FAR, _FAR
        for start, end, growth in self._replaced[self._first_after[version] :]:
            if end < pos:
                if pos - end < before:
                    before = pos - end
                pos += growth
            elif start <= pos:
                return None
            elif start - pos < after:
                after = start - pos
        place = doc.resolve(pos)
        parent, offset = place.parent, place.parent_offset
        if not parent.inline_content or offset >= before or parent.content.size - offset >= after:
            return None
        first = typed[0].from_ - offset
        if not _stay_within(typed, first, first + parent.content.size):
            return None
        shift = pos - typed[0].from_
        return [ReplaceStep(step.from_ + shift, step.to + shift, step.slice, step.structure) for step in typed]


def _stay_within(steps: Sequence[ReplaceStep], start: int, end: int) -> bool:
    """Tell whether steps change nothing but the content of a node, which at first runs from `start` to `end`."""
    for step in steps:
        if not start <= step.from_ <= step.to <= end or step.slice.open_start or step.slice.open_end:
            return False
        end += step.slice.size - (step.to - step.from_)
    return True
