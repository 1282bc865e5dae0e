"""Lifting nodes out of their ancestors.

Each ancestor that the nodes leave falls into a part before them and a part after them, and a part with nothing in it
vanishes. Lifting `b` turns `quote(a, b, c)` into `quote(a), b, quote(c)`, and `quote(b, c)` into `b, quote(c)`.
The nodes go to the nearest ancestor that takes them between those parts. They cannot leave an isolating node, nor one
whose parts would be invalid.
"""

from itertools import dropwhile

from prosetree.arguments import explains_arguments
from prosetree.schema import Node, NodeRange
from prosetree.transform.positions import check_depth, is_isolating
from prosetree.transform.replace_steps import ReplaceAroundStep
from prosetree.transform.structure.gaps import Gap
from prosetree.transform.tokens import Close, Open, to_slice


@explains_arguments
def lift_target(range_: NodeRange) -> int | None:
    """Return the depth that the nodes in `range_` can be lifted to, if any. A lift never leaves an isolating node."""
    gap = Gap.left_by(range_)
    lifted = gap.parent.content.cut_by_index(gap.start, gap.end)
    for depth in reversed(range(range_.depth)):
        if not _can_fall_apart(gap):
            return None
        gap = _between_parts(gap, range_.from_.node(depth), range_.from_.index(depth))
        if gap.takes(lifted):
            return depth
    return None


def _can_fall_apart(gap: Gap) -> bool:
    """Tell whether the children on each side of `gap` make a valid node without the others, if there are any."""
    node, count = gap.parent, gap.parent.child_count
    if is_isolating(node) or (gap.start > 0 and not Gap(node, gap.start, count).may_stay_empty()):
        return False
    return gap.end == count or Gap(node, 0, gap.end).may_stay_empty()


def _between_parts(inner: Gap, parent: Node, index: int) -> Gap:
    """Return the gap that opens in `parent` when its child at `index` falls apart at `inner`.

    The child stands in for whichever parts are left of it. If both are, it is on both sides of the gap, whose end is
    then before its start.
    """
    part_before, part_after = inner.start > 0, inner.end < inner.parent.child_count
    return Gap(parent, index + 1 if part_before else index, index if part_after else index + 1)


def lift_step(range_: NodeRange, target: int) -> ReplaceAroundStep:
    """Return the step that moves the nodes in `range_` out to depth `target`.

    On each side it deletes the tags of the parts that vanish, and inserts a tag for each part that stays.
    """
    check_depth(target, 0, range_.depth, "lift")
    start, end = range_.from_, range_.to
    left = range(range_.depth, target, -1)
    parts_before = list(dropwhile(lambda depth: start.index(depth) == 0, left))
    parts_after = list(dropwhile(lambda depth: end.after(depth + 1) == end.end(depth), left))
    closing = [Close(start.node(depth)) for depth in parts_before]
    opening = [Open(end.node(depth)) for depth in reversed(parts_after)]
    gap_from, gap_to = range_.start, range_.end
    from_, to = gap_from - (len(left) - len(closing)), gap_to + (len(left) - len(opening))
    return ReplaceAroundStep(from_, to, gap_from, gap_to, to_slice([*closing, *opening]), len(closing), structure=True)
