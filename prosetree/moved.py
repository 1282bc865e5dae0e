"""Keeps old pickles and old programs working after a module has moved.

A pickle names each class and function by its module. When one moves, the package that held it calls `keep_old_paths`
at the end of its `__init__`. Python imports that package before it looks for the old module, and so finds it.
"""

import sys
from collections.abc import Mapping
from importlib import import_module
from types import ModuleType


def keep_old_paths(package: str, moved: Mapping[str, str]) -> None:
    """Make each old module of `package` importable, with all the names of the modules that took its place.

    `moved` has paths within the package, such as `{"tidying": "trailing_block skip_carriers"}`. An old module that has
    become a folder gains the names that its `__init__` lacks.
    """
    for old, successors in moved.items():
        path = f"{package}.{old}"
        module = sys.modules.setdefault(path, ModuleType(path))
        vars(sys.modules[package]).setdefault(old, module)
        for successor in successors.split():
            for name, value in vars(import_module(f"{package}.{successor}")).items():
                if not name.startswith("__"):
                    vars(module).setdefault(name, value)
