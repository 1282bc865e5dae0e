"""A type's attributes as props, and back.

An attribute with a meaning becomes the prop of that meaning, and any other keeps its name. Defaults are left out, so
that no format warns of them. Writers rely on props being well-formed, and most editors check none of their attributes;
so a value that its prop cannot hold, or whose name a prop has taken, is kept under the prop "foreign":

    heading {textAlign: "center", level: 2}     {"textAlignment": "center", "level": 2}
    heading {level: 9, anchor: "top"}           {"level": 1, "anchor": "top", "foreign": {"level": 9}}
"""

import re
from collections.abc import Mapping
from contextlib import suppress
from functools import cache, lru_cache
from typing import Any, TypeAlias

from prosetree.conversions.blocks.model import PLACEMENT
from prosetree.conversions.report import Warn
from prosetree.errors import ContentError, brief
from prosetree.schema import MarkType, NodeType, Schema, block_schema
from prosetree.schema.presets.meanings import meanings_of
from prosetree.schema.schema import look_up
from prosetree.schema.values import EMPTY, same_value

Kind: TypeAlias = NodeType | MarkType

_REQUIRED_PROPS: Mapping[str, Mapping[str, Any]] = {
    "heading": {"level": 1},
    "codeBlock": {"language": ""},
    "taskItem": {"checked": False},
    "math": {"latex": ""},
    "link": {"href": ""},
    **{media: {"url": ""} for media in ("image", "video", "file", "embed")},
}
"""The props that are always there, by meaning, with the value that stands in if the attribute has none."""
_SAYS_NOTHING = {"language": "", "textAlignment": "left", "checked": False, "open": False}
_SAYS_NOTHING |= {"start": 1, "colspan": 1, "rowspan": 1, "level": 1, "trigger": "@"}
_CHECKED_BY = {
    **dict.fromkeys(("level", "textAlignment"), "heading"),
    **dict.fromkeys(("url", "alt", "title", "width"), "image"),
    **dict.fromkeys(("colspan", "rowspan"), "tableCell"),
    "checked": "todo",
    "start": "blockGroup",
}
"""The type of the block schema whose attribute of the same name checks a prop."""
_TEXT_PROPS = frozenset({"language", "name", "latex", "href", "label", "trigger", "color", "backgroundColor"})


@lru_cache(maxsize=1024)
def preferred_type(schema: Schema, meaning: str, inline: bool = False) -> NodeType | None:
    """Return the node type that is built for a meaning: of several, the first of those that hold the most props."""
    meanings = meanings_of(schema)
    kinds = [kind for kind in schema.nodes.values() if meanings.name_of(kind) == meaning and kind.is_inline == inline]
    return max(kinds, key=lambda kind: len(attribute_names(kind)), default=None)


@lru_cache(maxsize=1024)
def attribute_names(kind: Kind) -> Mapping[str, str]:
    """Return the attribute that holds each prop of a type's meaning."""
    meaning = meanings_of(kind.schema).of(kind)
    return meaning.attrs if meaning else EMPTY


@cache
def _taken_names(is_custom: bool) -> frozenset[str]:
    """Return the names that mean something as a prop: of any block, or of some built-in type."""
    nodes = block_schema().nodes
    kinds = [nodes["blockContainer"]] if is_custom else nodes.values()
    return PLACEMENT.union(*(kind.attrs for kind in kinds), () if is_custom else ("variant", "rowAttrs", *_TEXT_PROPS))


def to_props(kind: Kind, attrs: Mapping[str, Any], *, as_custom: bool = False) -> dict[str, Any]:
    """Return the props for a node's or a mark's attributes.

    With `as_custom` no meaning is applied, and defaults are included, as they are for the block schema's own types.
    """
    meaning = None if as_custom else meanings_of(kind.schema).of(kind)
    props = dict(_REQUIRED_PROPS.get(meaning.name, EMPTY)) if meaning else {}
    prop_names = {attribute: prop for prop, attribute in meaning.attrs.items()} if meaning else EMPTY
    foreign: dict[str, Any] = {}
    for name, value in attrs.items():
        is_default = same_value(value, kind.attrs[name].default)
        prop = prop_names.get(name)
        if prop is None:
            if is_default and (value is None or not as_custom):
                continue
            is_block = isinstance(kind, NodeType) and kind.is_block
            is_taken = name in _taken_names(as_custom) if is_block or not as_custom else name == "foreign"
            (foreign if is_taken and not (as_custom and name == "id") else props)[name] = value
        elif not is_default or prop in props or prop == "start":
            checked = _checked_prop(prop, value)
            if checked is not None:
                props[prop] = checked
            if not is_default and (
                checked is None or not same_value(_attribute_value(kind, name, prop, checked), value)
            ):
                foreign[name] = value
    return props | {"foreign": foreign} if foreign else props


def _checked_prop(prop: str, value: Any) -> Any:
    """Return the value that a prop takes for an attribute's; `None` if it can take none."""
    if prop in _TEXT_PROPS:
        return value if isinstance(value, str) else None
    if prop not in _CHECKED_BY or value is None:
        return value
    if prop == "width" and isinstance(value, str) and (pixels := re.fullmatch(r"([0-9]{1,9})(?:px)?", value)):
        value = int(pixels[1])
    elif prop == "checked" and value in ("true", "false", 1, 0):
        value = value in ("true", 1)
    try:
        return block_schema().nodes[_CHECKED_BY[prop]].compute_attrs({prop: value})[prop]
    except ContentError:
        return None


def _attribute_value(kind: Kind, name: str, prop: str, value: Any) -> Any:
    """Where a prop says "none" with an empty string, an attribute that is `null` by default says it with that."""
    is_unset = value == "" and prop in ("language", "url", "latex", "href")
    return None if is_unset and kind.attrs[name].default is None else value


def to_attrs(
    kind: Kind, props: Mapping[str, Any], warn: Warn, *, strict: bool = False, as_custom: bool = False
) -> dict[str, Any]:
    """Return valid attributes for `props`, which may go by their meanings' names or by the type's own.

    What the type has no attribute for, or refuses, is left out with a warning; with `strict` it is an error.
    With `as_custom`, no meaning is applied.
    """
    if not props and kind._attributes.defaults is not None:
        return {}
    names = EMPTY if as_custom else attribute_names(kind)
    given: dict[str, Any] = {}
    foreign = props["foreign"] if "foreign" in props and isinstance(props["foreign"], Mapping) else None
    for prop, value in props.items():
        if prop in names:
            given.setdefault(names[prop], _attribute_value(kind, names[prop], prop, value))
        elif prop in kind.attrs and not (prop == "foreign" and foreign):
            given[prop] = value
        elif prop != "foreign" and value is not None and not same_value(value, _SAYS_NOTHING.get(prop)):
            if strict:
                look_up({**names, **kind.attrs}, prop, f"{kind.name} prop")
            warn("dropped-prop", f"{kind.name} has no place for {prop}: {brief(value)}")
    prop_names = {attribute: prop for prop, attribute in names.items()} if foreign else EMPTY
    for name, value in (foreign or EMPTY).items():
        if name not in kind.attrs:
            warn("dropped-prop", f"{kind.name} has no place for {name}: {brief(value)}")
        elif name not in prop_names or _checked_prop(prop_names[name], value) in (None, props.get(prop_names[name])):
            given[name] = value  # unless its prop was edited since
    return _accepted(kind, given, warn, strict)


def _accepted(kind: Kind, given: Mapping[str, Any], warn: Warn, strict: bool) -> dict[str, Any]:
    """Return those of `given` that the type accepts, and an empty value for each required attribute that is missing."""
    accepted = {}
    for name, value in given.items():
        try:
            accepted[name] = kind._attributes.checked(name, value)
        except ContentError:
            if strict:
                raise
            warn("dropped-prop", f"{kind.name} cannot have the {name} {brief(value)}")
    for name in () if strict else kind._attributes._required:
        if name not in accepted:
            for empty in ("", None, 0, False):
                with suppress(ContentError):
                    accepted[name] = kind._attributes.checked(name, empty)
                    break
    return accepted
