"""JSON text in and out, with the errors and limits that the standard module lacks."""

import json
import math
import re
from typing import Any, NoReturn

from prosetree.errors import FormatError, LimitError
from prosetree.limits import current_limits, reserve_stack

_SURROGATE = re.compile("[\ud800-\udfff]")


def _refuse_constant(name: str) -> NoReturn:
    raise ValueError(f"{name} is not a JSON value")


def _finite(digits: str) -> float:
    if math.isinf(number := float(digits)):
        raise ValueError(f"the number {digits[:30]} is too large")
    return number


_DECODER = json.JSONDecoder(parse_constant=_refuse_constant, parse_float=_finite)
_COMPACT = json.JSONEncoder(ensure_ascii=False, separators=(",", ":"))


def parse_json(text: str, first_line: int = 1) -> Any:
    """Parse JSON. Broken text is a `FormatError` with its line and column, and endless nesting a `LimitError`."""
    try:
        try:
            return _DECODER.decode(text)
        except RecursionError:
            reserve_stack(2 * current_limits().node_depth)
            return _DECODER.decode(text)
    except RecursionError:
        levels = current_limits().block_depth
        raise LimitError(f"the JSON nests deeper than {levels} levels of blocks can (the limit block_depth)") from None
    except json.JSONDecodeError as error:
        line = first_line + error.lineno - 1
        raise FormatError(f"line {line}, column {error.colno}: not valid JSON: {_cause(error)}") from None
    except ValueError as error:
        raise FormatError(f"not valid JSON: {error}") from None


def _cause(error: json.JSONDecodeError) -> str:
    before, after = error.doc[: error.pos].rstrip(), error.doc[error.pos :].lstrip()
    if not after:
        return "it ends too early" if before else "it is empty"
    if after.startswith("```"):
        return "it is inside a Markdown code fence"
    if after.startswith(("//", "/*", "#")):
        return "comments are not allowed"
    if (before.endswith(",") and after[0] in "]}") or (after[0] == "," and after[1:].lstrip()[:1] in ("]", "}")):
        return "a comma cannot follow the last item"
    if error.msg == "Extra data":
        return "more follows the document; several must be read as JSON Lines"
    return error.msg[0].lower() + error.msg[1:].removesuffix(" at").removesuffix(" starting")


def write_json(value: object, indent: int | None = None) -> str:
    """Return JSON that can be encoded as UTF-8: characters stay as they are, and half a pair is escaped."""
    text = json.dumps(value, ensure_ascii=False, indent=indent) if indent else _COMPACT.encode(value)
    return text if text.isascii() else _SURROGATE.sub(lambda half: f"\\u{ord(half[0]):04x}", text)
