"""Who may reach the server, and what they may do to each document."""

import hmac
import inspect
import ipaddress
from collections.abc import Awaitable, Callable, Collection
from typing import Any, Literal, TypeAlias, get_args
from urllib.parse import urlsplit

import attrs
from starlette.concurrency import run_in_threadpool
from starlette.requests import HTTPConnection

from prosetree.collab.documents.names import MAX_ID_LENGTH
from prosetree.collab.server.refusals import ForbiddenError
from prosetree.errors import brief

Access: TypeAlias = Literal["none", "read", "write", "manage"]
"""What `authorize` lets a client do with a document. Each level includes those before it."""
Answer: TypeAlias = Access | tuple[Access, str | None]
Authorize: TypeAlias = Callable[[HTTPConnection, str], Answer | Awaitable[Answer]]


@attrs.frozen
class Grant:
    """What a client may do with a document, and who it is if `authorize` has said so."""

    access: Access
    user: str | None = None

    @property
    def may_write(self) -> bool:
        return self.access in ("write", "manage")

    def require_write(self) -> None:
        if not self.may_write:
            raise ForbiddenError("you may read this document, but not change it")

    def require_manage(self) -> None:
        if self.access != "manage":
            raise ForbiddenError('this needs the access "manage", which `authorize` or the manage token gives')


def is_loopback(host: str) -> bool:
    address = _ip_address(host)
    if address is None:
        return host == "localhost"
    return (getattr(address, "ipv4_mapped", None) or address).is_loopback


def _ip_address(host: str) -> ipaddress.IPv4Address | ipaddress.IPv6Address | None:
    try:
        return ipaddress.ip_address(host)
    except ValueError:
        return None


def _split(url: str) -> tuple[str, str]:
    """Return a URL's host with its port, and without; empty strings if it is malformed."""
    try:
        parts = urlsplit(url)
        return parts.netloc.lower(), parts.hostname or ""
    except ValueError:
        return "", ""


@attrs.frozen(kw_only=True)
class Gate:
    """The checks that each request and each WebSocket passes."""

    authorize: Authorize | None
    token: str | None = attrs.field(repr=False)
    manage_token: str | None = attrs.field(repr=False)
    hosts: Collection[str]
    origins: Collection[str]

    def check_headers(self, connection: HTTPConnection) -> None:
        """Refuse a page of another site, and one whose own name has been pointed at this server's address."""
        host, name = _split("//" + connection.headers.get("host", ""))
        if not (name == "localhost" or _ip_address(name) or name in self.hosts or "*" in self.hosts):
            raise ForbiddenError(f"the host {brief(name)} is not among the server's allowed hosts")
        origin = connection.headers.get("origin")
        if not (
            origin is None or origin in self.origins or "*" in self.origins or (host and _split(origin)[0] == host)
        ):
            raise ForbiddenError(f"the origin {brief(origin)} is not among the server's allowed origins")

    async def admit(self, connection: HTTPConnection, doc_id: str) -> Grant:
        """Return what a client may do, or raise a `ForbiddenError` if that is nothing."""
        if self.manage_token and self._has_token(connection, self.manage_token):
            return Grant("manage")
        if self.token and self._has_token(connection, self.token):
            return Grant("write")
        if self.authorize:
            # Calling an async function only makes its coroutine, so either kind may be called in a thread.
            answer = await run_in_threadpool(self.authorize, connection, doc_id)
            return _granted(await answer if inspect.isawaitable(answer) else answer)
        if self.token:
            raise ForbiddenError("the token is missing or wrong")
        if connection.client is None or not is_loopback(connection.client.host):
            raise ForbiddenError("a server with no token and no authorize callback answers its own machine only")
        return Grant("write")

    @staticmethod
    def _has_token(connection: HTTPConnection, token: str) -> bool:
        scheme, _, given = connection.headers.get("authorization", "").partition(" ")
        if scheme.lower() != "bearer":
            given = connection.query_params.get("token", "")  # a browser cannot give a WebSocket headers
        return hmac.compare_digest(given.encode(), token.encode())


def _granted(answer: Any) -> Grant:
    access, user = answer if isinstance(answer, tuple) and len(answer) == 2 else (answer, None)
    if access not in get_args(Access) or not (
        user is None or (isinstance(user, str) and 0 < len(user) <= MAX_ID_LENGTH)
    ):
        raise TypeError(
            'authorize must return "none", "read", "write" or "manage", or a pair of that and the name of a user,'
            f" not {brief(answer)}"
        )
    if access == "none":
        raise ForbiddenError("you have no access to this document")
    return Grant(access, user)


def with_token(connection: HTTPConnection, token: str) -> HTTPConnection:
    """Return the connection as if it had sent `token` in its Authorization header."""
    if not token:
        return connection
    headers = [header for header in connection.scope["headers"] if header[0] != b"authorization"]
    value = token if token[:7].lower() == "bearer " else f"Bearer {token}"
    return HTTPConnection({**connection.scope, "headers": [*headers, (b"authorization", value.encode())]})
