"""Backspace at the start of a line and Delete at its end.

Both keys take away one boundary. They look for the seam, the place where the line or what holds it meets the next node
in their direction, and what they do depends on what lies across it:

    a picture or a rule      is deleted; if the caret's line is empty, that goes instead and the picture is selected
    a table or other wall    is selected, so that the key deletes it the next time
    a line                   is merged with the caret's; of an empty line and one with text, the empty one goes
    a list or a quote        takes the line in, or gives its own first line up
"""

from prosetree.commands.nested.kinds import is_item, is_list, is_wall, meaning, usual_line, wall_depth
from prosetree.commands.nested.lists import outdent_items, unwrap_items
from prosetree.commands.nested.moves import (
    append_to,
    attempt,
    join,
    lift_out,
    line_span,
    merge_lines,
    retype,
)
from prosetree.commands.tree.boundary_steps import Span
from prosetree.commands.tree.items import is_code
from prosetree.commands.tree.selection import put_caret
from prosetree.commands.tree.structure import replace_nodes
from prosetree.schema import Node, ResolvedPos
from prosetree.state import NodeSelection, Transaction


def leave_at_start(tr: Transaction, at: ResolvedPos) -> bool:
    """Do what Backspace does before it joins: undo the line's being code, an item, a summary or quoted."""
    if not at.depth:
        return False
    line, holder, is_first = at.parent, at.node(-1), at.index(-1) == 0
    is_empty, opens_document = not line.child_count, at.pos == 1
    becomes_usual = (is_code(line) and is_empty) or (opens_document and (is_code(line) or is_empty))
    if becomes_usual and _make_usual(tr, at):
        return True
    if is_item(line) or (is_item(holder) and is_first):
        return outdent_items(tr)
    if meaning(line) == "detailsSummary" and at.depth > 1:
        return _unwrap_details(tr, at)
    leaves = is_first or (meaning(holder) == "quote" and not is_list(holder.child(at.index(-1) - 1)))
    if at.depth < 2 or is_wall(line) or is_wall(holder) or not leaves:
        return False
    before = at.node(-2).maybe_child(at.index(-2) - 1) if at.index(-2) else None
    if is_first and before and before.type is holder.type and attempt(tr, join, at.before(-1)):
        return True
    return lift_out(tr, line_span(at))


def _unwrap_details(tr: Transaction, at: ResolvedPos) -> bool:
    """Put the summary, as a line, and the blocks of the body in the place of a details node."""
    kind, start = usual_line(at.node(-2), at.index(-2)), at.before(-1)
    if kind is None:
        return False
    body = [block for part in at.node(-1).children[1:] for block in (part if not part.is_textblock else [part])]
    if not attempt(tr, replace_nodes, start, at.after(-1), [kind.create(None, at.parent.content), *body]):
        return False
    put_caret(tr, start + 1)
    return True


def join_across(tr: Transaction, at: ResolvedPos, forward: bool) -> bool:
    """Take away the boundary after the caret's line, or before it. It does not apply at the edge of a wall."""
    if forward and at.depth and not at.parent.child_count and _remove_own_line(tr, at, 1):
        return True
    seam = _seam(at, forward)
    if seam is None:
        return forward and not at.parent.child_count and _make_usual(tr, at)
    before, after = seam.parent.child(seam.index() - 1), seam.parent.child(seam.index())
    other = after if forward else before
    other_span = Span(seam.pos, seam.pos + after.node_size) if forward else Span(seam.pos - before.node_size, seam.pos)
    is_beside, is_closed = seam.depth == at.depth - 1, other.is_atom or is_wall(other)

    if is_beside and is_closed and not at.parent.child_count and _remove_own_line(tr, at, -1):
        return True
    is_empty_line = other.is_textblock and not other.child_count and not is_closed
    if is_beside and (other.is_atom or is_empty_line) and attempt(tr, replace_nodes, *other_span):
        return True
    if is_wall(other):
        return _select(tr, other, other_span)
    joined = _join_forward(tr, seam, before, after) if forward else _join_backward(tr, seam, before, after)
    return joined or _merge_at(tr, seam) or _select(tr, other, other_span)


def _remove_own_line(tr: Transaction, at: ResolvedPos, bias: int) -> bool:
    if not attempt(tr, replace_nodes, *line_span(at)):
        return False
    put_caret(tr, at.before(), bias)
    return True


def _make_usual(tr: Transaction, at: ResolvedPos) -> bool:
    kind = usual_line(at.node(-1), at.index(-1)) if at.depth else None
    return kind is not None and kind is not at.parent.type and attempt(tr, retype, at.before(), kind)


def _seam(at: ResolvedPos, forward: bool) -> ResolvedPos | None:
    """Return the nearest position on one side of the line that has a node on both sides."""
    for depth in range(at.depth, wall_depth(at), -1):
        pos = at.after(depth) if forward else at.before(depth)
        if at.start(depth - 1) < pos < at.end(depth - 1):
            return at.doc.resolve(pos)
    return None


def _join_backward(tr: Transaction, seam: ResolvedPos, before: Node, line: Node) -> bool:
    """Move a line into the block before it, unless its text is to be merged into that block's last line."""
    if not line.is_textblock or before.is_textblock or before.is_atom:
        return False
    if is_list(before) and is_item(seam.parent):
        return _take_in(tr, seam, before, line)
    last = before.last_child
    merges = _edge_line(seam, forward=False) is not None if is_list(before) else last is not None and last.is_textblock
    return not merges and _take_in(tr, seam, before, line, as_item=False)


def _join_forward(tr: Transaction, seam: ResolvedPos, before: Node, after: Node) -> bool:
    """Bring the next block one level nearer to the caret's line, unless its text is to be merged into that."""
    if before.is_textblock or (is_list(before) and meaning(after) == "quote"):
        start = None if after.is_textblock else _edge_line(seam, forward=True)
        return start is not None and _give_up(tr, tr.doc.resolve(start))
    if is_item(before):
        return False
    if before.type is after.type and attempt(tr, join, seam.pos):
        return True
    is_usual = after.type is usual_line(seam.parent, seam.index())
    if is_list(before) and (after.is_atom or (after.is_textblock and not is_usual)):
        return False
    return _take_in(tr, seam, before, after)


def _give_up(tr: Transaction, first: ResolvedPos) -> bool:
    """Take the first line of a list or quote out of it, and if it cannot go alone, all of its item."""
    if is_item(first.parent):
        return attempt(tr, unwrap_items, line_span(first))
    if lift_out(tr, line_span(first)):
        return True
    return is_item(first.node(-1)) and attempt(tr, unwrap_items, Span(first.before(-1), first.after(-1)))


def _take_in(tr: Transaction, seam: ResolvedPos, holder: Node, block: Node, as_item: bool = True) -> bool:
    """Move a block into the end of the node before it: as a new item of a list, or as high up as it may stand."""
    span, last = Span(seam.pos, seam.pos + block.node_size), holder.last_child
    item = last.type.create() if as_item and last and is_item(last) and not last.type.has_required_attrs() else None
    if item and attempt(tr, append_to, span, 1, item):
        return True
    levels, inner = 1, holder
    while not (inner.is_textblock or inner.is_atom or is_wall(inner)):
        if attempt(tr, append_to, span, levels):
            return True
        if inner.last_child is None:
            break
        levels, inner = levels + 1, inner.last_child
    return False


def _edge_line(seam: ResolvedPos, forward: bool) -> int | None:
    """Return the near end of the line that begins or ends the node on one side of a seam, if no wall is in the way."""
    node, pos = seam.node_after if forward else seam.node_before, seam.pos
    while node is not None and not node.is_atom and not is_wall(node):
        pos += 1 if forward else -1
        if node.is_textblock:
            return pos
        node = node.first_child if forward else node.last_child
    return None


def _merge_at(tr: Transaction, seam: ResolvedPos) -> bool:
    end, start = _edge_line(seam, forward=False), _edge_line(seam, forward=True)
    if end is None or start is None or not attempt(tr, merge_lines, end, start):
        return False
    put_caret(tr, end)
    return True


def _select(tr: Transaction, node: Node, span: Span) -> bool:
    if node.is_textblock or not NodeSelection.is_selectable(node):
        return False
    tr.set_selection(NodeSelection.create(tr.doc, span.start))
    return True
