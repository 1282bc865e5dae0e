"""A client's WebSocket: frames in and out, and connecting again after a pause that grows."""

import random
import time
from collections.abc import Mapping
from contextlib import ExitStack
from typing import ClassVar
from urllib.parse import SplitResult, parse_qsl, urlencode, urlsplit

from websockets.exceptions import ConnectionClosed, InvalidStatus, InvalidURI, WebSocketException
from websockets.sync.client import ClientConnection, connect

from prosetree.collab.errors import SyncError

_FIRST_PAUSE, _LONGEST_PAUSE = 0.05, 5.0
_OPEN_SECONDS = 10.0
_BAD_URL = "expected a URL like ws://127.0.0.1:8000/documents/ID"


def parse_url(url: str) -> SplitResult:
    """Return the parts of a WebSocket's URL, for which that of a page on the same server will do."""
    try:
        parts = urlsplit(url if isinstance(url, str) else "")
        parts.port  # noqa: B018 (only this checks it)
    except ValueError:
        raise SyncError(_BAD_URL, "invalid") from None
    return parts._replace(scheme={"http": "ws", "https": "wss"}.get(parts.scheme, parts.scheme))


class Link:
    """When the connection breaks, `send` does nothing and `receive` makes a new one.

    `refusals` has the close codes after which trying again is of no use, each with the code of its `SyncError`.
    """

    OPENED: ClassVar[object] = object()
    """What `receive` returns before the first frame of a new connection."""

    def __init__(self, url: SplitResult, headers: dict[str, str], refusals: Mapping[int, str] | None = None) -> None:
        self._url = url
        self._refusals = refusals or {}
        self._headers = headers
        self._socket: ClientConnection | None = None
        self._closing = ExitStack()
        self._pause = _FIRST_PAUSE
        self._retry_at = 0.0
        self.last_failure = "no answer"

    @property
    def is_open(self) -> bool:
        return self._socket is not None

    def send(self, frame: str | bytes) -> None:
        try:
            if self._socket:
                self._socket.send(frame)
        except ConnectionClosed:
            pass  # `receive` finds that out too, after any last words of the server
        except (OSError, WebSocketException) as error:
            self.drop(str(error))

    def receive(self, deadline: float, query: Mapping[str, object] | None = None) -> object:
        """Return the next frame, or `None` at the deadline. A new connection puts `query` in its URL, less `None`s."""
        if self._socket:
            try:
                return self._socket.recv(max(deadline - time.monotonic(), 0))
            except TimeoutError:
                return None
            except (OSError, WebSocketException) as error:
                self.drop(str(error))
                if isinstance(error, ConnectionClosed) and error.rcvd and error.rcvd.code in self._refusals:
                    raise SyncError(f"the server refuses: {error.rcvd}", self._refusals[error.rcvd.code]) from None
        return self.OPENED if self._reopen(deadline, query or {}) else None

    def _reopen(self, deadline: float, query: Mapping[str, object]) -> ClientConnection | None:
        kept = [(name, value) for name, value in parse_qsl(self._url.query, True) if name not in query]
        added = [(name, value) for name, value in query.items() if value is not None]
        url = self._url._replace(query=urlencode([*kept, *added])) if query else self._url
        while True:
            time.sleep(max(min(self._retry_at, deadline) - time.monotonic(), 0))
            if self._retry_at > deadline:
                return None
            try:
                opening = connect(
                    url.geturl(),
                    additional_headers=self._headers,
                    max_size=None,
                    open_timeout=min(max(deadline - time.monotonic(), 1), _OPEN_SECONDS),
                    close_timeout=1,
                )
                self._socket = self._closing.enter_context(opening)
                return self._socket
            except InvalidURI:
                raise SyncError(_BAD_URL, "invalid") from None
            except (OSError, WebSocketException) as error:
                if isinstance(error, InvalidStatus) and error.response.status_code < 500:
                    raise SyncError(f"{error}; check the URL's path, and the allowed hosts", "forbidden") from None
                self.drop(str(error))

    def works(self) -> None:
        """Note that the server has done something useful, so the next pause is short again."""
        self._pause, self.last_failure = _FIRST_PAUSE, "no answer"

    def drop(self, reason: str) -> None:
        self.close()
        self.last_failure = reason
        self._retry_at = time.monotonic() + self._pause * random.uniform(0.5, 1)
        self._pause = min(2 * self._pause, _LONGEST_PAUSE)

    def close(self) -> None:
        self._socket = None
        self._closing.close()
