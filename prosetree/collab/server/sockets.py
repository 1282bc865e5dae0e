"""A WebSocket under the server's limits, and what each protocol does with one in the same way."""

import asyncio
import contextlib
from collections.abc import AsyncIterator, Callable, Coroutine
from typing import Any

from starlette.websockets import WebSocket, WebSocketDisconnect, WebSocketState

from prosetree.collab.server.limits import ServerLimits, Throttle
from prosetree.errors import FormatError, LimitError

REFUSED, TRY_AGAIN = 1008, 1013
WIRE = "prosetree.wire"
"""The ASGI extension by which a server lets frames be written on the spot."""
_REASON_BYTES = 123
_LOOKS_PER_TIMEOUT = 3


class SlowReaderError(Exception):
    """The client took no data in time."""


class Socket:
    def __init__(self, websocket: WebSocket, limits: ServerLimits) -> None:
        self.websocket = websocket
        self._limits = limits
        self.frames_sent = 0
        self._sends_under_way = 0
        wire = (websocket.scope.get("extensions") or {}).get(WIRE, {})
        self._try_send: Callable[[str | bytes], bool] = wire.get("try_send", lambda _: False)

    async def serve(self, conversation: Coroutine[Any, Any, None]) -> None:
        """Run all that uses this socket. Raise a `SlowReaderError` if its client stops taking what is sent."""
        await until_one_ends(conversation, self._watch_sending())

    async def _watch_sending(self) -> None:
        """A timeout for each send would cost a good part of what the send does."""
        stalls = 0
        while stalls < _LOOKS_PER_TIMEOUT:
            sent, is_waiting = self.frames_sent, self._sends_under_way > 0
            await asyncio.sleep(self._limits.send_seconds / _LOOKS_PER_TIMEOUT)
            stalls = stalls + 1 if is_waiting and sent == self.frames_sent else 0
        raise SlowReaderError

    async def frames(self) -> AsyncIterator[str | bytes | LimitError]:
        """Yield what the client sends, no faster than the limits allow, and an error in place of what is too large."""
        limits = self._limits
        messages, traffic = Throttle(limits.messages_per_second), Throttle(limits.bytes_per_second)
        while (event := await self.websocket.receive())["type"] == "websocket.receive":
            text = event.get("text")
            size = len(event["bytes"] if text is None else text.encode())
            if size > limits.message_bytes:
                yield LimitError(f"a message has more than {limits.message_bytes:,} bytes (the limit message_bytes)")
            else:
                yield event["bytes"] if text is None else text
            await messages.spend(1)
            await traffic.spend(size)

    def try_send(self, frame: str | bytes) -> bool:
        """Send a frame if that needs no waiting, and return whether."""
        if self._sends_under_way or not self._try_send(frame):
            return False
        self.frames_sent += 1
        return True

    async def send(self, frame: str | bytes) -> None:
        if self.try_send(frame):
            return
        self._sends_under_way += 1
        try:
            await self.websocket.send({"type": "websocket.send", "text" if type(frame) is str else "bytes": frame})
        except RuntimeError:  # how ASGI servers say that the socket has closed meanwhile
            raise WebSocketDisconnect from None
        finally:
            self._sends_under_way -= 1
            self.frames_sent += 1

    @property
    def is_open(self) -> bool:
        return self.websocket.application_state is WebSocketState.CONNECTED

    async def close(self, code: int, last_words: str | bytes | None = None, reason: str = "") -> None:
        with contextlib.suppress(TimeoutError, WebSocketDisconnect, RuntimeError):
            async with asyncio.timeout(1):
                if last_words:
                    await self.send(last_words)
                await self.websocket.close(
                    code, reason.encode(errors="replace")[:_REASON_BYTES].decode(errors="ignore")
                )


async def until_one_ends(*jobs: Coroutine[Any, Any, None]) -> None:
    """Run jobs side by side until one returns or raises, and then do as it did."""
    tasks = [asyncio.create_task(job) for job in jobs]
    try:
        ended, _ = await asyncio.wait(tasks, return_when=asyncio.FIRST_COMPLETED)
    finally:
        for task in tasks:
            task.cancel()
        await asyncio.gather(*tasks, return_exceptions=True)
    ended.pop().result()


def binary(frame: str | bytes | LimitError) -> bytes:
    """Return a frame of a protocol that has only binary ones, or raise what is wrong with it."""
    if isinstance(frame, bytes):
        return frame
    raise FormatError("a Yjs message must be a binary frame") if isinstance(frame, str) else frame
