"""One provider's sync of one document, whichever protocol carries it."""

import asyncio
from abc import ABC, abstractmethod
from collections import deque
from collections.abc import AsyncIterator
from functools import partial
from typing import ClassVar

from starlette.concurrency import run_in_threadpool

from prosetree.collab.authority import as_yjs
from prosetree.collab.documents.base import AnyDocument
from prosetree.collab.documents.names import Author, document_key
from prosetree.collab.documents.yjs.commits import Submission
from prosetree.collab.documents.yjs.document import refuse_old_copy
from prosetree.collab.errors import ClientIdError, MissingBaseError, VersionError
from prosetree.collab.protocol.yjs import Awareness, AwarenessQuery, Message, SyncReply, SyncRequest, Update
from prosetree.collab.server.access import Grant
from prosetree.collab.server.context import Context
from prosetree.collab.server.refusals import BusyError
from prosetree.collab.server.sockets import Socket, until_one_ends
from prosetree.collab.server.yjs.opening import open_for_provider
from prosetree.collab.server.yjs.queue import UpdateQueue
from prosetree.collab.server.yjs.room import YjsRoom
from prosetree.collab.stores.base import log
from prosetree.yjs.updates import check_update, read_state_vector

KEEPALIVE_SECONDS = 10.0
"""Providers give up a socket on which nothing has come for 30 seconds."""
_INLINE_BYTES = 10_000
"""A larger update is checked in a thread."""
_MOST_UPDATES, _MOST_BYTES = 256, 1_000_000
"""With this much on its way to the disk, a connection is not read further."""


class Channel(ABC):
    """Updates are not waited for one by one: they are queued, and acknowledged and passed on once they are durable.

    An editor that reconnects goes on typing before it has sent what it typed offline. Such an update lacks its base,
    and is not kept. The editor's next `SyncReply` holds it too, and its acknowledgement waits for that.
    """

    ASKS_FIRST: ClassVar[bool]
    """Whether the server sends its `SyncRequest` at once, or in answer to each of the provider's."""

    def __init__(self, context: Context, queue: UpdateQueue, socket: Socket, doc_id: str, framing: object) -> None:
        """Channels with the same `framing` encode a message to the same bytes, and so share that work."""
        self.context = context
        self.socket = socket
        self.sign_of_life: Message = Awareness()
        self.acknowledgement: bytes | None = None
        """The frame that tells the provider that one of its updates is durable, if the protocol has one."""
        self._woken = asyncio.Event()
        self._is_idle = False
        self._unsent: bytes | None = None
        self._framing = framing
        self.doc_id = doc_id
        self._queue = queue
        self._unanswered: deque[bool] = deque()
        """For each `SyncRequest` that was sent, whether the provider expects its reply to be acknowledged."""
        self._replies_due = 0
        self._acknowledgements = self._held_back = 0
        self._updates_under_way = self._bytes_under_way = 0
        self._has_outcome = asyncio.Event()
        self._failure: Exception | None = None
        self._sent_round = 0
        self._was_warned = False

    @abstractmethod
    def encode(self, message: Message) -> bytes:
        """Return the frame for a message about this document."""

    @abstractmethod
    async def refuse_reader(self) -> None:
        """Tell the provider that its update was not taken, because it may only read."""

    @abstractmethod
    async def authorize_again(self) -> Grant:
        """Return what the provider may do now, or raise a `ForbiddenError`."""

    async def send(self, message: Message) -> None:
        await self.socket.send(self.encode(message))

    async def run(self, grant: Grant, messages: AsyncIterator[Message]) -> None:
        """Serve the provider until its messages end. Raise what ends the channel before that."""
        key, first = document_key(self.doc_id), None
        head = await run_in_threadpool(open_for_provider, self.context, key, grant, None)
        while head is None:
            if (first := await anext(messages, None)) is None:
                return
            if isinstance(first, SyncRequest):
                clients = read_state_vector(first.state_vector)
                head = await run_in_threadpool(open_for_provider, self.context, key, grant, clients)
        async with self.context.rooms.visit(YjsRoom, key, head) as (self._room, self._peer):
            self._room.peers[self._peer], self._sent_version = self._wake, self._room.version
            self._use(grant)
            if self.ASKS_FIRST:
                await self._ask(is_counted=False)
            try:
                await until_one_ends(self._listen(first, messages), self._relay(), self._keep_up())
            finally:
                while self._updates_under_way:  # a server that is stopping waits for its connections, and so for these
                    await self._next_outcome()

    def _use(self, grant: Grant) -> None:
        self._grant, self._author = grant, Author(self._peer, grant.user)

    async def _keep_up(self) -> None:
        """Show that the connection is alive, and authorize it again from time to time."""
        remaining = self.context.limits.authorize_seconds
        while True:
            sent = self.socket.frames_sent
            await asyncio.sleep(pause := min(remaining, KEEPALIVE_SECONDS))
            if sent == self.socket.frames_sent:
                await self.send(self.sign_of_life)
            if (remaining := remaining - pause) <= 0:
                remaining = self.context.limits.authorize_seconds
                self._use(await self.authorize_again())

    # From the provider

    async def _listen(self, first: Message | None, messages: AsyncIterator[Message]) -> None:
        if first:
            await self._receive(first)
        async for message in messages:
            await self._receive(message)

    async def _receive(self, message: Message) -> None:
        match message:
            case Update(update):
                await self._take(update, is_reply=False)
            case Awareness():
                self._take_awareness(message)
            case SyncReply(update):
                await self._take(update, is_reply=True)
            case SyncRequest(state_vector):
                await self._answer(state_vector)
            case AwarenessQuery():
                await self.send(Awareness(self._room.presence.since(0)))

    async def _answer(self, state_vector: bytes) -> None:
        def difference(opened: AnyDocument) -> bytes:
            document = as_yjs(opened)
            refuse_old_copy(document.key, document.retired, read_state_vector(state_vector))
            return document.difference(state_vector)

        while self._updates_under_way:  # so that the answer shows which of them are durable
            await self._next_outcome()
        if self._failure:
            raise self._failure
        update = await self._room.read(difference)
        await self.send(SyncReply(update))
        if not self.ASKS_FIRST:
            await self._ask(is_counted=True)

    async def _ask(self, *, is_counted: bool) -> None:
        self._replies_due += 1
        state_vector = await self._room.read(lambda document: as_yjs(document).state_vector())
        self._unanswered.append(is_counted)
        await self.send(SyncRequest(state_vector))

    async def _take(self, update: bytes, *, is_reply: bool) -> None:
        is_small = len(update) < _INLINE_BYTES
        summary = check_update(update) if is_small else await run_in_threadpool(check_update, update)
        was_asked_for = is_reply and bool(self._unanswered)
        is_counted = self._unanswered.popleft() if was_asked_for else True
        if not self._grant.may_write:
            self._replies_due -= was_asked_for
            # A reader answers our request too, with the deletions that it knows of, which is no attempt to write.
            if not (is_reply and await self._room.read(lambda document: as_yjs(document).contains(summary))):
                self._held_back = 0
                self.context.metrics.refusals.labels("forbidden").inc()
                await self.refuse_reader()
            elif is_counted and self.acknowledgement:
                await self.socket.send(self.acknowledgement)
            return
        self._updates_under_way += 1
        self._bytes_under_way += len(update)
        on_outcome = partial(self._on_outcome, was_asked_for, is_counted)
        self._queue.put(self._room, Submission(update, summary, self._author, is_reply), on_outcome)
        while self._updates_under_way >= _MOST_UPDATES or self._bytes_under_way >= _MOST_BYTES:
            await self._next_outcome()

    async def _next_outcome(self) -> None:
        self._has_outcome.clear()
        await self._has_outcome.wait()

    def _on_outcome(self, was_asked_for: bool, is_counted: bool, submission: Submission) -> None:
        self._updates_under_way -= 1
        self._bytes_under_way -= len(submission.update)
        self._replies_due -= was_asked_for
        outcome = submission.outcome
        if isinstance(outcome, MissingBaseError) and not submission.is_whole_copy:
            self._held_back += 1
        elif isinstance(outcome, Exception):
            self._failure = self._failure or outcome
        elif not self._failure:
            self._acknowledgements += is_counted
            if was_asked_for:
                self._acknowledgements, self._held_back = self._acknowledgements + self._held_back, 0
        self._has_outcome.set()
        self._wake()

    def _take_awareness(self, message: Awareness) -> None:
        most = self.context.limits.awareness_bytes
        for state in message.states:
            if len(state.json) <= most:
                self._room.presence.tell(state, self._peer, self._grant.user)
            elif not self._was_warned:
                self._was_warned = True
                log.warning("prosetree: an awareness state has more than %d bytes (the limit awareness_bytes)", most)

    # To the provider

    def _wake(self) -> None:
        """Write what is due on the spot. Waking `_relay` costs more than that, so it only gets what needs a wait."""
        room = self._room
        while self._is_idle and (frame := self._next_frame()):
            if not self.socket.try_send(frame):
                self._unsent, self._is_idle = frame, False
        if not self._is_idle or self._sent_version < room.version or self._held_back or self._failure or room.ended:
            self._woken.set()

    def _next_frame(self) -> bytes | None:
        """Return the next frame that is due and at hand, and count it as sent."""
        room = self._room
        while self._sent_version < room.version:
            if not (news := room.news_at_hand(self._sent_version)):
                return None
            self._sent_version = news.version
            if news.only_author != self._peer:
                return news.frame(self._framing, self.encode)
        if self._acknowledgements and self.acknowledgement:
            self._acknowledgements -= 1
            return self.acknowledgement
        if self._sent_round < room.presence.round and not self._failure:
            news = room.awareness_after(self._sent_round)
            self._sent_round = news.version
            return news.frame(self._framing, self.encode)
        return None

    async def _relay(self) -> None:
        room = self._room
        while not room.ended:
            self._woken.clear()
            if frame := self._unsent or self._next_frame():
                self._unsent = None
                await self.socket.send(frame)
            elif self._sent_version < room.version:
                for news in await room.news_after(self._sent_version):
                    if news.only_author != self._peer:
                        await self.socket.send(news.frame(self._framing, self.encode))
                    self._sent_version = news.version
            elif self._failure:
                raise self._failure
            elif self._held_back and not self._replies_due:
                await self._ask(is_counted=False)
            else:
                self._is_idle = True
                try:
                    await self._woken.wait()
                finally:
                    self._is_idle = False
        raise room.ended


def as_refusal(error: Exception) -> Exception:
    """Return an error as a provider should hear of it. To some, a new sync is the answer.

    After erased history or a new schema, it gets what it lacks. And if it passed on another user's edits before that
    user could, they will have arrived by then.
    """
    return BusyError(str(error)) if isinstance(error, VersionError | ClientIdError) else error
