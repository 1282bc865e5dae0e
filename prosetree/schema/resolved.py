"""Positions with their context, and ranges of sibling nodes."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import attrs

from prosetree.arguments import explains_arguments, wrong_argument
from prosetree.compiled.signatures import keep_signature
from prosetree.errors import PositionError
from prosetree.schema.fragment import check_position
from prosetree.schema.layout import NodeLayout, Value

if TYPE_CHECKING:
    from prosetree.schema.mark import Mark
    from prosetree.schema.node import Node


class ResolvedPos(Value):
    """A position and the nodes around it. Make one with `Node.resolve`.

    Depth 0 is the document. A `depth` left out means the parent's, and a negative one counts up from there. In
    `doc(quote(p("ab")))`, position 3 has depth 2: `node(1)` is the quote, `before(1)` is 0, `start(1)` is 1, `end(1)`
    is 5 and `after(1)` is 6.
    """

    __slots__ = ("_child", "_indices", "_nodes", "_offsets", "_pos")

    def __init__(self, doc: Node, pos: int) -> None:
        if not isinstance(doc, NodeLayout):
            raise wrong_argument("ResolvedPos", "doc", doc, "Node")
        if type(pos) is not int or not 0 <= pos <= doc._content._size:
            check_position(pos, doc._content._size)
        self._descend(doc, pos)

    def _descend(self, doc: Node, pos: int) -> None:
        nodes, indices, offsets = [], [], []
        node, start = doc, 0
        while True:
            content = node._content
            index, offset, child = content._locate(pos - start)
            start += offset
            nodes.append(node)
            indices.append(index)
            offsets.append(start)
            if start == pos or child._text is not None:
                break
            node, start = child, start + 1
        self._pos = pos
        self._nodes = nodes
        self._indices = indices
        self._offsets = offsets  # for each depth, where the child at that index starts
        self._child: Node | None = child

    @property
    def pos(self) -> int:
        """The position as a number."""
        return self._pos

    @property
    def depth(self) -> int:
        """How many nodes are around the position, not counting the document or a text node."""
        return len(self._nodes) - 1

    @property
    def doc(self) -> Node:
        """The node in which the position was resolved."""
        return self._nodes[0]

    @property
    def parent(self) -> Node:
        """The node that directly holds the position; never a text node."""
        return self._nodes[-1]

    @property
    def parent_offset(self) -> int:
        """How far the position is into its parent's content."""
        return self._pos - self._offsets[-2] - 1 if len(self._nodes) > 1 else self._pos

    @property
    def text_offset(self) -> int:
        """How far the position is into a text node; 0 between nodes."""
        return self._pos - self._offsets[-1]

    @property
    def node_after(self) -> Node | None:
        """The node, or the rest of the text node, right after the position."""
        child, offset = self._child, self.text_offset
        return child._clip(offset, child._size) if child is not None and offset else child

    @property
    def node_before(self) -> Node | None:
        """The node, or the part of the text node, right before the position."""
        if self._child is not None and self.text_offset:
            return self._child._clip(0, self.text_offset)
        return self._nodes[-1]._content.maybe_child(self._indices[-1] - 1)

    def resolve_depth(self, depth: int | None = None, beyond: int = 0) -> int:
        """Return `depth` counted from the document. It may be up to `beyond` levels deeper than the parent."""
        return self._level(depth, beyond)

    def _level(self, depth: int | None, beyond: int) -> int:
        own = len(self._nodes) - 1
        if depth is None:
            return own
        if not isinstance(depth, int) and not hasattr(depth, "__index__"):
            raise wrong_argument("ResolvedPos", "depth", depth, "int", "None")
        level = own + depth if depth < 0 else depth
        if not 0 <= level <= own + beyond:
            raise PositionError(f"position {self._pos} has no depth {depth}; it is {own} deep")
        return level

    def node(self, depth: int | None = None) -> Node:
        """Return the ancestor at `depth`."""
        return self._nodes[self._level(depth, 0)]

    def index(self, depth: int | None = None) -> int:
        """Return the index, in the ancestor at `depth`, of the child that holds or follows the position."""
        return self._indices[self._level(depth, 0)]

    def index_after(self, depth: int | None = None) -> int:
        """Return the index, in the ancestor at `depth`, of the first child wholly after the position."""
        level = self._level(depth, 0)
        return self._indices[level] + (self._offsets[level] != self._pos)

    def start(self, depth: int | None = None) -> int:
        """Return where the content of the ancestor at `depth` starts."""
        level = self._level(depth, 0)
        return self._offsets[level - 1] + 1 if level else 0

    def end(self, depth: int | None = None) -> int:
        """Return where the content of the ancestor at `depth` ends."""
        level = self._level(depth, 0)
        return (self._offsets[level - 1] + 1 if level else 0) + self._nodes[level]._content._size

    def before(self, depth: int | None = None) -> int:
        """Return the position before the ancestor at `depth`; one level deeper than the parent, this position."""
        level = self._level(depth, 1)
        if not level:
            raise PositionError("there is no position before the document")
        return self._pos if level == len(self._nodes) else self._offsets[level - 1]

    def after(self, depth: int | None = None) -> int:
        """Return the position after the ancestor at `depth`; one level deeper than the parent, this position."""
        level = self._level(depth, 1)
        if not level:
            raise PositionError("there is no position after the document")
        return self._pos if level == len(self._nodes) else self._offsets[level - 1] + self._nodes[level]._size

    def pos_at_index(self, index: int, depth: int | None = None) -> int:
        """Return the position before the child at `index` of the ancestor at `depth`."""
        content = self.node(depth)._content
        check_position(index, content._count, "child index")
        return self.start(depth) + content._offset_of(index)

    def marks(self) -> tuple[Mark, ...]:
        """Return the marks that text typed here gets: those before it, less the non-inclusive ones that end here."""
        after = self._child
        if after is not None and self.text_offset:
            return after._marks
        before = self.node_before
        if before is not None:
            return _continuing(before, after)
        return () if after is None else _continuing(after, None)

    def marks_across(self, end: ResolvedPos) -> tuple[Mark, ...] | None:
        """Return the marks to keep when the text from here to `end` is replaced; `None` if no inline node follows."""
        if not isinstance(end, ResolvedPos):
            raise wrong_argument("ResolvedPos.marks_across", "end", end, "ResolvedPos")
        if self._child is None or not self._child.is_inline:
            return None
        return _continuing(self._child, end._child)

    def shared_depth(self, pos: int) -> int:
        """Return the depth of the deepest ancestor that also holds `pos`."""
        for depth in range(len(self._nodes) - 1, 0, -1):
            before = self._offsets[depth - 1]
            if before < pos < before + self._nodes[depth]._size:
                return depth
        return 0

    @explains_arguments
    def block_range(
        self, other: ResolvedPos | None = None, pred: Callable[[Node], bool] | None = None
    ) -> NodeRange | None:
        """Return the sibling blocks that cover this position and `other`, in the deepest parent that passes `pred`."""
        first, last = self.min(other or self), self.max(other or self)
        depth = first.shared_depth(last._pos)
        if depth == first.depth and (first._pos == last._pos or first.parent.inline_content):
            depth -= 1  # There are no blocks between the two, so their parent is the block.
        while depth >= 0 and pred and not pred(first._nodes[depth]):
            depth -= 1
        return NodeRange(first, last, depth) if depth >= 0 else None

    def same_parent(self, other: ResolvedPos) -> bool:
        """Tell whether the two positions are directly in the same node."""
        if not isinstance(other, ResolvedPos):
            raise wrong_argument("ResolvedPos.same_parent", "other", other, "ResolvedPos")
        return self.start() == other.start()

    def max(self, other: ResolvedPos) -> ResolvedPos:
        """Return the later of the two positions."""
        if not isinstance(other, ResolvedPos):
            raise wrong_argument("ResolvedPos.max", "other", other, "ResolvedPos")
        return other if other._pos > self._pos else self

    def min(self, other: ResolvedPos) -> ResolvedPos:
        """Return the earlier of the two positions."""
        if not isinstance(other, ResolvedPos):
            raise wrong_argument("ResolvedPos.min", "other", other, "ResolvedPos")
        return other if other._pos < self._pos else self

    def __eq__(self, other: object) -> bool:
        return isinstance(other, ResolvedPos) and self._pos == other._pos and self.doc == other.doc

    def __hash__(self) -> int:
        return hash(self._pos)

    def __str__(self) -> str:
        steps = [f"{node.type.name}_{index}" for node, index in zip(self._nodes[1:], self._indices, strict=False)]
        return f"{'/'.join(steps)}:{self.parent_offset}"

    def __repr__(self) -> str:
        return f"<ResolvedPos {self._pos} at {self}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return ResolvedPos, (self.doc, self._pos)


keep_signature(ResolvedPos)


def _continuing(node: Node, following: Node | None) -> tuple[Mark, ...]:
    """Return the marks that spread from `node` to text typed beside it. A non-inclusive one must be on both sides."""
    if not node._marks:
        return ()
    onward = () if following is None else following._marks
    return tuple([mark for mark in node._marks if mark.type.spec.get("inclusive") is not False or mark in onward])


@attrs.frozen
class NodeRange:
    """The children of one ancestor, at `depth`, that cover two positions."""

    from_: ResolvedPos
    to: ResolvedPos
    depth: int

    @property
    def start(self) -> int:
        """The position before the first of the children."""
        return self.from_.before(self.depth + 1)

    @property
    def end(self) -> int:
        """The position after the last of the children."""
        return self.to.after(self.depth + 1)

    @property
    def parent(self) -> Node:
        """The node whose children these are."""
        return self.from_.node(self.depth)

    @property
    def start_index(self) -> int:
        """The index of the first of the children."""
        return self.from_.index(self.depth)

    @property
    def end_index(self) -> int:
        """The index after that of the last of the children."""
        return self.to.index_after(self.depth)
