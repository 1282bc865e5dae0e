"""What the stores share: the tables, their format version, and the queries that read them.

A store knows nothing of nodes or steps. It keeps text that is free of NUL and of lone surrogates, and bytes.
"""

import logging
import threading
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import Any, Self, TypeAlias

import attrs

from prosetree.collab.errors import StoreError

FORMAT_VERSION = 1
RECHECK_SECONDS = 5.0
"""How often listeners are told to look again though nothing was heard, in case their last look failed."""

TABLES = (
    "CREATE TABLE prosetree_format (version INTEGER NOT NULL)",
    "CREATE TABLE prosetree_schemas (digest TEXT PRIMARY KEY, spec TEXT NOT NULL)",
    "CREATE TABLE prosetree_documents (id TEXT PRIMARY KEY, version BIGINT NOT NULL, schema TEXT NOT NULL)",
    "CREATE TABLE prosetree_steps (document TEXT NOT NULL, version BIGINT NOT NULL, client TEXT NOT NULL,"
    " step TEXT NOT NULL, PRIMARY KEY (document, version)) {clustered}",
    "CREATE TABLE prosetree_snapshots (document TEXT NOT NULL, version BIGINT NOT NULL, content {bytes} NOT NULL,"
    " PRIMARY KEY (document, version))",
    f"INSERT INTO prosetree_format VALUES ({FORMAT_VERSION})",
)

Listener: TypeAlias = Callable[[str | None], None]
"""Gets the key of a document that another connection has changed, or `None` if any may have changed."""

Execute: TypeAlias = Callable[[str, Sequence[object]], int]
"""Runs a statement with `?` for its parameters, and returns how many rows it changed."""

log = logging.getLogger("prosetree")


@attrs.frozen
class Head:
    """Where a document stands: its version, and the digest of its schema."""

    version: int
    schema: str


class Store(ABC):
    """A database of documents, from `open_store`. Hand it to an `Authority`; only `close` is public.

    Every method is safe in threads, and raises a `StoreError` if the database fails. A write is durable on return.
    """

    def __init__(self) -> None:
        self._closed = threading.Event()
        self.signal_listeners: list[Callable[[str, str], None]] = []
        """Once there is a listener for changes, these get the key and the text of each `signal` of another store."""
        self._listeners: list[Listener] = []
        self._listening = threading.Thread(target=self._listen, name="prosetree-listener", daemon=True)
        self._starting = threading.Lock()

    @abstractmethod
    def _read(self, query: str, *values: object) -> list[Any]:
        """Return the rows of a query with `?` for its parameters."""

    @abstractmethod
    def _write(self, work: Callable[[Execute], bool]) -> bool:
        """Run `work` in a transaction, commit, and return what it did."""

    @abstractmethod
    def _listen(self) -> None:
        """Call `_announce` when other connections write, until the store is closed."""

    @abstractmethod
    def _disconnect(self) -> None:
        """Close the connections."""

    @abstractmethod
    def append(self, key: str, before: Head, after: Head, client: str, steps: Sequence[str]) -> bool:
        """Store all the steps if the document stands at `before`, or else none. Return which."""

    def create(self, key: str, schema: str, snapshot: bytes) -> bool:
        """Store a document at version 0. Return `False` if the key is taken."""

        def work(execute: Execute) -> bool:
            added = execute("INSERT INTO prosetree_documents VALUES (?, 0, ?) ON CONFLICT DO NOTHING", (key, schema))
            return bool(added and execute("INSERT INTO prosetree_snapshots VALUES (?, 0, ?)", (key, snapshot)))

        return self._write(work)

    def add_schema(self, digest: str, spec: str) -> None:
        statement = "INSERT INTO prosetree_schemas VALUES (?, ?) ON CONFLICT DO NOTHING"
        if self.schema(digest) is None:
            self._write(lambda execute: execute(statement, (digest, spec)) > 0)

    def add_snapshot(self, key: str, version: int, content: bytes) -> None:
        statement = "INSERT INTO prosetree_snapshots VALUES (?, ?, ?) ON CONFLICT DO NOTHING"
        self._write(lambda execute: execute(statement, (key, version, content)) > 0)

    def head(self, key: str) -> Head | None:
        rows = self._read("SELECT version, schema FROM prosetree_documents WHERE id = ?", key)
        return Head(*rows[0]) if rows else None

    def schema(self, digest: str) -> str | None:
        rows = self._read("SELECT spec FROM prosetree_schemas WHERE digest = ?", digest)
        return str(rows[0][0]) if rows else None

    def snapshot(self, key: str, version: int) -> tuple[int, bytes] | None:
        """Return the version and the content of the last snapshot that is not after `version`."""
        rows = self._read(
            "SELECT version, content FROM prosetree_snapshots WHERE document = ? AND version <= ?"
            " ORDER BY version DESC LIMIT 1",
            key,
            version,
        )
        return (rows[0][0], bytes(rows[0][1])) if rows else None

    def steps(self, key: str, start: int, end: int) -> list[tuple[str, str]]:
        """Return the client and the JSON of each step that leads from version `start` to version `end`."""
        return self._read(
            "SELECT client, step FROM prosetree_steps WHERE document = ? AND version > ? AND version <= ?"
            " ORDER BY version",
            key,
            start,
            end,
        )

    def add_listener(self, listener: Listener) -> None:
        """Have a thread of the store's call `listener` from now on. Adding it again does nothing."""
        with self._starting:
            if listener not in self._listeners:
                self._listeners.append(listener)
            if self._listening.ident is None:
                self._listening.start()

    def signal(self, key: str, topic: str, text: str) -> None:  # noqa: B027 (a database need not have a way to)
        """Send a short text about a document to other processes, without waiting or storing it.

        It may be lost, and a later one with the same key and topic may take its place.
        """

    def _announce(self, key: str | None) -> None:
        for listener in self._listeners:
            listener(key)

    def _check_format(self) -> None:
        rows = self._read("SELECT version FROM prosetree_format")
        if rows != [(FORMAT_VERSION,)]:
            found = rows[0][0] if rows else "unknown"
            raise StoreError(
                f"the database has format version {found}, and this release reads version {FORMAT_VERSION};"
                " upgrade prosetree to open it"
            )

    def close(self) -> None:
        """Close the connections and end the store's threads."""
        self._closed.set()
        if self._listening.is_alive() and self._listening is not threading.current_thread():
            self._listening.join()
        self._disconnect()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *details: object) -> None:
        self.close()
