"""Deleting a range as ProseMirror does, except that nothing is joined across the wall of a table or a cell."""

from prosetree.commands.nested.kinds import is_wall, meaning, wall_depth
from prosetree.commands.nested.moves import add_line_near
from prosetree.commands.tree.selection import put_caret
from prosetree.schema import Node, ResolvedPos
from prosetree.schema.blocks.positions import has_blocks
from prosetree.state import AllSelection, Selection, TextSelection, Transaction


def delete_selected(tr: Transaction) -> bool:
    """Delete what is selected. A table or other wall that the selection only enters is emptied as far as it does."""
    selection, steps = tr.selection, len(tr.steps)
    pieces = _pieces(tr.doc, selection.from_, selection.to)
    if pieces == [(selection.from_, selection.to)]:
        if not has_blocks(tr.doc.type.schema) and _covers_all_text(selection):
            tr.set_selection(AllSelection(tr.doc))  # so that no empty heading or list is left over
        tr.delete_selection()
    else:
        for from_, to in reversed(pieces):
            tr.delete(from_, to)
        if len(tr.steps) > steps:
            put_caret(tr, min(selection.from_, tr.doc.content.size))
    return len(tr.steps) > steps


def _covers_all_text(selection: Selection) -> bool:
    """Tell whether nothing but the boundaries of nodes, and none of a wall, lies outside a selection."""
    start, end = selection.resolved_from, selection.resolved_to
    return start.pos == start.depth and end.pos + end.depth == end.doc.content.size and not wall_depth(start)


def _pieces(doc: Node, from_: int, to: int) -> list[tuple[int, int]]:
    """Cut a range at the walls that it crosses, and return the parts in order. Rows and cells are in none of them."""
    if from_ >= to:
        return []
    start, end = doc.resolve(from_), doc.resolve(to)
    depth = start.shared_depth(to)
    if meaning(start.node(depth)) in ("table", "tableRow"):
        inner = []
        for index in range(start.index(depth), end.index_after(depth)):
            pos = start.pos_at_index(index, depth)
            inner += _pieces(doc, max(from_, pos + 1), min(to, pos + start.node(depth).child(index).node_size - 1))
        return inner
    left, right = _outermost_wall(start, depth), _outermost_wall(end, depth)
    if left:
        return _pieces(doc, from_, start.end(left)) + _pieces(doc, start.after(left), to)
    if right:
        return _pieces(doc, from_, end.before(right)) + _pieces(doc, end.start(right), to)
    return [(from_, to)]


def _outermost_wall(at: ResolvedPos, below: int) -> int | None:
    return next((depth for depth in range(below + 1, at.depth + 1) if is_wall(at.node(depth))), None)


def clear_for_line(tr: Transaction) -> ResolvedPos | None:
    """Delete what is selected and return the caret, in a new line where a block stood. `None` if no line can be had."""
    selection = tr.selection
    start, end = selection.resolved_from, selection.resolved_to
    if start.parent.inline_content and start.same_parent(end) and not selection.empty:
        tr.delete(start.pos, end.pos).set_selection(TextSelection.create(tr.doc, start.pos))
    elif start.parent.inline_content:
        _delete_keeping_line(tr, start.pos, end.pos)
    elif add_line_near(tr, end.pos):
        for from_, to in reversed(_pieces(tr.doc, start.pos, end.pos)):
            tr.delete(from_, to)
    elif not selection.empty:
        delete_selected(tr)  # what the schema then fills in may be a line
    at = tr.selection.resolved_head
    return at if at.parent.inline_content and tr.selection.empty else None


def _delete_keeping_line(tr: Transaction, from_: int, to: int) -> None:
    if from_ < to:
        for piece in reversed(_pieces(tr.doc, from_, to)):
            tr.delete(*piece)
        put_caret(tr, from_)
