"""The PostgreSQL store. A document's row decides the order of its steps, and NOTIFY wakes the other processes."""

import json
import secrets
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, nullcontext
from typing import Any

import attrs
import psycopg
from psycopg.conninfo import conninfo_to_dict, make_conninfo
from psycopg_pool import ConnectionPool

from prosetree.collab.errors import StoreError
from prosetree.collab.stores.base import RECHECK_SECONDS, Result, Store, log
from prosetree.collab.stores.rows import Append, Transaction
from prosetree.collab.stores.tables import migration_from

_CHANGES, _SIGNALS = "prosetree_changes", "prosetree_signals"
"""Channels belong to the whole database. A change in another schema's tables only costs a look, but its signals would
show strangers' cursors, so the name of their channel ends in a number that stands for the tables."""
_SETUP_LOCK = int.from_bytes(b"prosetre")
_POOL_SIZE = 10
_WAIT_SECONDS = 10
_POLL_SECONDS = 0.05
# Without these, a server that has vanished would keep a commit waiting for as long as the kernel likes.
_DEFAULTS = {
    "connect_timeout": _WAIT_SECONDS,
    "keepalives_idle": 10,
    "keepalives_interval": 5,
    "tcp_user_timeout": 30_000,
    "fallback_application_name": "prosetree",
}

_SIGNAL_CHARACTERS = 1_500
"""A notification holds 8,000 bytes, which is this many characters of any kind beside the sender and the key."""

_inherited_pools: list[object] = []
"""A forked child must not even close its parent's connections, so it keeps their pools from being collected."""


class _ConnectionLostError(StoreError):
    """A connection of the pool broke."""


def _configure(connection: psycopg.Connection[Any]) -> None:
    """Make commits durable, and have the loser of a race see the winner's row, whatever the database's defaults."""
    connection.execute("SET default_transaction_isolation = 'read committed'")
    connection.execute(
        "SELECT set_config('synchronous_commit', 'on', false) WHERE current_setting('synchronous_commit') = 'off'"
    )


@attrs.frozen
class _Transaction:
    connection: psycopg.Connection[Any]

    def execute(self, statement: str, *values: object) -> int:
        return self.connection.execute(statement.replace("?", "%s"), values).rowcount

    def execute_many(self, statement: str, rows: Sequence[Sequence[object]]) -> None:
        self.connection.cursor().executemany(statement.replace("?", "%s"), rows)

    def query(self, statement: str, *values: object) -> list[Any]:
        return self.connection.execute(statement.replace("?", "%s"), values).fetchall()


class PostgresStore(Store):
    NOW = "(extract(epoch FROM clock_timestamp()) * 1000)::bigint"

    def __init__(self, url: str) -> None:
        try:
            settings: dict[str, Any] = {**_DEFAULTS, **conninfo_to_dict(url), "client_encoding": "utf8"}
            self._conninfo = make_conninfo(**settings)
        except psycopg.Error:  # its message may quote a password
            raise StoreError("cannot read the URL; expected one like postgresql://user@host/name") from None
        try:
            self._migrate()
        except psycopg.Error as error:
            raise StoreError(_describe(error)) from error
        self._pool: ConnectionPool[Any] | None = None
        super().__init__()

    def _reset(self) -> None:
        super()._reset()
        if self._pool:
            _inherited_pools.append(self._pool)
        self._pool, self._opening = None, threading.Lock()
        self._sender = secrets.token_hex(8)
        self._signals: dict[tuple[str, str], str] = {}
        self._unfinished_signal = ""

    def _migrate(self) -> None:
        with psycopg.connect(self._conninfo, autocommit=True) as connection:
            transaction = _Transaction(connection)
            [[encoding]] = transaction.query("SHOW server_encoding")
            if encoding != "UTF8":
                raise StoreError(
                    f"the PostgreSQL database has the encoding {encoding}, which cannot hold every document;"
                    " use one that was created with ENCODING 'UTF8'"
                )
            transaction.query("SELECT pg_advisory_lock(?)", _SETUP_LOCK)
            with connection.transaction():
                [[exists]] = transaction.query("SELECT to_regclass('prosetree_format')")
                found = transaction.query("SELECT max(version) FROM prosetree_format")[0][0] if exists else 0
                for statement in migration_from(found):
                    transaction.execute(statement.format(bytes="BYTEA", clustered=""))
            [[tables]] = transaction.query("SELECT 'prosetree_format'::regclass::oid::bigint")
            self._signals_channel = f"{_SIGNALS}_{tables}"

    def _open_pool(self) -> ConnectionPool[Any]:
        with self._opening:
            if self._is_closed:
                raise StoreError("PostgreSQL: the store is closed")
            self._pool = self._pool or ConnectionPool(
                self._conninfo,
                min_size=1,
                max_size=_POOL_SIZE,
                kwargs={"autocommit": True},
                configure=_configure,
                timeout=_WAIT_SECONDS,
                reconnect_timeout=_WAIT_SECONDS,  # then the next request tries at once, with no longer back-off
                open=True,
            )
            return self._pool

    @contextmanager
    def _connection(self) -> Iterator[psycopg.Connection[Any]]:
        pool, connection = self._open_pool(), None
        try:
            with pool.connection() as connection:
                yield connection
        except psycopg.Error as error:
            if connection is not None and connection.closed:
                pool.check()  # what broke this connection has probably broken the idle ones too
                raise _ConnectionLostError(_describe(error)) from error
            raise StoreError(_describe(error)) from error

    def read(self, query: str, *values: object) -> list[Any]:
        def fetch() -> list[Any]:
            with self._connection() as connection:
                return _Transaction(connection).query(query, *values)

        try:
            return fetch()
        except _ConnectionLostError:  # perhaps long ago, while it was idle
            return fetch()

    def write(self, work: Callable[[Transaction], Result], *, one_statement: bool = False) -> Result:
        with self._connection() as connection, nullcontext() if one_statement else connection.transaction():
            return work(_Transaction(connection))

    def _append_steps(self, transaction: Transaction, append: Append) -> bool:
        """The entries go as one JSON text, which costs psycopg far less than an array for each column."""
        start, first = append.before.version, append.entries[0]
        return (
            transaction.execute(
                f"""
            WITH moved AS (
                UPDATE prosetree_documents SET version = ?, schema = ?, turn_client = NULL, {self.changed}
                WHERE id = ? AND version = ? AND {self._may_write} RETURNING id
            ), added AS (
                INSERT INTO prosetree_steps SELECT id, ? + place, entry->>0, entry->>1, entry->>2, (entry->>3)::bigint
                FROM moved, jsonb_array_elements(?::jsonb) WITH ORDINALITY AS batch (entry, place)
            )
            SELECT pg_notify('{_CHANGES}', ? || id) FROM moved
            """,
                *(start + len(append.entries), append.schema, append.key, start, first.client),
                *(start, json.dumps(append.entries, ensure_ascii=False), f"{self._sender}\n"),
            )
            > 0
        )

    def _append_updates(self, transaction: Transaction, appends: Sequence[Append]) -> dict[str, int]:
        """The rows are locked in the order of their ids, or two processes could each wait for the other."""
        documents = [
            (each.key, len(each.entries), each.before.version, each.before.origin, each.before.schema, each.schema)
            for each in appends
        ]
        entries = [(each.key, place, *entry) for each in appends for place, entry in enumerate(each.entries, 1)]
        rows = transaction.query(
            f"""
            WITH locked AS (
                SELECT batch.*
                FROM unnest(%b::text[], %b::bigint[], %b::bigint[], %b::bigint[], %b::text[], %b::text[])
                    AS batch (key, count, known, known_origin, old_schema, new_schema)
                JOIN prosetree_documents ON id = key AND version >= known AND origin = known_origin
                ORDER BY id FOR UPDATE OF prosetree_documents
            ), moved AS (
                UPDATE prosetree_documents SET version = version + count, {self.changed},
                    schema = CASE schema WHEN old_schema THEN new_schema ELSE schema END
                FROM locked WHERE id = key RETURNING id, version, count
            ), added AS (
                INSERT INTO prosetree_updates SELECT id, version - count + place, client, content, author, time
                FROM unnest(%b::text[], %b::bigint[], %b::text[], %b::bytea[], %b::text[], %b::bigint[])
                    AS entry (key, place, client, content, author, time)
                JOIN moved ON id = key
            )
            SELECT id, version, pg_notify('{_CHANGES}', ? || id) FROM moved
            """,
            *map(list, zip(*documents, strict=True)),
            *map(list, zip(*entries, strict=True)),
            f"{self._sender}\n",
        )
        return {key: version for key, version, _ in rows}

    def notify(self, transaction: Transaction, key: str) -> None:
        transaction.query(f"SELECT pg_notify('{_CHANGES}', ?)", f"{self._sender}\n{key}")

    def signal(self, key: str, topic: str, text: str) -> None:
        self._signals[key, topic] = text

    def _listen(self) -> None:
        while not self._closing.is_set():
            try:
                with psycopg.connect(self._conninfo, autocommit=True) as connection:
                    connection.execute(
                        f"LISTEN {_CHANGES}; LISTEN {self._signals_channel}; SET synchronous_commit = off"
                    )
                    self._relay(connection)
            except psycopg.Error as error:
                log.warning("prosetree: cannot hear of the changes of other processes: %s", _describe(error))
                self._signals.clear()
                self._unfinished_signal = ""
                self._closing.wait(1)

    def _relay(self, connection: psycopg.Connection[Any]) -> None:
        recheck_at = 0.0  # at once, for what was sent while nobody listened
        while not self._closing.is_set():
            if time.monotonic() > recheck_at:
                recheck_at = time.monotonic() + RECHECK_SECONDS
                self._announce(None)
            if payloads := self._take_signals():
                connection.execute(f"SELECT pg_notify('{self._signals_channel}', unnest(%s::text[]))", [payloads])
            self._hand_on(list(connection.notifies(timeout=_POLL_SECONDS, stop_after=1)))

    def _take_signals(self) -> list[str]:
        """Return the waiting signals as notifications. A long one goes in pieces, which arrive together and in order.

        Each piece is numbered, since PostgreSQL drops a notification that equals another of the same transaction.
        """
        payloads: list[str] = []
        for key, topic in self._signals.copy():
            text = self._signals.pop((key, topic))
            for start in range(0, len(text), _SIGNAL_CHARACTERS):
                end = start + _SIGNAL_CHARACTERS
                more = "+" if end < len(text) else ""
                payloads.append(f"{self._sender}\n{key}\n{len(payloads)}{more}\n{text[start:end]}")
        return payloads

    def _hand_on(self, notifications: list[psycopg.Notify]) -> None:
        """Announce changes first, since a signal may speak of the version that they lead to."""
        heard: dict[str, list[str]] = {_CHANGES: [], self._signals_channel: []}
        for notification in notifications:
            sender, _, content = notification.payload.partition("\n")
            if sender != self._sender:
                heard[notification.channel].append(content)
        for key in set(heard[_CHANGES]):
            self._announce(key)
        for content in heard[self._signals_channel]:
            key, number, piece = content.split("\n", 2)
            text, self._unfinished_signal = self._unfinished_signal + piece, ""
            if number.endswith("+"):
                self._unfinished_signal = text
                continue
            for listener in self.signal_listeners:
                listener(key, text)

    def _disconnect(self) -> None:
        with self._opening:
            if self._pool:
                self._pool.close()


def _describe(error: psycopg.Error) -> str:
    return f"PostgreSQL: {' '.join(str(error).split())}"
