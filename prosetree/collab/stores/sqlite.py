"""The SQLite store: a write-ahead log that is synced at each commit, which concurrent writes share."""

import sqlite3
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import attrs

from prosetree.collab.errors import StoreError
from prosetree.collab.stores.base import RECHECK_SECONDS, TABLES, Execute, Head, Store, log

_BUSY_SECONDS = 30.0
_POLL_SECONDS = 0.05


@attrs.define
class _Write:
    work: Callable[[Execute], bool]
    outcome: bool | BaseException | None = None


class SQLiteStore(Store):
    def __init__(self, path: str) -> None:
        super().__init__()
        self._path = path
        self._queue = threading.Condition(threading.Lock())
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
        return sqlite3.connect(self._path, timeout=_BUSY_SECONDS, isolation_level=None, check_same_thread=False)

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
        except (sqlite3.Error, ValueError) as error:  # the latter for a path that no file can have
            raise self._failure(error) from error

    def _failure(self, error: BaseException) -> StoreError:
        return StoreError(f"SQLite, {self._path}: {error}")

    def _read(self, query: str, *values: object) -> list[Any]:
        try:
            with self._reading:
                return self._reader.execute(query, values).fetchall()
        except sqlite3.Error as error:
            raise self._failure(error) from error

    def _write(self, work: Callable[[Execute], bool]) -> bool:
        """Queue `work`. When no commit is under way, one of the waiting threads commits all that is queued."""
        write = _Write(work)
        with self._queue:
            self._waiting.append(write)
            while self._committing and write.outcome is None:
                self._queue.wait()
            group: list[_Write] = []
            if write.outcome is None:
                group, self._waiting, self._committing = self._waiting, [], True
        if group:
            self._commit(group)
        if isinstance(write.outcome, BaseException):
            raise self._failure(write.outcome) from write.outcome
        return bool(write.outcome)

    def _commit(self, group: list[_Write]) -> None:
        """Give each write its outcome, none before the commit is on disk, and wake the threads that wait."""
        outcomes: list[bool | BaseException] = []
        try:
            with self._writing, self._writer:
                self._writer.execute("BEGIN IMMEDIATE")
                outcomes = [write.work(self._execute) for write in group]
        except BaseException as error:
            outcomes = [error] * len(group)
            if not isinstance(error, sqlite3.Error):
                raise
        finally:
            with self._queue:
                for write, outcome in zip(group, outcomes, strict=True):
                    write.outcome = outcome
                self._committing = False
                self._queue.notify_all()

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
