"""The values that random documents give to attributes.

Most editors' schemas do not say what an attribute may hold, so it is guessed: from its name if that is a common one,
or else from the type of its default. Only values that the schema accepts are used.
"""

from collections.abc import Sequence
from typing import Any

from prosetree.errors import ContentError
from prosetree.schema import MarkType, NodeType
from prosetree.schema.blocks.spec import is_block_schema

URLS = ("https://example.com/a?b=1&c=2", "/docs/page")

_STRINGS = ("p", "q", "center", "Ordered", "Unordered", "Blockquote")
_ANY_JSON = (*_STRINGS, 1, 2, True, None, {"key": "value"})
_RARE_JSON: Sequence[Any] = (0, 0.5, False, "", [], [1, 2], ["p"], {})
_BY_DEFAULT: dict[type, Sequence[Any]] = {bool: (False, True), int: (1, 2, 3), float: (1, 2.5), str: _STRINGS}
_COMMON_NAMES: dict[str, Sequence[Any]] = {
    "href src url": URLS,
    "alt title name label caption": ("report", 'a "b" & <c>', "é 😀"),
    "id": ("p", "q", "r", "s", "t", "u"),
    "level": (1, 2, 3, 4, 5, 6),
    "start order": (1, 2, 0, 12),
    "colspan rowspan": (1, 2),
    "colwidth columnWidths": ([120],),
    "width height previewWidth": (320, 100),
    "textAlign textAlignment align": ("left", "center", "right", "justify"),
    "color textColor backgroundColor stringValue": ("#aa0000", "#ffcc00", "red"),
    "language": ("python", "text"),
    "checked": (False, True),
    "target": ("_blank", "_self"),
    "rel": ("noopener", "nofollow"),
    "class": ("note", "a b"),
    "fontFamily": ("serif", "Arial"),
    "fontSize": ("12px", "1.5em"),
    "lineHeight": ("1.5", "2"),
    "latex": ("x^2", r"\frac{a}{b}"),
}
_BY_NAME = {name: values for names, values in _COMMON_NAMES.items() for name in names.split()}


def values_for(kind: NodeType | MarkType, name: str) -> list[Any]:
    """Return values for one attribute of a type, the plainest first. There are none if the schema refuses all."""
    attribute = kind.attrs[name]
    constraint = kind.spec["attrs"][name].get("constraint", {})
    likely = constraint.get("oneOf") or _BY_NAME.get(name) or _BY_DEFAULT.get(type(attribute.default))
    if name == "type" and kind.name == "orderedList":
        likely = ("1", "a", "I")
    if likely and is_block_schema(kind.schema):
        likely = (*likely, *_ANY_JSON)  # This schema does say what it holds, so whatever it accepts must work.
    for candidates in (likely or (), _ANY_JSON, (*_RARE_JSON, *constraint.get("wholeNumber", ()))):
        if accepted := [value for value in candidates if _accepts(kind, name, value)]:
            return accepted
    return []


def _accepts(kind: NodeType | MarkType, name: str, value: object) -> bool:
    try:
        kind._attributes.checked(name, value)
    except ContentError:
        return False
    return True
