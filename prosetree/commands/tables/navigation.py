"""Moving the caret from cell to cell."""

from prosetree.commands.tables.grid import PlacedTable, cell_start, has_merged_cells
from prosetree.commands.tree.selection import put_caret, usable_selection
from prosetree.schema import ResolvedPos
from prosetree.schema.schema import look_up
from prosetree.state import Selection, TextSelection, Transaction

_STEPS = {"next": 1, "previous": -1, "right": 1, "left": -1, "down": 1, "up": -1}


def go_to_cell(tr: Transaction, direction: str) -> bool:
    """Put the caret in another cell of its table, if there is one that way.

    "next" and "previous" go in reading order, and so do "right" and "left", but only for a caret at the end or the
    start of a cell's text. "up" and "down" stay in the column. The caret goes to the start of the text, or for "left"
    to its end.
    """
    step, selection = look_up(_STEPS, direction, "direction"), usable_selection(tr)
    start = cell_start(selection.resolved_head)
    if start is None:
        return False
    if direction in ("left", "right"):
        edge = tr.doc.resolve(start.end()) if step > 0 else start
        if selection != Selection.find_from(edge, -step, text_only=True):
            return False
    pos = _in_column(start, step) if direction in ("up", "down") else _in_reading_order(start, step)
    if pos is None:
        return False
    if direction == "left":
        put_caret(tr, tr.doc.resolve(pos).end(), -1)
    else:
        put_caret(tr, pos)
    return True


def select_cell(tr: Transaction, direction: str) -> bool:
    """Do `go_to_cell` and select all the text there, as Tab does in Tiptap and BlockNote."""
    if not go_to_cell(tr, direction):
        return False
    if start := cell_start(tr.selection.resolved_head):
        tr.set_selection(TextSelection.between(start, tr.doc.resolve(start.end())))
    return True


def _in_reading_order(start: ResolvedPos, step: int) -> int | None:
    """Return where the content of the next or the previous cell starts. Rows without cells are passed over."""
    row_index, index = start.index(-2), start.index(-1) + step
    table = start.node(-2)
    while not 0 <= index < table.child(row_index).child_count:
        row_index += step
        if not 0 <= row_index < table.child_count:
            return None
        index = 0 if step > 0 else table.child(row_index).child_count - 1
    return _start_of(start, row_index, index)


def _in_column(start: ResolvedPos, step: int) -> int | None:
    """Return where the content of the cell below or above starts. Only merged cells make it read the whole table."""
    node, index = start.node(-2), start.index(-1)
    if not has_merged_cells(node):
        rows = range(start.index(-2) + step, node.child_count if step > 0 else -1, step)
        return next((_start_of(start, row, index) for row in rows if index < node.child(row).child_count), None)
    table = PlacedTable(start.doc, start.before(-2))
    cell = table.cell_at(start)
    rows = range(cell.row + cell.rowspan, table.height) if step > 0 else range(cell.row - 1, -1, -1)
    return next((table.cells[found].start for row in rows if (found := table.slots[row][cell.column])), None)


def _start_of(start: ResolvedPos, row: int, index: int) -> int:
    """Return where the content of a cell starts, in the table that `start` is in."""
    return start.doc.resolve(start.pos_at_index(row, start.depth - 2) + 1).pos_at_index(index) + 1
