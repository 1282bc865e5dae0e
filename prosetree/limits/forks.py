"""Lazy set-up across a fork. A child has only the thread that forked, so what another was doing never ends there."""

import _imp
import logging  # noqa: F401 (Its hook must take its lock after ours has waited, and hooks run from last to first.)
import os
import sys
import threading
import time
import weakref
from functools import cached_property
from types import FrameType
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


class _Forking(threading.local):
    holds_import_lock = False


_locks: weakref.WeakSet[ForkSafeLock] = weakref.WeakSet()
_forking = _Forking()


def _import_locks() -> dict[str, Any]:
    """Return Python's table of a weak reference to a lock for each module that is being imported."""
    return getattr(sys.modules.get("_frozen_importlib"), "_module_locks", {})


def _importers() -> dict[str, int | None]:
    """Return the modules that are locked or waited for, each with the thread that imports it, if any."""
    return {name: getattr(lock(), "owner", None) for name, lock in _import_locks().copy().items()}


def _threads_at_work() -> set[int]:
    """Return the other threads that are in a call of this library, or are importing a part of it."""
    threads = {owner for name, owner in _importers().items() if owner and name.startswith("prosetree.")}
    for thread, top in sys._current_frames().items():
        frame: FrameType | None = top
        while frame and not str(frame.f_globals.get("__name__")).startswith("prosetree."):
            frame = frame.f_back
        if frame:
            threads.add(thread)
    return threads - {threading.get_ident()}


def _await_imports() -> None:
    """Let our other threads finish their imports, and keep them from beginning new ones until the fork is done.

    These are the imports of a format's code, and those that another package makes late, as anyio does of asyncio. No
    module can be looked for without Python's global import lock, which the fork would take a moment later anyway.
    """
    deadline = time.monotonic() + _SECONDS_FOR_IMPORTS
    while (threads := _threads_at_work()) and time.monotonic() < deadline:
        _imp.acquire_lock()
        if (threads | _threads_at_work()).isdisjoint(_importers().values()):
            _forking.holds_import_lock = True
            return
        _imp.release_lock()
        time.sleep(0.005)


def _allow_imports() -> None:
    if _forking.holds_import_lock:
        _forking.holds_import_lock = False
        _imp.release_lock()


def _forget_imports() -> None:
    """Undo the imports of the threads that a child lacks. They would stay half made, and locked."""
    for name, owner in _importers().items():
        if owner != threading.get_ident():
            _import_locks().pop(name, None)
            if owner and getattr(getattr(sys.modules.get(name), "__spec__", None), "_initializing", False):
                del sys.modules[name]
    _allow_imports()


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
    os.register_at_fork(before=_await_imports, after_in_parent=_allow_imports, after_in_child=_forget_imports)
    os.register_at_fork(after_in_child=_free_locks)
