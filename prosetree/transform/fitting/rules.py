"""What to write for the next part of a slice.

A rule looks at the cursor and the hosts, changes neither, and proposes a move or nothing. The rules are tried from the
one that keeps most of the slice's shape to the one that keeps least:

1. `copy_siblings`: a host takes the next node, at most after some empty nodes that it requires first.
2. `add_wrappers`: a host takes it inside new nodes, as a document takes a list item inside a list.
3. `unwrap`: no host takes it, so its tags are left out and its children get their own turn.
4. `leave_out`: it has no children either.
"""

from collections.abc import Iterator
from typing import NamedTuple

from prosetree.schema import Fragment, Slice
from prosetree.transform.fitting.cursor import Cursor
from prosetree.transform.fitting.output import Host
from prosetree.transform.positions import depths_ending_at
from prosetree.transform.tokens import Close, Open, Token, without_last_tags


class Move(NamedTuple):
    """The tokens to write, and where to read on; None when the slice has been read."""

    tokens: list[Token]
    cursor: Cursor | None


def next_move(cursor: Cursor, innermost: Host) -> Move:
    """Return the move of the first rule that has one."""
    return copy_siblings(cursor, innermost) or add_wrappers(cursor, innermost) or unwrap(cursor) or leave_out(cursor)


def _candidates(cursor: Cursor, deepest: int, innermost: Host) -> Iterator[tuple[int, Host]]:
    """Yield each depth to read the slice at with each host to offer that to, in the order of preference.

    Bare content comes before content in the nodes that it was cut from, and a near host before one that needs more
    closing tags. Content does not go bare past a host that takes its parent, since it can go there in that parent.
    """
    for depth in range(deepest, -1, -1):
        parent = cursor.parent(depth)
        for host in innermost.outwards():
            yield depth, host
            if parent is not None and host.match.match_type(parent.type):
                break


def copy_siblings(cursor: Cursor, innermost: Host) -> Move | None:
    """Give the next nodes to a host that takes them unwrapped. An isolating node is offered whole, not its content.

    If a closing tag is next, it goes to a host that could have held the same content as the node that it ends.
    """
    for depth, host in _candidates(cursor, cursor.depth_outside_isolating(), innermost):
        node = cursor.next_node(depth)
        if node is not None:
            filler = host.match.fill_before(Fragment.from_(node))
        else:
            filler = Fragment.empty if host.node.type.compatible_content(cursor.at.parent.type) else None
        if filler is not None:
            return _copy(cursor, depth, host, innermost.tags_out_to(host.depth), filler)
    return None


def add_wrappers(cursor: Cursor, innermost: Host) -> Move | None:
    """Open the fewest new nodes in which a host takes the next node. The next move can then copy it."""
    for depth, host in _candidates(cursor, cursor.depth, innermost):
        node = cursor.next_node(depth)
        wrappers = None if node is None else host.match.find_wrapping(node.type)
        if wrappers is None:
            continue
        closing = innermost.tags_out_to(host.depth)
        if not wrappers:  # It is the content of an isolating node, which no host would take whole.
            return _copy(cursor, depth, host, closing, Fragment.empty)
        return Move(
            [*closing, *(Open(wrapper.create()) for wrapper in wrappers)], Cursor(cursor.at, cursor.stop, depth)
        )
    return None


def unwrap(cursor: Cursor) -> Move | None:
    """Step over the next node's opening tag. In exchange the slice gives up a closing tag at its end, if it has one."""
    node, content = cursor.at.node_after, cursor.at.doc.content
    if node is None or node.is_leaf:
        return None
    last_content_ends = content.size - Slice.max_open(content).open_end
    shortened = Cursor(cursor.at, max(cursor.stop - 1, last_content_ends), cursor.depth)
    return Move([], shortened.moved_to(cursor.at.pos + 1))


def leave_out(cursor: Cursor) -> Move:
    """Skip the next leaf, and its parent's closing tag if that follows. Closing tags alone are not worth reading on."""
    at = cursor.at
    pos = at.pos + (0 if at.node_after is None else at.node_after.node_size)
    if pos < at.end():
        return Move([], cursor.moved_to(pos))
    only_tags_left = 0 in depths_ending_at(at.doc.resolve(pos))
    return Move([], None if only_tags_left else cursor.moved_to(pos + 1))


def _copy(cursor: Cursor, depth: int, host: Host, closing: list[Token], filler: Fragment) -> Move:
    """Return the move that writes `closing` and `filler`, and then the siblings at `depth` while `host` takes them.

    If that is all of them, their parent's closing tag has been read too. It ends the host if the two are of one type.
    """
    siblings, end = cursor.siblings(depth), cursor.at.end(depth)
    taken = _longest_start(siblings, host, filler)
    content = _with_allowed_marks(taken, host)
    if taken.size < siblings.size:
        return Move([*closing, filler, content], cursor.moved_to(end - (siblings.size - taken.size)))
    if end >= cursor.stop:
        return Move([*closing, filler, *without_last_tags(content, end - cursor.stop)], None)
    ends_host = host.depth > 0 and host.node.type is cursor.at.node(depth).type
    return Move([*closing, filler, content, *([Close(host.node)] if ends_host else [])], cursor.moved_to(end + 1))


def _longest_start(siblings: Fragment, host: Host, filler: Fragment) -> Fragment:
    """Return as many of the first `siblings` as may follow `filler` in `host`."""
    match = host.match.match_fragment(filler)
    for index, node in enumerate(siblings):
        match = match and match.match_type(node.type)
        if match is None:
            return siblings.cut_by_index(0, index)
    return siblings


def _with_allowed_marks(content: Fragment, host: Host) -> Fragment:
    """Return `content` without the marks that `host` forbids on its children."""
    host_type = host.node.type
    if host_type.allows_marks_of(content):
        return content
    return Fragment(node.mark(host_type.allowed_marks(node.marks)) for node in content)
