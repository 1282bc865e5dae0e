"""A document that is edited through steps. Each batch must be made on the latest version, or it is sent back."""

import threading
from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

from prosetree.collab.documents.base import OpenDocument, OutdatedError, Services
from prosetree.collab.documents.names import Author, moment, unescaped
from prosetree.collab.documents.snapshots import document_json
from prosetree.collab.documents.steps.batches import apply_batch, read_batch
from prosetree.collab.documents.steps.resending import count_stored
from prosetree.collab.documents.steps.shifting import Trail
from prosetree.collab.documents.steps.turns import ThreadTurns
from prosetree.collab.errors import StaleVersionError
from prosetree.collab.records import Revision, StoredStep
from prosetree.collab.stores.rows import Entry, Head, Receipt, now
from prosetree.conversions.report import OnWarning
from prosetree.errors import FormatError, ProsetreeError
from prosetree.limits import paused_gc
from prosetree.schema import Node, Schema
from prosetree.schema.json_text import parse_json, write_json
from prosetree.schema.writer import node_to_text
from prosetree.transform import Step, Transform

_USUAL_POSITIONS = 100_000
_BYTES_PER_POSITION, _BYTES_PER_STEP = 20, 1_000
_MOST_MISSED = 500
"""A batch that is further behind is not shifted."""
_TRIES_TOGETHER = 3

Outcome: TypeAlias = int | Exception | None
"""The version at which a stored batch ends, or why it is refused, or `None` if it must go to `submit` by itself."""


class Submission(NamedTuple):
    """A client's steps as JSON values, made at `version`."""

    version: int
    steps: Sequence[object]
    author: Author


class StepDocument(OpenDocument[StoredStep, Node]):
    def __init__(self, services: Services, key: str, head: Head) -> None:
        super().__init__(services, key, head)
        self._newest: tuple[int, Node] | None = None
        self._loading = threading.Lock()
        self._turns = ThreadTurns()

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

    def prepare_for_writing(self) -> None:
        """Load and measure the document now, so that the first key does not wait for that, and all others behind it."""
        if not self.bounds.size:
            with self.lock:
                self._measure(self.newest().doc)

    def _measure(self, doc: Node) -> None:
        if not self.bounds.size:
            self.bounds.start_from(doc, len(node_to_text(doc).encode()))

    def judge(self, version: int, transform: Transform, author: Author) -> None:
        self._measure(transform.before)
        super().judge(version, transform, author)

    def submit(self, version: int, steps: Sequence[object], author: Author) -> bool:
        """Store what is not yet stored of a client's batch. Return `False` if it must wait for another's turn."""
        may_keep, is_refused = self._turns.take(author.stored_client), False
        try:
            with self.lock:
                # What this process lacks shows when the write fails, but nothing should be judged by an old version.
                head = self.reaching(version, afresh=self.has_veto or not steps)
                self.check_owner(author.stored_client, author)
                while not self._try_batch(head, version, steps, author):
                    known, head = head, self.reaching(version, afresh=True)
                    if head.version == known.version:
                        return False
                return True
        except StaleVersionError:
            is_refused = True
            raise
        finally:
            self._turns.end(author.stored_client, is_refused=is_refused, may_keep=may_keep)

    def _try_batch(self, head: Head, version: int, steps: Sequence[object], author: Author) -> bool:
        done = count_stored(self, version, steps, author.client_id) if version < head.version else 0
        if done == len(steps) and (done or version == head.version):
            return True
        if version + done < head.version:
            current = self.refresh().version
            raise StaleVersionError(f"{self.name} is at version {current}, and the steps are for {version}", current)
        if version + done > head.version:  # a reader has learned of more since `head` was taken
            return False
        transform = apply_batch(self._doc_at(head.version), read_batch(self.schema.schema, steps)[done:], done)
        self.judge(head.version, transform, author)
        return self._store(head.version, [(transform, author)], None)

    def submit_together(self, submissions: Sequence[Submission]) -> list[Outcome]:
        """Store the batches of several clients in one commit, each shifted past the steps that came before it."""
        if self.has_veto and len(submissions) > 1:  # it may load the document, and must find what it is told of
            return [self.submit_together([each])[0] for each in submissions]
        with self.lock:
            for attempt in range(_TRIES_TOGETHER):
                head = self.refresh() if attempt or self.has_veto else self.head
                if (outcomes := self._try_together(head, submissions)) is not None:
                    return outcomes
        return [None] * len(submissions)

    def _try_together(self, head: Head, submissions: Sequence[Submission]) -> list[Outcome] | None:
        """Return `None` if another process has written first, or has reserved the turn."""
        lowest = max(head.origin, head.oldest, head.version - _MOST_MISSED)
        trail = Trail(min([head.version, *(each.version for each in submissions if each.version >= lowest)]))
        for stored in self.changes(trail.version, head.version):
            trail.add(stored.step, stored.client_id)
        doc, outcomes, batches = self._doc_at(head.version), list[Outcome](), []
        for version, steps, author in submissions:
            try:
                self.check_owner(author.stored_client, author)
                is_in_reach = lowest <= version <= head.version
                if transform := self._shifted(trail, doc, version, steps, author) if is_in_reach else None:
                    self.judge(trail.version, transform, author)
            except OutdatedError:
                raise
            except Exception as error:  # a veto may raise anything
                outcomes.append(error)
                continue
            if transform:
                doc = transform.doc
                batches.append((transform, author))
                for step in transform.steps:
                    trail.add(step, author.client_id)
            outcomes.append(trail.version if transform else None)
        return outcomes if not batches or self._store(head.version, batches, None) else None

    def _shifted(
        self, trail: Trail, doc: Node, version: int, steps: Sequence[object], author: Author
    ) -> Transform | None:
        try:
            shifted = trail.shifted(read_batch(self.schema.schema, steps), version, author.client_id, doc)
            return apply_batch(doc, shifted) if shifted else None
        except ProsetreeError:  # `submit` will name the fault, with positions that the client knows
            return None

    def store_transform(
        self, version: int, transform: Transform, author: Author, receipt: Receipt | None = None
    ) -> Revision | None:
        steps = read_batch(self.schema.schema, [step.to_json() for step in transform.steps])
        transform = apply_batch(transform.before, steps)
        self.judge(version, transform, author)
        is_stored = self._store(version, [(transform, author)], receipt)
        return Revision(self.doc_id, version + len(steps), transform.doc) if is_stored else None

    def _store(self, version: int, batches: Sequence[tuple[Transform, Author]], receipt: Receipt | None) -> bool:
        """Store batches that follow each other from `version` on, unless something else came first."""
        time, entries, changes = now(), list[Entry](), list[StoredStep]()
        when = moment(time)
        for transform, author in batches:
            for step in transform.steps:
                text = write_json(step.to_json())
                entries.append(author.entry(text, time))
                changes.append(StoredStep(version + len(entries), author.client_id, step, text, author.user, when))
        if not self.store.append_steps(self.append_of(version, entries, receipt)):
            return False
        self._appended(changes)
        self._newest = version + len(entries), batches[-1][0].doc
        self.save_snapshot()
        return True
