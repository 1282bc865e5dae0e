"""Giving the three versions of a table the same columns, and finding which cell is which.

A column is no stretch of the document, so the merge of tokens cannot move or delete one. Columns are therefore merged
first, and each version is laid out in the result, with blank cells where it lacks a column. To the rest of the merge, a
new column is then words typed into empty cells, and a row that the other side added already has the right shape. A
deleted column is emptied cells, which are taken away only once it is known that no shared word goes with them.
"""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from typing import NamedTuple, TypeAlias

from prosetree.alignment import pair_by_turn, rising
from prosetree.commands.rewrite.conflicts import Referee
from prosetree.commands.rewrite.three_way.parts import (
    BASE,
    CURRENT,
    NEW,
    OUTCOME,
    SIDE,
    SIDES,
    VERSIONS,
    Part,
    conflict_at,
    read_parts,
)
from prosetree.schema.presets.meanings import meanings_of
from prosetree.transform.diff.matching import Unit, adds_words, match_with_moves

_Columns: TypeAlias = list[list[Hashable]]
"""For each version, a name for each of its columns. A column has one name in all versions."""


class DeletedColumn(NamedTuple):
    """A column that a side deleted: its cells in all versions, and the side for whose words it stays, if it does."""

    cells: list[Part]
    keeper: int | None


def pair_tables(base: Part, side: Part) -> dict[Part, Part]:
    """Return the table of a side for each table of the base that it has."""
    return _paired(list(_tables(base)), list(_tables(side)))


def pair_cells(base: Part, side: Part) -> Iterator[tuple[Part, Part]]:
    """Yield the cells of two versions of a table that are one cell."""
    for row, partner in _paired(base.children, side.children).items():
        if not row.children and not partner.children:
            yield row, partner  # a row that cells from above cover is itself a line
        elif len(row.children) == len(partner.children):
            yield from zip(row.children, partner.children, strict=True)
        else:
            yield from _paired(row.children, partner.children).items()


def _tables(part: Part) -> Iterator[Part]:
    for child in part.children:
        if child.role == "table":
            yield child
        elif child.children:
            yield from _tables(child)


def _paired(base: Sequence[Part], side: Sequence[Part]) -> dict[Part, Part]:
    units = [[_unit(part.own_id(), part.all_text()) for part in parts] for parts in (base, side)]
    return {base[origin]: side[index] for index, origin in sorted(match_with_moves(*units).items())}


def _unit(name: Hashable, text: str) -> Unit:
    return Unit(name, text.strip(), text.strip())


def merge_columns(tables: Sequence[Part], referee: Referee) -> list[DeletedColumn]:
    """Lay out the three versions of a table in the same columns, unless cells span several or rows are uneven."""
    if not all(map(_is_grid, tables)):
        return []
    units = [_column_units(table) for table in tables]
    names = _name_columns(units)
    if names[CURRENT] == names[BASE] == names[NEW]:
        return []
    deleted: dict[Hashable, DeletedColumn] = {}
    for index in range(len(units[BASE])):
        having = [side for side in SIDES if index in names[side]]
        if len(having) < len(SIDES):
            stays = having and _keeps_column(tables, having[0], names, index, referee)
            deleted[index] = DeletedColumn([], having[0] if stays else None)
    order = _merged_order(names)
    order += [name for name in deleted if name not in order]
    for table, own in zip(tables, names, strict=True):
        for row in table.children:
            cells = dict(zip(own, row.children, strict=True))
            row.children = [cells.get(name) or _blank_cell(row) for name in order]
            for name, cell in zip(order, row.children, strict=True):
                if name in deleted:
                    deleted[name].cells.append(cell)
        _reorder_widths(table, own, [name for name in order if name not in deleted or deleted[name].keeper is not None])
    return list(deleted.values())


def _is_grid(table: Part) -> bool:
    cells = [cell for row in table.children for cell in row.children]
    spans = any(str(cell.node.attrs.get(name, 1)) != "1" for cell in cells for name in ("colspan", "rowspan"))
    return bool(cells) and len({len(row.children) for row in table.children}) == 1 and not spans


def _column_units(table: Part) -> list[Unit]:
    """Describe the columns for matching. A column's heading counts as its id."""
    columns = zip(*[[cell.all_text() for cell in row.children] for row in table.children], strict=True)
    return [_unit(texts[0] or None, " ".join(texts)) for texts in columns]


def _name_columns(units: Sequence[Sequence[Unit]]) -> _Columns:
    """Name a column by its index in the base. A new one has a name of its own, unless both sides added it."""
    names: _Columns = [[(version, index) for index in range(len(units[version]))] for version in VERSIONS]
    names[BASE] = list(range(len(units[BASE])))
    added: dict[int, list[int]] = {}
    for side in SIDES:
        origins = match_with_moves(units[BASE], units[side])
        names[side] = [origins.get(index, name) for index, name in enumerate(names[side])]
        added[side] = [index for index in range(len(units[side])) if index not in origins]
    for ours, theirs in pair_by_turn(*[[units[side][index].id for index in added[side]] for side in SIDES]):
        names[NEW][added[NEW][theirs]] = names[CURRENT][added[CURRENT][ours]]
    return names


def _keeps_column(tables: Sequence[Part], side: int, names: _Columns, name: int, referee: Referee) -> bool:
    """Tell whether a column stays that only `side` still has: it does if that side wrote in it, and wins."""
    texts = ["", "", ""]
    for version in BASE, side:
        index = names[version].index(name)
        texts[version] = "\n".join([row.children[index].all_text() for row in tables[version].children])
    if not adds_words(_unit(None, texts[BASE]), _unit(None, texts[side])):
        return False
    return SIDE[referee.decide(conflict_at("deletion", tables[CURRENT], None, texts, OUTCOME[side]))] == side


def _merged_order(names: _Columns) -> list[Hashable]:
    """Return the new side's columns, with those that the current side alone has, or alone has moved, put in."""

    def moved(side: int) -> set[Hashable]:
        pairs = [(index, name) for index, name in enumerate(names[side]) if isinstance(name, int)]
        return {name for _, name in set(pairs).difference(rising(pairs))}

    order = list(names[NEW])
    relocated = moved(CURRENT) - moved(NEW)
    for index, name in enumerate(names[CURRENT]):
        if name in relocated or name not in order:
            order = [each for each in order if each != name]
            order.insert(order.index(names[CURRENT][index - 1]) + 1 if index else 0, name)
    return order


def _blank_cell(row: Part) -> Part:
    """Return an empty cell for a row: a header if all of its cells are."""
    meaning = meanings_of(row.node.type.schema).name_of
    kind = min([cell.node.type for cell in row.children], key=lambda each: meaning(each) == "tableHeader")
    return read_parts(kind.create_and_fill() or kind.create(), {}, row.pos, row)


def _reorder_widths(table: Part, own: Sequence[Hashable], order: Sequence[Hashable]) -> None:
    """Make the block schema's list of widths follow its columns. A column without a width resets them all."""
    widths = table.node.attrs.get("columnWidths")
    if isinstance(widths, list) and list(own) != list(order):
        known: Mapping[Hashable, object] = dict(zip(own, widths, strict=False))
        reordered = [known[name] for name in order] if known.keys() >= set(order) else None
        node = table.node
        table.node = node.type.create({**node.attrs, "columnWidths": reordered}, node.content, node.marks)
