"""Room on Python's stack for trees that are deep but within the limits, lent for the time of one call.

Trees are walked by recursion, and the deepest that the limits allow take more nested calls than Python does by default.
So a function at which such a walk starts is marked `@with_stack`. It gets room for the documents among its arguments,
and a reader, which learns the depth as it goes, asks for more with `reserve_stack`. The recursion limit belongs to the
whole process. It is raised by the largest loan of any thread, and put back when the last such call ends.

Only calls from Python to Python are free of the thread's own stack, which may be small, and whose end is a crash. A
walk must therefore not recurse through C: not through `map`, a generator, `hash()`, `f(*args)`, or `@with_stack`
itself. Loops and list comprehensions are fine. `tests/limits/test_deep_documents.py` finds both kinds of slip.

Compiled code always recurses on the thread's stack, in small frames; `compiled/guard.py` keeps that from a crash.
"""

import os
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache, wraps
from types import FrameType
from typing import ParamSpec, TypeVar

from prosetree.arguments import blame_arguments

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")

FRAMES_PER_NODE = 10
"""No walk makes more nested calls than this for one level of nodes."""
_FREE_FRAMES = 400
"""So many nested calls are taken to fit under the host's own limit."""
_FREE_LEVELS = _FREE_FRAMES // FRAMES_PER_NODE


class _Call(threading.local):
    """The outermost `@with_stack` call of a thread."""

    loan: int | None = None
    """The frames that it has been lent; `None` while there is no such call."""


class _Lender:
    """Keeps the recursion limit at the host's own value plus the largest loan."""

    def __init__(self) -> None:
        self.most = 0
        """The most that was ever asked for. While it is 0 there is no deep document, and no call looks for one."""
        self.added = 0
        self._limit_set = 0
        self._loans: dict[int, int] = {}
        self._lock = threading.RLock()

    def lend(self, frames: int) -> None:
        """Set this thread's loan. With 0 it ends."""
        with self._lock:
            if frames:
                self._loans[threading.get_ident()] = frames
            else:
                self._loans.pop(threading.get_ident(), None)
            limit, wanted = sys.getrecursionlimit(), max(self._loans.values(), default=0)
            if limit != self._limit_set:  # The host has set a limit of its own since.
                self.added = 0
            new_limit = limit - self.added + wanted
            if wanted > self.added or (wanted < self.added and not self._is_in_use_above(new_limit)):
                with suppress(RecursionError):
                    sys.setrecursionlimit(new_limit)
                    self.added, self._limit_set = wanted, new_limit

    def _is_in_use_above(self, limit: int) -> bool:
        """Tell whether a thread without a loan may have gone past `limit`. The next call to end then lowers it.

        Python aborts if the limit drops far below a running thread. A call through C counts twice, and shows once.
        """
        for thread, top in sys._current_frames().items():
            if thread != threading.get_ident() and thread not in self._loans:
                frame: FrameType | None = top
                depth = 0
                while frame:
                    frame, depth = frame.f_back, depth + 1
                if 2 * depth > limit:
                    return True
        return False

    def before_fork(self) -> None:
        self._lock.acquire()

    def after_fork(self) -> None:
        self._lock.release()

    def start_child(self) -> None:
        """End the loans of the threads that a forked child lacks."""
        self._lock, self._loans = threading.RLock(), {}
        self.lend(_call.loan or 0)


_call = _Call()
_lender = _Lender()

if hasattr(os, "register_at_fork"):
    os.register_at_fork(
        before=_lender.before_fork, after_in_parent=_lender.after_fork, after_in_child=_lender.start_child
    )


def reserve_stack(frames: int) -> None:
    """Make room for `frames` nested calls, until the outermost `@with_stack` call of this thread ends."""
    if frames > _FREE_FRAMES:
        frames += -frames % _FREE_FRAMES  # so that a reader on its way down seldom has to change the limit
        if frames > _lender.most:
            _lender.most = frames
        if _call.loan is not None and frames > _call.loan:
            _call.loan = frames
            _lender.lend(frames)


_nesting_of: Callable[[type], Callable[[object], int] | None] = lru_cache(256)(
    lambda kind: getattr(kind, "_nesting", None)
)
"""Return a class's method `_nesting`. To ask a class each time for what it lacks would take much longer."""


def with_stack(function: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
    """Mark a function that walks trees. An argument tells how many levels of nodes it holds by a method `_nesting`."""

    @wraps(function)
    def call(*args: _Arguments.args, **kwargs: _Arguments.kwargs) -> _Result:
        is_outermost = _call.loan is None
        try:
            if is_outermost:
                _call.loan = 0
            if _lender.most:
                for value in (*args, *kwargs.values()) if kwargs else args:
                    if (nesting := _nesting_of(type(value))) and (levels := nesting(value)) > _FREE_LEVELS:
                        reserve_stack(min(FRAMES_PER_NODE * levels, _lender.most))
            return function(*args, **kwargs)
        except (AttributeError, TypeError) as error:
            blame_arguments(error, function, args, kwargs)
            raise
        finally:
            if is_outermost:
                loan, _call.loan = _call.loan, None
                if loan or _lender.added:
                    _lender.lend(0)

    return call
