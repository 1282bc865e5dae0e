"""What two versions of a fragment share, for code that compares a document with the one before an edit.

A *run* is a stretch of a fragment's children, and a fragment itself. A run that an edit did not touch is the very same
object before and after, so `is` proves in constant time that all its children are unchanged.
"""

from __future__ import annotations

from itertools import compress, count
from operator import is_not
from typing import TYPE_CHECKING, Any, NamedTuple

from prosetree.schema.fragment.fragment import Fragment

if TYPE_CHECKING:
    from prosetree.schema.node import Node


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


def changed_text(old: Node, new: Node, most_depth: int) -> tuple[str, str] | None:
    """Return the text before and after, if all that differs is that of one text node at most `most_depth` nodes down.

    That is how typing leaves a document. Only what the two share is trusted, so `None` proves nothing.
    """
    for _ in range(most_depth + 1):
        if old._type is not new._type or old._attrs is not new._attrs or old._marks is not new._marks:
            return None
        if old._text and new._text:
            return old._text, new._text
        one: Any = old._content
        other: Any = new._content
        if one._height != other._height:
            return None
        for _ in range(one._height + 1):
            if len(one._items) != len(other._items):
                return None
            slots = [0] if len(one._items) == 1 else list(compress(count(), map(is_not, one._items, other._items)))
            if len(slots) != 1:
                return None
            one, other = one._items[slots[0]], other._items[slots[0]]
        old, new = one, other
    return None
