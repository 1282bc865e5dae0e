"""Cut, copy and paste."""

from typing import Any

from prosetree.commands.command import Warn, reporter, warner
from prosetree.commands.content import fit_inline, inline_of, join_lines
from prosetree.commands.deletion import clear_for_text, delete_selection
from prosetree.commands.items import PLAIN, Item, Tracked, first_item, is_code, is_prose, items_between, last_item
from prosetree.commands.joining import merge, split
from prosetree.commands.selection import put_caret, usable_selection
from prosetree.commands.structure import check_depth, insert_group, remove_alone, replace_nodes
from prosetree.commands.tables.editing import paste_cells
from prosetree.commands.tables.grid import in_cell
from prosetree.commands.targets import selection_ends
from prosetree.conversions import paste as pasting
from prosetree.conversions.paste import Clipboard
from prosetree.conversions.paste.copying import copy_slice
from prosetree.conversions.paste.shape import slice_document
from prosetree.conversions.report import OnWarning
from prosetree.schema import Node, ResolvedPos, Slice
from prosetree.state import EditorState, Transaction


def copy(state: EditorState | Transaction, *, on_warning: OnWarning | None = None) -> Clipboard | None:
    """Return what is selected as a slice, as HTML and as text; `None` if nothing is."""
    selection = usable_selection(state)
    if selection.empty:
        return None
    copied = pasting.copy_range(state.doc, selection.from_, selection.to, on_warning=on_warning)
    return copied if copied.slice.content.size else None


def cut(tr: Transaction) -> bool:
    """Delete what is selected. Call `copy` first for what goes on the clipboard."""
    return delete_selection(tr)


def read_clipboard(
    tr: Transaction, *, html: str | None = None, text: str | None = None, markdown: str | None = None, **options: Any
) -> Slice:
    """Return the slice to paste at the selection: from the HTML, else the Markdown, else the text.

    Code takes the text if there is any, and Markdown as it is written. The options, such as `on_warning` and
    `join_groups`, are those of `prosetree.conversions.paste.read_clipboard`.
    """
    if is_code(usable_selection(tr).resolved_from.parent) and (text or markdown):
        html, markdown, text = None, None, text or markdown
    options["on_warning"] = reporter(tr, options.get("on_warning")).deliver
    return pasting.read_clipboard(tr.doc.type.schema, html=html, text=text, markdown=markdown, **options)


def paste(
    tr: Transaction, *, html: str | None = None, text: str | None = None, markdown: str | None = None, **options: Any
) -> bool:
    """Do `read_clipboard` and `paste_slice`. An `on_warning` gets the warnings of both."""
    slice = read_clipboard(tr, html=html, text=text, markdown=markdown, **options)
    return paste_slice(tr, slice, on_warning=options.get("on_warning"))


def paste_slice(tr: Transaction, slice: Slice, *, on_warning: OnWarning | None = None) -> bool:
    """Put a slice in place of the selection. Text at its open ends joins the text beside the caret.

    In code, a cell or a caption, blocks of text become lines, and if there are others, all go after that block.
    A table that is pasted into a cell fills the cells from there on. A copy of the selection changes nothing.
    """
    slice = pasting.normalize_slice(slice)
    if not slice.content.size:
        return False
    selection = usable_selection(tr)
    if slice == copy_slice(tr.doc, selection.from_, selection.to):
        put_caret(tr, selection.to, -1)
        return True
    pasted = slice_document(slice)
    check_depth(pasted.child(0), selection_ends(tr)[0].depth)
    at = clear_for_text(tr)
    item = Item.around(at) or first_item(tr.doc)
    head, tail, warn = first_item(pasted), last_item(pasted), warner(tr, item.id, on_warning)
    if is_code(at.parent) or in_cell(at) or not is_prose(at.parent):
        _paste_lines(tr, item, at, pasted, warn)
        return True
    joins = slice.open_start > 0 and is_prose(head.content.node) and not _takes_over(head, item)
    if joins and slice.open_end and head.before == tail.before:
        _paste_lines(tr, item, at, pasted, warn)
    else:
        _paste_blocks(tr, item, at, pasted.child(0), joins, slice.open_end > 0)
    return True


def _takes_over(head: Item, item: Item) -> bool:
    """Tell whether the first pasted block has more to say than the empty paragraph at the caret."""
    if not item.is_empty_paragraph:
        return False
    if head.list_type != item.list_type:
        return head.list_type != PLAIN
    return head.type != "paragraph" or any(head.content.node.attrs.values())


def _paste_lines(tr: Transaction, item: Item, at: ResolvedPos, pasted: Node, warn: Warn) -> None:
    """Paste where the block cannot be split."""
    contents = [each.content.node for each in items_between(first_item(pasted), last_item(pasted))]
    tables = [content for content in contents if content.type.name == "table"]
    if in_cell(at) and len(contents) == len(tables) == 1 and paste_cells(tr, tables[0]):
        return
    if all(is_prose(content) or (content.type.name == "table" and is_code(at.parent)) for content in contents):
        lines = join_lines(tr.doc.type.schema, map(inline_of, contents))
        replace_nodes(tr, at.pos, at.pos, fit_inline(lines, at.parent.type, warn))
    else:
        _, last = insert_group(tr, item.after, pasted.child(0))
        _put_caret_after(tr, last.last_descendant())


def _paste_blocks(tr: Transaction, item: Item, at: ResolvedPos, group: Node, joins: bool, open_end: bool) -> None:
    """Paste between the two halves of a block; `joins` and `open_end` say whether to merge with each."""
    left = Tracked(tr, item)
    is_split = joins or at.parent_offset > 0
    right = Tracked(tr, split(tr, item, at.pos) if is_split else item)
    first, last = insert_group(tr, right.item.before, group)
    head, tail = Tracked(tr, first), Tracked(tr, last.last_descendant())
    length = tail.item.content.node.content.size
    if not right.item.content.node.child_count and (is_split or item.is_empty_paragraph):
        remove_alone(tr, right.item)
    elif open_end and is_prose(tail.item.content.node) and not is_code(tail.item.content.node):
        merge(tr, tail.item, right.item)
    if tail.item.content.node.is_textblock:
        put_caret(tr, tail.item.content.start + length)
    else:
        _put_caret_after(tr, tail.item)
    if joins:
        merge(tr, left.item, head.item)


def _put_caret_after(tr: Transaction, item: Item) -> None:
    put_caret(tr, item.content.after, 1 if item.content.node.is_leaf else -1)
