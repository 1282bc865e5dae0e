"""A table in a document, with its spans laid out and the position of each cell."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from prosetree.commands.tree.items import Item
from prosetree.commands.tree.selection import usable_selection
from prosetree.schema import Node, PlacedNode, ResolvedPos
from prosetree.schema.blocks.table_grid import GridCell, grid_of
from prosetree.state import Transaction


class Area(NamedTuple):
    """A rectangle of slots."""

    rows: range
    columns: range

    @classmethod
    def around(cls, *cells: GridCell) -> Area:
        return cls(
            range(min(cell.row for cell in cells), max(cell.row + cell.rowspan for cell in cells)),
            range(min(cell.column for cell in cells), max(cell.column + cell.colspan for cell in cells)),
        )


class PlacedTable:
    """The table of a block, as it is in one document."""

    def __init__(self, item: Item) -> None:
        self.item = item
        self.node = item.content.node
        grid = grid_of(self.node)
        self.slots, self.width, self.height = grid.slots, grid.width, len(grid.cells)
        self.own_cells = grid.cells
        """For each row, the cells that start in it."""
        self.rows: list[PlacedNode] = []
        self.cells: dict[GridCell, PlacedNode] = {}
        """In document order."""
        pos = item.content.start
        for row, places in zip(self.node, grid.cells, strict=True):
            self.rows.append(PlacedNode(row, pos))
            pos += 1
            for cell, place in zip(row, places, strict=True):
                self.cells[place] = PlacedNode(cell, pos)
                pos += cell.node_size
            pos += 1

    @classmethod
    def at_selection(cls, tr: Transaction) -> tuple[PlacedTable, Area] | None:
        """Return the table that holds the selection, and the rectangle between the cells at its ends."""
        selection = usable_selection(tr)
        start, end = selection.resolved_from, selection.resolved_to
        if not (in_cell(start) and in_cell(end) and start.start(-2) == end.start(-2)):
            return None
        table = cls(Item.of(tr.doc, start.before(-3)))
        return table, Area.around(table.cell_at(start), table.cell_at(end))

    def cell_at(self, at: ResolvedPos) -> GridCell:
        return self.own_cells[at.index(-2)][at.index(-1)]

    def cells_in(self, area: Area) -> list[GridCell]:
        """Return the cells that cover any of an area, in document order."""
        found = {cell for row in area.rows for cell in self.slots[row][area.columns.start : area.columns.stop] if cell}
        return sorted(found, key=lambda cell: (cell.row, cell.index))

    def column(self, index: int) -> Iterator[Node]:
        return (self.cells[cell].node for line in self.slots if (cell := line[index]))

    def position(self, row: int, column: int) -> int:
        """Return where in a row a cell for a column would go."""
        following = next((cell for cell in self.own_cells[row] if cell.column >= column), None)
        return self.rows[row].end if following is None else self.cells[following].before


def in_cell(at: ResolvedPos) -> bool:
    """Tell whether a position is in the text of a table's cell."""
    return at.parent.type.name in ("tableCell", "tableHeader")
