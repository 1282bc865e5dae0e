"""Where the cells of a table lie, once their spans are laid out."""

from collections.abc import Iterable, Sequence

import attrs

from prosetree.limits import current_limits
from prosetree.schema.node import Node


@attrs.frozen
class GridCell:
    """A cell's place: the `index`th cell of `row`, covering the rectangle from `row` and `column`."""

    row: int
    index: int
    column: int
    colspan: int
    rowspan: int


@attrs.frozen
class TableGrid:
    """The cells of each row, and for each slot of the rectangle the cell that covers it, if any does."""

    cells: list[list[GridCell]]
    slots: list[list[GridCell | None]]
    width: int


def grid_of(rows: Iterable[Iterable[Node]]) -> TableGrid:
    """Lay out a table node, or rows of cell nodes."""
    return lay_out([(cell.attrs["colspan"], cell.attrs["rowspan"]) for cell in row] for row in rows)


def check_cell_count(rows: Sequence[Sequence[Node]]) -> None:
    """Raise the `LimitError` that `grid_of` would. Most tables need not be laid out to know that there is none."""
    columns = sum([cell._attrs["colspan"] for row in rows for cell in row])
    if columns * len(rows) > current_limits().table_cells:
        grid_of(rows)


def lay_out(rows: Iterable[Iterable[tuple[int, int]]]) -> TableGrid:
    """Place cells, given as (colspan, rowspan), as a browser does. Raises a `LimitError` past `table_cells`.

    A span is cut short where it would leave the table or run into another cell.
    """
    limits = current_limits()
    spans = [list(row) for row in rows]
    slots: list[list[GridCell | None]] = [[] for _ in spans]
    cells: list[list[GridCell]] = [[] for _ in spans]
    width = 0
    for row, row_spans in enumerate(spans):
        line, column = slots[row], 0
        for index, (colspan, rowspan) in enumerate(row_spans):
            while column < len(line) and line[column] is not None:
                column += 1
            free = next((offset for offset, slot in enumerate(line[column : column + colspan]) if slot), colspan)
            cell = GridCell(row, index, column, free, min(rowspan, len(spans) - row))
            end = column + free
            if end > width:
                width = end
                limits.check("table_cells", width * len(spans), f"table row {row + 1}")
            for covered in slots[row : row + cell.rowspan]:
                covered.extend([None] * (end - len(covered)))
                covered[column:end] = [cell] * free
            cells[row].append(cell)
            column = end
    for line in slots:
        line.extend([None] * (width - len(line)))
    return TableGrid(cells, slots, width)
