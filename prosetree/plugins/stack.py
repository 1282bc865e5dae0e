"""An immutable stack, so that each state can add to a long list without copying it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any, Generic, TypeVar

_Item = TypeVar("_Item")


class Stack(Generic[_Item]):
    """An item on top of a shorter stack; `Stack()` is empty. It iterates from the top down."""

    __slots__ = ("_length", "below", "top")

    def __init__(self, top: Any = None, below: Any = None, length: int = 0) -> None:
        self.top: _Item = top
        self.below: Stack[_Item] = below
        self._length = length

    def add(self, item: _Item) -> Stack[_Item]:
        """Return this stack with one more item on it."""
        return Stack(item, self, self._length + 1)

    def push(self, items: Iterable[_Item]) -> Stack[_Item]:
        """Return this stack with `items` on it, the last on top."""
        stack, length = self, self._length
        for item in items:
            length += 1
            stack = Stack(item, stack, length)
        return stack

    def pop(self, count: int) -> tuple[Stack[_Item], list[_Item]]:
        """Return the stack without its top `count` items, and those items in the order in which they were pushed."""
        stack, taken = self, []
        for _ in range(min(count, self._length)):
            taken.append(stack.top)
            stack = stack.below
        return stack, taken[::-1]

    def __iter__(self) -> Iterator[_Item]:
        stack = self
        for _ in range(self._length):
            yield stack.top
            stack = stack.below

    def __len__(self) -> int:
        return self._length

    def __eq__(self, other: object) -> bool:
        return self is other or (isinstance(other, Stack) and list(self) == list(other))

    def __reduce__(self) -> tuple[Any, ...]:
        """Pickle as a flat list, because pickle would recurse through the stacks below."""
        return _stack_of, (list(self)[::-1],)


def _stack_of(items: list[_Item]) -> Stack[_Item]:
    return Stack[_Item]().push(items)
