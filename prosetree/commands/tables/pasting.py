"""Pasting the cells of one table into those of another."""

from prosetree.commands.tables.editing import grow
from prosetree.commands.tables.grid import PlacedTable, has_merged_cells, is_blank
from prosetree.commands.tree.selection import put_caret
from prosetree.commands.tree.structure import replace_nodes
from prosetree.schema import Fragment, Node, PlacedNode
from prosetree.state import Selection, Transaction


def paste_cells(tr: Transaction, pasted: Node) -> bool:
    """Put the text of a table's cells into the cells from the caret's on, adding rows and columns as needed.

    Nothing is overwritten. As with paragraphs, the first and the last text join what is there; it does not apply if
    any other would fall on a cell with text, or if either table has merged cells.
    """
    found = PlacedTable.at_selection(tr)
    if found is None or has_merged_cells(pasted) or has_merged_cells(found[0].node):
        return False
    table, area = found
    top, left = area.rows.start, _left_column(pasted, table, area.columns.start)
    texts = {
        (top + row, left + column): cell.content
        for row, cells in enumerate(pasted)
        for column, cell in enumerate(cells)
        if not is_blank(cell)
    }
    if any(_has_text(table.node, *place) for place in list(texts)[1:-1]):
        return False

    caret, steps = tr.selection.head, len(tr.steps)
    table = grow(tr, table, top + pasted.child_count, left + max(row.child_count for row in pasted))
    caret = tr.mapping.slice(steps).map(caret)
    for (row, column), content in reversed(texts.items()):
        cell = table.cells[table.own_cells[row][column]]
        end = _put_in_cell(tr, cell, content, caret if cell.start <= caret <= cell.end else None)
        if (row, column) == next(reversed(texts)):
            put_caret(tr, end, -1)
    return True


def _put_in_cell(tr: Transaction, cell: PlacedNode, content: Fragment, caret: int | None) -> int:
    """Put what a pasted cell holds at the caret, or else at the start of a cell. Return where it ends."""
    from_ = to = cell.start if caret is None else caret
    if not cell.node.inline_content:
        at = Selection.near(tr.doc.resolve(from_)).resolved_from
        if is_blank(cell.node):
            from_, to = cell.start, cell.end
        elif len(content) == 1 and content.child(0).is_textblock and at.parent.type is content.child(0).type:
            from_, to, content = at.pos, at.pos, content.child(0).content
        else:
            from_ = to = cell.start if caret is None else at.after(tr.doc.resolve(cell.start).depth + 1)
    replace_nodes(tr, from_, to, content)
    return from_ + content.size


def _left_column(pasted: Node, table: PlacedTable, caret_column: int) -> int:
    """Return the column for the first pasted one: the caret's, unless the rows are whole and blank up to there.

    That is how a copy that starts in the middle of one row and ends in another keeps its columns.
    """
    first = pasted.child(0)
    is_padded = first.child_count == table.width and all(map(is_blank, first.children[:caret_column]))
    return 0 if is_padded and pasted.child_count > 1 else caret_column


def _has_text(table: Node, row: int, column: int) -> bool:
    cells = table.maybe_child(row)
    cell = cells and cells.maybe_child(column)
    return cell is not None and not is_blank(cell)
