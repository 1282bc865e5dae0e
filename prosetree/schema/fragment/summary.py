"""Facts about all the children of a node that stay cheap to ask for while the node is being edited.

A summary is worked out for each chunk from those of its parts, and the chunk remembers it. An edit makes new chunks
only along one path, so asking again looks at a few dozen children, however many there are.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable
from typing import TYPE_CHECKING, Generic, TypeVar

from prosetree.schema.fragment.fragment import Fragment, check_position

if TYPE_CHECKING:
    from prosetree.schema.node import Node

_Value = TypeVar("_Value")


class Summary(Generic[_Value]):
    """A value that is combined from one value for each child. Make it once, as a constant of a module.

        TALLEST = Summary(lambda child, parent: child.attrs["height"], max)
        TALLEST.of(row)

    `combine` takes a list of values, in order, and must not care how they are grouped. `of_child` may look at the
    parent only through the attribute that `parent_attr` names, because equal children can move to another parent.
    """

    def __init__(
        self,
        of_child: Callable[[Node, Node], _Value],
        combine: Callable[[list[_Value]], _Value],
        parent_attr: str | None = None,
    ) -> None:
        self._of_child = of_child
        self._combine = combine
        self._parent_attr = parent_attr

    def of(self, parent: Node) -> _Value:
        """Return the value for all the children of `parent`."""
        return self._of_chunk(parent._content, parent, self._key(parent))

    def _key(self, parent: Node) -> Hashable:
        return self if self._parent_attr is None else (self, parent._attrs.get(self._parent_attr))

    def _of_chunk(self, chunk: Fragment, parent: Node, key: Hashable) -> _Value:
        facts = chunk._facts()
        if key not in facts:
            if chunk._height:
                facts[key] = self._combine([self._of_chunk(part, parent, key) for part in chunk._items])
            else:
                facts[key] = self._combine([self._of_child(child, parent) for child in chunk._items])
        value: _Value = facts[key]
        return value


class Count(Summary[int]):
    """A summary that counts things in the children, and can find the child that holds the n-th of them."""

    def __init__(self, of_child: Callable[[Node, Node], int], parent_attr: str | None = None) -> None:
        super().__init__(of_child, sum, parent_attr)

    def find(self, parent: Node, n: int) -> tuple[Node, int, int]:
        """Return the child that holds thing `n`, counted from 0, its offset, and the thing's number within it."""
        check_position(n, self.of(parent) - 1, "index")
        chunk, key, offset = parent._content, self._key(parent), 0
        while chunk._height:
            for chunk in chunk._items:  # noqa: B020
                if n < (count := self._of_chunk(chunk, parent, key)):
                    break
                n, offset = n - count, offset + chunk._size
        for child in chunk._items:
            if n < (count := self._of_child(child, parent)):
                break
            n, offset = n - count, offset + child._size
        return child, offset, n
