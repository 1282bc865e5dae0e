"""Who may reach the server, and what they may do to each document."""

import hmac
import inspect
import ipaddress
from collections.abc import Awaitable, Callable, Collection
from typing import Literal, TypeAlias
from urllib.parse import urlsplit

import attrs
from starlette.concurrency import run_in_threadpool
from starlette.requests import HTTPConnection

from prosetree.collab.server.refusals import ForbiddenError
from prosetree.errors import brief

Access: TypeAlias = Literal["none", "read", "write"]
Authorize: TypeAlias = Callable[[HTTPConnection, str], Access | Awaitable[Access]]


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

    async def admit(self, connection: HTTPConnection, doc_id: str) -> Access:
        """Return "read" or "write", or raise a `ForbiddenError`."""
        if self.token and self._has_token(connection, self.token):
            return "write"
        if self.authorize:
            # Calling an async function only makes its coroutine, so either kind may be called in a thread.
            answer = await run_in_threadpool(self.authorize, connection, doc_id)
            access = await answer if inspect.isawaitable(answer) else answer
            if access in ("read", "write"):
                return access
            if access != "none":
                raise TypeError(f'authorize must return "none", "read" or "write", not {brief(access)}')
            raise ForbiddenError("you have no access to this document")
        if self.token:
            raise ForbiddenError("the token is missing or wrong")
        if connection.client is None or not is_loopback(connection.client.host):
            raise ForbiddenError("a server with no token and no authorize callback answers its own machine only")
        return "write"

    @staticmethod
    def _has_token(connection: HTTPConnection, token: str) -> bool:
        scheme, _, given = connection.headers.get("authorization", "").partition(" ")
        if scheme.lower() != "bearer":
            given = connection.query_params.get("token", "")  # a browser cannot give a WebSocket headers
        return hmac.compare_digest(given.encode(), token.encode())


def require_write(access: Access) -> None:
    if access != "write":
        raise ForbiddenError("you may read this document, but not change it")
