"""Typing: text, line breaks, variables, and Enter."""

from prosetree.commands.blocks.nesting import outdent_blocks
from prosetree.commands.tables.grid import in_cell
from prosetree.commands.tables.navigation import go_to_cell
from prosetree.commands.text.deletion import clear_for_text, is_list_item, leave_list
from prosetree.commands.tree.content import text_nodes
from prosetree.commands.tree.items import Item, is_code, is_prose
from prosetree.commands.tree.selection import put_caret, usable_selection
from prosetree.commands.tree.split_merge import split
from prosetree.commands.tree.structure import empty_block, insert_group, replace_nodes
from prosetree.commands.tree.targets import target_subtrees
from prosetree.errors import ContentError, brief
from prosetree.schema import Fragment, Mark, ResolvedPos
from prosetree.state import EditorState, Transaction

_CODE_EXIT = "\n\n"


def insert_text(tr: Transaction, text: str) -> bool:
    """Type text in place of the selection, with the marks at the caret. A newline is a line break in the block."""
    if not isinstance(text, str):
        raise ContentError(f"the text to insert must be a string, not {brief(text)}")
    if not text:
        return False
    at, marks = _caret(tr)
    if "\n" in text or "\r" in text:
        replace_nodes(tr, at.pos, at.pos, Fragment(text_nodes(text, marks, at.parent.type)))
    else:
        replace_nodes(tr, at.pos, at.pos, tr.doc.type.schema.text(text, marks))
    return True


def insert_line_break(tr: Transaction) -> bool:
    """Shift-Enter: start a new line in the same block."""
    return insert_text(tr, "\n")


def insert_variable(tr: Transaction, name: str, label: str | None = None) -> bool:
    """Put a variable in place of the selection. It does not apply in code."""
    if name == "":
        raise ContentError("a variable needs a name")
    kind = tr.doc.type.schema.nodes["variable"]
    variable = kind.create({"name": name, "label": label})
    parent = usable_selection(tr).resolved_from.parent
    if parent.inline_content and (is_code(parent) or not parent.type.content_match.match_type(kind)):
        return False
    at, marks = _caret(tr)
    replace_nodes(tr, at.pos, at.pos, variable.mark(marks))
    return True


def typing_marks(state: EditorState | Transaction) -> tuple[Mark, ...]:
    """Return the marks for text that is typed in place of the selection."""
    if state.stored_marks is not None:
        return tuple(state.stored_marks)
    selection = state.selection
    at = selection.resolved_from
    replaced = None if selection.empty else at.marks_across(selection.resolved_to)
    return at.marks() if replaced is None else replaced


def _caret(tr: Transaction) -> tuple[ResolvedPos, tuple[Mark, ...]]:
    """Clear the selection, and return the caret with the marks for what is typed there."""
    selection, marks = tr.selection, typing_marks(tr)
    at = selection.resolved_from
    if not (selection.empty and at.parent.inline_content and at.parent.child_count):
        at = clear_for_text(tr)
    return at, marks and at.parent.type.allowed_marks(marks)


def split_block(tr: Transaction, *, keep_type: bool = True) -> bool:
    """Split the block at the caret, after deleting any selected text. It does not apply in a table.

    The second half has the children, and is a paragraph unless `keep_type`; the rest of a caption always is.
    """
    start = usable_selection(tr).resolved_from
    if not start.parent.inline_content or in_cell(start):
        return False
    at = clear_for_text(tr)
    put_caret(tr, split(tr, Item.of(tr.doc, at.before(-1)), at.pos, keep_type).content.start)
    return True


def enter(tr: Transaction, *, paragraph_after_heading: bool = True) -> bool:
    """Enter: split the block. An empty item is outdented or else leaves its list, and code gets a new line.

    In a table it goes to the next row, and with whole blocks selected it adds a paragraph after them.
    """
    selection = usable_selection(tr)
    if in_cell(selection.resolved_from):
        return go_to_cell(tr, "down")
    if not selection.resolved_from.parent.inline_content:
        _add_paragraph(tr)
        return True
    at = clear_for_text(tr)
    item, at_end = Item.of(tr.doc, at.before(-1)), at.pos == at.end()
    if is_code(at.parent):
        return _enter_in_code(tr, at, selection.empty and at_end)
    if selection.empty and not at.parent.child_count and is_prose(at.parent) and is_list_item(item):
        return outdent_blocks(tr) if item.level else leave_list(tr, item)
    return split_block(tr, keep_type=not (paragraph_after_heading and at_end and item.type == "heading"))


def _enter_in_code(tr: Transaction, at: ResolvedPos, at_end: bool) -> bool:
    """Add a line; after two empty lines at the end, take them back and go on in a paragraph."""
    offset = at.parent_offset
    if not at_end or at.parent.text_between(max(offset - len(_CODE_EXIT), 0), offset) != _CODE_EXIT:
        return insert_line_break(tr)
    replace_nodes(tr, at.pos - len(_CODE_EXIT), at.pos)
    return split_block(tr, keep_type=False)


def _add_paragraph(tr: Transaction) -> None:
    if tr.selection.empty:
        clear_for_text(tr)
        return
    _, last = target_subtrees(tr, None)[-1]
    added, _ = insert_group(tr, last.after, empty_block(last))
    put_caret(tr, added.content.start)
