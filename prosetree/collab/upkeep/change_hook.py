"""Calling `on_change` once a document has gone quiet, at least once after its last change, also across a crash.

The commit of each change also marks its document's row as unreported. Any process that has the hook claims a row that
is due, makes the call, and clears the mark unless the document has changed again. A claim runs out, so the call of a
process that died is made again by another, or after the restart.
"""

import contextvars
import threading
import time
from collections.abc import Callable
from typing import TypeAlias

from prosetree.collab.documents.cache import Documents
from prosetree.collab.documents.names import unescaped
from prosetree.collab.errors import StoreError, UnknownDocumentError
from prosetree.collab.forks import ForkAware
from prosetree.collab.records import Revision
from prosetree.collab.stores.base import Store, log
from prosetree.collab.stores.rows import Transaction

OnChange: TypeAlias = Callable[[str, Revision | None], object]

CLAIM_SECONDS = 10.0
_LONGEST_WAIT = 5
"""A document that never goes quiet is reported after this many times the delay."""
_SHORTEST_RETRY, _LONGEST_RETRY = 1_000, 600_000
_PAGE = 100


class ChangeHook(ForkAware):
    """Its thread starts at once, for what is still owed. In a forked child it starts with the child's first change."""

    def __init__(self, documents: Documents, on_change: OnChange, delay: float) -> None:
        self._documents = documents
        self._store = documents.services.store
        self._on_change = on_change
        self._delay = delay
        self._context = contextvars.copy_context()
        super().__init__()
        documents.after_change.append(self._note)
        self._thread.start()

    def _reset(self) -> None:
        self._thread = threading.Thread(
            target=self._context.copy().run, args=(self._run,), name="prosetree-on-change", daemon=True
        )
        self._lock = threading.Lock()
        self._closing = threading.Event()
        self._changed_here: dict[str, float] = {}

    def _note(self, key: str) -> None:
        with self._lock:
            self._changed_here[key] = time.monotonic()
            if self._thread.ident is None:
                self._thread.start()

    def _run(self) -> None:
        while not self._closing.wait(min(max(self._delay / 4, 0.02), 1)):
            with self._lock:
                recently = time.monotonic() - CLAIM_SECONDS - _LONGEST_WAIT * self._delay
                self._changed_here = {key: at for key, at in self._changed_here.items() if at > recently}
            try:
                while not self._closing.is_set() and (keys := self._due()):
                    for key in keys:
                        if not self._closing.is_set():
                            self._report(key)
            except StoreError as error:
                log.warning("prosetree: cannot look for changes to report: %s", error)
                self._closing.wait(1)

    def _due(self) -> list[str]:
        now, delay = self._store.NOW, round(self._delay * 1000)
        rows = self._store.read(
            f"SELECT id FROM prosetree_documents WHERE {_is_unclaimed(self._store)}"
            f" AND (changed_at <= {now} - ? OR unreported_since <= {now} - ?) ORDER BY unreported_since LIMIT ?",
            *(delay, _LONGEST_WAIT * delay, _PAGE),
        )
        return [key for (key,) in rows]

    def _report(self, key: str) -> None:
        claim = _Claim(self._store, key)
        if not claim.take():
            return
        done = threading.Event()
        renewing = threading.Thread(target=claim.keep, args=(done,), name="prosetree-claim", daemon=True)
        renewing.start()
        succeeded = False
        try:
            try:
                revision = self._documents.read(key, lambda document: document.revision())
            except UnknownDocumentError:
                revision = None
            self._on_change(unescaped(key), revision)
            succeeded = True
        except Exception:
            log.exception('prosetree: on_change failed for the document "%s", and will be called again', key)
        finally:
            done.set()
            renewing.join()
        claim.end(succeeded)

    def close(self) -> None:
        """Make the calls that are owed for this process's last changes, without waiting for the delay."""
        if self._closing.is_set():
            return
        self._closing.set()
        if self._thread.is_alive() and self._thread is not threading.current_thread():
            self._thread.join()
        try:
            for key in list(self._changed_here):
                self._report(key)
        except StoreError as error:
            log.warning("prosetree: on_change will be called after the next start: %s", error)


def _is_unclaimed(store: Store) -> str:
    return f"unreported_since IS NOT NULL AND (reporting_until IS NULL OR reporting_until < {store.NOW})"


class _Claim:
    """The right to report one document. The time until which it holds also tells it from another process's."""

    def __init__(self, store: Store, key: str) -> None:
        self._store = store
        self._key = key
        self._until = self._version = self._age = 0

    def take(self) -> bool:
        """Claim the document, and note its version, which the one that is reported will be at or after."""
        row = self._extend(_is_unclaimed(self._store))
        self._version, self._age = row or (0, 0)
        return row is not None

    def keep(self, done: threading.Event) -> None:
        while not done.wait(CLAIM_SECONDS / 3):
            try:
                self._extend(f"reporting_until = {self._until}")
            except StoreError as error:
                log.warning('prosetree: cannot keep the claim on the document "%s": %s', self._key, error)

    def _extend(self, condition: str) -> tuple[int, int] | None:
        now, row = self._store.NOW, "prosetree_documents WHERE id = ?"

        def work(transaction: Transaction) -> tuple[int, int, int] | None:
            statement = f"UPDATE prosetree_documents SET reporting_until = {now} + ? WHERE id = ? AND {condition}"
            if not transaction.execute(statement, round(CLAIM_SECONDS * 1000), self._key):
                return None
            query = f"SELECT reporting_until, version, {now} - unreported_since FROM {row}"
            [[until, version, age]] = transaction.query(query, self._key)
            return until, version, age

        if found := self._store.write(work):
            self._until = found[0]
        return found and found[1:]

    def end(self, succeeded: bool) -> None:
        """After a failure, the next try waits for as long as the call has been owed, so the pauses double."""
        now, pause = self._store.NOW, min(max(self._age, _SHORTEST_RETRY), _LONGEST_RETRY)
        done = f"reporting_until = NULL, unreported_since = CASE version WHEN {self._version} THEN NULL ELSE {now} END"
        update = "UPDATE prosetree_documents SET {} WHERE id = ?"

        def work(transaction: Transaction) -> None:
            statement = update.format(done if succeeded else f"reporting_until = {now} + {pause}")
            if not transaction.execute(f"{statement} AND reporting_until = ?", self._key, self._until):
                # Another process took over, and may have reported a later version before this call ended.
                transaction.execute(update.format(f"unreported_since = COALESCE(unreported_since, {now})"), self._key)

        self._store.write(work)
