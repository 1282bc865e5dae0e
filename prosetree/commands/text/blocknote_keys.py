"""Where BlockNote's Enter and Backspace differ from those of the block schema, which has the same tree.

In BlockNote a list item is a type of block. So a block first gives up its type and then its depth, and after a split
only a list item goes on as what it was.
"""

from prosetree.commands.blocks.nesting import unnest_blocks
from prosetree.commands.nested.moves import attempt, retype
from prosetree.commands.tree.boundary_steps import CLOSE, move_boundaries
from prosetree.commands.tree.items import Item
from prosetree.commands.tree.selection import put_caret
from prosetree.state import Transaction


def _is_list_item(item: Item) -> bool:
    return item.type.endswith("ListItem")


def _make_paragraph(tr: Transaction, item: Item) -> bool:
    return attempt(tr, retype, item.content.before, tr.doc.type.schema.nodes["paragraph"])


def step_out(tr: Transaction, item: Item) -> bool:
    """Backspace at the start of a block: make it a paragraph, or else unnest it."""
    return _make_paragraph(tr, item) if item.type != "paragraph" else unnest_blocks(tr)


def enter(tr: Transaction, item: Item, pos: int, was_caret: bool) -> bool:
    """Enter at a position in a block. An empty item becomes a paragraph, and another empty block is unnested."""
    old = item.content.node
    if was_caret and not old.child_count and (_make_paragraph(tr, item) if _is_list_item(item) else unnest_blocks(tr)):
        return True
    kind = old.type if _is_list_item(item) else old.type.schema.nodes["paragraph"]
    move_boundaries(tr, pos, pos, [CLOSE, CLOSE, item.node.type.create(), kind.create()])
    put_caret(tr, pos + 4)
    return True
