"""The values that an authority takes and gives."""

from datetime import datetime
from typing import Any, Literal, TypeAlias

import attrs

from prosetree.plugins.collab import ClientId
from prosetree.schema import Node
from prosetree.transform import Step, Transform


@attrs.frozen
class Revision:
    """A document as it was at `version`. Each stored step or Yjs update adds one to the version."""

    doc_id: str
    version: int
    doc: Node


@attrs.frozen
class StoredStep:
    """A step in a document's log: the version that it led to, who sent it, and its JSON as text.

    `user` is the one whom `authorize` or the caller named, if any. Steps that the first release stored have no `time`.
    """

    version: int
    client_id: ClientId
    step: Step
    json: str = attrs.field(repr=False)
    user: str | None = attrs.field(default=None, eq=False)
    time: datetime | None = attrs.field(default=None, eq=False)

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Load a pickle, also one from before steps had a user and a time."""
        for name, value in ({"user": None, "time": None} | state).items():
            object.__setattr__(self, name, value)

    def __getstate__(self) -> dict[str, Any]:
        return attrs.asdict(self, recurse=False)


@attrs.frozen
class StoredUpdate:
    """A Yjs update in a document's log: the version that it led to, and who sent it when."""

    version: int
    client_id: ClientId
    update: bytes = attrs.field(repr=False)
    user: str | None = None
    time: datetime | None = None


Change: TypeAlias = StoredStep | StoredUpdate


@attrs.frozen
class Batch:
    """A valid change that is about to be stored, for `veto` to judge. `transform` has its steps, `before` and `doc`.

    For a Yjs update, the steps are the difference between those two documents.
    """

    doc_id: str
    version: int
    """The version that the change was made on."""
    client_id: ClientId
    transform: Transform
    user: str | None = None
    """Who makes the change, if `authorize` or the caller has said so."""


@attrs.frozen
class EditResult:
    """The document after a server-side edit, and those of the edit's steps, as given, that no longer applied."""

    revision: Revision
    dropped: tuple[Step, ...]


@attrs.frozen
class DocumentInfo:
    """A line of the list of documents. `changed` is unknown for one that the first release last wrote."""

    doc_id: str
    version: int
    sync: str
    """How editors change the document: "steps" or "yjs"."""
    changed: datetime | None


@attrs.frozen
class HistoryEntry:
    """One spell of work: the changes that led to the versions `first_version` to `version`, and when it ended.

    `names` are those of `version`. The last entry of a history is its oldest version, and has no `client_id`.
    """

    first_version: int
    version: int
    user: str | None
    client_id: ClientId | None
    time: datetime | None
    names: tuple[str, ...]


@attrs.frozen
class NamedVersion:
    """A version that `user` gave a name at `time`."""

    name: str
    version: int
    user: str | None
    time: datetime | None


@attrs.frozen
class SchemaMove:
    """What became of one document in a move to another schema, or in a dry run would have."""

    doc_id: str
    outcome: Literal["moved", "unchanged", "failed"]
    error: Exception | None = None
    """Why the document stayed as it was, if the outcome is "failed"."""


def as_json(record: DocumentInfo | HistoryEntry | NamedVersion) -> dict[str, Any]:
    """Return a record as the server and the command line give it."""
    names = {"doc_id": "id", "first_version": "firstVersion", "client_id": "clientID"}
    return {
        names.get(name, name): value.isoformat(timespec="milliseconds") if isinstance(value, datetime) else value
        for name, value in attrs.asdict(record).items()
    }
