"""Moving the caret from cell to cell."""

from collections.abc import Callable
from functools import partial

from prosetree.commands.tables.grid import PlacedTable, in_cell
from prosetree.commands.tree.items import Item
from prosetree.commands.tree.selection import put_caret, usable_selection
from prosetree.schema import ResolvedPos
from prosetree.schema.schema import look_up
from prosetree.state import Selection, Transaction


def go_to_cell(tr: Transaction, direction: str) -> bool:
    """Put the caret in another cell of its table, if there is one that way.

    "next" and "previous" go in reading order, and so do "right" and "left", but only for a caret at the end or the
    start of a cell's text. "up" and "down" stay in the column. The caret goes to the start of the text, or for "left"
    to its end.
    """
    find = look_up(_DIRECTIONS, direction, "direction")
    selection = usable_selection(tr)
    at = selection.resolved_head
    pos = find(at) if in_cell(at) and (selection.empty or direction not in ("left", "right")) else None
    if pos is None:
        return False
    put_caret(tr, pos)
    return True


def _in_reading_order(at: ResolvedPos, step: int) -> ResolvedPos | None:
    """Return the nearer end of the text of the next or the previous cell."""
    found = Selection.find_from(at.doc.resolve(at.after() if step > 0 else at.before()), step, text_only=True)
    return found.resolved_head if found and at.start(-2) < found.head < at.end(-2) else None


def _beside(step: int, at: ResolvedPos) -> int | None:
    found = _in_reading_order(at, step)
    return found.start() if found else None


def _past_edge(step: int, at: ResolvedPos) -> int | None:
    found = _in_reading_order(at, step) if at.pos == (at.end() if step > 0 else at.start()) else None
    return found.pos if found else None


def _in_column(step: int, at: ResolvedPos) -> int | None:
    table = PlacedTable(Item.of(at.doc, at.before(-3)))
    cell = table.cell_at(at)
    rows = range(cell.row + cell.rowspan, table.height) if step > 0 else reversed(range(cell.row))
    return next((table.cells[found].start for row in rows if (found := table.slots[row][cell.column])), None)


_DIRECTIONS: dict[str, Callable[[ResolvedPos], int | None]] = {
    "next": partial(_beside, 1),
    "previous": partial(_beside, -1),
    "right": partial(_past_edge, 1),
    "left": partial(_past_edge, -1),
    "down": partial(_in_column, 1),
    "up": partial(_in_column, -1),
}
