"""Edits to documents, as functions `(tr, *args) -> bool` that compose in one transaction.

Start with `command`, which says what a command is, and `keys`, which shows the command behind each key.

    text/     typing, deleting, marks, search and the clipboard
    blocks/   inserting, changing, moving and nesting whole blocks
    tables/   rows, columns and cells
    rewrite/  going to a whole new content in small steps
    suggestions/  the same as tracked changes, and accepting or rejecting those
    nested/   the same edits under a schema without containers, such as Tiptap's
    tree/     the machinery for blocks in containers, under the block schema and BlockNote's
    queries   what a toolbar needs to know
"""

import prosetree.state  # noqa: F401 (before its modules, or two threads can deadlock)
from prosetree.commands.blocks.lists import update_group
from prosetree.commands.blocks.nesting import indent_blocks, nest_blocks, outdent_blocks, unnest_blocks
from prosetree.commands.blocks.placing import insert_blocks, move_blocks, remove_blocks, replace_blocks
from prosetree.commands.blocks.updating import set_block_type, toggle_block_type, update_block
from prosetree.commands.command import Command, can
from prosetree.commands.keys import default_keys
from prosetree.commands.queries import active_block, active_marks, available_commands, get_block, selected_blocks
from prosetree.commands.rewrite import Conflict, set_content
from prosetree.commands.suggestions.deciding import accept_suggestions, reject_suggestions
from prosetree.commands.tables.editing import (
    add_column,
    add_row,
    insert_table,
    merge_cells,
    remove_column,
    remove_row,
    split_cell,
)
from prosetree.commands.tables.navigation import go_to_cell
from prosetree.commands.tables.widths import resize_column
from prosetree.commands.text.backspace import (
    delete_backward,
    delete_forward,
    delete_word_backward,
    delete_word_forward,
)
from prosetree.commands.text.clipboard import copy, cut, insert_content, paste
from prosetree.commands.text.deletion import delete_selection
from prosetree.commands.text.entering import enter, insert_line_break, insert_text, insert_variable, split_block
from prosetree.commands.text.marks import apply_link, current_link, remove_link, toggle_mark
from prosetree.commands.text.search import TextMatch, find, replace_text
from prosetree.commands.tree.selection import BlockSelection, select_all, select_blocks
from prosetree.commands.tree.split_merge import merge_blocks
from prosetree.conversions.suggestions.listing import Suggestion, list_suggestions
from prosetree.moved import keep_old_paths

__all__ = [
    "BlockSelection",
    "Command",
    "Conflict",
    "Suggestion",
    "TextMatch",
    "accept_suggestions",
    "active_block",
    "active_marks",
    "add_column",
    "add_row",
    "apply_link",
    "available_commands",
    "can",
    "copy",
    "current_link",
    "cut",
    "default_keys",
    "delete_backward",
    "delete_forward",
    "delete_selection",
    "delete_word_backward",
    "delete_word_forward",
    "enter",
    "find",
    "get_block",
    "go_to_cell",
    "indent_blocks",
    "insert_blocks",
    "insert_content",
    "insert_line_break",
    "insert_table",
    "insert_text",
    "insert_variable",
    "list_suggestions",
    "merge_blocks",
    "merge_cells",
    "move_blocks",
    "nest_blocks",
    "outdent_blocks",
    "paste",
    "reject_suggestions",
    "remove_blocks",
    "remove_column",
    "remove_link",
    "remove_row",
    "replace_blocks",
    "replace_text",
    "resize_column",
    "select_all",
    "select_blocks",
    "selected_blocks",
    "set_block_type",
    "set_content",
    "split_block",
    "split_cell",
    "toggle_block_type",
    "toggle_mark",
    "unnest_blocks",
    "update_block",
    "update_group",
]

keep_old_paths(
    __name__,
    {
        "blocks": "blocks.placing",
        "boundaries": "text.graphemes",
        "carriers": "tree.carriers",
        "clipboard": "text.clipboard",
        "content": "tree.content",
        "deletion": "text.deletion text.backspace",
        "items": "tree.items",
        "joining": "tree.split_merge",
        "lists": "blocks.lists",
        "marks": "text.marks",
        "nesting": "blocks.nesting",
        "search": "text.search",
        "selection": "tree.selection",
        "structure": "tree.structure",
        "targets": "tree.targets",
        "update": "blocks.updating",
        "writing": "text.entering",
    },
)
