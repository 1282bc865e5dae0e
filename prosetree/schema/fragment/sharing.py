"""What two versions of a fragment share, for code that compares a document with the one before an edit.

A *run* is a stretch of a fragment's children, and a fragment itself. A run that an edit did not touch is the very same
object before and after, so `is` proves in constant time that all its children are unchanged.
"""

from itertools import compress, count
from operator import is_not
from typing import NamedTuple

from prosetree.schema.fragment.fragment import Fragment


class ChangedRun(NamedTuple):
    """The old and the new children at one place, with the index and the offset at which both start."""

    child_index: int
    offset: int
    old: Fragment
    new: Fragment


def runs_of(fragment: Fragment) -> tuple[Fragment, ...]:
    """Return a few dozen runs at most that make up a fragment, or none if it is short enough to go through."""
    return fragment._items if fragment._height else ()


def changed_run(old: Fragment, new: Fragment) -> ChangedRun:
    """Return a run outside which the two have the very same children. After an edit in one child it is that child."""
    index = offset = 0
    while old._height == new._height and len(old._items) == len(new._items) > 1:
        slots = list(compress(count(), map(is_not, old._items, new._items)))
        if len(slots) != 1:
            break
        slot = slots[0]
        before = old._items[:slot]
        index += sum([chunk._count for chunk in before]) if old._height else slot
        offset += sum([item._size for item in before])
        old, new = Fragment.from_(old._items[slot]), Fragment.from_(new._items[slot])
    return ChangedRun(index, offset, old, new)
