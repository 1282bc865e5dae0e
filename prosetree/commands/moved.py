"""The paths that this package's modules had in the first release. Programs may import them, and pickles name them."""

import sys
from importlib import import_module

_PACKAGE = "prosetree.commands"
_MOVED = {
    "boundaries": "text.graphemes",
    "carriers": "tree.carriers",
    "clipboard": "text.clipboard",
    "content": "tree.content",
    "deletion": "text.deletion",
    "extent": "tree.group_depth",
    "items": "tree.items",
    "joining": "tree.split_merge",
    "lists": "blocks.lists",
    "marks": "text.marks",
    "nesting": "blocks.nesting",
    "rewiring": "tree.boundary_steps",
    "search": "text.search",
    "selection": "tree.selection",
    "structure": "tree.structure",
    "targets": "tree.targets",
    "update": "blocks.updating",
    "writing": "text.entering",
}


def keep_old_paths() -> None:
    """Make each old path a second name for the module that took its place."""
    for old, new in _MOVED.items():
        module = sys.modules[f"{_PACKAGE}.{old}"] = import_module(f"{_PACKAGE}.{new}")
        setattr(sys.modules[_PACKAGE], old, module)
