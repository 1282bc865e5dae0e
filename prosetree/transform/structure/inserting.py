"""Finding a place near a position where new content may stand without anything being split.

Both searches try gaps from the nearest outwards, and give the first that takes the content.
"""

from prosetree.arguments import explains_arguments
from prosetree.schema import Node, NodeType, Slice
from prosetree.transform.positions import depths_ending_at, depths_starting_at
from prosetree.transform.structure.gaps import Gap


@explains_arguments
def insert_point(doc: Node, pos: int, node_type: NodeType) -> int | None:
    """Return a place for a `node_type` at `pos`, or just outside the nodes that start or end there; else None.

    An empty node both starts and ends at `pos`. The places after it count only at the document's very start.
    """
    at = doc.resolve(pos)
    index = at.index()
    if at.parent.can_replace_with(index, index, node_type):
        return pos
    starting = depths_starting_at(at)
    for depth in starting:
        if depth and Gap.before(at, depth).takes_one(node_type):
            return at.before(depth)
    for depth in depths_ending_at(at) if not starting or 0 in starting else ():
        if depth and Gap.after(at, depth).takes_one(node_type):
            return at.after(depth)
    return None


@explains_arguments
def drop_point(doc: Node, pos: int, slice: Slice) -> int | None:
    """Return a place for `slice` at `pos` or beside one of its ancestors, the nearer side first; else None.

    What has to fit is the content inside the slice's open start. A slice with a closed start that fits nowhere as it
    is goes to the first place where wrappers would let its first node in.
    """
    at = doc.resolve(pos)
    if not slice.content.size:
        return pos
    content = slice.content
    for _ in range(slice.open_start):
        content = content.child(0).content
    if Gap.at(at).takes(content):
        return pos
    refused = [(pos, Gap.at(at))]
    for depth in range(at.depth, 0, -1):
        before, after = at.before(depth), at.after(depth)
        for place in (before, after) if pos - before <= after - pos else (after, before):
            gap = Gap.before(at, depth) if place == before else Gap.after(at, depth)
            if gap.takes(content):
                return place
            refused.append((place, gap))
    if slice.open_start or not slice.size:
        return None
    first_type = content.child(0).type
    return next((place for place, gap in refused if gap.wrappers_for(first_type)), None)
