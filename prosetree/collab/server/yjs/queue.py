"""The updates of all rooms on their way to the disk. While one commit is under way, the next one gathers."""

import asyncio
import time
from collections.abc import Callable, Coroutine
from contextlib import ExitStack
from typing import Any, TypeAlias

from prosetree.collab.authority import as_yjs
from prosetree.collab.documents.base import AnyDocument, OutdatedError
from prosetree.collab.documents.yjs.commits import Submission, commit_updates
from prosetree.collab.documents.yjs.document import YjsDocument
from prosetree.collab.server.context import Context
from prosetree.collab.server.yjs.room import YjsRoom

Waiting: TypeAlias = list[tuple[Submission, Callable[[Submission], None]]]

_MOST_DOCUMENTS = 500
_QUICK_BYTES = 100_000


class UpdateQueue:
    """One thread at a time commits for all documents, so no document may hold it up.

    One that must be loaded first, is busy with a rewrite, has a veto to ask or gets more than typing goes alone,
    in another thread. Each document's updates keep their order. A queue belongs to one event loop.
    """

    def __init__(self, context: Context) -> None:
        self._context = context
        self._waiting: dict[YjsRoom, Waiting] = {}
        self._alone: set[YjsRoom] = set()
        self._tasks: set[asyncio.Task[None]] = set()
        self._is_running = False

    def put(self, room: YjsRoom, submission: Submission, on_outcome: Callable[[Submission], None]) -> None:
        self._waiting.setdefault(room, []).append((submission, on_outcome))
        self._keep_running()

    def _keep_running(self) -> None:
        if not self._is_running:
            self._is_running = True
            self._start(self._run())

    def _start(self, job: Coroutine[Any, Any, None]) -> None:
        task = asyncio.create_task(job)
        self._tasks.add(task)
        task.add_done_callback(self._tasks.discard)

    async def _run(self) -> None:
        try:
            while ready := [room for room in self._waiting if room not in self._alone][:_MOST_DOCUMENTS]:
                batches = {room: self._waiting.pop(room) for room in ready}
                try:
                    slow = await self._context.write(self._commit_together, batches)
                except Exception as error:
                    slow = []
                    for batch in batches.values():
                        _fail(batch, error)
                for room in slow:
                    self._alone.add(room)
                    self._start(self._run_alone(room, batches.pop(room)))
                for batch in batches.values():
                    _deliver(batch)
        finally:
            self._is_running = False

    def _commit_together(self, batches: dict[YjsRoom, Waiting]) -> list[YjsRoom]:
        """Commit for the documents that are quick, and return the rooms of the others."""
        documents, slow = self._context.documents, []
        quick: dict[YjsDocument, list[Submission]] = {}
        with ExitStack() as locks:
            for room, batch in batches.items():
                document, submissions = documents.cached(room.key), [submission for submission, _ in batch]
                if (
                    isinstance(document, YjsDocument)
                    and document.head.origin == room.origin
                    and document.is_quick
                    and document not in quick
                    and all(each.summary.is_plain for each in submissions)
                    and sum(len(each.update) for each in submissions) < _QUICK_BYTES
                    and document.lock.acquire(blocking=False)
                ):
                    locks.callback(document.lock.release)
                    quick[document] = submissions
                else:
                    slow.append(room)
            self._commit(quick)
        for document in quick:
            documents.changed(document)
        return slow + [room for room, batch in batches.items() if _is_outdated(batch)]

    def _commit(self, batches: dict[YjsDocument, list[Submission]]) -> None:
        if batches:
            started = time.monotonic()
            commit_updates(batches)
            durable = sum(isinstance(each.outcome, int) for batch in batches.values() for each in batch)
            self._context.metrics.note_commit("yjs", durable, time.monotonic() - started)

    async def _run_alone(self, room: YjsRoom, batch: Waiting) -> None:
        def commit(opened: AnyDocument) -> None:
            document = as_yjs(room.own(opened))
            with document.lock:
                self._commit({document: [submission for submission, _ in batch]})
            if _is_outdated(batch):
                raise OutdatedError(f"{document.name} was replaced")

        try:
            await self._context.write(self._context.documents.change, room.key, commit)
        except Exception as error:
            _fail(batch, error)
        self._alone.discard(room)
        _deliver(batch)
        self._keep_running()


def _is_outdated(batch: Waiting) -> bool:
    return any(isinstance(submission.outcome, OutdatedError) for submission, _ in batch)


def _fail(batch: Waiting, error: Exception) -> None:
    for submission, _ in batch:
        submission.outcome = error


def _deliver(batch: Waiting) -> None:
    for submission, on_outcome in batch:
        on_outcome(submission)
