"""Putting the ASGI app together."""

import os
import re
from collections.abc import Awaitable, Callable, Collection
from functools import partial
from typing import TypeAlias

import attrs
from starlette.middleware.cors import CORSMiddleware
from starlette.requests import HTTPConnection, Request
from starlette.responses import Response
from starlette.routing import BaseRoute, Mount, Route, Router, WebSocketRoute
from starlette.staticfiles import StaticFiles
from starlette.types import ASGIApp, Receive, Scope, Send
from starlette.websockets import WebSocket, WebSocketClose

from prosetree.collab.authority import Authority
from prosetree.collab.documents.names import escaped
from prosetree.collab.server.access import Authorize, Gate
from prosetree.collab.server.context import Context
from prosetree.collab.server.http import content, moving, status, upkeep
from prosetree.collab.server.http.content import Call
from prosetree.collab.server.limits import ServerLimits
from prosetree.collab.server.refusals import ForbiddenError
from prosetree.collab.server.requests import refusal, requested_id
from prosetree.collab.server.steps.session import serve_steps
from prosetree.collab.server.yjs.endpoints import YjsEndpoints
from prosetree.collab.stores.base import log
from prosetree.errors import FormatError, brief

_ID = "{doc_id:path}"

Handler: TypeAlias = Callable[[Call], Awaitable[Response]]


def create_app(
    authority: Authority,
    *,
    authorize: Authorize | None = None,
    token: str | None = None,
    allowed_hosts: Collection[str] = (),
    allowed_origins: Collection[str] = (),
    limits: ServerLimits | None = None,
    static: str | os.PathLike[str] | None = None,
    fragment: str | None = None,
    manage_token: str | None = None,
) -> ASGIApp:
    """Return an ASGI app with each document at `/documents/ID`. It can be mounted anywhere, and needs no lifespan.

    Yjs's providers connect to `/yjs/ID` or `/hocuspocus`, and new Yjs documents keep their content in `fragment`.

    `token` gives write access to all documents, and `manage_token` also lists, deletes and erases. Without one,
    `authorize(connection, doc_id)`, plain or async, returns "none", "read", "write" or "manage", or a pair of that and
    the user's name. An app that has neither `token` nor `authorize` answers loopback addresses only.

    The Host header must be localhost, an IP address or in `allowed_hosts`, and a browser's page must be on that host or
    in `allowed_origins`; "*" allows any. The files of the folder `static` are served to all, at `/`.
    """
    if not isinstance(authority, Authority):
        raise FormatError(f"expected an Authority, not a {type(authority).__name__}")
    if authorize is not None and not callable(authorize):
        raise FormatError(f"expected a function, not {brief(authorize)}").within("authorize")
    if any(
        each is not None and not (isinstance(each, str) and each and each.isascii()) for each in (token, manage_token)
    ):
        raise FormatError("a token must be an ASCII string, and not empty")
    if fragment is not None:
        escaped(fragment, "a fragment's name")
    if not isinstance(limits, ServerLimits | None):
        raise FormatError(f"expected a ServerLimits, not {brief(limits)}").within("limits")
    if static is not None and not os.path.isdir(static):
        raise FormatError(f"{os.fspath(static)}: there is no such folder to serve")
    limits = limits or ServerLimits()
    origins = [origin.removesuffix("/") for origin in _lowered("allowed_origins", allowed_origins)]
    hosts = _lowered("allowed_hosts", allowed_hosts)
    _warn_of_idle_entries(origins, hosts)
    gate = Gate(authorize=authorize, token=token, manage_token=manage_token, hosts=hosts, origins=origins)
    context = Context(authority, gate, limits, fragment)
    routes = _routes(context)
    if static is not None:
        routes.append(Mount("", StaticFiles(directory=static, html=True)))
    router = CORSMiddleware(
        Router(routes),
        allow_origins=origins,
        allow_methods=["GET", "PUT", "PATCH", "POST", "DELETE"],
        allow_headers=["*"],
        allow_credentials="*" not in origins,
        expose_headers=content.EXPOSED_HEADERS,
    )
    return App(context, router)


@attrs.frozen
class App:
    """The ASGI app: it checks the Host and Origin headers, and hands on to the routes."""

    context: Context
    _router: ASGIApp

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        handler = self._router
        try:
            if scope["type"] != "lifespan":
                self.context.gate.check_headers(HTTPConnection(scope))
        except ForbiddenError as error:
            log.warning("prosetree: %s", error)
            handler = refusal(error) if scope["type"] == "http" else WebSocketClose()
        await handler(scope, receive, send)


def _routes(context: Context) -> list[BaseRoute]:
    yjs = YjsEndpoints(context)

    def route(path: str, **handlers: Handler) -> Route:
        async def serve(request: Request) -> Response:
            try:
                doc_id = requested_id(request) if "doc_id" in request.path_params else ""
                call = Call(context, request, doc_id, await context.gate.admit(request, doc_id))
                response = await handlers["GET" if request.method == "HEAD" else request.method](call)
            except Exception as error:
                response = refusal(error)
            context.metrics.requests.labels(path.split("/")[1], request.method, response.status_code).inc()
            return response

        return Route(path, serve, methods=list(handlers))

    return [
        route("/documents", GET=upkeep.list_documents),
        route(f"/documents/{_ID}", GET=content.export, PUT=content.create, PATCH=content.rewrite, DELETE=upkeep.delete),
        route(f"/history/{_ID}", GET=upkeep.history, DELETE=upkeep.erase_history),
        route(
            f"/versions/{_ID}", GET=upkeep.named_versions, PUT=upkeep.name_version, DELETE=upkeep.remove_version_name
        ),
        route(f"/restore/{_ID}", POST=upkeep.restore),
        route(f"/schema/{_ID}", GET=moving.show, PUT=moving.move),
        route("/health", GET=status.health),
        route("/ready", GET=status.readiness),
        route("/metrics", GET=status.metrics),
        WebSocketRoute(f"/documents/{_ID}", partial(serve_steps, context)),
        WebSocketRoute(f"/yjs/{_ID}", yjs.serve),
        WebSocketRoute("/hocuspocus", yjs.serve),
        WebSocketRoute("/hocuspocus/", yjs.serve),
        WebSocketRoute("/{path:path}", _refuse_unknown_path),
    ]


async def _refuse_unknown_path(socket: WebSocket) -> None:
    """Say in the log what is wrong, since a browser shows no reason for a WebSocket that did not open."""
    log.warning("prosetree: a WebSocket was refused, as its path is not /hocuspocus, /yjs/ID or /documents/ID")
    await socket.close()


def _warn_of_idle_entries(origins: list[str], hosts: list[str]) -> None:
    """Warn of each allowed origin or host that no request can have, and that therefore admits nobody."""
    for origin in origins:
        if not re.fullmatch(r"\*|null|(?!wss?:)[^/*]+://[^/*]+", origin):
            log.warning("prosetree: no page has the origin %r; expected one such as https://app.example.com", origin)
    for host in hosts:
        if re.search(r"/|^[^:]+:\d+$|\*.", host):
            log.warning("prosetree: no request has the host %r; expected a name alone, such as docs.example.com", host)


def _lowered(option: str, names: Collection[str]) -> list[str]:
    if isinstance(names, str) or not isinstance(names, Collection) or not all(isinstance(each, str) for each in names):
        raise FormatError(f"expected a list of strings, not {brief(names)}").within(option)
    return [name.lower() for name in names]
