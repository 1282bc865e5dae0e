"""Keeps compiled recursion from running off the thread's stack, which would be a crash.

Compiled calls use that stack, and Python's recursion limit does not count them. So every cycle of calls in a compiled
module has a `check_stack()` in it. This file is what the pure build runs; `guard.pyx` takes its place when compiled.
"""


def check_stack() -> int:
    """Raise a `RecursionError` if the thread's stack is nearly used up. Python's own calls need no such check."""
    return 0
