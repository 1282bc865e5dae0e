"""The styles on one stretch of an outline's text as the tree's styles, and back.

A style here is its JSON, such as `{"type": "link", "url": "/a"}`. What only the tree has becomes a custom style whose
`typeId` starts with "prosetree."; what only the outline has rides in two foreign styles:

- `outlineStyles` lists custom and unknown styles.
- `outlineOriginals` lists pairs: a style as the tree gives it, and the styles that it stands for. That keeps the sign
  of a colour, and links or highlights that overlap, for just as long as the tree's own style is not edited.
"""

from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

from prosetree.conversions.colors import argb_to_css, css_to_argb

Style: TypeAlias = Mapping[str, Any]

PREFIX = "prosetree."
FLAGS = {"bold": "bold", "italic": "italic", "underline": "underline", "strikethrough": "strike", "inline_code": "code"}
_FLAG_STYLES = {name: {"type": flag} for flag, name in FLAGS.items()}
_DEFAULT_HIGHLIGHT = 0xFFFFFF00
_CUSTOM_STYLES, _ORIGINALS = "outlineStyles", "outlineOriginals"


def is_style(value: object) -> bool:
    """Tell whether a JSON value has the shape of a style."""
    return isinstance(value, Mapping) and isinstance(value.get("type"), str)


def to_tree_styles(styles: Iterable[Style]) -> dict[str, Any]:
    """Return the tree's styles, with a link's address under "link". Of two that clash, the later one shows."""
    values: dict[str, Any] = {}
    sources: dict[str, list[Style]] = {}
    for style in styles:
        name, value = _tree_style(style)
        if name is None:
            values.setdefault(_CUSTOM_STYLES, []).append(style)
        else:
            values[name] = value
            sources.setdefault(name, []).append(style)
    for name, originals in sources.items():
        shown = _outline_style(name, values[name])
        if originals != [shown]:
            values.setdefault(_ORIGINALS, []).append([shown, originals])
    return values


def _tree_style(style: Style) -> tuple[str | None, Any]:
    kind = style["type"]
    if kind in FLAGS:
        return FLAGS[kind], True
    if kind == "link" and isinstance(style.get("url"), str):
        return "link", style["url"]
    if kind == "highlight" and type(style.get("colorArgb")) is int:
        return "highlight", argb_to_css(style["colorArgb"])
    type_id = style.get("typeId")
    if kind == "custom" and isinstance(type_id, str) and type_id.startswith(PREFIX):
        name = type_id.removeprefix(PREFIX)
        if name not in ("link", _CUSTOM_STYLES, _ORIGINALS) and "payload" in style:
            return name, style["payload"]
    return None, None


def from_tree_styles(values: Mapping[str, Any]) -> list[Style]:
    """Return the outline's styles for what `to_tree_styles` gives."""
    styles = [_outline_style(name, value) for name, value in values.items() if name not in (_CUSTOM_STYLES, _ORIGINALS)]
    for pair in _listed(values.get(_ORIGINALS)):
        if len(_listed(pair)) == 2 and pair[0] in styles:
            styles.remove(pair[0])
            styles += filter(is_style, _listed(pair[1]))
    styles += filter(is_style, _listed(values.get(_CUSTOM_STYLES)))
    return styles


def _listed(value: object) -> list[Any]:
    return value if isinstance(value, list) else []


def _outline_style(name: str, value: Any) -> Style:
    if name in _FLAG_STYLES:
        return _FLAG_STYLES[name]
    if name == "link":
        return {"type": "link", "url": value}
    if name == "highlight":
        argb = css_to_argb(value) if isinstance(value, str) else _DEFAULT_HIGHLIGHT
        if argb is not None:
            return {"type": "highlight", "colorArgb": argb}
    return {"type": "custom", "typeId": PREFIX + name, "payload": value}
