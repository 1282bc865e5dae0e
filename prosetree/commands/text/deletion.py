"""Deleting: a selection, whatever it crosses, and what Backspace and Delete take."""

from prosetree.commands.blocks.nesting import outdent_blocks
from prosetree.commands.blocks.updating import set_item_type
from prosetree.commands.nested.deletion import clear_for_line, delete_selected
from prosetree.commands.nested.joining import join_across, leave_at_start
from prosetree.commands.text import blocknote_keys
from prosetree.commands.text.graphemes import Unit, grapheme, reach, word
from prosetree.commands.tree.carriers import avoid_false_carrier
from prosetree.commands.tree.items import PLAIN, Item, Tracked, first_item, is_prose, item_from, item_until
from prosetree.commands.tree.selection import in_carrier, leave_carriers, put_caret, usable_selection
from prosetree.commands.tree.split_merge import can_merge, merge
from prosetree.commands.tree.structure import (
    empty_block,
    insert_group,
    release_children,
    remove_alone,
    remove_between,
    replace_nodes,
)
from prosetree.errors import ContentError
from prosetree.schema import Node, ResolvedPos
from prosetree.schema.blocks.positions import has_blocks
from prosetree.schema.blocks.spec import is_block_schema
from prosetree.state import NodeSelection, Selection, TextSelection, Transaction


def delete_selection(tr: Transaction) -> bool:
    """Delete what is selected, and join the text on its two sides.

    Blocks that it covers go, but not their unselected children. Cells of a table that it only enters are emptied.
    """
    return _delete(tr, usable_selection(tr), leave_paragraph=False)


def _goes_by_blocks(selection: Selection) -> bool:
    """Tell whether a selection is deleted block by block. Otherwise it is left to ProseMirror's rules for a range."""
    schema = selection.resolved_from.doc.type.schema
    return is_block_schema(schema) or (has_blocks(schema) and not selection.resolved_from.parent.inline_content)


def clear_for_text(tr: Transaction) -> ResolvedPos:
    """Delete what is selected, and return the caret, which is then in text: in a new paragraph if need be."""
    selection = usable_selection(tr)
    if not _goes_by_blocks(selection):
        if (caret := clear_for_line(tr)) is None:
            raise ContentError(f"the schema allows no text at position {selection.from_}")
        return caret
    if _delete(tr, selection, leave_paragraph=True):
        selection = tr.selection
    at = selection.resolved_from
    if not at.parent.inline_content and not Item.around(at):
        put_caret(tr, _fill_gap(tr, at).content.start)
    elif not (selection is tr.selection and selection.empty and at.parent.inline_content):
        tr.set_selection(TextSelection.between(at, at, skip=in_carrier))
    return tr.selection.resolved_head


def _fill_gap(tr: Transaction, at: ResolvedPos) -> Item:
    """Add an empty paragraph at a gap, beside the block whose container the gap is in or next to."""
    earlier, later = item_until(at), item_from(at)
    if later and not (earlier and at.pos <= earlier.after <= later.before):
        beside, pos = later, later.before
    else:
        beside = earlier or first_item(tr.doc)
        pos = beside.after
    return insert_group(tr, pos, empty_block(beside))[0]


def _delete(tr: Transaction, selection: Selection, leave_paragraph: bool) -> bool:
    start, end = selection.resolved_from, selection.resolved_to
    if selection.empty:
        return False
    if not _goes_by_blocks(selection):
        return delete_selected(tr)
    if start.parent.inline_content and start.same_parent(end):
        marks = start.marks_across(end)
        _delete_text(tr, start, start.pos, end.pos)
        put_caret(tr, start.pos)
        tr.ensure_marks(marks or ())
        return True
    first, last = item_from(start), item_until(end)
    if first is None or last is None or last.before < first.before:
        return False
    steps = len(tr.steps)
    _delete_across(tr, first, last, start.pos, end.pos, leave_paragraph)
    return len(tr.steps) > steps


def _delete_text(tr: Transaction, inside: ResolvedPos, from_: int, to: int) -> None:
    """Delete a range of the textblock around `inside`."""
    replace_nodes(tr, from_, to)
    emptied = to - from_ == inside.parent.content.size and inside.parent.type.name == "paragraph"
    if emptied and is_block_schema(tr.doc.type.schema):
        avoid_false_carrier(tr, inside.before(-1))


def _delete_across(tr: Transaction, first: Item, last: Item, from_: int, to: int, leave_paragraph: bool) -> None:
    several, steps = first.before != last.before, len(tr.steps)
    first_stays = not _covers(first, from_, to, several)
    last_stays = not _covers(last, from_, to, several)
    above, below = first if first_stays else first.previous(), last if last_stays else last.next()
    earlier, later, head = above and Tracked(tr, above), below and Tracked(tr, below), Tracked(tr, first)
    if last_stays and several:
        _empty_range(tr, last, from_, to)
    if first_stays:
        _empty_range(tr, head.item, from_, to)
    elif leave_paragraph:
        blank, _ = insert_group(tr, head.item.before, empty_block(first))
        earlier = Tracked(tr, blank)
    if several or not first_stays:
        remove_between(tr, earlier.item if earlier else None, later.item if later else None)
    if several and first_stays and last_stays and earlier and later and can_merge(earlier.item, later.item):
        merge(tr, earlier.item, later.item)

    if len(tr.steps) == steps:
        return
    if earlier and (first_stays or leave_paragraph):
        put_caret(tr, earlier.item.content.start + (max(from_ - first.content.start, 0) if first_stays else 0))
    elif later:
        put_caret(tr, later.item.before)
    else:
        put_caret(tr, tr.doc.content.size, -1)


def _covers(item: Item, from_: int, to: int, several: bool) -> bool:
    """Tell whether a range takes all of a block. One that has all the text of a table or media and goes on does."""
    content = item.content
    margin = 2 if item.type == "table" else 0  # from the edge of a table's content into the first row and cell
    from_start = from_ <= content.before or (several and margin > 0 and from_ <= content.start + margin)
    to_end = to >= content.after or (several and not is_prose(content.node) and to >= content.end - margin)
    return from_start and to_end


def _empty_range(tr: Transaction, item: Item, from_: int, to: int) -> None:
    """Delete the text of a block that lies in a range, and keep the cells that it is in."""
    found: list[tuple[int, int]] = []

    def visit(node: Node, pos: int, _parent: Node | None, _index: int) -> bool:
        if node.is_textblock:
            found.append((max(from_, pos + 1), min(to, pos + node.node_size - 1)))
        return not node.is_textblock

    tr.doc.nodes_between(max(from_, item.content.start), min(to, item.content.end), visit)
    for start, end in reversed(found):
        if start < end:
            _delete_text(tr, tr.doc.resolve(start), start, end)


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


def delete_forward(tr: Transaction) -> bool:
    """Delete: delete the selection or a character. At a block's end, join the next block to it."""
    return _delete_unit(tr, grapheme, forward=True)


def delete_word_backward(tr: Transaction) -> bool:
    """Delete the selection or the word before the caret. At a block's start, join it to the block before."""
    return _delete_unit(tr, word, forward=False)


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
        return _delete(tr, selection, leave_paragraph=False)
    at = selection.resolved_head
    if not at.parent.inline_content:
        return _select_beside_gap(tr, at, forward) if has_blocks(tr.doc.type.schema) else _leave_gap(tr, at, forward)
    if at.pos != (at.end() if forward else at.start()):
        from_, to = sorted((at.pos, reach(at, unit, forward)))
        _delete_text(tr, at, from_, to)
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
