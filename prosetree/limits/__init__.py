"""Bounds on input, so that a hostile or broken document gets a quick error, and room for what is within them.

The limits are here. Two modules borrow a setting of the whole process for the time of a call, and give it back: `stack`
the recursion limit, and `collector` the cycle collector. `forks` keeps a forked child from waiting for a thread that it
lacks. `late` puts off imports and patterns until they are needed.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

import attrs

from prosetree.errors import LimitError, brief
from prosetree.limits.collector import paused_gc as paused_gc
from prosetree.limits.forks import ForkSafeLock as ForkSafeLock
from prosetree.limits.late import import_late as import_late
from prosetree.limits.late import late_names as late_names
from prosetree.limits.late import late_pattern as late_pattern
from prosetree.limits.stack import FRAMES_PER_NODE
from prosetree.limits.stack import reserve_stack as reserve_stack
from prosetree.limits.stack import with_stack as with_stack

_MEANINGS = {
    "input_bytes": "bytes of input",
    "block_depth": "levels of blocks",
    "html_depth": "levels of HTML elements",
    "table_cells": "table cells",
    "expansion": "times the size of the input",
}


@attrs.frozen(kw_only=True)
class Limits:
    """The limits in force. Below them, time and memory grow in proportion to the input."""

    input_bytes: int = 50_000_000
    block_depth: int = 100
    html_depth: int = 2_000
    table_cells: int = 1_000_000
    expansion: int = 50

    @property
    def node_depth(self) -> int:
        """How deep nodes of any schema may nest: a level of blocks takes up to four, and its content a few more."""
        return 4 * self.block_depth + 8

    def check(self, name: str, amount: int, place: str = "") -> None:
        """Raise a `LimitError` that names the limit and `place` if `amount` is past the limit `name`."""
        limit = getattr(self, name)
        if amount > limit:
            where = f"{place}: " if place else ""
            raise LimitError(f"{where}more than {limit:,} {_MEANINGS[name]} (the limit {name})")


_current = ContextVar("prosetree_limits", default=Limits())  # noqa: B039 (it is frozen)


def current_limits() -> Limits:
    """Return the limits in force in this thread or task."""
    return _current.get()


@contextmanager
def use_limits(**changes: int) -> Iterator[Limits]:
    """Adjust limits for the body of a `with`, in this thread or task: `with use_limits(block_depth=500): ...`."""
    for name, value in changes.items():
        if name not in _MEANINGS:
            raise LimitError(f"there is no limit {name!r}; the limits are {', '.join(_MEANINGS)}")
        if type(value) is not int or value < 1:
            raise LimitError(f"the limit {name} must be a whole number above 0, not {brief(value)}")
    token = _current.set(attrs.evolve(_current.get(), **changes))
    try:
        yield _current.get()
    finally:
        _current.reset(token)


LARGE = 20_000
"""From this many positions or characters on, a conversion is worth pausing the collector for."""

SHALLOW = 32
"""Nodes nested up to this deep need neither a limit check nor extra stack."""


def admit_node_depth(depth: int) -> None:
    """Let nodes nest `depth` levels deep, or raise a `LimitError`."""
    limits = _current.get()
    if depth > limits.node_depth:
        raise LimitError(
            f"nodes nest more than {limits.node_depth} deep, "
            f"the room for {limits.block_depth} levels of blocks (the limit block_depth)"
        )
    reserve_stack(FRAMES_PER_NODE * depth)
