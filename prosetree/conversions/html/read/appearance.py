"""What CSS and presentational attributes mean for a document: styles, white space, alignment, and being seen at all."""

import re
from collections.abc import Callable
from functools import lru_cache
from typing import Any, Literal

import attrs

from prosetree.conversions.colors import argb_to_css, css_to_argb
from prosetree.conversions.html.dom import Element, tags
from prosetree.conversions.html.dom.css import Declarations, StyleSheet, style_of
from prosetree.conversions.html.dom.values import DIRECTIONS
from prosetree.conversions.html.read.flow import Format, Styles, WhiteSpace
from prosetree.conversions.safety import is_safe_color
from prosetree.schema.blocks.spec import ALIGNMENTS
from prosetree.schema.values import EMPTY, FlatDict

_BLACK, _WHITE = 0xFF000000, 0xFFFFFFFF
_WHITE_SPACE: dict[str, WhiteSpace] = {
    **dict.fromkeys(["normal", "nowrap", "collapse"], "normal"),
    **dict.fromkeys(["pre", "pre-wrap", "break-spaces", "preserve"], "pre"),
    **dict.fromkeys(["pre-line", "preserve-breaks"], "pre-line"),
}
_ALIGNMENTS = {name: name for name in ALIGNMENTS} | {"start": "", "end": "right", "-webkit-center": "center"}
_WORD = re.compile(r"[\w-]+\([^()]*\)|[^\s,()]+")
_INHERITED = frozenset({"inherit", "unset", "currentcolor"})
_NEVER_HIGHLIGHTED = tags.BLOCKS | {"code", "kbd", "button"}
_BOLD_ALREADY = tags.HEADINGS | {"th"}


@attrs.frozen
class Appearance:
    """What one element's CSS and attributes say. `None` leaves a matter as it is inherited."""

    styles: Styles = EMPTY
    display: Literal["none", "block", "inline"] | None = None
    white_space: WhiteSpace | None = None
    alignment: str | None = None
    visible: bool | None = None
    direction: str | None = None
    """One of `DIRECTIONS`. `applied_to` leaves it out, as it may depend on the element's text: see `direction`."""

    def applied_to(self, outer: Format) -> Format:
        """Return the format inside an element that has this appearance and stands in text of the format `outer`."""
        inner = outer.with_styles(self.styles) if self.styles else outer.copy()
        inner.white_space = self.white_space or outer.white_space
        if self.alignment is not None:
            inner.alignment = self.alignment
        if self.visible is not None:
            inner.visible = self.visible
        return inner


PLAIN = Appearance()


def appearance_of(element: Element, sheet: StyleSheet) -> Appearance:
    """Return what an element's attributes, the page's rules and its own style say, each overriding the one before."""
    given = element.attrs
    if element.tag != "table" and (not given or (_TELLING.isdisjoint(given) and not sheet.declarations(element))):
        return PLAIN
    declarations = (*sheet.declarations(element).items(), *style_of(element).items())
    if not _ATTRIBUTES.keys().isdisjoint(given):
        hints = [(name, _ATTRIBUTES[name](element, given[name])) for name in _ATTRIBUTES if name in given]
        declarations = (*[pair for _, hint in hints for pair in hint.items()], *declarations)
    if element.tag == "table":
        declarations = (("text-align", "start"), *declarations)  # what centres a table does not centre its cells
    return _interpret(element.tag, declarations) if declarations else PLAIN


@lru_cache(maxsize=2048)
def _interpret(tag: str, declarations: tuple[tuple[str, str], ...]) -> Appearance:
    styles: dict[str, Any] = {}
    said = {name: value.lower() for name, value in declarations}
    for name, value in declarations:
        if name in _STYLE_PROPERTIES and value.lower() not in _INHERITED and said[name] not in _INHERITED:
            styles |= _STYLE_PROPERTIES[name](value if "color" in name else value.lower())
    if tag in _NEVER_HIGHLIGHTED:
        styles.pop("highlight", None)
    if tag in _BOLD_ALREADY:
        styles.pop("bold", None)
    if tag in tags.BLOCKS:
        styles.pop("subscript", None)
        styles.pop("superscript", None)
    if css_to_argb(styles.get("textColor") or "") == _WHITE and not styles.get("highlight"):
        styles["textColor"] = None  # it stood on a dark background, which a document does not keep
    styles |= {_EXACT[name]: value for name, value in declarations if name in _EXACT}
    white_space = said.get("white-space-collapse") or said.get("white-space", "")
    appearance = Appearance(
        FlatDict(styles),
        _display(said.get("display", "")),
        _WHITE_SPACE.get(white_space),
        _ALIGNMENTS.get(said.get("text-align", "")) if tag in tags.BLOCKS else None,
        {"visible": True, "hidden": False, "collapse": False}.get(said.get("visibility", "")),
        said["direction"] if said.get("direction") in DIRECTIONS else None,
    )
    return PLAIN if appearance == PLAIN else appearance


def _display(value: str) -> Literal["none", "block", "inline"] | None:
    if value == "none":
        return "none"
    if value.startswith("inline"):
        return "inline"
    return (
        "block" if value in ("block", "flex", "grid", "flow-root", "list-item") or value.startswith("table") else None
    )


def _font_weight(value: str) -> Styles:
    if value.isdecimal() and len(value) <= 4:
        return {"bold": int(value) >= 600}
    return {"bold": value.startswith("bold")} if value in ("bold", "bolder", "normal", "lighter", "initial") else {}


def _font_style(value: str) -> Styles:
    return {"italic": value.startswith(("italic", "oblique"))}


def _font(value: str) -> Styles:
    words = _WORD.findall(value)[:4]
    return {
        "bold": any(_font_weight(word).get("bold") for word in words),
        "italic": any(_font_style(word)["italic"] for word in words),
    }


def _text_decoration(value: str) -> Styles:
    words = _WORD.findall(value)
    if "none" in words:
        return {"underline": None, "strike": None}
    return {style: True for word, style in (("underline", "underline"), ("line-through", "strike")) if word in words}


def _vertical_align(value: str) -> Styles:
    if value not in ("sub", "super", "baseline"):
        return {}
    return {"subscript": value == "sub", "superscript": value == "super"}


def _visible_color(value: str, usual: int) -> str | None:
    """Return a colour unless it is none, or the one that every program writes on text that has no colour."""
    argb = css_to_argb(value) if is_safe_color(value) else None
    return value if argb is not None and argb != usual and argb >> 24 else None


def _color(value: str) -> Styles:
    return {"textColor": _visible_color(value, _BLACK)}


def _background_color(value: str) -> Styles:
    # A background that is not there lets the outer one show.
    argb = css_to_argb(value)
    return {"highlight": _visible_color(value, _WHITE)} if argb is not None and argb >> 24 else {}


def _background(value: str) -> Styles:
    return next((styles for word in _WORD.findall(value) if (styles := _background_color(word))), {})


def is_read_as_color(color: str) -> bool:
    """Tell whether CSS alone says `color`: black and white, and what only newer CSS knows, are not read from it."""
    return _visible_color(color, _BLACK) is not None and css_to_argb(color) != _WHITE


_STYLE_PROPERTIES: dict[str, Callable[[str], Styles]] = {
    "font": _font,
    "font-weight": _font_weight,
    "font-style": _font_style,
    "text-decoration": _text_decoration,
    "text-decoration-line": _text_decoration,
    "vertical-align": _vertical_align,
    "color": _color,
    "background": _background,
    "background-color": _background_color,
}
# Colours that an attribute names exactly. No CSS property can have these names.
_EXACT = {"exact color": "textColor", "exact highlight": "highlight"}


def _exact(name: str) -> Callable[[Element, str], Declarations]:
    return lambda element, value: {name: value} if is_safe_color(value) and value != "default" else {}


def _argb_highlight(element: Element, value: str) -> Declarations:
    if not re.fullmatch("[0-9a-fA-F]{8}|[0-9a-fA-F]{6}", value):
        return {}
    return {"exact highlight": argb_to_css(int(value.rjust(8, "F"), 16))}


def _font_color(element: Element, value: str) -> Declarations:
    if element.tag != "font":
        return {}
    return {"color": f"#{value}" if re.fullmatch("[0-9a-fA-F]{6}", value) else value.strip()}


_ATTRIBUTES: dict[str, Callable[[Element, str], Declarations]] = {
    "align": lambda element, value: {} if element.tag == "table" else {"text-align": value.strip()},
    "color": _font_color,
    "dir": lambda element, value: {"direction": value.strip()},
    "hidden": lambda element, value: {} if value.lower() == "until-found" else {"display": "none"},
    "data-text-color": _exact("exact color"),
    "data-background-color": _exact("exact highlight"),
    "data-cascade-highlight": _argb_highlight,
}
_TELLING = frozenset({"style", *_ATTRIBUTES})
