"""Finding a place near a position where new content may stand without anything being split.

Both searches list spots from the nearest outwards, and give the first that takes the content.
"""

from collections.abc import Iterator

from prosetree.schema import Node, NodeType, ResolvedPos, Slice
from prosetree.transform.positions import depths_ending_at, depths_starting_at
from prosetree.transform.structure.gaps import Spot, spot_after, spot_at, spot_before


def insert_point(doc: Node, pos: int, node_type: NodeType) -> int | None:
    """Return a place for a `node_type` at `pos`, or just outside the nodes that start or end there; else None."""
    for place, gap in _touching_spots(doc.resolve(pos)):
        if gap.takes_one(node_type):
            return place
    return None


def _touching_spots(at: ResolvedPos) -> Iterator[Spot]:
    """Yield the spots that only tags separate from `at`.

    In an empty node, which both starts and ends at `at`, the spots after it count only at the document's very start.
    """
    yield spot_at(at)
    starting = depths_starting_at(at)
    yield from (spot_before(at, depth) for depth in starting if depth)
    if not starting or 0 in starting:
        yield from (spot_after(at, depth) for depth in depths_ending_at(at) if depth)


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
    refused = []
    for place, gap in _surrounding_spots(at):
        if gap.takes(content):
            return place
        refused.append((place, gap))
    if slice.open_start or not slice.size:
        return None
    return next((place for place, gap in refused if gap.wrappers_for(content.child(0).type)), None)


def _surrounding_spots(at: ResolvedPos) -> Iterator[Spot]:
    """Yield the spot at `at`, and then those on both sides of each ancestor."""
    yield spot_at(at)
    for depth in range(at.depth, 0, -1):
        in_first_half = at.pos - at.start(depth) <= at.end(depth) - at.pos
        for side in (spot_before, spot_after) if in_first_half else (spot_after, spot_before):
            yield side(at, depth)
