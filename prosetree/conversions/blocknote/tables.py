"""BlockNote's table content as a `Table`, and back.

BlockNote counts header rows and columns where the tree marks each cell, and its widths are pixels, not percentages.
"""

from collections import Counter
from collections.abc import Sequence
from itertools import accumulate, groupby, takewhile
from typing import Any, TypeAlias, TypeGuard

import attrs

from prosetree.conversions.blocknote.inline import InlineCodec
from prosetree.conversions.blocknote.originals import PROP, Originals
from prosetree.conversions.blocknote.props import keep_lost_props, read_props, write_props
from prosetree.conversions.blocknote.runs import read_object
from prosetree.conversions.blocks.json_format import read_field, read_list
from prosetree.conversions.blocks.model import Cell, Table
from prosetree.conversions.blocks.round_trip import checksum
from prosetree.conversions.bounds import check_listed_cells
from prosetree.conversions.report import Warn
from prosetree.conversions.widths import percentages_of, pixels_of
from prosetree.errors import FormatError, brief
from prosetree.schema import block_schema
from prosetree.schema.blocks.spec import MAX_COLSPAN
from prosetree.schema.blocks.table_grid import lay_out

_Rows: TypeAlias = Sequence[Sequence[Cell]]
_Flags: TypeAlias = list[list[bool]]

_FIELDS = {"type", "columnWidths", "headerRows", "headerCols", "rows"}
_MOST_PIXELS = 1_000_000
_MOST_GAPS_PER_CELL = 5


def read_table(data: object, inline: InlineCodec, originals: Originals, warn: Warn) -> tuple[Table, list[int] | None]:
    """Return a table, and its columns' widths in percent if any is set."""

    def read_row(row: object) -> list[Cell]:
        cells = read_object(row, "a row", {"cells"}, warn).get("cells")
        return read_list(cells, "cells", lambda cell: _read_cell(cell, inline, warn))

    try:
        table = read_object(data, "a table's content", _FIELDS, warn)
        check_listed_cells(table.get("rows"))
        rows = read_list(table.get("rows"), "rows", read_row)
        counts = [read_field(table, name, int, 0) for name in ("headerRows", "headerCols")]
        pixels = read_list(table.get("columnWidths") or [], "columnWidths", _read_width)
    except FormatError as error:
        raise error.within("content") from None
    rows = [
        [attrs.evolve(cell, header=True) if header else cell for cell, header in zip(row, flags, strict=True)]
        for row, flags in zip(rows, _flags_for(rows, counts), strict=True)
    ]
    fitted = _fitted(rows)
    if fitted != rows and rows and all(rows):
        originals.keep("ragged", checksum(_spans(rows)), True)
        fitted = rows
    originals.keep_if_changed("headers", _header_counts(fitted), counts)
    columns = _column_count(fitted)
    percentages = percentages_of([*pixels, *[None] * columns][:columns]) if any(pixels) else None
    if any(pixels):
        originals.keep_if_changed("columnWidths", pixels_of(percentages, columns), pixels)
    return Table(rows), percentages


def _read_width(width: object) -> float | None:
    if not _is_width(width):
        raise FormatError(f"expected a width in pixels or null, not {brief(width)}")
    return width


def _is_width(width: object) -> TypeGuard[float | None]:
    return width is None or (isinstance(width, int | float) and 0 <= width <= _MOST_PIXELS)


def _read_cell(data: object, inline: InlineCodec, warn: Warn) -> Cell:
    whole = data if isinstance(data, dict) else {"content": data}
    cell = read_object(whole, "a cell", {"type", "props", "content"}, warn)
    given, originals = read_field(cell, "props", dict, {}), Originals()
    props = read_props("tableCell", given, block_schema().nodes["tableCell"], warn)
    keep_lost_props("tableCell", given, props, originals)
    content = inline.read(cell.get("content"), originals, warn)
    return Cell(content, props=props | originals.as_props())


def write_table(
    table: Table, percentages: Sequence[float] | None, inline: InlineCodec, originals: Originals, warn: Warn
) -> dict[str, Any]:
    """Return BlockNote's JSON for a table whose columns have these widths."""
    came_ragged = "ragged" in originals and all(table.rows) and originals.holds("ragged", checksum(_spans(table.rows)))
    rows: _Rows = table.rows if came_ragged else _fitted(table.rows)
    if tuple(map(tuple, rows)) != table.rows:
        warn("changed-table", "the table was made a rectangle with a cell in every row, as BlockNote needs")
    counts = originals.restore("headers", _header_counts(rows))
    if not (isinstance(counts, list) and list(map(type, counts)) == [int, int]):
        counts = _header_counts(rows)
    warn_of_other_headers(_flags(rows), counts, warn)
    pixels = pixels_of(percentages, _column_count(rows))
    if percentages and not any(pixels):
        warn("dropped-prop", f"the column widths {brief(percentages)} do not fit the table")
    original = originals.restore("columnWidths", pixels)
    return {
        "type": "tableContent",
        "columnWidths": original if isinstance(original, list) and all(map(_is_width, original)) else pixels,
        **{name: count for name, count in zip(("headerRows", "headerCols"), counts, strict=True) if count},
        "rows": [{"cells": [_write_cell(cell, inline, warn) for cell in row]} for row in rows],
    }


def _write_cell(cell: Cell, inline: InlineCodec, warn: Warn) -> dict[str, Any]:
    originals = Originals(cell.props.get(PROP))
    return {
        "type": "tableCell",
        "content": inline.write(cell.content, originals, warn),
        "props": write_props("tableCell", cell.props, originals, warn),
    }


def _spans(rows: _Rows) -> list[list[tuple[int, int]]]:
    return [[(cell.props.get("colspan", 1), cell.props.get("rowspan", 1)) for cell in row] for row in rows]


def _fitted(rows: _Rows) -> list[list[Cell]]:
    """Return the rows as a rectangle: gaps are filled, spans cut to fit, and rows that spans cover wholly removed."""
    grid = lay_out(_spans(rows))
    kept_above = [0, *accumulate(bool(row) or None in slots for row, slots in zip(rows, grid.slots, strict=True))]
    gaps = sum([slots.count(None) for slots in grid.slots])
    is_sparse = gaps > _MOST_GAPS_PER_CELL * sum(map(len, rows))
    fitted = []
    for row, places, slots in zip(rows, grid.cells, grid.slots, strict=True):
        cells = [
            _with_spans(cell, place.colspan, kept_above[place.row + place.rowspan] - kept_above[place.row])
            for cell, place in zip(row, places, strict=True)
        ]
        filler = Cell(header=bool(row) and all(cell.header for cell in row))
        if is_sparse:  # A cell for each gap could make a few short rows under a wide one into megabytes.
            runs = [len(list(run)) for is_gap, run in groupby(slots, lambda slot: slot is None) if is_gap]
            spans = [min(MAX_COLSPAN, left) for run in runs for left in range(run, 0, -MAX_COLSPAN)]
            fitted.append(cells + [_with_spans(filler, span, 1) for span in spans])
        else:
            fitted.append(cells + [filler] * slots.count(None))
    return [row for row in fitted if row] or [[Cell()]]


def _with_spans(cell: Cell, colspan: int, rowspan: int) -> Cell:
    if (cell.props.get("colspan", 1), cell.props.get("rowspan", 1)) == (colspan, rowspan):
        return cell
    return attrs.evolve(cell, props={**cell.props, "colspan": colspan, "rowspan": rowspan})


def _column_count(rows: _Rows) -> int:
    return sum(cell.props.get("colspan", 1) for cell in rows[0])


def _flags(rows: _Rows) -> _Flags:
    return [[cell.header for cell in row] for row in rows]


def warn_of_other_headers(flags: _Flags, counts: Sequence[int], warn: Warn) -> None:
    """Warn unless these counts of header rows and columns make just the flagged cells headers."""
    if _flags_for(flags, counts) != flags:
        warn("changed-table", "BlockNote's header cells can only be whole rows at the top and columns at the start")


def _flags_for(rows: Sequence[Sequence[object]], counts: Sequence[int]) -> _Flags:
    """Return which cells BlockNote makes headers. It goes by a cell's index in its row, whatever spans there are."""
    return [[number < counts[0] or index < counts[1] for index in range(len(row))] for number, row in enumerate(rows)]


def count_headers(flags: _Flags) -> list[int]:
    """Return the `headerRows` and `headerCols` that BlockNote reports: the rows and columns that are all headers."""
    headers_at = Counter(index for row in flags for index, header in enumerate(row) if header)
    return [sum(map(all, flags)), sum(count == len(flags) for count in headers_at.values())]


def _header_counts(rows: _Rows) -> list[int]:
    """Return the counts that come closest to the rows' header cells, among those that BlockNote reports back."""
    flags = _flags(rows)
    top = len(list(takewhile(all, flags)))
    first = min(len(list(takewhile(bool, row))) for row in flags)
    for wanted in ([top, first], [top, 0]):
        counts = count_headers(_flags_for(rows, wanted))
        if count_headers(_flags_for(rows, counts)) == counts:
            return counts
    return [0, 0]
