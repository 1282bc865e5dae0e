"""The authority: the one place that decides in which order the changes to a document happened."""

import hashlib
import inspect
import re
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any, Self, cast

from prosetree.collab.documents.base import AnyDocument, Services
from prosetree.collab.documents.cache import Documents
from prosetree.collab.documents.edits import PendingEdit, checked_steps, store_edit, wait_for_turn
from prosetree.collab.documents.names import Author, document_key, escaped, stored_user
from prosetree.collab.documents.schemas import Schemas
from prosetree.collab.documents.snapshots import SnapshotWriter, compress, document_json
from prosetree.collab.documents.steps.document import StepDocument
from prosetree.collab.documents.watching import OnEnd, OnSteps
from prosetree.collab.errors import DocumentExistsError
from prosetree.collab.records import Batch as Batch
from prosetree.collab.records import EditResult as EditResult
from prosetree.collab.records import Revision as Revision
from prosetree.collab.records import StoredStep, StoredUpdate
from prosetree.collab.stores.base import Store
from prosetree.collab.stores.rows import Head, Receipt, Sync
from prosetree.commands import set_content
from prosetree.conversions.report import OnWarning
from prosetree.errors import FormatError, LimitError, SchemaError, brief
from prosetree.plugins.collab import ClientId
from prosetree.schema import Node, Schema, block_schema
from prosetree.schema.json_text import parse_json, write_json
from prosetree.schema.node import require_document
from prosetree.transform import Step, Transform

if TYPE_CHECKING:
    from prosetree.collab.documents.yjs.document import YjsDocument

_ID = re.compile(r'"id":"[^"]*"')
"""Blocks get new ids each time that an export is read, so those do not tell one request from another."""


class Authority:
    """Shared documents of any schema in a store. Threads may share an authority, and authorities a database.

    Each document is opened under the schema that is stored with it. If `schema` is given, it is used instead, and must
    fit the stored one. `veto` sees every change before it is stored, and refuses it by returning a reason. The
    documents last used stay in memory, up to about `cache_bytes`, and up to `cache_size` of them if that is given.
    Snapshots are `snapshot_every` changes apart, or further in a large document.
    """

    def __init__(
        self,
        store: Store,
        schema: Schema | None = None,
        *,
        veto: Callable[[Batch], str | None] | None = None,
        cache_size: int | None = None,
        cache_bytes: int = 256_000_000,
        snapshot_every: int = 1_000,
    ) -> None:
        if not isinstance(store, Store):
            raise FormatError(f"expected a store from open_store(url), not a {type(store).__name__}")
        if not isinstance(schema, Schema | None):
            raise SchemaError(f"expected a Schema, not {brief(schema)}").within("schema")
        if veto is not None and (not callable(veto) or inspect.iscoroutinefunction(veto)):
            raise FormatError(f"expected a function that is not async, not {brief(veto)}").within("veto")
        for name, value in ("cache_size", cache_size), ("cache_bytes", cache_bytes), ("snapshot_every", snapshot_every):
            if (type(value) is not int or value < 1) and (name, value) != ("cache_size", None):
                raise LimitError(f"{name} must be a whole number above 0, not {brief(value)}")
        self.schema = schema
        self.store = store
        self._services = Services(store, Schemas(store, schema), SnapshotWriter(store, snapshot_every), veto)
        self._documents = Documents(self._services, cache_size, cache_bytes)

    # Both kinds of document

    def create(
        self,
        doc_id: str,
        doc: Node | bytes,
        *,
        sync: Sync = "steps",
        fragment: str | None = None,
        user: str | None = None,
        on_warning: OnWarning | None = None,
    ) -> Revision:
        """Store a new document and its schema. An id that is taken raises a `DocumentExistsError`.

        It starts at version 0, unless a deleted document had the id. `sync` says how editors will change it: by "steps"
        or through "yjs", in the Y.Doc's `fragment`. For Yjs, `doc` may be the bytes of a whole Y.Doc of this
        authority's schema, as another server stored them, and `on_warning` hears of what Yjs has no place for.
        """
        key, author = document_key(doc_id), stored_user(user)
        if sync not in ("steps", "yjs"):
            raise FormatError(f'expected "steps" or "yjs", not {brief(sync)}').within("sync")
        if sync == "yjs" and isinstance(doc, bytes):
            schema = self._services.schemas.for_new(self.schema or block_schema())
        else:
            require_document(doc)
            cast(Node, doc).check()
            schema = self._services.schemas.for_new(cast(Node, doc).type.schema)
        clients: list[int] = []
        if sync == "yjs":
            from prosetree.collab.documents.yjs.creating import first_state

            doc, content, fragment, clients = first_state(doc, schema.schema, fragment, on_warning)
        elif fragment is not None:
            raise FormatError('only a document with sync="yjs" has a fragment').within("fragment")
        else:
            doc = cast(Node, doc)
            content = document_json(doc).encode()
        self._services.schemas.add(schema)
        head = Head(0, schema.digest, sync, None if fragment is None else escaped(fragment, "a fragment's name"), 0, 0)
        version = self.store.create(key, head, compress(content), author, clients)
        if version is None:
            raise DocumentExistsError(f'there is a document "{key}" already')
        return Revision(doc_id, version, doc)

    def load(self, doc_id: str, version: int | None = None, *, on_warning: OnWarning | None = None) -> Revision:
        """Return a document as it is now, or as it was at `version`.

        `on_warning` hears of what a Yjs document holds that the schema has no place for, and is left out.
        """
        return self._documents.read(document_key(doc_id), lambda document: document.revision(version, on_warning))

    def edit(
        self,
        base: Revision,
        steps: Iterable[Step],
        client_id: ClientId = "server",
        *,
        user: str | None = None,
        idempotency_key: str | None = None,
    ) -> EditResult:
        """Store steps that were made on `base`, however old, rebased over all that was stored since.

        The result names the steps that had to be dropped. To keep none if any is, submit at `base.version` instead.
        A call that repeats an earlier one's `idempotency_key` stores nothing, and gets that one's result.
        """
        if not isinstance(base, Revision):
            raise FormatError(f"expected a Revision from load or create, not {brief(base)}").within("base")
        given = checked_steps(steps)

        def plan(document: AnyDocument) -> PendingEdit:
            return PendingEdit(base, given, _merge, may_drop=True)

        def request() -> object:
            return base.version, [step.to_json() for step in given]

        revision, dropped = self._store_edit(base.doc_id, plan, Author(client_id, user), idempotency_key, request)
        return EditResult(revision, tuple(given[place] for place in dropped))

    def rewrite(
        self,
        doc_id: str,
        new: Node,
        *,
        base: Node | Revision | None = None,
        client_id: ClientId = "server",
        user: str | None = None,
        idempotency_key: str | None = None,
    ) -> Revision:
        """Make the changes that lead from `base` to `new` in the live document, and keep all else that it has.

        `base` is what was rewritten: an export that was read back, or a revision if `new` was made from its `doc`.
        Without one, the document becomes `new`, by the smallest changes. `idempotency_key` is as in `edit`.
        """
        old = base.doc if isinstance(base, Revision) else base
        for doc in (new,) if old is None else (new, old):
            require_document(doc)

        def plan(document: AnyDocument) -> PendingEdit:
            if isinstance(base, Revision):
                document.reaching(base.version, afresh=True)
            latest = document.revision(None, lambda warning: None)
            transform = Transform(latest.doc)
            set_content(transform, new, base=old)
            return PendingEdit(latest, transform.steps, _merge, may_drop=False)

        def request() -> object:
            return [_ID.sub("", document_json(doc)) for doc in (new, old) if doc]

        return self._store_edit(doc_id, plan, Author(client_id, user), idempotency_key, request)[0]

    def _store_edit(
        self,
        doc_id: str,
        plan: Callable[[AnyDocument], PendingEdit],
        author: Author,
        idempotency_key: str | None,
        request: Callable[[], object],
    ) -> tuple[Revision, list[int]]:
        """Store the edit that `plan` makes, once for each key. Return the revision and the dropped steps' places."""
        key = None if idempotency_key is None else escaped(idempotency_key, "an idempotency key")
        digest = hashlib.sha256(write_json(request()).encode()).hexdigest() if key else ""

        def store(document: AnyDocument) -> tuple[Revision, list[int]]:
            while not (key and (earlier := self.store.receipt(document.key, key))):
                edit = plan(document)
                receipt = partial(lambda edit: Receipt(key, digest, write_json(edit.dropped)) if key else None, edit)
                if revision := store_edit(document, edit, author, receipt):
                    return revision, edit.dropped
            version, proof = earlier
            if proof.request != digest:
                raise FormatError(f"the idempotency key {brief(idempotency_key)} was used for another change")
            return document.revision(version), parse_json(proof.outcome)

        return self._documents.change(document_key(doc_id), store)

    def watch(self, doc_id: str, version: int, on_steps: OnSteps, *, on_end: OnEnd | None = None) -> Callable[[], None]:
        """Call `on_steps` with all changes after `version`, in order and once durable, whichever process stores them.

        It gets a list of `StoredStep`, or of `StoredUpdate` for a Yjs document. Return the function that stops this.
        The calls come one at a time, from a writer's thread or the store's, which waits for them. `on_steps` may itself
        write; what it raises is logged. If the document is deleted or replaced, `on_end` gets an error that says so.
        """
        if not callable(on_steps):
            raise FormatError(f"expected a function, not {brief(on_steps)}").within("on_steps")

        def start(document: AnyDocument) -> Callable[[], None]:
            document.reaching(version, afresh=True)
            return self._documents.watchers.add(document, version, on_steps, on_end)

        return self._documents.read(document_key(doc_id), start)

    # Documents that are edited through steps

    def submit(
        self, doc_id: str, version: int, steps: Sequence[object], client_id: ClientId, *, user: str | None = None
    ) -> int:
        """Store a client's steps, given as JSON values and made at `version`. Return the version after the last.

        They are durable on return, and any error leaves none of them stored, but see `StoreError`. If other steps came
        first, the error is a `StaleVersionError`. Steps that this client has already stored here are not stored again.
        A client id belongs to the first `user` who uses it, and gives anyone else a `ClientIdError`.
        """
        author = Author(client_id, user)
        if not isinstance(steps, list | tuple):
            raise FormatError(f"expected a list of steps, not {brief(steps)}").within("steps")

        def store(document: AnyDocument) -> None:
            while not as_steps(document).submit(version, steps, author):
                wait_for_turn(document, author)

        self._documents.change(document_key(doc_id), store)
        return version + len(steps)

    def steps_since(self, doc_id: str, version: int, limit: int | None = None) -> list[StoredStep]:
        """Return the steps that were made after `version`, oldest first; at most `limit` of them."""
        return self._changes_since(doc_id, version, limit, as_steps)

    # Documents that are edited through Yjs

    def submit_update(
        self, doc_id: str, update: bytes, client_id: ClientId = "server", *, user: str | None = None
    ) -> int:
        """Store a Yjs update, and return a version that includes it. It is durable on return, and safe to repeat.

        One that builds on changes which the document lacks raises a `MissingBaseError`, and is not kept.
        """
        from prosetree.collab.documents.yjs.commits import Submission, commit_updates
        from prosetree.yjs.updates import check_update

        if not isinstance(update, bytes):
            raise FormatError(f"expected the bytes of a Yjs update, not {brief(update)}").within("update")
        submission = Submission(update, check_update(update), Author(client_id, user))

        def store(document: AnyDocument) -> int:
            with as_yjs(document).lock:
                commit_updates({as_yjs(document): [submission]})
            if isinstance(submission.outcome, Exception):
                raise submission.outcome
            return submission.outcome

        return self._documents.change(document_key(doc_id), store)

    def load_update(self, doc_id: str, version: int | None = None) -> bytes:
        """Return the whole Y.Doc as one update, with its other roots too, as it is now or as it was at `version`."""

        def read(document: AnyDocument) -> bytes:
            return as_yjs(document).snapshot_at(document.version_or_latest(version))

        return self._documents.read(document_key(doc_id), read)

    def updates_since(self, doc_id: str, version: int, limit: int | None = None) -> list[StoredUpdate]:
        """Return the Yjs updates that were stored after `version`, oldest first; at most `limit` of them."""
        return self._changes_since(doc_id, version, limit, as_yjs)

    def _changes_since(
        self, doc_id: str, version: int, limit: int | None, of_kind: Callable[[AnyDocument], AnyDocument]
    ) -> list[Any]:
        if limit is not None and (type(limit) is not int or limit < 0):
            raise LimitError(f"limit must be a whole number of at least 0, not {brief(limit)}")

        def read(document: AnyDocument) -> list[Any]:
            head = of_kind(document).reaching(version, afresh=True)
            return document.changes(version, head.version if limit is None else version + limit)

        return self._documents.read(document_key(doc_id), read)

    def close(self) -> None:
        """Finish the snapshots that are under way, and close the store. No change depends on this being called."""
        self._services.snapshots.close()
        self.store.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *details: object) -> None:
        self.close()


def documents_of(authority: Authority) -> Documents:
    """Return an authority's open documents. The server works on them directly where its public methods are too slow."""
    return authority._documents


def as_steps(document: AnyDocument) -> StepDocument:
    if not isinstance(document, StepDocument):
        document.refresh()
        raise FormatError(f"{document.name} is edited through Yjs, not through steps")
    return document


def as_yjs(document: AnyDocument) -> "YjsDocument":
    if isinstance(document, StepDocument):
        document.refresh()
        raise FormatError(f'{document.name} is edited through steps, not through Yjs; create one with sync="yjs"')
    return cast("YjsDocument", document)


def _merge(transform: Transform, new: Node, base: Node) -> None:
    set_content(transform, new, base=base)
