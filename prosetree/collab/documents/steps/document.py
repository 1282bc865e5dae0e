"""A document that is edited through steps. Each batch must be made on the latest version, or it is sent back."""

import threading
from collections.abc import Sequence

from prosetree.collab.documents.base import OpenDocument, Services
from prosetree.collab.documents.names import Author, moment, unescaped
from prosetree.collab.documents.snapshots import document_json
from prosetree.collab.documents.steps.batches import apply_batch, read_batch
from prosetree.collab.documents.steps.resending import count_stored
from prosetree.collab.errors import StaleVersionError
from prosetree.collab.records import Revision, StoredStep
from prosetree.collab.stores.rows import Entry, Head, Receipt, now
from prosetree.conversions.report import OnWarning
from prosetree.errors import FormatError
from prosetree.limits import paused_gc
from prosetree.schema import Node, Schema
from prosetree.schema.json_text import parse_json, write_json
from prosetree.transform import Step, Transform

_USUAL_POSITIONS = 100_000
_BYTES_PER_POSITION, _BYTES_PER_STEP = 20, 1_000


class StepDocument(OpenDocument[StoredStep, Node]):
    def __init__(self, services: Services, key: str, head: Head) -> None:
        super().__init__(services, key, head)
        self._newest: tuple[int, Node] | None = None
        self._loading = threading.Lock()

    def _parse(self, schema: Schema, version: int, entry: Entry) -> StoredStep:
        client, text, user, time = entry
        step = Step.from_json(schema, parse_json(text))
        return StoredStep(version, parse_json(client), step, text, unescaped(user), moment(time))

    def _read_snapshot(self, schema: Schema, content: bytes) -> Node:
        try:
            text = content.decode()
        except UnicodeError as error:
            raise FormatError(f"damaged: {error}") from None
        with paused_gc():
            doc = schema.node_from_json(parse_json(text))
            doc.check()
        return doc

    def _apply(self, state: Node, changes: Sequence[StoredStep]) -> Node:
        return apply_batch(state, [stored.step for stored in changes]).doc

    def _doc_at(self, version: int, on_warning: OnWarning | None = None) -> Node:
        if (newest := self._newest) and newest[0] == version:
            return newest[1]
        if version >= (newest[0] if newest else self.head.version):
            with self._loading:  # so that a crowd that arrives at once loads the document once
                newest = self._newest
                if newest is None or newest[0] <= version:
                    if newest and self._is_worth_replaying(newest[0], version):
                        doc = self._replayed(newest[1], newest[0], version)
                    else:
                        doc, _ = self._state_at(version)
                    self._newest = version, doc
                    return doc
        return self._state_at(version)[0]

    def newest(self) -> Revision:
        """Return the document as it is now, or a moment later. That is never a version which must be loaded anew."""
        version = self.refresh().version
        if (newest := self._newest) and newest[0] >= version:
            return Revision(self.doc_id, *newest)
        return Revision(self.doc_id, version, self._doc_at(version))

    def revision(self, version: int | None = None, on_warning: OnWarning | None = None) -> Revision:
        return self.newest() if version is None else super().revision(version)

    def snapshot_at(self, version: int) -> bytes:
        return document_json(self._doc_at(version)).encode()

    def save_snapshot(self, every: int | None = None) -> None:
        if self._newest:
            version, doc = self._newest
            weight = doc.node_size // _USUAL_POSITIONS
            self._snapshot_if_due(version, weight, every, lambda: (version, document_json(doc).encode()))

    @property
    def memory(self) -> int:
        positions = self._newest[1].node_size if self._newest else 0
        return _BYTES_PER_POSITION * positions + _BYTES_PER_STEP * len(self._recent) + 4 * self._recent.bytes

    def steps_after(self, base: Revision) -> tuple[Revision, Sequence[Step]]:
        latest = self.newest()
        self.reaching(base.version)
        return latest, [stored.step for stored in self.changes(base.version, latest.version)]

    def submit(self, version: int, steps: Sequence[object], author: Author) -> bool:
        """Store what is not yet stored of a client's batch. Return `False` if it must wait for another's turn."""
        with self.lock:
            # What this process lacks shows when the write fails, but nothing should be judged by an old version.
            head = self.reaching(version, afresh=self.has_veto or not steps)
            self.check_owner(author.stored_client, author)
            while not self._try_batch(head, version, steps, author):
                known, head = head, self.reaching(version, afresh=True)
                if head.version == known.version:
                    return False
            return True

    def _try_batch(self, head: Head, version: int, steps: Sequence[object], author: Author) -> bool:
        done = count_stored(self, version, steps, author.client_id)
        if done == len(steps) and (done or version == head.version):
            return True
        if version + done < head.version:
            current = self.refresh().version
            raise StaleVersionError(f"{self.name} is at version {current}, and the steps are for {version}", current)
        if version + done > head.version:  # a reader has learned of more since `head` was taken
            return False
        transform = apply_batch(self._doc_at(head.version), read_batch(self.schema.schema, steps)[done:], done)
        return self._store_steps(head.version, transform, author, None) is not None

    def store_transform(
        self, version: int, transform: Transform, author: Author, receipt: Receipt | None = None
    ) -> Revision | None:
        steps = read_batch(self.schema.schema, [step.to_json() for step in transform.steps])
        return self._store_steps(version, apply_batch(transform.before, steps), author, receipt)

    def _store_steps(
        self, version: int, transform: Transform, author: Author, receipt: Receipt | None
    ) -> Revision | None:
        self.judge(version, transform, author)
        time = now()
        entries = [author.entry(write_json(step.to_json()), time) for step in transform.steps]
        if not self.store.append_steps(self.append_of(version, entries, receipt)):
            return None
        after, when = version + len(entries), moment(time)
        self._appended(
            [
                StoredStep(version + place, author.client_id, step, entry.content, author.user, when)
                for place, (step, entry) in enumerate(zip(transform.steps, entries, strict=True), 1)
            ]
        )
        self._newest = after, transform.doc
        self.save_snapshot()
        return Revision(self.doc_id, after, transform.doc)
