"""How the editors' bindings spell a document in Yjs.

The children of the document are the children of a root `XmlFragment`. A node is an `XmlElement` with its type for a
tag, and with those attributes that are not null. A run of text nodes is one `XmlText`, whose formats are the marks:
the key is the mark's name, and the value its attributes. Nothing holds the document's own attributes, or the marks of
a node that is not text.
"""

import re
import struct
from base64 import b64encode
from collections.abc import Iterable
from functools import reduce
from hashlib import sha256
from operator import xor
from typing import Any, TypeAlias

import pycrdt

from prosetree.errors import ContentError, brief
from prosetree.schema import Mark, Node
from prosetree.schema.attributes import Attrs
from prosetree.schema.values import same_value

Formats: TypeAlias = dict[str, Any]
"""The formats of a run of text: the attributes of each mark, by its key."""

HISTORY = "ychange"
"""The attribute and the mark with which the bindings show the changes between two versions. They never store them."""

_HASH = re.compile(r"--[A-Za-z0-9+/=]{8}\Z")
_SURROGATE = re.compile("[\ud800-\udfff]")
_EXACT = 2**53
_MAX_NESTING = 100
_AS_GIVEN = frozenset({str, bool, type(None)})


def stored_attrs(node: Node) -> dict[str, Any]:
    """Return the attributes that a node's element has.

    The bindings leave out every null, and so read it back as the default, or delete the node if there is none. They do
    read a null that is there, so it is stored wherever it is not the default.
    """
    declared = node.type.attrs
    return {
        name: to_yjs_value(value)
        for name, value in _accepted(node).items()
        if (value is not None or declared[name].default is not None) and name != HISTORY
    }


def formats_of(marks: Iterable[Mark]) -> Formats:
    return {mark_key(mark): to_yjs_value(_accepted(mark)) for mark in marks if mark.type.name != HISTORY}


def _accepted(owner: Node | Mark) -> Attrs:
    """Return the attributes, less each default that its own `validate` refuses, as "number" refuses a null.

    A browser takes such a default when nothing is given. If it is given, the browser deletes the node or the text.
    """
    accepted = owner.attrs
    for name, attribute in owner.type.attrs.items():
        if attribute.checks and same_value(owner.attrs[name], attribute.default):
            try:
                for check in attribute.checks:
                    check(attribute.default)
            except Exception:  # a spec's own validator may raise anything
                accepted = {other: value for other, value in accepted.items() if other != name}
    return accepted


def mark_key(mark: Mark) -> str:
    """Return the key of a mark's format.

    Text has one value for each key. So a mark that may overlap with others of its type, such as a comment, has a hash
    of its JSON after its name: the SHA-256 of Yjs's binary form of it, folded into six bytes.
    """
    if mark.type.excludes(mark.type):
        return mark.type.name
    digest = sha256(_binary(to_yjs_value(mark.to_json()))).digest()
    return f"{mark.type.name}--{b64encode(bytes(reduce(xor, digest[start::6]) for start in range(6))).decode()}"


def mark_name(key: str) -> str:
    return _HASH.sub("", key) if "--" in key else key


def checked_text(text: str) -> str:
    """Return `text`, or raise a `ContentError` if it has half a character, which UTF-8 cannot hold."""
    if not text.isascii() and (half := _SURROGATE.search(text)):
        around = text[max(0, half.start() - 12) : half.end() + 12]
        raise ContentError(f"Yjs cannot hold the lone surrogate U+{ord(half[0]):04X}, in {brief(around)}")
    return text


def to_yjs_value(value: Any, depth: int = 0) -> Any:
    """Return a JSON value in a form that pycrdt is sure to take, and that a browser reads as it would read the JSON."""
    if value is None or (type(value) is str and value.isascii()):
        return value
    if isinstance(value, str):
        return checked_text(value)
    if isinstance(value, int) and abs(value) > _EXACT:
        if value.bit_length() > 1023:
            raise ContentError("Yjs cannot hold a number of more than 300 digits")
        return float(value)
    if not isinstance(value, dict | list):
        return value
    if depth >= _MAX_NESTING:
        raise ContentError(f"Yjs cannot hold a value that nests more than {_MAX_NESTING} deep")
    if isinstance(value, list):
        return [to_yjs_value(item, depth + 1) for item in value]
    return {checked_text(key): to_yjs_value(item, depth + 1) for key, item in value.items()}


def from_yjs_value(value: Any) -> Any:
    """Return what pycrdt gave as JSON would: it has only floats, and its objects come in no fixed order."""
    if type(value) is float:
        return int(value) if value.is_integer() and abs(value) <= _EXACT else value
    if type(value) is dict:
        return {key: item if type(item := value[key]) in _AS_GIVEN else from_yjs_value(item) for key in sorted(value)}
    if type(value) is list:
        return [from_yjs_value(item) for item in value]
    return value


def _binary(value: Any) -> bytes:
    """Return a JSON value as Yjs encodes it: a byte for its kind, and then its content."""
    if value is None:
        return b"\x7e"
    if isinstance(value, bool):
        return b"\x78" if value else b"\x79"
    if isinstance(value, str):
        return b"\x77" + pycrdt.write_message(value.encode())
    if isinstance(value, list):
        return b"\x75" + pycrdt.write_var_uint(len(value)) + b"".join(map(_binary, value))
    if isinstance(value, dict):
        fields = (pycrdt.write_message(key.encode()) + _binary(value[key]) for key in sorted(value, key=_key_order))
        return b"\x76" + pycrdt.write_var_uint(len(value)) + b"".join(fields)
    return _binary_number(value)


def _key_order(key: str) -> int:
    """JavaScript lists the keys that could be indices first, by their value, and then the rest as they were added."""
    is_index = key.isascii() and key.isdecimal() and len(key) <= 10 and str(int(key)) == key
    return min(int(key), 2**32 - 1) if is_index else 2**32 - 1


def _binary_number(number: float) -> bytes:
    if number % 1 == 0 and abs(number) < 2**31:
        # The first byte has six bits of the number and its sign; the other bits follow as usual.
        rest, low = divmod(int(abs(number)), 64)
        first = low | (0x40 if number < 0 else 0) | (0x80 if rest else 0)
        return bytes([0x7D, first]) + (pycrdt.write_var_uint(rest) if rest else b"")
    if abs(number) < 2.0**128 - 2.0**103 and struct.unpack(">f", short := struct.pack(">f", number))[0] == number:
        return b"\x7c" + short
    return b"\x7b" + struct.pack(">d", number)
