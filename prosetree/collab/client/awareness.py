"""The names and cursors in a Yjs document, in the fields that Tiptap, BlockNote and y-prosemirror use."""

import time
from collections.abc import Iterator
from typing import Any, NamedTuple
from zlib import crc32

from prosetree.collab.protocol.steps import Cursor
from prosetree.collab.protocol.yjs import PeerState
from prosetree.errors import ProsetreeError
from prosetree.schema.json_text import parse_json, write_json
from prosetree.yjs.positions import Positions

RENEW_SECONDS = 15.0
"""Peers forget a state that they have not heard again for twice as long."""

_COLORS = ("#7c3aed", "#0891b2", "#db2777", "#059669", "#d97706", "#2563eb")


class _Heard(NamedTuple):
    state: PeerState
    time: float


class Peers:
    """What this client, which is `own_id` and goes by `name`, tells the others, and what they have told it."""

    def __init__(self, own_id: int, name: str | None) -> None:
        self._own_id = own_id
        self._name = name
        self._heard: dict[int, _Heard] = {}
        self._told: _Heard | None = None
        self._clock = 0
        self._place: object = None

    def reset(self) -> None:
        """Begin again, on a new connection."""
        self._heard, self._told = {}, None

    def hear(self, state: PeerState) -> None:
        known = self._heard.get(state.client)
        if state.client != self._own_id and (known is None or state.clock >= known.state.clock):
            self._heard[state.client] = _Heard(state, time.monotonic())

    def news(self, positions: Positions, anchor: int, head: int, version: int) -> PeerState | None:
        """Return this client's state, if it has a name and its selection has moved or is about to be forgotten."""
        is_fresh = self._told is not None and time.monotonic() < self._told.time + RENEW_SECONDS
        if self._name is None or (is_fresh and self._place == (anchor, head, version)):
            return None
        self._place = anchor, head, version
        ends = {"anchor": positions.relative(anchor), "head": positions.relative(head)}
        user = {"name": self._name, "color": _COLORS[crc32(self._name.encode(errors="replace")) % len(_COLORS)]}
        json = write_json({"user": user, "cursor": ends if all(ends.values()) else None})
        if is_fresh and self._told and self._told.state.json == json:
            return None
        self._clock += 2  # a server may count one itself, when it tells the others that a connection has ended
        self._told = _Heard(PeerState(self._own_id, self._clock, json), time.monotonic())
        return self._told.state

    def cursors(self, positions: Positions) -> Iterator[Cursor]:
        """Yield the cursors of the others, in the shared document."""
        for state, when in self._heard.values():
            cursor, name = _field(state, "cursor"), _field(state, "user").get("name")
            if cursor and time.monotonic() < when + 2 * RENEW_SECONDS:
                anchor, head = (positions.absolute(cursor.get(end)) for end in ("anchor", "head"))
                if anchor is not None and head is not None:
                    yield Cursor(state.client, name if isinstance(name, str) else "", anchor, head)


def _field(state: PeerState, name: str) -> dict[str, Any]:
    """Return an object in a peer's state, which may hold anything."""
    try:
        value = parse_json(state.json)[name]
    except (ProsetreeError, TypeError, LookupError):
        return {}
    return value if isinstance(value, dict) else {}
