"""The values that go into a store and come out of it."""

import time
from collections.abc import Sequence
from typing import Any, Literal, NamedTuple, Protocol, TypeAlias

import attrs

Sync: TypeAlias = Literal["steps", "yjs"]

NO_SCHEMA = ""
"""Stands for the digest of a document that a Yjs provider created on a server which was not told the schema."""


def now() -> int:
    """Return the time as the tables keep it."""
    return time.time_ns() // 1_000_000


class Head(NamedTuple):
    """Where a document stands.

    The versions of an id never repeat: deleting the document takes one, and so does creating it again. So no cache,
    client or rewrite can mistake the new document for the old one.
    """

    version: int
    schema: str
    """The digest of its schema."""
    sync: Sync | Literal["deleted"]
    fragment: str | None
    """The name of a Yjs document's fragment, if that was given."""
    origin: int
    """The version at which it was created, or last moved to another schema. Its log can be replayed from there on."""
    oldest: int
    """The first version that has not been erased."""


class Entry(NamedTuple):
    """One version in a document's log: a step's JSON or a Yjs update, with who sent it and when."""

    client: str
    content: Any
    author: str | None
    time: int | None


class Snapshot(NamedTuple):
    """A whole document at a version. It has a `schema` if the document has moved to another since."""

    version: int
    content: bytes
    schema: str | None


class Receipt(NamedTuple):
    """Proof that the request with an idempotency `key` was carried out: its digest, and its outcome as JSON."""

    key: str
    request: str
    outcome: str


@attrs.frozen
class Append:
    """New entries for the document `key`, made when it stood at `before`. `schema` becomes its digest."""

    key: str
    before: Head
    schema: str
    entries: Sequence[Entry]
    receipt: Receipt | None = None


class Transaction(Protocol):
    """Runs statements that have `?` for their parameters."""

    def execute(self, statement: str, *values: object) -> int:
        """Return how many rows the statement changed."""

    def execute_many(self, statement: str, rows: Sequence[Sequence[object]]) -> None:
        """Run the statement once for each row of parameters."""

    def query(self, statement: str, *values: object) -> list[Any]:
        """Return the statement's rows."""
