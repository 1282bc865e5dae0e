"""Fitting a slice into a place where it does not belong as it is.

The slice is taken apart from the left. Each piece goes into the deepest open node that will have it, with nodes
closed, opened and filled in as the schema demands; a piece that fits nowhere is opened up or, at last, dropped.
What has been built is then joined to the document after the replaced range.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import attrs

from prosetree.errors import TransformError
from prosetree.schema import ContentMatch, Fragment, Node, NodeType, ResolvedPos, Slice
from prosetree.transform.replace_steps import ReplaceAroundStep, ReplaceStep
from prosetree.transform.step import Step
from prosetree.transform.structure import is_isolating, resolve_range


def replace_step(doc: Node, from_: int, to: int | None = None, slice: Slice | None = None) -> Step | None:
    """Return a step that replaces a range with as much of `slice` as can be made to fit.

    Return None if there is nothing to do, or no way to do it.
    """
    start, end = resolve_range(doc, from_, from_ if to is None else to)
    slice = Slice.empty if slice is None else slice
    check_open_depths(slice)
    if start.pos == end.pos and not slice.size:
        return None
    if fits_trivially(start, end, slice):
        return ReplaceStep(start.pos, end.pos, slice)
    frontier = _Frontier(start)
    rest = _Rest(slice.content, slice.open_start, slice.open_end)
    while rest.size > 0:
        spot = _find_spot(rest, frontier)
        rest = _place(rest, spot, frontier) if spot else rest.opened_further() or rest.without_first()
    return _finish(frontier, start, end)


def fits_trivially(start: ResolvedPos, end: ResolvedPos, slice: Slice) -> bool:
    """Tell whether `slice` is closed, and can stand in for a range that lies within one node."""
    return (
        not slice.open_start
        and not slice.open_end
        and start.start() == end.start()
        and start.parent.can_replace(start.index(), end.index(), slice.content)
    )


def check_open_depths(slice: Slice) -> None:
    """Raise a `TransformError` if `slice` claims to be open deeper than its content goes."""
    most = Slice.max_open(slice.content) if slice.open_start or slice.open_end else slice
    if not (0 <= slice.open_start <= most.open_start and 0 <= slice.open_end <= most.open_end):
        raise TransformError(f"{slice!r} can be open to the depths {most.open_start} and {most.open_end} at most")


def filled(node_type: NodeType, content: Fragment, at_end: bool = True) -> Fragment:
    """Return `content` with the nodes that a `node_type` requires before it and, if `at_end`, after it."""
    content = _required(node_type.content_match.fill_before(content), node_type).append(content)
    if not at_end:
        return content
    match = node_type.content_match.match_fragment(content)
    return content.append(_required(match.fill_before(Fragment.empty, True) if match else None, node_type))


def _required(filling: Fragment | None, node_type: NodeType) -> Fragment:
    if filling is None:
        raise TransformError(f"the slice leaves a {node_type.name} whose content cannot be made valid")
    return filling


@attrs.frozen
class _Rest:
    """The part of the slice that has yet to be placed."""

    content: Fragment
    open_start: int
    open_end: int

    @property
    def size(self) -> int:
        return self.content.size - self.open_start - self.open_end

    def levels(self) -> list[tuple[Node | None, Fragment]]:
        """Return the open node (None at the top) and its content, for each depth that the start is open to."""
        levels: list[tuple[Node | None, Fragment]] = [(None, self.content)]
        for _ in range(self.open_start):
            node = levels[-1][1].child(0)
            levels.append((node, node.content))
        return levels

    def isolated_depth(self) -> int:
        """Return the depth of the first isolating node that ends inside the slice, which had better stay whole."""
        content, open_end = self.content, self.open_end
        for depth in range(self.open_start):
            if content.child_count > 1:
                open_end = 0
            node = content.child(0)
            if is_isolating(node) and open_end <= depth:
                return depth
            content = node.content
        return self.open_start

    def opened_further(self) -> _Rest | None:
        """Open both sides one level more, the end if it can be; None if the first node has no inside."""
        most = Slice.max_open(self.content)
        if self.open_start >= most.open_start:
            return None
        return _Rest(self.content, self.open_start + 1, min(self.open_end + 1, most.open_end))

    def without_first(self) -> _Rest:
        """Drop the first node, and the open node around it if that leaves it empty."""
        inner, depth = self.levels()[-1][1], self.open_start
        if inner.child_count > 1 or not depth:
            return _Rest(_drop(self.content, depth, 1), depth, self.open_end)
        reaches_end = self.content.size <= inner.size + 2 * depth
        return _Rest(_drop(self.content, depth - 1, 1), depth - 1, depth - 1 if reaches_end else self.open_end)


def _drop(content: Fragment, depth: int, count: int) -> Fragment:
    """Remove the first `count` nodes at `depth` down the left side of `content`."""
    if not depth:
        return content.cut_by_index(count, content.child_count)
    first = content.child(0)
    return content.replace_child(0, first.copy(_drop(first.content, depth - 1, count)))


@attrs.define
class _OpenNode:
    """A node that content is being added to."""

    markup: Node
    content: Fragment
    match: ContentMatch
    """What may come next. For a node that was open from the start, it counts the content before the range too."""


class _Frontier:
    """What has been built so far: a stack of open nodes, outermost first, each yet to be added to the one before."""

    def __init__(self, start: ResolvedPos) -> None:
        self.nodes = [
            _OpenNode(node := start.node(depth), Fragment.empty, node.content_match_at(start.index_after(depth)))
            for depth in range(start.depth + 1)
        ]

    @property
    def depth(self) -> int:
        return len(self.nodes) - 1

    def add(self, content: Fragment) -> None:
        top = self.nodes[-1]
        top.content = top.content.append(content)

    def open(self, node: Node) -> None:
        """Open a new node inside the innermost one."""
        top = self.nodes[-1]
        top.match = top.match.match_type(node.type) or top.match
        self.nodes.append(_OpenNode(node, node.content, node.type.content_match))

    def reopen_last(self) -> None:
        """Open the node that was added last, so that more can go in it."""
        top = self.nodes[-1]
        last = top.content.last_child
        if last is None or last.is_leaf:
            return
        top.content = top.content.cut_by_index(0, top.content.child_count - 1)
        match = last.type.content_match.match_fragment(last.content)
        if match is None:
            raise TransformError(f"the slice holds a {last.type.name} whose content is not valid")
        self.nodes.append(_OpenNode(last, last.content, match))

    def close_to(self, depth: int) -> None:
        """Close the nodes deeper than `depth`, adding what each still requires."""
        while self.depth > depth:
            node = self.nodes.pop()
            ending = _required(node.match.fill_before(Fragment.empty, True), node.markup.type)
            self.add(Fragment.from_(node.markup.copy(node.content.append(ending))))

    def content(self) -> Fragment:
        """Return all that has been built, with the open nodes as they stand."""
        inner = Fragment.empty
        for node in reversed(self.nodes[1:]):
            inner = Fragment.from_(node.markup.copy(node.content.append(inner)))
        return self.nodes[0].content.append(inner)


class _Spot(NamedTuple):
    """A way to move the first nodes at one depth of the slice into the open node at one depth of the frontier."""

    slice_depth: int
    frontier_depth: int
    filling: Fragment = Fragment.empty
    wrappers: Sequence[NodeType] = ()


def _find_spot(rest: _Rest, frontier: _Frontier) -> _Spot | None:
    """Look for a spot that needs no new wrappers, and failing that for one that does; deepest first."""
    levels = rest.levels()

    def pairings(deepest: int) -> Iterator[tuple[int, int, Node | None, Node | None]]:
        for slice_depth in range(deepest, -1, -1):
            parent, content = levels[slice_depth]
            for frontier_depth in range(frontier.depth, -1, -1):
                yield slice_depth, frontier_depth, parent, content.first_child
                # Where the parent itself fits, its content should not go further out without it.
                if parent is not None and frontier.nodes[frontier_depth].match.match_type(parent.type):
                    break

    for slice_depth, frontier_depth, parent, first in pairings(rest.isolated_depth()):
        target = frontier.nodes[frontier_depth]
        if first is None:
            if parent is not None and target.markup.type.compatible_content(parent.type):
                return _Spot(slice_depth, frontier_depth)
        elif (filling := target.match.fill_before(Fragment.from_(first))) is not None:
            return _Spot(slice_depth, frontier_depth, filling)
    for slice_depth, frontier_depth, _, first in pairings(rest.open_start):
        if (
            first is not None
            and (wrappers := frontier.nodes[frontier_depth].match.find_wrapping(first.type)) is not None
        ):
            return _Spot(slice_depth, frontier_depth, wrappers=wrappers)
    return None


def _place(rest: _Rest, spot: _Spot, frontier: _Frontier) -> _Rest:
    """Move as many nodes as fit from `rest` to `frontier`, and return what is left."""
    frontier.close_to(spot.frontier_depth)
    if spot.wrappers:
        for wrapper in spot.wrappers:
            frontier.open(wrapper.create())
        return _Rest(rest.content, spot.slice_depth, rest.open_end)

    depth, target = spot.slice_depth, frontier.nodes[-1]
    parent, content = rest.levels()[depth]
    open_start = rest.open_start - depth
    # How many levels are open at the end of `content`; negative if the slice goes on after it.
    open_end = content.size + depth - (rest.content.size - rest.open_end)
    placed = list(spot.filling)
    target.match = target.match.match_fragment(spot.filling) or target.match
    taken = 0
    for node in content:
        following = target.match.match_type(node.type)
        if following is None:
            break
        taken += 1
        open_here = open_start if taken == 1 else 0
        if open_here and not node.content.size:
            continue
        target.match = following
        allowed = node.mark(target.markup.type.allowed_marks(node.marks))
        placed.append(_close_start(allowed, open_here, open_end if taken == content.child_count else -1))
    frontier.add(Fragment.from_(placed))

    if taken < content.child_count:
        return _Rest(_drop(rest.content, depth, taken), depth, rest.open_end)
    if open_end < 0 and parent is not None and parent.type is target.markup.type and frontier.depth:
        frontier.close_to(frontier.depth - 1)
    for _ in range(open_end):
        frontier.reopen_last()
    if not depth:
        return _Rest(Fragment.empty, 0, 0)
    return _Rest(_drop(rest.content, depth - 1, 1), depth - 1, rest.open_end if open_end < 0 else depth - 1)


def _close_start(node: Node, open_start: int, open_end: int) -> Node:
    """Return `node`, which is open `open_start` levels deep, with whatever its cut-off start requires filled in."""
    if open_start <= 0:
        return node
    content = node.content
    if open_start > 1:
        inner_open_end = open_end - 1 if content.child_count == 1 else 0
        content = content.replace_child(0, _close_start(content.child(0), open_start - 1, inner_open_end))
    return node.copy(filled(node.type, content, at_end=open_end <= 0))


class _Seam(NamedTuple):
    """Where the frontier meets the rest of the document: at `depth`, after `filling`, going on from `end`."""

    depth: int
    filling: Fragment
    end: ResolvedPos


def _finish(frontier: _Frontier, start: ResolvedPos, end: ResolvedPos) -> Step | None:
    """Join the frontier to the document after `end`, and return the step that does all of it."""
    moves_inline = _must_move_inline(frontier, end)
    to = _after_closing(end) if moves_inline else end
    insert = frontier.content().size - frontier.depth - start.depth
    seam = _find_seam(frontier, to)
    if seam is None:
        return None
    frontier.close_to(seam.depth)
    frontier.add(seam.filling)
    for depth in range(seam.depth + 1, seam.end.depth + 1):
        node = seam.end.node(depth)
        beginning = node.type.content_match.fill_before(node.content, True, seam.end.index(depth))
        frontier.open(node.type.create(node.attrs, beginning))

    content, open_start, open_end = frontier.content(), start.depth, seam.end.depth
    while open_start and open_end and content.child_count == 1:
        content, open_start, open_end = content.child(0).content, open_start - 1, open_end - 1
    slice = Slice(content, open_start, open_end)
    if moves_inline:
        return ReplaceAroundStep(start.pos, to.pos, end.pos, end.end(), slice, insert)
    return ReplaceStep(start.pos, seam.end.pos, slice) if slice.size or start.pos != end.pos else None


def _must_move_inline(frontier: _Frontier, end: ResolvedPos) -> bool:
    """Tell whether the text after `end` belongs in the innermost open node, but cannot get there by a plain join."""
    top = frontier.nodes[-1]
    if not (end.parent.is_textblock and top.markup.is_textblock):
        return False
    if _filling_before(top, end.parent, end.index()) is None:
        return False
    seam = _find_seam(frontier, end) if end.depth == frontier.depth else None
    return seam is None or seam.depth != frontier.depth


def _after_closing(end: ResolvedPos) -> ResolvedPos:
    """Return the position after the parent of `end`, and after every ancestor that ends with it."""
    pos = end.after()
    for depth in range(end.depth - 1, 0, -1):
        if pos != end.end(depth):
            break
        pos += 1
    return end.doc.resolve(pos)


def _find_seam(frontier: _Frontier, end: ResolvedPos) -> _Seam | None:
    """Return the deepest level at which the open nodes can take the content that follows `end`."""
    for depth in range(min(frontier.depth, end.depth), -1, -1):
        # If nothing is left of the nodes that `end` is in below this depth, they go.
        skips_inner = depth < end.depth and end.end(depth + 1) == end.pos + end.depth - (depth + 1)
        index = end.index_after(depth) if skips_inner else end.index(depth)
        filling = _filling_before(frontier.nodes[depth], end.node(depth), index)
        if filling is not None and all(
            _filling_before(frontier.nodes[outer], end.node(outer), end.index_after(outer)) == Fragment.empty
            for outer in range(depth)
        ):
            return _Seam(depth, filling, end.doc.resolve(end.after(depth + 1)) if skips_inner else end)
    return None


def _filling_before(target: _OpenNode, node: Node, index: int) -> Fragment | None:
    """Return what `target` needs before it can end with the children of `node` from `index` on; None if it cannot."""
    target_type = target.markup.type
    if index == node.child_count and not target_type.compatible_content(node.type):
        return None
    filling = target.match.fill_before(node.content, True, index)
    if filling is None or target_type is node.type:
        return filling
    return filling if target_type.allows_marks_of(node.content.cut_by_index(index)) else None
