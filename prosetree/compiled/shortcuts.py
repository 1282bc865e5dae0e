"""Three things that every edit does, and that C does in a fraction of the time that their Python spelling takes.

This file is what the pure build runs; `shortcuts.pyx` takes its place when compiled.
"""

from typing import Any

allocate = object.__new__
"""Return an object of a class, without calling `__init__`."""

set_field = object.__setattr__
"""Set a field of a frozen object, in its `__init__`."""


def exchanged(items: tuple[Any, ...], slot: int, item: object) -> tuple[Any, ...]:
    """Return `items` with `item` at the index `slot`."""
    changed = list(items)
    changed[slot] = item
    return tuple(changed)
