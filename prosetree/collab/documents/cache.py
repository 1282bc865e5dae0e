"""The documents that an authority has open, and the way in to each of them."""

import threading
from collections import OrderedDict
from collections.abc import Callable
from typing import TypeVar

import attrs

from prosetree.collab.documents.base import AnyDocument, OutdatedError, Services, existing
from prosetree.collab.documents.schemas import Schemas
from prosetree.collab.documents.steps.document import StepDocument
from prosetree.collab.documents.watching import Watchers
from prosetree.collab.forks import ForkAware
from prosetree.errors import SchemaError
from prosetree.schema import Schema

Result = TypeVar("Result")

_MEMORY_PER_DOCUMENT = 4_000
_CHEAP_REPLAY = 32
"""A document that leaves the cache with this many changes since its last snapshot gets one, so a miss stays cheap."""


class Documents(ForkAware):
    """Keeps the documents that were last used, up to a number and an amount of memory. Watched ones always stay."""

    def __init__(self, services: Services, most_documents: int | None, most_bytes: int) -> None:
        self.services = services
        self.watchers = Watchers(services.store, self.read)
        self.after_change: list[Callable[[str], None]] = []
        self._most_documents = most_documents
        self._most_bytes = most_bytes
        super().__init__()

    def _reset(self) -> None:
        self._open: OrderedDict[str, AnyDocument] = OrderedDict()
        self._sizes: dict[str, int] = {}
        self._lock = threading.Lock()
        self.memory = 0

    def __len__(self) -> int:
        return len(self._open)

    def cached(self, key: str) -> AnyDocument | None:
        return self._open.get(key)

    def open(self, key: str) -> AnyDocument:
        if document := self._open.get(key):
            return document
        head = existing(key, self.services.store.head(key))
        if head.sync == "yjs":
            from prosetree.collab.documents.yjs.document import YjsDocument

            document = YjsDocument(self.services, key, head)
        else:
            document = StepDocument(self.services, key, head)
        if replaced := self.services.schemas.replaced.get(head.schema):
            self.under(None).read(key, lambda stored: _refuse_types(stored, replaced))
        with self._lock:
            return self._open.setdefault(key, document)

    def read(self, key: str, action: Callable[[AnyDocument], Result]) -> Result:
        """Run `action` on a document, and once more on a fresh one whenever that turns out to have been replaced."""
        while True:
            document = self.open(key)
            try:
                return action(document)
            except OutdatedError:
                self.forget(document)
            finally:
                self._weigh(document)

    def change(self, key: str, action: Callable[[AnyDocument], Result]) -> Result:
        """Like `read`, for an action that may write."""
        used: list[AnyDocument] = []

        def act(document: AnyDocument) -> Result:
            used.append(document)
            return action(document)

        try:
            return self.read(key, act)
        finally:
            if used:
                self._announce(used[-1])

    def changed(self, document: AnyDocument) -> None:
        """Do what must follow a write that did not go through `change`. Hold no document's lock."""
        self._weigh(document)
        self._announce(document)

    def _announce(self, document: AnyDocument) -> None:
        self.watchers.advance(document.key, document.head)
        self._note_change(document.key)

    def _note_change(self, key: str) -> None:
        for callback in self.after_change:
            callback(key)

    def replaced(self, key: str) -> None:
        """Let go of a document that was deleted or changed behind this cache, and tell whoever follows it."""
        if document := self._open.get(key):
            self.forget(document)
        self.watchers.look(key)
        self._note_change(key)

    def under(self, schema: Schema | None) -> "Documents":
        """Return another way in to the store, which keeps one document. `None` stands for each one's own schema."""
        services = attrs.evolve(self.services, schemas=Schemas(self.services.store, schema), veto=None)
        return Documents(services, 1, self._most_bytes)

    def forget(self, document: AnyDocument) -> None:
        with self._lock:
            self._drop(document)

    def _drop(self, document: AnyDocument) -> None:
        if self._open.get(document.key) is document:
            del self._open[document.key]
            self.memory -= self._sizes.pop(document.key, 0)

    def _weigh(self, document: AnyDocument) -> None:
        """Note a use of a document, and make room for what it has grown by."""
        key, size, evicted = document.key, _MEMORY_PER_DOCUMENT + document.memory, []
        with self._lock:
            if self._open.get(key) is not document:
                return
            self._open.move_to_end(key)
            self.memory += size - self._sizes.get(key, 0)
            self._sizes[key] = size
            skips = 3  # looking further for one that is not watched would cost each use time in proportion to them all
            while skips and self._is_full() and (oldest := next(iter(self._open.values()))) is not document:
                if oldest.key in self.watchers:
                    self._open.move_to_end(oldest.key)
                    skips -= 1
                else:
                    self._drop(oldest)
                    evicted.append(oldest)
        for each in evicted:
            each.save_snapshot(_CHEAP_REPLAY)

    def _is_full(self) -> bool:
        return self.memory > self._most_bytes or len(self._open) > (self._most_documents or len(self._open))


def _refuse_types(document: AnyDocument, names: set[str]) -> None:
    pending = [document.revision().doc]
    while pending:
        node = pending.pop()
        if used := names.intersection([node.type.name, *(mark.type.name for mark in node.marks)]):
            raise SchemaError(
                f"{document.name} uses the built-in {used.pop()}, and the schema has another of that name"
            )
        pending += node
