"""A document that is edited through Yjs. Updates commute, so none is ever sent back for being late."""

import threading
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager

from prosetree.collab.documents.base import OpenDocument, Services
from prosetree.collab.documents.names import Author, moment, unescaped
from prosetree.collab.documents.yjs.replicas import Replica, View
from prosetree.collab.errors import UnknownDocumentError
from prosetree.collab.records import Revision, StoredUpdate
from prosetree.collab.stores.rows import NO_SCHEMA, Append, Entry, Head, Receipt
from prosetree.conversions.report import OnWarning
from prosetree.errors import ContentError, SchemaError
from prosetree.limits import current_limits
from prosetree.schema import Node, Schema, Slice
from prosetree.schema.json_text import parse_json
from prosetree.schema.presets.meanings import meanings_of
from prosetree.transform import ReplaceStep, Step, Transform, diff_steps
from prosetree.yjs.updates import EMPTY_UPDATE, UpdateSummary

_TABLE = ("table", "tableRow", "tableCell", "tableHeader")
_USUAL_BYTES = 400_000
_NEAR_THE_LIMIT = 0.98
_MEMORY_PER_BYTE, _MEMORY_PER_POSITION, _MEMORY_PER_UPDATE = 10, 40, 300


class YjsDocument(OpenDocument[StoredUpdate, Replica]):
    """While a commit is under way, the replica has updates that are not durable. `lock` keeps others from seeing them.

    A Y.Doc cannot take back an update. So when one is refused halfway, or a commit fails, it is loaded anew.
    """

    def __init__(self, services: Services, key: str, head: Head) -> None:
        super().__init__(services, key, head)
        self._replica: Replica | None = None
        self._view: View | None = None
        self.view_lock = threading.RLock()
        meanings = meanings_of(self.schema.schema)
        self.table_types = [name for name, kind in self.schema.schema.nodes.items() if meanings.name_of(kind) in _TABLE]
        self.retired = self.store.retired_clients(key) if head.origin else frozenset()

    def _parse(self, schema: Schema, version: int, entry: Entry) -> StoredUpdate:
        client, update, user, time = entry
        return StoredUpdate(version, parse_json(client), update, unescaped(user), moment(time))

    def _read_snapshot(self, schema: Schema, content: bytes) -> Replica:
        return Replica(content)

    def _apply(self, state: Replica, changes: Sequence[StoredUpdate]) -> Replica:
        state.apply(stored.update for stored in changes)
        return state

    def advanced(self, replica: Replica | None, version: int) -> Replica:
        """Return `replica` at `version`, or a new one if that is quicker."""
        if replica and self._is_worth_replaying(replica.version, version):
            self._replayed(replica, replica.version, version)
        else:
            replica, _ = self._state_at(version)
        replica.version = version
        return replica

    def _current_replica(self) -> Replica:
        """Return the replica with all that this process knows of. Hold `lock`."""
        if self._replica is None or self._replica.version < self.head.version:
            replica, self._replica = self._replica, None
            self._replica = self.advanced(replica, self.head.version)
        return self._replica

    @property
    def memory(self) -> int:
        replica, view = self._replica, self._view
        size = (replica.size if replica else 0) + (view.replica.size if view else 0)
        log = _MEMORY_PER_UPDATE * len(self._recent) + self._recent.bytes
        return _MEMORY_PER_BYTE * size + _MEMORY_PER_POSITION * (view.positions if view else 0) + log

    # As bytes

    def snapshot_at(self, version: int) -> bytes:
        with self.lock:
            if version == self.head.version and (replica := self._current_replica()).version == version:
                return replica.state()
        return self._state_at(version)[0].state()

    def save_snapshot(self, every: int | None = None) -> None:
        def make() -> tuple[int, bytes]:
            with self.lock:
                replica = self._current_replica()
                return replica.version, replica.state()

        if replica := self._replica or (self._view and self._view.replica):
            self._snapshot_if_due(replica.version, replica.size // _USUAL_BYTES, every, make)

    def difference(self, state_vector: bytes) -> bytes:
        """Return an update with all that a Y.Doc with this state vector lacks."""
        self.refresh()
        with self.lock:
            return self._current_replica().ydoc.get_update(state_vector)

    def state_vector(self) -> bytes:
        with self.lock:
            return self._current_replica().ydoc.get_state()

    def contains(self, summary: UpdateSummary) -> bool:
        """Tell whether an update would change nothing, without applying it."""
        self.refresh()
        with self.lock:
            return self._current_replica().contains(summary)

    # As nodes

    def _new_view(self, replica: Replica, schema: Schema) -> View:
        fragment = unescaped(self.head.fragment)
        return View(replica, schema, fragment, skip_unknown=self.schema.digest != NO_SCHEMA)

    @contextmanager
    def _viewing(self) -> Iterator[View]:
        """Give the view with all that this process knows of. It is thrown away if the body fails."""
        with self.view_lock:
            view, self._view = self._view, None
            replica = self.advanced(view.replica if view else None, self.head.version)
            view = view if view and view.replica is replica else self._new_view(replica, self.schema.schema)
            with self._naming_the_schema():
                yield view
            self._view = view

    @contextmanager
    def _naming_the_schema(self) -> Iterator[None]:
        try:
            yield
        except (SchemaError, ContentError) as error:
            if self.schema.digest != NO_SCHEMA:
                raise
            raise SchemaError(
                f"{self.name} comes from an editor whose schema the server was not told, and does not fit the block"
                f" schema; pass one, as in `serve --schema tiptap` or `Authority(store, schema)` ({error})"
            ) from None

    def revision(self, version: int | None = None, on_warning: OnWarning | None = None) -> Revision:
        wanted = self.version_or_latest(version)
        if version is None or wanted == self.head.version:
            with self._viewing() as view:
                if version is None or view.replica.version == wanted:
                    revision = Revision(self.doc_id, view.replica.version, view.read())
                    view.report(on_warning)
                    return revision
        return Revision(self.doc_id, wanted, self._doc_at(wanted, on_warning))

    def _doc_at(self, version: int, on_warning: OnWarning | None) -> Node:
        view = self._new_view(*self._state_at(version))
        with self._naming_the_schema():
            doc = view.read()
            view.report(on_warning)
        return doc

    def steps_after(self, base: Revision) -> tuple[Revision, Sequence[Step]]:
        self.reaching(base.version, afresh=True)
        with self._viewing() as view:
            latest = Revision(self.doc_id, view.replica.version, view.read())
        return latest, () if latest.doc is base.doc else _keystrokes(base.doc, latest.doc)

    def store_transform(
        self, version: int, transform: Transform, author: Author, receipt: Receipt | None = None
    ) -> Revision | None:
        self.judge(version, transform, author)
        with self.view_lock:
            view = self.lend_view()
            if view.replica.version != version:
                self._view = view
                return None
            if self.schema.digest == NO_SCHEMA and (warning := view.undeclared):
                self._view = view
                with self._naming_the_schema():  # its editors would delete what their own schema lacks
                    raise SchemaError(warning.message)
            append, reached = None, version
            if (update := view.write(transform.doc)) != EMPTY_UPDATE:
                append = self.append_of(version, [author.entry(update)], receipt)
                if not (reached := self.store.append_updates([append]).get(self.key, 0)):
                    self.refresh()
                    return None
            self.finish(append, reached, None, view)
            with self._viewing() as view:
                return Revision(self.doc_id, view.replica.version, view.read())

    # Taking updates

    @property
    def is_quick(self) -> bool:
        """Whether taking plain typing would now cost no more than in a small document."""
        replica, most = self._replica, _NEAR_THE_LIMIT * current_limits().input_bytes
        return replica is not None and replica.json_size < most and not self.has_veto

    def lend_replica(self) -> Replica:
        """Give the replica to a writer, who holds `lock`. It is loaded anew unless `finish` gets it back."""
        replica, self._replica = self._current_replica(), None
        return replica

    def lend_view(self) -> View:
        """Like `lend_replica`. The writer also holds `view_lock`, or a reader would build a view of its own."""
        with self._viewing() as view:
            view.read()
        self._view = None
        return view

    def finish(self, append: Append | None, reached: int, replica: Replica | None, view: View | None) -> None:
        """Take note that `append` is stored and ends at the version `reached`, and take back what was lent."""
        entries = append.entries if append else ()
        first = reached - len(entries)
        for each in replica, view and view.replica:
            if each and each.version == first:
                each.version = reached
        self._replica, self._view = replica or self._replica, view or self._view
        if entries:
            self._appended([self._parse(self.schema.schema, *each) for each in enumerate(entries, first + 1)])
            self.save_snapshot()


def _keystrokes(old: Node, new: Node) -> list[Step]:
    """Return steps from `old` to `new` that touch no more text than they must.

    The diff replaces whole words, which would drop an edit within a word that someone has only added a letter to.
    """
    transform = Transform(old)
    for step in diff_steps(old, new):
        transform.step(_narrowed(step, transform.doc) if isinstance(step, ReplaceStep) else step)
    return list(transform.steps)


def _narrowed(step: ReplaceStep, doc: Node) -> Step:
    removed, added = doc.slice(step.from_, step.to).content, step.slice.content
    if not all(node.is_text for node in (*removed, *added)):
        return step
    start, ends = removed.find_diff_start(added), removed.find_diff_end(added)
    if start is None or ends is None:
        return step
    overlap = max(start - min(ends["a"], ends["b"]), 0)  # as when "a" becomes "aa"
    middle = Slice(added.cut(start, ends["b"] + overlap))
    return ReplaceStep(step.from_ + start, step.from_ + ends["a"] + overlap, middle)


def refuse_old_copy(key: str, retired: frozenset[int], clients: Iterable[int]) -> None:
    """Raise if a Y.Doc with changes of these clients is a copy of a document that had this id and was deleted."""
    if not retired.isdisjoint(clients):
        raise UnknownDocumentError(f'the document "{key}" was deleted, and this editor has a copy of it; reload it')
