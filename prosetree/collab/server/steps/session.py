"""One WebSocket, from its welcome to its close."""

import asyncio
import contextlib
import contextvars
from collections.abc import Awaitable, Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import attrs
from starlette.concurrency import run_in_threadpool
from starlette.websockets import WebSocket, WebSocketDisconnect, WebSocketState

from prosetree.collab.authority import Authority, Revision
from prosetree.collab.documents.snapshots import document_json
from prosetree.collab.documents.steps.batches import checked_client_id
from prosetree.collab.errors import StaleVersionError, VersionError
from prosetree.collab.protocol.steps import PROTOCOL_VERSION, Cursor
from prosetree.collab.server.access import Access, Gate, require_write
from prosetree.collab.server.http import requested_id, requested_version
from prosetree.collab.server.limits import ServerLimits, Throttle
from prosetree.collab.server.refusals import describe
from prosetree.collab.server.steps.room import Room, Rooms
from prosetree.errors import FormatError, LimitError, ProsetreeError, brief
from prosetree.plugins.collab import ClientId
from prosetree.schema.json_text import parse_json, write_json

_REFUSED, _TRY_AGAIN = 1008, 1013
_WRITERS = 32
_NAME_LENGTH = 100
_MAX_POSITION = 2**31
_SECONDS_PER_PEER = 0.001
"""A connection pauses this long per peer between unasked messages, so that in a crowd each carries many steps."""


class _SlowReaderError(Exception):
    """The client took no data in time."""


@attrs.frozen
class SocketEndpoint:
    authority: Authority
    gate: Gate
    limits: ServerLimits
    rooms: Rooms
    _writers: ThreadPoolExecutor = attrs.field(factory=lambda: ThreadPoolExecutor(_WRITERS, "prosetree-writer"))

    def submit(self, doc_id: str, version: int, steps: Sequence[object], client_id: ClientId) -> Awaitable[int]:
        """Store a batch in a thread of our own: slow callbacks, exports or views may have taken all of Starlette's."""
        arguments = self.authority.submit, doc_id, version, steps, client_id
        return asyncio.get_running_loop().run_in_executor(self._writers, contextvars.copy_context().run, *arguments)

    async def serve(self, socket: WebSocket) -> None:
        """A refusal is sent as a message, since a browser does not tell a page why a handshake failed."""
        await socket.accept()
        try:
            await self._converse(socket, requested_id(socket))
        except WebSocketDisconnect:
            return
        except _SlowReaderError:
            await _close(socket, _TRY_AGAIN)
        except Exception as error:
            if socket.application_state is WebSocketState.CONNECTED:
                fields, status = describe(error)
                await _close(socket, _TRY_AGAIN if status >= 500 else _REFUSED, write_json({"type": "error", **fields}))

    async def _converse(self, socket: WebSocket, doc_id: str) -> None:
        access = await self.gate.admit(socket, doc_id)
        resumed = requested_version(socket)
        latest = await run_in_threadpool(self.authority.load, doc_id)
        if resumed is not None and resumed > latest.version:
            raise VersionError(f"the document is at version {latest.version}, and has no version {resumed}")
        async with self.rooms.visit(doc_id, latest.version) as (room, peer):
            session = _Session(self, socket, doc_id, room, peer, access, latest.version if resumed is None else resumed)
            await session.welcome(latest, with_document=resumed is None)
            del latest  # or each connection would hold on to a version of its own
            await session.run()


async def _close(socket: WebSocket, code: int, last_words: str | None = None) -> None:
    with contextlib.suppress(TimeoutError, WebSocketDisconnect, RuntimeError):
        async with asyncio.timeout(1):
            if last_words:
                await socket.send_text(last_words)
            await socket.close(code)


class _Session:
    def __init__(
        self,
        endpoint: SocketEndpoint,
        socket: WebSocket,
        doc_id: str,
        room: Room,
        peer: int,
        access: Access,
        version: int,
    ) -> None:
        self._endpoint = endpoint
        self._limits = endpoint.limits
        self._socket = socket
        self._doc_id = doc_id
        self._room = room
        self._peer = peer
        self._access = access
        self._sent_version = version
        self._sent_cursors = 0
        self._sending = asyncio.Lock()
        self._had_second_try = False

    async def welcome(self, latest: Revision, with_document: bool) -> None:
        fields: dict[str, Any] = {
            "type": "welcome",
            "protocol": PROTOCOL_VERSION,
            "peer": self._peer,
            "access": self._access,
            "version": latest.version,
            "limits": {"messageBytes": self._limits.message_bytes, "batchSteps": self._limits.batch_steps},
        }
        if not with_document:
            return await self._send(write_json(fields))
        doc = await run_in_threadpool(document_json, latest.doc)
        head = write_json({**fields, "schema": latest.doc.type.schema.to_json()})
        return await self._send(f'{head.removesuffix("}")},"doc":{doc}}}')

    async def run(self) -> None:
        """Raise what ends the connection."""
        tasks = [asyncio.create_task(job) for job in (self._listen(), self._relay(), self._keep_authorizing())]
        try:
            ended, _ = await asyncio.wait(tasks, return_when=asyncio.FIRST_COMPLETED)
        finally:
            for task in tasks:
                task.cancel()
            await asyncio.gather(*tasks, return_exceptions=True)
        ended.pop().result()

    async def _keep_authorizing(self) -> None:
        while True:
            await asyncio.sleep(self._limits.authorize_seconds)
            self._access = await self._endpoint.gate.admit(self._socket, self._doc_id)

    async def _relay(self) -> None:
        woken = self._room.peers[self._peer]
        while True:
            woken.clear()
            await self._update()
            await asyncio.sleep(len(self._room.peers) * _SECONDS_PER_PEER)
            await woken.wait()

    async def _update(self, answer: dict[str, Any] | None = None) -> None:
        """Send the steps that the client lacks, and then either `answer` or the cursors, if they have changed."""
        room = self._room
        async with self._sending:
            while self._sent_version < room.version:
                for message, version in await room.steps_messages(self._sent_version):
                    await self._send(message)
                    self._sent_version = version
            if answer:
                await self._send(write_json(answer))
            elif self._sent_cursors != room.presence.changes and self._sent_version == room.version:
                self._sent_cursors = room.presence.changes
                await self._send(room.presence.message())

    async def _send(self, text: str) -> None:
        try:
            async with asyncio.timeout(self._limits.send_seconds):
                await self._socket.send_text(text)
        except TimeoutError:
            raise _SlowReaderError from None
        except RuntimeError:  # how ASGI servers say that the socket has closed meanwhile
            raise WebSocketDisconnect from None

    async def _listen(self) -> None:
        messages, traffic = Throttle(self._limits.messages_per_second), Throttle(self._limits.bytes_per_second)
        handlers: dict[str, Callable[[dict[str, Any]], Awaitable[dict[str, Any] | None]]] = {
            "steps": self._on_steps,
            "cursor": self._on_cursor,
            "ping": self._on_ping,
        }
        while (event := await self._socket.receive())["type"] == "websocket.receive":
            text = event.get("text")
            size = len(event["bytes"] if text is None else text.encode())
            try:
                message = self._parse(text, size)
                kind = message.get("type")
                if not isinstance(kind, str) or kind not in handlers:
                    raise FormatError(f"unknown type {brief(kind)}; expected {', '.join(handlers)}").within("type")
                answer = await handlers[kind](message)
            except ProsetreeError as error:
                answer = {"type": "error", **describe(error)[0]}
            if answer:
                await self._update(answer)
            await messages.spend(1)
            await traffic.spend(size)

    def _parse(self, text: str | None, size: int) -> dict[str, Any]:
        if size > self._limits.message_bytes:
            raise LimitError(f"a message has more than {self._limits.message_bytes:,} bytes (the limit message_bytes)")
        message = None if text is None else parse_json(text)
        if not isinstance(message, dict):
            raise FormatError("a message must be a text frame with a JSON object")
        return message

    async def _on_steps(self, message: dict[str, Any]) -> dict[str, Any]:
        try:
            require_write(self._access)
            steps = message.get("steps")
            if isinstance(steps, list) and len(steps) > self._limits.batch_steps:
                raise LimitError(f"a batch has more than {self._limits.batch_steps:,} steps (the limit batch_steps)")
            version = await self._submit_in_turn(message.get("version"), steps, message.get("clientID"))
        except Exception as error:  # a veto hook may raise anything
            return {"type": "rejected", **describe(error)[0]}
        return {"type": "accepted", "version": version}

    async def _submit_in_turn(self, version: Any, steps: Any, client_id: object) -> int:
        room, client_id = self._room, checked_client_id(client_id)
        await room.turns.take(self._peer)
        keep = False
        try:
            if room.is_stale(version, client_id):
                raise StaleVersionError(f"the document is at version {room.version}, not {version}", room.version)
            reached = await self._endpoint.submit(self._doc_id, version, steps, client_id)
            await room.reach(reached)
        except StaleVersionError as error:
            await room.reach(error.version)
            # Only every other refusal keeps the turn, so that nobody can hold it for long.
            keep = self._had_second_try = not self._had_second_try
            raise
        finally:
            if keep:
                room.turns.keep(self._peer, self._limits.turn_seconds)
            else:
                room.turns.end()
        self._had_second_try = False
        return reached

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
        latest = await run_in_threadpool(self._endpoint.authority.load, self._doc_id)
        await self._room.reach(latest.version)
        return {"type": "pong", "version": latest.version}
