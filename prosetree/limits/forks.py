"""Lazy set-up across a fork. A child has only the thread that forked, so what another was doing never ends there."""

import os
import sys
import threading
import time
import weakref
from functools import cached_property
from typing import Any

_SECONDS_FOR_IMPORTS = 10


class ForkSafeLock:
    """A reentrant lock that is free in a forked child. What it guards must be sound at every moment."""

    def __init__(self) -> None:
        self._lock = threading.RLock()
        _locks.add(self)

    def __enter__(self) -> None:
        self._lock.acquire()

    def __exit__(self, kind: object, error: object, traceback: object) -> None:
        self._lock.release()


_locks: weakref.WeakSet[ForkSafeLock] = weakref.WeakSet()


def _import_locks() -> dict[str, Any]:
    """Return Python's table of a weak reference to a lock for each module that is being imported."""
    return getattr(sys.modules.get("_frozen_importlib"), "_module_locks", {})


def _imports_elsewhere() -> list[tuple[str, int | None]]:
    """Return the modules that other threads are at for this library, each with the thread that imports it, if any."""
    owners = [(name, getattr(lock(), "owner", None)) for name, lock in _import_locks().copy().items()]
    threads = {owner for name, owner in owners if name.startswith("prosetree.")} - {threading.get_ident()}
    return [(name, owner) for name, owner in owners if owner in threads]


def _await_imports() -> None:
    """Let other threads finish importing a format's code, and with it the packages that it needs."""
    deadline = time.monotonic() + _SECONDS_FOR_IMPORTS
    while any(owner for _, owner in _imports_elsewhere()) and time.monotonic() < deadline:
        time.sleep(0.005)


def _forget_imports() -> None:
    """Undo the imports that began in the last moment before the fork. They would stay half made, and locked."""
    for name, _ in _imports_elsewhere():
        _import_locks().pop(name, None)
        if getattr(getattr(sys.modules.get(name), "__spec__", None), "_initializing", False):
            del sys.modules[name]


def _free_locks() -> None:
    for holder in list(_locks):
        if holder._lock.acquire(blocking=False):  # free, or held by this very thread
            holder._lock.release()
        else:
            holder._lock = threading.RLock()
    if sys.version_info < (3, 12):  # Until then, a `cached_property` has one lock for all the objects of its class.
        for module in [each for name, each in sys.modules.items() if name.startswith("prosetree.") and each]:
            for kind in [each for each in vars(module).values() if isinstance(each, type)]:
                for member in vars(kind).values() if kind.__module__ == module.__name__ else ():
                    if isinstance(member, cached_property):
                        member.lock = threading.RLock()  # type: ignore[attr-defined]


if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=_await_imports, after_in_child=_forget_imports)
    os.register_at_fork(after_in_child=_free_locks)
