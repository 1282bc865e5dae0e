"""One stored document while it is open: its latest version in memory, and the way to every earlier one."""

import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import attrs

from prosetree.collab.documents.schemas import Schemas, StoredSchema
from prosetree.collab.documents.snapshots import unpack
from prosetree.collab.documents.steps.batches import MAX_ID_LENGTH, StoredStep, apply_batch
from prosetree.collab.errors import StoreError, UnknownDocumentError, VersionError
from prosetree.collab.stores.base import Head, Store, log
from prosetree.errors import FormatError, LimitError, ProsetreeError, brief
from prosetree.plugins.collab import ClientId
from prosetree.schema import Node, Schema
from prosetree.schema.json_text import parse_json, write_json
from prosetree.transform import Step, Transform

_RECENT_STEPS = 512
_PAGE = 512


def document_key(doc_id: object) -> str:
    """Return an id as the stores keep it: escaped as in JSON, since they cannot hold NUL or half a surrogate pair."""
    if not isinstance(doc_id, str) or not 0 < len(doc_id) <= MAX_ID_LENGTH:
        raise FormatError(f"a document id must be a string of 1 to {MAX_ID_LENGTH} characters, not {brief(doc_id)}")
    return write_json(doc_id)[1:-1]


@attrs.frozen
class Tip:
    """A durable version of a document, with the last steps that led to it."""

    head: Head
    schema: StoredSchema
    doc: Node
    recent: tuple[StoredStep, ...] = ()

    @property
    def version(self) -> int:
        return self.head.version

    def advanced(self, head: Head, doc: Node, steps: Sequence[StoredStep]) -> "Tip":
        return Tip(head, self.schema, doc, (*self.recent, *steps)[-_RECENT_STEPS:])


class OpenDocument:
    """A cache, never the truth: several may be open for one document, and the store lets one write each version.

    Reading needs no lock, since a `Tip` never changes. Whoever replaces the tip holds `lock`.
    """

    def __init__(self, store: Store, schemas: Schemas, key: str) -> None:
        self.key = key
        self.name = f'document "{key}"'
        self.lock = threading.RLock()
        self.snapshot_version = 0
        self._store = store
        self._schemas = schemas
        self._tip: Tip | None = None

    @property
    def known_version(self) -> int:
        """The version that this process knows to be stored."""
        return self._tip.version if self._tip else 0

    def reaching(self, version: int, *, afresh: bool = False) -> Tip:
        """Return a tip at or after `version`: the cached one if that will do, and not `afresh`."""
        if type(version) is not int or version < 0:
            raise VersionError(f"a version must be a whole number of at least 0, not {brief(version)}")
        tip = self._tip
        if afresh or tip is None or tip.version < version:
            tip = self.latest()
        if tip.version < version:
            raise VersionError(f"{self.name} is at version {tip.version}, and has no version {brief(version)}")
        return tip

    def latest(self) -> Tip:
        """Return the tip, with all that other processes have written."""
        tip = self._tip
        if tip and tip.head == self.head():
            return tip
        with self.lock:
            self._tip = self._caught_up(self._tip, self.head())
            return self._tip

    def head(self) -> Head:
        """Return where the store has the document, or raise an `UnknownDocumentError`."""
        head = self._store.head(self.key)
        if head is None:
            raise UnknownDocumentError(f"there is no {self.name}")
        return head

    def _caught_up(self, tip: Tip | None, head: Head) -> Tip:
        if tip is None or head.schema != tip.head.schema or head.version < tip.version:
            try:
                schema = self._schemas.for_stored(head.schema)
            except ProsetreeError as error:
                raise error.within(self.name) from None
            tip = self._from_snapshot(schema, head)
            self.snapshot_version = tip.version
        return self._replayed(tip, head)

    def doc_at(self, tip: Tip, version: int) -> Node:
        """Return the document at a version that is not after `tip`."""
        if version == tip.version:
            return tip.doc
        head = Head(version, tip.head.schema)
        return self._replayed(self._from_snapshot(tip.schema, head), head).doc

    def _from_snapshot(self, schema: StoredSchema, head: Head) -> Tip:
        """Start from the last snapshot up to `head` that can be read, since the log has all that came after any."""
        found = self._store.snapshot(self.key, head.version)
        if found is None:
            raise StoreError(f"{self.name} has no snapshot up to version {head.version}")
        while True:
            version, content = found
            try:
                with self._reading(f"the snapshot at version {version}"):
                    return Tip(Head(version, head.schema), schema, unpack(schema.schema, content))
            except StoreError as error:
                if (found := self._store.snapshot(self.key, version - 1)) is None:
                    raise
                log.warning("prosetree: %s; using an earlier one", error)

    def _replayed(self, tip: Tip, head: Head) -> Tip:
        for start in range(tip.version, head.version, _PAGE):
            end = min(start + _PAGE, head.version)
            steps = self._read_steps(tip.schema.schema, start, end)
            with self._reading(f"the steps after version {start}"):
                doc = apply_batch(tip.doc, [stored.step for stored in steps]).doc
            tip = tip.advanced(Head(end, head.schema), doc, steps)
        return tip

    def steps(self, tip: Tip, start: int, end: int) -> list[StoredStep]:
        """Return the steps from version `start` to version `end`, or to `tip` if that comes first."""
        end = min(end, tip.version)
        oldest = tip.version - len(tip.recent)
        if start >= oldest:
            return list(tip.recent[start - oldest : end - oldest])
        return self._read_steps(tip.schema.schema, start, end)

    def _read_steps(self, schema: Schema, start: int, end: int) -> list[StoredStep]:
        rows = self._store.steps(self.key, start, end)
        if len(rows) != end - start:
            raise StoreError(f"{self.name} lacks steps between the versions {start} and {end}")
        with self._reading(f"the steps after version {start}"):
            return [
                StoredStep(version, parse_json(client), Step.from_json(schema, parse_json(text)), text)
                for version, (client, text) in enumerate(rows, start + 1)
            ]

    @contextmanager
    def _reading(self, what: str) -> Iterator[None]:
        try:
            yield
        except LimitError:
            raise
        except ProsetreeError as error:
            raise StoreError(f"{self.name}: cannot read {what}: {error}") from error

    def append(self, tip: Tip, transform: Transform, client_id: ClientId) -> Tip | None:
        """Store a change to `tip` and return the new tip, or `None` if other steps came first. Hold `lock`."""
        steps = [
            StoredStep(version, client_id, step, write_json(step.to_json()))
            for version, step in enumerate(transform.steps, tip.version + 1)
        ]
        head = Head(tip.version + len(steps), tip.schema.digest)
        if head.schema != tip.head.schema:
            self._schemas.add(tip.schema)
        if not self._store.append(self.key, tip.head, head, write_json(client_id), [step.json for step in steps]):
            return None
        self._tip = tip.advanced(head, transform.doc, steps)
        return self._tip
