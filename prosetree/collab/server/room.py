"""What the connections to one document share in one process: the last steps, the cursors, and whose turn it is."""

import asyncio
import contextlib
from collections.abc import AsyncIterator, Callable, Sequence

import attrs
from starlette.concurrency import run_in_threadpool

from prosetree.collab.authority import Authority
from prosetree.collab.protocol import Cursor, map_cursors
from prosetree.collab.server.refusals import BusyError
from prosetree.collab.steps import ClientId, StoredStep
from prosetree.schema.json_text import write_json

MESSAGE_STEPS = 500
"""The most steps in one message from the server, and how many a room remembers."""


class Turns:
    """A queue for writing. One who is told to rebase keeps the turn, or the nearest client would always win."""

    def __init__(self) -> None:
        self._lock = asyncio.Lock()
        self._kept: tuple[int, asyncio.TimerHandle] | None = None

    async def take(self, peer: int) -> None:
        if not self._claim(peer):
            await self._lock.acquire()

    def end(self) -> None:
        self._lock.release()

    def keep(self, peer: int, seconds: float) -> None:
        """Instead of ending the turn, hold it for the next `take` of `peer`, if that comes in time."""
        self._kept = peer, asyncio.get_running_loop().call_later(seconds, self.forfeit, peer)

    def forfeit(self, peer: int) -> None:
        if self._claim(peer):
            self.end()

    def _claim(self, peer: int) -> bool:
        if self._kept is None or self._kept[0] != peer:
            return False
        self._kept[1].cancel()
        self._kept = None
        return True


class Room:
    """Nothing is queued for a connection: each is woken, and takes what it lacks at its own pace."""

    def __init__(self, authority: Authority, doc_id: str, version: int) -> None:
        self.version = version
        self.turns = Turns()
        self.peers: dict[int, asyncio.Event] = {}
        self.cursor_changes = 0
        self._authority = authority
        self._doc_id = doc_id
        self._recent: list[StoredStep] = []
        self._cursors: dict[int, Cursor] = {}
        self._cursors_version = version
        self._cursors_text: str | None = None
        self._last_peer = 0
        self._starting = asyncio.Lock()
        self._stop_watching: Callable[[], None] | None = None

    def join(self) -> int:
        self._last_peer += 1
        self.peers[self._last_peer] = asyncio.Event()
        return self._last_peer

    async def start(self) -> None:
        loop = asyncio.get_running_loop()
        async with self._starting:
            self._stop_watching = self._stop_watching or await run_in_threadpool(
                self._authority.watch,
                self._doc_id,
                self.version,
                lambda steps: loop.call_soon_threadsafe(self._publish, steps),
            )

    def leave(self, peer: int) -> None:
        del self.peers[peer]
        self.turns.forfeit(peer)
        if self._cursors.pop(peer, None):
            self._cursors_changed()
        if not self.peers and self._stop_watching:
            self._stop_watching()

    def _publish(self, steps: list[StoredStep]) -> None:
        self._recent += steps
        self.version = steps[-1].version
        self._cursors_text = None
        if len(self._recent) > 2 * MESSAGE_STEPS:
            self._map_cursors()
            del self._recent[:-MESSAGE_STEPS]
        self._wake()

    def _wake(self) -> None:
        for woken in self.peers.values():
            woken.set()

    def _remembered(self, version: int, count: int | None = None) -> Sequence[StoredStep] | None:
        first = len(self._recent) - (self.version - version)
        return self._recent[first : count and first + count] if 0 <= first <= len(self._recent) else None

    def is_stale(self, version: object, client_id: ClientId) -> bool:
        """Tell whether another client is known to have taken `version`."""
        following = self._remembered(version, 1) if type(version) is int else None
        return following is not None and any(stored.client_id != client_id for stored in following)

    async def steps_message(self, version: int) -> tuple[str, int]:
        """Return a message with the next steps after `version`, and the version that they lead to."""
        steps = self._remembered(version, MESSAGE_STEPS) or await run_in_threadpool(
            self._authority.steps_since, self._doc_id, version, MESSAGE_STEPS
        )
        texts, authors = ",".join([each.json for each in steps]), write_json([each.client_id for each in steps])
        return f'{{"type":"steps","version":{version},"steps":[{texts}],"clientIDs":{authors}}}', steps[-1].version

    def move_cursor(self, cursor: Cursor, version: int) -> None:
        """Note a cursor that was at its place at `version`. One that is too old to be mapped is ignored."""
        since = self._remembered(version)
        if since is not None:
            self._map_cursors()
            [self._cursors[cursor.peer]] = map_cursors([cursor], (stored.step for stored in since))
            self._cursors_changed()

    def _map_cursors(self) -> None:
        if self._cursors and (since := self._remembered(self._cursors_version)):
            mapped = map_cursors(self._cursors.values(), (stored.step for stored in since))
            self._cursors = {cursor.peer: cursor for cursor in mapped}
        self._cursors_version = self.version

    def _cursors_changed(self) -> None:
        self.cursor_changes += 1
        self._cursors_text = None
        self._wake()

    def cursors_message(self) -> str:
        if self._cursors_text is None:
            self._map_cursors()
            cursors = [attrs.asdict(cursor) for cursor in self._cursors.values()]
            self._cursors_text = write_json({"type": "cursors", "version": self.version, "cursors": cursors})
        return self._cursors_text


class Rooms:
    """The rooms that have someone in them. A room belongs to one event loop."""

    def __init__(self, authority: Authority, most_peers: int) -> None:
        self._authority = authority
        self._most_peers = most_peers
        self._open: dict[tuple[asyncio.AbstractEventLoop, str], Room] = {}

    @contextlib.asynccontextmanager
    async def visit(self, doc_id: str, version: int) -> AsyncIterator[tuple[Room, int]]:
        """Give the room of a document that has reached `version`, and the visitor's number in it."""
        key = asyncio.get_running_loop(), doc_id
        room = self._open[key] = self._open.get(key) or Room(self._authority, doc_id, version)
        if len(room.peers) >= self._most_peers:
            raise BusyError(f"the document has {self._most_peers} connections (the limit connections_per_document)")
        peer = room.join()
        try:
            await room.start()
            yield room, peer
        finally:
            room.leave(peer)
            if not room.peers:
                del self._open[key]
