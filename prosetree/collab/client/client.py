"""A Python program's seat at a shared document."""

import time
from collections.abc import Callable, Iterable, Mapping
from typing import Any, Generic, Protocol, Self, TypeVar

from prosetree.collab.documents.schemas import check_fit
from prosetree.collab.errors import SyncError
from prosetree.collab.protocol.steps import PROTOCOL_VERSION, Cursor, map_cursors
from prosetree.extras import needs_extra
from prosetree.plugins import collab, get_version, receive_transaction, sendable_steps
from prosetree.schema import Node, Schema, block_schema
from prosetree.schema.json_text import write_json
from prosetree.state import EditorState, Plugin, Transaction
from prosetree.transform import Step

_OVERTIME_SECONDS = 1.0


class _Editable(Protocol):
    @property
    def state(self) -> EditorState: ...

    def dispatch(self, tr: Transaction, /) -> object: ...


class _BareEditor:
    def __init__(self, doc: Node, *, plugins: Iterable[Plugin[Any]]) -> None:
        self.state = EditorState.create(doc, plugins=plugins)

    def dispatch(self, tr: Transaction) -> None:
        self.state = self.state.apply(tr)


_Editor = TypeVar("_Editor", bound=_Editable)


class Client(Generic[_Editor]):
    """Keeps an editor in step with a document on a server, through broken connections. It needs the extra `server`.

    `Client(url, Editor).editor` is an `Editor`. Without that argument it is a bare one for any schema, with just
    `state` and `dispatch(tr)`. Edit it freely: steps travel only during `sync` and `wait`, in the caller's thread.
    `name` shows others this client's cursor. The schema is the server's, unless one that fits it is given.
    """

    def __init__(
        self,
        url: str,
        editor: Callable[..., _Editor] = _BareEditor,  # type: ignore[assignment]
        *,
        name: str | None = None,
        token: str | None = None,
        headers: Mapping[str, str] | None = None,
        schema: Schema | None = None,
        plugins: Iterable[Plugin[Any]] = (),
        timeout: float = 30.0,
    ) -> None:
        with needs_extra("server", "the collaboration client"):
            from prosetree.collab.client.link import Link

        self._link = Link(url, {**(headers or {}), **({"Authorization": f"Bearer {token}"} if token else {})})
        self._name = name
        self._timeout = timeout
        self._cursors: list[Cursor] = []
        self._sent_place: tuple[int, int] | None = None
        self._awaiting = False
        self._closed = False
        self._remote_steps = 0
        self._wants_version = False
        self._asked_version = False
        try:
            welcome = self._first_welcome()
            doc = _choose_schema(welcome["schema"], schema).node_from_json(welcome["doc"])
            self.editor = editor(doc, plugins=[*plugins, collab(version=welcome["version"])])
        except BaseException:
            self.close()
            raise

    def _first_welcome(self) -> Any:
        deadline = time.monotonic() + self._timeout
        while message := self._link.receive(deadline, None):
            if message["type"] == "welcome":
                self._on_welcome(message)
                return message
            self._on_error(message)
        raise self._timed_out()

    @property
    def version(self) -> int:
        """The version up to which the editor has the server's steps."""
        return get_version(self.editor.state)

    @property
    def cursors(self) -> list[Cursor]:
        """The other connections' cursors, in the editor's document."""
        state = self.editor.state
        sendable = sendable_steps(state)
        mapped = map_cursors(self._cursors, sendable.steps if sendable else ())
        return [cursor for cursor in mapped if max(cursor.anchor, cursor.head) <= state.doc.content.size]

    def sync(self) -> None:
        """Return once all local edits are durable, and all that the server had before is in the editor.

        A `SyncError` leaves the edits in the editor. If its code is "timeout", `sync` may be tried again.
        """
        self._wants_version, self._asked_version = True, False
        if not self._exchange(self._timeout, lambda: not self._wants_version):
            raise self._timed_out()

    def wait(self, seconds: float) -> bool:
        """Send local edits, and wait up to `seconds` for someone else's. Return whether any came.

        Edits that are on their way get up to a second more, since other clients wait while this one must rebase.
        """
        before = self._remote_steps
        self._exchange(seconds, lambda: self._remote_steps > before)
        return self._remote_steps > before

    def _exchange(self, seconds: float, is_done: Callable[[], bool]) -> bool:
        if self._closed:
            raise SyncError("this client is closed", "closed")
        handlers = {
            "welcome": self._on_welcome,
            "steps": self._on_steps,
            "cursors": self._on_cursors,
            "accepted": self._on_accepted,
            "rejected": self._on_rejected,
            "pong": self._on_pong,
            "error": self._on_error,
        }
        deadline = time.monotonic() + seconds
        overtime = deadline + _OVERTIME_SECONDS
        while True:
            idle = self._send_next()
            if idle and is_done():
                return True
            until = overtime if self._awaiting and self._link.is_open else deadline
            message = None if time.monotonic() > overtime else self._link.receive(until, self.version)
            if message is None:
                return False
            if handler := handlers.get(message["type"]):
                handler(message)

    def _send_next(self) -> bool:
        """Send whatever is due, unless an answer is. Return whether nothing is left to send."""
        if self._awaiting:
            return False
        state = self.editor.state
        if sendable := sendable_steps(state):
            self._ask(self._batch(sendable.version, sendable.steps, sendable.client_id))
            return False
        place = state.selection.anchor, state.selection.head
        if self._name is not None and place != self._sent_place:
            self._sent_place = place
            fields = {"version": self.version, "anchor": place[0], "head": place[1], "name": self._name}
            self._link.send(write_json({"type": "cursor", **fields}))
        if self._wants_version:
            self._asked_version = True
            self._ask('{"type":"ping"}')
        return not self._awaiting

    def _ask(self, text: str) -> None:
        self._awaiting = True
        self._link.send(text)

    def _batch(self, version: int, steps: tuple[Step, ...], client_id: object) -> str:
        """Return a message with as many of the steps as the server's limits allow, and at least one."""
        batch = [step.to_json() for step in steps[: self._limits["batchSteps"]]]
        while True:
            text = write_json({"type": "steps", "version": version, "steps": batch, "clientID": client_id})
            if len(text.encode()) <= self._limits["messageBytes"]:
                return text
            if len(batch) <= 1:
                self.close()
                raise SyncError(
                    f"a step has more than the server's {self._limits['messageBytes']:,} bytes", "too-large"
                )
            del batch[len(batch) // 2 :]

    def _on_welcome(self, message: dict[str, Any]) -> None:
        if message["protocol"] != PROTOCOL_VERSION:
            raise SyncError(f"the server speaks protocol {message['protocol']}, not {PROTOCOL_VERSION}", "invalid")
        self._peer, self._limits = message["peer"], message["limits"]
        self._awaiting = False
        self._sent_place = None
        self._cursors = []

    def _on_steps(self, message: dict[str, Any]) -> None:
        state, version = self.editor.state, self.version
        if message["version"] != version:
            self._link.drop(f"got steps for version {message['version']} at version {version}")
            return
        steps = [Step.from_json(state.schema, data) for data in message["steps"]]
        own = sendable_steps(state)
        self.editor.dispatch(receive_transaction(state, steps, message["clientIDs"], map_selection_backward=True))
        if self.version == version:
            raise SyncError("the editor did not apply the server's steps; does a plugin filter them out?", "invalid")
        self._remote_steps += sum(not own or author != own.client_id for author in message["clientIDs"])
        self._cursors = map_cursors(self._cursors, steps)

    def _on_cursors(self, message: dict[str, Any]) -> None:
        others = [each for each in message["cursors"] if each["peer"] != self._peer]
        self._cursors = [Cursor(each["peer"], each["name"], each["anchor"], each["head"]) for each in others]

    def _on_accepted(self, message: dict[str, Any]) -> None:
        self._awaiting = False
        self._link.works()

    def _on_pong(self, message: dict[str, Any]) -> None:
        self._on_accepted(message)
        if self._asked_version:  # or else this answers a `sync` that timed out
            self._wants_version = False

    def _on_rejected(self, message: dict[str, Any]) -> None:
        self._awaiting = False
        if message["code"] != "stale":
            self._on_error(message)
        elif not sendable_steps(self.editor.state):
            self._ask(self._batch(self.version, (), ""))  # the rebase left nothing, so give the turn back

    def _on_error(self, message: dict[str, Any]) -> None:
        if message["code"] == "unavailable":
            self._link.drop(message["message"])
            return
        self.close()
        raise SyncError(f"the server refuses: {message['message']}", message["code"])

    def _timed_out(self) -> SyncError:
        return SyncError(f"not in step with the server after {self._timeout:g} s: {self._link.last_failure}", "timeout")

    def close(self) -> None:
        """Disconnect, without sending anything more. Leaving a `with` block without an error syncs first."""
        self._closed = True
        self._link.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, error_type: object, *details: object) -> None:
        try:
            if error_type is None and not self._closed and sendable_steps(self.editor.state):
                self.sync()
        finally:
            self.close()


def _choose_schema(spec: dict[str, Any], wanted: Schema | None) -> Schema:
    """The JSON of a schema lacks its functions and `leafText`, so the original is better where it is known."""
    if wanted is None:
        return block_schema() if spec == block_schema().to_json() else Schema(spec)
    check_fit(wanted, Schema(spec))
    return wanted
