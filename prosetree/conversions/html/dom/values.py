"""What attributes hold: numbers, lengths and URLs, read as leniently as a browser reads them."""

from prosetree.conversions.html.dom.css import style_of
from prosetree.conversions.html.dom.nodes import Element
from prosetree.limits import late_pattern

INDENT_CLASS = "cascade-indent-"
"""The start of a class that states a block's level, counted from the top of the document, as in `cascade-indent-2`."""

DIRECTIONS = ("ltr", "rtl", "auto")
NUMBERINGS = {
    "decimal": "1",
    "lower-roman": "i",
    "upper-roman": "I",
    "lower-alpha": "a",
    "lower-latin": "a",
    "upper-alpha": "A",
    "upper-latin": "A",
}
"""The `type` of an `ol` for each of CSS's names for a kind of number."""

_WHOLE_NUMBER = late_pattern(r"\s*([+-]?)0*([0-9]{1,10})")
_LENGTH = late_pattern(r"\s*([0-9]{1,6}(?:\.[0-9]{1,20})?|\.[0-9]{1,20})(px|pt|in|cm|mm)?\s*")
_PIXELS = {"pt": 96 / 72, "in": 96, "cm": 96 / 2.54, "mm": 96 / 25.4}
_URL_EDGE = "".join(map(chr, range(0x21)))


def whole_number(value: str, low: int, high: int) -> int | None:
    """Return the number that `value` starts with, brought within bounds."""
    found = _WHOLE_NUMBER.match(value) if value else None
    return min(max(int(found[1] + found[2]), low), high) if found else None


def pixels(length: str) -> int | float | None:
    """Return a CSS length in pixels, unless it is relative or negative."""
    found = _LENGTH.fullmatch(length)
    if not found:
        return None
    number = round(float(found[1]) * _PIXELS[found[2]]) if found[2] in _PIXELS else float(found[1])
    return int(number) if number == int(number) else number


def width_of(element: Element) -> int | float | None:
    """Return the width in pixels that an element's attribute or style gives it."""
    width = pixels(element.get("width"))
    return pixels(style_of(element).get("width", "")) if width is None else width


def percentage_of(element: Element) -> int | float | None:
    """Return the width in percent that an element's attribute or style gives it."""
    width = style_of(element).get("width") or element.get("width").strip()
    return pixels(width.removesuffix("%")) if width.endswith("%") else None


def numbering_of(element: Element) -> str:
    """Return the kind of number that an `ol` has by its style or its `type`: "1", "a", "A", "i" or "I"."""
    style = style_of(element)
    stated = NUMBERINGS.get(style.get("list-style-type") or style.get("list-style", ""), element.get("type"))
    return stated if stated in NUMBERINGS.values() else "1"


def clean_url(value: str) -> str:
    """Return a URL without the white space that a browser ignores."""
    return value.strip(_URL_EDGE).replace("\t", "").replace("\n", "").replace("\r", "")
