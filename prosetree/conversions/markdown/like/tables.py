"""Editing a table by its rows, columns and cells, so that all the others keep their padding."""

import re
from collections.abc import Callable, Sequence
from unicodedata import east_asian_width

import attrs

from prosetree.conversions.markdown.like.pairing import origins

_PIPE = re.compile(r"(?<!\\)\|")
_TABLE = re.compile(r"\| [^\n]* \|\n\|(?: :?---:? \|)+(?:\n\| [^\n]* \|)*")
"""A table as the writer spells it."""


def is_table(text: str) -> bool:
    """Tell whether the writer's text for a block is a table."""
    return _TABLE.fullmatch(text) is not None


@attrs.frozen
class _Row:
    """A line of a table: its cells with their padding, and what is outside them."""

    before: str
    cells: Sequence[str]
    after: str

    @classmethod
    def of(cls, line: str) -> "_Row":
        cells = _PIPE.split(line)
        before = cells.pop(0) + "|" if len(cells) > 1 and not cells[0].strip() else ""
        after = "|" + cells.pop() if len(cells) > 1 and not cells[-1].strip() else ""
        return cls(before, cells, after)

    def with_cells(self, cells: Sequence[str]) -> str:
        """Return the line with other cells. An empty cell at either end needs a pipe outside it, as a lone one does."""
        before = self.before or ("" if cells[0].strip() and len(cells) > 1 else "|")
        after = self.after or ("" if cells[-1].strip() and len(cells) > 1 else "|")
        return before + "|".join(cells) + after


def _width(text: str) -> int:
    return len(text) if text.isascii() else len(text) + sum([east_asian_width(char) in "WF" for char in text])


def _texts(table: str) -> list[list[str]]:
    return [[cell[1:-1] for cell in _Row.of(line).cells] for line in table.split("\n")]


@attrs.frozen
class TableStyle:
    """How a table is laid out."""

    has_outer_pipes: bool = True
    is_aligned: bool = False
    padding: str = " "
    rule_padding: str = " "

    def cell(self, text: str, width: int, *, is_rule: bool = False) -> str:
        """Return a cell with its padding. In an aligned table it is `width` wide, if it fits."""
        padding = self.rule_padding if is_rule else self.padding
        missing = width - _width(text) - 2 * len(padding) if self.is_aligned else 0
        return padding + (text[:2] + "-" * missing + text[2:] if is_rule else text + " " * missing) + padding

    def applied(self, table: str) -> str:
        """Return the writer's text for a table, laid out in this way."""
        rows = _texts(table)
        widths = [max(map(_width, column)) + 2 * len(self.padding) for column in zip(*rows, strict=False)]
        outer = _Row("|", (), "|") if self.has_outer_pipes else _Row("", (), "")
        lines = [
            outer.with_cells([self.cell(*each, is_rule=number == 1) for each in zip(row, widths, strict=False)])
            for number, row in enumerate(rows)
        ]
        return "\n".join([line.strip() for line in lines])


def table_style(lines: list[str]) -> TableStyle:
    """Return the layout of a table in the source."""
    head, rule, *body = rows = [_Row.of(line) for line in lines]
    shapes = [[_width(cell) for cell in row.cells[: None if row.after else -1]] for row in rows]
    has_slack = any(cell.endswith("  ") for row in (head, *body) for cell in row.cells)
    is_aligned = has_slack and 2 * shapes.count(shapes[1]) > len(shapes)
    paddings = [" " if " " in (row.cells[-1][:1], row.cells[0][-1:]) else "" for row in (head, rule)]
    return TableStyle(bool(head.before), is_aligned, *paddings)


def edited_table(source: str, base: str, new: str, edit_cell: Callable[[str, str, str], str]) -> str:
    """Return a guess at `source` with the changes from `base` to `new`. `edit_cell` does that for a cell's text."""
    lines = source.split("\n")
    rows, old, wanted = [_Row.of(line) for line in lines], _texts(base), _texts(new)
    style = table_style(lines)
    old_columns, new_columns = ([" ".join(column) for column in zip(*each, strict=False)] for each in (old, wanted))
    columns = origins(old_columns, new_columns)
    if old[0] == wanted[0]:
        columns = {index: index for index in range(len(old[0]))}
    shared = sorted(columns)
    body = origins(
        ["|".join([row[columns[index]] for index in shared]) for row in old[2:]],
        ["|".join([row[index] for index in shared]) for row in wanted[2:]],
    )
    widths = [
        _width(rows[1].cells[columns[index]]) if index in columns else max(map(_width, column)) + 2 * len(style.padding)
        for index, column in enumerate(zip(*wanted, strict=False))
    ]
    padded_left = {
        column for row in rows[2:] for column, cell in enumerate(row.cells) if cell.strip() and cell[:2] == "  "
    }
    flush_right = {column for column in padded_left if old[1][column : column + 1] == ["---:"]}
    result = []
    for number, texts in enumerate(wanted):
        origin = number if number < 2 else body.get(number - 2, -3) + 2
        if origin >= 0 and old[origin] == texts:
            result.append(lines[origin])
            continue
        row = rows[origin if origin >= 0 else 0 if len(rows) == 2 else -1]
        cells = []
        for index, text in enumerate(texts):
            column = columns.get(index, len(row.cells)) if origin >= 0 else len(row.cells)
            if column >= len(row.cells) or (text and not row.cells[column].strip()):
                cell = style.cell(text, widths[index], is_rule=number == 1)
                if style.is_aligned and number != 1 and columns.get(index) in flush_right:
                    cell = (text + style.padding).rjust(len(cell))
                cell = cell.lstrip() if index == 0 and not row.before else cell
                cells.append(cell.rstrip() if index == len(texts) - 1 and not row.after else cell)
            elif text == old[origin][column]:
                cells.append(row.cells[column])
            else:
                own = row.cells[column].strip()
                edited = _realigned(own, text) if number == 1 else edit_cell(own, old[origin][column], text)
                cells.append(row.cells[column].replace(own, edited, 1))
        if origin >= 0 and cells and len(texts) == len(old[0]):
            cells += row.cells[len(texts) :]  # those beyond the header are not shown, but are the author's
        result.append(row.with_cells(cells))
    return "\n".join(result)


def _realigned(rule: str, wanted: str) -> str:
    """Return a cell of the delimiter row with the colons of `wanted`, and its own length."""
    return wanted[0] + "-" * max(len(rule) - 2, 1) + wanted[-1]
