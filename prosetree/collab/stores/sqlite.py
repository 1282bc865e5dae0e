"""The SQLite store: a write-ahead log that is synced at each commit, which concurrent writes share."""

import os
import sqlite3
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from itertools import chain
from typing import Any, cast

import attrs

from prosetree.collab.errors import StoreError
from prosetree.collab.stores.base import RECHECK_SECONDS, Result, Store, log
from prosetree.collab.stores.rows import Append, Transaction
from prosetree.collab.stores.tables import migration_from

_BUSY_SECONDS = 30.0
_POLL_SECONDS = 0.05
_MEMORY = ":memory:"
_LOG_PAGES = 4_000
"""Copying the log into the database stalls all writers for several milliseconds. At SQLite's own 1,000 pages, that
meets two in a hundred keys of a busy server."""
_ROWS_PER_STATEMENT = 100
"""Older releases of SQLite take at most 999 parameters."""
_KEPT_STATEMENTS = 4 * _ROWS_PER_STATEMENT
"""Each number of rows makes a statement of its own."""
_NOW = "CAST((julianday('now') - 2440587.5) * 86400000 AS INTEGER)"

# Python lets go of the interpreter more than once for each statement, and then waits to get it back from a busy event
# loop. So the usual append is one statement, into a view that only this connection has. It fails as a whole unless
# each document stands where the writer thinks, with nobody's turn reserved and `unreported_since` set. (Assigning that
# would write a page of its index, even if the value stayed.)
_SHORTCUT = """
    CREATE TEMP VIEW new_{table} (document, version, client, content, author, time, schema)
        AS SELECT 0, 0, 0, 0, 0, 0, 0;
    CREATE TEMP TRIGGER add_{table} INSTEAD OF INSERT ON new_{table} BEGIN
        UPDATE prosetree_documents SET version = NEW.version, changed_at = {now}
        WHERE id = NEW.document AND version = NEW.version - 1 AND schema = NEW.schema
            AND turn_client IS NULL AND unreported_since IS NOT NULL;
        SELECT RAISE(ABORT, 'not the usual case') WHERE changes() = 0;
        INSERT INTO prosetree_{table} VALUES (NEW.document, NEW.version, NEW.client, NEW.content, NEW.author, NEW.time);
    END;
"""


@attrs.define
class _Write:
    """A transaction's work while it waits for a commit."""

    work: Callable[[Transaction], object]
    is_one_statement: bool
    is_done: bool = False
    result: object = None
    error: BaseException | None = None


@attrs.define
class _Connection:
    """A connection that is made when it is needed. Hold `lock` to use it."""

    connect: Callable[[], sqlite3.Connection]
    lock: threading.Lock = attrs.field(factory=threading.Lock)
    _open: sqlite3.Connection | None = None

    def get(self) -> sqlite3.Connection:
        if self._open is None:
            self._open = self.connect()
        return self._open

    def close(self) -> None:
        if self._open is not None:
            self._open.close()
            self._open = None

    def execute(self, statement: str, *values: object) -> int:
        return self.get().execute(statement, values).rowcount

    def execute_many(self, statement: str, rows: Sequence[Sequence[object]]) -> None:
        self.get().executemany(statement, rows)

    def query(self, statement: str, *values: object) -> list[Any]:
        return self.get().execute(statement, values).fetchall()


class SQLiteStore(Store):
    NOW = _NOW

    def __init__(self, path: str) -> None:
        self._name = path
        # A later connection must find the same file, also if the process has changed its folder since.
        self._path = path if path == _MEMORY else os.path.join(os.getcwd(), path)
        self._process = os.getpid()
        self._has_reader = False
        super().__init__()
        try:
            self._migrate()
            with self._errors(), self._writer.lock:
                self._has_reader = self._use_write_ahead_log()  # then reads need not wait for a sync
        except StoreError:
            self._disconnect()
            raise

    def _reset(self) -> None:
        super()._reset()
        self._queue = threading.Condition(threading.Lock())
        self._waiting: list[_Write] = []
        self._committing = False
        self._writer, self._reader = _Connection(self._connect), _Connection(self._connect)

    def _before_fork(self) -> None:
        """Close the file. SQLite remembers, for the whole process, which locks it has on a file, and a child inherits
        that memory but not the locks. Its commits, even through a new connection, would go to a log that the parent
        deletes when it closes."""
        for connection in self._writer, self._reader:
            connection.lock.acquire()
            if self._path != _MEMORY:
                connection.close()

    def _after_fork(self) -> None:
        self._writer.lock.release()
        self._reader.lock.release()

    def _connect(self) -> sqlite3.Connection:
        if self._is_closed:
            raise sqlite3.ProgrammingError("the store is closed")
        if self._path == _MEMORY and os.getpid() != self._process:
            raise sqlite3.ProgrammingError("a database in memory cannot be used after a fork; use a file")
        connection = sqlite3.connect(
            self._path,
            timeout=_BUSY_SECONDS,
            isolation_level=None,
            check_same_thread=False,
            cached_statements=_KEPT_STATEMENTS,
        )
        try:
            connection.execute("PRAGMA synchronous = FULL")
            connection.execute("PRAGMA fullfsync = ON")  # without it, macOS leaves the data in the drive's cache
            connection.execute("PRAGMA secure_delete = ON")  # so that erased text leaves the file
            connection.execute(f"PRAGMA wal_autocheckpoint = {_LOG_PAGES}")
            connection.execute("PRAGMA temp_store = MEMORY")
            connection.executescript("".join(_SHORTCUT.format(table=each, now=_NOW) for each in ("steps", "updates")))
        except sqlite3.Error:
            connection.close()
            raise
        return connection

    def _migrate(self) -> None:
        def missing(query: Callable[[str], list[Any]]) -> list[str]:
            if not query("SELECT 1 FROM sqlite_master WHERE name = 'prosetree_format'"):
                return migration_from(0)
            return migration_from(query("SELECT max(version) FROM prosetree_format")[0][0])

        def work(transaction: Transaction) -> None:
            for statement in missing(transaction.query):  # another process may have been quicker
                transaction.execute(statement.format(bytes="BLOB", clustered="WITHOUT ROWID"))

        if missing(self.read):
            self.write(work)

    def _use_write_ahead_log(self) -> bool:
        """Return whether the database can have one. SQLite does not always wait for others at this switch."""
        deadline = time.monotonic() + _BUSY_SECONDS
        while True:
            try:
                return self._writer.query("PRAGMA journal_mode = WAL") == [("wal",)]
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
        return error if isinstance(error, StoreError) else StoreError(f"SQLite, {self._name}: {error}")

    def read(self, query: str, *values: object) -> list[Any]:
        connection = self._reader if self._has_reader else self._writer
        try:
            with connection.lock:
                return connection.query(query, *values)
        except (sqlite3.Error, ValueError) as error:
            raise self._failure(error) from error

    def write(self, work: Callable[[Transaction], Result], *, one_statement: bool = False) -> Result:
        """Queue `work`. When no commit is under way, one of the waiting threads commits all that is queued."""
        write = _Write(work, one_statement)
        with self._queue:
            self._waiting.append(write)
            while self._committing and not write.is_done:
                self._queue.wait()
            group: list[_Write] = []
            if not write.is_done:
                group, self._waiting, self._committing = self._waiting, [], True
        if group:
            self._commit(group)
        if write.error:
            raise self._failure(write.error) from write.error
        return cast(Result, write.result)

    def _commit(self, group: list[_Write]) -> None:
        """Give each write its outcome, none before the commit is on disk, and wake the threads that wait."""
        failure = None
        try:
            with self._writer.lock, self._writer.get():
                if len(group) > 1 or not group[0].is_one_statement:
                    self._begin()
                for write in group:
                    write.result = write.work(self._writer)
        except BaseException as error:
            failure = error
            if not isinstance(error, sqlite3.Error):
                raise
        finally:
            with self._queue:
                for write in group:
                    write.is_done, write.error = True, failure
                self._committing = False
                self._queue.notify_all()

    def _begin(self) -> None:
        if not self._writer.get().in_transaction:
            self._writer.execute("BEGIN IMMEDIATE")

    def _try_shortcut(self, table: str, appends: Sequence[Append]) -> bool:
        """Store all the entries in one statement and return `True`, or store none and begin a transaction."""
        if sum(len(each.entries) for each in appends) <= _ROWS_PER_STATEMENT:
            rows = [(*row, each.schema) for each in appends for row in _rows(each, each.before.version)]
            with suppress(sqlite3.IntegrityError):
                self._writer.execute(f"INSERT INTO new_{table} {_values(rows)}", *chain(*rows))
                return True
        self._begin()
        return False

    def _append_steps(self, transaction: Transaction, append: Append) -> bool:
        if self._try_shortcut("steps", [append]):
            return True
        start = append.before.version
        moved = transaction.execute(
            f"UPDATE prosetree_documents SET version = ?, schema = ?, turn_client = NULL, {self.changed}"
            f" WHERE id = ? AND version = ? AND {self._may_write}",
            *(start + len(append.entries), append.schema, append.key, start, append.entries[0].client),
        )
        if moved:
            transaction.execute_many("INSERT INTO prosetree_steps VALUES (?, ?, ?, ?, ?, ?)", _rows(append, start))
        return bool(moved)

    def _append_updates(self, transaction: Transaction, appends: Sequence[Append]) -> dict[str, int]:
        """Even without the shortcut, a hundred documents take few statements, unless another process has written."""
        if self._try_shortcut("updates", appends):
            return {each.key: each.before.version + len(each.entries) for each in appends}
        starts: dict[str, int] = {}
        for some in _in_groups(appends):
            known = [(each.key, each.before.version, each.before.origin, each.schema) for each in some]
            query = (
                f"SELECT count(*) FROM ({_values(known)}) CROSS JOIN prosetree_documents"
                " ON (id, version, origin, schema) = (column1, column2, column3, column4)"
            )
            if transaction.query(query, *chain(*known)) == [(len(some),)]:
                starts |= {each.key: each.before.version for each in some}
            else:
                starts |= {each.key: start for each in some if (start := _start_of(transaction, each)) is not None}
        stored = [each for each in appends if each.key in starts]
        for count in {len(each.entries) for each in stored}:
            for keys in _in_groups([each.key for each in stored if len(each.entries) == count]):
                statement = f"UPDATE prosetree_documents SET version = version + ?, {self.changed} WHERE id IN "
                transaction.execute(f"{statement}({','.join('?' * len(keys))})", count, *keys)
        for rows in _in_groups([row for each in stored for row in _rows(each, starts[each.key])]):
            transaction.execute(f"INSERT INTO prosetree_updates {_values(rows)}", *chain(*rows))
        return {each.key: starts[each.key] + len(each.entries) for each in stored}

    def scrub(self) -> None:
        """Empty the write-ahead log, which holds old pages. A reader in another process can prevent it for now."""
        with self._errors(), self._writer.lock:
            self._writer.query("PRAGMA busy_timeout = 200")
            try:
                self._writer.query("PRAGMA wal_checkpoint(TRUNCATE)")
            finally:
                self._writer.query(f"PRAGMA busy_timeout = {round(_BUSY_SECONDS * 1000)}")

    def _listen(self) -> None:
        """SQLite has no notifications, but it counts the commits of other connections."""
        seen, recheck_at = None, 0.0
        while not self._closing.wait(_POLL_SECONDS):
            try:
                with self._writer.lock, self._errors():
                    count = self._writer.query("PRAGMA data_version")
            except StoreError as error:
                log.warning("prosetree: cannot look for the changes of other processes: %s", error)
                self._closing.wait(RECHECK_SECONDS)
                continue
            if count != seen or time.monotonic() > recheck_at:
                seen, recheck_at = count, time.monotonic() + RECHECK_SECONDS
                self._announce(None)

    def _disconnect(self) -> None:
        for connection in self._reader, self._writer:
            with connection.lock:
                connection.close()


def _rows(append: Append, start: int) -> list[tuple[object, ...]]:
    return [(append.key, version, *entry) for version, entry in enumerate(append.entries, start + 1)]


def _start_of(transaction: Transaction, append: Append) -> int | None:
    """Return the version after which updates go, if their document is still there, and give it their schema."""
    before = append.before
    statement = "UPDATE prosetree_documents SET schema = ? WHERE id = ? AND origin = ? AND schema = ?"
    if append.schema != before.schema:
        transaction.execute(statement, append.schema, append.key, before.origin, before.schema)
    query = "SELECT version FROM prosetree_documents WHERE id = ? AND origin = ? AND version >= ?"
    rows = transaction.query(query, append.key, before.origin, before.version)
    return rows[0][0] if rows else None


def _in_groups(items: Sequence[Result]) -> list[Sequence[Result]]:
    return [items[start : start + _ROWS_PER_STATEMENT] for start in range(0, len(items), _ROWS_PER_STATEMENT)]


def _values(rows: Sequence[Sequence[object]]) -> str:
    return "VALUES " + ",".join([f"({','.join('?' * len(rows[0]))})"] * len(rows))
