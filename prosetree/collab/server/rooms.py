"""What the connections to one document share in one process, whichever protocol they speak."""

import asyncio
import contextlib
import itertools
import secrets
from abc import ABC, abstractmethod
from collections import deque
from collections.abc import AsyncIterator, Callable, Iterator
from functools import partial
from typing import Any, Generic, TypeVar

from starlette.concurrency import run_in_threadpool

from prosetree.collab.documents.base import AnyDocument, existing
from prosetree.collab.documents.cache import Documents
from prosetree.collab.documents.recent import AnyChange, RecentChanges, size_of
from prosetree.collab.errors import VersionError
from prosetree.collab.server.refusals import BusyError
from prosetree.collab.stores.rows import Head
from prosetree.errors import ProsetreeError

Result = TypeVar("Result")

RENEW_SECONDS = 10.0
"""How often a room tells other processes again who is in it."""
EXPIRY_SECONDS = 3 * RENEW_SECONDS

_MESSAGE_CHANGES = 500
_MESSAGE_BYTES = 250_000
"""Keeps a message within the megabyte at which many WebSocket libraries stop, unless a single change is larger."""


class Inbox:
    """Has an event loop make calls for other threads. One wake-up serves all those that arrive before it."""

    def __init__(self) -> None:
        self._loop = asyncio.get_running_loop()
        self._calls: deque[Callable[[], None]] = deque()
        self._is_due = False

    def post(self, function: Callable[[Any], None], argument: object) -> None:
        self._calls.append(partial(function, argument))
        if not self._is_due:
            self._is_due = True
            with contextlib.suppress(RuntimeError):  # the loop has just closed
                self._loop.call_soon_threadsafe(self._make_calls)

    def _make_calls(self) -> None:
        self._is_due = False
        try:
            while self._calls:
                self._calls.popleft()()
        finally:
            if self._calls:  # one has failed, and the loop logs it
                self._loop.call_soon(self._make_calls)


class Room(ABC, Generic[AnyChange]):
    """Nothing is queued for a connection: each is woken, and takes what it lacks at its own pace."""

    def __init__(self, documents: Documents, key: str, head: Head, inbox: Inbox) -> None:
        self.key = key
        self.origin = head.origin
        self.inbox = inbox
        self.peers: dict[int, Callable[[], None]] = {}
        """For each connection, the function that it has put here to be woken by."""
        self.sent: dict[int, int] = {}
        """The version that each connection has been sent, if it wants the later changes kept in memory for it."""
        self.ended: ProsetreeError | None = None
        """Why the connections must close, once the document has been deleted or replaced."""
        self._documents = documents
        self._recent: RecentChanges[AnyChange] = RecentChanges(head.version)
        self._signal = partial(documents.services.store.signal, key)
        self._numbers = itertools.count(secrets.randbits(48))  # so that other processes give out other numbers
        self._starting = asyncio.Lock()
        self._stop_watching: Callable[[], None] | None = None
        self._renewal: asyncio.TimerHandle | None = None

    @abstractmethod
    def hear(self, text: str) -> None:
        """Take in another process's signal. One that is `{}` asks who is here."""

    @abstractmethod
    def _renew(self) -> None:
        """Do what is due every `RENEW_SECONDS`."""

    @property
    def version(self) -> int:
        return self._recent.version

    def join(self) -> int:
        peer = next(self._numbers)
        self.peers[peer] = lambda: None
        return peer

    async def start(self) -> None:
        def watch(document: AnyDocument) -> None:
            on_changes, on_end = partial(self.inbox.post, self._publish), partial(self.inbox.post, self._end)
            self._stop_watching = self._documents.watchers.add(document, self.version, on_changes, on_end)
            if not self.peers:  # the visitor was cancelled meanwhile
                self._stop_watching()

        async with self._starting:
            if self._renewal is None:
                if self._stop_watching is None:
                    await self.read(watch)
                self._signal("hello", "{}")
                self._keep_renewing()

    def _keep_renewing(self) -> None:
        self._renew()
        self._renewal = asyncio.get_running_loop().call_later(RENEW_SECONDS, self._keep_renewing)

    def leave(self, peer: int) -> None:
        del self.peers[peer]
        self.sent.pop(peer, None)
        if not self.peers and self._stop_watching:
            self._stop_watching()
        if not self.peers and self._renewal:
            self._renewal.cancel()

    async def read(self, action: Callable[[AnyDocument], Result]) -> Result:
        """Run `action` on the room's document in a thread."""
        return await run_in_threadpool(self._documents.read, self.key, lambda document: action(self.own(document)))

    def own(self, document: AnyDocument) -> AnyDocument:
        """Return `document`, or raise if it has taken the place of the one that this room was opened for."""
        if document.head.origin != self.origin:
            existing(self.key, document.refresh())
            raise VersionError(f"{document.name} was replaced, or moved to another schema; load it again")
        return document

    async def reach(self, version: int) -> None:
        """Take in the changes up to a durable version now, if the news of them is still on its way."""
        while self.version < version:
            self._publish(await self.read(partial(_changes, start=self.version, end=version)))

    def _publish(self, changes: list[AnyChange]) -> None:
        self._recent.add(changes)
        if self._recent.is_long:
            self._trim()
        self.wake()

    def _trim(self) -> None:
        self._recent.trim(self.sent.values())

    def _end(self, reason: ProsetreeError) -> None:
        self.ended = reason
        self.wake()

    def wake(self) -> None:
        for wake in self.peers.values():
            wake()

    async def changes_after(self, version: int, end: int) -> Iterator[list[AnyChange]]:
        """Return the next changes on the way from `version` to `end`, in portions that each fit a message."""
        read = partial(_changes, start=version, end=min(end, version + _MESSAGE_CHANGES))
        return self.changes_at_hand(version, end) or _portions(await self.read(read))

    def changes_at_hand(self, version: int, end: int) -> Iterator[list[AnyChange]] | None:
        """Return what `changes_after` would, if that needs no database."""
        changes = self._recent.since(version, min(end - version, _MESSAGE_CHANGES))
        return _portions(changes) if changes else None


def _changes(document: AnyDocument, start: int, end: int) -> list[Any]:
    document.reaching(end)
    document.reaching(start)
    return document.changes(start, end)


def _portions(changes: list[AnyChange]) -> Iterator[list[AnyChange]]:
    start = size = 0
    for index, change in enumerate(changes):
        size += size_of(change)
        if size > _MESSAGE_BYTES and index > start:
            yield changes[start:index]
            start, size = index, size_of(change)
    yield changes[start:]


SomeRoom = TypeVar("SomeRoom", bound=Room[Any])


class Rooms:
    """The rooms that have someone in them. A room belongs to one event loop."""

    def __init__(self, documents: Documents, most_peers: int) -> None:
        self._documents = documents
        self._most_peers = most_peers
        self._open: dict[str, dict[tuple[asyncio.AbstractEventLoop, int], Room[Any]]] = {}
        self._inboxes: dict[asyncio.AbstractEventLoop, Inbox] = {}
        documents.services.store.signal_listeners.append(self._hear)

    def __iter__(self) -> Iterator[Room[Any]]:
        return (room for rooms in self._open.copy().values() for room in rooms.copy().values())

    def _hear(self, key: str, text: str) -> None:
        for room in self._open.get(key, {}).copy().values():
            room.inbox.post(room.hear, text)

    def _inbox(self, loop: asyncio.AbstractEventLoop) -> Inbox:
        if loop not in self._inboxes:
            running = {each: inbox for each, inbox in self._inboxes.items() if not each.is_closed()}
            self._inboxes = running | {loop: Inbox()}
        return self._inboxes[loop]

    @contextlib.asynccontextmanager
    async def visit(self, kind: type[SomeRoom], key: str, head: Head) -> AsyncIterator[tuple[SomeRoom, int]]:
        """Give the room of a document that has reached `head`, and the visitor's number in it."""
        loop = asyncio.get_running_loop()
        rooms, place = self._open.setdefault(key, {}), (loop, head.origin)
        room = rooms.get(place)
        if not isinstance(room, kind) or room.ended:
            room = rooms[place] = kind(self._documents, key, head, self._inbox(loop))
        if len(room.peers) >= self._most_peers:
            raise BusyError(f"the document has {self._most_peers} connections (the limit connections_per_document)")
        peer = room.join()
        try:
            await room.start()
            await room.reach(head.version)
            yield room, peer
        finally:
            room.leave(peer)
            if not room.peers and rooms.get(place) is room:
                del rooms[place]
                if not rooms and self._open.get(key) is rooms:
                    del self._open[key]
