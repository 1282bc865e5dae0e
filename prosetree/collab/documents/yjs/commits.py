"""Storing Yjs updates, many at once.

Waiting for the disk takes far longer than applying an update. So all the updates that arrive during one commit, for
whichever documents, go into the next one together. Each is first applied in memory, which shows whether it fits and
what is new in it, and only that is stored.
"""

from collections.abc import Mapping, Sequence
from contextlib import ExitStack

import attrs

from prosetree.collab.documents.base import OutdatedError
from prosetree.collab.documents.names import Author
from prosetree.collab.documents.yjs.document import YjsDocument, refuse_old_copy
from prosetree.collab.documents.yjs.replicas import Replica, View
from prosetree.collab.errors import MissingBaseError
from prosetree.collab.stores.rows import Append, Entry
from prosetree.transform import Transform, diff_steps
from prosetree.yjs.updates import UpdateSummary, check_update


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
        news = replica.take(update, summary)
        if news and document.has_veto:
            self._show_to_veto(news, submission.author)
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

    def _show_to_veto(self, update: bytes, author: Author) -> None:
        view, self.view = self.view, None
        if view is None or view.replica.version != self.document.head.version:
            self._view_locks.enter_context(self.document.view_lock)
            view = self.document.lend_view()
            view.replica.apply(entry.content for entry in self._entries)
        transform = Transform(view.read())
        view.replica.apply([update])
        for step in diff_steps(transform.before, view.read()):
            transform.step(step)
        self.document.judge(view.replica.version + len(self._entries), transform, author)
        self.view = view
