"""Keeping connections, threads and locks safe across a fork, as under `gunicorn --preload`.

A child has none of its parent's threads, any lock may be held for good by one of those, and a connection that two
processes use is corrupted. So whatever owns such things derives from `ForkAware`, and makes them anew in the child.
"""

import os
import threading
import weakref
from abc import ABC, abstractmethod


class ForkAware(ABC):
    """A base for what must start afresh in a forked child. Call `__init__` once `_reset` has what it needs."""

    def __init__(self) -> None:
        self._reset()
        with _registering:
            _alive.add(self)

    @abstractmethod
    def _reset(self) -> None:
        """Make new locks, threads and connections. It runs at the start, and in each child, and must not block."""

    def _before_fork(self) -> None:  # noqa: B027
        """Get ready for a fork. `_after_fork` follows in the parent, and `_reset` in the child."""

    def _after_fork(self) -> None:  # noqa: B027
        """Undo `_before_fork`, in the parent."""


_alive: weakref.WeakSet[ForkAware] = weakref.WeakSet()
_forking: list[ForkAware] = []
_registering = threading.RLock()


def _prepare() -> None:
    _registering.acquire()
    _forking.extend(_alive)
    for each in _forking:
        each._before_fork()


def _resume(in_child: bool) -> None:
    global _registering
    prepared, _forking[:] = _forking[:], []
    if in_child:
        _registering = threading.RLock()
    else:
        _registering.release()
    for each in prepared:
        (each._reset if in_child else each._after_fork)()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=_prepare, after_in_parent=lambda: _resume(False), after_in_child=lambda: _resume(True))
