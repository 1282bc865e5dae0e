"""Backspace and Delete: a character or a word, and at the edge of a block, the boundary to its neighbour."""

from prosetree.arguments import explains_arguments
from prosetree.commands.blocks.nesting import outdent_blocks
from prosetree.commands.blocks.updating import set_item_type
from prosetree.commands.nested.joining import join_across, leave_at_start
from prosetree.commands.text import blocknote_keys
from prosetree.commands.text.deletion import delete_selection, delete_text
from prosetree.commands.text.graphemes import Unit, grapheme, reach, word
from prosetree.commands.tree.items import PLAIN, Item, Tracked, is_prose, item_from, item_until
from prosetree.commands.tree.selection import leave_carriers, put_caret, usable_selection
from prosetree.commands.tree.split_merge import can_merge, merge
from prosetree.commands.tree.structure import (
    release_children,
    remove_alone,
)
from prosetree.limits import with_stack
from prosetree.schema import ResolvedPos
from prosetree.schema.blocks.positions import has_blocks
from prosetree.schema.blocks.spec import is_block_schema
from prosetree.state import NodeSelection, Selection, Transaction


@with_stack
def delete_backward(tr: Transaction) -> bool:
    """Backspace: delete the selection or a character. At a block's start: outdent, else leave the list, else join."""
    selection = usable_selection(tr)
    at = selection.resolved_head
    at_start = selection.empty and at.parent_offset == 0 and at.parent.inline_content
    return (at_start and _step_out(tr, at)) or _delete_unit(tr, grapheme, forward=False)


def _step_out(tr: Transaction, at: ResolvedPos) -> bool:
    """Do what Backspace does at the start of a block before it joins, if there is any such thing."""
    schema = tr.doc.type.schema
    if not has_blocks(schema):
        return leave_at_start(tr, at)
    if not at.parent.type.is_in_group("blockContent"):
        return False
    item = Item.of(tr.doc, at.before(-1))
    if not is_block_schema(schema):
        return blocknote_keys.step_out(tr, item)
    if item.level:
        return outdent_blocks(tr)
    return is_list_item(item) and leave_list(tr, item)


@with_stack
def delete_forward(tr: Transaction) -> bool:
    """Delete: delete the selection or a character. At a block's end, join the next block to it."""
    return _delete_unit(tr, grapheme, forward=True)


@explains_arguments
def delete_word_backward(tr: Transaction) -> bool:
    """Delete the selection or the word before the caret. At a block's start, join it to the block before."""
    return _delete_unit(tr, word, forward=False)


@explains_arguments
def delete_word_forward(tr: Transaction) -> bool:
    """Delete the selection or the word after the caret. At a block's end, join the next block to it."""
    return _delete_unit(tr, word, forward=True)


def is_list_item(item: Item) -> bool:
    """Tell whether Enter and Backspace treat a block as an item: it is in a list or a quote, or is a todo."""
    return item.list_type != PLAIN or item.type == "todo"


def leave_list(tr: Transaction, item: Item) -> bool:
    """Take a block out of its list or quote. A todo becomes a paragraph; any other block keeps its type."""
    return set_item_type(tr, item, "paragraph" if item.type == "todo" else PLAIN)


def _delete_unit(tr: Transaction, unit: Unit, forward: bool) -> bool:
    selection = usable_selection(tr)
    if not selection.empty:
        return delete_selection(tr)
    at = selection.resolved_head
    if not at.parent.inline_content:
        return _select_beside_gap(tr, at, forward) if has_blocks(tr.doc.type.schema) else _leave_gap(tr, at, forward)
    if at.pos != (at.end() if forward else at.start()):
        from_, to = sorted((at.pos, reach(at, unit, forward)))
        delete_text(tr, at, from_, to)
        leave_carriers(tr)
        return True
    if not has_blocks(tr.doc.type.schema):
        return join_across(tr, at, forward)
    if not at.parent.type.is_in_group("blockContent"):
        return False
    item = Item.of(tr.doc, at.before(-1))
    neighbour = item.next() if forward else item.previous()
    if neighbour is None:
        return False
    _join(tr, item, neighbour, forward)
    return True


def _leave_gap(tr: Transaction, at: ResolvedPos, forward: bool) -> bool:
    found = Selection.find_from(at, 1 if forward else -1)
    return found is not None and bool(tr.set_selection(found))


def _select_beside_gap(tr: Transaction, at: ResolvedPos, forward: bool) -> bool:
    neighbour = None if Item.around(at) else item_from(at) if forward else item_until(at)
    if neighbour is None:
        return False
    if is_prose(neighbour.content.node):
        put_caret(tr, neighbour.content.start if forward else neighbour.content.end)
    else:
        _select_content(tr, neighbour)
    return True


def _join(tr: Transaction, item: Item, neighbour: Item, forward: bool) -> None:
    """Remove the boundary between the caret's block and its neighbour, losing no more than an empty line or a rule.

    A table or media that stands in the way is selected instead, so that the key deletes it the next time. Under
    BlockNote's schema, whose media have no text, a picture goes at once, and the children of a block that goes take
    its place: that is what BlockNote does.
    """
    earlier, later = (item, neighbour) if forward else (neighbour, item)
    own, other = Tracked(tr, item), Tracked(tr, neighbour)
    first, second = (own, other) if forward else (other, own)
    is_blocknote = not is_block_schema(tr.doc.type.schema)
    if _is_empty_line(earlier) and can_merge(earlier, later) and not _is_empty_line(later):
        remove_alone(tr, earlier)
        put_caret(tr, second.item.content.start)
    elif can_merge(earlier, later):
        if is_blocknote:
            release_children(tr, later)
        merge(tr, first.item, second.item)
        put_caret(tr, first.item.content.start + earlier.content.node.content.size)
    elif is_blocknote and neighbour.content.node.is_leaf and not item.is_empty_paragraph:
        release_children(tr, neighbour)
        remove_alone(tr, other.item)
        put_caret(tr, own.item.content.end if forward else own.item.content.start)
    elif (neighbour.type == "divider" and not is_blocknote) or neighbour.is_empty_paragraph:
        remove_alone(tr, neighbour)
        put_caret(tr, own.item.content.end if forward else own.item.content.start)
    elif item.is_empty_paragraph:
        remove_alone(tr, item)
        put_caret(tr, other.item.content.before if forward else other.item.content.after, 1 if forward else -1)
    else:
        _select_content(tr, item if is_prose(neighbour.content.node) else neighbour)


def _is_empty_line(item: Item) -> bool:
    return is_prose(item.content.node) and not item.content.node.child_count


def _select_content(tr: Transaction, item: Item) -> None:
    tr.set_selection(NodeSelection.create(tr.doc, item.content.before))
