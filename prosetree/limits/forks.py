"""Lazy set-up across a fork. A child has only the thread that forked, so what another was doing never ends there."""

import os
import sys
import threading
import time
import weakref
from collections.abc import Iterator
from functools import cached_property
from types import ModuleType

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


def _own_modules() -> Iterator[ModuleType]:
    return (module for name, module in sys.modules.copy().items() if name.startswith("prosetree.") and module)


def _await_imports() -> None:
    """Let other threads finish importing a format's code. The child would find it half made, and locked for good."""
    deadline = time.monotonic() + _SECONDS_FOR_IMPORTS
    while threading.active_count() > 1 and time.monotonic() < deadline:
        if not any(getattr(module.__spec__, "_initializing", False) for module in _own_modules()):
            return
        time.sleep(0.005)


def _free_locks() -> None:
    for holder in list(_locks):
        if holder._lock.acquire(blocking=False):  # free, or held by this very thread
            holder._lock.release()
        else:
            holder._lock = threading.RLock()
    if sys.version_info < (3, 12):  # Until then, a `cached_property` has one lock for all the objects of its class.
        for module in _own_modules():
            for kind in [each for each in vars(module).values() if isinstance(each, type)]:
                for member in vars(kind).values() if kind.__module__ == module.__name__ else ():
                    if isinstance(member, cached_property):
                        member.lock = threading.RLock()  # type: ignore[attr-defined]


if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=_await_imports, after_in_child=_free_locks)
