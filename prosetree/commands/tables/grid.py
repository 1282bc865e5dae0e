"""A table in a document, with its spans laid out and the position of each cell."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from prosetree.commands.nested.kinds import CELLS, meaning
from prosetree.commands.tree.selection import usable_selection
from prosetree.schema import Node, PlacedNode, ResolvedPos
from prosetree.schema.blocks.table_grid import GridCell, lay_out
from prosetree.schema.fragment import Summary
from prosetree.state import EditorState, Transaction


class Area(NamedTuple):
    """A rectangle of slots."""

    rows: range
    columns: range

    @classmethod
    def around(cls, *cells: GridCell) -> Area:
        """Return the smallest area that covers some cells."""
        return cls(
            range(min(cell.row for cell in cells), max(cell.row + cell.rowspan for cell in cells)),
            range(min(cell.column for cell in cells), max(cell.column + cell.colspan for cell in cells)),
        )


class PlacedTable:
    """A table as it is in one document. Making one reads all its cells."""

    def __init__(self, doc: Node, before: int) -> None:
        self.at = doc.resolve(before)
        """The position just before it."""
        self.node = self.at.parent.child(self.at.index())
        self.placed = PlacedNode(self.node, before)
        grid = lay_out(map(spans_of, row) for row in self.node)
        self.slots, self.width, self.height = grid.slots, grid.width, len(grid.cells)
        self.own_cells = grid.cells
        """For each row, the cells that start in it."""
        self.rows: list[PlacedNode] = []
        self.cells: dict[GridCell, PlacedNode] = {}
        """In document order."""
        pos = self.placed.start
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
        ends = selected_cells(tr)
        if ends is None:
            return None
        table = cls(tr.doc, ends[0].before(-2))
        return table, Area.around(*map(table.cell_at, ends))

    def cell_at(self, start: ResolvedPos) -> GridCell:
        """Return the place of the cell whose content starts at a position."""
        return self.own_cells[start.index(-2)][start.index(-1)]

    def cells_in(self, area: Area) -> list[GridCell]:
        """Return the cells that cover any of an area, in document order."""
        found = {cell for row in area.rows for cell in self.slots[row][area.columns.start : area.columns.stop] if cell}
        return sorted(found, key=lambda cell: (cell.row, cell.index))

    def column(self, index: int) -> Iterator[Node]:
        """Return the cell in each slot of a column, from the top."""
        return (self.cells[cell].node for line in self.slots if (cell := line[index]))

    def position(self, row: int, column: int) -> int:
        """Return where in a row a cell for a column would go."""
        following = next((cell for cell in self.own_cells[row] if cell.column >= column), None)
        return self.rows[row].end if following is None else self.cells[following].before


def cell_start(at: ResolvedPos) -> ResolvedPos | None:
    """Return the start of the content of the innermost cell around a position, if there is one."""
    for depth in range(at.depth, 2, -1):
        if meaning(at.node(depth)) in CELLS and meaning(at.node(depth - 2)) == "table":
            return at.doc.resolve(at.start(depth))
    return None


def in_cell(at: ResolvedPos) -> bool:
    """Tell whether a position is in a table's cell."""
    return cell_start(at) is not None


def selected_cells(state: EditorState | Transaction) -> tuple[ResolvedPos, ResolvedPos] | None:
    """Return the `cell_start` of both ends of the selection, if they are in one table. It reads no other cell."""
    selection = usable_selection(state)
    first, last = cell_start(selection.resolved_from), cell_start(selection.resolved_to)
    return (first, last) if first and last and first.start(-2) == last.start(-2) else None


def spans_of(cell: Node) -> tuple[int, int]:
    """Return the columns and the rows that a cell says it covers. A schema's cells need not have spans."""
    return max(int(cell.attrs.get("colspan") or 1), 1), max(int(cell.attrs.get("rowspan") or 1), 1)


def is_blank(cell: Node) -> bool:
    """Tell whether a cell holds nothing, or only the one empty line that its schema asks for."""
    return not cell.child_count or (cell.content.size == 2 and cell.child(0).is_textblock)


def has_merged_cells(table: Node) -> bool:
    """Tell whether any cell has a span. After an edit, only the rows beside the changed one are asked again."""
    return _MERGED_IN_TABLE.of(table)


def shortest_row(table: Node) -> int:
    """Return the fewest cells that start in one row, as cheaply as `has_merged_cells`."""
    return _SHORTEST_ROW.of(table)


_SHORTEST_ROW: Summary[int] = Summary(lambda row, _table: row.child_count, min)
_MERGED_IN_ROW: Summary[bool] = Summary(lambda cell, _row: spans_of(cell) != (1, 1), any)
_MERGED_IN_TABLE: Summary[bool] = Summary(lambda row, _table: _MERGED_IN_ROW.of(row), any)
