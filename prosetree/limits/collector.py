"""Pausing the cycle collector, so that it is on again afterwards, in a forked child too."""

import gc
import os

_pauses: set["paused_gc"] = set()


class paused_gc:
    """Hold back the cycle collector while a large value is built: it would walk it again and again, for nothing.

    The call that turns it off turns it on again. So calls that overlap in several threads cannot keep it off for good.
    """

    __slots__ = ("_worth_it",)

    def __init__(self, worth_it: bool = True) -> None:
        self._worth_it = worth_it

    def __enter__(self) -> None:
        if self._worth_it and gc.isenabled():
            _pauses.add(self)
            gc.disable()

    def __exit__(self, kind: object, error: object, traceback: object) -> None:
        if self in _pauses:
            gc.enable()
            _pauses.discard(self)


def _after_fork() -> None:
    """End the pauses in a child, which lacks the threads that would have ended them."""
    if _pauses:
        _pauses.clear()
        gc.enable()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_after_fork)
