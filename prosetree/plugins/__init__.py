"""The built-in plugins. Each is made from the public hooks of `prosetree.state` alone."""

from prosetree.plugins.collab import SendableSteps, collab, get_version, receive_transaction, sendable_steps
from prosetree.plugins.history import close_history, history, redo, redo_depth, undo, undo_depth

__all__ = [
    "SendableSteps",
    "close_history",
    "collab",
    "get_version",
    "history",
    "receive_transaction",
    "redo",
    "redo_depth",
    "sendable_steps",
    "undo",
    "undo_depth",
]
