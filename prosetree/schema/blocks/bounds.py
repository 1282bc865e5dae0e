"""The limits on levels of blocks, which only a block document can pass, and on the cells of a table."""

from prosetree.limits import Limits, current_limits
from prosetree.schema.blocks.positions import is_carrier
from prosetree.schema.blocks.table_grid import lay_out
from prosetree.schema.node import Node


def check_block_limits(doc: Node, limits: Limits) -> None:
    """Raise a `LimitError` that names the block if a valid document nests too deep or has too large a table."""
    pending = [(doc.child(0), 1)]
    while pending:
        group, depth = pending.pop()
        for container in group._content:
            content = container._content._items[0]
            if content._type.name == "table":
                check_table(content)
            if container._content._count > 1:
                below = depth + (not is_carrier(container, group))
                if below > limits.block_depth:
                    limits.check("block_depth", below, f"block {container.attrs['id']}")
                pending.append((container.child(1), below))


def check_table(table: Node) -> None:
    """Raise a `LimitError` if a table of any schema has too many cells, once its spans are laid out.

    No row can be wider than the widest by itself, plus all the cells that reach down and push others aside. Only a
    table that is too large by that bound is really laid out.
    """
    widest = pushed_aside = 0
    for row in table._content:
        width = 0
        for cell in row._content:
            colspan = span_of(cell, "colspan")
            width += colspan
            if span_of(cell, "rowspan") > 1:
                pushed_aside += colspan
        widest = max(widest, width)
    if (widest + pushed_aside) * table._content._count > current_limits().table_cells:
        lay_out([[(span_of(cell, "colspan"), span_of(cell, "rowspan")) for cell in row] for row in table])


def span_of(cell: Node, name: str) -> int:
    """Return a cell's "colspan" or "rowspan", which is 1 where it has none that makes sense."""
    value = cell._attrs.get(name)
    if type(value) is int and value > 0:
        return value
    return max(int(value), 1) if isinstance(value, int | float) else 1
