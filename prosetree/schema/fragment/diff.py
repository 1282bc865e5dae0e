"""Where two fragments begin and cease to differ. Chunks and nodes that they share are passed over whole."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, TypedDict

from prosetree.schema.utf16 import utf16_length

if TYPE_CHECKING:
    from prosetree.schema.fragment.fragment import Fragment
    from prosetree.schema.node import Node


class DiffEnd(TypedDict):
    a: int
    b: int


def _unshared(a: Fragment, b: Fragment, backwards: bool) -> Iterator[tuple[int, Node | None, Node | None]]:
    """Pair up the children from one end, and yield each pair that is not one object, with the size before it."""
    order = 1 if backwards else -1
    left: list[Any] = list(a._items[::order])
    right: list[Any] = list(b._items[::order])
    passed = 0
    while left or right:
        one, other = left[-1] if left else None, right[-1] if right else None
        if one is not other:
            one_height, other_height = getattr(one, "_height", -1), getattr(other, "_height", -1)
            if one_height >= 0 or other_height >= 0:
                higher = left if one_height >= other_height else right
                higher += higher.pop()._items[::order]
                continue
            yield passed, one, other
        passed += left.pop()._size
        right.pop()


def _common_length(one: str, other: str) -> int:
    """Return the code units of the whole characters that both texts start with."""
    differing = (index for index, (left, right) in enumerate(zip(one, other, strict=False)) if left != right)
    return utf16_length(one[: next(differing, len(other))])


def find_diff_start(a: Fragment, b: Fragment, pos: int) -> int | None:
    for passed, one, other in _unshared(a, b, backwards=False):
        if one is None or other is None or not one.same_markup(other):
            return pos + passed
        if one._text != other._text:
            return pos + passed + _common_length(one.text_content, other.text_content)
        if one._content is not other._content:
            inner = find_diff_start(one._content, other._content, pos + passed + 1)
            if inner is not None:
                return inner
    return None


def find_diff_end(a: Fragment, b: Fragment, end_a: int, end_b: int) -> DiffEnd | None:
    for passed, one, other in _unshared(a, b, backwards=True):
        if one is None or other is None or not one.same_markup(other):
            return {"a": end_a - passed, "b": end_b - passed}
        if one._text != other._text:
            same = passed + _common_length(one.text_content[::-1], other.text_content[::-1])
            return {"a": end_a - same, "b": end_b - same}
        if one._content is not other._content:
            inner = find_diff_end(one._content, other._content, end_a - passed - 1, end_b - passed - 1)
            if inner is not None:
                return inner
    return None
