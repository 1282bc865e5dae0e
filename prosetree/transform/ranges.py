"""Replacing and deleting as a person means it: the ends of the range are hints, and may move outwards."""

from collections.abc import Iterator
from typing import NamedTuple

from prosetree.schema import Fragment, Node, NodeType, ResolvedPos, Slice
from prosetree.transform.fit import check_open_depths, filled, fits_trivially, replace_step
from prosetree.transform.replace_steps import ReplaceStep
from prosetree.transform.step import Step
from prosetree.transform.structure import is_isolating, resolve_range


def range_to_delete(doc: Node, from_: int, to: int) -> tuple[int, int]:
    """Return the range grown over the nodes that it covers, as far as they cannot stay behind empty."""
    start, end = resolve_range(doc, from_, to)
    if _spans_whole_textblocks(start, end):
        start, end = _before_opening(start), _before_opening(end)
    covered = _covered_depths(start, end)
    for depth in covered:
        if depth == 0 or start.node(depth).type.content_match.valid_end:
            return start.start(depth), end.end(depth)
        parent = start.node(depth - 1)
        if depth == covered[-1] or parent.can_replace(start.index(depth - 1), end.index_after(depth - 1)):
            return start.before(depth), end.after(depth)
    # A range from the very start of a node into the middle of a later sibling takes the first node with it.
    for depth in range(1, min(start.depth, end.depth) + 1):
        if (
            _at_start(start, depth)
            and end.pos > start.end(depth)
            and not _at_end(end, depth)
            and start.start(depth - 1) == end.start(depth - 1)
            and start.node(depth - 1).can_replace(start.index(depth - 1), end.index(depth - 1))
        ):
            return start.before(depth), end.pos
    return start.pos, end.pos


def _at_start(at: ResolvedPos, depth: int) -> bool:
    """Tell whether only the starts of nodes lie between the start of the ancestor at `depth` and `at`."""
    return at.pos - at.start(depth) == at.depth - depth


def _at_end(at: ResolvedPos, depth: int) -> bool:
    return at.end(depth) - at.pos == at.depth - depth


def _spans_whole_textblocks(start: ResolvedPos, end: ResolvedPos) -> bool:
    """Tell whether a range goes from the start of one textblock to the start of another, past no isolating edge."""
    if start.pos == end.pos or not all(at.parent.is_textblock and at.parent_offset == 0 for at in (start, end)):
        return False
    shared = start.shared_depth(end.pos)
    return not any(is_isolating(at.node(depth)) for at in (start, end) for depth in range(shared + 1, at.depth + 1))


def _before_opening(at: ResolvedPos) -> ResolvedPos:
    """Return the position before all the nodes that `at` is at the very start of."""
    depth = at.depth
    while depth and _at_start(at, depth):
        depth -= 1
    return at.doc.resolve(at.before(depth + 1))


def _covered_depths(start: ResolvedPos, end: ResolvedPos) -> list[int]:
    """Return the depths, deepest first, at which a range covers all the content of a node."""
    depths = []
    for depth in range(min(start.depth, end.depth), -1, -1):
        if not (_at_start(start, depth) and _at_end(end, depth)):
            break
        if is_isolating(start.node(depth)) or is_isolating(end.node(depth)):
            break
        from_first_textblock_to_sibling = (
            0 < depth == start.depth == end.depth
            and start.parent.inline_content
            and end.parent.inline_content
            and end.start(depth - 1) == start.before(depth)
        )
        if start.start(depth) == end.start(depth) or from_first_textblock_to_sibling:
            depths.append(depth)
    return depths


class _Target(NamedTuple):
    """A range to try: from before the start's ancestor at `depth`, to after it if `whole`, else to the given end."""

    depth: int
    whole: bool


def replace_range_step(doc: Node, from_: int, to: int, slice: Slice) -> Step | None:
    """Return the step for `Transform.replace_range`, or None if there is nothing to do or no way to do it."""
    check_open_depths(slice)
    if not slice.size:
        return replace_step(doc, *range_to_delete(doc, from_, to))
    start, end = resolve_range(doc, from_, to)
    if fits_trivially(start, end, slice):
        return ReplaceStep(from_, to, slice)

    covered = [depth for depth in _covered_depths(start, end) if depth]
    targets = _targets(start, covered)
    for open_start, first in _openings(slice, start.node(targets[0].depth - 1)):
        for depth, whole in targets:
            index = start.index(depth - 1)
            if start.node(depth - 1).can_replace_with(index, index, first.type, first.marks):
                content = _close_left_side(slice.content, slice.open_start, open_start)
                piece = Slice(content, open_start, slice.open_end)
                return replace_step(doc, start.before(depth), end.after(depth) if whole else to, piece)

    # Nothing takes the first node as it is. The fitter gets the exact range, and then the covered nodes, widest first.
    step = replace_step(doc, from_, to, slice)
    for depth in reversed(covered):
        step = step or replace_step(doc, start.before(depth), end.after(depth), slice)
    return step


def _targets(start: ResolvedPos, covered: list[int]) -> list[_Target]:
    """Return the ranges to try, beginning with the widest covered node that holds no defining one."""
    preferred = exact = _Target(start.depth + 1, whole=False)
    partial: list[_Target] = []
    for depth in range(start.depth, 0, -1):
        node = start.node(depth)
        if _is_defining(node.type, "definingAsContext") or is_isolating(node):
            break
        if depth in covered:
            preferred = _Target(depth, whole=True)
        elif _at_start(start, depth):
            partial.append(_Target(depth, whole=False))
    targets = [exact, *reversed(partial), *(_Target(depth, whole=True) for depth in covered)]
    first = targets.index(preferred)
    return targets[first:] + targets[:first]


def _openings(slice: Slice, context: Node) -> Iterator[tuple[int, Node]]:
    """Yield each depth that the slice's start could be opened to, best first, with the node that then comes first.

    The best depth keeps the defining nodes around the slice's first content, unless `context` is such a node already.
    """
    left_side = [slice.content.child(0)]
    while len(left_side) <= slice.open_start and (first := left_side[-1].first_child) is not None:
        left_side.append(first)
    preferred = slice.open_start
    for depth in reversed(range(slice.open_start)):
        node = left_side[depth]
        defining = _is_defining(node.type, "definingForContent")
        if defining and not node.same_markup(context):
            preferred = depth
        elif defining or not node.is_textblock:
            break
    openings = list(enumerate(left_side))
    yield from openings[preferred::-1] + openings[:preferred:-1]


def _is_defining(node_type: NodeType, aspect: str) -> bool:
    return bool(node_type.spec.get("defining") or node_type.spec.get(aspect))


def _close_left_side(content: Fragment, old_open: int, new_open: int) -> Fragment:
    """Complete the nodes down the left side of `content` that are open at depth `old_open` but not at `new_open`."""
    if not old_open:
        return content
    first = content.child(0)
    inner = _close_left_side(first.content, old_open - 1, new_open - 1)
    return content.replace_child(0, first.copy(filled(first.type, inner) if new_open <= 0 else inner))
