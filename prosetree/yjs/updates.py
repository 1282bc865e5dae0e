"""Checking the bytes of a Yjs update before pycrdt sees them.

pycrdt trusts what it decodes: it takes text for UTF-8 unseen, reserves memory for whatever count it is told, follows
nesting until the stack ends, and ignores what comes after the end. It also passes on updates that make Yjs throw in a
browser. So an update from outside is walked here first.

An update (V1) is a list of clients, each with a run of structs that cover consecutive clocks, and then the deleted
ranges of each client. A struct names the neighbours that it was inserted between, or else its parent.
"""

import secrets
from bisect import bisect_right
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from itertools import chain
from typing import Any, NamedTuple, TypeAlias

import pycrdt

from prosetree.errors import FormatError, ProsetreeError, brief
from prosetree.schema import utf16_length
from prosetree.schema.json_text import parse_json
from prosetree.yjs.nesting import Reference, Structs

YDoc: TypeAlias = pycrdt.Doc[Any]

EMPTY_UPDATE = b"\x00\x00"

MAX_DEPTH = 2_000
"""How deep the shared types of one update may nest. pycrdt needs about 200 bytes of stack for each level."""

_MAX_CLOCK = 2**31 - 1  # pycrdt computes the distance between clocks in 32 bits, with a sign
_MAX_NUMBER = 2**53 - 1
_MAX_NESTING = 100

_COLLECTED, _DELETED, _JSON, _BINARY, _STRING, _EMBED, _FORMAT, _TYPE, _VALUES, _SUBDOCUMENT, _GAP = range(11)
_HAS_LEFT, _HAS_RIGHT, _HAS_KEY, _KIND = 0x80, 0x40, 0x20, 0x1F
_XML_ELEMENT, _XML_HOOK, _XML_TEXT = 3, 5, 6
_BYTES, _TEXT, _LIST, _OBJECT, _INTEGER = 116, 119, 117, 118, 125
_FIXED_SIZES = {127: 0, 126: 0, 124: 4, 123: 8, 122: 8, 121: 0, 120: 0}


class UpdateSummary(NamedTuple):
    """What an update holds, and what it builds on. Clocks are given by client."""

    ends: dict[int, int]
    """The clock after the last struct of each client that has any."""
    needs: dict[int, int]
    """The clocks that a Y.Doc must have reached before it can take in all of the update."""
    deleted: list[tuple[int, int, int]]
    """The client, the first clock and the length of each range that it deletes."""
    depth: int = 0
    """At most this many levels does it add to the nesting of a Y.Doc's shared types."""
    is_plain: bool = False
    """Whether it adds only text and formats, as typing does: no shared type, attribute or other value."""

    @property
    def is_empty(self) -> bool:
        return not self.ends and not self.deleted

    def follows(self, clocks: Mapping[int, int]) -> bool:
        """Tell whether a Y.Doc that has reached `clocks` has all that this update builds on."""
        return all(clocks.get(client, 0) >= clock for client, clock in self.needs.items())

    def deletes_all(self, ranges: Iterable[tuple[int, int, int]]) -> bool:
        """Tell whether the update deletes all of some ranges, which are given as its own are."""
        joined: list[list[int]] = []  # client, start and end; no two touch
        for client, start, length in sorted(self.deleted):
            if joined and joined[-1][0] == client and joined[-1][2] >= start:
                joined[-1][2] = max(joined[-1][2], start + length)
            else:
                joined.append([client, start, start + length])
        for client, start, length in ranges:
            index = bisect_right(joined, [client, start + 1]) - 1
            if index < 0 or joined[index][0] != client or joined[index][2] < start + length:
                return False
        return True


def check_update(update: bytes) -> UpdateSummary:
    """Return a summary of an update, or raise a `FormatError` that says why it is none. No Y.Doc is touched."""
    reader = _Reader(update)
    try:
        return reader.update()
    except (IndexError, ValueError, ProsetreeError) as error:
        raise FormatError(_diagnose(update, reader.pos, error)) from None


class Struct(NamedTuple):
    """A struct's clock, and the client and clock of its neighbours or else of its parent, unless that is a root."""

    clock: int
    left: tuple[int, int] | None
    right: tuple[int, int] | None
    parent: tuple[int, int] | None


def first_struct(update: bytes) -> Struct:
    """Return where the first struct of a valid update was inserted."""
    reader = _Reader(update)
    _, _, client, clock = (reader.number() for _ in range(4))
    info = update[reader.pos]
    ids = [reference[:2] for reference in reader.struct(client, clock)[0]]
    left, right = (ids.pop(0) if info & side else None for side in (_HAS_LEFT, _HAS_RIGHT))
    return Struct(clock, left, right, ids[0] if ids else None)


def write_state_vector(clocks: Mapping[int, int]) -> bytes:
    return b"".join(map(pycrdt.write_var_uint, [len(clocks), *chain.from_iterable(clocks.items())]))


def read_state_vector(state: bytes) -> dict[int, int]:
    """Return the clock of each client in a state vector, such as `Doc.get_state()`. A bad one is a `FormatError`."""
    reader = _Reader(state)
    try:
        clocks = {reader.number(): reader.number(_MAX_CLOCK) for _ in range(reader.count())}
        reader.end()
    except (IndexError, ValueError) as error:
        raise FormatError(f"not a Yjs state vector: {_cause(error)}") from None
    return clocks


def apply_update(ydoc: YDoc, update: bytes) -> None:
    """Apply an update that has passed `check_update`.

    Whether its parts fit the Y.Doc shows only now. If they do not, this raises a `FormatError`, and the Y.Doc, which
    may have taken in some of them, must be thrown away.
    """
    with refusals_as("the Yjs update does not fit its document"):
        ydoc.apply_update(update)


def new_ydoc() -> YDoc:
    """Return a blank Y.Doc to write in.

    pycrdt would draw its client id from a generator that forked processes inherit. Two of them would then write under
    one id, and the changes of the second would be taken for ones that are already there.
    """
    return pycrdt.Doc(client_id=secrets.randbelow(_MAX_NUMBER))


def open_update(update: bytes) -> YDoc:
    """Return the Y.Doc that an update holds. It is a `FormatError` if that is not a whole document."""
    summary = check_update(update)
    ydoc = new_ydoc()
    if summary.needs:
        client, clock = min(summary.needs.items())
        raise FormatError(
            f"the Yjs update lacks its base: it builds on changes that it does not hold (client {client}, up to clock "
            f"{clock}); join it to the updates before it with pycrdt.merge_updates"
        )
    apply_update(ydoc, update)
    if read_state_vector(ydoc.get_state()) != summary.ends:
        raise FormatError("the Yjs update is damaged: some of its changes build on each other in a circle")
    return ydoc


@contextmanager
def refusals_as(message: str) -> Iterator[None]:
    """Turn what pycrdt raises in the body into a `FormatError`. That includes a panic, which is no `Exception`."""
    try:
        yield
    except BaseException as error:
        if type(error) not in (ValueError, RuntimeError) and type(error).__name__ != "PanicException":
            raise
        raise FormatError(f"{message}: {error}") from None


def _cause(error: Exception) -> str:
    if isinstance(error, IndexError):
        return "it ends too early"
    return "its text is not UTF-8" if isinstance(error, UnicodeError) else str(error)


def _diagnose(data: bytes, pos: int, error: Exception) -> str:
    """Say what is wrong with bytes that are no update, and what they are if that can be told."""
    if not data:
        return "not a Yjs update: it is empty"
    if _is_v2(data):
        return (
            "this Yjs update is in the V2 encoding, which is not read; "
            "write it with Y.encodeStateAsUpdate, or convert it with Y.convertUpdateFormatV2ToV1"
        )
    if data.startswith(b"\x1f\x8b"):
        return "not a Yjs update: it is compressed with gzip"
    if data[:200].isascii() and data[:200].decode().replace("\n", "").replace("\r", "").isprintable():
        return f"not a Yjs update, which is binary, but text: {brief(data[:40].decode())}; decode base64 or hex first"
    return f"not a Yjs update, or a damaged one: {_cause(error)} (byte {min(pos, len(data))} of {len(data)})"


def _is_v2(data: bytes) -> bool:
    """Tell whether `data` has the frame of a V2 update: a zero, nine columns with their lengths, and then the rest."""
    reader = _Reader(data)
    try:
        return reader.number() == 0 and any([reader.chunk() for _ in range(9)]) and reader.pos < len(data)  # noqa: C419
    except (IndexError, ValueError):
        return False


class _Reader:
    """Walks over an update. It raises `IndexError` at the end of the bytes, and `ValueError` at any other fault."""

    def __init__(self, data: bytes) -> None:
        self.data = data
        self.pos = 0
        self.mentioned: dict[int, int] = {}
        self.parents = 0
        self.is_plain = True

    def update(self) -> UpdateSummary:
        ends: dict[int, int] = {}
        needs: dict[int, int] = {}
        seen = Structs()
        for _ in range(self.count()):
            structs, client, clock = self.count(), self.number(), self.number(_MAX_CLOCK)
            if client in ends:
                raise ValueError(f"it lists the client {client} twice")
            if not structs:
                raise ValueError(f"it lists the client {client} without changes")
            needs[client] = clock
            seen.begin_client(client, structs)
            for _ in range(structs):
                is_gap = self.data[self.pos] == _GAP
                references, length = self.struct(client, clock)
                seen.add(client, clock, length, references)
                clock += length
                if not length or clock > _MAX_CLOCK:
                    raise ValueError(f"a change has the length {length}")
                if is_gap:
                    needs[client] = clock
            ends[client] = clock
        deleted = self.deletions()
        self.end()
        # Each level takes a struct that names its parent, so few updates need measuring.
        depth = self.parents if self.parents <= MAX_DEPTH else seen.depth()
        if depth > MAX_DEPTH:
            raise ValueError(f"its shared types nest more than {MAX_DEPTH:,} deep")
        needs |= {client: clock for client, clock in self.mentioned.items() if clock > ends.get(client, 0)}
        needs = {client: clock for client, clock in needs.items() if clock}
        return UpdateSummary(ends, needs, deleted, depth, self.is_plain)

    def deletions(self) -> list[tuple[int, int, int]]:
        found = []
        for _ in range(self.count()):
            client = self.number()
            for _ in range(self.count()):
                start, length = self.number(), self.number()
                if not length or start + length > _MAX_CLOCK:
                    raise ValueError(f"it deletes {length} items from clock {start}")
                self.mention(client, start + length)
                found.append((client, start, length))
        return found

    def struct(self, client: int, clock: int) -> tuple[list[Reference], int]:
        """Pass over a struct. Return the others that it names, and how many clocks it takes."""
        info = self.byte()
        if info in (_COLLECTED, _GAP):
            return [], self.number()
        if info & _HAS_KEY or info & _KIND not in (_STRING, _FORMAT, _DELETED):
            self.is_plain = False
        references = [self.reference(client, clock, False) for side in (_HAS_LEFT, _HAS_RIGHT) if info & side]
        if not references:
            if self.number(1):
                self.text()  # the name of a root
            else:
                references.append(self.reference(client, clock, True))
                self.parents += 1
            if info & _HAS_KEY:
                self.text()
        return references, self.content(info & _KIND)

    def reference(self, own_client: int, own_clock: int, is_parent: bool) -> Reference:
        client, clock = self.number(), self.number(_MAX_CLOCK)
        if client == own_client and clock >= own_clock:
            raise ValueError("a change builds on a later one")
        self.mention(client, clock + 1)
        return client, clock, is_parent

    def mention(self, client: int, clock: int) -> None:
        if clock > self.mentioned.get(client, 0):
            self.mentioned[client] = clock

    def content(self, kind: int) -> int:
        if kind == _STRING:
            return utf16_length(self.text())
        if kind == _DELETED:
            return self.number()
        if kind == _VALUES:
            count = self.count()
            for _ in range(count):
                self.value()
            return count
        if kind == _TYPE:
            shared_type = self.number(_XML_TEXT)
            if shared_type == _XML_HOOK:
                raise ValueError("it holds a Y.XmlHook, which pycrdt does not read")
            if shared_type == _XML_ELEMENT:
                self.text()
        elif kind == _FORMAT:
            self.text()
            self.json()
        elif kind == _EMBED:
            self.json()
        elif kind == _BINARY:
            self.chunk()
        elif kind == _SUBDOCUMENT:
            self.text()
            if self.data[self.pos] != _OBJECT:
                raise ValueError("the options of a subdocument are no object")
            self.value()
        else:  # this includes _JSON, which no release of Yjs 13 writes
            raise ValueError(f"it holds content of the unknown kind {kind}")
        return 1

    def json(self) -> None:
        text = self.text()
        if text not in ("null", "{}"):
            parse_json(text)

    def value(self, depth: int = 0) -> None:
        tag = self.byte()
        if tag == _TEXT:
            self.text()
        elif tag in _FIXED_SIZES:
            self.take(_FIXED_SIZES[tag])
        elif tag == _INTEGER:
            self.number(2 * _MAX_NUMBER + 1)  # one bit of it is the sign
        elif tag == _BYTES:
            self.chunk()
        elif tag not in (_LIST, _OBJECT):
            raise ValueError(f"it holds a value of the unknown kind {tag}")
        elif depth >= _MAX_NESTING:
            raise ValueError(f"a value nests more than {_MAX_NESTING} deep")
        else:
            for _ in range(self.count()):
                if tag == _OBJECT:
                    self.text()
                self.value(depth + 1)

    def byte(self) -> int:
        self.pos += 1
        return self.data[self.pos - 1]

    def number(self, most: int = _MAX_NUMBER) -> int:
        """Read a number that is written seven bits to a byte, the low ones first."""
        data, pos = self.data, self.pos
        byte = data[pos]
        value, shift = byte & 0x7F, 7
        while byte > 0x7F and shift < 63:
            pos += 1
            byte = data[pos]
            value |= (byte & 0x7F) << shift
            shift += 7
        self.pos = pos + 1
        if value > most or byte > 0x7F or (not byte and shift > 7):
            raise ValueError("a number is out of range")
        return value

    def count(self) -> int:
        """Read how many things follow. Each takes at least a byte."""
        count = self.number()
        if count > len(self.data) - self.pos:
            raise IndexError
        return count

    def take(self, size: int) -> bytes:
        self.pos += size
        if self.pos > len(self.data):
            raise IndexError
        return self.data[self.pos - size : self.pos]

    def chunk(self) -> bytes:
        return self.take(self.number())

    def text(self) -> str:
        return self.chunk().decode()

    def end(self) -> None:
        if self.pos < len(self.data):
            raise ValueError("more bytes follow its end")
