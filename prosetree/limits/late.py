"""Work that waits until it is needed, so that a short program starts quickly: imports, and compiling patterns."""

import re
import sys
from collections.abc import Callable, Mapping
from importlib import import_module
from itertools import accumulate
from typing import Any, AnyStr, cast

from prosetree.limits.collector import paused_gc

_PATTERN_NAMES = [name for name in dir(re.Pattern) if not name.startswith("_")]


def import_late(reference: str) -> Any:
    """Return the module that `reference` names, or the object that it names as "module:name".

    Packages come before their modules, as two threads that lock them in opposite orders can deadlock. The collector
    pauses, since what an import makes stays.
    """
    path, _, name = reference.partition(":")
    with paused_gc():
        for module in accumulate(path.split("."), "{}.{}".format):
            found = import_module(module)
    for part in name.split(".") if name else ():
        found = getattr(found, part)
    return found


def late_names(package: str, homes: Mapping[str, str]) -> tuple[Callable[[str], Any], Callable[[], list[str]]]:
    """Return the `__getattr__` and the `__dir__` of a package, which import some of its names on their first use.

    `homes` has paths within the package, each with the names that it gives: `{"editor": "Editor Extension"}`. The path
    "" gives the package's own modules. Import the same names under `TYPE_CHECKING`, where mypy and the manual look.
    """
    references = {
        name: f"{package}.{home}:{name}" if home else f"{package}.{name}"
        for home, names in homes.items()
        for name in names.split()
    }
    names = vars(sys.modules[package])

    def find(name: str) -> Any:
        if name not in references:
            raise AttributeError(f"module {package!r} has no attribute {name!r}", name=name, obj=sys.modules[package])
        return names.setdefault(name, import_late(references[name]))

    return find, lambda: sorted({*names, *references})


def late_pattern(source: AnyStr, flags: int = 0) -> re.Pattern[AnyStr]:
    """Like `re.compile`, but on first use. The result has a pattern's methods; the functions of `re` do not take it."""
    return cast("re.Pattern[AnyStr]", _Uncompiled(source, flags))


class _Pattern:
    """Has the methods of a compiled pattern as its own attributes, so that a call costs nothing more."""

    def __init__(self, source: Any, flags: int) -> None:
        self._given = source, flags
        self.pattern = source

    def __reduce__(self) -> tuple[Any, ...]:
        return late_pattern, self._given


class _Uncompiled(_Pattern):
    def __getattr__(self, name: str) -> Any:
        if name not in _PATTERN_NAMES:
            raise AttributeError(f"a pattern has no attribute {name!r}")
        compiled = re.compile(*self._given)
        for each in _PATTERN_NAMES:
            setattr(self, each, getattr(compiled, each))
        self.__class__ = _Pattern  # type: ignore[assignment]  # A class with a `__getattr__` has slower attributes.
        return getattr(compiled, name)
