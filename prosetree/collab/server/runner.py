"""Running the app under uvicorn."""

import asyncio
import socket
import time

import uvicorn
from starlette.types import ASGIApp

from prosetree.collab.server.app import App
from prosetree.collab.server.wire import Wire
from prosetree.errors import ProsetreeError

_USUAL_FRAME_BYTES = 16 * 2**20
_STOP_SECONDS = 10


def listen(host: str, port: int) -> socket.socket:
    """Return a listening socket; port 0 takes any that is free."""
    try:
        listener = socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except (OSError, OverflowError) as error:
        raise ProsetreeError(f"cannot listen on {host}, port {port}: {error}") from None
    # Connections inherit this. Without it, a small message that follows another waits for the peer's delayed ACK.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def make_server(app: ASGIApp, drain_seconds: float = 0) -> uvicorn.Server:
    """Return a server that logs no URLs, since they may hold a token. It goes on for `drain_seconds` after a signal."""
    message_bytes = app.context.limits.message_bytes if isinstance(app, App) else 0
    config = uvicorn.Config(
        app,
        log_level="warning",
        lifespan="off",
        ws=Wire,
        ws_per_message_deflate=False,
        ws_max_size=max(2 * message_bytes, _USUAL_FRAME_BYTES),  # so that the app can say which limit was passed
        timeout_graceful_shutdown=_STOP_SECONDS,
    )
    return _DrainingServer(config, drain_seconds)


class _DrainingServer(uvicorn.Server):
    """Says that it is not ready before it stops listening, so that a load balancer can send new clients elsewhere."""

    def __init__(self, config: uvicorn.Config, drain_seconds: float) -> None:
        super().__init__(config)
        self._drain_seconds = drain_seconds

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        if isinstance(self.config.app, App):
            self.config.app.context.is_stopping = True
        deadline = time.monotonic() + self._drain_seconds
        while time.monotonic() < deadline and not self.force_exit:
            await asyncio.sleep(0.1)
        await super().shutdown(sockets)
