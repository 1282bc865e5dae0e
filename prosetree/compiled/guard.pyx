"""The compiled form of `guard.py`."""

cdef extern from "prosetree/compiled/stack.h":
    bint stack_is_nearly_full() noexcept


cpdef int check_stack() except -1:
    """Raise a `RecursionError` if the thread's stack is nearly used up."""
    if stack_is_nearly_full():
        raise RecursionError("maximum recursion depth exceeded: the thread's stack is nearly full")
    return 0
