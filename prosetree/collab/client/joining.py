"""From a client's arguments to a session of the right kind, with the document in its editor."""

from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from typing import Any, NamedTuple
from urllib.parse import SplitResult, quote

import attrs

from prosetree.collab.client.link import Link, parse_url
from prosetree.collab.client.session import Editable, Session
from prosetree.collab.client.steps import StepsSession, choose_schema
from prosetree.collab.errors import SyncError
from prosetree.errors import brief
from prosetree.plugins import collab
from prosetree.schema import Schema

_ROUTES = {"steps": "/documents/", "y-websocket": "/yjs/", "hocuspocus": "/hocuspocus"}
"""Where a prosetree server speaks each protocol, below wherever it is mounted."""
_NO_SCHEMA = "this server does not tell the document's schema; pass the editors' own, such as schema=tiptap_schema()"


class Address(NamedTuple):
    """Where a document is, and the protocol that is spoken there. Only Hocuspocus has a `document`."""

    url: SplitResult
    protocol: str
    document: str | None = None

    def speaking(self, protocol: str) -> "Address | None":
        """Return the address of the same document under another protocol, if this one looks like one of ours."""
        mount, route, name = self.url.path.partition(_ROUTES[self.protocol])
        name = name if self.document is None else quote(self.document, safe="")
        return Address(self.url._replace(path=mount + _ROUTES[protocol] + name), protocol) if route else None


def find_address(url: str, protocol: str | None, document: str | None) -> Address:
    parts = parse_url(url)
    if protocol not in (None, "y-websocket", "hocuspocus"):
        raise SyncError(f"the protocol must be 'y-websocket' or 'hocuspocus', not {brief(protocol)}", "invalid")
    if not isinstance(document, str | None):
        raise SyncError(f"a document's name must be a string, not {brief(document)}", "invalid")
    if protocol == "y-websocket":
        room = parts.path if document is None else f"{parts.path.rstrip('/')}/{quote(document)}"
        return Address(parts._replace(path=room), protocol)
    if document is not None:
        return Address(parts, "hocuspocus", document)
    path = parts.path if parts.path.endswith("/") else parts.path + "/"
    found = next((name for name, route in _ROUTES.items() if route.rstrip("/") + "/" in path), "steps")
    if "hocuspocus" in (protocol, found):
        raise SyncError("a Hocuspocus server holds many documents; give the name of one as document=", "invalid")
    return Address(parts, found)


@attrs.frozen
class Joining:
    """The arguments of a client that do not say where it goes."""

    name: str | None
    token: str | None = attrs.field(repr=False)
    headers: dict[str, str] = attrs.field(repr=False)
    schema: Schema | None
    fragment: str | None
    timeout: float
    make_editor: Callable[..., Editable]

    def join(self, address: Address) -> Session:
        if address.protocol != "steps":
            return self._join_yjs(address, None)
        with _closed_on_error(session := self._steps_session(address.url)):
            greeting = session.greeting()
            if greeting["type"] == "welcome":
                doc = choose_schema(greeting["schema"], self.schema).node_from_json(greeting["doc"])
                session.editor = self.make_editor(doc, collab(version=greeting["version"]))
                return session
        session.close()
        return self._join_yjs(address.speaking("y-websocket") or address, greeting)

    def _steps_session(self, url: SplitResult) -> StepsSession:
        return StepsSession(Link(url, self.headers), self.name, self.timeout)

    def _join_yjs(self, address: Address, greeting: Any) -> Session:
        """Join a Yjs document. `greeting` is what a server of ours has said of its schema and fragment, if anything."""
        from prosetree.collab.client.yjs import REFUSALS, Room, YjsSession

        documents = address.speaking("steps")
        if self.schema is None and documents is None:
            raise SyncError(_NO_SCHEMA, "invalid")
        room = Room(address.document, self.token, self.fragment)
        session = YjsSession(Link(address.url, self.headers, REFUSALS), room, self.name, self.timeout)
        with _closed_on_error(session):
            session.connect()  # first, since that creates a document that is new
            if greeting is None and self.schema is not None:
                session.open(self.schema, None, self.make_editor)
            else:
                greeting = greeting or self._ask_for_schema((documents or address).url)
                session.open(choose_schema(greeting["schema"], self.schema), greeting.get("fragment"), self.make_editor)
        return session

    def _ask_for_schema(self, url: SplitResult) -> Any:
        with closing(self._steps_session(url)) as session:
            try:
                return session.greeting()
            except (ValueError, LookupError, TypeError, SyncError) as error:
                raise SyncError(f"{_NO_SCHEMA} ({error})", "invalid") from None


@contextmanager
def _closed_on_error(session: Session) -> Iterator[None]:
    try:
        yield
    except BaseException:
        session.close()
        raise
