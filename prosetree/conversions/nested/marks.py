"""The marks of a schema as a text's styles and link, and back.

A mark with a meaning becomes the style that the block schema has for it, and any other mark a style of its own name.
Tiptap's `textStyle` is several styles in one mark. What a known mark has beyond its style goes into a second one:

    strong                                  {"bold": True}
    textStyle {color, fontSize}             {"textColor": color, "fontSize": fontSize}
    link {href, target: "_self"}            a Link, and {"linkAttrs": {"target": "_self"}}
"""

from collections.abc import Mapping
from itertools import groupby
from typing import Any, TypeAlias

from prosetree.conversions.blocks.styles import style_value
from prosetree.conversions.nested.attributes import attribute_names, to_attrs, to_props
from prosetree.conversions.report import Warn
from prosetree.schema import Mark, MarkType, Schema, block_schema
from prosetree.schema.presets.meanings import meanings_of
from prosetree.schema.schema import look_up
from prosetree.schema.values import freeze

Target: TypeAlias = tuple[str, str | None]
"""A link's address and title."""

_FLAGS = ("bold", "italic", "underline", "strike", "code", "subscript", "superscript")
_TEXT_STYLES = ("backgroundColor", "fontFamily", "fontSize", "lineHeight")
_HOMES: Mapping[str, tuple[tuple[str, str | None], ...]] = {
    **{flag: ((flag, None),) for flag in (*_FLAGS, "textStyle")},
    **{name: (("textStyle", name),) for name in _TEXT_STYLES},
    "textColor": (("textColor", "color"), ("textStyle", "color")),
    "highlight": (("highlight", "color"), ("textStyle", "backgroundColor")),
    "backgroundColor": (("textStyle", "backgroundColor"), ("highlight", "color")),
}
"""Where each style can live, best first: the meaning of a mark, and its prop."""
_REST = "Attrs"


def is_known_style(name: str) -> bool:
    """Tell whether a style's name is taken, so that a custom mark of that name has to go under "foreign"."""
    return name.removesuffix(_REST) in _HOMES or name.removesuffix(_REST) in block_schema().marks


def to_styles(marks: tuple[Mark, ...]) -> tuple[Mapping[str, Any], Target | None]:
    """Return the styles and the link that a set of marks stands for."""
    styles: dict[str, Any] = {}
    link = None
    for kind, group in groupby(marks, lambda mark: mark.type):
        meanings = meanings_of(kind.schema)
        meaning, same = meanings.name_of(kind), list(group)
        if meaning is None or meanings.mark(meaning) != kind or len(same) > 1:
            values = [style_value(mark) for mark in same]
            home = styles.setdefault("foreign", {}) if is_known_style(kind.name) else styles
            home[kind.name] = values if len(values) > 1 else values[0]
            continue
        props = to_props(kind, same[0].attrs)
        if meaning == "link":
            link = props.pop("href"), props.pop("title", None)
        elif meaning == "textStyle":
            styles |= _text_styles(props, kind.schema)
        elif meaning in _FLAGS:
            styles[meaning] = True
        elif color := props.pop("color", None) if props.get("color") else meaning == "highlight":
            styles[meaning] = color
        else:
            styles[meaning + _REST] = props
        if props:
            styles[meaning + _REST] = props
    return freeze(styles), link


def _text_styles(props: dict[str, Any], schema: Schema) -> dict[str, Any]:
    """Take the styles out of a `textStyle`'s props. A colour goes by its usual name if that would come back here."""
    meanings = meanings_of(schema)
    names = {name: name for name in _TEXT_STYLES}
    if not meanings.mark("textColor"):
        names["color"] = "textColor"
    if not meanings.mark("highlight"):
        names["backgroundColor"] = "highlight"
    for prop in names:
        if props.get(prop) == "":  # which Tiptap stores for each style that a pasted span does not set
            del props[prop]
    styles = {names[prop]: props.pop(prop) for prop in list(props) if prop in names and props[prop]}
    return styles if styles or props else {"textStyle": True}


def to_marks(
    schema: Schema, styles: Mapping[str, Any], link: Target | None, warn: Warn, *, strict: bool = False
) -> tuple[Mark, ...]:
    """Return the marks for styles and a link, with a warning for each that the schema lacks or another one excludes."""
    meanings = meanings_of(schema)
    known: dict[MarkType, dict[str, Any]] = {}
    custom: list[tuple[MarkType, Mapping[str, Any]]] = []
    if link is not None:
        if kind := meanings.mark("link"):
            known[kind] = {"href": link[0], "title": link[1]}
        else:
            warn("dropped-style", f"the schema has no links, so the text is no longer linked to {link[0][:200]!r}")
    foreign = styles.get("foreign") if isinstance(styles.get("foreign"), Mapping) else {}
    given = [(name, value, False) for name, value in styles.items() if name != "foreign" or not foreign]
    for name, value, is_own in [*given, *((name, value, True) for name, value in (foreign or {}).items())]:
        if value is None or value is False:
            continue
        home = None if is_own else _home(schema, name, value)
        if home is not None and (link is not None or meanings.name_of(home[0]) != "link"):
            known.setdefault(home[0], {}).update(home[1])
        elif (kind := schema.marks.get(name)) and (is_own or name not in _HOMES):
            values = value if isinstance(value, list) and not kind.excludes(kind) else [value]
            custom += [(kind, _custom_props(kind, each)) for each in values]
        else:
            if strict and not is_known_style(name):
                look_up(schema.marks, name, "style")
            warn("dropped-style", f"the schema has no style {name}")
    wanted = [kind.create(to_attrs(kind, props, warn, strict=strict)) for kind, props in (*known.items(), *custom)]
    return compatible_marks(wanted, warn)


def _home(schema: Schema, name: str, value: Any) -> tuple[MarkType, Mapping[str, Any]] | None:
    """Return the mark type that holds a known style, and the props that the style gives it."""
    meanings = meanings_of(schema)
    if name.endswith(_REST) and isinstance(value, Mapping):
        kind = meanings.mark(name.removesuffix(_REST))
        return None if kind is None else (kind, value)
    for meaning, prop in _HOMES.get(name, ()):
        kind = meanings.mark(meaning)
        if kind is None:
            continue
        if prop is None or (value is True and meaning == "highlight"):
            return kind, {}
        if prop in attribute_names(kind) or meaning == "highlight":
            return kind, {prop: "yellow" if value is True else value}
    return None


def _custom_props(kind: MarkType, value: object) -> Mapping[str, Any]:
    if isinstance(value, Mapping):
        return value
    return {} if value is True or not kind.attrs else {next(iter(kind.attrs)): value}


def compatible_marks(wanted: list[Mark], warn: Warn) -> tuple[Mark, ...]:
    """Return the marks that can stand together. A link outweighs all others, as its address would be lost with it."""
    link = next((mark for mark in wanted if meanings_of(mark.type.schema).name_of(mark.type) == "link"), None)
    marks: tuple[Mark, ...] = () if link is None else (link,)
    for mark in wanted:
        added = mark.add_to_set(marks)
        if link is None or link in added:
            marks = added
    if lost := ", ".join(sorted({mark.type.name for mark in wanted if mark not in marks})):
        warn("dropped-style", f"another style on the same text excludes {lost}")
    return marks
