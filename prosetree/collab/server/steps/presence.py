"""The cursors in a document: those of this process's connections, and those that other processes tell of."""

import time
from collections.abc import Callable

import attrs

from prosetree.collab.documents.recent import RecentChanges
from prosetree.collab.protocol.steps import Cursor, map_cursors
from prosetree.collab.records import StoredStep
from prosetree.collab.server.rooms import EXPIRY_SECONDS
from prosetree.schema.json_text import parse_json, write_json


class Presence:
    """Cursors are mapped through new steps only when someone asks for them. `signal(topic, text)` tells the others."""

    def __init__(
        self, recent: RecentChanges[StoredStep], signal: Callable[[str, str], None], on_change: Callable[[], None]
    ) -> None:
        self.changes = 0
        self._recent = recent
        self._signal = signal
        self._on_change = on_change
        self._cursors: dict[int, Cursor] = {}
        self._version = recent.version
        self._heard_at: dict[int, float] = {}
        self._message: str | None = None

    def move(self, cursor: Cursor, version: int) -> None:
        """Note where a connection's cursor was at `version`."""
        if self._put(cursor, version):
            self._share(self._cursors[cursor.peer])

    def leave(self, peer: int) -> None:
        if self._remove(peer):
            self._signal(str(peer), write_json({"left": peer}))

    def hear(self, text: str) -> None:
        """Take in another process's signal."""
        signal = parse_json(text)
        if "left" in signal:
            self._remove(signal["left"])
        elif "cursor" not in signal:
            self.renew()
        elif self._put(Cursor(**signal["cursor"]), signal["version"]):
            self._heard_at[signal["cursor"]["peer"]] = time.monotonic()

    def renew(self) -> None:
        """Tell the others of this process's cursors again, and forget those of a process that has gone quiet."""
        self.catch_up()
        for cursor in list(self._cursors.values()):
            if cursor.peer not in self._heard_at:
                self._share(cursor)
            elif time.monotonic() > self._heard_at[cursor.peer] + EXPIRY_SECONDS:
                self._remove(cursor.peer)

    def catch_up(self) -> None:
        if since := self._recent.since(self._version):
            if self._cursors:
                mapped = map_cursors(self._cursors.values(), (stored.step for stored in since))
                self._cursors = {cursor.peer: cursor for cursor in mapped}
            self._version, self._message = self._recent.version, None

    def message(self) -> str:
        self.catch_up()
        if self._message is None:
            cursors = [attrs.asdict(cursor, recurse=False) for cursor in self._cursors.values()]
            self._message = write_json({"type": "cursors", "version": self._version, "cursors": cursors})
        return self._message

    def _put(self, cursor: Cursor, version: int) -> bool:
        """Return `False` for a cursor whose version is too old to map from."""
        since = self._recent.since(version)
        if since is not None:
            self.catch_up()
            [self._cursors[cursor.peer]] = map_cursors([cursor], (stored.step for stored in since))
            self._changed()
        return since is not None

    def _remove(self, peer: int) -> bool:
        self._heard_at.pop(peer, None)
        removed = self._cursors.pop(peer, None) is not None
        if removed:
            self._changed()
        return removed

    def _share(self, cursor: Cursor) -> None:
        self._signal(str(cursor.peer), write_json({"version": self._version, "cursor": attrs.asdict(cursor)}))

    def _changed(self) -> None:
        self.changes += 1
        self._message = None
        self._on_change()
