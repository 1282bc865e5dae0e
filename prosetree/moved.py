"""Keeps old pickles and old programs working after a module has moved.

A pickle names each class and function by its module. When one moves, the package that held it calls `keep_old_paths`
at the end of its `__init__`. Python imports that package before it looks for the old module, and so finds it.
"""

import sys
from collections.abc import Mapping
from functools import partial
from importlib import import_module
from types import ModuleType


def keep_old_paths(package: str, moved: Mapping[str, str]) -> None:
    """Make each old module of `package` importable, with all the names of the modules that took its place.

    `moved` has paths within the package, such as `{"tidying": "trailing_block skip_carriers"}`. An old module that has
    become a folder gains the names that its `__init__` lacks. A successor is imported when a name is first asked for.
    One that has left the package is given by its whole path.
    """
    for old, successors in moved.items():
        path = f"{package}.{old}"
        module = sys.modules.setdefault(path, ModuleType(path))
        vars(sys.modules[package]).setdefault(old, module)
        paths = [each if each.startswith("prosetree.") else f"{package}.{each}" for each in successors.split()]
        vars(module)["__getattr__"] = partial(_find, path, paths)


def _find(old_path: str, successors: list[str], name: str) -> object:
    if not name.startswith("__"):
        for successor in successors:
            if name in (names := vars(import_module(successor))):
                return names[name]
    raise AttributeError(f"module {old_path!r} has no attribute {name!r}")
