"""Tables in GFM's form: one header row, no spans, and one alignment for each column."""

from collections.abc import Iterator

from prosetree.conversions.blocks.model import BlockCell, Cell, Table
from prosetree.conversions.markdown.write.escaping import CELL
from prosetree.conversions.markdown.write.inline import InlineWriter
from prosetree.schema.blocks.table_grid import lay_out

_RULES = {None: "---", "left": ":---", "center": ":---:", "right": "---:"}


def table_losses(table: Table) -> Iterator[str]:
    """Yield what GFM's form cannot say of a table."""
    head, *body = rows = table.rows
    if any("colspan" in cell.props or "rowspan" in cell.props for row in rows for cell in row):
        yield "merged cells"
    elif not head or any(len(row) != len(head) for row in body):
        yield "rows of different lengths"
    if any(isinstance(cell, BlockCell) for row in rows for cell in row):
        yield "blocks in a cell"
    if not all(cell.header for cell in head) or any(cell.header for row in body for cell in row):
        yield "any header but the whole first row"
    alignments = [_alignment(cell) for cell in head]
    if any(
        cell.props.get("textAlignment") != alignment
        for row in rows
        for cell, alignment in zip(row, alignments, strict=False)
    ):
        yield "the alignment of a single cell"


def write_table(table: Table, inline: InlineWriter) -> str:
    """Return a table with its first row as the header, and empty cells for those that a span covers."""
    rows = _rectangle(table) if any(table_losses(table)) else table.rows
    lines = [[inline.write(cell.content, CELL).replace("|", "\\|") for cell in row] for row in rows]
    lines.insert(1, [_RULES[_alignment(cell)] for cell in rows[0]])
    return "\n".join([f"| {' | '.join(line)} |" for line in lines])


def _alignment(cell: Cell) -> str | None:
    alignment: str | None = cell.props.get("textAlignment")
    return alignment if alignment in _RULES else None


def _rectangle(table: Table) -> list[list[Cell]]:
    grid = lay_out([(cell.props.get("colspan", 1), cell.props.get("rowspan", 1)) for cell in row] for row in table.rows)
    rows = [[Cell()] * max(grid.width, 1) for _ in table.rows]
    for places in grid.cells:
        for place in places:
            rows[place.row][place.column] = table.rows[place.row][place.index]
    return rows
