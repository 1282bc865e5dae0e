"""The props of BlockNote's blocks and cells as the tree's, and back.

Props at their defaults are left out of the tree. Those that it lacks, such as a block's `backgroundColor`, are foreign
props of the same name, unless that name means something else there.
"""

from collections.abc import Mapping
from typing import Any

from prosetree.conversions.blocknote.originals import PROP, Originals
from prosetree.conversions.blocknote.runs import ignore
from prosetree.conversions.report import Warn
from prosetree.errors import ProsetreeError, brief
from prosetree.schema import NodeType, block_schema
from prosetree.schema.blocks.definitions import LATER_TYPES
from prosetree.schema.presets.blocknote import DEFAULT_PROPS
from prosetree.schema.values import EMPTY, same_value, thaw

_TREE_NAMES: dict[str, Mapping[str, str]] = {
    "image": {"name": "alt", "previewWidth": "width"},
    "video": {"previewWidth": "width"},
}
_OWN_NAMES = {kind: {ours: theirs for theirs, ours in names.items()} for kind, names in _TREE_NAMES.items()}
USUAL_PROPS = {
    kind: {name: value for name, value in props.items() if value is not None} for kind, props in DEFAULT_PROPS.items()
}
_ALWAYS_SAID = ("level", "checked")
_SAID_ELSEWHERE = ("start", "caption")
_ON_EVERY_BLOCK = frozenset({*block_schema().nodes["blockContainer"].attrs, "listType", "listStart", PROP})
_RESERVED = _ON_EVERY_BLOCK.union(
    ["meta"],
    *DEFAULT_PROPS.values(),
    *(kind.attrs for name, kind in block_schema().nodes.items() if name not in LATER_TYPES),
)
_NOTHING_LOST = (("textAlignment", "left"), ("language", ""))


def read_props(kind: str, given: Mapping[str, Any], node_type: NodeType, warn: Warn) -> dict[str, Any]:
    """Return the props of a `node_type` for those of BlockNote's `kind`, less any that cannot stand there."""
    defaults = DEFAULT_PROPS.get(kind)
    if defaults is None:
        return {name: value for name, value in given.items() if _is_written(name, value, None)}
    props = {name: defaults[name] for name in _ALWAYS_SAID if name in defaults}
    for name, value in given.items():
        if name in defaults and (value is None or name in _SAID_ELSEWHERE or same_value(value, defaults[name])):
            continue
        own = _TREE_NAMES.get(kind, EMPTY).get(name, name)
        if name in defaults and own in node_type.attrs:
            try:
                props[own] = node_type.compute_attrs({own: as_meant(name, value)})[own]
            except ProsetreeError:
                warn("bad-prop", f"{kind} cannot have the {name} {brief(value)} here; it is kept for BlockNote alone")
        elif _is_written(name, value, defaults):
            props[name] = value
    return props


def as_meant(name: str, value: Any) -> Any:
    """Return the boolean or the number that a prop means, if an application has stored it as a string."""
    if name == "checked" and value in ("true", "false"):
        return value == "true"
    is_digits = isinstance(value, str) and value.isdecimal() and len(value) < 10
    return int(value) if is_digits and name in ("start", "previewWidth", "colspan", "rowspan") else value


def keep_lost_props(kind: str, given: Mapping[str, Any], props: Mapping[str, Any], originals: Originals) -> None:
    """Keep whichever of the `given` props would not come back from the tree's `props`."""
    written = _blocknote_props(kind, props, ignore)
    for name, value in given.items():
        if name not in written or not same_value(written[name], value):
            originals.keep(f"{kind}.{name}", written.get(name), value)


def write_props(kind: str, props: Mapping[str, Any], originals: Originals, warn: Warn) -> dict[str, Any]:
    """Return all the props of BlockNote's `kind`, with a warning for each of the tree's that has no place there."""
    written = _blocknote_props(kind, props, warn)
    for place in originals.places():
        name = place.removeprefix(f"{kind}.")
        if name != place and originals.holds(place, written.get(name)):
            written[name] = originals.restore(place, written.get(name))
        elif name == place and "." in place:
            warn("dropped-prop", f"{place} is gone, as the block is now a {kind}")
    return written


def _blocknote_props(kind: str, props: Mapping[str, Any], warn: Warn) -> dict[str, Any]:
    written = dict(USUAL_PROPS.get(kind, EMPTY))
    for own, value in props.items():
        name = _OWN_NAMES.get(kind, EMPTY).get(own, own)
        if kind in DEFAULT_PROPS and (own, value) in _NOTHING_LOST:
            continue
        if _is_written(name, value, DEFAULT_PROPS.get(kind)):
            written[name] = thaw(value)
        elif name != PROP:
            warn("dropped-prop", f"BlockNote's {kind} has no place for {own}: {brief(value)}")
    return written


def _is_written(name: str, value: object, defaults: Mapping[str, Any] | None) -> bool:
    """Tell whether a prop passes under its name, for a default type with its `defaults` or for a custom one."""
    if defaults is None:
        return name not in _ON_EVERY_BLOCK
    return isinstance(value, str | int | float) and (name in defaults or name not in _RESERVED)
