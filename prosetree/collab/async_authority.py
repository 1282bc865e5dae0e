"""The authority for programs that run on asyncio."""

import asyncio
import contextlib
import contextvars
import functools
from collections.abc import AsyncIterator, Callable, Coroutine
from concurrent.futures import ThreadPoolExecutor
from typing import Any, Concatenate, ParamSpec, Self, TypeVar

from prosetree.collab.authority import Authority, documents_of
from prosetree.collab.documents.base import AnyDocument
from prosetree.collab.documents.names import document_key
from prosetree.collab.forks import ForkAware
from prosetree.collab.stores import open_store
from prosetree.errors import FormatError, ProsetreeError
from prosetree.schema import Schema

Parameters = ParamSpec("Parameters")
Result = TypeVar("Result")

_THREADS = 32
_PAGE = 1_000


def _in_a_thread(
    method: Callable[Concatenate[Authority, Parameters], Result],
) -> Callable[Concatenate["AsyncAuthority", Parameters], Coroutine[Any, Any, Result]]:
    @functools.wraps(method)
    async def call(self: "AsyncAuthority", /, *args: Parameters.args, **options: Parameters.kwargs) -> Result:
        return await self._run(functools.partial(method, self.authority, *args, **options))

    return call


class AsyncAuthority(ForkAware):
    """An `Authority` whose methods are awaited. They run in threads of its own, and so do their callbacks.

    A call that is cancelled may still store its change. Give it an idempotency key if it will be repeated.
    """

    def __init__(self, authority: Authority) -> None:
        if not isinstance(authority, Authority):
            raise FormatError(f"expected an Authority, not a {type(authority).__name__}")
        self.authority = authority
        super().__init__()

    @classmethod
    async def open(cls, url: str, schema: Schema | None = None, **options: Any) -> Self:
        """Open a store and an authority on it, with the arguments of `open_store` and `Authority`."""

        def connect() -> Authority:
            with contextlib.ExitStack() as on_failure:
                authority = Authority(on_failure.enter_context(open_store(url)), schema, **options)
                on_failure.pop_all()
                return authority

        return cls(await asyncio.to_thread(connect))

    def _reset(self) -> None:
        self._threads = ThreadPoolExecutor(_THREADS, "prosetree-async")

    async def _run(self, work: Callable[[], Result]) -> Result:
        return await asyncio.get_running_loop().run_in_executor(self._threads, contextvars.copy_context().run, work)

    create = _in_a_thread(Authority.create)
    load = _in_a_thread(Authority.load)
    edit = _in_a_thread(Authority.edit)
    rewrite = _in_a_thread(Authority.rewrite)
    submit = _in_a_thread(Authority.submit)
    steps_since = _in_a_thread(Authority.steps_since)
    submit_update = _in_a_thread(Authority.submit_update)
    load_update = _in_a_thread(Authority.load_update)
    updates_since = _in_a_thread(Authority.updates_since)
    list_documents = _in_a_thread(Authority.list_documents)
    delete = _in_a_thread(Authority.delete)
    erase_history = _in_a_thread(Authority.erase_history)
    history = _in_a_thread(Authority.history)
    name_version = _in_a_thread(Authority.name_version)
    named_versions = _in_a_thread(Authority.named_versions)
    remove_version_name = _in_a_thread(Authority.remove_version_name)
    restore = _in_a_thread(Authority.restore)
    move_to_schema = _in_a_thread(Authority.move_to_schema)
    close = _in_a_thread(Authority.close)

    async def watch(self, doc_id: str, version: int) -> AsyncIterator[list[Any]]:
        """Yield lists of the changes after `version`, as `Authority.watch` gives them. Raise when the document is gone.

        Nothing piles up for a slow consumer: it reads from the log when it is ready.
        """
        loop, woken, endings = asyncio.get_running_loop(), asyncio.Event(), list[ProsetreeError]()
        stops: list[Callable[[], None]] = []

        def wake(news: object) -> None:
            endings.extend([news] if isinstance(news, ProsetreeError) else [])
            with contextlib.suppress(RuntimeError):  # the loop has closed
                loop.call_soon_threadsafe(woken.set)

        def next_changes(document: AnyDocument) -> list[Any]:
            document.reaching(version, afresh=True)
            return document.changes(version, version + _PAGE)

        starting = self._threads.submit(lambda: stops.append(self.authority.watch(doc_id, version, wake, on_end=wake)))
        read = functools.partial(documents_of(self.authority).read, document_key(doc_id), next_changes)
        try:
            await asyncio.wrap_future(starting)
            while not endings:
                woken.clear()
                if changes := await self._run(read):
                    version = changes[-1].version
                    yield changes
                else:
                    await woken.wait()
            raise endings[0]
        finally:
            starting.add_done_callback(lambda _: [stop() for stop in stops])

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *details: object) -> None:
        await self.close()
