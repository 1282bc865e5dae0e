"""The built-in plugins. Each is made from the public hooks of `prosetree.state` alone."""

from prosetree.plugins.collab import SendableSteps, collab, get_version, receive_transaction, sendable_steps
from prosetree.plugins.decorations import heading_section, placeholder, selected_block
from prosetree.plugins.history import close_history, history, is_history_transaction, redo, redo_depth, undo, undo_depth
from prosetree.plugins.input_rules import InputRule, input_rules
from prosetree.plugins.keymap import keymap
from prosetree.plugins.markdown_rules import block_rule, markdown_rules
from prosetree.plugins.tidying import normalize_paste, skip_carriers, trailing_block
from prosetree.plugins.unique_ids import unique_ids

__all__ = [
    "InputRule",
    "SendableSteps",
    "block_rule",
    "close_history",
    "collab",
    "get_version",
    "heading_section",
    "history",
    "input_rules",
    "is_history_transaction",
    "keymap",
    "markdown_rules",
    "normalize_paste",
    "placeholder",
    "receive_transaction",
    "redo",
    "redo_depth",
    "selected_block",
    "sendable_steps",
    "skip_carriers",
    "trailing_block",
    "undo",
    "undo_depth",
    "unique_ids",
]
