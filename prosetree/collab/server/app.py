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
from prosetree.collab.server.http import EXPOSED_HEADERS, HttpEndpoint, refusal
from prosetree.collab.server.limits import ServerLimits
from prosetree.collab.server.refusals import ForbiddenError
from prosetree.collab.server.steps.room import Rooms
from prosetree.collab.server.steps.session import SocketEndpoint
from prosetree.collab.stores.base import log
from prosetree.errors import FormatError, brief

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
    if not isinstance(authority, Authority):
        raise FormatError(f"expected an Authority, not a {type(authority).__name__}")
    if authorize is not None and not callable(authorize):
        raise FormatError(f"expected a function, not {brief(authorize)}").within("authorize")
    if token is not None and not (isinstance(token, str) and token and token.isascii()):
        raise FormatError("a token must be an ASCII string, and not empty")
    if not isinstance(limits, ServerLimits | None):
        raise FormatError(f"expected a ServerLimits, not {brief(limits)}").within("limits")
    if static is not None and not os.path.isdir(static):
        raise FormatError(f"{os.fspath(static)}: there is no such folder to serve")
    limits = limits or ServerLimits()
    origins = [origin.removesuffix("/") for origin in _lowered("allowed_origins", allowed_origins)]
    gate = Gate(authorize=authorize, token=token, hosts=_lowered("allowed_hosts", allowed_hosts), origins=origins)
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


def _lowered(option: str, names: Collection[str]) -> list[str]:
    if isinstance(names, str) or not isinstance(names, Collection) or not all(isinstance(each, str) for each in names):
        raise FormatError(f"expected a list of strings, not {brief(names)}").within(option)
    return [name.lower() for name in names]
