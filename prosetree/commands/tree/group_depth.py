"""How deep the blocks of a group reach. Chunks remember it, so after an edit only those on its path are read again."""

from typing import NamedTuple

from prosetree.commands.tree.items import PLAIN, indent_of, is_frame, list_type_of
from prosetree.limits import with_stack
from prosetree.schema import Node, is_carrier
from prosetree.schema.fragment import Summary


class GroupDepth(NamedTuple):
    """What lies in a group, counted from its own blocks, which have depth 0."""

    depth: int
    """The greatest depth of a block."""
    level: int
    """The greatest level of a block, which includes `indent`."""
    has_lists: bool
    """Whether there is a list or a quote below the group."""


@with_stack
def group_depth(group: Node) -> GroupDepth:
    """Return how deep the blocks of a group reach."""
    return _DEPTH.of(group)


def _deepest(parts: list[GroupDepth]) -> GroupDepth:
    depths, levels, lists = zip(*parts, strict=True)
    return GroupDepth(max(depths), max(levels), any(lists))


def _of_container(container: Node, group: Node) -> GroupDepth:
    if is_frame(container):
        inside = _DEPTH.of(container) if container.child_count else GroupDepth(0, 0, False)
        return GroupDepth(inside.depth + 1, inside.level + 1, False)
    if container.child_count == 1:
        return GroupDepth(0, indent_of(container), False)
    children = container.child(1)
    below = _DEPTH.of(children)
    if is_carrier(container, group):
        return GroupDepth(below.depth, below.level, True)
    has_lists = below.has_lists or list_type_of(children) != PLAIN
    return GroupDepth(below.depth + 1, below.level + 1 + indent_of(container), has_lists)


_DEPTH = Summary(_of_container, _deepest, parent_attr="listType")
