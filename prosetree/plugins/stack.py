"""An immutable stack, so that each state can add to a long list without copying it."""

from collections.abc import Iterable, Iterator
from typing import Any, Generic, TypeVar

_Item = TypeVar("_Item")


class Stack(Generic[_Item]):
    """Iterates from the top down. Pushing and popping take constant time for each item."""

    __slots__ = ("_length", "_link")

    def __init__(self, link: Any = None, length: int = 0) -> None:
        self._link = link  # the top item and the link below it, or None
        self._length = length

    def push(self, items: Iterable[_Item]) -> "Stack[_Item]":
        """Return this stack with `items` on it, the last on top."""
        link, length = self._link, self._length
        for item in items:
            link, length = (item, link), length + 1
        return Stack(link, length)

    def pop(self, count: int) -> "tuple[Stack[_Item], list[_Item]]":
        """Return the stack without its top `count` items, and those items in the order in which they were pushed."""
        link, taken = self._link, []
        for _ in range(min(count, self._length)):
            item, link = link
            taken.append(item)
        return Stack(link, self._length - len(taken)), taken[::-1]

    def __iter__(self) -> Iterator[_Item]:
        link = self._link
        while link:
            item, link = link
            yield item

    def __len__(self) -> int:
        return self._length

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Stack) and (self._link is other._link or list(self) == list(other))

    def __reduce__(self) -> tuple[Any, ...]:
        """As a flat list: pickle would recurse through the links."""
        return _stack_of, (list(self)[::-1],)


def _stack_of(items: list[_Item]) -> Stack[_Item]:
    return Stack[_Item]().push(items)
