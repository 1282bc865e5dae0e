"""Going down to the innermost content that holds a range, and putting the tree together again after changing it.

In `quote(p("ab"), p("cd")), rule`, the range 2 to 4 lies in the first paragraph, where it is 0 to 2. The range 3 to 7
lies in the quote and in no child of it. There it is 2 to 6, and both its ends are one level deep.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from prosetree.schema.fragment.fragment import Fragment
    from prosetree.schema.node import Node


class Focus:
    """A range, as it is seen from the innermost content that holds all of it."""

    __slots__ = ("child", "content", "from_", "index", "path", "to")

    def __init__(self, content: Fragment, from_: int, to: int) -> None:
        self._descend(content, from_, to)

    def _descend(self, content: Fragment, from_: int, to: int) -> None:
        path: list[tuple[Fragment, int, Node]] = []
        while True:
            index, start, child = content._locate(from_)
            if start == from_ or child._text is not None or to >= start + child._size:
                break
            path.append((content, index, child))
            content, from_, to = child._content, from_ - start - 1, to - start - 1
        self.path = path
        """For each node that was entered, outermost first: its siblings, its index among them, and the node."""
        self.content = content
        self.from_ = from_
        self.to = to
        self.index = index
        self.child: Node | None = child
        """The child at `index` of the content, which starts at or holds the range's start."""

    def replaced(self, inserted: Fragment) -> Fragment:
        """Return the outermost content with `inserted` in place of the range, whose ends must both be 0 deep."""
        content = self.content
        content = content._cut(0, self.from_)._append(inserted)._append(content._cut(self.to, content._size))
        for siblings, index, node in reversed(self.path):
            content = siblings._with_child(index, node._with_content(content))
        return content


def depth_at(content: Fragment, pos: int) -> int:
    """Return how many nodes of `content` are around a position. Text does not count."""
    depth = 0
    while True:
        _, start, child = content._locate(pos)
        if start == pos or child._text is not None:
            return depth
        content, pos, depth = child._content, pos - start - 1, depth + 1
