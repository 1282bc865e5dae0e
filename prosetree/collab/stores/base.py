"""What the stores share: the queries by which documents are read and written, and hearing of other processes.

A store knows nothing of nodes, steps or Yjs. It keeps text that is free of NUL and of lone surrogates, and bytes.
"""

import contextvars
import logging
import threading
from abc import abstractmethod
from collections.abc import Callable, Collection, Sequence
from typing import Any, ClassVar, Self, TypeAlias, TypeVar

from prosetree.collab.forks import ForkAware
from prosetree.collab.stores.packs import pack_entries, unpack_entries
from prosetree.collab.stores.rows import Append, Entry, Head, Receipt, Snapshot, Transaction, now

RECHECK_SECONDS = 5.0
"""How often listeners are told to look again though nothing was heard, in case their last look failed."""
_KEYS_PER_QUERY = 500
_UPDATES_PER_PACK = 2_000
_HEAD = ", ".join(Head._fields)

Listener: TypeAlias = Callable[[str | None], None]
"""Gets the key of a document that another connection has changed, or `None` if any may have changed."""

Result = TypeVar("Result")

log = logging.getLogger("prosetree")


class Store(ForkAware):
    """A database of documents, from `open_store`. Hand it to an `Authority`; only `close` is public.

    Every method is safe in threads and after a fork, and raises a `StoreError` if the database fails. A write is
    durable on return.
    """

    NOW: ClassVar[str]
    """SQL for the database's own time in milliseconds. Leases go by it, since the servers' clocks may differ."""

    def __init__(self) -> None:
        self.signal_listeners: list[Callable[[str, str], None]] = []
        """Once there is a listener for changes, these get the key and the text of each `signal` of another store."""
        self._is_closed = False
        super().__init__()

    def _reset(self) -> None:
        self._closing = threading.Event()
        self._listeners: list[Listener] = []
        self._listening: threading.Thread | None = None
        self._starting = threading.Lock()

    # What each database does in its own way

    @abstractmethod
    def read(self, query: str, *values: object) -> list[Any]:
        """Return the rows of a query with `?` for its parameters."""

    @abstractmethod
    def write(self, work: Callable[[Transaction], Result], *, one_statement: bool = False) -> Result:
        """Run `work` in a transaction, commit, and return its result. `one_statement` promises that it needs none."""

    @abstractmethod
    def _append_steps(self, transaction: Transaction, append: Append) -> bool:
        """Do the work of `append_steps`, but for the receipt."""

    @abstractmethod
    def _append_updates(self, transaction: Transaction, appends: Sequence[Append]) -> dict[str, int]:
        """Do the work of `append_updates`, but for the receipts."""

    @abstractmethod
    def _listen(self) -> None:
        """Call `_announce` when other connections write, until the store is closed."""

    @abstractmethod
    def _disconnect(self) -> None:
        """Close the connections."""

    def notify(self, transaction: Transaction, key: str) -> None:
        """Have other processes hear of a change that is no append, if the database needs telling."""

    def signal(self, key: str, topic: str, text: str) -> None:
        """Send a short text about a document to other processes, without waiting or storing it.

        It may be lost, and a later one with the same key and topic may take its place.
        """

    def scrub(self) -> None:
        """Remove from the database's files what is left of deleted rows, as far as the database can do so at once."""

    # Writing

    def create(
        self, key: str, first: Head, snapshot: bytes, author: str | None, clients: Collection[int] = ()
    ) -> int | None:
        """Store a document, and return its first version, or `None` if the key is taken.

        `clients` are the Yjs clients whose edits it holds. They are welcome again, had they been retired.
        """

        def work(transaction: Transaction) -> int | None:
            transaction.execute(
                "INSERT INTO prosetree_documents (id, version, schema, sync) VALUES (?, -1, '', 'deleted')"
                " ON CONFLICT DO NOTHING",
                key,
            )
            if not transaction.execute(
                "UPDATE prosetree_documents SET version = version + 1, origin = version + 1, oldest = version + 1,"
                f" schema = ?, sync = ?, fragment = ?, oldest_author = ?, oldest_time = ?, {self.changed}"
                " WHERE id = ? AND sync = 'deleted'",
                *(first.schema, first.sync, first.fragment, author, now(), key),
            ):
                return None
            [[version]] = transaction.query("SELECT version FROM prosetree_documents WHERE id = ?", key)
            transaction.execute("INSERT INTO prosetree_snapshots VALUES (?, ?, ?, NULL)", key, version, snapshot)
            if version:
                statement = "DELETE FROM prosetree_retired_clients WHERE document = ? AND client = ?"
                transaction.execute_many(statement, [(key, client) for client in clients])
            return int(version)

        return self.write(work)

    @property
    def changed(self) -> str:
        """The assignments that every change makes to its document's row."""
        return f"changed_at = {self.NOW}, unreported_since = COALESCE(unreported_since, {self.NOW})"

    def append_steps(self, append: Append) -> bool:
        """Store all the steps if the document has not moved on and it is nobody else's turn. Return whether."""

        def work(transaction: Transaction) -> bool:
            if append.receipt and _has_receipt(transaction, append):
                return False
            stored = self._append_steps(transaction, append)
            if stored and append.receipt:
                _add_receipt(transaction, append.key, append.before.version + len(append.entries), append.receipt)
            return stored

        return self.write(work, one_statement=append.receipt is None)

    def append_updates(self, appends: Sequence[Append]) -> dict[str, int]:
        """Store Yjs updates for several documents in one commit. Return the version that each document has reached.

        Updates commute, so they go behind whatever other processes have stored meanwhile, and no writer has to retry.
        A document is left out if it was deleted or replaced, or already has the receipt.
        """

        def work(transaction: Transaction) -> dict[str, int]:
            fresh = [each for each in appends if not (each.receipt and _has_receipt(transaction, each))]
            reached = self._append_updates(transaction, fresh) if fresh else {}
            for each in fresh:
                if each.receipt and each.key in reached:
                    _add_receipt(transaction, each.key, reached[each.key], each.receipt)
            return reached

        return self.write(work, one_statement=not any(each.receipt for each in appends))

    def add_receipt(self, key: str, version: int, receipt: Receipt) -> None:
        """Store the receipt of a request that changed nothing, unless its key has one or the document is gone."""

        def work(transaction: Transaction) -> None:
            if (head := lock_document(transaction, key)) and head.origin <= version:
                _add_receipt(transaction, key, version, receipt)

        self.write(work)

    def add_schema(self, digest: str, spec: str) -> None:
        statement = "INSERT INTO prosetree_schemas VALUES (?, ?) ON CONFLICT DO NOTHING"
        if self.schema(digest) is None:
            self.write(lambda transaction: transaction.execute(statement, digest, spec))

    def add_snapshot(self, key: str, version: int, content: bytes) -> None:
        """Store a snapshot, unless that version has been deleted or erased while the snapshot was being made."""

        def work(transaction: Transaction) -> None:
            if (head := lock_document(transaction, key)) and max(head.origin, head.oldest) <= version <= head.version:
                statement = "INSERT INTO prosetree_snapshots VALUES (?, ?, ?, NULL) ON CONFLICT DO NOTHING"
                transaction.execute(statement, key, version, content)

        self.write(work)

    def pack_updates(self, key: str, end: int) -> None:
        """Compact a Yjs document's log up to the version `end`."""
        while rows := self._loose_updates(key, 0, end, _UPDATES_PER_PACK):
            if not self._store_pack(key, rows[0][0] - 1, rows[-1][0], [Entry(*row[1:]) for row in rows]):
                return

    def _store_pack(self, key: str, start: int, end: int, entries: list[Entry]) -> bool:
        pack, run = pack_entries(entries), "FROM prosetree_updates WHERE document = ? AND version > ? AND version <= ?"

        def work(transaction: Transaction) -> bool:
            lock_document(transaction, key)
            if transaction.query(f"SELECT count(*) {run}", key, start, end) != [(end - start,)]:
                return False  # another process has packed or erased some of them
            transaction.execute("INSERT INTO prosetree_update_packs VALUES (?, ?, ?, ?)", key, end, start, pack)
            return bool(transaction.execute(f"DELETE {run}", key, start, end))

        return self.write(work)

    def claim_client(self, key: str, client: str, author: str | None) -> str | None:
        """Return the user whom a client id belongs to. One that is free goes to `author`, if that is a user."""
        query = "SELECT author FROM prosetree_clients WHERE document = ? AND client = ?"

        def work(transaction: Transaction) -> list[Any]:
            statement = "INSERT INTO prosetree_clients VALUES (?, ?, ?) ON CONFLICT DO NOTHING"
            transaction.execute(statement, key, client, author)
            return transaction.query(query, key, client)

        rows = self.read(query, key, client) or (self.write(work) if author is not None else [])
        return str(rows[0][0]) if rows else None

    def reserve_turn(self, key: str, client: str, seconds: float) -> bool:
        """Let nobody but `client` store steps for a while, or until it has. Return `False` if it is another's turn."""
        statement = (
            f"UPDATE prosetree_documents SET turn_client = ?, turn_until = {self.NOW} + ?"
            f" WHERE id = ? AND {self._may_write}"
        )
        values = client, round(seconds * 1000), key, client
        return self.write(lambda transaction: transaction.execute(statement, *values) > 0, one_statement=True)

    def release_turn(self, key: str, client: str) -> None:
        statement = "UPDATE prosetree_documents SET turn_client = NULL WHERE id = ? AND turn_client = ?"
        self.write(lambda transaction: transaction.execute(statement, key, client), one_statement=True)

    def must_wait(self, key: str, client: str) -> bool:
        """Tell whether it is another client's turn."""
        return bool(self.read(f"SELECT 1 FROM prosetree_documents WHERE id = ? AND NOT {self._may_write}", key, client))

    @property
    def _may_write(self) -> str:
        """A condition on a document's row, whose one parameter is the client."""
        return f"(turn_client IS NULL OR turn_client = ? OR turn_until < {self.NOW})"

    # Reading

    def head(self, key: str) -> Head | None:
        """Return where a document stands, also one that was deleted."""
        rows = self.read(f"SELECT {_HEAD} FROM prosetree_documents WHERE id = ?", key)
        return Head(*rows[0]) if rows else None

    def heads(self, keys: Sequence[str]) -> dict[str, Head]:
        found: dict[str, Head] = {}
        for start in range(0, len(keys), _KEYS_PER_QUERY):
            some = keys[start : start + _KEYS_PER_QUERY]
            query = f"SELECT id, {_HEAD} FROM prosetree_documents WHERE id IN ({','.join('?' * len(some))})"
            found |= {key: Head(*fields) for key, *fields in self.read(query, *some)}
        return found

    def schema(self, digest: str) -> str | None:
        rows = self.read("SELECT spec FROM prosetree_schemas WHERE digest = ?", digest)
        return str(rows[0][0]) if rows else None

    def snapshot(self, key: str, version: int) -> Snapshot | None:
        """Return the last snapshot that is not after `version`."""
        rows = self.read(
            "SELECT version, content, schema FROM prosetree_snapshots WHERE document = ? AND version <= ?"
            " ORDER BY version DESC LIMIT 1",
            *(key, version),
        )
        return Snapshot(*rows[0]) if rows else None

    def entries(self, key: str, sync: str, start: int, end: int) -> list[Entry]:
        """Return the entries that lead from version `start` to version `end`, or fewer if the log is damaged."""
        if sync == "steps":
            rows = self.read(
                "SELECT client, step, author, time FROM prosetree_steps"
                " WHERE document = ? AND version > ? AND version <= ? ORDER BY version",
                *(key, start, end),
            )
            return [Entry(*row) for row in rows]
        # Updates only ever move from rows to packs, so reading in this order misses none.
        loose = self._loose_updates(key, start, end, end - start)
        packed_end = loose[0][0] - 1 if loose else end
        return self._packed_updates(key, start, packed_end) + [Entry(*row[1:]) for row in loose]

    def _loose_updates(self, key: str, start: int, end: int, most: int) -> list[Any]:
        return self.read(
            "SELECT version, client, content, author, time FROM prosetree_updates"
            " WHERE document = ? AND version > ? AND version <= ? ORDER BY version LIMIT ?",
            *(key, start, end, most),
        )

    def _packed_updates(self, key: str, start: int, end: int) -> list[Entry]:
        if start >= end:
            return []
        packs = self.read(
            "SELECT start, content FROM prosetree_update_packs"
            " WHERE document = ? AND version > ? AND version < ? AND start < ? ORDER BY version",
            *(key, start, end + _UPDATES_PER_PACK, end),
        )
        return [entry for first, pack in packs for entry in unpack_entries(pack)[max(start - first, 0) : end - first]]

    def receipt(self, key: str, idempotency_key: str) -> tuple[int, Receipt] | None:
        """Return the version that a request led to, and its receipt, if it was carried out."""
        query = "SELECT version, request, outcome FROM prosetree_receipts WHERE document = ? AND key = ?"
        rows = self.read(query, key, idempotency_key)
        return (rows[0][0], Receipt(idempotency_key, *rows[0][1:])) if rows else None

    def retired_clients(self, key: str) -> frozenset[int]:
        rows = self.read("SELECT client FROM prosetree_retired_clients WHERE document = ?", key)
        return frozenset(client for (client,) in rows)

    # Hearing of other processes

    def add_listener(self, listener: Listener) -> None:
        """Have a thread of the store's call `listener` from now on. Adding it again does nothing."""
        with self._starting:
            if listener not in self._listeners:
                self._listeners.append(listener)
            if self._listening is None and not self._is_closed:
                run = contextvars.copy_context().run  # so that it reads under the caller's limits
                self._listening = threading.Thread(None, run, "prosetree-listener", [self._listen], daemon=True)
                self._listening.start()

    def _announce(self, key: str | None) -> None:
        for listener in self._listeners:
            listener(key)

    def close(self) -> None:
        """Close the connections and end the store's threads."""
        self._closing.set()
        if self._listening and self._listening is not threading.current_thread():
            self._listening.join()
        self._is_closed = True
        self._disconnect()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *details: object) -> None:
        self.close()


def lock_document(transaction: Transaction, key: str) -> Head | None:
    """Keep other writers from a document until the transaction ends, and return where it stands."""
    transaction.execute("UPDATE prosetree_documents SET version = version WHERE id = ?", key)
    rows = transaction.query(f"SELECT {_HEAD} FROM prosetree_documents WHERE id = ?", key)
    return Head(*rows[0]) if rows else None


def _has_receipt(transaction: Transaction, append: Append) -> bool:
    assert append.receipt
    lock_document(transaction, append.key)
    query = "SELECT 1 FROM prosetree_receipts WHERE document = ? AND key = ?"
    return bool(transaction.query(query, append.key, append.receipt.key))


def _add_receipt(transaction: Transaction, key: str, version: int, receipt: Receipt) -> None:
    statement = "INSERT INTO prosetree_receipts VALUES (?, ?, ?, ?, ?) ON CONFLICT DO NOTHING"
    transaction.execute(statement, key, receipt.key, version, receipt.request, receipt.outcome)
