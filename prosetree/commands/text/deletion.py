"""Deleting a selection, whatever it crosses, and making room for what is typed or pasted in its place."""

from prosetree.commands.nested.deletion import clear_for_line, delete_selected
from prosetree.commands.tree.boundary_steps import Span
from prosetree.commands.tree.carriers import avoid_false_carrier
from prosetree.commands.tree.items import Item, Tracked, first_item, is_prose, item_from, item_until
from prosetree.commands.tree.selection import in_carrier, put_caret, usable_selection
from prosetree.commands.tree.split_merge import can_merge, merge
from prosetree.commands.tree.structure import (
    empty_block,
    insert_group,
    remove_between,
    replace_nodes,
)
from prosetree.errors import ContentError
from prosetree.limits import with_stack
from prosetree.schema import Node, ResolvedPos
from prosetree.schema.blocks.positions import has_blocks
from prosetree.schema.blocks.spec import is_block_schema
from prosetree.state import Selection, TextSelection, Transaction


@with_stack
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
        delete_text(tr, start, start.pos, end.pos)
        put_caret(tr, start.pos)
        tr.ensure_marks(marks or ())
        return True
    first, last = item_from(start), item_until(end)
    if first is None or last is None or last.before < first.before:
        return False
    steps = len(tr.steps)
    _delete_across(tr, (first, last), Span(start.pos, end.pos), leave_paragraph)
    return len(tr.steps) > steps


def delete_text(tr: Transaction, inside: ResolvedPos, from_: int, to: int) -> None:
    """Delete a range of the textblock around `inside`."""
    replace_nodes(tr, from_, to)
    emptied = to - from_ == inside.parent.content.size and inside.parent.type.name == "paragraph"
    if emptied and is_block_schema(tr.doc.type.schema):
        avoid_false_carrier(tr, inside.before(-1))


def _delete_across(tr: Transaction, ends: tuple[Item, Item], span: Span, leave_paragraph: bool) -> None:
    """Delete a range that goes from one block to another, or that takes a whole block.

    The block at each end stays unless the range covers it. Those that stay lose their selected text, all between them
    is removed, and the two are merged: `a[b`, `c`, `d]e` becomes `a`, `e` and then `ae`. With `leave_paragraph`, an
    empty paragraph takes the place of a first block that goes.
    """
    (first, last), (from_, to) = ends, span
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
            delete_text(tr, tr.doc.resolve(start), start, end)
