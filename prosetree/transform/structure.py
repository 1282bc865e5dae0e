"""Questions about where a document can be split, joined, lifted, wrapped or added to."""

from collections.abc import Sequence

import attrs as attr

from prosetree.errors import PositionError, brief
from prosetree.schema import Attrs, Fragment, Node, NodeRange, NodeType, ResolvedPos, Slice
from prosetree.schema.fragment import check_range


@attr.frozen
class NodeTypeWithAttrs:
    """A node that is yet to be made: a wrapper, or the part that a split leaves after it."""

    type: NodeType
    attrs: Attrs | None = None


TypesAfter = Sequence[NodeTypeWithAttrs | None]


def check_depth(depth: int, least: int, most: int, action: str) -> None:
    """Raise a `PositionError` unless `depth` is a whole number from `least` to `most`."""
    if type(depth) is not int or not least <= depth <= most:
        allowed = f"from {least} to {most}" if least <= most else "inside a node, and there is none here"
        raise PositionError(f"the depth of this {action} must be {allowed}, not {brief(depth)}")


def resolve_range(doc: Node, from_: int, to: int) -> tuple[ResolvedPos, ResolvedPos]:
    """Resolve both ends of a range, or raise a `PositionError` if it is not a range in `doc`."""
    check_range(from_, to, doc.content.size)
    start = doc.resolve(from_)
    return start, start if to == from_ else doc.resolve(to)


def is_isolating(node: Node) -> bool:
    """Tell whether edits should stay on one side of this node's boundary."""
    return bool(node.type.spec.get("isolating"))


def lift_target(range_: NodeRange) -> int | None:
    """Return the depth that the nodes in `range_` can be lifted to, if any. A lift never leaves an isolating node."""
    start, end = range_.from_, range_.to
    content = range_.parent.content.cut_by_index(range_.start_index, range_.end_index)
    # Whether a part of the node that the lift splits stays behind, before and after the lifted content.
    stays_before = stays_after = False
    for depth in range(range_.depth, -1, -1):
        node = start.node(depth)
        index, end_index = start.index(depth) + stays_before, end.index_after(depth) - stays_after
        if depth < range_.depth and node.can_replace(index, end_index, content):
            return depth
        if depth == 0 or is_isolating(node) or not _can_cut(node, index, end_index):
            break
        stays_before, stays_after = stays_before or index > 0, stays_after or end_index < node.child_count
    return None


def _can_cut(node: Node, start: int, end: int) -> bool:
    """Tell whether the children before `start` and those from `end` on are each valid on their own, or absent."""
    count = node.child_count
    return (start == 0 or node.can_replace(start, count)) and (end == count or node.can_replace(0, end))


def find_wrapping(
    range_: NodeRange, node_type: NodeType, attrs: Attrs | None = None, inner_range: NodeRange | None = None
) -> list[NodeTypeWithAttrs] | None:
    """Return the wrappers, outermost first, that put `range_` in a `node_type`, or None if there is no way.

    Other nodes are added around and inside it where the schema needs them. `inner_range` names the content that has
    to fit inside, if it is not that of `range_`. As in the browser, marks on the nodes are not looked at.
    """
    outside = _wrappers_outside(range_, node_type)
    inside = None if outside is None else _wrappers_inside(inner_range or range_, node_type)
    if outside is None or inside is None:
        return None
    return [*map(NodeTypeWithAttrs, outside), NodeTypeWithAttrs(node_type, attrs), *map(NodeTypeWithAttrs, inside)]


def _wrappers_outside(range_: NodeRange, node_type: NodeType) -> Sequence[NodeType] | None:
    wrappers = range_.parent.content_match_at(range_.start_index).find_wrapping(node_type)
    if wrappers is None:
        return None
    outermost = wrappers[0] if wrappers else node_type
    return wrappers if range_.parent.can_replace_with(range_.start_index, range_.end_index, outermost) else None


def _wrappers_inside(range_: NodeRange, node_type: NodeType) -> Sequence[NodeType] | None:
    first = range_.parent.maybe_child(range_.start_index)
    wrappers = None if first is None else node_type.content_match.find_wrapping(first.type)
    if wrappers is None:
        return None
    innermost = wrappers[-1] if wrappers else node_type
    match = innermost.content_match.match_fragment(range_.parent.content, range_.start_index, range_.end_index)
    return wrappers if match is not None and match.valid_end else None


def type_after(types_after: TypesAfter | None, level: int) -> NodeTypeWithAttrs | None:
    """Return what the caller of a split asked for at `level`, counted from the outermost node that is split."""
    return types_after[level] if types_after and level < len(types_after) else None


def can_split(doc: Node, pos: int, depth: int = 1, types_after: TypesAfter | None = None) -> bool:
    """Tell whether `Transform.split` can split `depth` levels of nodes at `pos`."""
    at = doc.resolve(pos)
    if type(depth) is not int or depth < 1:
        raise PositionError(f"the depth of a split must be a whole number above 0, not {brief(depth)}")
    base = at.depth - depth
    if base < 0:
        return False
    for level in range(at.depth, base, -1):
        node, index = at.node(level), at.index(level)
        rest = node.content.cut_by_index(index, node.child_count)
        if level == at.depth:
            kept, after = index, types_after[-1] if types_after else None
        else:
            kept, after = index + 1, type_after(types_after, level - base - 1)
            if first := type_after(types_after, level - base):
                rest = rest.replace_child(0, first.type.create(first.attrs))
        if (
            is_isolating(node)
            or not node.can_replace(kept, node.child_count)
            or not (after or node).type.valid_content(rest)
        ):
            return False
    index, outermost = at.index_after(base), type_after(types_after, 0) or at.node(base + 1)
    return at.node(base).can_replace_with(index, index, outermost.type)


def can_join(doc: Node, pos: int) -> bool:
    """Tell whether the nodes before and after `pos` can be joined."""
    at = doc.resolve(pos)
    index = at.index()
    return _joinable(at.node_before, at.node_after) and at.parent.can_replace(index, index + 1)


def _joinable(before: Node | None, after: Node | None) -> bool:
    """Tell whether the content of `after` may follow that of `before`, with line breaks counted as text."""
    if before is None or after is None or before.is_leaf:
        return False
    if not after.content.size:
        return before.content_match_at(before.child_count).valid_end
    if not after.inline_content:
        return before.can_replace(before.child_count, before.child_count, after.content)
    schema = before.type.schema
    match = before.content_match_at(before.child_count)
    for child in after.content:
        following = match.match_type(schema.nodes["text"] if child.type is schema.linebreak_replacement else child.type)
        if following is None or not before.type.allows_marks(child.marks):
            return False
        match = following
    return match.valid_end


def join_point(doc: Node, pos: int, dir: int = -1) -> int | None:
    """Return the nearest place where an ancestor of `pos` can join the node before it (after it if `dir` > 0).

    Textblocks are not joined.
    """
    at = doc.resolve(pos)
    for depth in range(at.depth, -1, -1):
        parent, index = at.node(depth), at.index(depth)
        if depth == at.depth:
            before, after = at.node_before, at.node_after
        else:
            index += dir > 0
            pos = at.before(depth + 1) if dir < 0 else at.after(depth + 1)
            before, after = parent.child(index - 1) if index else None, parent.maybe_child(index)
        if (
            before is not None
            and not before.is_textblock
            and _joinable(before, after)
            and parent.can_replace(index, index + 1)
        ):
            return pos
    return None


def insert_point(doc: Node, pos: int, node_type: NodeType) -> int | None:
    """Return a place for a `node_type` at `pos`, or just outside the nodes that start or end there; else None."""
    at = doc.resolve(pos)
    if at.parent.can_replace_with(at.index(), at.index(), node_type):
        return pos
    if at.parent_offset == 0:
        for depth in reversed(range(at.depth)):
            index = at.index(depth)
            if at.node(depth).can_replace_with(index, index, node_type):
                return at.before(depth + 1)
            if index > 0:
                return None
    if at.parent_offset == at.parent.content.size:
        for depth in reversed(range(at.depth)):
            index = at.index_after(depth)
            if at.node(depth).can_replace_with(index, index, node_type):
                return at.after(depth + 1)
            if index < at.node(depth).child_count:
                return None
    return None


def drop_point(doc: Node, pos: int, slice: Slice) -> int | None:
    """Return a place for `slice` at `pos` or beside one of its ancestors, the nearer side first; else None."""
    at = doc.resolve(pos)
    if not slice.content.size:
        return pos
    content = slice.content
    for _ in range(slice.open_start):
        content = content.child(0).content
    tests = [_fits_as_it_is, _fits_when_wrapped] if slice.size and not slice.open_start else [_fits_as_it_is]
    for fits in tests:
        if fits(at.parent, at.index(), content):
            return pos
        for depth in range(at.depth, 0, -1):
            index = at.index(depth - 1)
            sides = [(index, at.before(depth)), (index + 1, at.after(depth))]
            if 2 * pos > at.start(depth) + at.end(depth):
                sides.reverse()
            for index, place in sides:
                if fits(at.node(depth - 1), index, content):
                    return place
    return None


def _fits_as_it_is(parent: Node, index: int, content: Fragment) -> bool:
    return parent.can_replace(index, index, content)


def _fits_when_wrapped(parent: Node, index: int, content: Fragment) -> bool:
    wrappers = parent.content_match_at(index).find_wrapping(content.child(0).type)
    return wrappers is not None and len(wrappers) > 0 and parent.can_replace_with(index, index, wrappers[0])
