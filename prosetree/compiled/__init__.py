"""Decides whether the compiled modules run, or their Python source. The package imports this before all else.

Python prefers a compiled module to the source beside it, so usually there is nothing to do. The source runs instead,
all of it, if `PROSETREE_BUILD=pure` is set, or if any of it has been edited since a checkout was compiled. `record`
has what the build noted for that. `guard` keeps compiled recursion from running off the thread's stack, and
`signatures` keeps compiled classes open to `inspect`. `scans` and `shortcuts` are small loops that are
spelled once for each build.
"""

import os
import sys
import warnings
from collections.abc import Sequence
from importlib.machinery import SOURCE_SUFFIXES, FileFinder, ModuleSpec, SourceFileLoader

from prosetree.compiled import record

_PACKAGE = os.path.dirname(os.path.dirname(__file__))
_STALE = "its source has changed since it was compiled; run `python setup.py build_ext -i`"


class _SourceFinder:
    """Finds this package's modules as if there were no compiled ones."""

    @staticmethod
    def find_spec(name: str, path: Sequence[str] | None, target: object = None) -> ModuleSpec | None:
        if path and name.startswith("prosetree."):
            return FileFinder(path[0], (SourceFileLoader, SOURCE_SUFFIXES)).find_spec(name)
        return None


def _choose() -> str | None:
    """Return why the source runs, having seen to it that it does, or `None` if the compiled modules run."""
    wanted, line = record.wanted_build(), record.read(_PACKAGE)
    is_built = os.path.exists(os.path.join(_PACKAGE, "compiled", record.SHARED + record.SUFFIX))
    if not is_built:
        reason = line or "it has not been compiled"
    elif wanted == "pure":
        reason = "PROSETREE_BUILD=pure is set"
    elif line and line != record.fingerprint(record.sources(_PACKAGE)):
        reason = _STALE
    else:
        return None
    if wanted == "compiled":
        raise ImportError(f"PROSETREE_BUILD=compiled is set, but prosetree is pure Python: {reason}")
    if reason is _STALE:
        warnings.warn(f"prosetree runs as pure Python: {reason}", RuntimeWarning, stacklevel=1)
    if is_built:
        sys.meta_path.insert(0, _SourceFinder)
    return reason


_why_pure = _choose()

COMPILED = _why_pure is None
"""Whether the compiled modules run."""
BUILD = "compiled" if COMPILED else f"pure Python: {_why_pure}"
"""Which build runs, in words for the user."""
