"""What a toolbar needs to know. Each function takes a state, or a transaction as it stands."""

from functools import partial

from prosetree.commands.blocks.nesting import indent_blocks, nest_blocks, outdent_blocks, unnest_blocks
from prosetree.commands.blocks.updating import toggle_block_type
from prosetree.commands.command import Command, can
from prosetree.commands.tables import editing
from prosetree.commands.text.deletion import delete_selection
from prosetree.commands.text.entering import insert_variable, split_block, typing_marks
from prosetree.commands.text.marks import apply_link, mark_sets, remove_link, toggle_mark
from prosetree.commands.tree.items import find_item, items_between
from prosetree.commands.tree.selection import usable_selection
from prosetree.commands.tree.targets import selection_ends
from prosetree.conversions import Block
from prosetree.schema import Node
from prosetree.state import EditorState, Transaction

_TOOLS: dict[str, Command] = {
    "toggle_mark": partial(toggle_mark, name="bold"),
    "apply_link": partial(apply_link, href="#?"),
    "remove_link": remove_link,
    "insert_variable": partial(insert_variable, name="any"),
    "toggle_block_type": partial(toggle_block_type, type="heading"),
    "split_block": split_block,
    "delete_selection": delete_selection,
    "indent_blocks": indent_blocks,
    "outdent_blocks": outdent_blocks,
    "nest_blocks": nest_blocks,
    "unnest_blocks": unnest_blocks,
    "insert_table": editing.insert_table,
    "add_row": editing.add_row,
    "add_column": editing.add_column,
    "remove_row": editing.remove_row,
    "remove_column": editing.remove_column,
    "merge_cells": editing.merge_cells,
    "split_cell": editing.split_cell,
}


def get_block(doc: Node, id: str) -> Block:
    """Return the block with an id, as `to_blocks` gives it. Raise an `UnknownBlockError` if there is none."""
    return find_item(doc, id).block()


def active_block(state: EditorState | Transaction) -> Block:
    """Return the block in which the selection starts, without its children: its type, props and `listType`."""
    return selection_ends(state)[0].block(children=False)


def selected_blocks(state: EditorState | Transaction) -> list[Block]:
    """Return each block that the selection touches, at any depth, in reading order and without its children."""
    return [item.block(children=False) for item in items_between(*selection_ends(state))]


def active_marks(state: EditorState | Transaction) -> frozenset[str]:
    """Return the names of the marks that all the selected text has, or for a caret, that typed text would get."""
    selection = usable_selection(state)
    found = {typing_marks(state)} if selection.empty else mark_sets(state.doc, selection.from_, selection.to)
    names = [frozenset(mark.type.name for mark in marks) for marks in found]
    return frozenset.intersection(*names) if names else frozenset()


def available_commands(state: EditorState | Transaction) -> frozenset[str]:
    """Return the names of those of a toolbar's commands that apply to the selection. `can` asks about any other."""
    return frozenset(name for name, command in _TOOLS.items() if can(state, command))
