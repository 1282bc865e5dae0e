"""What the connections to one document share in one process: the last steps, the cursors, and whose turn it is."""

import asyncio
import contextlib
import itertools
import secrets
from collections.abc import AsyncIterator, Callable, Iterator
from functools import partial

from starlette.concurrency import run_in_threadpool

from prosetree.collab.authority import Authority
from prosetree.collab.documents.steps.batches import StoredStep
from prosetree.collab.documents.steps.document import document_key
from prosetree.collab.server.refusals import BusyError
from prosetree.collab.server.steps.presence import RENEW_SECONDS, Presence
from prosetree.collab.server.steps.recent import RecentSteps
from prosetree.collab.server.steps.turns import Turns
from prosetree.plugins.collab import ClientId
from prosetree.schema.json_text import write_json

_MESSAGE_STEPS = 500
_MESSAGE_CHARACTERS = 250_000
"""Keeps a message within the megabyte at which many WebSocket libraries stop, unless a single step is larger."""


class Room:
    """Nothing is queued for a connection: each is woken, and takes what it lacks at its own pace."""

    def __init__(self, authority: Authority, doc_id: str, version: int) -> None:
        self._authority = authority
        self._doc_id = doc_id
        self._recent = RecentSteps(version)
        self._numbers = itertools.count(secrets.randbits(48))  # so that other processes give out other numbers
        self._starting = asyncio.Lock()
        self._stop_watching: Callable[[], None] | None = None
        self._renewal: asyncio.TimerHandle | None = None
        self.peers: dict[int, asyncio.Event] = {}
        self.turns = Turns()
        self.presence = Presence(self._recent, partial(authority.store.signal, document_key(doc_id)), self._wake)

    @property
    def version(self) -> int:
        return self._recent.version

    def join(self) -> int:
        peer = next(self._numbers)
        self.peers[peer] = asyncio.Event()
        return peer

    async def start(self) -> None:
        loop = asyncio.get_running_loop()

        def publish(steps: list[StoredStep]) -> None:
            loop.call_soon_threadsafe(self._publish, steps)

        async with self._starting:
            if self._stop_watching is None:
                self._stop_watching = await run_in_threadpool(
                    self._authority.watch, self._doc_id, self.version, publish
                )
                self.presence.ask_others()
                self._keep_renewing()

    def _keep_renewing(self) -> None:
        self.presence.renew()
        self._renewal = asyncio.get_running_loop().call_later(RENEW_SECONDS, self._keep_renewing)

    def leave(self, peer: int) -> None:
        del self.peers[peer]
        self.turns.forfeit(peer)
        self.presence.leave(peer)
        if not self.peers and self._stop_watching and self._renewal:
            self._stop_watching()
            self._renewal.cancel()

    async def reach(self, version: int) -> None:
        """Take in the steps up to a durable version now, if the news of them is still on its way."""
        if self.version < version:
            self._publish(await run_in_threadpool(self._authority.steps_since, self._doc_id, self.version))

    def _publish(self, steps: list[StoredStep]) -> None:
        self._recent.add(steps)
        if self._recent.is_long:
            self.presence.catch_up()
            self._recent.trim()
        self._wake()

    def _wake(self) -> None:
        for woken in self.peers.values():
            woken.set()

    def is_stale(self, version: object, client_id: ClientId) -> bool:
        """Tell whether another client is known to have taken `version`."""
        following = self._recent.since(version, 1) if type(version) is int else None
        return any(stored.client_id != client_id for stored in following or ())

    async def steps_messages(self, version: int) -> Iterator[tuple[str, int]]:
        """Return messages with the next steps after `version`, each with the version that it leads to."""
        steps = self._recent.since(version, _MESSAGE_STEPS) or await run_in_threadpool(
            self._authority.steps_since, self._doc_id, version, _MESSAGE_STEPS
        )
        return map(_steps_message, _portions(steps))


def _portions(steps: list[StoredStep]) -> Iterator[list[StoredStep]]:
    start = size = 0
    for index, stored in enumerate(steps):
        size += len(stored.json)
        if size > _MESSAGE_CHARACTERS and index > start:
            yield steps[start:index]
            start, size = index, len(stored.json)
    yield steps[start:]


def _steps_message(steps: list[StoredStep]) -> tuple[str, int]:
    texts, authors = ",".join([each.json for each in steps]), write_json([each.client_id for each in steps])
    version = steps[0].version - 1
    return f'{{"type":"steps","version":{version},"steps":[{texts}],"clientIDs":{authors}}}', steps[-1].version


class Rooms:
    """The rooms that have someone in them. A room belongs to one event loop."""

    def __init__(self, authority: Authority, most_peers: int) -> None:
        self._authority = authority
        self._most_peers = most_peers
        self._open: dict[tuple[asyncio.AbstractEventLoop, str], Room] = {}
        authority.store.signal_listeners.append(self._hear)

    def _hear(self, key: str, text: str) -> None:
        for (loop, room_key), room in self._open.copy().items():
            if room_key == key:
                with contextlib.suppress(RuntimeError):  # the loop has just closed
                    loop.call_soon_threadsafe(room.presence.hear, text)

    @contextlib.asynccontextmanager
    async def visit(self, doc_id: str, version: int) -> AsyncIterator[tuple[Room, int]]:
        """Give the room of a document that has reached `version`, and the visitor's number in it."""
        place = asyncio.get_running_loop(), document_key(doc_id)
        room = self._open[place] = self._open.get(place) or Room(self._authority, doc_id, version)
        if len(room.peers) >= self._most_peers:
            raise BusyError(f"the document has {self._most_peers} connections (the limit connections_per_document)")
        peer = room.join()
        try:
            await room.start()
            await room.reach(version)
            yield room, peer
        finally:
            room.leave(peer)
            if not room.peers:
                del self._open[place]
