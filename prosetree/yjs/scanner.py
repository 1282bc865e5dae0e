"""A walk over the bytes of a Yjs update, which checks them and notes what the update holds and builds on.

An update (V1) is a list of clients, each with a run of structs that cover consecutive clocks, and then the deleted
ranges of each client. A struct names the neighbours that it was inserted between, or else its parent.
"""

from bisect import bisect_right
from typing import Any, TypeAlias

from prosetree.limits import late_pattern
from prosetree.schema.json_text import parse_json
from prosetree.schema.utf16 import utf16_length

MAX_DEPTH = 2_000
"""How deep the shared types of one update may nest. pycrdt needs about 200 bytes of stack for each level."""
MAX_NUMBER = 2**53 - 1

Id: TypeAlias = tuple[int, int]
"""A client and a clock."""

_MAX_CLOCK = 2**31 - 1  # pycrdt computes the distance between clocks in 32 bits, with a sign
_MAX_NUMBER = MAX_NUMBER
_MAX_NESTING = 100

_COLLECTED, _DELETED, _JSON, _BINARY, _STRING, _EMBED, _FORMAT, _TYPE, _VALUES, _SUBDOCUMENT, _GAP = range(11)
_HAS_LEFT, _HAS_RIGHT, _HAS_KEY, _KIND = 0x80, 0x40, 0x20, 0x1F
_XML_ELEMENT, _XML_HOOK, _XML_TEXT = 3, 5, 6
_BYTES, _TEXT, _LIST, _OBJECT, _INTEGER = 116, 119, 117, 118, 125
_FIXED_SIZES = {127: 0, 126: 0, 124: 4, 123: 8, 122: 8, 121: 0, 120: 0}

_TWO_UNITS = late_pattern("[^\0-\uffff]")

_UNMEASURED, _OPEN = -1, -2
_PREVIOUS = (-1, 0, False), (-1, 0, True)
"""What stands for a reference to the struct just before, as a neighbour and as the parent. Most are of this kind."""


class Scanner:
    """Walks over some bytes once. It raises `IndexError` at their end, and `ValueError` at any other fault."""

    def __init__(self, data: bytes) -> None:
        self._data = bytes(data)
        self.pos = 0
        self._client = 0
        self._spelled_client = b""
        self._clock = self._previous_clock = 0
        self._ends: dict[int, int] = {}
        self._mentioned: dict[int, int] = {}
        self._parents = 0
        self._is_plain = True
        self._halves: set[Id] = set()
        self._cuts: list[Id] = []
        self._valid_json = {"null", "{}"}
        # The structs are numbered as they come. Each has its clock here, and the index of its first reference.
        self._of_client: dict[int, tuple[int, int]] = {}
        self._clocks: list[int] = []
        self._first_references: list[int] = []
        self._references: list[tuple[int, int, bool]] = []
        """The client and the clock of each struct that another names, and whether it is that one's parent."""
        self._keys: dict[int, tuple[str | None, str | None]] = {}
        """The root and the key that a struct names, if it names either."""
        self._between: list[int] = []
        """The structs that name both their neighbours."""
        self._homes: list[object] = []
        """Which list each struct is in, once the depth is measured: by its parent, root and key; or `None`."""

    def update(self, is_whole: bool) -> tuple[Any, ...]:
        """Return the fields of an `UpdateSummary`. In one that `is_whole`, each struct's neighbours are checked too."""
        needs: dict[int, int] = {}
        for _ in range(self._count()):
            self._structs(self._begin_client(), needs)
        deleted = self._deletions()
        self._end()
        # Each level takes a struct that names its parent, so few updates need measuring.
        depth = self._parents if self._parents <= MAX_DEPTH else self._depth()
        if is_whole and self._between:
            if not self._homes:
                self._depth()
            self._check_neighbours()
        if depth > MAX_DEPTH:
            raise ValueError(f"its shared types nest more than {MAX_DEPTH:,} deep")
        needs |= {client: clock for client, clock in self._mentioned.items() if clock > self._ends.get(client, 0)}
        needs = {client: clock for client, clock in needs.items() if clock}
        return self._ends, needs, deleted, depth, self._is_plain, self._halves, self._cuts

    def first_struct(self) -> tuple[int, Id | None, Id | None, Id | None]:
        """Return the fields of a `Struct`."""
        self._count()
        self._begin_client()
        info = self._data[self.pos]
        self._struct()
        ids = [reference[:2] for reference in self._references]
        left = ids.pop(0) if info & _HAS_LEFT else None
        right = ids.pop(0) if info & _HAS_RIGHT else None
        return self._clock, left, right, ids[0] if ids else None

    def state_vector(self) -> dict[int, int]:
        """Return the clock of each client."""
        clocks = {}
        for _ in range(self._count()):
            client = self._number(_MAX_NUMBER)
            clocks[client] = self._number(_MAX_CLOCK)
        self._end()
        return clocks

    def is_v2(self) -> bool:
        """Tell whether this is the frame of a V2 update: a zero, nine columns with their lengths, and then the rest."""
        filled = 0
        try:
            if self._number(_MAX_NUMBER):
                return False
            for _ in range(9):
                filled += self._skip(self._number(_MAX_NUMBER))
        except (IndexError, ValueError):
            return False
        return filled > 0 and self.pos < len(self._data)

    def _begin_client(self) -> int:
        """Read which client's structs follow, and from which clock. Return how many there are."""
        count = self._count()
        start = self.pos
        self._client = self._number(_MAX_NUMBER)
        self._spelled_client = self._data[start : self.pos]
        self._clock = self._previous_clock = self._number(_MAX_CLOCK)
        if self._client in self._ends:
            raise ValueError(f"it lists the client {self._client} twice")
        if not count:
            raise ValueError(f"it lists the client {self._client} without changes")
        return count

    def _structs(self, count: int, needs: dict[int, int]) -> None:
        needs[self._client] = self._clock
        self._of_client[self._client] = len(self._clocks), len(self._clocks) + count
        for _ in range(count):
            self._clocks.append(self._clock)
            self._first_references.append(len(self._references))
            is_gap = self._data[self.pos] == _GAP
            halves = len(self._halves)
            length = self._struct()
            # A reference into text that has halves takes the long way, on which its cut is noted.
            self._previous_clock = self._clock if len(self._halves) == halves else self._clock + length
            self._clock += length
            if not length or self._clock > _MAX_CLOCK:
                raise ValueError(f"a change has the length {length}")
            if is_gap:
                needs[self._client] = self._clock
        self._ends[self._client] = self._clock

    def _deletions(self) -> list[tuple[int, int, int]]:
        found = []
        for _ in range(self._count()):
            client = self._number(_MAX_NUMBER)
            for _ in range(self._count()):
                start = self._number(_MAX_NUMBER)
                length = self._number(_MAX_NUMBER)
                if not length or start + length > _MAX_CLOCK:
                    raise ValueError(f"it deletes {length} items from clock {start}")
                self._mention(client, start + length)
                self._cuts += (client, start), (client, start + length)
                found.append((client, start, length))
        return found

    def _struct(self) -> int:
        """Pass over a struct, and return how many clocks it takes."""
        info = self._data[self.pos]
        self.pos += 1
        if info in (_COLLECTED, _GAP):
            return self._number(_MAX_NUMBER)
        kind = info & _KIND
        if self._is_plain and (info & _HAS_KEY or kind not in (_STRING, _FORMAT, _DELETED)):
            self._is_plain = False
        if info & _HAS_LEFT:
            self._reference(_HAS_LEFT)
        if info & _HAS_RIGHT:
            self._reference(_HAS_RIGHT)
            if info & _HAS_LEFT:
                self._between.append(len(self._clocks) - 1)
        elif not info & _HAS_LEFT:
            root = self._text() if self._number(1) else None
            if root is None:
                self._reference(0)
                self._parents += 1
            if root is not None or info & _HAS_KEY:
                self._keys[len(self._clocks) - 1] = root, self._text() if info & _HAS_KEY else None
        return self._content(kind)

    def _reference(self, side: int) -> None:
        """Read the name of a struct's neighbour on one side, or for 0 that of its parent."""
        # A client mostly names itself, and comparing its number is quicker than reading it.
        if self._data.startswith(self._spelled_client, self.pos):
            self.pos += len(self._spelled_client)
            client = self._client
        else:
            client = self._number(_MAX_NUMBER)
        clock = self._number(_MAX_CLOCK)
        if client != self._client:
            self._mention(client, clock + 1)
        elif clock >= self._clock:
            raise ValueError("a change builds on a later one")
        elif clock >= self._previous_clock:
            self._references.append(_PREVIOUS[not side])
            return
        self._references.append((client, clock, not side))
        if side:
            self._cuts.append((client, clock + (side == _HAS_LEFT)))

    def _mention(self, client: int, clock: int) -> None:
        if clock > self._mentioned.get(client, 0):
            self._mentioned[client] = clock

    def _content(self, kind: int) -> int:
        if kind == _STRING:
            text = self._text()
            return len(text) if text.isascii() else self._measure(text)
        if kind == _TYPE:
            shared_type = self._number(_XML_TEXT)
            if shared_type == _XML_HOOK:
                raise ValueError("it holds a Y.XmlHook, which pycrdt does not read")
            if shared_type == _XML_ELEMENT:
                self._text()
        elif kind == _FORMAT:
            self._text()
            self._json()
        elif kind == _DELETED:
            return self._number(_MAX_NUMBER)
        elif kind == _VALUES:
            count = self._count()
            for _ in range(count):
                self._value(0)
            return count
        elif kind == _EMBED:
            self._json()
        elif kind == _BINARY:
            self._skip(self._number(_MAX_NUMBER))
        elif kind == _SUBDOCUMENT:
            self._text()
            if self._data[self.pos] != _OBJECT:
                raise ValueError("the options of a subdocument are no object")
            self._value(0)
        else:  # this includes _JSON, which no release of Yjs 13 writes
            raise ValueError(f"it holds content of the unknown kind {kind}")
        return 1

    def _measure(self, text: str) -> int:
        """Return how many clocks a struct's text takes, and note those that are the second half of a character."""
        length = utf16_length(text)
        if length > len(text):
            for before, found in enumerate(_TWO_UNITS.finditer(text)):
                self._halves.add((self._client, self._clock + found.end() + before))
        return length

    def _json(self) -> None:
        text = self._text()
        if text not in self._valid_json:
            parse_json(text)
            self._valid_json.add(text)

    def _value(self, depth: int) -> None:
        tag = self._data[self.pos]
        self.pos += 1
        if tag == _TEXT:
            self._text()
        elif tag == _INTEGER:
            self._number(2 * _MAX_NUMBER + 1)  # one bit of it is the sign
        elif tag in _FIXED_SIZES:
            self._skip(_FIXED_SIZES[tag])
        elif tag == _BYTES:
            self._skip(self._number(_MAX_NUMBER))
        elif tag not in (_LIST, _OBJECT):
            raise ValueError(f"it holds a value of the unknown kind {tag}")
        elif depth >= _MAX_NESTING:
            raise ValueError(f"a value nests more than {_MAX_NESTING} deep")
        else:
            for _ in range(self._count()):
                if tag == _OBJECT:
                    self._text()
                self._value(depth + 1)

    def _number(self, most: int) -> int:
        """Read a number that is written seven bits to a byte, the low ones first."""
        data, pos = self._data, self.pos
        value = byte = data[pos]
        if byte > 0x7F:
            value, shift = byte & 0x7F, 7
            while byte > 0x7F and shift < 63:
                pos += 1
                byte = data[pos]
                value |= (byte & 0x7F) << shift
                shift += 7
            if byte > 0x7F or not byte:  # It is too long, or padded.
                value = most + 1
        self.pos = pos + 1
        if value > most:
            raise ValueError("a number is out of range")
        return value

    def _count(self) -> int:
        """Read how many things follow. Each takes at least a byte."""
        count = self._number(_MAX_NUMBER)
        if count > len(self._data) - self.pos:
            raise IndexError
        return count

    def _skip(self, size: int) -> int:
        self.pos += size
        if self.pos > len(self._data):
            raise IndexError
        return size

    def _text(self) -> str:
        size = self._number(_MAX_NUMBER)
        start = self.pos
        self.pos = end = start + size
        if end > len(self._data):
            raise IndexError
        return self._data[start:end].decode("utf-8")

    def _end(self) -> None:
        if self.pos < len(self._data):
            raise ValueError("more bytes follow its end")

    def _depth(self) -> int:
        """Return the depth of the deepest struct, below whatever the update builds on.

        pycrdt deletes a type's content by recursion, so a type that nests tens of thousands deep ends the process when
        it is deleted. A struct is one level below the parent that it names, or on the level of the neighbours that it
        names. Its depth is therefore the longest path along those references, on which each parent counts one. A struct
        waits, open, while one that it names is measured; to come upon an open one is to have gone in a circle.
        """
        depths = [_UNMEASURED] * len(self._clocks)
        homes = self._homes = [None] * len(depths)
        waiting: list[int] = []
        self._first_references.append(len(self._references))
        for first in range(len(depths)):
            struct = first
            while depths[struct] < 0:
                depths[struct] = _OPEN
                deepest = 0
                home: object = self._keys.get(struct)
                for at in range(self._first_references[struct], self._first_references[struct + 1]):
                    client, clock, is_parent = self._references[at]
                    named = struct - 1 if client < 0 else self._find(client, clock)
                    above = 0 if named < 0 else depths[named]
                    if above == _OPEN:
                        raise ValueError("some of its changes build on each other in a circle")
                    if above == _UNMEASURED:
                        waiting.append(struct)
                        struct = named
                        break
                    if above + is_parent > deepest:
                        deepest = above + is_parent
                    if named >= 0 and (is_parent or home is None):
                        home = (named, home) if is_parent else homes[named]
                else:
                    homes[struct] = home
                    depths[struct] = deepest
                    if waiting:
                        struct = waiting.pop()
        return max(depths)

    def _check_neighbours(self) -> None:
        """Refuse a struct whose neighbours are in different lists.

        pycrdt would link it into one and count it in the other, so that text is lost, and edits land elsewhere.
        """
        for struct in self._between:
            client, clock, _ = self._references[self._first_references[struct] + 1]
            right = struct - 1 if client < 0 else self._find(client, clock)
            if right >= 0 and self._homes[right] not in (None, self._homes[struct]):
                raise ValueError("a change stands between two that have different parents")

    def _find(self, client: int, clock: int) -> int:
        """Return the number of the struct that covers a clock, or -1 if the update does not have it."""
        if clock >= self._ends.get(client, 0):
            return -1
        start, stop = self._of_client[client]
        struct = bisect_right(self._clocks, clock, start, stop) - 1
        return struct if struct >= start else -1
