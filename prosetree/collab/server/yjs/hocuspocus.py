"""The protocol of Hocuspocus's provider: many documents on a socket, each with its token, and acknowledgements."""

import asyncio
import contextlib
from collections.abc import AsyncIterator

from starlette.websockets import WebSocketDisconnect

from prosetree.collab.protocol import yjs as wire
from prosetree.collab.server.access import Grant, with_token
from prosetree.collab.server.context import Context
from prosetree.collab.server.sockets import TRY_AGAIN, SlowReaderError, Socket, binary, until_one_ends
from prosetree.collab.server.yjs.channel import KEEPALIVE_SECONDS, Channel, as_refusal
from prosetree.collab.server.yjs.queue import UpdateQueue
from prosetree.errors import LimitError

_TOKEN_SECONDS = 3.0
_WAITING_MESSAGES = 8
_IDLE_ROUNDS = 6
_UNUSABLE, _TIMED_OUT = 4000, 4408


class _Channel(Channel):
    ASKS_FIRST = False

    def __init__(self, context: Context, queue: UpdateQueue, name: str, socket: Socket, token: str) -> None:
        super().__init__(context, queue, socket, name.partition("\0")[0], name)
        self._name = name
        self.acknowledgement = self.encode(wire.SyncStatus(True))
        self._token = token
        self._got_token = asyncio.Event()
        self._inbox: asyncio.Queue[wire.Message] = asyncio.Queue(_WAITING_MESSAGES)

    def encode(self, message: wire.Message) -> bytes:
        return wire.write_hocuspocus(self._name, message)

    async def refuse_reader(self) -> None:
        await self.send(wire.SyncStatus(False))

    async def authorize_again(self) -> Grant:
        """Ask for a fresh token first, since the old one may have run out. Older providers do not answer."""
        if self._token:
            self._got_token.clear()
            await self.send(wire.TokenRequest())
            with contextlib.suppress(TimeoutError):
                await asyncio.wait_for(self._got_token.wait(), _TOKEN_SECONDS)
        return await self._admit()

    async def _admit(self) -> Grant:
        return await self.context.gate.admit(with_token(self.socket.websocket, self._token), self.doc_id)

    async def put(self, message: wire.Message) -> None:
        if isinstance(message, wire.Token):
            self._token = message.token
            self._got_token.set()
            if message.version is not None:  # older providers cannot read a ping
                self.sign_of_life = wire.Ping()
        else:
            await self._inbox.put(message)

    async def _messages(self) -> AsyncIterator[wire.Message]:
        while not isinstance(message := await self._inbox.get(), wire.Close):
            yield message

    async def serve(self) -> None:
        """Serve the document until it is closed or refused. Raise what only a new socket can mend."""
        try:
            grant = await self._admit()
            await self.send(wire.Authenticated(read_only=not grant.may_write))
            await self.run(grant, self._messages())
        except WebSocketDisconnect:
            raise
        except Exception as error:
            fields, status = self.context.refuse(as_refusal(error))
            if status >= 500:  # a provider does not open a single document again by itself
                await self.socket.close(TRY_AGAIN, reason=fields["message"])
                raise WebSocketDisconnect from error
            await self.send(wire.Denied(fields["message"]) if status in (403, 404) else wire.SyncStatus(False))
            await self.send(wire.Close(fields["message"]))

    def drop_messages(self) -> None:
        """Let a `put` that waits go on, now that nobody will read."""
        while not self._inbox.empty():
            self._inbox.get_nowait()


class _Session:
    def __init__(self, context: Context, queue: UpdateQueue, socket: Socket) -> None:
        self._context = context
        self._queue = queue
        self._socket = socket
        self._channels: dict[str, _Channel] = {}
        self._tasks: set[asyncio.Task[None]] = set()
        self._ended: asyncio.Future[BaseException] = asyncio.get_running_loop().create_future()
        self._sends_tokens = False

    async def run(self) -> None:
        try:
            await until_one_ends(self._listen(), self._close_when_idle(), self._wait_for_failure())
        finally:
            for task in self._tasks:
                task.cancel()
            await asyncio.gather(*self._tasks, return_exceptions=True)

    async def _wait_for_failure(self) -> None:
        raise await asyncio.shield(self._ended)

    async def _close_when_idle(self) -> None:
        """Close a socket that has had no document open for long. It may never have had access to one."""
        idle_rounds = 0
        while idle_rounds < _IDLE_ROUNDS:
            await asyncio.sleep(KEEPALIVE_SECONDS)
            idle_rounds = 0 if self._channels else idle_rounds + 1
        await self._socket.close(_TIMED_OUT, reason="no document is open")

    async def _listen(self) -> None:
        async for frame in self._socket.frames():
            name, message = wire.read_hocuspocus(binary(frame))
            if isinstance(message, wire.Ping):
                await self._socket.send(wire.write_hocuspocus("", wire.Pong()))
            elif channel := self._channels.get(name) or await self._open(name, message):
                if isinstance(message, wire.Close):
                    del self._channels[name]
                await channel.put(message)
        await self._finish()

    async def _finish(self) -> None:
        """Let the channels take what came just before the socket closed, as a page's last edit does."""
        with contextlib.suppress(TimeoutError):
            async with asyncio.timeout(_TOKEN_SECONDS):
                for channel in list(self._channels.values()):
                    await channel.put(wire.Close())
                await asyncio.gather(*self._tasks, return_exceptions=True)

    async def _open(self, name: str, message: wire.Message) -> _Channel | None:
        """Start a channel at a token, or at the first sync of a provider before release 3, which may send none.

        Whatever comes before that is dropped: the sync that follows holds it too.
        """
        if isinstance(message, wire.Token):
            self._sends_tokens = True
        elif self._sends_tokens or not isinstance(message, wire.SyncRequest):
            return None
        if len(self._tasks) >= (most := self._context.limits.documents_per_connection):
            error = LimitError(f"the socket has {most} documents open (the limit documents_per_connection)")
            await self._socket.send(wire.write_hocuspocus(name, wire.Denied(str(error))))
            return None
        token = message.token if isinstance(message, wire.Token) else ""
        channel = self._channels[name] = _Channel(self._context, self._queue, name, self._socket, token)

        def forget(task: asyncio.Task[None]) -> None:
            self._tasks.discard(task)
            channel.drop_messages()
            if self._channels.get(name) is channel:
                del self._channels[name]
            if not task.cancelled() and (error := task.exception()) and not self._ended.done():
                self._ended.set_result(error)

        self._tasks.add(task := asyncio.create_task(channel.serve()))
        task.add_done_callback(forget)
        return channel


async def serve_hocuspocus(context: Context, queue: UpdateQueue, socket: Socket) -> None:
    try:
        await socket.serve(_Session(context, queue, socket).run())
    except WebSocketDisconnect:
        return
    except SlowReaderError:
        await socket.close(TRY_AGAIN)
    except Exception as error:  # a frame that cannot be read, so it is not known which document it is about
        fields, status = context.refuse(error)
        await socket.close(TRY_AGAIN if status >= 500 else _UNUSABLE + status, reason=fields["message"])
