"""A client's side of the protocol of steps."""

import time
from collections.abc import Callable
from typing import Any

from prosetree.collab.client.link import Link
from prosetree.collab.client.session import Session
from prosetree.collab.documents.schemas import check_fit
from prosetree.collab.errors import SyncError
from prosetree.collab.protocol.steps import PROTOCOL_VERSION, Cursor, map_cursors
from prosetree.plugins import get_version, receive_transaction, sendable_steps
from prosetree.plugins.collab import ClientId
from prosetree.schema import Schema, block_schema
from prosetree.schema.json_text import parse_json, write_json
from prosetree.transform import Step

_OVERTIME_SECONDS = 1.0


class StepsSession(Session):
    """Sends the editor's unconfirmed steps, a batch at a time, and rebases them over those of others."""

    def __init__(self, link: Link, name: str | None, timeout: float) -> None:
        super().__init__(link, name, timeout)
        self._cursors: list[Cursor] = []
        self._sent_place: tuple[int, int] | None = None
        self._awaiting = False
        self._remote_steps = 0
        self._wants_version = False
        self._asked_version = False

    def greeting(self) -> Any:
        """Return the server's welcome, or its word that this is a Yjs document. Both have the document's schema."""
        deadline = time.monotonic() + self._timeout
        while message := self._receive(deadline, None):
            if message["type"] == "welcome":
                self._on_welcome(message)
                return message
            if message["code"] == "yjs":
                return message
            self._on_error(message)
        raise self._timed_out()

    def _receive(self, deadline: float, version: int | None) -> Any:
        """Return the next message, or `None` at the deadline. A new connection resumes at `version`."""
        while (frame := self._link.receive(deadline, {"version": version})) is Link.OPENED:
            pass
        if isinstance(frame, bytes):
            raise SyncError(
                "this server speaks Yjs; pass protocol='y-websocket', or document= for Hocuspocus", "invalid"
            )
        return None if frame is None else parse_json(str(frame))

    @property
    def version(self) -> int:
        return get_version(self.editor.state)

    @property
    def has_unsaved_edits(self) -> bool:
        return sendable_steps(self.editor.state) is not None

    @property
    def cursors(self) -> list[Cursor]:
        state = self.editor.state
        sendable = sendable_steps(state)
        mapped = map_cursors(self._cursors, sendable.steps if sendable else ())
        return [cursor for cursor in mapped if max(cursor.anchor, cursor.head) <= state.doc.content.size]

    def sync(self) -> None:
        self._wants_version, self._asked_version = True, False
        if not self._exchange(self._timeout, lambda: not self._wants_version):
            raise self._timed_out()

    def wait(self, seconds: float) -> bool:
        before = self._remote_steps
        self._exchange(seconds, lambda: self._remote_steps > before)
        return self._remote_steps > before

    def _exchange(self, seconds: float, is_done: Callable[[], bool]) -> bool:
        self._require_open()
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
            message = None if time.monotonic() > overtime else self._receive(until, self.version)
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
            message = {"type": "steps", "version": version, "steps": batch, "clientID": client_id, "rebase": True}
            text = write_json(message)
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
        authors, own = message["clientIDs"], sendable_steps(state)
        # Steps that the server has rebased follow others', and only the first of a transaction count as confirmed.
        first_own = authors.index(own.client_id) if own and own.client_id in authors else 0
        if first_own:
            self._take_in(steps[:first_own], authors[:first_own])
        self._take_in(steps[first_own:], authors[first_own:])
        self._remote_steps += sum(not own or author != own.client_id for author in authors)
        self._cursors = map_cursors(self._cursors, steps)

    def _take_in(self, steps: list[Step], authors: list[ClientId]) -> None:
        version = self.version
        self.editor.dispatch(receive_transaction(self.editor.state, steps, authors, map_selection_backward=True))
        if self.version == version:
            raise SyncError("the editor did not apply the server's steps; does a plugin filter them out?", "invalid")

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


def choose_schema(spec: dict[str, Any], wanted: Schema | None) -> Schema:
    """The JSON of a schema lacks its functions and `leafText`, so the original is better where it is known."""
    if wanted is None:
        return block_schema() if spec == block_schema().to_json() else Schema(spec)
    check_fit(wanted, Schema(spec))
    return wanted
