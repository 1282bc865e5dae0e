"""How deep the blocks of a group reach. Chunks remember it, so after an edit only those on its path are read again."""

from typing import NamedTuple

from prosetree.schema import Fragment, Node, is_carrier


class GroupDepth(NamedTuple):
    """What lies in a group, counted from its own blocks, which have depth 0."""

    depth: int
    """The greatest depth of a block."""
    level: int
    """The greatest level of a block, which includes `indent`."""
    has_lists: bool
    """Whether there is a list or a quote below the group."""


def group_depth(group: Node) -> GroupDepth:
    return _of_chunk(group.content, group)


def _of_chunk(chunk: Fragment, group: Node) -> GroupDepth:
    facts, key = chunk._facts(), (GroupDepth, group.attrs["listType"])
    if key not in facts:
        of_part = _of_chunk if chunk._height else _of_container
        depths, levels, lists = zip(*[of_part(part, group) for part in chunk._items], strict=True)
        facts[key] = GroupDepth(max(depths), max(levels), any(lists))
    found: GroupDepth = facts[key]
    return found


def _of_container(container: Node, group: Node) -> GroupDepth:
    if container.child_count == 1:
        return GroupDepth(0, container.attrs["indent"], False)
    children = container.child(1)
    below = _of_chunk(children.content, children)
    if is_carrier(container, group):
        return GroupDepth(below.depth, below.level, True)
    has_lists = below.has_lists or children.attrs["listType"] != "Group"
    return GroupDepth(below.depth + 1, below.level + 1 + container.attrs["indent"], has_lists)
