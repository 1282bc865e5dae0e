"""How suggestions are spelled: as @handlewithcare/prosemirror-suggest-changes and BlockNote spell them.

A suggestion is all that carries one `id`, in three marks. `insertion` and `deletion` are on text or on whole nodes.
`modification` is on a node that has its new type or attribute already, and remembers the old one.

If a mark ends one textblock and starts the next, it also covers the break between them. Where there is no text to
carry it, a zero-width space does. So a split of "ab" is `p("a", ins(ANCHOR)), p(ins(ANCHOR), "b")`.
"""

from collections.abc import Iterator
from functools import lru_cache

from prosetree.schema import Mark, Node, Schema
from prosetree.schema.blocks.definitions import SUGGESTION_MARKS
from prosetree.schema.fragment.mark_search import has_marks_named

ANCHOR = "\u200b"


@lru_cache(maxsize=64)
def has_suggestion_marks(schema: Schema) -> bool:
    """Tell whether a schema has all three marks. One without an `id` is an application's own, of the same name."""
    return all(name in schema.marks and "id" in schema.marks[name].attrs for name in SUGGESTION_MARKS)


def suggestion_marks(node: Node) -> list[Mark]:
    """Return those of a node's own marks that are suggestions."""
    return [mark for mark in node.marks if mark.type.name in SUGGESTION_MARKS]


def mark_named(node: Node, name: str) -> Mark | None:
    """Return a node's `insertion` or `deletion`, or its first `modification`."""
    return next((mark for mark in node.marks if mark.type.name == name), None)


def holds_suggestions(node: Node) -> bool:
    """Tell whether a node or anything in it is suggested. After an edit, only what is new is looked at."""
    if not has_suggestion_marks(node.type.schema):
        return False
    return bool(node.marks and suggestion_marks(node)) or has_marks_named(node.content, SUGGESTION_MARKS)


def suggested_nodes(doc: Node) -> Iterator[tuple[Node, int]]:
    """Yield each node of a document that has a suggestion's mark, with its position."""
    waiting = [(doc, -1)] if holds_suggestions(doc) else []
    while waiting:
        node, pos = waiting.pop()
        if suggestion_marks(node):
            yield node, pos
        end = pos + node.node_size - 1
        for child in reversed(node.content):
            end -= child.node_size
            if child.marks or child.child_count:
                waiting.append((child, end))


def edge(node: Node, index: int) -> Node | None:
    """Return the inline node that a block starts with, for the `index` 0, or ends with, for -1."""
    while node.is_block:
        child = node.last_child if index else node.first_child
        if child is None:
            return None
        node = child
    return node


def edge_depth(node: Node, index: int) -> int:
    """Return how deep in a block its first line is, for the `index` 0, or its last, for -1."""
    depth = 0
    while not node.inline_content and node.child_count:
        node, depth = node.child(index % node.child_count), depth + 1
    return depth


def link_between(before: Node, after: Node, name: str) -> Mark | None:
    """Return the `insertion` or `deletion` that covers the break between two blocks."""
    last, first = edge(before, -1), edge(after, 0)
    one, other = (None if node is None else mark_named(node, name) for node in (last, first))
    return one if one and other and one.attrs["id"] == other.attrs["id"] else None
