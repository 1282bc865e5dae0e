"""A slice written out flat, as tags and content in reading order.

A position counts these tokens, so they are the natural way to say what a step inserts. Splitting a paragraph in a
quote inserts `</p></quote><quote><p>`, and `to_slice` makes of that the slice `quote(p), quote(p)`, open 2 and 2.
"""

from collections.abc import Iterable, Iterator
from typing import TypeAlias

import attrs

from prosetree.schema import Fragment, Node, Slice


@attrs.define
class Open:
    """The start of a node with the type, attributes and marks of `node`."""

    node: Node


@attrs.define
class Close:
    """The end of a node like `node`."""

    node: Node


Token: TypeAlias = Open | Close | Fragment
"""A tag, or any number of whole nodes."""


def to_slice(tokens: Iterable[Token]) -> Slice:
    """Return the slice that inserts `tokens`. Each tag without a partner makes it one level more open on that side."""
    content, open_start = Fragment.empty, 0
    unclosed: list[tuple[Fragment, Node]] = []  # Each node that has been opened, with the siblings before it.
    for token in tokens:
        if isinstance(token, Fragment):
            content = content.append(token)
        elif isinstance(token, Open):
            unclosed.append((content, token.node))
            content = Fragment.empty
        elif unclosed:
            siblings, node = unclosed.pop()
            content = siblings.append(Fragment.from_(node.copy(content)))
        else:
            content = Fragment.from_(token.node.copy(content))
            open_start += 1
    for siblings, node in reversed(unclosed):
        content = siblings.append(Fragment.from_(node.copy(content)))
    return Slice(content, open_start, len(unclosed))


def without_last_tags(content: Fragment, count: int) -> Iterator[Token]:
    """Yield the tokens of `content` but for the last `count` closing tags, or as many as it ends with.

    A leaf that `count` reaches is written as an opening tag too, which the caller has to close.
    """
    for _ in range(count):
        last = content.last_child
        if last is None:
            break
        yield content.cut_by_index(0, content.child_count - 1)
        yield Open(last)
        content = last.content
    yield content


def size_of(tokens: Iterable[Token]) -> int:
    """Return how many positions `tokens` take."""
    return sum(token.size if isinstance(token, Fragment) else 1 for token in tokens)
