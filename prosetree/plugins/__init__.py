"""The built-in plugins. Each is made from the public hooks of `prosetree.state` alone.

A plugin's module has its name; `decorations` holds the three that only decorate. `history` and `collab` share
`stack`, an immutable list, and `reverting`, which takes back some changes and keeps later ones. `key_names` knows
which keys there are. To see how a plugin is written, start with `trailing_block`.
"""

import prosetree.commands  # noqa: F401 (before its modules, or two threads can deadlock)
from prosetree.moved import keep_old_paths
from prosetree.plugins.collab import SendableSteps, collab, get_version, receive_transaction, sendable_steps
from prosetree.plugins.decorations import heading_section, placeholder, selected_block
from prosetree.plugins.history import close_history, history, is_history_transaction, redo, redo_depth, undo, undo_depth
from prosetree.plugins.input_rules import InputRule, input_rules
from prosetree.plugins.keymap import keymap
from prosetree.plugins.markdown_rules import block_rule, markdown_rules
from prosetree.plugins.normalize_paste import normalize_paste
from prosetree.plugins.skip_carriers import skip_carriers
from prosetree.plugins.trailing_block import trailing_block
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

keep_old_paths(
    __name__,
    {
        "history": "history.plugin history.version_1",
        "tidying": "trailing_block skip_carriers normalize_paste",
        "timeline": "history.version_1",
    },
)
