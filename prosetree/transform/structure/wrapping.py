"""Wrapping nodes in a new parent.

The wanted parent may need other nodes around it to stand where the wrapped nodes stood, and others inside it to hold
them: paragraphs get into a list only inside an item. Both chains are the shortest that the schema has, and the inner
one is chosen for the first wrapped node. There is no second try with a longer chain.
"""

from collections.abc import Sequence
from itertools import pairwise

import attrs as attr

from prosetree.arguments import explains_arguments
from prosetree.errors import TransformError
from prosetree.schema import Attrs, Node, NodeRange, NodeType
from prosetree.transform.replace_steps import ReplaceAroundStep
from prosetree.transform.structure.gaps import Gap
from prosetree.transform.tokens import Close, Open, to_slice


@attr.frozen
class NodeTypeWithAttrs:
    """A node that is yet to be made: a wrapper, or the part that a split leaves after it."""

    type: NodeType
    attrs: Attrs | None = None


def empty_node(planned: NodeTypeWithAttrs) -> Node:
    """Return the node that `planned` describes, with nothing in it."""
    return planned.type.create(planned.attrs)


@explains_arguments
def find_wrapping(
    range_: NodeRange, node_type: NodeType, attrs: Attrs | None = None, inner_range: NodeRange | None = None
) -> list[NodeTypeWithAttrs] | None:
    """Return the wrappers, outermost first, that put `range_` in a `node_type`, or None if there is no way.

    Other nodes are added around and inside it where the schema needs them. `inner_range` names the content that has
    to fit inside, if it is not that of `range_`. As in the browser, marks on the nodes are not looked at.
    """
    wrapped = inner_range or range_
    parent, start, end = wrapped.parent, wrapped.start_index, wrapped.end_index
    inside = node_type.content_match.find_wrapping(parent.child(start).type) if start < parent.child_count else None
    if inside is None:
        return None
    holder = [node_type, *inside][-1]
    match = holder.content_match.match_fragment(parent.content, start, end)
    around = Gap.left_by(range_).wrappers_for(node_type) if match is not None and match.valid_end else None
    if around is None:
        return None
    return [*map(NodeTypeWithAttrs, around), NodeTypeWithAttrs(node_type, attrs), *map(NodeTypeWithAttrs, inside)]


def wrap_step(range_: NodeRange, wrappers: Sequence[NodeTypeWithAttrs]) -> ReplaceAroundStep:
    """Return the step that puts the nodes in `range_` between the tags of `wrappers`, which come outermost first."""
    nodes = [*map(empty_node, wrappers)]
    for outer, inner in pairwise(nodes):
        match = outer.type.content_match.match_type(inner.type)
        if match is None or not match.valid_end:
            raise TransformError(f"the wrapper {outer.type.name} cannot hold just a {inner.type.name}")
    tags = to_slice([*map(Open, nodes), *map(Close, reversed(nodes))])
    start, end = range_.start, range_.end
    return ReplaceAroundStep(start, end, start, end, tags, len(nodes), structure=True)
