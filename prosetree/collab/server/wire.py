"""uvicorn's WebSocket connection, with two shortcuts for `prosetree serve`. The app also runs without them.

Through ASGI, passing an update on to fifty editors wakes fifty tasks, and each takes the frame through several layers.
That costs more than the fifty system calls do. So the app is offered a way to write a frame on the spot.
"""

import asyncio
import struct
from typing import Any, cast

from uvicorn.protocols.websockets.websockets_sansio_impl import WebSocketsSansIOProtocol
from websockets.protocol import State

from prosetree.collab.server.sockets import WIRE

_MOST_BUFFERED = 65_536
_WHOLE_TEXT, _WHOLE_BINARY = 0x81, 0x82


class Wire(WebSocketsSansIOProtocol):
    """It must be used without compression."""

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self._socket = cast(asyncio.Transport, transport)
        self._pausing = _LatePause(self._socket)
        super().connection_made(cast(asyncio.Transport, self._pausing))

    def data_received(self, data: bytes) -> None:
        self._pausing.note_data()
        super().data_received(data)

    async def run_asgi(self) -> None:
        extensions = cast(dict[str, Any], self.scope)["extensions"]
        extensions[WIRE] = {"try_send": self._try_send}
        try:
            await super().run_asgi()
        finally:
            del extensions[WIRE]  # or this cycle would keep the connection until a full collection

    def _try_send(self, frame: str | bytes) -> bool:
        """Write a message as one frame of RFC 6455, section 5.2, unless the connection is closing or behind."""
        socket = self._socket
        if self.conn.state is not State.OPEN or socket.is_closing() or socket.get_write_buffer_size() > _MOST_BUFFERED:
            return False
        kind, data = (_WHOLE_TEXT, frame.encode()) if isinstance(frame, str) else (_WHOLE_BINARY, frame)
        if (size := len(data)) < 126:
            head = bytes((kind, size))
        else:
            head = struct.pack("!BBH", kind, 126, size) if size < 2**16 else struct.pack("!BBQ", kind, 127, size)
        socket.write(head + data)
        return True


class _LatePause:
    """A transport that stops reading only if more data comes after it was told to.

    uvicorn stops it after each message and starts it again when the app has taken that, which is nearly always at once.
    """

    def __init__(self, transport: asyncio.Transport) -> None:
        self._transport = transport
        self._should_pause = self._is_paused = False

    def __getattr__(self, name: str) -> Any:
        return getattr(self._transport, name)

    def pause_reading(self) -> None:
        self._should_pause = True

    def note_data(self) -> None:
        if self._should_pause:
            self._is_paused = True
            self._transport.pause_reading()

    def resume_reading(self) -> None:
        if self._is_paused:
            self._transport.resume_reading()
        self._should_pause = self._is_paused = False
