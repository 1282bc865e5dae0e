"""How far a slice has been read. The slice itself never changes: what is unread is a range of positions in it."""

from __future__ import annotations

import attrs

from prosetree.errors import TransformError
from prosetree.schema import Fragment, Node, ResolvedPos, Slice
from prosetree.transform.positions import is_isolating


@attrs.define
class Cursor:
    """The unread part of a slice, from `at` up to `stop`.

    What comes next can be read at several depths. At the bar in `quote(p("a|b"), p("c"))` it is the text "b" at depth
    2, the rest of the paragraph at depth 1, and the rest of the quote at depth 0.
    """

    at: ResolvedPos
    """A position between two nodes of the slice's content."""
    stop: int
    """The closing tags from here on are the slice's open end, and are not written."""
    depth: int
    """The deepest reading: that of `at`, unless wrappers have just been written for one of its ancestors."""

    @staticmethod
    def at_start_of(slice: Slice, root: Node) -> Cursor:
        """Return the cursor for all of `slice`. Positions need a node to be in, so it borrows the markup of `root`."""
        at = root.copy(slice.content).resolve(slice.open_start)
        return Cursor(at, slice.content.size - slice.open_end, at.depth)

    def moved_to(self, pos: int) -> Cursor | None:
        """Return the cursor at a later position, or None if nothing is left to read there."""
        if pos >= self.stop:
            return None
        at = self.at.doc.resolve(pos)
        return Cursor(at, self.stop, at.depth)

    def next_node(self, depth: int) -> Node | None:
        """Return the node that comes next at `depth`, or None if a closing tag does."""
        return self.at.node_after if depth == self.at.depth else self.at.node(depth + 1)

    def parent(self, depth: int) -> Node | None:
        """Return the node of the slice that holds what is read at `depth`; at the top there is none."""
        return self.at.node(depth) if depth else None

    def depth_outside_isolating(self) -> int:
        """Return the deepest reading that does not take apart an isolating node whose end is in the slice."""
        at = self.at
        for depth in range(1, self.depth + 1):
            if is_isolating(at.node(depth)) and at.end(depth) < self.stop:
                return depth - 1
        return self.depth

    def siblings(self, depth: int) -> Fragment:
        """Return the unread nodes at `depth`.

        If the first has been read in part, the rest of it is made a valid node, or left out if there is no rest.
        """
        at = self.at
        content = at.parent.content.cut_by_index(at.index())
        only_closing_tag = not content.size and depth + 1 == self.depth == at.depth
        for inner in range(at.depth, depth, -1):
            later = at.node(inner - 1).content.cut_by_index(at.index_after(inner - 1))
            if only_closing_tag:
                return later
            content = later.add_to_start(completed(at.node(inner), content, to_end=at.end(inner) < self.stop))
        return content


def completed(node: Node, content: Fragment, to_end: bool = True) -> Node:
    """Return a node like `node` around `content`, with what its type requires before that and, if `to_end`, after."""
    start = node.type.content_match
    before = start.fill_before(content)
    after: Fragment | None = Fragment.empty
    if before is not None:
        content = before.append(content)
        if to_end and (match := start.match_fragment(content)):
            after = match.fill_before(Fragment.empty, True)
    if before is None or after is None:
        raise TransformError(f"the slice leaves a {node.type.name} whose content cannot be made valid")
    return node.copy(content.append(after))
