"""The limits that only a block document can pass: levels of blocks, and the cells of a table."""

from prosetree.limits import Limits
from prosetree.schema.blocks.positions import is_carrier
from prosetree.schema.blocks.table_grid import grid_of
from prosetree.schema.node import Node


def check_block_limits(doc: Node, limits: Limits) -> None:
    """Raise a `LimitError` that names the block if a valid document nests too deep or has too large a table."""
    pending = [(doc.child(0), 1)]
    while pending:
        group, depth = pending.pop()
        for container in group:
            content, *children = container.children
            if content.type.name == "table":
                grid_of(content)
            if children:
                below = depth + (not is_carrier(container, group))
                limits.check("block_depth", below, f"block {container.attrs['id']}")
                pending.append((children[0], below))
