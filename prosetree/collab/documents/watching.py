"""Handing new steps to those who watch a document, each step once and in order."""

import threading
from collections.abc import Callable
from typing import TypeAlias

from prosetree.collab.documents.steps.batches import StoredStep
from prosetree.collab.documents.steps.document import OpenDocument
from prosetree.collab.errors import StoreError
from prosetree.collab.stores.base import Store, log

OnSteps: TypeAlias = Callable[[list[StoredStep]], object]


class _Watcher:
    """No thread waits for another here, or two watchers that write could each wait for the other for ever."""

    def __init__(self, version: int, on_steps: OnSteps) -> None:
        self.version = version
        self._wanted = version
        self._on_steps = on_steps
        self._lock = threading.Lock()
        self._delivering = threading.Lock()

    def advance(self, document: OpenDocument, version: int) -> None:
        """Deliver the steps up to `version`, or leave them to the call that is delivering."""
        with self._lock:
            self._wanted = max(self._wanted, version)
        while self.version < self._wanted and self._delivering.acquire(blocking=False):
            try:
                tip = document.reaching(self._wanted)
                if steps := document.steps(tip, self.version, tip.version):
                    self.version = tip.version
                    self._on_steps(steps)
            finally:
                self._delivering.release()


class Watchers:
    def __init__(self, store: Store, open_document: Callable[[str], OpenDocument]) -> None:
        self._store = store
        self._open = open_document
        self._by_key: dict[str, tuple[_Watcher, ...]] = {}
        self._lock = threading.Lock()

    def add(self, key: str, version: int, on_steps: OnSteps) -> Callable[[], None]:
        """Start a watcher with the steps that there are after `version`. Return the function that stops it."""
        watcher = _Watcher(version, on_steps)

        def stop() -> None:
            with self._lock:
                if others := tuple(each for each in self._by_key.get(key, ()) if each is not watcher):
                    self._by_key[key] = others
                else:
                    self._by_key.pop(key, None)

        with self._lock:
            self._by_key[key] = (*self._by_key.get(key, ()), watcher)
        self._store.add_listener(self._look)
        self._look(key)
        return stop

    def advance(self, key: str, version: int) -> None:
        """Bring a document's watchers up to `version`, which is durable. Their failures are not the writer's."""
        for watcher in self._by_key.get(key, ()):
            try:
                if watcher.version < version:
                    watcher.advance(self._open(key), version)
            except Exception:
                log.exception('prosetree: a watcher of the document "%s" failed', key)

    def _look(self, changed: str | None) -> None:
        with self._lock:
            keys = list(self._by_key.keys() if changed is None else self._by_key.keys() & {changed})
        try:
            for key in keys:
                if head := self._store.head(key):
                    self.advance(key, head.version)
        except StoreError as error:
            log.warning("prosetree: cannot look for new steps: %s", error)
