"""Splitting one block in two, and merging two into one."""

from prosetree.arguments import explains_arguments
from prosetree.commands.command import warner
from prosetree.commands.tree.boundary_steps import CLOSE, Span, Token, move_boundaries
from prosetree.commands.tree.carriers import avoid_false_carrier, join_lists, unlist
from prosetree.commands.tree.content import fit_inline, rewrite_inline
from prosetree.commands.tree.items import Item, Tracked, find_item, is_carried, is_prose
from prosetree.commands.tree.selection import leave_carriers
from prosetree.commands.tree.structure import (
    check_depth,
    end_of_children,
    insert_group,
    lone_block,
    replace_nodes,
    shed_children,
)
from prosetree.schema import Node
from prosetree.schema.blocks.definitions import has_body
from prosetree.schema.blocks.spec import is_block_schema
from prosetree.state import Transaction


def split(tr: Transaction, item: Item, pos: int, keep_type: bool = True) -> Item:
    """Split a block at a position in its text, and return the second half, which has the children and no id yet."""
    old = item.content.node
    second = _like(old, keep_type and is_prose(old) and not has_body(old.type))
    # A todo's tick stays with its text.
    if second.attrs.get("checked") and pos == item.content.start and old.child_count:
        tr.set_node_attribute(item.content.before, "checked", False)
    elif second.attrs.get("checked"):
        second = second.type.create({**second.attrs, "checked": False})
    if second.type is not old.type:
        tail = old.content.cut(pos - item.content.start)
        rewrite_inline(tr, pos, tail, fit_inline(tail, second.type, warner(tr, item.id)))
    move_boundaries(tr, pos, pos, [CLOSE, CLOSE, item.node.type.create({**item.node.attrs, "id": None}), second])
    avoid_false_carrier(tr, pos + 2)
    return Item.of(tr.doc, pos + 2)


def split_into_body(tr: Transaction, item: Item, pos: int) -> Item:
    """Move a block's text from `pos` on into a new first child, and return that."""
    tail, tracked = item.content.node.content.cut(pos - item.content.start), Tracked(tr, item)
    replace_nodes(tr, pos, item.content.end)
    first = tracked.item.first_child()
    line = lone_block(item.doc.type.schema.node("paragraph", None, tail))
    check_depth(line, item.depth + 1, item)
    return insert_group(tr, first.before if first else end_of_children(tracked.item), line)[0]


def open_above(tr: Transaction, item: Item) -> Item:
    """Put an empty block of the same kind before a block, which stays as it is. Return that block."""
    old, tracked = item.content.node, Tracked(tr, item)
    content = old.type.create({**old.attrs, "checked": False} if "checked" in old.attrs else old.attrs)
    content = _like(content, not has_body(old.type))
    container = item.node.type.create({**item.node.attrs, "id": None}, content)
    replace_nodes(tr, item.before, item.before, container)
    if old.attrs.get("start") is not None and not is_block_schema(old.type.schema):
        tr.set_node_attribute(tracked.item.content.before, "start", None)  # BlockNote numbers a list on its first item
    return tracked.item


def _like(content: Node, same_type: bool) -> Node:
    return content if same_type else content.type.schema.nodes["paragraph"].create(content.attrs)


@explains_arguments
def merge_blocks(tr: Transaction, id: str) -> bool:
    """Add a block's text to that of the block before it in reading order, whose type and id stay.

    Its children go to the sibling before it, or else take its place. It does not apply if more than text would be
    lost or mixed up: the block is a table, a divider or media, or the one before it has no text.
    """
    item = find_item(tr.doc, id)
    earlier = item.previous()
    if earlier is None or not can_merge(earlier, item):
        return False
    merge(tr, earlier, item)
    leave_carriers(tr)
    return True


def can_merge(earlier: Item, later: Item) -> bool:
    """Tell whether the later block is only text, and the earlier can take text."""
    return earlier.content.node.is_textblock and is_prose(later.content.node)


def merge(tr: Transaction, earlier: Item, later: Item) -> None:
    """Merge a block into the one before it in document order. Positions in both texts survive.

    Between adjacent siblings, the boundaries in between just go. Otherwise the earlier block lies deeper, or is the
    parent: the later one first parts with its children, and the ends that lay before its text are moved behind it.
    """
    target, source = Tracked(tr, earlier), Tracked(tr, later)
    text = later.content.node.content
    rewrite_inline(tr, later.content.start, text, fit_inline(text, earlier.content.node.type, warner(tr, later.id)))
    if earlier.after == later.before:
        move_boundaries(tr, earlier.content.end, later.content.start, [])
        avoid_false_carrier(tr, earlier.before)
        return

    later = shed_children(tr, source.item)
    if later.at.index() == 0 and is_carried(later.at):
        unlist(tr, Span(later.before, later.after))
    later, from_ = source.item, target.item.content.end
    tokens: list[Token] = [Span(later.content.start, later.content.end)]
    if later.at.parent.child_count == 1:
        move_boundaries(tr, from_, later.after + 1, [*tokens, CLOSE])
        return
    tokens += [CLOSE] * (tr.doc.resolve(from_).depth - later.at.depth) if later.at.index() else [CLOSE, later.at.parent]
    moved = move_boundaries(tr, from_, later.after, tokens)
    join_lists(tr, moved.end + len(tokens) - 1)
