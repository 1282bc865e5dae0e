"""The authority: the one place that decides in which order the steps of a document happened."""

import inspect
import threading
from collections import OrderedDict
from collections.abc import Callable, Iterable, Sequence
from typing import Self

import attrs

from prosetree.collab.documents.schemas import Schemas
from prosetree.collab.documents.snapshots import SnapshotWriter, pack
from prosetree.collab.documents.steps.batches import StoredStep, apply_batch, checked_client_id, read_batch
from prosetree.collab.documents.steps.document import OpenDocument, Tip, document_key
from prosetree.collab.documents.steps.rebasing import PendingEdit
from prosetree.collab.documents.steps.resending import count_stored
from prosetree.collab.documents.watching import OnSteps, Watchers
from prosetree.collab.errors import DocumentExistsError, StaleVersionError, VetoError
from prosetree.collab.stores.base import Store
from prosetree.errors import FormatError, LimitError, SchemaError, brief
from prosetree.plugins.collab import ClientId
from prosetree.schema import Node, Schema
from prosetree.schema.node import require_document
from prosetree.transform import Step, Transform


@attrs.frozen
class Revision:
    """A document as it was after `version` steps."""

    doc_id: str
    version: int
    doc: Node


@attrs.frozen
class Batch:
    """Steps that are valid and about to be stored, for `veto` to judge. `transform` has them, `before` and `doc`."""

    doc_id: str
    version: int
    client_id: ClientId
    transform: Transform


@attrs.frozen
class EditResult:
    """The document after a server-side edit, and those of the edit's steps, as given, that no longer applied."""

    revision: Revision
    dropped: tuple[Step, ...]


class Authority:
    """Shared documents of any schema in a store. Threads may share an authority, and authorities a database.

    Each document is opened under the schema that is stored with it. If `schema` is given, it is used instead, and must
    fit the stored one. `veto` sees every batch before it is stored, and refuses it by returning a reason. At most
    `cache_size` documents stay in memory. Snapshots are `snapshot_every` steps apart, or further in a large document.
    """

    def __init__(
        self,
        store: Store,
        schema: Schema | None = None,
        *,
        veto: Callable[[Batch], str | None] | None = None,
        cache_size: int = 128,
        snapshot_every: int = 1_000,
    ) -> None:
        if not isinstance(store, Store):
            raise FormatError(f"expected a store from open_store(url), not a {type(store).__name__}")
        if not isinstance(schema, Schema | None):
            raise SchemaError(f"expected a Schema, not {brief(schema)}").within("schema")
        if veto is not None and (not callable(veto) or inspect.iscoroutinefunction(veto)):
            raise FormatError(f"expected a function that is not async, not {brief(veto)}").within("veto")
        for name, value in ("cache_size", cache_size), ("snapshot_every", snapshot_every):
            if type(value) is not int or value < 1:
                raise LimitError(f"{name} must be a whole number above 0, not {brief(value)}")
        self.schema = schema
        self.store = store
        self._veto = veto
        self._schemas = Schemas(store, schema)
        self._snapshots = SnapshotWriter(store, snapshot_every)
        self._watchers = Watchers(store, self._open)
        self._cache: OrderedDict[str, OpenDocument] = OrderedDict()
        self._cache_size = cache_size
        self._cache_lock = threading.Lock()

    def create(self, doc_id: str, doc: Node) -> Revision:
        """Store a new document, and its schema, at version 0. An id that is taken raises a `DocumentExistsError`."""
        key = document_key(doc_id)
        require_document(doc)
        doc.check()
        schema = self._schemas.for_new(doc.type.schema)
        self._schemas.add(schema)
        if not self.store.create(key, schema.digest, pack(doc)):
            raise DocumentExistsError(f'there is a document "{key}" already')
        return Revision(doc_id, 0, doc)

    def load(self, doc_id: str, version: int | None = None) -> Revision:
        """Return a document as it is now, or as it was at `version`."""
        document = self._open(document_key(doc_id))
        tip = document.latest() if version is None else document.reaching(version)
        version = tip.version if version is None else version
        return Revision(doc_id, version, document.doc_at(tip, version))

    def steps_since(self, doc_id: str, version: int, limit: int | None = None) -> list[StoredStep]:
        """Return the steps that were made after `version`, oldest first; at most `limit` of them."""
        if limit is not None and (type(limit) is not int or limit < 0):
            raise LimitError(f"limit must be a whole number of at least 0, not {brief(limit)}")
        document = self._open(document_key(doc_id))
        tip = document.reaching(version, afresh=True)
        return document.steps(tip, version, tip.version if limit is None else version + limit)

    def submit(self, doc_id: str, version: int, steps: Sequence[object], client_id: ClientId) -> int:
        """Store a client's steps, given as JSON values and made at `version`. Return the version after the last.

        They are durable on return, and any error leaves none of them stored, but see `StoreError`. If other steps came
        first, the error is a `StaleVersionError`. Steps that this client has already stored here are not stored again.
        """
        client_id = checked_client_id(client_id)
        if not isinstance(steps, list | tuple):
            raise FormatError(f"expected a list of steps, not {brief(steps)}").within("steps")
        document = self._open(document_key(doc_id))
        try:
            with document.lock:
                # What the cache lacks shows when the write fails, but nothing should be judged by an old version.
                tip = document.reaching(version, afresh=self._veto is not None or not steps)
                while not self._try_batch(doc_id, document, tip, version, steps, client_id):
                    tip = document.reaching(version, afresh=True)
        finally:
            self._watchers.advance(document.key, document.known_version)
        return version + len(steps)

    def _try_batch(
        self, doc_id: str, document: OpenDocument, tip: Tip, version: int, steps: Sequence[object], client_id: ClientId
    ) -> bool:
        """Store what is not yet stored of a batch. Return `False` if the store has moved on from `tip`."""
        done = count_stored(document, tip, version, steps, client_id)
        if done == len(steps) and (done or version == tip.version):
            return True
        if version + done < tip.version:
            current = document.latest().version
            raise StaleVersionError(
                f"{document.name} is at version {current}, and the steps are for {version}", current
            )
        transform = apply_batch(tip.doc, read_batch(tip.schema.schema, steps)[done:], done)
        return self._commit(doc_id, document, tip, transform, client_id) is not None

    def edit(self, base: Revision, steps: Iterable[Step], client_id: ClientId = "server") -> EditResult:
        """Store steps that were made on `base`, however old, rebased over all that was stored since.

        The result names the steps that had to be dropped. To keep none if any is, submit at `base.version` instead.
        Each call is a new edit: before repeating one after a `StoreError`, look for `client_id` in `steps_since`.
        """
        if not isinstance(base, Revision):
            raise FormatError(f"expected a Revision from load or create, not {brief(base)}").within("base")
        client_id = checked_client_id(client_id)
        document = self._open(document_key(base.doc_id))
        pending = PendingEdit(base.doc, base.version, steps)
        try:
            pending.catch_up(document)  # the long part, while others can still write
            with document.lock:
                while True:
                    tip = pending.catch_up(document)
                    rebased = read_batch(tip.schema.schema, [each.step.to_json() for each in pending.steps])
                    if after := self._commit(base.doc_id, document, tip, apply_batch(tip.doc, rebased), client_id):
                        return EditResult(Revision(base.doc_id, after.version, after.doc), pending.dropped())
        finally:
            self._watchers.advance(document.key, document.known_version)

    def _commit(
        self, doc_id: str, document: OpenDocument, tip: Tip, transform: Transform, client_id: ClientId
    ) -> Tip | None:
        if not transform.steps:
            return tip
        if self._veto and (reason := self._veto(Batch(doc_id, tip.version, client_id, transform))):
            raise VetoError(f"{document.name} refuses the steps: {reason}")
        after = document.append(tip, transform, client_id)
        if after and self._snapshots.write_if_due(document.key, after.version, after.doc, document.snapshot_version):
            document.snapshot_version = after.version
        return after

    def watch(self, doc_id: str, version: int, on_steps: OnSteps) -> Callable[[], None]:
        """Call `on_steps` with all steps after `version`, in order and once durable, whichever process stores them.

        Return the function that stops this. The calls come one at a time, from a writer's thread or the store's, which
        waits for them. `on_steps` may itself write; what it raises is logged.
        """
        if not callable(on_steps):
            raise FormatError(f"expected a function, not {brief(on_steps)}").within("on_steps")
        document = self._open(document_key(doc_id))
        document.reaching(version)
        return self._watchers.add(document.key, version, on_steps)

    def _open(self, key: str) -> OpenDocument:
        with self._cache_lock:
            if key in self._cache:
                self._cache.move_to_end(key)
                return self._cache[key]
        document = OpenDocument(self.store, self._schemas, key)
        document.head()  # an unknown id must not push a document out
        with self._cache_lock:
            document = self._cache.setdefault(key, document)
            if len(self._cache) > self._cache_size:
                self._cache.popitem(last=False)
            return document

    def close(self) -> None:
        """Finish the snapshots that are under way, and close the store. No step depends on this being called."""
        self._snapshots.close()
        self.store.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *details: object) -> None:
        self.close()
