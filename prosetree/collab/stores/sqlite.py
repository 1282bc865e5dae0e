"""The SQLite store: a write-ahead log that is synced at each commit, which concurrent writes share."""

import sqlite3
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future
from contextlib import contextmanager
from typing import Any, TypeAlias

from prosetree.collab.errors import StoreError
from prosetree.collab.stores.base import RECHECK_SECONDS, TABLES, Execute, Head, Store, log

_BUSY_SECONDS = 30.0
_POLL_SECONDS = 0.05

_Write: TypeAlias = tuple[Callable[[Execute], bool], Future[bool]]


class SQLiteStore(Store):
    def __init__(self, path: str) -> None:
        super().__init__()
        self._path = path
        self._queue = threading.Condition()
        self._waiting: list[_Write] = []
        self._committing = False
        self._writing = self._reading = threading.Lock()
        with self._errors():
            self._writer = self._reader = self._connect()
        try:
            with self._errors():
                self._prepare()
        except StoreError:
            self._disconnect()
            raise

    def _connect(self) -> sqlite3.Connection:
        return sqlite3.connect(self._path, _BUSY_SECONDS, isolation_level=None, check_same_thread=False)

    def _prepare(self) -> None:
        self._writer.execute("PRAGMA synchronous = FULL")
        self._writer.execute("PRAGMA fullfsync = ON")  # without it, macOS leaves the data in the drive's cache
        if not self._has_tables():
            self._write(self._create_tables)
        self._check_format()
        if self._use_write_ahead_log():
            self._reader, self._reading = self._connect(), threading.Lock()  # reads need not wait for a sync

    def _has_tables(self) -> bool:
        return bool(self._writer.execute("SELECT 1 FROM sqlite_master WHERE name = 'prosetree_format'").fetchall())

    def _create_tables(self, execute: Execute) -> bool:
        missing = not self._has_tables()  # another process may have been quicker
        for statement in TABLES if missing else ():
            execute(statement.format(bytes="BLOB", clustered="WITHOUT ROWID"), ())
        return missing

    def _use_write_ahead_log(self) -> bool:
        """Return whether the database can have one. SQLite does not always wait for others at this switch."""
        deadline = time.monotonic() + _BUSY_SECONDS
        while True:
            try:
                return self._writer.execute("PRAGMA journal_mode = WAL").fetchall() == [("wal",)]
            except sqlite3.OperationalError as error:
                if error.sqlite_errorcode != sqlite3.SQLITE_BUSY or time.monotonic() > deadline:
                    raise
                time.sleep(_POLL_SECONDS)

    @contextmanager
    def _errors(self) -> Iterator[None]:
        try:
            yield
        except sqlite3.Error as error:
            raise StoreError(f"SQLite, {self._path}: {error}") from error

    def _read(self, query: str, *values: object) -> list[Any]:
        with self._reading, self._errors():
            return self._reader.execute(query, values).fetchall()

    def _write(self, work: Callable[[Execute], bool]) -> bool:
        """Queue `work`. When no commit is under way, one of the waiting threads commits all that is queued."""
        outcome: Future[bool] = Future()
        with self._queue:
            self._waiting.append((work, outcome))
            self._queue.wait_for(lambda: outcome.done() or not self._committing)
            if outcome.done():
                return outcome.result()
            group, self._waiting, self._committing = self._waiting, [], True
        try:
            self._commit(group)
        finally:
            with self._queue:
                self._committing = False
                self._queue.notify_all()
        return outcome.result()

    def _commit(self, group: list[_Write]) -> None:
        try:
            with self._writing, self._errors(), self._writer:
                self._writer.execute("BEGIN IMMEDIATE")
                results = [work(self._execute) for work, _ in group]
        except BaseException as error:
            for _, outcome in group:
                outcome.set_exception(error if isinstance(error, StoreError) else StoreError(f"cut short: {error!r}"))
            raise
        for (_, outcome), result in zip(group, results, strict=True):
            outcome.set_result(result)

    def _execute(self, statement: str, values: Sequence[object]) -> int:
        return self._writer.execute(statement, values).rowcount

    def append(self, key: str, before: Head, after: Head, client: str, steps: Sequence[str]) -> bool:
        def work(execute: Execute) -> bool:
            moved = execute(
                "UPDATE prosetree_documents SET version = ?, schema = ? WHERE id = ? AND version = ?",
                (after.version, after.schema, key, before.version),
            )
            if moved:
                rows = [(key, version, client, step) for version, step in enumerate(steps, before.version + 1)]
                self._writer.executemany("INSERT INTO prosetree_steps VALUES (?, ?, ?, ?)", rows)
            return bool(moved)

        return self._write(work)

    def _listen(self) -> None:
        """SQLite has no notifications, but it counts the commits of other connections."""
        seen, recheck_at = None, 0.0
        while not self._closed.wait(_POLL_SECONDS):
            try:
                with self._writing, self._errors():
                    count = self._writer.execute("PRAGMA data_version").fetchall()
            except StoreError as error:
                log.warning("prosetree: cannot look for the changes of other processes: %s", error)
                self._closed.wait(RECHECK_SECONDS)
                continue
            if count != seen or time.monotonic() > recheck_at:
                seen, recheck_at = count, time.monotonic() + RECHECK_SECONDS
                self._announce(None)

    def _disconnect(self) -> None:
        with self._reading:
            self._reader.close()
        with self._writing:
            self._writer.close()
