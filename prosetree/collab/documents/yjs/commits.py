"""Storing Yjs updates, many at once.

Waiting for the disk takes far longer than applying an update. So all the updates that arrive during one commit, for
whichever documents, go into the next one together. Each is first applied in memory, which shows whether it fits and
what is new in it, and only that is stored.
"""

from collections.abc import Mapping, Sequence
from contextlib import ExitStack, nullcontext

import attrs

from prosetree.collab.documents.base import OutdatedError
from prosetree.collab.documents.names import Author
from prosetree.collab.documents.yjs.document import YjsDocument, refuse_old_copy
from prosetree.collab.documents.yjs.replicas import Places, Replica, View
from prosetree.collab.errors import MissingBaseError
from prosetree.collab.stores.rows import NO_SCHEMA, Append, Entry
from prosetree.errors import FormatError, LimitError
from prosetree.limits import current_limits
from prosetree.transform import Transform, diff_steps
from prosetree.yjs.updates import MAX_DEPTH, UpdateSummary, check_update


@attrs.define
class Submission:
    """An update on its way into the log. Its `outcome` becomes a durable version that includes it, or an error."""

    update: bytes
    summary: UpdateSummary
    author: Author
    is_whole_copy: bool = False
    """Whether it is all that an editor has. That includes others' changes which still wait there for their base."""
    outcome: int | Exception = 0


def commit_updates(batches: Mapping[YjsDocument, Sequence[Submission]]) -> None:
    """Store updates in one commit, and give each its outcome. The caller holds the lock of each document."""
    with ExitStack() as view_locks:
        drafts = [_Draft(document, view_locks) for document in batches]
        appends = [draft.prepare(batches[draft.document]) for draft in drafts]
        reached: dict[str, int] = {}
        failure: Exception | None = None
        try:
            if wanted := [append for append in appends if append]:
                reached = drafts[0].document.store.append_updates(wanted)
        except Exception as error:
            failure = error
        for draft, append in zip(drafts, appends, strict=True):
            document = draft.document
            outcome: int | Exception | None = reached.get(document.key) if append else document.head.version
            if isinstance(outcome, int):
                document.finish(append, outcome, draft.replica, draft.view)
            else:
                outcome = failure or OutdatedError(f"{document.name} was replaced")
            for submission in draft.taken:
                submission.outcome = outcome


class _Draft:
    """One document's share of a commit: its Y.Docs with updates that are not yet durable."""

    def __init__(self, document: YjsDocument, view_locks: ExitStack) -> None:
        self.document = document
        self.replica: Replica | None = None
        self.view: View | None = None
        self.taken: list[Submission] = []
        self._entries: list[Entry] = []
        self._view_locks = view_locks

    def prepare(self, submissions: Sequence[Submission]) -> Append | None:
        """Apply the updates, and return what must be stored. One that is refused gets its outcome now."""
        for submission in submissions:
            try:
                self._take(submission)
                self.taken.append(submission)
            except Exception as error:  # a veto may raise anything
                submission.outcome = error
        try:
            return self.document.append_of(self.document.head.version, self._entries, None) if self._entries else None
        except Exception as error:
            for submission in self.taken:
                submission.outcome = error
            self.taken, self.replica, self.view = [], None, None
            return None

    def _take(self, submission: Submission) -> None:
        document, update, summary = self.document, submission.update, submission.summary
        if document.retired:
            refuse_old_copy(document.key, document.retired, [*summary.ends, *summary.needs])
        replica = self._current_replica()
        if document.has_veto or not summary.follows(replica.clocks):
            document.refresh()  # its base may have come through another process
            replica = self._current_replica()
            if submission.is_whole_copy and not summary.follows(replica.clocks):
                update = replica.fitting_part(update)
                summary = check_update(update)
            if not summary.follows(replica.clocks):
                raise MissingBaseError(f"the Yjs update builds on changes that {document.name} does not have")
        for client, end in summary.ends.items():
            if end > replica.clocks.get(client, 0):
                document.check_owner(str(client), submission.author)
        self.replica = None  # unless all goes well
        with nullcontext(Places()) if summary.is_plain else replica.noting_places() as places:
            news = replica.take(update, summary)
        if news:
            _check_raw_limits(replica, summary, places)
            if document.has_veto or _may_pass_a_limit(document, replica, news, summary, places):
                self._judge(replica, news, submission.author)
            elif self.view:
                self.view.replica.apply([news])
        self.replica = replica
        if news:
            self._entries.append(submission.author.entry(news))

    def _current_replica(self) -> Replica:
        known, self.replica = self.replica, None
        replica = self.document.advanced(known, self.document.head.version) if known else self.document.lend_replica()
        if replica is not known:
            replica.apply(entry.content for entry in self._entries)
        self.replica = replica
        return replica

    def _judge(self, replica: Replica, update: bytes, author: Author) -> None:
        """Read the document before and after an update, for the veto and the limits."""
        view, self.view = self.view, None
        if view is None or view.replica.version != self.document.head.version:
            self._view_locks.enter_context(self.document.view_lock)
            try:
                view = self.document.lend_view()
            except (FormatError, LimitError):
                if self.document.has_veto:
                    raise
                return  # it cannot be read as it is, and this may be the edit that mends it
            view.replica.apply(entry.content for entry in self._entries)
        transform = Transform(view.read())
        view.replica.apply([update])
        if self.document.has_veto:
            for step in diff_steps(transform.before, view.read()):
                transform.step(step)
            self.document.judge(view.replica.version + len(self._entries), transform, author)
        else:
            self.document.bounds.check_change(transform.before, view.read())
        replica.json_size = self.document.bounds.size
        self.view = view


def _check_raw_limits(replica: Replica, summary: UpdateSummary, places: Places) -> None:
    """Keep all the roots of a Y.Doc, whatever they hold, to a size and depth at which it can be loaded again."""
    if places.depth + summary.depth > MAX_DEPTH:
        try:
            check_update(replica.state())
        except FormatError:
            raise LimitError(f"the shared types of the Y.Doc would nest more than {MAX_DEPTH:,} deep") from None
    limits = current_limits()
    if summary.ends and replica.size > limits.input_bytes:
        limits.check("input_bytes", len(replica.state()), "the Y.Doc")


def _may_pass_a_limit(
    document: YjsDocument, replica: Replica, update: bytes, summary: UpdateSummary, places: Places
) -> bool:
    """Tell whether the document must be read to know that it keeps to the limits. For most updates it need not."""
    if document.schema.digest == NO_SCHEMA:
        return False
    limits = current_limits()
    if replica.json_size > limits.input_bytes or places.depth + summary.depth > limits.block_depth:
        return True
    return not summary.is_plain and any(
        name in places.names or name.encode() in update for name in document.table_types
    )
