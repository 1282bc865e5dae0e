"""Which command each key runs."""

from functools import partial

from prosetree.commands.blocks.nesting import indent_blocks, outdent_blocks
from prosetree.commands.command import Command
from prosetree.commands.tables.editing import add_row
from prosetree.commands.tables.grid import in_cell
from prosetree.commands.tables.navigation import go_to_cell, select_cell
from prosetree.commands.text.backspace import delete_backward, delete_forward, delete_word_backward, delete_word_forward
from prosetree.commands.text.entering import enter, insert_line_break, insert_text, leave_code
from prosetree.commands.text.marks import toggle_mark
from prosetree.commands.tree.items import is_code
from prosetree.commands.tree.selection import select_all
from prosetree.schema.blocks.positions import has_containers
from prosetree.schema.blocks.spec import is_block_schema
from prosetree.schema.presets.meanings import meanings_of
from prosetree.state import Transaction

_SHORTCUTS_OF_MARKS = {"Mod-b": "bold", "Mod-i": "italic", "Mod-u": "underline"}
_SHORTCUTS_OF_MORE_MARKS = {"Mod-e": "code", "Mod-Shift-s": "strike"}


def default_keys(*, paragraph_after_heading: bool = True) -> dict[str, Command]:
    """Return a new table of the editing keys, by ProseMirror's names. Undo and redo belong to the history.

    It serves every schema. A key that stands for a mark which the schema lacks does not apply.
    """
    return {
        "Enter": partial(enter, paragraph_after_heading=paragraph_after_heading),
        "Shift-Enter": _break_line,
        "Backspace": delete_backward,
        "Shift-Backspace": delete_backward,
        "Delete": delete_forward,
        "Mod-Backspace": delete_word_backward,
        "Alt-Backspace": delete_word_backward,
        "Mod-Delete": delete_word_forward,
        "Alt-Delete": delete_word_forward,
        "Tab": _tab,
        "Shift-Tab": _shift_tab,
        "ArrowUp": partial(go_to_cell, direction="up"),
        "ArrowDown": partial(go_to_cell, direction="down"),
        "ArrowLeft": partial(go_to_cell, direction="left"),
        "ArrowRight": partial(go_to_cell, direction="right"),
        "Mod-a": select_all,
        **{key: partial(_toggle_if_known, name) for key, name in _SHORTCUTS_OF_MARKS.items()},
    }


def other_editors_keys() -> dict[str, Command]:
    """Return the further keys that Tiptap and BlockNote have, for an editor that is not under the block schema."""
    marks = {key: partial(_toggle_if_known, name) for key, name in _SHORTCUTS_OF_MORE_MARKS.items()}
    return {**marks, "Mod-Enter": _break_line}


def _toggle_if_known(name: str, tr: Transaction) -> bool:
    kind = meanings_of(tr.doc.type.schema).mark(name)
    return kind is not None and toggle_mark(tr, kind.name)


def _break_line(tr: Transaction) -> bool:
    """In the code blocks of other editors Enter breaks the line, and this key is the way out."""
    return (not is_block_schema(tr.doc.type.schema) and leave_code(tr)) or insert_line_break(tr)


def _tab(tr: Transaction) -> bool:
    schema, at = tr.doc.type.schema, tr.selection.resolved_head
    if is_block_schema(schema):
        return _in_table_or("next", indent_blocks, tr)
    if in_cell(at):
        return select_cell(tr, "next") or (not has_containers(schema) and add_row(tr) and select_cell(tr, "next"))
    if has_containers(schema) and is_code(at.parent) and at.same_parent(tr.selection.resolved_anchor):
        return insert_text(tr, "  ")
    return indent_blocks(tr)


def _shift_tab(tr: Transaction) -> bool:
    schema = tr.doc.type.schema
    if is_block_schema(schema):
        return _in_table_or("previous", outdent_blocks, tr)
    if has_containers(schema) and in_cell(tr.selection.resolved_head):
        return select_cell(tr, "previous")
    return outdent_blocks(tr) or select_cell(tr, "previous")


def _in_table_or(direction: str, elsewhere: Command, tr: Transaction) -> bool:
    return go_to_cell(tr, direction) if in_cell(tr.selection.resolved_head) else elsewhere(tr)
