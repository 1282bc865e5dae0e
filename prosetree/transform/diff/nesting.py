"""Moving a run of siblings to another depth without replacing them, so that the positions in them survive.

That takes one step around the run. Before the run it writes what the new document has there. After the run it must
lead back to the part of the document that is still old, which stays valid only inside its old ancestors. So the step
closes some of the run's new ancestors and opens the old ones again, and later steps remove what is left over.
"""

from collections.abc import Iterator
from typing import NamedTuple

from prosetree.schema import Fragment, Node, ResolvedPos, Slice


class Destination(NamedTuple):
    """Where a run is to be, as positions in the content of `root`, a node of the new document."""

    root: Node
    done: int
    """Up to here the document already equals the new one."""
    start: int
    end: int


def slices_around_run(destination: Destination, rest: ResolvedPos, root_depth: int) -> Iterator[Slice]:
    """Yield slices for a step that puts a run at `destination`, and goes on with the old content at `rest`.

    The first keeps as many ancestors as it can in common between the run and `rest`, and each later one fewer.
    `root_depth` is the depth, at `rest`, of the node that is to equal the destination's root.
    """
    root, done, start, end = destination
    left, right = root.resolve(done), root.resolve(end)
    rest_depth = rest.depth - root_depth
    for shared in range(min(right.depth, rest_depth), -1, -1):
        if shared and right.node(shared).type is not rest.node(root_depth + shared).type:
            continue
        base = min(shared, left.shared_depth(end))
        content = left.node(base).content.cut(done - left.start(base), end - left.start(base))
        content = _append_at(content, shared - base, _reopened_ancestors(rest, root_depth + shared))
        yield Slice(content, left.depth - base, rest_depth - base).remove_between(start - done, end - done)


def _reopened_ancestors(rest: ResolvedPos, outer_depth: int) -> Fragment:
    """Return the ancestors of `rest` below `outer_depth`, one in the other, each with only what it requires first."""
    reopened, upcoming = Fragment.empty, Fragment.from_(rest.node_after)
    for depth in range(rest.depth, outer_depth, -1):
        ancestor = rest.node(depth)
        filler = ancestor.type.content_match.fill_before(upcoming) or Fragment.empty
        reopened = upcoming = Fragment.from_(ancestor.copy(filler.append(reopened)))
    return reopened


def _append_at(content: Fragment, levels: int, added: Fragment) -> Fragment:
    """Append to the content of the last node `levels` down."""
    if not levels:
        return content.append(added)
    last = content.child(content.child_count - 1)
    return content.replace_child(content.child_count - 1, last.copy(_append_at(last.content, levels - 1, added)))
