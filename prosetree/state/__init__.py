"""An editor's state, for any schema: the document, the selection, plugins, and the transactions that change them.

Start with `state`, then `transaction` and `plugin`. `selection` and `gap` have the kinds of selection, which search the
document through `walking`. `decoration` holds what a view shows beside the document. `changed_ranges` tells which parts
some steps touched, and `checks` names mistakes in a plugin's arguments.
"""

from prosetree.moved import keep_old_paths
from prosetree.state.decoration import Decoration, DecorationSet
from prosetree.state.gap import GapSelection
from prosetree.state.plugin import Plugin, PluginKey, Props, StateField
from prosetree.state.selection import (
    AllSelection,
    Bookmark,
    NodeSelection,
    Selection,
    SelectionRange,
    TextSelection,
    selection_json_id,
)
from prosetree.state.state import EditorState
from prosetree.state.transaction import Transaction

__all__ = [
    "AllSelection",
    "Bookmark",
    "Decoration",
    "DecorationSet",
    "EditorState",
    "GapSelection",
    "NodeSelection",
    "Plugin",
    "PluginKey",
    "Props",
    "Selection",
    "SelectionRange",
    "StateField",
    "TextSelection",
    "Transaction",
    "selection_json_id",
]

keep_old_paths(__name__, {"footprint": "changed_ranges"})
