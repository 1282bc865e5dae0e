"""Merging tables: their columns, then their rows, then the cells."""

from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

from prosetree.commands.rewrite.three_way.sequences import choose, merge_units, merge_values
from prosetree.commands.rewrite.three_way.words import merge_inline
from prosetree.conversions.blocks.model import Cell, Table
from prosetree.transform.diff.matching import Unit

_Row: TypeAlias = tuple[Cell, ...]


class _Column(NamedTuple):
    """A column's index in each version that has it, and its cells in one of them."""

    indices: dict[int, int]
    cells: _Row


def merge_tables(current: Table, base: Table, edited: Table) -> Table:
    """Return `current` with the changes that lead from `base` to `edited`."""
    versions: Sequence[Sequence[_Row]] = current.rows, base.rows, edited.rows
    if all(map(_is_grid, versions)):
        versions = _with_the_same_columns(versions)
    return Table(merge_units(versions, _unit_of, _merge_row))


def _is_grid(rows: Sequence[_Row]) -> bool:
    spans = any("colspan" in cell.props or "rowspan" in cell.props for row in rows for cell in row)
    return len({len(row) for row in rows}) == 1 and not spans


def _with_the_same_columns(versions: Sequence[Sequence[_Row]]) -> list[list[_Row]]:
    """Give each version the merged columns, with empty cells in those that it lacks."""
    columns = merge_units(
        [
            [_Column({version: index}, cells) for index, cells in enumerate(zip(*rows, strict=True))]
            for version, rows in enumerate(versions)
        ],
        lambda column: _unit_of(column.cells),
        lambda current, base, edited: _Column(current.indices | base.indices | edited.indices, edited.cells),
    )

    def laid_out(row: _Row, version: int) -> _Row:
        blank = Cell(header=all(cell.header for cell in row))
        return tuple([row[each.indices[version]] if version in each.indices else blank for each in columns])

    return [[laid_out(row, version) for row in rows] for version, rows in enumerate(versions)]


def _unit_of(cells: _Row) -> Unit:
    return Unit(None, cells, " ".join(cell.text for cell in cells))


def _merge_row(current: _Row, base: _Row, edited: _Row) -> _Row:
    if len(current) == len(base) == len(edited):
        return tuple(map(_merge_cell, current, base, edited))
    return tuple(merge_units([current, base, edited], lambda cell: _unit_of((cell,)), _merge_cell))


def _merge_cell(current: Cell, base: Cell, edited: Cell) -> Cell:
    return Cell(
        merge_inline(current.content, base.content, edited.content),
        header=choose(current.header, base.header, edited.header),
        props=merge_values(current.props, base.props, edited.props),
    )
