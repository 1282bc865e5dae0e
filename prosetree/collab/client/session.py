"""What a client's sessions of both kinds have in common."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import TYPE_CHECKING, Protocol

from prosetree.collab.errors import SyncError
from prosetree.collab.protocol.steps import Cursor
from prosetree.state import EditorState, Transaction

if TYPE_CHECKING:
    from prosetree.collab.client.link import Link


class Editable(Protocol):
    @property
    def state(self) -> EditorState: ...

    def dispatch(self, tr: Transaction, /) -> object: ...


class Session(ABC):
    """One protocol's way to keep an editor in step. `Client` has the same methods, and says what they promise."""

    editor: Editable

    def __init__(self, link: Link, name: str | None, timeout: float) -> None:
        self._link = link
        self._name = name
        self._timeout = timeout
        self.is_closed = False

    @property
    @abstractmethod
    def version(self) -> int: ...

    @property
    @abstractmethod
    def has_unsaved_edits(self) -> bool: ...

    @property
    @abstractmethod
    def cursors(self) -> list[Cursor]: ...

    @abstractmethod
    def sync(self) -> None: ...

    @abstractmethod
    def wait(self, seconds: float) -> bool: ...

    def close(self) -> None:
        self.is_closed = True
        self._link.close()

    def _require_open(self) -> None:
        if self.is_closed:
            raise SyncError("this client is closed", "closed")

    def _timed_out(self) -> SyncError:
        return SyncError(f"not in step with the server after {self._timeout:g} s: {self._link.last_failure}", "timeout")
