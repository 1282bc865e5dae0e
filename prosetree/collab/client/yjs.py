"""A client's side of y-websocket's and Hocuspocus's protocols.

The session has a Y.Doc, and the editor's document is what that holds plus the edits since the last exchange. An
exchange first writes those into the Y.Doc, and only then takes in the updates of others, so Yjs does all the merging.
What the Y.Doc then holds reaches the editor as the small steps of our diff.

y-websocket acknowledges nothing. So to learn that the server has its edits, the session asks for all that it lacks, as
if it lacked those edits too, and looks for them in the reply. The same works with Hocuspocus.
"""

import time
from collections import deque
from collections.abc import Callable
from typing import NamedTuple

import attrs

from prosetree.collab.client.awareness import RENEW_SECONDS, Peers
from prosetree.collab.client.link import Link
from prosetree.collab.client.session import Editable, Session
from prosetree.collab.errors import SyncError
from prosetree.collab.protocol import yjs as wire
from prosetree.collab.protocol.steps import Cursor, map_cursors
from prosetree.errors import FormatError
from prosetree.schema import Node, Schema
from prosetree.state import EditorState, TextSelection, Transaction
from prosetree.transform import diff_steps
from prosetree.yjs import updates
from prosetree.yjs.binding import Binding
from prosetree.yjs.fragments import filled_fragments, fragment_to_read, main_fragment
from prosetree.yjs.positions import Positions

REFUSALS = {1008: "forbidden", 1009: "too-large"} | {code: "forbidden" for code in range(4400, 4500) if code != 4408}
"""The close codes with which servers turn a provider away for good. 4408 is Hocuspocus's for a silent connection."""

_BATCH = 500
_ONE_BY_ONE = 32
_ASK_AGAIN_SECONDS = 0.2


@attrs.frozen
class Room:
    """Which document a session joins. y-websocket has its name in the URL, and so has no `document` and no `token`."""

    document: str | None
    token: str | None = attrs.field(repr=False)
    fragment: str | None


class _Edits(NamedTuple):
    """How far this client's edits reach: the clock of what it has inserted, and the number of its deleted ranges."""

    clock: int = 0
    deletions: int = 0


class YjsSession(Session):
    """Keeps an editor in step with a Y.Doc, and that with a server's."""

    def __init__(self, link: Link, room: Room, name: str | None, timeout: float) -> None:
        super().__init__(link, name, timeout)
        self._room = room
        self._ydoc = updates.new_ydoc()
        self._binding: Binding | None = None
        self._peers = Peers(self._ydoc.client_id, name)
        self._made = self._saved = _Edits()
        self._unsaved_deletions: list[tuple[int, int, int]] = []
        self._questions: deque[tuple[_Edits, int]] = deque()  # with the number of the `sync` that asked
        self._inbox: deque[object] = deque()
        self._syncs, self._answered = 1, 0
        self._ask_at = 0.0
        self._has_replied = False
        self._is_ahead = False
        self._shown: Node  # what the Y.Doc held when the editor was last brought to it
        self._exchanged: Node  # the editor's document when it was last in step with the Y.Doc
        self._changes = self._remote_changes = 0

    def connect(self) -> None:
        """Fetch the server's document. Hocuspocus says nothing to the other protocol."""
        self._link.last_failure = f"no answer; {self._other_protocol()}"
        self._finish_sync()

    def open(self, schema: Schema, fragment: str | None, make_editor: Callable[[Node], Editable]) -> None:
        """Give the document to a new editor. What that changes at once, such as missing ids, waits for a real edit."""
        if self._room.fragment and filled_fragments(self._ydoc, list(self._ydoc.keys())):
            fragment_to_read(self._ydoc, schema, self._room.fragment)  # a wrong name would give an empty document
        name = main_fragment(self._ydoc, schema, self._room.fragment or fragment)
        binding = Binding(self._ydoc, schema, name)
        self._shown = binding.read()
        self.editor = make_editor(self._shown)
        self._exchanged = self.editor.state.doc
        # The schema has fitted so far. What it does not know from now on is someone's extension, and is left alone.
        binding.skip_unknown = True
        self._binding, self._positions = binding, Positions(binding)

    @property
    def version(self) -> int:
        return self._changes

    @property
    def has_unsaved_edits(self) -> bool:
        return self._saved != self._made or self.editor.state.doc is not self._exchanged

    @property
    def cursors(self) -> list[Cursor]:
        found, doc = list(self._peers.cursors(self._positions)), self.editor.state.doc
        if found and doc != self._shown:
            found = map_cursors(found, diff_steps(self._shown, doc))
        return [cursor for cursor in found if max(cursor.anchor, cursor.head) <= doc.content.size]

    def sync(self) -> None:
        self._syncs += 1
        self._finish_sync()

    def _finish_sync(self) -> None:
        self._ask_at = 0.0
        if not self._exchange(self._timeout, lambda: self._answered == self._syncs and self._saved == self._made, True):
            raise self._timed_out()

    def wait(self, seconds: float) -> bool:
        before = self._remote_changes
        return self._exchange(seconds, lambda: self._remote_changes > before, False)

    def _exchange(self, seconds: float, is_done: Callable[[], bool], asking: bool) -> bool:
        self._require_open()
        deadline = time.monotonic() + seconds
        try:
            self._send_edits()
            while not is_done():
                wake = time.monotonic() + RENEW_SECONDS / 3
                if asking and not self._questions and self._link.is_open:
                    if time.monotonic() >= self._ask_at:
                        self._ask()
                    else:
                        wake = self._ask_at
                self._receive(min(wake, deadline))
                self._handle_frames()
                self._send_edits()
                if time.monotonic() >= deadline:
                    return is_done()
        except BaseException as error:
            # If the editor lacks what the Y.Doc has taken in, writing its document would undo the edits of others.
            if isinstance(error, SyncError) or self._is_ahead:
                self.close()
            raise
        return True

    # From the editor to the server

    def _send_edits(self) -> None:
        if self._binding is None:
            return
        doc = self.editor.state.doc
        if doc is not self._exchanged:
            update = self._binding.write(doc)
            self._exchanged, self._shown = doc, self._binding.read()
            summary = updates.check_update(update)
            if not summary.is_empty:
                self._positions.follow(update)
                self._changes += 1
                self._unsaved_deletions += summary.deleted
                clock = summary.ends.get(self._ydoc.client_id, self._made.clock)
                self._made = _Edits(clock, self._made.deletions + len(summary.deleted))
                if self._has_replied:  # or else the reply to the server's request will have it
                    self._send(wire.Update(update))
        selection = self.editor.state.selection
        if self._link.is_open and (
            state := self._peers.news(self._positions, selection.anchor, selection.head, self._changes)
        ):
            self._send(wire.Awareness((state,)))

    def _ask(self) -> None:
        clocks = updates.read_state_vector(self._ydoc.get_state())
        if self._made.clock:
            clocks[self._ydoc.client_id] = self._saved.clock
        self._questions.append((self._made, self._syncs))
        self._send(wire.SyncRequest(updates.write_state_vector(clocks)))

    def _send(self, message: wire.Message) -> None:
        name = self._room.document
        self._link.send(wire.write_y_websocket(message) if name is None else wire.write_hocuspocus(name, message))

    # From the server to the editor

    def _receive(self, deadline: float) -> None:
        """Wait for a frame, and fetch what else is there by then."""
        while len(self._inbox) < _BATCH and (self._link.is_open or not self._inbox):
            frame = self._link.receive(0.0 if self._inbox else deadline)
            if frame is None:
                break
            self._inbox.append(frame)

    def _handle_frames(self) -> None:
        """Take in the frames. Finding a change costs what lies between its ends, so a few are shown one by one."""
        while self._inbox:
            frame = self._inbox.popleft()
            if frame is Link.OPENED:
                self._on_open()
            else:
                try:
                    self._on_message(self._read(frame))
                except FormatError as error:
                    raise SyncError(f"{error}; {self._other_protocol()}", "invalid") from None
            if len(self._inbox) < _ONE_BY_ONE:
                self._show_news()
                self._send_edits()

    def _read(self, frame: object) -> wire.Message | None:
        if not isinstance(frame, bytes):
            raise FormatError("the server sends text, which no Yjs server does")
        if self._room.document is None:
            return wire.read_y_websocket(frame)
        name, message = wire.read_hocuspocus(frame)
        return message if name in ("", self._room.document) else None

    def _other_protocol(self) -> str:
        if self._room.document is None:
            return "for a Hocuspocus server, give the document's name as document="
        return "for a y-websocket server, end the URL with the room's name and pass protocol='y-websocket'"

    def _on_open(self) -> None:
        self._questions.clear()
        self._peers.reset()
        self._has_replied = False
        self._on_message(wire.TokenRequest())
        self._ask()

    def _on_message(self, message: wire.Message | None) -> None:
        match message:
            case wire.Update(update):
                self._take(update)
            case wire.SyncReply(update):
                self._on_answer(self._take(update))
            case wire.SyncRequest(state_vector):
                self._on_request(state_vector)
            case wire.Awareness(states):
                for state in states:
                    self._peers.hear(state)
            case wire.TokenRequest() if self._room.document is not None:
                self._send(wire.Token(self._room.token or ""))
            case wire.Ping():
                self._send(wire.Pong())
            case wire.Close(reason):
                self._inbox.clear()
                self._link.drop(f"the server has closed the document: {reason}")
            case wire.Denied(reason):
                raise SyncError(f"the server refuses: {reason}", "forbidden")
            case wire.SyncStatus(saved=False) if self._saved != self._made:
                raise SyncError("the server refuses the edit; this client may only read", "forbidden")

    def _take(self, update: bytes) -> updates.UpdateSummary:
        summary = updates.check_update(update)
        self._is_ahead = True
        updates.apply_update(self._ydoc, update)
        if self._binding is not None:
            self._positions.follow(update)
        return summary

    def _on_request(self, state_vector: bytes) -> None:
        """Send what the server lacks. Hocuspocus asks whenever it is asked, which needs no answer after the first."""
        theirs, ours = updates.read_state_vector(state_vector), updates.read_state_vector(self._ydoc.get_state())
        if not self._has_replied or any(theirs.get(client, 0) < clock for client, clock in ours.items()):
            self._send(wire.SyncReply(self._ydoc.get_update(state_vector)))
        self._has_replied = True

    def _on_answer(self, answer: updates.UpdateSummary) -> None:
        if not self._questions:
            return
        made, self._answered = self._questions.popleft()
        count = made.deletions - self._saved.deletions
        has_insertions = max(answer.ends.get(self._ydoc.client_id, 0), self._saved.clock) >= made.clock
        if has_insertions and answer.deletes_all(self._unsaved_deletions[:count]):
            self._saved = made
            del self._unsaved_deletions[:count]
            self._link.works()
        else:
            self._ask_at = time.monotonic() + _ASK_AGAIN_SECONDS
            self._link.last_failure = "the server has not taken the edits; may this client write?"

    def _show_news(self) -> None:
        """Bring the editor to what the Y.Doc holds."""
        if self._binding is None or (doc := self._binding.read()) == self._shown:
            self._is_ahead = False
            return
        state = self.editor.state
        tr = _transaction_to(state, doc)
        try:
            self.editor.dispatch(tr)
        finally:
            if self.editor.state is not state:  # even if one of its listeners then raised
                self._shown, self._exchanged, self._is_ahead = doc, tr.doc, False
                self._changes += 1
                self._remote_changes += 1
        if self._is_ahead:
            raise SyncError("the editor did not apply the server's edits; does a plugin filter them out?", "invalid")


def _transaction_to(state: EditorState, doc: Node) -> Transaction:
    """Return the edits of others as a transaction. As with a rebase, undo and the plugins that tidy leave it alone."""
    tr = state.tr.set_meta("rebased", 0).set_meta("addToHistory", False)
    for step in diff_steps(state.doc, doc):
        tr.step(step)
    if isinstance(selection := state.selection, TextSelection):  # a caret stays before what is typed at it
        anchor, head = (tr.doc.resolve(tr.mapping.map(pos, -1)) for pos in (selection.anchor, selection.head))
        tr.set_selection(TextSelection.between(anchor, head, -1)).selection_set = False
    return tr
