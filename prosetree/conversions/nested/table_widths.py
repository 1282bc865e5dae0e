"""Column widths between a table's percentages and its cells' `colwidth` in pixels, as prosemirror-tables has them."""

from collections.abc import Sequence
from typing import Any

import attrs

from prosetree.conversions.blocks.model import Cell
from prosetree.conversions.report import Warn
from prosetree.conversions.widths import percentages_of, pixels_of
from prosetree.schema.blocks.table_grid import lay_out


def column_percentages(first_row: Sequence[Cell]) -> list[int] | None:
    """Return the columns' widths in percent, or `None` if no cell of the first row has a width."""
    pixels = [width for cell in first_row for width in _column_widths(cell)]
    return percentages_of(pixels) if any(pixels) else None


def _column_widths(cell: Cell) -> list[float | None]:
    """Return the widths in pixels of the columns that a cell covers."""
    given = cell.props.get("colwidth")
    widths = (
        [each if type(each) in (int, float) and each > 0 else None for each in given] if isinstance(given, list) else []
    )
    count = cell.props.get("colspan", 1)
    return [*widths, *[None] * count][:count]


def with_pixel_widths(rows: Sequence[Sequence[Cell]], percentages: Any, warn: Warn) -> Sequence[Sequence[Cell]]:
    """Return the rows with each cell's widths in pixels, unless they have those or the table has no widths."""
    grid = lay_out([(cell.props.get("colspan", 1), cell.props.get("rowspan", 1)) for cell in row] for row in rows)
    if not percentages or any("colwidth" in cell.props for row in rows for cell in row):
        return rows
    pixels = pixels_of(percentages, grid.width)
    if not any(pixels):
        warn("dropped-prop", "the column widths do not fit the table")
        return rows
    return [
        [
            attrs.evolve(cell, props={**cell.props, "colwidth": pixels[place.column :][: place.colspan]})
            for cell, place in zip(row, places, strict=True)
        ]
        for row, places in zip(rows, grid.cells, strict=True)
    ]
