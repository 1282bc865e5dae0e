"""A place among the children of a node, and what the schema allows there."""

from __future__ import annotations

from collections.abc import Sequence

import attrs

from prosetree.schema import Fragment, Mark, Node, NodeRange, NodeType, ResolvedPos


@attrs.define
class Gap:
    """The room that the children of `parent` from index `start` up to `end` would leave; none go if the two are equal.

    In `list(a, b, c)`, `Gap(list, 1, 2)` is the place of `b`, and `Gap(list, 3, 3)` is the place after `c`.
    """

    parent: Node
    start: int
    end: int

    @staticmethod
    def at(at: ResolvedPos) -> Gap:
        """Return the gap at a position. Inside text, that is the gap before the text node."""
        index = at.index()
        return Gap(at.parent, index, index)

    @staticmethod
    def before(at: ResolvedPos, depth: int) -> Gap:
        """Return the gap before the ancestor at `depth`. One level deeper than the parent, that is the gap at `at`."""
        index = at.index(depth - 1)
        return Gap(at.node(depth - 1), index, index)

    @staticmethod
    def after(at: ResolvedPos, depth: int) -> Gap:
        """Return the gap after the ancestor at `depth`."""
        index = at.index_after(depth - 1)
        return Gap(at.node(depth - 1), index, index)

    @staticmethod
    def left_by(range_: NodeRange) -> Gap:
        """Return the gap that the nodes in `range_` stand in."""
        return Gap(range_.parent, range_.start_index, range_.end_index)

    def takes(self, content: Fragment) -> bool:
        """Tell whether the parent is valid with `content` in this gap."""
        return self.parent.can_replace(self.start, self.end, content)

    def takes_one(self, node_type: NodeType, marks: Sequence[Mark] = ()) -> bool:
        """Tell whether the parent is valid with one node of `node_type` in this gap."""
        return self.parent.can_replace_with(self.start, self.end, node_type, marks)

    def may_stay_empty(self) -> bool:
        """Tell whether the parent is valid with nothing in this gap."""
        return self.parent.can_replace(self.start, self.end)

    def wrappers_for(self, node_type: NodeType) -> list[NodeType] | None:
        """Return the fewest types, outermost first, in which a `node_type` can fill this gap; None if those do not."""
        wrappers = self.parent.content_match_at(self.start).find_wrapping(node_type)
        return wrappers if wrappers is not None and self.takes_one([*wrappers, node_type][0]) else None
