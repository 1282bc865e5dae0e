"""Running the app under uvicorn."""

import socket

import uvicorn
from starlette.types import ASGIApp

from prosetree.errors import ProsetreeError


def listen(host: str, port: int) -> socket.socket:
    """Return a listening socket; port 0 takes any that is free."""
    try:
        listener = socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except (OSError, OverflowError) as error:
        raise ProsetreeError(f"cannot listen on {host}, port {port}: {error}") from None
    # Connections inherit this. Without it, a small message that follows another waits for the peer's delayed ACK.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def make_server(app: ASGIApp) -> uvicorn.Server:
    """Return a server that logs no URLs, since they may hold a token."""
    config = uvicorn.Config(
        app, log_level="warning", lifespan="off", ws_per_message_deflate=False, timeout_graceful_shutdown=3
    )
    return uvicorn.Server(config)
