"""Handing new changes to those who watch a document, each change once and in order."""

import threading
from collections.abc import Callable
from functools import partial
from typing import Any, Protocol, TypeAlias

from prosetree.collab.documents.base import AnyDocument, existing
from prosetree.collab.errors import StoreError, UnknownDocumentError, VersionError
from prosetree.collab.forks import ForkAware
from prosetree.collab.records import Change
from prosetree.collab.stores.base import Store, log
from prosetree.collab.stores.rows import Head
from prosetree.errors import ProsetreeError, SchemaError

OnSteps: TypeAlias = Callable[[list[Any]], object]
OnEnd: TypeAlias = Callable[[ProsetreeError], object]

_PAGE = 10_000


class _Reader(Protocol):
    def __call__(self, key: str, action: Callable[[AnyDocument], list[Change]], /) -> list[Change]: ...


class _Watcher:
    """No thread waits for another here, or two watchers that write could each wait for the other for ever."""

    def __init__(self, origin: int, version: int, on_steps: OnSteps, on_end: OnEnd | None) -> None:
        self.origin = origin
        self.version = version
        self.on_end = on_end
        self._wanted = version
        self._on_steps = on_steps
        self._lock = threading.Lock()
        self._delivering = threading.Lock()

    def advance(self, read: Callable[[Callable[[AnyDocument], list[Change]]], list[Change]], version: int) -> None:
        """Deliver the changes up to `version`, or leave them to the call that is delivering."""
        with self._lock:
            self._wanted = max(self._wanted, version)
        while self.version < self._wanted and self._delivering.acquire(blocking=False):
            try:
                if changes := read(self._next_changes):
                    self.version = changes[-1].version
                    try:
                        self._on_steps(changes)
                    except Exception:
                        log.exception("prosetree: a watcher of a document failed")
            finally:
                self._delivering.release()

    def _next_changes(self, document: AnyDocument) -> list[Change]:
        document.reaching(self._wanted)
        document.reaching(self.version)
        return document.changes(self.version, self.version + _PAGE)


class Watchers(ForkAware):
    """The watchers of one process: a forked child starts with none."""

    def __init__(self, store: Store, read: _Reader) -> None:
        self._store = store
        self._read = read
        super().__init__()

    def _reset(self) -> None:
        self._by_key: dict[str, tuple[_Watcher, ...]] = {}
        self._lock = threading.Lock()

    def __contains__(self, key: str) -> bool:
        return key in self._by_key

    def add(self, document: AnyDocument, version: int, on_steps: OnSteps, on_end: OnEnd | None) -> Callable[[], None]:
        """Start a watcher with the changes that there are after `version`. Return the function that stops it."""
        key, watcher = document.key, _Watcher(document.head.origin, version, on_steps, on_end)
        with self._lock:
            self._by_key[key] = (*self._by_key.get(key, ()), watcher)
        self._store.add_listener(self.look)
        self.look(key)

        def stop() -> None:
            self._remove(key, watcher)

        return stop

    def _remove(self, key: str, watcher: _Watcher) -> bool:
        with self._lock:
            watchers = self._by_key.get(key, ())
            if others := tuple(each for each in watchers if each is not watcher):
                self._by_key[key] = others
            else:
                self._by_key.pop(key, None)
            return watcher in watchers

    def advance(self, key: str, head: Head) -> None:
        """Bring a document's watchers up to a head that is durable. Their failures are not the writer's."""
        for watcher in self._by_key.get(key, ()):
            try:
                if head.origin > watcher.origin and existing(key, head):
                    raise VersionError(f'the document "{key}" was replaced, or moved to another schema; load it again')
                if watcher.version < head.version and watcher.origin == head.origin:
                    watcher.advance(partial(self._read, key), head.version)
            except (UnknownDocumentError, VersionError, SchemaError) as error:
                self._end(key, watcher, error)
            except ProsetreeError as error:  # the next look tries again
                log.warning('prosetree: cannot read the new changes of the document "%s": %s', key, error)

    def _end(self, key: str, watcher: _Watcher, reason: ProsetreeError) -> None:
        try:
            if self._remove(key, watcher) and watcher.on_end:
                watcher.on_end(reason)
        except Exception:
            log.exception('prosetree: a watcher of the document "%s" failed', key)

    def look(self, changed: str | None) -> None:
        """Ask the store about one watched document, or about all."""
        with self._lock:
            keys = list(self._by_key) if changed is None else [changed] if changed in self._by_key else []
        try:
            for key, head in self._store.heads(keys).items():
                self.advance(key, head)
        except StoreError as error:
            log.warning("prosetree: cannot look for new changes: %s", error)
