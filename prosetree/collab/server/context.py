"""What all the routes of one app share."""

import asyncio
import contextvars
from collections.abc import Awaitable, Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar, TypeVarTuple

from prosetree.collab.authority import Authority, documents_of
from prosetree.collab.forks import ForkAware
from prosetree.collab.server.access import Gate
from prosetree.collab.server.limits import ServerLimits
from prosetree.collab.server.metrics import Metrics
from prosetree.collab.server.refusals import describe
from prosetree.collab.server.rooms import Rooms

Result = TypeVar("Result")
Arguments = TypeVarTuple("Arguments")

_WRITERS = 32


class Context(ForkAware):
    """The app's authority and settings, and its rooms. `fragment` is that of the Yjs documents which it creates."""

    def __init__(self, authority: Authority, gate: Gate, limits: ServerLimits, fragment: str | None) -> None:
        self.authority = authority
        self.documents = documents_of(authority)
        self.gate = gate
        self.limits = limits
        self.fragment = fragment
        self.metrics = Metrics(self.documents)
        self.is_stopping = False
        self.rooms = Rooms(self.documents, limits.connections_per_document)
        super().__init__()

    def _reset(self) -> None:
        self._writers = ThreadPoolExecutor(_WRITERS, "prosetree-writer")

    def refuse(self, error: Exception) -> tuple[dict[str, str], int]:
        """Count a refusal on a WebSocket, and return it as `describe` does."""
        fields, status = describe(error)
        self.metrics.refusals.labels(fields["code"]).inc()
        return fields, status

    def write(self, work: Callable[[*Arguments], Result], *arguments: *Arguments) -> Awaitable[Result]:
        """Run a write in a thread of our own: slow callbacks, exports or views may have taken all of Starlette's."""
        run = contextvars.copy_context().run
        return asyncio.get_running_loop().run_in_executor(self._writers, lambda: run(work, *arguments))
