"""Checking the bytes of a Yjs update before pycrdt sees them.

pycrdt trusts what it decodes: it takes text for UTF-8 unseen, reserves memory for whatever count it is told, follows
nesting until the stack ends, and ignores what comes after the end. It also passes on updates that make Yjs throw in a
browser. So `scanner` walks over an update from outside first.
"""

import secrets
from bisect import bisect_right
from collections.abc import Iterable, Iterator, Mapping, Sequence
from collections.abc import Set as AbstractSet
from contextlib import contextmanager, suppress
from itertools import chain
from typing import Any, NamedTuple, TypeAlias

import pycrdt

from prosetree.errors import FormatError, ProsetreeError, brief
from prosetree.limits import late_pattern
from prosetree.yjs.scanner import MAX_DEPTH as MAX_DEPTH
from prosetree.yjs.scanner import MAX_NUMBER, Id, Scanner

YDoc: TypeAlias = pycrdt.Doc[Any]

EMPTY_UPDATE = b"\x00\x00"

_FOUR_BYTES = late_pattern(rb"[\xf0-\xf4][\x80-\xbf]{3}")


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
    halves: AbstractSet[Id] = frozenset()
    """The second clock of each character in its text that takes two, as an emoji does."""
    cuts: Sequence[Id] = ()
    """Clocks before which it inserts, or begins or ends a deletion. Of those in its own structs, some are left out."""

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


def check_update(update: bytes, *, is_whole: bool = False) -> UpdateSummary:
    """Return a summary of an update, or raise a `FormatError` that says why it is none. No Y.Doc is touched."""
    scanner = Scanner(update)
    try:
        return UpdateSummary(*scanner.update(is_whole))
    except (IndexError, ValueError, ProsetreeError) as error:
        raise FormatError(_diagnose(update, scanner.pos, error)) from None


def halves_in(ydoc: YDoc) -> set[Id]:
    """Return the `halves` of all the text in a Y.Doc."""
    state = ydoc.get_update()
    if _FOUR_BYTES.search(state):
        with suppress(FormatError):  # What is damaged already must still take the edit that mends it.
            return set(check_update(state).halves)
    return set()


def require_whole_characters(summary: UpdateSummary, earlier_halves: AbstractSet[Id] = frozenset()) -> None:
    """Raise a `FormatError` if an update cuts a character in two, of its own or of the Y.Doc that it is for.

    Yjs puts U+FFFD for each half. pycrdt keeps the character whole, and so takes one clock too many when it writes the
    Y.Doc's state: all the later changes of that client shift, and the state is garbled or cannot be read at all.
    """
    for halves in summary.halves, earlier_halves:
        if halves and not halves.isdisjoint(summary.cuts):
            raise FormatError(
                "the Yjs update cuts a character, such as an emoji, in two, which pycrdt would garble; "
                "apply it to its document in Yjs, and use Y.encodeStateAsUpdate of that"
            )


class Struct(NamedTuple):
    """A struct's clock, and the client and clock of its neighbours or else of its parent, unless that is a root."""

    clock: int
    left: tuple[int, int] | None
    right: tuple[int, int] | None
    parent: tuple[int, int] | None


def first_struct(update: bytes) -> Struct:
    """Return where the first struct of a valid update was inserted."""
    return Struct(*Scanner(update).first_struct())


def write_state_vector(clocks: Mapping[int, int]) -> bytes:
    return b"".join(map(pycrdt.write_var_uint, [len(clocks), *chain.from_iterable(clocks.items())]))


def read_state_vector(state: bytes) -> dict[int, int]:
    """Return the clock of each client in a state vector, such as `Doc.get_state()`. A bad one is a `FormatError`."""
    try:
        return Scanner(state).state_vector()
    except (IndexError, ValueError) as error:
        raise FormatError(f"not a Yjs state vector: {_cause(error)}") from None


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
    return pycrdt.Doc(client_id=secrets.randbelow(MAX_NUMBER))


def open_update(update: bytes) -> YDoc:
    """Return the Y.Doc that an update holds. It is a `FormatError` if that is not a whole document."""
    summary = check_update(update, is_whole=True)
    ydoc = new_ydoc()
    if summary.needs:
        client, clock = min(summary.needs.items())
        raise FormatError(
            f"the Yjs update lacks its base: it builds on changes that it does not hold (client {client}, up to clock "
            f"{clock}); join it to the updates before it with pycrdt.merge_updates"
        )
    require_whole_characters(summary)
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
    if Scanner(data).is_v2():
        return (
            "this Yjs update is in the V2 encoding, which is not read; "
            "write it with Y.encodeStateAsUpdate, or convert it with Y.convertUpdateFormatV2ToV1"
        )
    if data.startswith(b"\x1f\x8b"):
        return "not a Yjs update: it is compressed with gzip"
    if data[:200].isascii() and data[:200].decode().replace("\n", "").replace("\r", "").isprintable():
        return f"not a Yjs update, which is binary, but text: {brief(data[:40].decode())}; decode base64 or hex first"
    return f"not a Yjs update, or a damaged one: {_cause(error)} (byte {min(pos, len(data))} of {len(data)})"
