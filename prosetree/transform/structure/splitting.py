"""Splitting the nodes around a position, each into a head and a tail.

Splitting two levels of `item(p("a|b"), list)` gives the heads `item(p("a"))` and the tails `item(p("b"), list)`. A
tail is a node like its head, unless the caller asks for another. A split is allowed if no node in it is isolating,
every head and every tail is valid, and the outermost tail may stand after its head.
"""

from collections.abc import Sequence

from prosetree.arguments import explains_arguments
from prosetree.errors import PositionError, brief
from prosetree.schema import Node, ResolvedPos
from prosetree.transform.positions import check_depth, is_isolating
from prosetree.transform.replace_steps import ReplaceStep
from prosetree.transform.structure.gaps import Gap
from prosetree.transform.structure.wrapping import NodeTypeWithAttrs, empty_node
from prosetree.transform.tokens import Close, Open, to_slice

TypesAfter = Sequence[NodeTypeWithAttrs | None]
"""What each tail is to be, outermost first; None for one that is like its head."""


@explains_arguments
def can_split(doc: Node, pos: int, depth: int | None = 1, types_after: TypesAfter | None = None) -> bool:
    """Tell whether `Transform.split` can split `depth` levels of nodes at `pos`."""
    at = doc.resolve(pos)
    depth = 1 if depth is None else depth
    if type(depth) is not int or depth < 1:
        raise PositionError(f"the depth of a split must be a whole number above 0, not {brief(depth)}")
    if depth > at.depth:
        return False
    # Of a list that is too short or too long, the browser checks the last entry against the innermost tail.
    if not _parts_are_valid(at, at.depth, types_after[-1] if types_after else None, None):
        return False
    depths = _split_depths(at, depth)
    asked = _asked_tails(depths, types_after)
    for level in reversed(depths[:-1]):
        if not _parts_are_valid(at, level, asked.get(level), asked.get(level + 1)):
            return False
    outermost = depths[0]
    return Gap.after(at, outermost).takes_one((asked.get(outermost) or at.node(outermost)).type)


def _parts_are_valid(
    at: ResolvedPos, depth: int, tail: NodeTypeWithAttrs | None, inner_tail: NodeTypeWithAttrs | None
) -> bool:
    """Tell whether the ancestor at `depth` may be split. A child that is split too counts in both of its parts."""
    node, index = at.node(depth), at.index(depth)
    head_count = index if depth == at.depth else index + 1
    if is_isolating(node) or not Gap(node, head_count, node.child_count).may_stay_empty():
        return False
    content = node.content.cut_by_index(index)
    return (tail or node).type.valid_content(
        content.replace_child(0, empty_node(inner_tail)) if inner_tail else content
    )


def split_step(doc: Node, pos: int, depth: int, types_after: TypesAfter | None) -> ReplaceStep:
    """Return the step that inserts at `pos` the closing tags of `depth` heads and the opening tags of their tails."""
    at = doc.resolve(pos)
    check_depth(depth, 1, at.depth, "split")
    depths = _split_depths(at, depth)
    asked = _asked_tails(depths, types_after)
    heads = [Close(at.node(level)) for level in reversed(depths)]
    tails = [Open(empty_node(asked[level]) if level in asked else at.node(level)) for level in depths]
    return ReplaceStep(pos, pos, to_slice([*heads, *tails]), structure=True)


def _split_depths(at: ResolvedPos, count: int) -> range:
    """Return the depths of the `count` innermost ancestors, outermost first."""
    end = at.depth + 1
    return range(end - count, end)


def _asked_tails(depths: range, types_after: TypesAfter | None) -> dict[int, NodeTypeWithAttrs]:
    """Return the tails that the caller described, by their depth in the document."""
    return {depth: tail for depth, tail in zip(depths, types_after, strict=False) if tail} if types_after else {}
