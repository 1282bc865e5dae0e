"""Merging what a node or a word is, apart from its content: its type, attributes and marks, each by itself."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeAlias

from prosetree.commands.rewrite.conflicts import Referee
from prosetree.commands.rewrite.three_way.parts import BASE, CURRENT, NEW, SIDE, Part, conflict_at
from prosetree.errors import ProsetreeError
from prosetree.schema import Mark, Node, NodeType
from prosetree.schema.values import same_value

Marks: TypeAlias = tuple[Mark, ...]
Decide: TypeAlias = Callable[[], int]
"""Reports a conflict, and returns the side that wins it."""


def is_changed(base: Node, side: Node, is_exact: bool) -> bool:
    """Tell whether a side changed a node's type or attributes.

    Unless the base `is_exact`, its format may have lost them, so only a value that it did carry can have been changed.
    """
    if base.type is not side.type:
        return is_exact
    defaults = base.type.default_attrs or {}
    changed = [name for name, value in base.attrs.items() if not same_value(value, side.attrs[name])]
    return any(is_exact or base.attrs[name] != defaults.get(name) for name in changed if name != "id" or base.is_inline)


def merge_markup(parts: Sequence[Part | None], referee: Referee) -> Node:
    """Return a node with the merged type, attributes and marks of the versions. Its content is of no account."""
    ours, shared, theirs = parts
    if ours is None or theirs is None:
        only = ours or theirs or shared
        assert only is not None
        return only.node
    current, base, new = ours.node, shared and shared.node, theirs.node
    if new.same_markup(base or current):
        return current
    winners: list[int] = []

    def decide() -> int:
        if not winners:
            versions = [part and describe(part.node) for part in parts]
            winners.append(SIDE[referee.decide(conflict_at("attrs", ours, None, versions, "new"))])
        return winners[0]

    kind: NodeType = _choose(current.type, base and base.type, new.type, decide)
    versions = [{name: value for name, value in node.attrs.items() if name != "id"} for node in (current, new)]
    before = base.attrs if base else kind.default_attrs or {}
    attributes = _merge_values(versions[0], before, versions[1], kind.attrs, decide)
    if "id" in kind.attrs:
        attributes["id"] = new.attrs.get("id") if current.attrs.get("id") is None else current.attrs["id"]
    marks = merge_marks(current.marks, base.marks if base else (), new.marks, decide)
    try:
        return kind.create(attributes, None, marks)
    except ProsetreeError:  # two types give one name to attributes with different values
        return current if decide() == CURRENT else new


def describe(node: Node) -> dict[str, Any]:
    """Return a node's JSON without its content and its id."""
    described = node.copy().to_json()
    described.get("attrs", {}).pop("id", None)
    return described


def _choose(current: Any, base: Any, new: Any, decide: Decide) -> Any:
    if same_value(new, base) or same_value(new, current):
        return current
    return new if same_value(current, base) or decide() == NEW else current


def _merge_values(
    current: Mapping[str, Any],
    base: Mapping[str, Any],
    new: Mapping[str, Any],
    names: Mapping[str, Any],
    decide: Decide,
) -> dict[str, Any]:
    """Merge attributes by name. Those that hold an object, as the block schema's `foreign` does, are merged by key."""
    merged = {}
    for name in names:
        if name in current and name in new:
            values = current[name], base.get(name), new[name]
            is_disputed = values[BASE] != values[CURRENT] != values[NEW] != values[BASE]
            if is_disputed and all(isinstance(value, dict | None) for value in values):
                keys = {**(values[CURRENT] or {}), **(values[NEW] or {})}
                ours, shared, theirs = ({key: (value or {}).get(key) for key in keys} for value in values)
                by_key = _merge_values(ours, shared, theirs, keys, decide)
                merged[name] = {key: value for key, value in by_key.items() if value is not None} or None
            else:
                merged[name] = _choose(*values, decide)
        elif name in current or name in new:
            merged[name] = current[name] if name in current else new[name]
    return merged


def merge_marks(current: Marks, base: Marks, new: Marks, decide: Decide) -> Marks:
    """Merge sets of marks. One mark's versions are merged by attribute, so a link keeps what a format lost of it."""
    if new in (base, current):
        return current
    if current == base:
        return new
    merged: list[Mark] = []
    for kind in dict.fromkeys(mark.type for mark in (*current, *new)):
        ours, shared, theirs = ([mark for mark in marks if mark.type is kind] for marks in (current, base, new))
        if not kind.excludes(kind):
            merged += [
                mark for mark in dict.fromkeys(ours + theirs) if mark not in shared or (mark in ours and mark in theirs)
            ]
        elif ours and theirs:
            before = shared[0].attrs if shared else {name: each.default for name, each in kind.attrs.items()}
            merged.append(kind.create(_merge_values(ours[0].attrs, before, theirs[0].attrs, kind.attrs, decide)))
        elif not shared or shared == ours + theirs:
            merged += [] if shared else ours + theirs
        elif theirs or _differs_in_a_set_value(shared[0], ours[0]):
            merged += ours if decide() == CURRENT else theirs
    together: Marks = ()
    for mark in merged:
        together = mark.add_to_set(together)
    if len(together) < len(merged):
        return current if decide() == CURRENT else new
    return together


def _differs_in_a_set_value(base: Mark, current: Mark) -> bool:
    """Tell whether a mark differs from the base's in more than what a format may have left at its default."""
    return any(base.attrs[name] not in (each.default, current.attrs[name]) for name, each in base.type.attrs.items())
