"""The PostgreSQL store. A document's row decides the order of its steps, and NOTIFY wakes the other processes."""

import secrets
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import psycopg
from psycopg.conninfo import conninfo_to_dict, make_conninfo
from psycopg_pool import ConnectionPool

from prosetree.collab.errors import StoreError
from prosetree.collab.stores.base import RECHECK_SECONDS, TABLES, Execute, Head, Store, log

_CHANGES, _SIGNALS = "prosetree_changes", "prosetree_signals"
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

_APPEND = f"""
    WITH moved AS (
        UPDATE prosetree_documents SET version = %(after)s, schema = %(schema)s
        WHERE id = %(key)s AND version = %(before)s RETURNING id
    ), added AS (
        INSERT INTO prosetree_steps
        SELECT id, %(before)s + place, %(client)s, step
        FROM moved, unnest(%(steps)b::text[]) WITH ORDINALITY AS batch (step, place)
    )
    SELECT pg_notify('{_CHANGES}', %(sender)s || E'\\n' || id) FROM moved
"""


class _ConnectionLostError(StoreError):
    """A connection of the pool broke."""


def _configure(connection: psycopg.Connection[Any]) -> None:
    """Make commits durable, and have the loser of a race see the winner's row, whatever the database's defaults."""
    connection.execute("SET default_transaction_isolation = 'read committed'")
    connection.execute(
        "SELECT set_config('synchronous_commit', 'on', false) WHERE current_setting('synchronous_commit') = 'off'"
    )


class PostgresStore(Store):
    def __init__(self, url: str) -> None:
        super().__init__()
        self._sender = secrets.token_hex(8)
        self._signals: dict[tuple[str, str], str] = {}
        try:
            settings: dict[str, Any] = {**_DEFAULTS, **conninfo_to_dict(url), "client_encoding": "utf8"}
            self._conninfo = make_conninfo(**settings)
        except psycopg.Error:  # its message may quote a password
            raise StoreError("cannot read the URL; expected one like postgresql://user@host/name") from None
        try:
            self._create_tables()
        except psycopg.Error as error:
            raise StoreError(_describe(error)) from error
        self._pool = ConnectionPool(
            self._conninfo,
            min_size=1,
            max_size=_POOL_SIZE,
            kwargs={"autocommit": True},
            configure=_configure,
            timeout=_WAIT_SECONDS,
            reconnect_timeout=_WAIT_SECONDS,  # then the next request tries at once, with no longer back-off
            open=True,
        )
        try:
            self._check_format()
        except StoreError:
            self._disconnect()
            raise

    def _create_tables(self) -> None:
        with psycopg.connect(self._conninfo, autocommit=True) as connection:
            connection.execute("SELECT pg_advisory_lock(%s)", [_SETUP_LOCK])
            with connection.transaction():
                if connection.execute("SELECT to_regclass('prosetree_format')").fetchone() == (None,):
                    for statement in TABLES:
                        connection.execute(statement.format(bytes="BYTEA", clustered=""))

    @contextmanager
    def _connection(self) -> Iterator[psycopg.Connection[Any]]:
        connection = None
        try:
            with self._pool.connection() as connection:
                yield connection
        except psycopg.Error as error:
            if connection is not None and connection.closed:
                self._pool.check()  # what broke this connection has probably broken the idle ones too
                raise _ConnectionLostError(_describe(error)) from error
            raise StoreError(_describe(error)) from error

    def _read(self, query: str, *values: object) -> list[Any]:
        def fetch() -> list[Any]:
            with self._connection() as connection:
                return connection.execute(query.replace("?", "%s"), values).fetchall()

        try:
            return fetch()
        except _ConnectionLostError:  # perhaps long ago, while it was idle
            return fetch()

    def _write(self, work: Callable[[Execute], bool]) -> bool:
        with self._connection() as connection, connection.transaction():
            return work(lambda statement, values: connection.execute(statement.replace("?", "%s"), values).rowcount)

    def append(self, key: str, before: Head, after: Head, client: str, steps: Sequence[str]) -> bool:
        values = {
            "key": key,
            "before": before.version,
            "after": after.version,
            "schema": after.schema,
            "client": client,
            "steps": list(steps),
            "sender": self._sender,
        }
        with self._connection() as connection:
            return connection.execute(_APPEND, values).rowcount > 0

    def signal(self, key: str, topic: str, text: str) -> None:
        self._signals[key, topic] = text

    def _listen(self) -> None:
        while not self._closed.is_set():
            try:
                with psycopg.connect(self._conninfo, autocommit=True) as connection:
                    connection.execute(f"LISTEN {_CHANGES}; LISTEN {_SIGNALS}; SET synchronous_commit = off")
                    self._relay(connection)
            except psycopg.Error as error:
                log.warning("prosetree: cannot hear of the changes of other processes: %s", _describe(error))
                self._signals.clear()
                self._closed.wait(1)

    def _relay(self, connection: psycopg.Connection[Any]) -> None:
        recheck_at = 0.0  # at once, for what was sent while nobody listened
        while not self._closed.is_set():
            if time.monotonic() > recheck_at:
                recheck_at = time.monotonic() + RECHECK_SECONDS
                self._announce(None)
            if payloads := [f"{self._sender}\n{at[0]}\n{self._signals.pop(at)}" for at in self._signals.copy()]:
                connection.execute(f"SELECT pg_notify('{_SIGNALS}', unnest(%s::text[]))", [payloads])
            self._hand_on(list(connection.notifies(timeout=_POLL_SECONDS, stop_after=1)))

    def _hand_on(self, notifications: list[psycopg.Notify]) -> None:
        """Announce changes first, since a signal may speak of the version that they lead to."""
        heard: dict[str, list[str]] = {_CHANGES: [], _SIGNALS: []}
        for notification in notifications:
            sender, _, content = notification.payload.partition("\n")
            if sender != self._sender:
                heard[notification.channel].append(content)
        for key in set(heard[_CHANGES]):
            self._announce(key)
        for content in heard[_SIGNALS]:
            key, _, text = content.partition("\n")
            for listener in self.signal_listeners:
                listener(key, text)

    def _disconnect(self) -> None:
        self._pool.close()


def _describe(error: psycopg.Error) -> str:
    return f"PostgreSQL: {' '.join(str(error).split())}"
