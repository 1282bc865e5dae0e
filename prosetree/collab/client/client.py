"""A Python program's seat at a shared document."""

from collections.abc import Callable, Iterable, Mapping
from typing import TYPE_CHECKING, Any, Generic, Literal, Self, TypeVar

from prosetree.collab.client.session import Editable, Session
from prosetree.collab.protocol.steps import Cursor
from prosetree.extras import needs_extra
from prosetree.schema import Node, Schema
from prosetree.state import EditorState, Plugin, Transaction


class _BareEditor:
    def __init__(self, doc: Node, *, plugins: Iterable[Plugin[Any]]) -> None:
        self.state = EditorState.create(doc, plugins=plugins)

    def dispatch(self, tr: Transaction) -> None:
        self.state = self.state.apply(tr)


if TYPE_CHECKING:  # Python's own `TypeVar` has a default from 3.13 on.
    import typing_extensions

    _Editor = typing_extensions.TypeVar("_Editor", bound=Editable, default=_BareEditor)
else:
    _Editor = TypeVar("_Editor", bound=Editable)


class Client(Generic[_Editor]):
    """Keeps an editor in step with a document on a server, through broken connections. It needs the extra `server`.

    `Client(url, Editor).editor` is an `Editor`. Without that argument it is a bare one for any schema, with just
    `state` and `dispatch(tr)`. Edit it freely: edits travel only during `sync` and `wait`, in the caller's thread.
    `name` shows others this client's cursor. The schema is the server's, unless one that fits it is given.

    On a prosetree server, `/documents/ID` joins a document of either kind. Any Hocuspocus server is joined by its URL
    and the name of a `document`, and any y-websocket server by a URL that ends with the room's name and
    `protocol="y-websocket"`. Those servers do not know the `schema`, so give it. Yjs needs the extra `yjs` too.
    """

    editor: _Editor
    """The editor that is kept in step."""

    def __init__(
        self,
        url: str,
        editor: Callable[..., _Editor] = _BareEditor,  # type: ignore[assignment]
        *,
        name: str | None = None,
        token: str | None = None,
        headers: Mapping[str, str] | None = None,
        schema: Schema | None = None,
        plugins: Iterable[Plugin[Any]] = (),
        timeout: float = 30.0,
        protocol: Literal["y-websocket", "hocuspocus"] | None = None,
        document: str | None = None,
        fragment: str | None = None,
    ) -> None:
        with needs_extra("server", "the collaboration client"):
            from prosetree.collab.client.joining import Joining, find_address

        def make_editor(doc: Node, *more: Plugin[Any]) -> _Editor:
            self.editor = editor(doc, plugins=[*plugins, *more])
            return self.editor

        sent = {**(headers or {}), **({"Authorization": f"Bearer {token}"} if token else {})}
        joining = Joining(name, token, sent, schema, fragment, timeout, make_editor)
        self._session: Session = joining.join(find_address(url, protocol, document))

    @property
    def version(self) -> int:
        """The version up to which the editor has the server's steps.

        Yjs's protocols know no versions. There it counts the changes that this client has sent and taken in.
        """
        return self._session.version

    @property
    def cursors(self) -> list[Cursor]:
        """The other connections' cursors, in the editor's document."""
        return self._session.cursors

    def sync(self) -> None:
        """Return once all local edits are durable, and all that the server had before is in the editor.

        A `SyncError` leaves the edits in the editor. If its code is "timeout", `sync` may be tried again. A server that
        is not prosetree's has the edits then, and stores them when it sees fit.
        """
        self._session.sync()

    def wait(self, seconds: float) -> bool:
        """Send local edits, and wait up to `seconds` for someone else's. Return whether any came.

        Steps that are on their way get up to a second more, since other clients wait while this one must rebase.
        """
        return self._session.wait(seconds)

    def close(self) -> None:
        """Disconnect, without sending anything more. Leaving a `with` block without an error syncs first."""
        self._session.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, error_type: object, *details: object) -> None:
        try:
            if error_type is None and not self._session.is_closed and self._session.has_unsaved_edits:
                self.sync()
        finally:
            self.close()
