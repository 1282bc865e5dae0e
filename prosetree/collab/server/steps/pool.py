"""The batches that share a commit. While one commit is under way, the next one gathers."""

import asyncio
from collections.abc import Awaitable, Callable
from typing import TypeAlias

from prosetree.collab.documents.steps.document import Outcome, Submission
from prosetree.collab.server.steps.turns import Turns

Commit: TypeAlias = Callable[[list[Submission]], Awaitable[list[Outcome]]]

_POOL = -1
"""The pool queues for its turn like a connection, under a number that none has."""
_MOST_STEPS = 1_000


class Pool:
    """Taking turns costs each batch a round trip to its client and a commit, one after the other. A client that lets
    the server rebase its typing needs neither, so all such batches that are waiting take one turn together."""

    def __init__(self, turns: Turns) -> None:
        self._turns = turns
        self._waiting: list[tuple[Submission, asyncio.Future[Outcome]]] = []
        self._task: asyncio.Task[None] | None = None

    async def submit(self, submission: Submission, commit: Commit) -> int:
        """Return the version at which a batch ends, or 0 if it needs a turn of its own."""
        answer: asyncio.Future[Outcome] = asyncio.get_running_loop().create_future()
        self._waiting.append((submission, answer))
        self._task = self._task or asyncio.create_task(self._run(commit))
        if isinstance(outcome := await answer, Exception):
            raise outcome
        return outcome or 0

    async def _run(self, commit: Commit) -> None:
        """This is a task of its own, since a connection that closes must not take the others' answers with it."""
        try:
            while self._waiting:
                await self._turns.take(_POOL)
                group = self._next_group()
                try:
                    outcomes = await commit([submission for submission, _ in group]) if group else []
                except Exception as error:
                    outcomes = [error] * len(group)
                finally:
                    self._turns.end()
                for (_, answer), outcome in zip(group, outcomes, strict=True):
                    if not answer.cancelled():
                        answer.set_result(outcome)
        finally:
            self._task = None

    def _next_group(self) -> list[tuple[Submission, asyncio.Future[Outcome]]]:
        count = steps = 0
        while count < len(self._waiting) and steps < _MOST_STEPS:
            steps += len(self._waiting[count][0].steps)
            count += 1
        group, self._waiting = self._waiting[:count], self._waiting[count:]
        return [(submission, answer) for submission, answer in group if not answer.cancelled()]
