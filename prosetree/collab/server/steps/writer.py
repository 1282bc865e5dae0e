"""One connection's batches on their way to the authority: getting a fair turn, and knowing its own steps again."""

import contextlib
import time
from collections import deque
from collections.abc import Awaitable
from functools import partial
from typing import Any

from prosetree.collab.authority import as_steps
from prosetree.collab.documents.base import AnyDocument
from prosetree.collab.documents.names import Author
from prosetree.collab.documents.steps.document import Outcome, Submission
from prosetree.collab.errors import StaleVersionError, StoreError
from prosetree.collab.records import StoredStep
from prosetree.collab.server.context import Context
from prosetree.collab.server.steps.room import StepRoom
from prosetree.collab.stores.base import Store
from prosetree.plugins.collab import ClientId

_REFUSALS_BEFORE_RESERVING = 3
_POLL_SECONDS = 0.01


class Writer:
    """A batch must be made on the latest version, so the client nearest to the server would always win.

    One that is told to rebase therefore keeps the turn in its room, for long enough to answer. If that has not helped,
    others are writing past the room, through another process, and the turn is reserved in the database too. Only every
    other refusal gives a turn, so that nobody can hold it for long. A batch that the server may rebase tries the
    room's pool first.
    """

    def __init__(self, context: Context, doc_id: str, room: StepRoom, peer: int, *, is_resuming: bool) -> None:
        self._context = context
        self._doc_id = doc_id
        self._room = room
        self._peer = peer
        self._refusals = 0
        self._refused_at = 0.0
        self._round_trip = 0.0
        self._reserved_for: str | None = None
        self._client_id: ClientId | None = None
        self._settled_at: int | None = None if is_resuming else room.version
        """From this version on, no batch of an earlier connection of the same editor can arrive."""
        self._own: deque[range] = deque()
        self.undecided_after: int | None = None
        """While a batch is being stored, the version after which it is open whose the steps are."""

    def shown_id(self, stored: StoredStep) -> ClientId:
        """Return the client id to send for a step. Call it in the order of versions.

        An editor takes any step with its own id for the confirmation of one that it sent. So if another connection has
        used that id, this one must see a different one, or its document would part from everyone else's.
        """
        if stored.client_id != self._client_id or self._settled_at is None or stored.version <= self._settled_at:
            return stored.client_id
        while self._own and self._own[0].stop <= stored.version:
            self._own.popleft()
        is_own = self._own and stored.version in self._own[0]
        return stored.client_id if is_own else f"{stored.client_id} (another connection)"

    async def submit(self, version: Any, steps: Any, author: Author, *, may_rebase: bool) -> int:
        room = self._room
        if self._refusals:
            self._round_trip = time.monotonic() - self._refused_at
        elif may_rebase and type(version) is int and isinstance(steps, list) and steps:
            self._client_id, commit = author.client_id, partial(_commit_together, self._context, room)
            if reached := await self._stored(len(steps), room.pool.submit(Submission(version, steps, author), commit)):
                return reached
        await room.turns.take(self._peer)
        turn = 0.0
        try:
            reached = await self._store(version, steps, author)
            self._refusals = 0
            return reached
        except StaleVersionError:
            self._refusals += 1
            turn = await self._next_turn(author)
            raise
        finally:
            self._refused_at = time.monotonic()
            if turn:
                room.turns.keep(self._peer, turn)
            else:
                room.turns.end()
                await self.release()

    async def _store(self, version: Any, steps: Any, author: Author) -> int:
        room = self._room
        self._client_id = author.client_id if steps else self._client_id
        if room.is_stale(version, author.client_id):
            raise StaleVersionError(f"the document is at version {room.version}, not {version}", room.version)
        submit = partial(self._context.authority.submit, user=author.user)
        count, started = len(steps) if isinstance(steps, list) else 0, time.monotonic()
        reached = await self._stored(count, self._context.write(submit, self._doc_id, version, steps, author.client_id))
        if count:
            self._context.metrics.note_commit("steps", count, time.monotonic() - started)
        return reached

    async def _stored(self, count: int, storing: Awaitable[int]) -> int:
        """Wait for the version at which a batch of `count` steps ends, and note that they are this connection's."""
        room = self._room
        self.undecided_after = room.version
        try:
            if (reached := await storing) and count:
                self._reserved_for = None  # storing steps ends a reservation
                self._settled_at = reached if self._settled_at is None else self._settled_at
                if reached > self._settled_at:
                    self._own.append(range(reached - count + 1, reached + 1))
        except StaleVersionError as error:
            await room.reach(error.version)
            raise
        except StoreError:
            self._settled_at = None  # the batch may be stored all the same
            raise
        finally:
            self.undecided_after = None
        await room.reach(reached)
        return reached

    async def _next_turn(self, author: Author) -> float:
        """Return for how long this connection keeps the turn after a refusal. It has all the steps before its turn."""
        if self._refusals % 2 == 0:
            return 0
        limits, room = self._context.limits, self._room
        seconds = max(limits.turn_seconds, min(2 * self._round_trip, limits.longest_turn_seconds))
        if self._refusals >= _REFUSALS_BEFORE_RESERVING:
            self._reserved_for = author.stored_client
            store = self._context.authority.store
            await room.reach(await self._context.write(_reserve, store, room.key, author.stored_client, seconds))
        return seconds

    async def release(self) -> None:
        """Give back a turn that is reserved in the database. If that fails, it runs out."""
        client, self._reserved_for = self._reserved_for, None
        if client is not None:
            with contextlib.suppress(StoreError):
                await self._context.write(self._context.authority.store.release_turn, self._room.key, client)


async def _commit_together(context: Context, room: StepRoom, submissions: list[Submission]) -> list[Outcome]:
    def commit(document: AnyDocument) -> list[Outcome]:
        return as_steps(room.own(document)).submit_together(submissions)

    started = time.monotonic()
    outcomes = await context.write(context.documents.change, room.key, commit)
    stored = [each for each, outcome in zip(submissions, outcomes, strict=True) if isinstance(outcome, int)]
    if stored:
        context.metrics.note_commit("steps", sum(len(each.steps) for each in stored), time.monotonic() - started)
    return outcomes


def _reserve(store: Store, key: str, client: str, seconds: float) -> int:
    """Wait for the turn, take it, and return the version at which it begins."""
    while not store.reserve_turn(key, client, seconds) and store.head(key):
        time.sleep(_POLL_SECONDS)
    head = store.head(key)
    return head.version if head else 0
