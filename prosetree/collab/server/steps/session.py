"""One WebSocket of the steps protocol, from its welcome to its close."""

import asyncio
from collections.abc import Awaitable, Callable
from typing import Any

from starlette.concurrency import run_in_threadpool
from starlette.websockets import WebSocket, WebSocketDisconnect

from prosetree.collab.authority import as_steps
from prosetree.collab.documents.base import AnyDocument
from prosetree.collab.documents.names import Author, document_key, unescaped
from prosetree.collab.documents.snapshots import document_json
from prosetree.collab.protocol.steps import PROTOCOL_VERSION, Cursor
from prosetree.collab.records import Revision, StoredStep
from prosetree.collab.server.access import Grant
from prosetree.collab.server.context import Context
from prosetree.collab.server.requests import requested_id, requested_number
from prosetree.collab.server.sockets import REFUSED, TRY_AGAIN, SlowReaderError, Socket, until_one_ends
from prosetree.collab.server.steps.room import StepRoom
from prosetree.collab.server.steps.writer import Writer
from prosetree.collab.stores.rows import Head
from prosetree.errors import FormatError, LimitError, ProsetreeError, brief
from prosetree.schema.json_text import parse_json, write_json

_NAME_LENGTH = 100
_MAX_POSITION = 2**31
_SECONDS_PER_PEER = 0.001
"""A connection pauses this long per peer between unasked messages, so that in a crowd each carries many steps."""


class _YjsDocumentError(FormatError):
    """Sends a client on to the other protocol, with what that protocol does not tell."""

    def __init__(self, document: AnyDocument) -> None:
        super().__init__(f"{document.name} is edited through Yjs; connect to /yjs/ID or /hocuspocus")
        fragment = unescaped(document.refresh().fragment)
        self.fields: dict[str, Any] = {"code": "yjs", "schema": document.schema.schema.to_json(), "fragment": fragment}


async def serve_steps(context: Context, websocket: WebSocket) -> None:
    """A refusal is sent as a message, since a browser does not tell a page why a handshake failed."""
    await websocket.accept()
    socket = Socket(websocket, context.limits)
    try:
        with context.metrics.connections.labels("steps").track_inprogress():
            await socket.serve(_converse(context, socket, requested_id(websocket)))
    except WebSocketDisconnect:
        return
    except SlowReaderError:
        await socket.close(TRY_AGAIN)
    except Exception as error:
        if socket.is_open:
            fields, status = context.refuse(error)
            if isinstance(error, _YjsDocumentError):
                fields |= error.fields
            await socket.close(TRY_AGAIN if status >= 500 else REFUSED, write_json({"type": "error", **fields}))


async def _converse(context: Context, socket: Socket, doc_id: str) -> None:
    grant = await context.gate.admit(socket.websocket, doc_id)
    key, resumed = document_key(doc_id), requested_number(socket.websocket, "version")

    def look_up(document: AnyDocument) -> tuple[Head, Revision | None]:
        if document.head.sync == "yjs":
            raise _YjsDocumentError(document)
        if grant.may_write:
            as_steps(document).prepare_for_writing()
        if resumed is not None:
            return as_steps(document).reaching(resumed, afresh=True), None
        latest = as_steps(document).revision()
        return document.head._replace(version=latest.version), latest

    head, latest = await run_in_threadpool(context.documents.read, key, look_up)
    async with context.rooms.visit(StepRoom, key, head) as (room, peer):
        writer = Writer(context, doc_id, room, peer, is_resuming=resumed is not None)
        session = _Session(context, socket, doc_id, room, peer, grant, writer)
        await session.welcome(head.version, latest, resumed)
        del latest  # or each connection would hold on to a version of its own
        try:
            await session.run()
        finally:
            await writer.release()


class _Session:
    def __init__(
        self, context: Context, socket: Socket, doc_id: str, room: StepRoom, peer: int, grant: Grant, writer: Writer
    ) -> None:
        self._gate = context.gate
        self._refuse = context.refuse
        self._limits = context.limits
        self._socket = socket
        self._doc_id = doc_id
        self._room = room
        self._peer = peer
        self._grant = grant
        self._writer = writer
        self._sent_cursors = 0
        self._sending = asyncio.Lock()
        self._woken = asyncio.Event()
        room.peers[peer] = self._woken.set

    async def welcome(self, version: int, latest: Revision | None, resumed: int | None) -> None:
        self._room.sent[self._peer] = version if resumed is None else resumed
        fields: dict[str, Any] = {
            "type": "welcome",
            "protocol": PROTOCOL_VERSION,
            "peer": self._peer,
            "access": "write" if self._grant.may_write else "read",
            "version": version,
            "limits": {"messageBytes": self._limits.message_bytes, "batchSteps": self._limits.batch_steps},
        }
        if latest is None:
            return await self._socket.send(write_json(fields))
        doc = await run_in_threadpool(document_json, latest.doc)
        head = write_json({**fields, "schema": latest.doc.type.schema.to_json()})
        return await self._socket.send(f'{head.removesuffix("}")},"doc":{doc}}}')

    async def run(self) -> None:
        """Raise what ends the connection."""
        await until_one_ends(self._listen(), self._relay(), self._keep_authorizing())

    async def _keep_authorizing(self) -> None:
        while True:
            await asyncio.sleep(self._limits.authorize_seconds)
            self._grant = await self._gate.admit(self._socket.websocket, self._doc_id)

    async def _relay(self) -> None:
        while not self._room.ended:
            self._woken.clear()
            await self._update()
            await asyncio.sleep(len(self._room.peers) * _SECONDS_PER_PEER)
            await self._woken.wait()
        raise self._room.ended

    async def _update(self, answer: dict[str, Any] | None = None) -> None:
        """Send the steps that the client lacks, and then either `answer` or the cursors, if they have changed."""
        room = self._room
        async with self._sending:
            while room.sent[self._peer] < (end := self._sendable_version()):
                for steps in await room.changes_after(room.sent[self._peer], end):
                    await self._socket.send(self._steps_message(steps))
                    room.sent[self._peer] = steps[-1].version
            if answer:
                await self._socket.send(write_json(answer))
            if self._sent_cursors != room.presence.changes and room.sent[self._peer] == room.version:
                if answer:
                    self._woken.set()
                else:
                    self._sent_cursors = room.presence.changes
                    await self._socket.send(room.presence.message())

    def _sendable_version(self) -> int:
        undecided = self._writer.undecided_after
        return self._room.version if undecided is None else undecided

    def _steps_message(self, steps: list[StoredStep]) -> str:
        texts, authors = ",".join([each.json for each in steps]), write_json(list(map(self._writer.shown_id, steps)))
        return f'{{"type":"steps","version":{steps[0].version - 1},"steps":[{texts}],"clientIDs":{authors}}}'

    async def _listen(self) -> None:
        handlers: dict[str, Callable[[dict[str, Any]], Awaitable[dict[str, Any] | None]]] = {
            "steps": self._on_steps,
            "cursor": self._on_cursor,
            "ping": self._on_ping,
        }
        async for frame in self._socket.frames():
            try:
                if isinstance(frame, LimitError):
                    raise frame
                message = parse_json(frame) if isinstance(frame, str) else None
                if not isinstance(message, dict):
                    raise FormatError("a message must be a text frame with a JSON object")
                kind = message.get("type")
                if not isinstance(kind, str) or kind not in handlers:
                    raise FormatError(f"unknown type {brief(kind)}; expected {', '.join(handlers)}").within("type")
                answer = await handlers[kind](message)
            except ProsetreeError as error:
                answer = {"type": "error", **self._refuse(error)[0]}
            if answer:
                await self._update(answer)

    async def _on_steps(self, message: dict[str, Any]) -> dict[str, Any]:
        try:
            self._grant.require_write()
            steps = message.get("steps")
            if isinstance(steps, list) and len(steps) > self._limits.batch_steps:
                raise LimitError(f"a batch has more than {self._limits.batch_steps:,} steps (the limit batch_steps)")
            author = Author(message.get("clientID"), self._grant.user)
            may_rebase = message.get("rebase") is True
            version = await self._writer.submit(message.get("version"), steps, author, may_rebase=may_rebase)
        except Exception as error:  # a veto hook may raise anything
            return {"type": "rejected", **self._refuse(error)[0]}
        return {"type": "accepted", "version": version}

    async def _on_cursor(self, message: dict[str, Any]) -> None:
        for field in ("version", "anchor", "head"):
            if type(message.get(field)) is not int or not 0 <= message[field] < _MAX_POSITION:
                raise FormatError(f"expected a whole number of at least 0, not {brief(message.get(field))}").within(
                    field
                )
        name = message.get("name", "")
        if not isinstance(name, str) or len(name) > _NAME_LENGTH:
            raise FormatError(f"expected up to {_NAME_LENGTH} characters, not {brief(name)}").within("name")
        self._room.presence.move(Cursor(self._peer, name, message["anchor"], message["head"]), message["version"])

    async def _on_ping(self, message: dict[str, Any]) -> dict[str, Any]:
        version = await self._room.read(lambda document: document.refresh().version)
        await self._room.reach(version)
        return {"type": "pong", "version": version}
