"""Changing the rows, columns and merged cells of the table at the selection. It is a full rectangle afterwards."""

from collections.abc import Callable, Iterable
from itertools import groupby
from typing import NamedTuple

from prosetree.commands.tables.grid import Area, PlacedTable
from prosetree.commands.tables.widths import percentages, set_widths, weights_of
from prosetree.commands.tree.content import join_lines
from prosetree.commands.tree.items import Item
from prosetree.commands.tree.selection import leave_carriers, put_caret
from prosetree.commands.tree.structure import insert_group, lone_block, remove_alone, replace_nodes
from prosetree.commands.tree.targets import selection_ends
from prosetree.errors import ContentError, brief
from prosetree.limits import current_limits
from prosetree.schema import Node, Schema
from prosetree.schema.blocks.table_grid import GridCell
from prosetree.state import Transaction


class _Edit(NamedTuple):
    from_: int
    to: int
    nodes: Iterable[Node] = ()


def _apply(tr: Transaction, edits: Iterable[_Edit]) -> None:
    """Make edits whose positions all refer to the present document. Insertions at one place keep their order."""
    for from_, to, nodes in sorted(edits, key=lambda edit: (edit.from_, edit.to))[::-1]:
        replace_nodes(tr, from_, to, list(nodes))


def _set_spans(tr: Transaction, table: PlacedTable, cell: GridCell, **spans: int) -> None:
    placed = table.cells[cell]
    for name, span in spans.items():
        if placed.node.attrs[name] != span:
            tr.set_node_attribute(placed.before, name, span)


def _empty_cell(schema: Schema, header: bool = False, alignment: str | None = None) -> Node:
    return schema.nodes["tableHeader" if header else "tableCell"].create({"textAlignment": alignment})


def _all_headers(cells: Iterable[Node]) -> bool:
    return {cell.type.name for cell in cells} == {"tableHeader"}


def _reread(tr: Transaction, table: PlacedTable) -> PlacedTable:
    return PlacedTable(Item.of(tr.doc, table.item.before))


def _squared(tr: Transaction, table: PlacedTable) -> PlacedTable:
    """Fill the holes of a ragged table and cut its spans to what they cover, and return it as it is then."""
    steps = len(tr.steps)
    for cell in table.cells:
        _set_spans(tr, table, cell, colspan=cell.colspan, rowspan=cell.rowspan)
    _apply(
        tr,
        [
            _Edit(row.end, row.end, [_empty_cell(tr.doc.type.schema, _all_headers(row.node))] * line.count(None))
            for row, line in zip(table.rows, table.slots, strict=True)
            if None in line
        ],
    )
    return table if len(tr.steps) == steps else _reread(tr, table)


def _put_caret_in(tr: Transaction, table: PlacedTable, row: int, column: int) -> None:
    table = _reread(tr, table)
    if cell := table.slots[min(row, table.height - 1)][min(column, table.width - 1)]:
        put_caret(tr, table.cells[cell].start)


def insert_table(tr: Transaction, rows: int = 2, columns: int = 3) -> bool:
    """Add a table of empty cells after the current block, and put the caret in the first."""
    for name, count in (("rows", rows), ("columns", columns)):
        if type(count) is not int or count < 1:
            raise ContentError(f"a table's {name} must be a whole number from 1, not {brief(count)}")
    current_limits().check("table_cells", rows * columns)
    schema = tr.doc.type.schema
    row = schema.nodes["tableRow"].create(None, [_empty_cell(schema)] * columns)
    table = schema.nodes["table"].create({"columnWidths": percentages([1] * columns)}, [row] * rows)
    _, current = selection_ends(tr)
    added, _ = insert_group(tr, current.after, lone_block(table, indent=current.indent))
    put_caret(tr, added.content.start)
    return True


def add_row(tr: Transaction, *, before: bool = False) -> bool:
    """Add a row below the selected cells, or `before` them. A merged cell that it passes through grows."""
    found = PlacedTable.at_selection(tr)
    if found is None:
        return False
    table, area = found
    current_limits().check("table_cells", table.width * (table.height + 1))
    _add_row(tr, _squared(tr, table), area.rows.start if before else area.rows.stop)
    return True


def _add_row(tr: Transaction, table: PlacedTable, index: int) -> None:
    schema, cells = tr.doc.type.schema, []
    has_body = not _all_headers(placed.node for placed in table.cells.values())
    for column, cell in enumerate(table.slots[max(index - 1, 0)]):
        if cell and cell.row < index < cell.row + cell.rowspan:
            if column == cell.column:
                _set_spans(tr, table, cell, rowspan=cell.rowspan + 1)
        else:
            alignment = table.cells[cell].node.attrs["textAlignment"] if cell else None
            cells.append(_empty_cell(schema, has_body and _all_headers(table.column(column)), alignment))
    pos = table.rows[index].before if index < table.height else table.item.content.end
    replace_nodes(tr, pos, pos, schema.nodes["tableRow"].create(None, cells))


def add_column(tr: Transaction, *, before: bool = False) -> bool:
    """Add a column after the selected cells, or `before` them. A merged cell that it passes through grows."""
    found = PlacedTable.at_selection(tr)
    if found is None:
        return False
    table, area = found
    current_limits().check("table_cells", (table.width + 1) * table.height)
    _add_column(tr, _squared(tr, table), area.columns.start if before else area.columns.stop)
    return True


def _add_column(tr: Transaction, table: PlacedTable, index: int) -> None:
    weights, edits = weights_of(table), []
    set_widths(tr, table, [*weights[:index], sum(weights) / len(weights), *weights[index:]])
    for row, line in enumerate(table.slots):
        cell = line[max(index - 1, 0)]
        if cell and cell.column < index < cell.column + cell.colspan:
            if row == cell.row:
                _set_spans(tr, table, cell, colspan=cell.colspan + 1)
        else:
            pos = table.position(row, index)
            edits.append(_Edit(pos, pos, [_empty_cell(tr.doc.type.schema, _all_headers(table.rows[row].node))]))
    _apply(tr, edits)


def remove_row(tr: Transaction) -> bool:
    """Remove the rows of the selected cells, or the table if they are all. A merged cell that reaches on shrinks."""
    return _remove_lines(tr, _remove_rows, lambda table, area: len(area.rows) == table.height)


def remove_column(tr: Transaction) -> bool:
    """Remove the columns of the selected cells, or the table if they are all. A merged cell that reaches on shrinks."""
    return _remove_lines(tr, _remove_columns, lambda table, area: len(area.columns) == table.width)


def _remove_lines(
    tr: Transaction,
    remove: Callable[[Transaction, PlacedTable, Area], None],
    takes_all: Callable[[PlacedTable, Area], bool],
) -> bool:
    found = PlacedTable.at_selection(tr)
    if found is None:
        return False
    table, area = found
    if takes_all(table, area):
        remove_alone(tr, table.item)
        leave_carriers(tr)
    else:
        remove(tr, _squared(tr, table), area)
        _put_caret_in(tr, table, area.rows.start, area.columns.start)
    return True


def _remove_rows(tr: Transaction, table: PlacedTable, area: Area) -> None:
    rows = area.rows
    edits = [_Edit(table.rows[rows.start].before, table.rows[rows.stop - 1].after)]
    for cell in table.cells_in(Area(rows, range(table.width))):
        if cell.row < rows.start:
            _set_spans(tr, table, cell, rowspan=cell.rowspan - _overlap(cell.row, cell.rowspan, rows))
    for cell in _reaching_below(table, rows):
        node, pos = table.cells[cell].node, table.position(rows.stop, cell.column)
        rowspan = cell.row + cell.rowspan - rows.stop
        edits.append(_Edit(pos, pos, [node.type.create({**node.attrs, "rowspan": rowspan}, node.content)]))
    _apply(tr, edits)


def _reaching_below(table: PlacedTable, rows: range) -> list[GridCell]:
    """Return the cells that start in some rows and also cover the next, from left to right."""
    line = table.slots[rows.stop] if rows.stop < table.height else []
    return [cell for cell, _ in groupby(line) if cell and cell.row in rows]


def _remove_columns(tr: Transaction, table: PlacedTable, area: Area) -> None:
    columns, edits = area.columns, []
    set_widths(tr, table, [weight for index, weight in enumerate(weights_of(table)) if index not in columns])
    for cell in table.cells_in(Area(range(table.height), columns)):
        if colspan := cell.colspan - _overlap(cell.column, cell.colspan, columns):
            _set_spans(tr, table, cell, colspan=colspan)
        else:
            edits.append(_Edit(table.cells[cell].before, table.cells[cell].after))
    _apply(tr, edits)


def _overlap(start: int, span: int, removed: range) -> int:
    return min(start + span, removed.stop) - max(start, removed.start)


def merge_cells(tr: Transaction) -> bool:
    """Make one cell of the smallest rectangle of whole cells around the selection. Their texts become its lines."""
    found = PlacedTable.at_selection(tr)
    if found is None or len(found[0].cells_in(found[1])) < 2:
        return False
    table, area = _squared(tr, found[0]), found[1]
    while (wider := Area.around(*table.cells_in(area))) != area:
        area = wider
    first, *others = table.cells_in(area)
    _set_spans(tr, table, first, colspan=len(area.columns), rowspan=len(area.rows))
    kept = table.cells[first]
    texts = [table.cells[cell].node.content for cell in (first, *others) if table.cells[cell].node.child_count]
    added = join_lines(tr.doc.type.schema, texts).cut(kept.node.content.size)
    edits = [_Edit(table.cells[cell].before, table.cells[cell].after) for cell in others]
    _apply(tr, [*edits, _Edit(kept.end, kept.end, added)] if added.size else edits)
    put_caret(tr, kept.start)
    return True


def split_cell(tr: Transaction) -> bool:
    """Split each selected merged cell into plain ones, of which the first keeps the text."""
    found = PlacedTable.at_selection(tr)
    merged = [cell for cell in found[0].cells_in(found[1]) if cell.colspan * cell.rowspan > 1] if found else []
    if found is None or not merged:
        return False
    table, edits = _squared(tr, found[0]), []
    for cell in sorted(merged, key=lambda cell: cell.column):
        node = table.cells[cell].node
        blank = _empty_cell(tr.doc.type.schema, _all_headers([node]), node.attrs["textAlignment"])
        _set_spans(tr, table, cell, colspan=1, rowspan=1)
        for row in range(cell.row, cell.row + cell.rowspan):
            pos = table.position(row, cell.column + 1)
            if count := cell.colspan - (row == cell.row):
                edits.append(_Edit(pos, pos, [blank] * count))
    _apply(tr, edits)
    return True


def grow(tr: Transaction, table: PlacedTable, height: int, width: int) -> PlacedTable:
    """Add rows below a table and columns after it until it has at least a size, and return it as it is then."""
    height, width = max(height, table.height), max(width, table.width)
    current_limits().check("table_cells", width * height)
    table, schema, edits = _squared(tr, table), tr.doc.type.schema, []
    if extra := width - table.width:
        weights = weights_of(table)
        set_widths(tr, table, weights + [sum(weights) / len(weights)] * extra)
        edits += [_Edit(row.end, row.end, [_empty_cell(schema, _all_headers(row.node))] * extra) for row in table.rows]
    if extra := height - table.height:
        end, blank = table.item.content.end, schema.nodes["tableRow"].create(None, [_empty_cell(schema)] * width)
        edits.append(_Edit(end, end, [blank] * extra))
    _apply(tr, edits)
    return _reread(tr, table)
