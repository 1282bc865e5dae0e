"""Checking the positions that a caller gives, and telling which edges of nodes a position touches."""

from prosetree.errors import PositionError, brief
from prosetree.schema import Node, ResolvedPos
from prosetree.schema.fragment import check_range


def resolve_range(doc: Node, from_: int, to: int) -> tuple[ResolvedPos, ResolvedPos]:
    """Resolve both ends of a range, or raise a `PositionError` if it is not a range in `doc`."""
    check_range(from_, to, doc.content.size)
    start = doc.resolve(from_)
    return start, start if to == from_ else doc.resolve(to)


def check_depth(depth: int, least: int, most: int, action: str) -> None:
    """Raise a `PositionError` unless `depth` is a whole number from `least` to `most`."""
    if type(depth) is not int or not least <= depth <= most:
        allowed = f"from {least} to {most}" if least <= most else "inside a node, and there is none here"
        raise PositionError(f"the depth of this {action} must be {allowed}, not {brief(depth)}")


def depths_starting_at(at: ResolvedPos) -> range:
    """Return the depths, innermost first, of the ancestors that have nothing but opening tags before `at`."""
    if at.parent_offset:
        return range(0)
    outermost = at.depth
    while outermost and at.index(outermost - 1) == 0:
        outermost -= 1
    return range(at.depth, outermost - 1, -1)


def depths_ending_at(at: ResolvedPos) -> range:
    """Return the depths, innermost first, of the ancestors that have nothing but closing tags after `at`."""
    if at.parent_offset < at.parent.content.size:
        return range(0)
    outermost = at.depth
    while outermost and at.index(outermost - 1) + 1 == at.node(outermost - 1).child_count:
        outermost -= 1
    return range(at.depth, outermost - 1, -1)


def is_isolating(node: Node) -> bool:
    """Tell whether edits should stay on one side of this node's edges, as they do at a table cell."""
    return bool(node.type.spec.get("isolating"))
