"""Marks as the `styles` of a block's text, and back.

A style's value is `True` for a mark that needs no attributes, the bare value for a mark with one attribute, and
otherwise a dict. Several marks of one type, such as overlapping comments, are a list of those.
Styles that the schema lacks ride in the `foreign` mark.
"""

from collections.abc import Container, Mapping
from itertools import groupby
from typing import Any

from prosetree.schema import Mark, MarkType
from prosetree.schema.values import EMPTY, FlatDict, freeze

WRAPPER = "blocknoteInline"
"""The style whose value is the type and the props of BlockNote's custom inline content that a text is in."""


def mark_from_style(kind: MarkType, value: object) -> Mark:
    """Return the mark for a style's value."""
    if isinstance(value, Mapping):
        return kind.create(value)
    if value is True or not kind.attrs:
        return kind.create()
    return kind.create({next(iter(kind.attrs)): value})


def marks_from_style(kind: MarkType, value: object) -> list[Mark]:
    """Return the marks for a style's value, which is a list if several marks of the type overlap."""
    values = value if isinstance(value, list) and not kind.excludes(kind) else [value]
    return [mark_from_style(kind, each) for each in values]


def styles_from_marks(marks: tuple[Mark, ...]) -> Mapping[str, Any]:
    """Return the styles of all marks but the link."""
    styles: dict[str, Any] = {}
    for mark in marks:  # Most marks, such as bold, have no attributes, and stand for `True`.
        if mark.type.name != "link":
            if mark.attrs or mark is not mark.type._plain or mark.type.name in styles:
                return _styles_with_values(marks)
            styles[mark.type.name] = True
    return FlatDict(styles) if styles else EMPTY


def _styles_with_values(marks: tuple[Mark, ...]) -> Mapping[str, Any]:
    styles: dict[str, Any] = {}
    for kind, group in groupby(marks, lambda mark: mark.type):
        if kind.name == "foreign":
            merge_foreign(styles, next(group).attrs["styles"], kind.schema.marks)
        elif kind.name != "link":
            values = [style_value(mark) for mark in group]
            styles[kind.name] = values if len(values) > 1 else values[0]
    return freeze(styles) if styles else EMPTY


def style_value(mark: Mark) -> object:
    """Return the value of the style that a mark is."""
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
