"""The steps that lift, wrap and split: they move the boundaries of nodes, and no content."""

from collections.abc import Sequence

from prosetree.errors import TransformError
from prosetree.schema import Fragment, Node, NodeRange, Slice
from prosetree.transform.replace_steps import ReplaceAroundStep, ReplaceStep
from prosetree.transform.structure import NodeTypeWithAttrs, TypesAfter, check_depth, type_after


def lift_step(range_: NodeRange, target: int) -> ReplaceAroundStep:
    """Return the step that moves the nodes in `range_` out to depth `target`."""
    check_depth(target, 0, range_.depth, "lift")
    start, end = range_.from_, range_.to
    # On each side, an ancestor's boundary is removed while the range is at its edge; from there on they are split.
    before = after = Fragment.empty
    from_, to = range_.start, range_.end
    for depth in range(range_.depth, target, -1):
        if before.size or start.index(depth) > 0:
            before = Fragment.from_(start.node(depth).copy(before))
        else:
            from_ -= 1
        if after.size or end.after(depth + 1) < end.end(depth):
            after = Fragment.from_(end.node(depth).copy(after))
        else:
            to += 1
    slice = Slice(before.append(after), before.size // 2, after.size // 2)
    return ReplaceAroundStep(from_, to, range_.start, range_.end, slice, slice.open_start, structure=True)


def wrap_step(range_: NodeRange, wrappers: Sequence[NodeTypeWithAttrs]) -> ReplaceAroundStep:
    """Return the step that puts the nodes in `range_` inside `wrappers`, which come outermost first."""
    content = Fragment.empty
    for wrapper in reversed(wrappers):
        if content.size and not wrapper.type.valid_content(content):
            raise TransformError(f"the wrapper {wrapper.type.name} cannot hold just a {content.child(0).type.name}")
        content = Fragment.from_(wrapper.type.create(wrapper.attrs, content))
    start, end = range_.start, range_.end
    return ReplaceAroundStep(start, end, start, end, Slice(content, 0, 0), len(wrappers), structure=True)


def split_step(doc: Node, pos: int, depth: int, types_after: TypesAfter | None) -> ReplaceStep:
    """Return the step that splits the `depth` innermost nodes around `pos`."""
    at = doc.resolve(pos)
    check_depth(depth, 1, at.depth, "split")
    before = after = Fragment.empty
    for level in reversed(range(depth)):
        node, wanted = at.node(at.depth - depth + 1 + level), type_after(types_after, level)
        before = Fragment.from_(node.copy(before))
        after = Fragment.from_(wanted.type.create(wanted.attrs, after) if wanted else node.copy(after))
    return ReplaceStep(pos, pos, Slice(before.append(after), depth, depth), structure=True)
