"""What a build leaves in the package about itself. `setup.py` runs this file, so it imports nothing of the package.

The record is one line. After a pure build it is the reason. After a compiled build in a checkout it is a fingerprint of
the sources, and in a wheel, whose sources nobody edits, it is empty.
"""

import os
import zlib
from collections.abc import Iterable
from importlib.machinery import EXTENSION_SUFFIXES

SUFFIX = EXTENSION_SUFFIXES[0] if EXTENSION_SUFFIXES else ".so"
"""How the names of compiled modules end, for this version of Python."""
SHARED = "_shared"
"""The module of Cython's own helpers, which every compiled build has."""


def wanted_build() -> str:
    """Return what `PROSETREE_BUILD` asks for: "pure", "compiled", or "" for whichever there is."""
    wanted = os.environ.get("PROSETREE_BUILD", "")
    if wanted not in ("", "pure", "compiled"):
        raise ImportError(f"PROSETREE_BUILD must be pure or compiled, not {wanted!r}")
    return wanted


def sources(package: str | os.PathLike[str]) -> list[str]:
    """Return the files that the compiled modules are made from."""
    found = []
    for folder, folders, names in os.walk(package):
        folders[:] = sorted(set(folders) - {"__pycache__"})
        for name in sorted(names):
            if name.endswith((".pxd", ".pyx", ".h")) or (name.endswith(".py") and f"{name[:-3]}.pxd" in names):
                found.append(os.path.join(folder, name))
    return found


def fingerprint(paths: Iterable[str]) -> str:
    """Return a checksum of the files' content."""
    checksum = 0
    for path in paths:
        with open(path, "rb") as file:
            checksum = zlib.crc32(file.read(), checksum)
    return f"{checksum:08x}"


def read(package: str) -> str:
    """Return the record, or "" if there is none."""
    try:
        with open(_path(package), encoding="utf-8") as file:
            return file.read()
    except OSError:
        return ""


def write(package: str | os.PathLike[str], line: str) -> None:
    """Replace the record."""
    os.makedirs(os.path.dirname(_path(package)), exist_ok=True)
    with open(_path(package), "w", encoding="utf-8") as file:
        file.write(line)


def _path(package: str | os.PathLike[str]) -> str:
    return os.path.join(package, "compiled", f"build{SUFFIX}.record")
