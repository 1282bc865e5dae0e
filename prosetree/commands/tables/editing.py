"""Changing the rows, columns and merged cells of the table at the selection. It is a full rectangle afterwards."""

from collections import Counter
from collections.abc import Iterable
from itertools import groupby
from typing import NamedTuple

from prosetree.arguments import explains_arguments
from prosetree.commands.nested.kinds import attribute_for, meaning
from prosetree.commands.nested.moves import attempt
from prosetree.commands.tables.grid import Area, PlacedTable, is_blank
from prosetree.commands.tables.widths import percentages, set_widths, weights_of
from prosetree.commands.tree.content import join_lines
from prosetree.commands.tree.items import Item
from prosetree.commands.tree.selection import leave_carriers, put_caret
from prosetree.commands.tree.structure import insert_group, lone_block, remove_alone, replace_nodes
from prosetree.commands.tree.targets import selection_ends
from prosetree.errors import ContentError, SchemaError, brief
from prosetree.limits import current_limits
from prosetree.schema import Fragment, Node, NodeType, PlacedNode, Schema
from prosetree.schema.blocks.positions import has_blocks
from prosetree.schema.blocks.spec import is_block_schema
from prosetree.schema.blocks.table_grid import GridCell
from prosetree.schema.presets.meanings import meanings_of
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
        if placed.node.attrs.get(name, 1) != span:
            tr.set_node_attribute(placed.before, name, span)
            # prosemirror-tables wants one width for each column, and fills in missing ones from the other rows.
            if name == "colspan" and placed.node.attrs.get("colwidth"):
                tr.set_node_attribute(placed.before, "colwidth", None)


def _table_part(schema: Schema, name: str) -> NodeType:
    kind = meanings_of(schema).node(name)
    if kind is None:
        raise SchemaError(f"this schema has no {name}, so it cannot have tables")
    return kind


def _empty_cell(schema: Schema, header: bool = False, alignment: str | None = None) -> Node:
    kind = (meanings_of(schema).node("tableHeader") if header else None) or _table_part(schema, "tableCell")
    name = attribute_for(kind, "textAlignment")
    cell = kind.create_and_fill({name: alignment} if name and alignment else None)
    if cell is None:
        raise SchemaError(f"this schema's {kind.name} cannot be empty")
    return cell


def _alignment(cell: Node) -> str | None:
    alignment: str | None = cell.attrs.get(attribute_for(cell.type, "textAlignment") or "")
    return alignment


def _all_headers(cells: Iterable[Node]) -> bool:
    return set(map(meaning, cells)) == {"tableHeader"}


def _reread(tr: Transaction, table: PlacedTable) -> PlacedTable:
    return PlacedTable(tr.doc, table.placed.before)


def _empties_a_row(table: PlacedTable, going: Iterable[GridCell]) -> bool:
    """Tell whether a row would lose all its cells under a schema that forbids that, as BlockNote's does."""
    lost = Counter(cell.row for cell in going)
    allowed = table.rows[0].node.type.content_match.valid_end
    return not allowed and any(count == len(table.own_cells[row]) for row, count in lost.items())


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


@explains_arguments
def insert_table(tr: Transaction, rows: int = 2, columns: int = 3) -> bool:
    """Add a table of empty cells after the current block, and put the caret in the first."""
    for name, count in (("rows", rows), ("columns", columns)):
        if type(count) is not int or count < 1:
            raise ContentError(f"a table's {name} must be a whole number from 1, not {brief(count)}")
    current_limits().check("table_cells", rows * columns)
    schema = tr.doc.type.schema
    kind = _table_part(schema, "table")
    row = _table_part(schema, "tableRow").create(None, [_empty_cell(schema)] * columns)
    widths = {"columnWidths": percentages([1] * columns)} if is_block_schema(schema) else None
    table = kind.create(widths, [row] * rows)
    if has_blocks(schema):
        _, current = selection_ends(tr)
        added, _ = insert_group(tr, current.after, lone_block(table, indent=current.indent))
        put_caret(tr, added.content.start)
        return True
    end = tr.selection.resolved_to
    for pos in map(end.after, range(end.depth + 1, 0, -1)):
        if attempt(tr, replace_nodes, pos, pos, table):
            put_caret(tr, pos)
            return True
    return False


@explains_arguments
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
            alignment = _alignment(table.cells[cell].node) if cell else None
            cells.append(_empty_cell(schema, has_body and _all_headers(table.column(column)), alignment))
    pos = table.rows[index].before if index < table.height else table.placed.end
    replace_nodes(tr, pos, pos, _table_part(schema, "tableRow").create(None, cells))


@explains_arguments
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


@explains_arguments
def remove_row(tr: Transaction) -> bool:
    """Remove the rows of the selected cells, or the table if they are all. A merged cell that reaches on shrinks."""
    found = PlacedTable.at_selection(tr)
    if found is None:
        return False
    table, area = found
    if len(area.rows) == table.height:
        return _remove_table(tr, table)
    _remove_rows(tr, _squared(tr, table), area)
    _put_caret_in(tr, table, area.rows.start, area.columns.start)
    return True


@explains_arguments
def remove_column(tr: Transaction) -> bool:
    """Remove the columns of the selected cells, or the table if they are all. A merged cell that reaches on shrinks."""
    found = PlacedTable.at_selection(tr)
    if found is None:
        return False
    table, area = found
    if len(area.columns) == table.width:
        return _remove_table(tr, table)
    inside = [cell for cell in table.cells if _overlap(cell.column, cell.colspan, area.columns) == cell.colspan]
    if _empties_a_row(table, inside):
        return False
    _remove_columns(tr, _squared(tr, table), area)
    _put_caret_in(tr, table, area.rows.start, area.columns.start)
    return True


def _remove_table(tr: Transaction, table: PlacedTable) -> bool:
    if has_blocks(tr.doc.type.schema):
        remove_alone(tr, Item.of(tr.doc, table.at.before()))
        leave_carriers(tr)
    else:
        tr.delete_range(table.placed.before, table.placed.after)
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


@explains_arguments
def merge_cells(tr: Transaction) -> bool:
    """Make one cell of the smallest rectangle of whole cells around the selection. Their texts become its lines."""
    found = PlacedTable.at_selection(tr)
    if found is None or len(found[0].cells_in(found[1])) < 2:
        return False
    table, area = found
    while (wider := Area.around(*table.cells_in(area))) != area:
        area = wider
    first, *others = table.cells_in(area)
    if not table.cells[first].node.attrs.keys() >= {"colspan", "rowspan"} or _empties_a_row(table, others):
        return False
    table = _squared(tr, table)
    first, *others = table.cells_in(area)
    _set_spans(tr, table, first, colspan=len(area.columns), rowspan=len(area.rows))
    kept = table.cells[first]
    edits = [_Edit(table.cells[cell].before, table.cells[cell].after) for cell in others]
    _apply(tr, [*edits, *_taking_over(kept, [table.cells[cell].node for cell in others])])
    put_caret(tr, kept.start)
    return True


def _taking_over(kept: PlacedNode, others: list[Node]) -> list[_Edit]:
    """Return the edit that adds the content of other cells to a cell's own, if they have any."""
    contents = [cell.content for cell in others if not is_blank(cell)]
    if not contents:
        return []
    if is_blank(kept.node):
        from_ = kept.start
    else:
        from_, contents = kept.end, [Fragment.empty, *contents]
    if kept.node.inline_content:
        return [_Edit(from_, kept.end, join_lines(kept.node.type.schema, contents))]
    return [_Edit(from_, kept.end, [block for content in contents for block in content])]


@explains_arguments
def split_cell(tr: Transaction) -> bool:
    """Split each selected merged cell into plain ones, of which the first keeps the text."""
    found = PlacedTable.at_selection(tr)
    merged = [cell for cell in found[0].cells_in(found[1]) if cell.colspan * cell.rowspan > 1] if found else []
    if found is None or not merged:
        return False
    table, edits = _squared(tr, found[0]), []
    for cell in sorted(merged, key=lambda cell: cell.column):
        node = table.cells[cell].node
        blank = _empty_cell(tr.doc.type.schema, _all_headers([node]), _alignment(node))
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
        end, blank = table.placed.end, _table_part(schema, "tableRow").create(None, [_empty_cell(schema)] * width)
        edits.append(_Edit(end, end, [blank] * extra))
    _apply(tr, edits)
    return _reread(tr, table)
