"""Typing: text, line breaks, variables, and Enter."""

from prosetree.arguments import explains_arguments
from prosetree.commands.blocks.nesting import outdent_blocks
from prosetree.commands.nested.kinds import CELLS, meaning
from prosetree.commands.nested.moves import add_line_near
from prosetree.commands.nested.splitting import add_line_at_selection, leave_from_empty_line, split_line
from prosetree.commands.tables.grid import in_cell
from prosetree.commands.tables.navigation import go_to_cell, select_cell
from prosetree.commands.text import blocknote_keys
from prosetree.commands.text.backspace import is_list_item, leave_list
from prosetree.commands.text.deletion import clear_for_text
from prosetree.commands.tree.content import line_break_of, text_nodes
from prosetree.commands.tree.items import Item, is_code, is_prose
from prosetree.commands.tree.selection import put_caret, usable_selection
from prosetree.commands.tree.split_merge import open_above, split, split_into_body
from prosetree.commands.tree.structure import empty_block, insert_group, replace_nodes
from prosetree.commands.tree.targets import target_subtrees
from prosetree.errors import ContentError, SchemaError, brief
from prosetree.limits import with_stack
from prosetree.schema import Fragment, Mark, ResolvedPos
from prosetree.schema.blocks.definitions import has_body
from prosetree.schema.blocks.positions import has_blocks
from prosetree.schema.blocks.spec import is_block_schema
from prosetree.schema.presets.meanings import meanings_of
from prosetree.state import EditorState, Transaction

_CODE_EXIT = "\n\n"


@explains_arguments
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


@explains_arguments
def insert_line_break(tr: Transaction) -> bool:
    """Shift-Enter: start a new line in the same block. It does not apply where the schema allows no line break."""
    parent, kind = tr.selection.resolved_from.parent, line_break_of(tr.doc.type.schema)
    fits = kind is not None and (not parent.inline_content or parent.type.content_match.match_type(kind) is not None)
    return (fits or is_code(parent) or is_block_schema(tr.doc.type.schema)) and insert_text(tr, "\n")


@explains_arguments
def insert_variable(tr: Transaction, name: str, label: str | None = None) -> bool:
    """Put a variable in place of the selection. It does not apply in code."""
    if name == "":
        raise ContentError("a variable needs a name")
    kind = tr.doc.type.schema.nodes.get("variable")
    if kind is None:
        raise SchemaError("this schema has no variables; give insert_content a node of its own, such as a mention")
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


@with_stack
def split_block(tr: Transaction, *, keep_type: bool = True) -> bool:
    """Split the block at the caret, after deleting any selected text. It does not apply in a table.

    The second half has the children, and is a paragraph unless `keep_type`; the rest of a caption always is. Under a
    schema whose cells hold blocks, it does apply in a table.
    """
    start = usable_selection(tr).resolved_from
    if not has_blocks(tr.doc.type.schema):
        steps = len(tr.steps)
        return (start.parent.inline_content and split_line(tr, clear_for_text(tr), keep_type)) or len(tr.steps) > steps
    if not start.parent.inline_content or in_cell(start):
        return False
    at = clear_for_text(tr)
    put_caret(tr, split(tr, Item.of(tr.doc, at.before(-1)), at.pos, keep_type).content.start)
    return True


@with_stack
def enter(tr: Transaction, *, paragraph_after_heading: bool = True) -> bool:
    """Enter: split the block. An empty item is outdented or else leaves its list, and code gets a new line.

    At the start of a block it adds an empty one above, so the text keeps its id and props. In a table whose cells hold
    only text it goes to the next row, and with whole blocks selected it adds a paragraph after them. From the text of
    a toggle, a callout or a footnote it goes on inside that block, and from an empty last line there it leaves again.
    """
    schema, selection = tr.doc.type.schema, usable_selection(tr)
    start = selection.resolved_from
    if (has_blocks(schema) or (meaning(start.parent) in CELLS and start.parent.inline_content)) and in_cell(start):
        return go_to_cell(tr, "down") if is_block_schema(schema) else select_cell(tr, "down")
    if not start.parent.inline_content:
        return _add_paragraph(tr) if has_blocks(schema) else add_line_at_selection(tr)
    at = clear_for_text(tr)
    if is_code(at.parent):
        return _enter_in_code(tr, at, selection.empty and at.pos == at.end())
    if not has_blocks(schema):
        return _enter_in_line(tr, at, selection.empty, paragraph_after_heading) or not selection.empty
    item = Item.of(tr.doc, at.before(-1))
    if at.parent_offset == 0 and at.parent.child_count and is_prose(at.parent):
        put_caret(tr, open_above(tr, item).content.start)
        return True
    if not is_block_schema(schema):
        return blocknote_keys.enter(tr, item, at.pos, selection.empty)
    if has_body(at.parent.type):
        put_caret(tr, split_into_body(tr, item, at.pos).content.start)
        return True
    if selection.empty and not is_list_item(item) and _ends_a_body(item):
        return outdent_blocks(tr)
    if selection.empty and not at.parent.child_count and is_prose(at.parent) and is_list_item(item):
        return outdent_blocks(tr) if item.level else leave_list(tr, item)
    return split_block(tr, keep_type=not (paragraph_after_heading and at.pos == at.end() and item.type == "heading"))


def _ends_a_body(item: Item) -> bool:
    """Tell whether a block is an empty last line inside a toggle, a callout or a footnote."""
    parent = item.parent() if item.is_empty_paragraph and item.next_sibling() is None else None
    return parent is not None and has_body(parent.content.node.type)


def _enter_in_line(tr: Transaction, at: ResolvedPos, was_caret: bool, paragraph_after_heading: bool) -> bool:
    """Do Enter under a schema without containers. Typing goes on with the same formats, but not the same link."""
    if not at.depth:
        return insert_line_break(tr)
    if was_caret and not at.parent.child_count and leave_from_empty_line(tr, at):
        return True
    link = meanings_of(tr.doc.type.schema).mark("link")
    marks = [mark for mark in typing_marks(tr) if mark.type is not link]
    keep_type = at.pos < at.end() or (not paragraph_after_heading and meaning(at.parent) == "heading")
    if not split_line(tr, at, keep_type):
        return add_line_near(tr, at.after())
    if marks:
        tr.ensure_marks(marks)
    return True


def _enter_in_code(tr: Transaction, at: ResolvedPos, at_end: bool) -> bool:
    """Add a line; after two empty lines at the end, take them back and go on in a paragraph."""
    offset = at.parent_offset
    if not at_end or not at.depth or at.parent.text_between(max(offset - len(_CODE_EXIT), 0), offset) != _CODE_EXIT:
        return insert_line_break(tr)
    replace_nodes(tr, at.pos - len(_CODE_EXIT), at.pos)
    if is_block_schema(tr.doc.type.schema):
        split_block(tr, keep_type=False)
    else:
        leave_code(tr)
    return True


def leave_code(tr: Transaction) -> bool:
    """Go on in a new paragraph after the code block that the caret is in."""
    at = tr.selection.resolved_head
    if not (at.depth and is_code(at.parent)):
        return False
    return _add_paragraph(tr) if has_blocks(tr.doc.type.schema) else add_line_near(tr, at.after())


def _add_paragraph(tr: Transaction) -> bool:
    if tr.selection.empty and not tr.selection.resolved_head.parent.inline_content:
        clear_for_text(tr)
        return True
    _, last = target_subtrees(tr, None)[-1]
    added, _ = insert_group(tr, last.after, empty_block(last))
    put_caret(tr, added.content.start)
    return True
