"""Gives `inspect.signature` the parameters of a compiled class, which a constructor written in C does not tell."""

from __future__ import annotations

import inspect
import sys
from pathlib import Path
from types import WrapperDescriptorType
from typing import Any


def keep_signature(cls: type) -> None:
    """Have a class that is a C structure when compiled show the signature that it has in the pure build."""
    if isinstance(vars(cls)["__init__"], WrapperDescriptorType):
        cls.__signature__ = _FromSource(cls)  # type: ignore[attr-defined]


class _FromSource:
    """A class's signature, which is read from its Python source when it is asked for."""

    def __init__(self, cls: type) -> None:
        self._class = cls

    def __get__(self, instance: object, owner: Any) -> inspect.Signature:
        if instance is not None or owner.__init__ is not vars(self._class)["__init__"]:
            raise AttributeError("__signature__")
        import ast

        library = Path(sys.modules[self._class.__module__].__file__ or "")
        module = ast.parse(library.with_name(library.name.split(".")[0] + ".py").read_bytes())
        [body] = [
            each.body for each in module.body if isinstance(each, ast.ClassDef) and each.name == self._class.__name__
        ]
        [init] = [each for each in body if isinstance(each, ast.FunctionDef) and each.name == "__init__"]
        init.body, init.args.args = [ast.Pass()], init.args.args[1:]
        names: dict[str, Any] = {}
        exec(ast.unparse(init), names)  # Its annotations stay text, by this module's import from `__future__`.
        return inspect.signature(names["__init__"])
