"""Which command each key runs."""

from functools import partial

from prosetree.commands.blocks.nesting import indent_blocks, outdent_blocks
from prosetree.commands.command import Command
from prosetree.commands.tables.grid import in_cell
from prosetree.commands.tables.navigation import go_to_cell
from prosetree.commands.text.deletion import delete_backward, delete_forward, delete_word_backward, delete_word_forward
from prosetree.commands.text.entering import enter, insert_line_break
from prosetree.commands.text.marks import toggle_mark
from prosetree.commands.tree.selection import select_all
from prosetree.state import Transaction


def default_keys(*, paragraph_after_heading: bool = True) -> dict[str, Command]:
    """Return a new table of the editing keys, by ProseMirror's names. Undo and redo belong to the history."""
    return {
        "Enter": partial(enter, paragraph_after_heading=paragraph_after_heading),
        "Shift-Enter": insert_line_break,
        "Backspace": delete_backward,
        "Shift-Backspace": delete_backward,
        "Delete": delete_forward,
        "Mod-Backspace": delete_word_backward,
        "Alt-Backspace": delete_word_backward,
        "Mod-Delete": delete_word_forward,
        "Alt-Delete": delete_word_forward,
        "Tab": partial(_in_table_or, "next", indent_blocks),
        "Shift-Tab": partial(_in_table_or, "previous", outdent_blocks),
        "ArrowUp": partial(go_to_cell, direction="up"),
        "ArrowDown": partial(go_to_cell, direction="down"),
        "ArrowLeft": partial(go_to_cell, direction="left"),
        "ArrowRight": partial(go_to_cell, direction="right"),
        "Mod-a": select_all,
        "Mod-b": partial(toggle_mark, name="bold"),
        "Mod-i": partial(toggle_mark, name="italic"),
        "Mod-u": partial(toggle_mark, name="underline"),
    }


def _in_table_or(direction: str, elsewhere: Command, tr: Transaction) -> bool:
    return go_to_cell(tr, direction) if in_cell(tr.selection.resolved_head) else elsewhere(tr)
