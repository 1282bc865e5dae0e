"""Enter: splitting a line and its item, and leaving a list or a quote from an empty line."""

from collections.abc import Iterator

from prosetree.commands.nested.kinds import is_item, is_wall, meaning, sequel, usual_line
from prosetree.commands.nested.lists import raise_items, unwrap_items
from prosetree.commands.nested.moves import Draft, add_line, add_line_near, attempt, lift_out, line_span
from prosetree.commands.tree.boundary_steps import CLOSE, Span, move_boundaries
from prosetree.commands.tree.selection import put_caret
from prosetree.commands.tree.structure import replace_nodes
from prosetree.schema import Fragment, Node, ResolvedPos
from prosetree.state import Transaction


def split_line(tr: Transaction, at: ResolvedPos, keep_type: bool) -> bool:
    """Split the line at the caret, and its item with it. The second half is of the usual type unless `keep_type`.

    At the very start of a line an empty one is put before it, so the text keeps its node, id and attributes.
    """
    if not at.depth or is_wall(at.parent):
        return False
    if at.parent_offset == 0 and at.parent.child_count and _open_above(tr, at):
        return True
    for opened in _second_halves(at, keep_type):
        if attempt(tr, move_boundaries, at.pos, at.pos, [*[CLOSE] * len(opened), *opened]):
            put_caret(tr, at.pos + 2 * len(opened))
            return True
    return False


def _second_halves(at: ResolvedPos, keep_type: bool) -> Iterator[list[Node]]:
    """Yield, best first, the nodes that could be opened after a split, each list from the outermost inwards."""
    line, holder = at.parent, at.node(-1)
    kind = usual_line(holder, at.index(-1) + 1)
    same, usual = [sequel(line)], [sequel(line, kind)] if kind else []
    if is_item(holder):
        yield [sequel(holder), *same]
    yield from filter(None, (same, usual) if keep_type else (usual, same))
    if at.depth > 1 and not is_wall(holder):
        yield [sequel(holder), *same]


def _open_above(tr: Transaction, at: ResolvedPos) -> bool:
    line, kind = at.parent, usual_line(at.node(-1), at.index(-1))
    blank = kind.create() if kind and kind is not line.type else sequel(line)
    return attempt(tr, _insert_above, at, blank) or attempt(tr, _insert_above, at, sequel(line))


def _insert_above(draft: Draft, at: ResolvedPos, blank: Node) -> None:
    holder, pos = at.node(-1), at.before()
    if is_item(holder) and not at.index(-1):
        replace_nodes(draft, pos - 1, pos - 1, sequel(holder).copy(Fragment.from_(blank)))
        return
    replace_nodes(draft, pos, pos, blank)
    if is_item(holder):
        attempt(draft, move_boundaries, pos + blank.node_size, pos + blank.node_size, [CLOSE, sequel(holder)])


def leave_from_empty_line(tr: Transaction, at: ResolvedPos) -> bool:
    """Take an empty line one level out of the list, quote or other block that it is in, if it is in one.

    The last item of a sublist goes on as an item of the outer list. In the middle of a quote, the quote is split first.
    """
    if at.depth < 2 or is_wall(at.parent):
        return False
    line, holder = line_span(at), at.node(-1)
    is_first, is_last = at.index(-1) == 0, line.end == at.end(-1)
    if is_item(at.parent):
        return attempt(tr, unwrap_items, line)
    if is_item(holder):
        item = Span(at.before(-1), at.after(-1))
        if is_first and is_last and item.end == at.end(-2) and attempt(tr, raise_items, item):
            return True
        return is_last and lift_out(tr, line)
    if meaning(holder) == "detailsContent":
        return is_last and at.depth > 2 and _leave_details(tr, at)
    if is_wall(holder):
        return False
    if not (is_first or is_last) and attempt(tr, move_boundaries, line.start, line.start, [CLOSE, sequel(holder)]):
        return True
    return lift_out(tr, line)


def _leave_details(tr: Transaction, at: ResolvedPos) -> bool:
    if not add_line(tr, at.after(-2)):
        return False
    attempt(tr, replace_nodes, *line_span(at))
    return True


def add_line_at_selection(tr: Transaction) -> bool:
    """Add an empty line at a gap, or after the selected block; before it, if nothing else is."""
    start, end = tr.selection.resolved_from, tr.selection.resolved_to
    leads = start.index() == 0 and end.index() < end.parent.child_count
    return (leads and add_line(tr, start.pos)) or add_line_near(tr, end.pos)
