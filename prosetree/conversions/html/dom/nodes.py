"""Parsed HTML: elements and text, each knowing where in the source it stood."""

from __future__ import annotations

from collections.abc import Container, Iterator
from typing import TypeAlias

import attrs

WHITESPACE = " \t\n\r\f"


@attrs.define(eq=False)
class TextNode:
    """Text with its character references decoded. `start` and `end` index the source, where they are not."""

    text: str
    start: int = 0
    end: int = 0


@attrs.define(eq=False, repr=False)
class Element:
    """An element, with its tag and attribute names in lower case. `start` and `end` index the source."""

    tag: str
    attrs: dict[str, str]
    children: list[HtmlNode]
    start: int = 0
    end: int = 0
    has_end_tag: bool = False

    def __repr__(self) -> str:
        return f"Element({self.tag!r}, {self.attrs!r}, start={self.start}, end={self.end})"

    def get(self, name: str) -> str:
        """Return an attribute's value, or "" if there is none."""
        return self.attrs.get(name, "")

    @property
    def classes(self) -> list[str]:
        """The names in its `class` attribute."""
        return self.attrs.get("class", "").split()

    @property
    def text(self) -> str:
        """All the text inside it, shown or not."""
        return "".join([node.text for node in self.descendants() if isinstance(node, TextNode)])

    def descendants(self, stop_at: Container[str] = ()) -> Iterator[HtmlNode]:
        """Yield the nodes inside it in document order, without entering those whose tags are in `stop_at`.

        An element's children are looked at after it is yielded, so the caller may replace them.
        """
        pending = self.children[::-1]
        while pending:
            node = pending.pop()
            yield node
            if isinstance(node, Element) and node.tag not in stop_at:
                pending += node.children[::-1]

    def find_all(self, *tags: str) -> Iterator[Element]:
        """Yield the elements inside it that have one of `tags`, or all of them, in document order."""
        return (node for node in self.descendants() if isinstance(node, Element) and (not tags or node.tag in tags))

    def child_elements(self, *tags: str) -> list[Element]:
        """Return the children that are elements and, if `tags` are given, have one of them."""
        return [node for node in self.children if isinstance(node, Element) and (not tags or node.tag in tags)]


HtmlNode: TypeAlias = Element | TextNode


def is_blank(node: HtmlNode) -> bool:
    """Tell whether `node` is text of nothing but HTML's white space."""
    return isinstance(node, TextNode) and not node.text.strip(WHITESPACE)
