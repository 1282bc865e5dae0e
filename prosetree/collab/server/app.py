"""Putting the ASGI app together."""

import os
from collections.abc import Collection

from starlette.middleware.cors import CORSMiddleware
from starlette.requests import HTTPConnection
from starlette.routing import BaseRoute, Mount, Route, Router, WebSocketRoute
from starlette.staticfiles import StaticFiles
from starlette.types import ASGIApp, Receive, Scope, Send
from starlette.websockets import WebSocketClose

from prosetree.collab.authority import Authority
from prosetree.collab.server.access import Authorize, Gate
from prosetree.collab.server.limits import ServerLimits
from prosetree.collab.server.refusals import ForbiddenError
from prosetree.collab.server.requests import EXPOSED_HEADERS, HttpEndpoint, refusal
from prosetree.collab.server.room import Rooms
from prosetree.collab.server.session import SocketEndpoint
from prosetree.collab.stores.base import log
from prosetree.errors import FormatError

_PATH = "/documents/{doc_id:path}"


def create_app(
    authority: Authority,
    *,
    authorize: Authorize | None = None,
    token: str | None = None,
    allowed_hosts: Collection[str] = (),
    allowed_origins: Collection[str] = (),
    limits: ServerLimits | None = None,
    static: str | os.PathLike[str] | None = None,
) -> ASGIApp:
    """Return an ASGI app with each document at `/documents/ID`. It can be mounted anywhere, and needs no lifespan.

    `token` gives write access to all documents. Without it, `authorize(connection, doc_id)`, plain or async, returns
    "none", "read" or "write". An app that has neither answers loopback addresses only.

    The Host header must be localhost, an IP address or in `allowed_hosts`, and a browser's page must be on that host or
    in `allowed_origins`; "*" allows any. The files of the folder `static` are served to all, at `/`.
    """
    if isinstance(allowed_hosts, str) or isinstance(allowed_origins, str):
        raise FormatError("allowed_hosts and allowed_origins must be lists of strings, not strings")
    if token is not None and not (token and token.isascii()):
        raise FormatError("a token must be ASCII, and not empty")
    if static is not None and not os.path.isdir(static):
        raise FormatError(f"{os.fspath(static)}: there is no such folder to serve")
    limits = limits or ServerLimits()
    origins = [origin.lower().removesuffix("/") for origin in allowed_origins]
    gate = Gate(authorize=authorize, token=token, hosts={host.lower() for host in allowed_hosts}, origins=origins)
    sockets = SocketEndpoint(authority, gate, limits, Rooms(authority, limits.connections_per_document))
    routes: list[BaseRoute] = [
        Route(_PATH, HttpEndpoint(authority, gate).serve, methods=["GET", "PUT"]),
        WebSocketRoute(_PATH, sockets.serve),
    ]
    if static is not None:
        routes += [
            WebSocketRoute("/{path:path}", WebSocketClose()),
            Mount("", StaticFiles(directory=static, html=True)),
        ]
    router = CORSMiddleware(
        Router(routes),
        allow_origins=origins,
        allow_methods=["GET", "PUT"],
        allow_headers=["*"],
        allow_credentials="*" not in origins,
        expose_headers=EXPOSED_HEADERS,
    )

    async def app(scope: Scope, receive: Receive, send: Send) -> None:
        handler: ASGIApp = router
        try:
            if scope["type"] != "lifespan":
                gate.check_headers(HTTPConnection(scope))
        except ForbiddenError as error:
            log.warning("prosetree: %s", error)
            handler = refusal(error) if scope["type"] == "http" else WebSocketClose()
        await handler(scope, receive, send)

    return app
