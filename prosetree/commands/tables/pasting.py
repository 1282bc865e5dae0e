"""Pasting the cells of one table into those of another."""

from prosetree.commands.tables.editing import grow
from prosetree.commands.tables.grid import PlacedTable
from prosetree.commands.tree.selection import put_caret
from prosetree.commands.tree.structure import replace_nodes
from prosetree.schema import Node
from prosetree.state import Transaction


def paste_cells(tr: Transaction, pasted: Node) -> bool:
    """Put the text of a table's cells into the cells from the caret's on, adding rows and columns as needed.

    Nothing is overwritten. As with paragraphs, the first and the last text join what is there; it does not apply if
    any other would fall on a cell with text, or if either table has merged cells.
    """
    found = PlacedTable.at_selection(tr)
    if found is None or _has_merged_cells(pasted) or _has_merged_cells(found[0].node):
        return False
    table, area = found
    top, left = area.rows.start, _left_column(pasted, table, area.columns.start)
    texts = {
        (top + row, left + column): cell.content
        for row, cells in enumerate(pasted)
        for column, cell in enumerate(cells)
        if cell.child_count
    }
    if any(_has_text(table.node, *place) for place in list(texts)[1:-1]):
        return False

    caret = tr.selection.resolved_head
    table = grow(tr, table, top + pasted.child_count, left + max(row.child_count for row in pasted))
    for (row, column), text in reversed(texts.items()):
        start = table.cells[table.own_cells[row][column]].start
        pos = start + caret.parent_offset * ((row, column) == (top, area.columns.start))
        replace_nodes(tr, pos, pos, text)
        if (row, column) == next(reversed(texts)):
            put_caret(tr, pos + text.size)
    return True


def _left_column(pasted: Node, table: PlacedTable, caret_column: int) -> int:
    """Return the column for the first pasted one: the caret's, unless the rows are whole and blank up to there.

    That is how a copy that starts in the middle of one row and ends in another keeps its columns.
    """
    first = pasted.child(0)
    is_padded = first.child_count == table.width and not any(cell.child_count for cell in first.children[:caret_column])
    return 0 if is_padded and pasted.child_count > 1 else caret_column


def _has_merged_cells(table: Node) -> bool:
    return any(cell.attrs["colspan"] * cell.attrs["rowspan"] > 1 for row in table for cell in row)


def _has_text(table: Node, row: int, column: int) -> bool:
    cells = table.maybe_child(row)
    cell = cells and cells.maybe_child(column)
    return cell is not None and cell.child_count > 0
