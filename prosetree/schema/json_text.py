"""JSON text in and out, with the errors and limits that the standard module lacks."""

import json
import math
import re
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from itertools import accumulate
from typing import Any, NoReturn

from prosetree.compiled.scans import has_surrogate
from prosetree.errors import FormatError, LimitError
from prosetree.limits import current_limits, reserve_stack, with_stack

_SURROGATE = re.compile("[\ud800-\udfff]")
_LAYOUT = re.compile(r'("(?:[^"\\]++|\\.)*+"|\[\]|\{\}|[][{},:])')
_SAFE_RECURSION = 1000
"""Up to this recursion limit, Python stops the decoder before it can overrun a small stack."""
_JSON_LEVELS_PER_NODE = 3
"""A node is an object in a list, and the value of an attribute may nest as deep as nodes do."""
_STEPS = bytes.maketrans(b"[{]}", b"\x01\x01\xff\xff")  # as signed bytes: one level down, or up
_NO_STRUCTURE = bytes(set(range(256)) - set(b'[{]}"'))


def _refuse_constant(name: str) -> NoReturn:
    raise ValueError(f"{name} is not a JSON value")


def _finite(digits: str) -> float:
    if math.isinf(number := float(digits)):
        raise ValueError(f"the number {digits[:30]} is too large")
    return number


_DECODER = json.JSONDecoder(parse_constant=_refuse_constant, parse_float=_finite)
_scan: Callable[[str, int], tuple[Any, int]] = _DECODER.scan_once  # type: ignore[attr-defined]
_COMPACT = json.JSONEncoder(ensure_ascii=False, separators=(",", ":"))


def parse_json(text: str, first_line: int = 1) -> Any:
    """Parse JSON. Broken text is a `FormatError` with its line and column, and endless nesting a `LimitError`."""
    try:
        if _stops_in_time():
            with suppress(RecursionError):
                return _DECODER.decode(text)
        return _parse_deep(text)
    except json.JSONDecodeError as error:
        line = first_line + error.lineno - 1
        raise FormatError(f"line {line}, column {error.colno}: not valid JSON: {_cause(error)}") from None
    except ValueError as error:
        raise FormatError(f"not valid JSON: {error}") from None


def value_scanner() -> Callable[[str, int], tuple[Any, int]]:
    """Return a function that gives the JSON value at an index of a text, and where that ends.

    If it cannot, it raises a `ValueError`, a `StopIteration` or a `RecursionError`. Where Python would not stop it
    in time, it reads only values that are too short to nest deeply.
    """
    return _scan if _stops_in_time() else _scan_short


def _stops_in_time() -> bool:
    """Tell whether Python would stop the decoder before the end of this thread's stack."""
    # These two versions ignore the recursion limit in C, for a bound of their own that suits the main thread's stack.
    if sys.version_info[:2] in ((3, 12), (3, 13)) and threading.get_ident() != threading.main_thread().ident:
        return False
    return sys.getrecursionlimit() <= _SAFE_RECURSION


def _scan_short(text: str, start: int) -> tuple[Any, int]:
    value, length = _scan(text[start : start + _SAFE_RECURSION], 0)
    return value, start + length


@with_stack
def _parse_deep(text: str) -> Any:
    """Measure the nesting first. The decoder recurses on the C stack, and a high recursion limit is no guard."""
    unescaped = text.encode(errors="replace").replace(b"\\\\", b"").replace(b'\\"', b"")
    outside_strings = b"".join(unescaped.translate(_STEPS, _NO_STRUCTURE).split(b'"')[::2])
    depth = max(accumulate(memoryview(outside_strings).cast("b")), default=0)
    check_nesting(depth)
    reserve_stack(2 * depth)
    try:
        return _DECODER.decode(text)
    except RecursionError:  # From Python 3.12 on, the decoder has a bound that no setting moves.
        raise LimitError("the JSON nests deeper than Python can read (the limit block_depth)") from None


def check_nesting(depth: int) -> None:
    """Raise a `LimitError` if JSON nests deeper than that of any document within the limits."""
    limits = current_limits()
    if depth > _JSON_LEVELS_PER_NODE * limits.node_depth:
        levels = limits.block_depth
        raise LimitError(f"the JSON nests deeper than {levels} levels of blocks can (the limit block_depth)")


def _cause(error: json.JSONDecodeError) -> str:
    before, after = error.doc[: error.pos].rstrip(), error.doc[error.pos :].lstrip()
    if not after:
        return "it ends too early" if before else "it is empty"
    if after.startswith("```"):
        return "it is inside a Markdown code fence"
    if not before and after.startswith("<"):
        return "it looks like HTML"
    if after.startswith("'"):
        return "JSON has double quotes, so this may be Python's str() of it"
    if after.startswith(("//", "/*", "#")):
        return "comments are not allowed"
    if (before.endswith(",") and after[0] in "]}") or (after[0] == "," and after[1:].lstrip()[:1] in ("]", "}")):
        return "a comma cannot follow the last item"
    if error.msg == "Extra data":
        return "more follows the document; several must be read as JSON Lines"
    return error.msg[0].lower() + error.msg[1:].removesuffix(" at").removesuffix(" starting")


def _indented(compact: str, unit: str) -> str:
    """Lay JSON out as `json.dumps` does. That has a generator for each level, which overruns a small stack."""
    parts = _LAYOUT.split(compact)  # every other part is a string, an empty pair of brackets or a mark
    newline = "\n"
    for index in range(1, len(parts), 2):
        mark = parts[index]
        if mark == ":":
            parts[index] = ": "
        elif mark == ",":
            parts[index] = "," + newline
        elif mark in ("[", "{"):
            newline += unit
            parts[index] = mark + newline
        elif mark in ("]", "}"):
            newline = newline[: -len(unit) or None]
            parts[index] = newline + mark
    return "".join(parts)


@with_stack
def _encode_deep(value: object) -> str:
    depth, level = 0, [value]
    while level := [
        item
        for each in level
        if isinstance(each, dict | list | tuple)
        for item in (each.values() if isinstance(each, dict) else each)
    ]:
        depth += 1
    reserve_stack(2 * depth)
    return _COMPACT.encode(value)


def write_json(value: object, indent: int | None = None) -> str:
    """Return JSON that can be encoded as UTF-8: characters stay as they are, and half a pair is escaped."""
    return finished_json(compact_json(value), indent)


def compact_json(value: object) -> str:
    """Return JSON without white space, for `finished_json` or as a part of what that is given."""
    try:
        return _COMPACT.encode(value)
    except RecursionError:
        return _encode_deep(value)


def finished_json(text: str, indent: int | None) -> str:
    """Return compact JSON laid out with `indent`, and with each half of a surrogate pair escaped."""
    if indent:
        text = _indented(text, indent if isinstance(indent, str) else " " * indent)
    return _SURROGATE.sub(lambda half: f"\\u{ord(half[0]):04x}", text) if has_surrogate(text) else text
