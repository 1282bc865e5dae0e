"""The editor without a screen: a state, the default plugins, and methods for all that a person could do.

Start with `editor`. It stands on `dispatcher`, which applies transactions and tells listeners.

    defaults    an editor's first state and its default plugins
    extension   a custom type with its syntax and behaviour
    changes     which blocks an edit added, changed, moved and removed
    block_list  the top-level blocks as a lazy sequence
    siblings    the children of a block before and after an edit
"""

import prosetree.plugins  # noqa: F401 (before its modules, or two threads can deadlock)
from prosetree.editor.changes import Change
from prosetree.editor.editor import Editor
from prosetree.editor.extension import Extension

__all__ = ["Change", "Editor", "Extension"]
