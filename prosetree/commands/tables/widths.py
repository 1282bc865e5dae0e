"""Column widths: whole percentages that sum to 100, none under 5."""

from collections.abc import Sequence

from prosetree.arguments import explains_arguments
from prosetree.commands.command import warner
from prosetree.commands.tables.grid import PlacedTable
from prosetree.errors import ContentError, PositionError, SchemaError, brief
from prosetree.schema import Node
from prosetree.schema.blocks.spec import is_block_schema
from prosetree.schema.blocks.table_grid import grid_of
from prosetree.state import Transaction

TOTAL = 100
NARROWEST = 5


def percentages(weights: Sequence[float]) -> list[int] | None:
    """Return widths as near to the proportions of `weights` as the rules allow; `None` for over 20 columns."""
    if len(weights) * NARROWEST > TOTAL:
        return None
    total = sum(weights)
    exact = [weight * TOTAL / total for weight in weights]
    widths = [max(int(share + 1e-9), NARROWEST) for share in exact]
    columns = range(len(widths))
    while sum(widths) < TOTAL:
        widths[max(reversed(columns), key=lambda index: exact[index] - widths[index])] += 1
    while sum(widths) > TOTAL:
        wide = [index for index in columns if widths[index] > NARROWEST]
        widths[max(wide, key=lambda index: widths[index] / exact[index])] -= 1
    return widths


def weights_of(table: PlacedTable) -> list[float]:
    """Return a positive number for each column, whatever units or gaps the table's own widths have."""
    return _relative([*(table.node.attrs.get("columnWidths") or ()), *[0] * table.width][: table.width])


def _relative(given: Sequence[float]) -> list[float]:
    widest = max(given, default=0)
    known = {index: max(width / widest, 1e-6) for index, width in enumerate(given) if width > 0}
    usual = sum(known.values()) / len(known) if known else 1
    return [known.get(index, usual) for index in range(len(given))]


def set_widths(tr: Transaction, table: PlacedTable, weights: Sequence[float]) -> None:
    """Give a table whose columns change new widths, unless it has none, and so has equal columns."""
    if table.node.attrs.get("columnWidths") is None:
        return
    widths = percentages(weights)
    if widths is None:
        warner(tr, table.at.parent.attrs["id"])(
            "dropped-prop", f"a table of over {TOTAL // NARROWEST} columns has no columnWidths"
        )
    tr.set_node_attribute(table.placed.before, "columnWidths", widths)


def with_valid_widths(table: Node, old: Node) -> Node:
    """Return the table that is to replace the content node `old`, with widths that keep the rules.

    New widths are scaled to percentages. Old ones stay as they are, or go if the number of columns changes.
    """
    widths = table.attrs["columnWidths"]
    if widths is None:
        return table
    count = grid_of(table).width
    if widths == old.attrs.get("columnWidths"):
        widths = widths if count == grid_of(old).width else None
    elif len(widths) != count or min(widths, default=0) <= 0:
        raise ContentError(f"columnWidths must be a positive number for each of {count} columns, not {brief(widths)}")
    elif (widths := percentages(_relative(widths))) is None:
        raise ContentError(f"a table of over {TOTAL // NARROWEST} columns cannot have columnWidths")
    return table.type.create({**table.attrs, "columnWidths": widths}, table.content)


@explains_arguments
def resize_column(tr: Transaction, index: int, width: float) -> bool:
    """Drag the right border of a column, counted from 0, until it is `width` percent wide or as near as it can be.

    The next column gives or takes the difference. It does not apply to the last column, or with over 20 of them.
    """
    if type(width) not in (int, float) or not -TOTAL * TOTAL < width < TOTAL * TOTAL:
        raise ContentError(f"a column's width must be a percentage, not {brief(width)}")
    if not is_block_schema(tr.doc.type.schema):
        raise SchemaError("resize_column needs the block schema, because other tables have no widths in percent")
    found = PlacedTable.at_selection(tr)
    if found is None:
        return False
    table, _ = found
    if type(index) is not int or not 0 <= index < table.width:
        raise PositionError(f"the table has no column {brief(index)}; expected 0 to {table.width - 1}")
    widths = percentages(weights_of(table))
    if widths is None or index == table.width - 1:
        return False
    both = widths[index] + widths[index + 1]
    widths[index] = min(max(round(width), NARROWEST), both - NARROWEST)
    widths[index + 1] = both - widths[index]
    if widths == list(table.node.attrs["columnWidths"] or ()):
        return False
    tr.set_node_attribute(table.placed.before, "columnWidths", widths)
    return True
