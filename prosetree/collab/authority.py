"""The authority: the one place that decides in which order the changes to a document happened."""

import inspect
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice
from typing import TYPE_CHECKING, Any, Self, cast

from prosetree.arguments import advice, described, explains_arguments
from prosetree.collab.documents.base import AnyDocument, Services
from prosetree.collab.documents.bounds import Bounds
from prosetree.collab.documents.cache import Documents
from prosetree.collab.documents.edits import checked_steps, wait_for_turn
from prosetree.collab.documents.names import Author, document_key, escaped, moment, stored_user, unescaped
from prosetree.collab.documents.rewrites import Edit, Rewrite
from prosetree.collab.documents.schemas import Schemas
from prosetree.collab.documents.snapshots import SnapshotWriter, compress, document_json
from prosetree.collab.documents.steps.document import StepDocument
from prosetree.collab.documents.watching import OnEnd, OnSteps
from prosetree.collab.errors import DocumentExistsError, VersionError
from prosetree.collab.records import Batch as Batch
from prosetree.collab.records import DocumentInfo, HistoryEntry, NamedVersion, SchemaMove, StoredStep, StoredUpdate
from prosetree.collab.records import EditResult as EditResult
from prosetree.collab.records import Revision as Revision
from prosetree.collab.stores.base import Store
from prosetree.collab.stores.rows import NO_SCHEMA, Head, Sync
from prosetree.collab.stores.upkeep import list_documents
from prosetree.collab.upkeep import erasing, history, moving
from prosetree.collab.upkeep.change_hook import ChangeHook, OnChange
from prosetree.commands.rewrite.conflicts import OnConflict
from prosetree.conversions.report import ConversionWarning, OnWarning, Reporter
from prosetree.conversions.translation import adopted
from prosetree.errors import ContentError, FormatError, LimitError, SchemaError, brief
from prosetree.plugins.collab import ClientId
from prosetree.schema import Node, Schema, block_schema
from prosetree.schema.blocks.spec import up_to_date
from prosetree.schema.node import require_document
from prosetree.transform import Step

if TYPE_CHECKING:
    from prosetree.collab.documents.yjs.document import YjsDocument

_DAY = 86_400
_BINARY = bytes, bytearray, memoryview
"""What database drivers give for a binary column."""


class Authority:
    """Shared documents of any schema in a store. Threads may share an authority, and authorities a database.

    Each document is opened under the schema that is stored with it. If `schema` is given, it is used instead, and must
    fit the stored one. `veto` sees every change before it is stored, and refuses it by returning a reason. The
    documents last used stay in memory, up to about `cache_bytes`, and up to `cache_size` of them if that is given.
    Snapshots are `snapshot_every` changes apart, or further in a large document.

    `on_change(doc_id, revision)` is called, in a thread, when a document has been quiet for `on_change_delay` seconds:
    at least once after its last change, also across a crash. The revision is `None` if the document was deleted.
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
        on_change: OnChange | None = None,
        on_change_delay: float = 2.0,
    ) -> None:
        if not isinstance(store, Store):
            raise FormatError(f"expected a store from open_store(url), not a {type(store).__name__}")
        if not isinstance(schema, Schema | None):
            raise SchemaError(f"expected a Schema, not {described(schema)}{advice(schema, 'Schema')}").within("schema")
        for name, hook in ("veto", veto), ("on_change", on_change):
            if hook is not None and (not callable(hook) or inspect.iscoroutinefunction(hook)):
                raise FormatError(f"expected a function that is not async, not {brief(hook)}").within(name)
        if type(on_change_delay) not in (int, float) or not 0 <= on_change_delay <= _DAY:
            raise LimitError(f"on_change_delay must be a number of seconds, not {brief(on_change_delay)}")
        for name, value in ("cache_size", cache_size), ("cache_bytes", cache_bytes), ("snapshot_every", snapshot_every):
            if (type(value) is not int or value < 1) and (name, value) != ("cache_size", None):
                raise LimitError(f"{name} must be a whole number above 0, not {brief(value)}")
        self.schema = schema
        self.store = store
        self._services = Services(store, Schemas(store, schema), SnapshotWriter(store, snapshot_every), veto)
        self._documents = Documents(self._services, cache_size, cache_bytes)
        self._change_hook = ChangeHook(self._documents, on_change, on_change_delay) if on_change else None

    # Both kinds of document

    def create(
        self,
        doc_id: str,
        doc: Node | bytes | bytearray | memoryview,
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
        if isinstance(doc, _BINARY):
            if sync != "yjs":
                advised = 'pass sync="yjs" with the bytes of a Y.Doc, and read any others with loads(data, format)'
                raise ContentError(f"expected a document, not {brief(doc)}; {advised}")
            doc = bytes(doc)
            schema = self._services.schemas.for_new(self.schema or block_schema())
        else:
            require_document(doc)
            doc.check()
            doc = adopted(doc, self.schema or up_to_date(doc.type.schema), on_warning=on_warning)
            schema = self._services.schemas.for_new(doc.type.schema)
        clients: list[int] = []
        if sync == "yjs":
            from prosetree.collab.documents.yjs.creating import first_state

            is_guess, warnings = isinstance(doc, bytes) and not self.schema, list[ConversionWarning]()
            doc, content, fragment, clients = first_state(doc, schema.schema, fragment, warnings.append)
            for warning in warnings:
                Reporter(on_warning).deliver(warning)
            if is_guess and (warnings or not clients):  # blank, or BlockNote's, which has the block schema's names
                schema = self._services.schemas.for_stored(NO_SCHEMA)
        elif fragment is not None:
            raise FormatError('only a document with sync="yjs" has a fragment').within("fragment")
        else:
            doc = cast(Node, doc)
            content = document_json(doc).encode()
        Bounds(schema.schema).check_new(doc)
        self._services.schemas.add(schema)
        head = Head(0, schema.digest, sync, None if fragment is None else escaped(fragment, "a fragment's name"), 0, 0)
        version = self.store.create(key, head, compress(content), author, clients)
        if version is None:
            raise DocumentExistsError(f'there is a document "{key}" already')
        self._documents.replaced(key)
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
        on_conflict: OnConflict | None = None,
        user: str | None = None,
        idempotency_key: str | None = None,
    ) -> EditResult:
        """Store steps that were made on `base`, however old, rebased over all that was stored since.

        The result names the steps that had to be dropped. To keep none if any is, submit at `base.version` instead.
        If others have typed in what the steps move or replace, the two sides are merged as in `rewrite`.
        A call that repeats an earlier one's `idempotency_key` stores nothing, and gets that one's result.
        """
        if not isinstance(base, Revision):
            raise FormatError(f"expected a Revision from load or create, not {brief(base)}").within("base")
        given, author = checked_steps(steps), Author(client_id, user)
        request = Edit(base, given, author=author, idempotency_key=idempotency_key, on_conflict=on_conflict)
        outcome = self._documents.change(document_key(base.doc_id), request.carry_out)
        return EditResult(outcome.revision, tuple(given[place] for place in outcome.dropped))

    def rewrite(
        self,
        doc_id: str,
        new: Node,
        *,
        base: Node | Revision | None = None,
        on_conflict: OnConflict | None = None,
        suggest: bool = False,
        author: str | None = None,
        client_id: ClientId = "server",
        user: str | None = None,
        idempotency_key: str | None = None,
    ) -> Revision:
        """Make the changes that lead from `base` to `new` in the live document, and keep all else that it has.

        `base` is what was rewritten: an export that was read back, or a revision if `new` was made from its `doc`.
        Without one, the document becomes `new`, by the smallest changes. `on_conflict`, `suggest` and `author` are as
        in `set_content`, and `idempotency_key` as in `edit`.
        """
        if isinstance(base, int):
            raise ContentError(f"expected a document or a Revision; pass load(doc_id, {base})").within("base")
        for doc in (new,) if isinstance(base, Revision | None) else (new, base):
            require_document(doc)
        request = Rewrite(
            new,
            base,
            None,
            suggest,
            author,
            author=Author(client_id, user),
            idempotency_key=idempotency_key,
            on_conflict=on_conflict,
        )
        return self._documents.change(document_key(doc_id), request.carry_out).revision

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
        self,
        doc_id: str,
        update: bytes | bytearray | memoryview,
        client_id: ClientId = "server",
        *,
        user: str | None = None,
    ) -> int:
        """Store a Yjs update, and return a version that includes it. It is durable on return, and safe to repeat.

        One that builds on changes which the document lacks raises a `MissingBaseError`, and is not kept.
        """
        from prosetree.collab.documents.yjs.commits import Submission, commit_updates
        from prosetree.yjs.updates import check_update

        if not isinstance(update, _BINARY):
            raise FormatError(f"expected the bytes of a Yjs update, not {brief(update)}").within("update")
        update = bytes(update)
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
        _check_limit(0 if limit is None else limit)

        def read(document: AnyDocument) -> list[Any]:
            head = of_kind(document).reaching(version, afresh=True)
            return document.changes(version, head.version if limit is None else version + limit)

        return self._documents.read(document_key(doc_id), read)

    # History and upkeep

    def list_documents(self, *, prefix: str = "", after: str | None = None, limit: int = 100) -> list[DocumentInfo]:
        """Return a page of the documents whose ids start with `prefix`. For the next, pass the last id as `after`."""
        start = "" if prefix == "" else escaped(prefix, "a prefix")
        previous = "" if after is None else document_key(after)
        rows = list_documents(self.store, start, previous, _check_limit(limit))
        return [DocumentInfo(unescaped(key), version, sync, moment(time)) for key, version, sync, time in rows]

    def delete(self, doc_id: str) -> None:
        """Delete a document and its history for good. Its watchers and connections end, in every process."""
        erasing.delete(self._documents, document_key(doc_id))

    def erase_history(self, doc_id: str, before: int) -> None:
        """Delete the versions before `before` for good, and with them all text that was removed up to it."""
        erasing.erase_history(self._documents, document_key(doc_id), before)

    def history(self, doc_id: str, *, before: int | None = None, limit: int = 100) -> list[HistoryEntry]:
        """Return who changed a document when, the newest first. For the next page, pass the last `first_version`."""
        limit = _check_limit(limit)
        if before is not None and type(before) is not int:
            raise VersionError(f"a version must be a whole number, not {brief(before)}").within("before")
        key = document_key(doc_id)
        return self._documents.read(key, lambda document: list(islice(history.history(document, before), limit)))

    def name_version(
        self, doc_id: str, name: str, version: int | None = None, *, user: str | None = None
    ) -> NamedVersion:
        """Give a name to a version, by default the latest. Another version that had the name loses it."""
        key = document_key(doc_id)
        return self._documents.read(key, lambda document: history.name_version(document, name, version, user))

    def named_versions(self, doc_id: str) -> list[NamedVersion]:
        """Return the versions that have names, the newest first."""
        return self._documents.read(document_key(doc_id), history.named_versions)

    def remove_version_name(self, doc_id: str, name: str) -> None:
        """Take a name away. The version stays."""
        self._documents.read(document_key(doc_id), lambda document: history.remove_version_name(document, name))

    def restore(
        self, doc_id: str, version: int | str, *, user: str | None = None, idempotency_key: str | None = None
    ) -> Revision:
        """Make a document what it was at a version, or at the one of that name, by a new change. No history is lost."""

        def earlier(document: AnyDocument) -> Node:
            number = history.version_named(document, version) if isinstance(version, str) else version
            document.reaching(number, afresh=True)
            return document.revision(number).doc

        doc = self._documents.read(document_key(doc_id), earlier)
        return self.rewrite(doc_id, doc, user=user, idempotency_key=idempotency_key)

    @explains_arguments
    def move_to_schema(
        self,
        schema: Schema,
        convert: moving.Convert,
        *,
        doc_ids: Iterable[str] | None = None,
        dry_run: bool = False,
        user: str | None = None,
    ) -> list[SchemaMove]:
        """Move all documents, or those of `doc_ids`, to a schema, and return what became of each.

        `convert` gets a document under its stored schema, and returns it under the new one, or its JSON. One for which
        that fails stays as it was, and one that has the schema already is passed over, so a move can be run again.
        """
        if not isinstance(schema, Schema) or not callable(convert) or isinstance(doc_ids, str):
            raise FormatError("expected a Schema, a function, and as doc_ids a list of ids or None")
        ids = all_ids(self) if doc_ids is None else doc_ids
        return list(moving.move_documents(self._documents, ids, schema, convert, user, dry_run=dry_run))

    def close(self) -> None:
        """Make the last calls of `on_change`, finish the snapshots, and close the store. No change depends on this."""
        if self._change_hook:
            self._change_hook.close()
        self._services.snapshots.close()
        self.store.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *details: object) -> None:
        self.close()


def documents_of(authority: Authority) -> Documents:
    """Return an authority's open documents. The server works on them directly where its public methods are too slow."""
    return authority._documents


def all_ids(authority: Authority, prefix: str = "") -> Iterator[str]:
    after = None
    while page := authority.list_documents(prefix=prefix, after=after, limit=1_000):
        yield from (each.doc_id for each in page)
        after = page[-1].doc_id


def _check_limit(limit: int) -> int:
    if type(limit) is not int or limit < 0:
        raise LimitError(f"limit must be a whole number of at least 0, not {brief(limit)}")
    return min(limit, 2**31)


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
