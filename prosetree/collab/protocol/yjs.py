"""The messages of Yjs's two common providers, y-websocket's and Hocuspocus's, as values and as bytes.

Both sync alike. Each side sends a `SyncRequest` that says what it has, and gets a `SyncReply` with what it lacks. From
then on each edit travels as an `Update`, and cursors as `Awareness`. Hocuspocus puts a document's name before every
message, so that one socket can carry several documents, and adds tokens and acknowledgements.

A message is one binary frame. A number takes seven bits a byte, lowest first, with the high bit set while more follow.
Bytes and UTF-8 strings come after their length.
"""

from typing import TypeAlias

import attrs

from prosetree.errors import FormatError

_SYNC, _AWARENESS, _AUTH, _QUERY, _SYNC_ANSWER, _STATELESS, _, _CLOSE, _STATUS, _PING, _PONG = range(11)
_MAX_NUMBER_BYTES = 8  # JavaScript's whole numbers have 53 bits


@attrs.frozen
class SyncRequest:
    """Asks for all that is beyond the sender's state vector. Yjs calls it sync step 1."""

    state_vector: bytes


@attrs.frozen
class SyncReply:
    """The answer to a `SyncRequest`. Yjs calls it sync step 2."""

    update: bytes


@attrs.frozen
class Update:
    """An edit, in Yjs's V1 encoding."""

    update: bytes


@attrs.frozen
class PeerState:
    """What one Yjs client tells the others of itself, as JSON text. A higher `clock` replaces a lower one."""

    client: int
    clock: int
    json: str

    @property
    def has_left(self) -> bool:
        return self.json == "null"


@attrs.frozen
class Awareness:
    """Some clients' states, such as their names and cursors."""

    states: tuple[PeerState, ...] = ()


@attrs.frozen
class AwarenessQuery:
    """Asks for all the states that the other side knows."""


@attrs.frozen
class Denied:
    """The server refuses a document, or an edit to it."""

    reason: str


@attrs.frozen
class Token:
    """Hocuspocus only: a provider's credentials for one document. Since release 4 it adds its own `version`."""

    token: str = attrs.field(repr=False)
    version: str | None = None


@attrs.frozen
class TokenRequest:
    """Hocuspocus only: the server asks for a fresh `Token`."""


@attrs.frozen
class Authenticated:
    """Hocuspocus only: the server lets the provider in."""

    read_only: bool


@attrs.frozen
class SyncStatus:
    """Hocuspocus only: the answer to one `Update` or `SyncReply`. Providers count the answers, which name nothing."""

    saved: bool


@attrs.frozen
class Stateless:
    """Hocuspocus only: a text for the application, which is no part of the document."""

    payload: str


@attrs.frozen
class Close:
    """Hocuspocus only: one side is done with a document. The socket stays open for the others."""

    reason: str = ""


@attrs.frozen
class Ping:
    """Hocuspocus only: asks for a `Pong`. Both are about the socket, and have the empty name."""


@attrs.frozen
class Pong:
    """Hocuspocus only: the answer to a `Ping`."""


@attrs.frozen
class Unknown:
    """A message of a type that an application or a later release has added."""

    type: int


Message: TypeAlias = (
    SyncRequest
    | SyncReply
    | Update
    | Awareness
    | AwarenessQuery
    | Denied
    | Token
    | TokenRequest
    | Authenticated
    | SyncStatus
    | Stateless
    | Close
    | Ping
    | Pong
    | Unknown
)


def read_y_websocket(frame: bytes) -> Message:
    """Return the message in one of y-websocket's frames, or raise a `FormatError`."""
    reader = _Reader(frame)
    kind = reader.number()
    if kind == _AUTH:
        return Denied(reader.string()) if reader.number() == 0 else Unknown(kind)
    return _read_shared(kind, reader)


def write_y_websocket(message: Message) -> bytes:
    """Return y-websocket's frame for a message that is not Hocuspocus's alone."""
    if isinstance(message, Denied):
        return bytes((_AUTH, 0)) + _string(message.reason)
    return _write_shared(message)


def read_hocuspocus(frame: bytes) -> tuple[str, Message]:
    """Return the name and the message in one of Hocuspocus's frames, or raise a `FormatError`.

    The name is the document's, or that and a NUL and a session's id if several providers share document and socket.
    """
    if len(frame) == 1 and frame[0] in (_PING, _PONG):
        return "", Ping() if frame[0] == _PING else Pong()
    reader = _Reader(frame)
    name, kind = reader.string(), reader.number()
    if kind == _AUTH:
        return name, _read_authentication(reader)
    if kind == _STATUS:
        return name, SyncStatus(reader.number() == 1)
    if kind == _STATELESS:
        return name, Stateless(reader.string())
    if kind == _CLOSE:
        return name, Close("" if reader.at_end else reader.string())
    return name, _read_shared(_SYNC if kind == _SYNC_ANSWER else kind, reader)


def write_hocuspocus(name: str, message: Message) -> bytes:
    """Return Hocuspocus's frame for a message about the document `name`."""
    match message:
        case Update() | Awareness():
            body = _write_shared(message)
        case SyncStatus(saved):
            body = bytes((_STATUS, saved))
        case Token(token, version):
            body = bytes((_AUTH, 0)) + _string(token) + (b"" if version is None else _string(version))
        case TokenRequest():
            body = bytes((_AUTH, 0))
        case Denied(reason):
            body = bytes((_AUTH, 1)) + _string(reason)
        case Authenticated(read_only):
            body = bytes((_AUTH, 2)) + _string("readonly" if read_only else "read-write")
        case Stateless(payload):
            body = bytes((_STATELESS,)) + _string(payload)
        case Close(reason):
            body = bytes((_CLOSE,)) + _string(reason)
        case Ping() | Pong():
            return bytes((_PING if isinstance(message, Ping) else _PONG,))
        case _:
            body = _write_shared(message)
    return _string(name) + body


def _read_authentication(reader: "_Reader") -> Message:
    match reader.number():
        case 0 if reader.at_end:
            return TokenRequest()
        case 0:
            return Token(reader.string(), None if reader.at_end else reader.string())
        case 1:
            return Denied(reader.string())
        case 2:
            return Authenticated(reader.string() == "readonly")
    return Unknown(_AUTH)


def _read_shared(kind: int, reader: "_Reader") -> Message:
    if kind == _SYNC:
        step = reader.number()
        if step > 2:
            raise FormatError(f"a Yjs message has the unknown sync step {step}")
        content = reader.sized()
        return Update(content) if step == 2 else SyncReply(content) if step else SyncRequest(content)
    if kind == _AWARENESS:
        inner = _Reader(reader.sized())
        count = inner.number()
        return Awareness(tuple(PeerState(inner.number(), inner.number(), inner.string()) for _ in range(count)))
    return AwarenessQuery() if kind == _QUERY else Unknown(kind)


def _write_shared(message: Message) -> bytes:
    match message:
        case Update(update):
            return bytes((_SYNC, 2)) + _sized(update)
        case SyncReply(update):
            return bytes((_SYNC, 1)) + _sized(update)
        case SyncRequest(state_vector):
            return bytes((_SYNC, 0)) + _sized(state_vector)
        case Awareness(states):
            parts = [_number(state.client) + _number(state.clock) + _string(state.json) for state in states]
            return bytes((_AWARENESS,)) + _sized(_number(len(parts)) + b"".join(parts))
        case AwarenessQuery():
            return bytes((_QUERY,))
    raise ValueError(f"this protocol has no message {type(message).__name__}")


class _Reader:
    """Reads the fields of a frame from left to right."""

    def __init__(self, data: bytes) -> None:
        self._data = data
        self._offset = 0

    @property
    def at_end(self) -> bool:
        return self._offset >= len(self._data)

    def number(self) -> int:
        value = 0
        for index, byte in enumerate(self._data[self._offset : self._offset + _MAX_NUMBER_BYTES]):
            value |= (byte & 0x7F) << 7 * index
            if byte < 0x80:
                self._offset += index + 1
                return value
        raise FormatError("a Yjs message ends too early, or has a number that is too large")

    def sized(self) -> bytes:
        length = self.number()
        start, self._offset = self._offset, self._offset + length
        if self._offset > len(self._data):
            raise FormatError("a Yjs message ends too early")
        return self._data[start : self._offset]

    def string(self) -> str:
        try:
            return self.sized().decode()
        except UnicodeDecodeError:
            raise FormatError("a Yjs message has a string that is not UTF-8") from None


def _number(value: int) -> bytes:
    written = bytearray()
    while value > 0x7F:
        written.append(value & 0x7F | 0x80)
        value >>= 7
    written.append(value)
    return bytes(written)


def _sized(content: bytes) -> bytes:
    return _number(len(content)) + content


def _string(text: str) -> bytes:
    return _sized(text.encode(errors="replace"))
