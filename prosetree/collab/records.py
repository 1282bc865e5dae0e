"""The values that an authority takes and gives."""

from datetime import datetime
from typing import Any, TypeAlias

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
    client_id: ClientId
    transform: Transform
    user: str | None = None


@attrs.frozen
class EditResult:
    """The document after a server-side edit, and those of the edit's steps, as given, that no longer applied."""

    revision: Revision
    dropped: tuple[Step, ...]
