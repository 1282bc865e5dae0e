"""A client's WebSocket: JSON messages in and out, and connecting again after a pause that grows."""

import random
import time
from contextlib import ExitStack
from typing import Any
from urllib.parse import parse_qsl, urlencode, urlsplit

from websockets.exceptions import InvalidStatus, InvalidURI, WebSocketException
from websockets.sync.client import ClientConnection, connect

from prosetree.collab.errors import SyncError
from prosetree.schema.json_text import parse_json

_FIRST_PAUSE, _LONGEST_PAUSE = 0.05, 5.0
_OPEN_SECONDS = 10.0
_BAD_URL = "expected a URL like ws://127.0.0.1:8000/documents/ID"


class Link:
    """When the connection breaks, `send` does nothing and `receive` makes a new one, which begins with a welcome."""

    def __init__(self, url: str, headers: dict[str, str]) -> None:
        try:
            parts = urlsplit(url if isinstance(url, str) else "")
            parts.port  # noqa: B018 (only this checks it)
        except ValueError:
            raise SyncError(_BAD_URL, "invalid") from None
        self._url = parts._replace(scheme={"http": "ws", "https": "wss"}.get(parts.scheme, parts.scheme))
        self._headers = headers
        self._socket: ClientConnection | None = None
        self._closing = ExitStack()
        self._pause = _FIRST_PAUSE
        self._retry_at = 0.0
        self.last_failure = "no answer"

    @property
    def is_open(self) -> bool:
        return self._socket is not None

    def send(self, text: str) -> None:
        try:
            if self._socket:
                self._socket.send(text)
        except (OSError, WebSocketException) as error:
            self.drop(str(error))

    def receive(self, deadline: float, version: int | None) -> Any:
        """Return the next message, or `None` at the deadline. A new connection resumes at `version`."""
        while socket := self._socket or self._reopen(deadline, version):
            try:
                return parse_json(str(socket.recv(max(deadline - time.monotonic(), 0))))
            except TimeoutError:
                break
            except (OSError, WebSocketException) as error:
                self.drop(str(error))
        return None

    def _reopen(self, deadline: float, version: int | None) -> ClientConnection | None:
        query = [(name, value) for name, value in parse_qsl(self._url.query, True) if name != "version"]
        url = self._url._replace(query=urlencode(query if version is None else [*query, ("version", version)]))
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
