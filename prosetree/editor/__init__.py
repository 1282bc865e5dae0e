"""The editor without a screen: a state, the default plugins, and methods for all that a person could do."""

from prosetree.editor.changes import Change
from prosetree.editor.editor import Editor
from prosetree.editor.extension import Extension

__all__ = ["Change", "Editor", "Extension"]
