"""One stored document while it is open, whether it is edited through steps or through Yjs.

Either kind is a log with a snapshot here and there. Any version is the last snapshot up to it, with the rest of the
log applied. What a snapshot holds is called a state: a `Node`, or a Y.Doc.
"""

import threading
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, Generic, TypeAlias, TypeVar

import attrs

from prosetree.collab.documents.bounds import Bounds
from prosetree.collab.documents.names import Author, unescaped
from prosetree.collab.documents.recent import AnyChange, RecentChanges
from prosetree.collab.documents.schemas import Schemas
from prosetree.collab.documents.snapshots import MakeSnapshot, SnapshotWriter, decompress
from prosetree.collab.errors import ClientIdError, StoreError, UnknownDocumentError, VersionError, VetoError
from prosetree.collab.records import Batch, Revision
from prosetree.collab.stores.base import Store, log
from prosetree.collab.stores.rows import Append, Entry, Head, Receipt
from prosetree.conversions.report import OnWarning
from prosetree.errors import LimitError, ProsetreeError, brief
from prosetree.schema import Node, Schema
from prosetree.transform import Step, Transform

State = TypeVar("State")

_PAGE = 512
_REMEMBERED_CLIENTS = 1_000


class OutdatedError(StoreError):
    """The document was deleted, replaced or given another schema since it was opened. Open it again."""


@attrs.frozen
class Services:
    """What the documents of one authority share."""

    store: Store
    schemas: Schemas
    snapshots: SnapshotWriter
    veto: Callable[[Batch], str | None] | None


def existing(key: str, head: Head | None) -> Head:
    """Return `head`, or raise an `UnknownDocumentError` if it is that of no document."""
    if head is None or head.sync == "deleted":
        raise UnknownDocumentError(f'there is no document "{key}"' + ("; it was deleted" if head else ""))
    return head


class OpenDocument(ABC, Generic[AnyChange, State]):
    """A cache, never the truth: several may be open for one document, and the store decides the order of changes.

    Writers hold `lock`. The log can be read without it.
    """

    def __init__(self, services: Services, key: str, head: Head) -> None:
        self.key = key
        self.doc_id = unescaped(key)
        self.name = f'document "{key}"'
        self.lock = threading.RLock()
        self.head = head
        """Where this process knows the document to stand."""
        try:
            self.schema = services.schemas.for_stored(head.schema)
        except ProsetreeError as error:
            raise error.within(self.name) from None
        self.store = services.store
        self.has_veto = services.veto is not None
        self._services = services
        self._digests = head.schema, self.schema.digest
        self._recent: RecentChanges[AnyChange] = RecentChanges(head.version)
        self._log_lock = threading.Lock()
        self.bounds = Bounds(self.schema.schema)
        self._owners: dict[str, str | None] = {}
        self._snapshot_version = head.origin

    # What each kind does in its own way

    @abstractmethod
    def _parse(self, schema: Schema, version: int, entry: Entry) -> AnyChange:
        """Return the change that an entry of the log holds."""

    @abstractmethod
    def _read_snapshot(self, schema: Schema, content: bytes) -> State:
        """Return the state that a snapshot holds, once it is decompressed."""

    @abstractmethod
    def _apply(self, state: State, changes: Sequence[AnyChange]) -> State:
        """Return the state after some changes."""

    @abstractmethod
    def _doc_at(self, version: int, on_warning: OnWarning | None) -> Node:
        """Return the document at a version that it has."""

    @abstractmethod
    def snapshot_at(self, version: int) -> bytes:
        """Return the content of a snapshot of a version that it has."""

    @abstractmethod
    def save_snapshot(self, every: int | None = None) -> None:
        """Have a snapshot made in the background, if the last one is far enough back and the state is in memory."""

    @abstractmethod
    def steps_after(self, base: Revision) -> tuple[Revision, Sequence[Step]]:
        """Return the latest revision, and steps that lead to it from `base`."""

    @abstractmethod
    def store_transform(
        self, version: int, transform: Transform, author: Author, receipt: Receipt | None = None
    ) -> Revision | None:
        """Store steps that were made on `version`, or return `None` if something else came first. Hold `lock`."""

    @property
    @abstractmethod
    def memory(self) -> int:
        """An estimate of the bytes that this object holds."""

    # Versions

    def refresh(self) -> Head:
        """Ask the store where the document stands."""
        known, head = self.head, self.store.head(self.key)
        if not head or head.origin != known.origin or head.schema not in self._digests or head.version < known.version:
            raise OutdatedError(f"{self.name} was replaced")
        return self.learn(head)

    def learn(self, head: Head) -> Head:
        """Take note of a head that the store had, unless a later one is known."""
        with self._log_lock:
            if head.origin == self.head.origin and head.schema in self._digests:
                newest = head if head.version > self.head.version else self.head
                oldest = max(head.oldest, self.head.oldest)
                self.head = newest if newest.oldest == oldest else newest._replace(oldest=oldest)
            return self.head

    def reaching(self, version: int, *, afresh: bool = False, with_log: bool = True) -> Head:
        """Return a head at or after `version`: the known one if that will do, and not `afresh`.

        It is a `VersionError` if the document lacks that version, or `with_log`, if the changes since cannot be applied
        to it.
        """
        if type(version) is not int or version < 0:
            raise VersionError(f"a version must be a whole number of at least 0, not {brief(version)}")
        head = self.refresh() if afresh or self.head.version < version else self.head
        if head.version < version:
            raise VersionError(f"{self.name} is at version {head.version}, and has no version {brief(version)}")
        if version < head.oldest:
            raise VersionError(f"{self.name} has no version {version} any more; its oldest is {head.oldest}")
        if with_log and version < head.origin:
            raise VersionError(f"{self.name} has moved to another schema since version {version}; load it again")
        return head

    def revision(self, version: int | None = None, on_warning: OnWarning | None = None) -> Revision:
        """Return the document as it is now, or as it was at `version`."""
        version = self.version_or_latest(version)
        return Revision(self.doc_id, version, self._doc_at(version, on_warning))

    def version_or_latest(self, version: int | None) -> int:
        if version is None:
            return self.refresh().version
        self.reaching(version, afresh=True, with_log=False)
        return version

    # Reading the log

    def changes(self, start: int, end: int) -> list[AnyChange]:
        """Return the changes that lead from version `start` to version `end`, or to `head` if that comes first."""
        end = min(end, self.head.version)
        if start == end:
            return []
        with self._log_lock:
            known = self._recent.since(start, end - start) or []
        if start + len(known) == end:
            return known
        rest = self._read_changes(self.schema.schema, start + len(known), end)
        self._remember(rest)
        return known + rest

    def _remember(self, changes: Sequence[AnyChange]) -> None:
        with self._log_lock:
            self._recent.add(changes)
            if self._recent.is_long:
                self._recent.trim()

    def entries(self, start: int, end: int) -> list[Entry]:
        """Return the log from version `start` to version `end` as it is stored."""
        entries = self.store.entries(self.key, self.head.sync, start, end)
        if len(entries) != end - start:
            if start < self.refresh().oldest:
                raise OutdatedError(f"the history of {self.name} was erased")
            raise StoreError(f"{self.name} lacks {self._changes_name} between the versions {start} and {end}")
        return entries

    def _read_changes(self, schema: Schema, start: int, end: int) -> list[AnyChange]:
        entries = self.entries(start, end)
        with self._reading(f"the {self._changes_name} after version {start}"):
            return [self._parse(schema, version, entry) for version, entry in enumerate(entries, start + 1)]

    @property
    def _changes_name(self) -> str:
        return "steps" if self.head.sync == "steps" else "updates"

    def _state_at(self, version: int) -> tuple[State, Schema]:
        """Return a state and its schema. A snapshot that cannot be read gives way to an earlier one."""
        is_before_move = version < self.head.origin
        lowest = 0 if is_before_move else self.head.origin
        found, failure = self.store.snapshot(self.key, version), None
        while found and found.version >= lowest:
            old_schema = self._services.schemas.as_stored(found.schema or "") if is_before_move else None
            schema = old_schema or self.schema.schema
            try:
                with self._reading(f"the snapshot at version {found.version}"):
                    state = self._read_snapshot(schema, decompress(found.content))
            except StoreError as error:
                log.warning("prosetree: %s; looking for an earlier one", error)
                found, failure = self.store.snapshot(self.key, found.version - 1), error
                continue
            self._snapshot_version = max(self._snapshot_version, found.version)
            return self._replayed(state, found.version, version, old_schema), schema
        self.reaching(version, afresh=True, with_log=False)
        raise failure or StoreError(f"{self.name} has no snapshot up to version {version}")

    def _replayed(self, state: State, start: int, end: int, old_schema: Schema | None = None) -> State:
        for first in range(start, end, _PAGE):
            last = min(first + _PAGE, end)
            changes = self._read_changes(old_schema, first, last) if old_schema else self.changes(first, last)
            with self._reading(f"the {self._changes_name} after version {first}"):
                state = self._apply(state, changes)
        return state

    def _is_worth_replaying(self, start: int, end: int) -> bool:
        """Tell whether a state that is in memory should be brought from `start` to `end`, rather than loaded anew."""
        return self.head.oldest <= start <= end <= start + 20 * _PAGE

    @contextmanager
    def _reading(self, what: str) -> Iterator[None]:
        try:
            yield
        except LimitError:
            raise
        except ProsetreeError as error:
            raise StoreError(f"{self.name}: cannot read {what}: {error}") from error

    # Writing

    def check_owner(self, client: str, author: Author) -> None:
        """Raise a `ClientIdError` if a client id is another user's. One that is free goes to the author's user."""
        user = author.stored_user
        if client not in self._owners or (self._owners[client] is None and user is not None):
            if len(self._owners) >= _REMEMBERED_CLIENTS:
                self._owners.clear()
            self._owners[client] = self.store.claim_client(self.key, client, user)
        if self._owners[client] not in (None, user):
            raise ClientIdError(f"the client id {client} belongs to another user of {self.name}")

    def judge(self, version: int, transform: Transform, author: Author) -> None:
        """Raise if a change passes a limit, or the veto refuses it. Hold `lock`."""
        self.bounds.check_change(transform.before, transform.doc)
        veto = self._services.veto
        if veto and (reason := veto(Batch(self.doc_id, version, author.client_id, transform, author.user))):
            raise VetoError(f"{self.name} refuses the {self._changes_name}: {reason}")

    def append_of(self, version: int, entries: Sequence[Entry], receipt: Receipt | None) -> Append:
        """Return what to give the store. The first write under a wider schema makes that the document's own."""
        head = self.head
        if head.schema != self.schema.digest:
            self._services.schemas.add(self.schema)
        before = head if head.version == version else head._replace(version=version)
        return Append(self.key, before, self.schema.digest, entries, receipt)

    def _appended(self, changes: Sequence[AnyChange]) -> None:
        """Take note of changes that have just been stored."""
        if changes[0].version == self._recent.version + 1:
            self._remember(changes)
        self.learn(self.head._replace(version=changes[-1].version, schema=self.schema.digest))

    def _snapshot_if_due(self, version: int, weight: int, every: int | None, make: MakeSnapshot) -> None:
        """Snapshots of a document of n times the usual `weight` are n times as far apart, so a change's share stays."""
        snapshots = self._services.snapshots
        is_due = version - self._snapshot_version >= (every or snapshots.every) * max(1, weight)
        if is_due and snapshots.queue(self.key, make, packs_updates=self.head.sync == "yjs"):
            self._snapshot_version = version


AnyDocument: TypeAlias = OpenDocument[Any, Any]
