"""Marks as the `styles` of a block's text, and back.

A style's value is `True` for a mark that needs no attributes, the bare value for a mark with one attribute, and
otherwise a dict. Styles that the schema lacks ride in the `foreign` mark.
"""

from collections.abc import Container, Mapping
from typing import Any

from prosetree.schema import Mark, MarkType
from prosetree.schema.values import EMPTY, freeze


def mark_from_style(kind: MarkType, value: object) -> Mark:
    if isinstance(value, Mapping):
        return kind.create(value)
    if value is True or not kind.attrs:
        return kind.create()
    return kind.create({next(iter(kind.attrs)): value})


def styles_from_marks(marks: tuple[Mark, ...]) -> Mapping[str, Any]:
    """Return the styles of all marks but the link."""
    styles: dict[str, Any] = {}
    for mark in marks:
        if mark.type.name == "foreign":
            merge_foreign(styles, mark.attrs["styles"], mark.type.schema.marks)
        elif mark.type.name != "link":
            styles[mark.type.name] = _style_value(mark)
    return freeze(styles) if styles else EMPTY


def _style_value(mark: Mark) -> object:
    if all(value is None for value in mark.attrs.values()) and mark is mark.type._plain:
        return True
    if len(mark.attrs) == 1:
        [value] = mark.attrs.values()
        if type(value) in (str, int, float):
            return value
    return mark.attrs


def merge_foreign(values: dict[str, Any], foreign: Mapping[str, Any], known: Container[str]) -> None:
    """Add foreign values under their own names; those whose names the schema uses stay under "foreign"."""
    for name, value in foreign.items():
        if name in known:
            values.setdefault("foreign", {})[name] = value
        else:
            values[name] = value
