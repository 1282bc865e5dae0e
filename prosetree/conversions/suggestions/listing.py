"""The suggestions of a document, each with its place, its author and what it would change."""

from typing import Any

import attrs

from prosetree.conversions.suggestions.marks import ANCHOR, suggested_nodes, suggestion_marks
from prosetree.limits import with_stack
from prosetree.schema import Mark, Node
from prosetree.schema.node import require_document
from prosetree.schema.values import same_value, thaw


@attrs.frozen
class Suggestion:
    """One change that waits to be accepted or rejected, somewhere between `from_` and `to`.

    `deleted` and `inserted` are its text, with a newline for a break between blocks. `modified` has the old and the new
    value of each attribute that it changes, and of "type". `author` is `None` if the marks have no place for it.
    """

    id: Any
    author: str | None
    from_: int
    to: int
    deleted: str
    inserted: str
    modified: dict[str, tuple[Any, Any]]


@with_stack
def list_suggestions(doc: Node) -> list[Suggestion]:
    """Return the suggestions in a document, in the order in which they start."""
    require_document(doc)
    parts: dict[object, list[tuple[Mark, Node, int]]] = {}
    for node, pos in suggested_nodes(doc):
        for mark in suggestion_marks(node):
            parts.setdefault(mark.attrs["id"], []).append((mark, node, pos))
    return [
        Suggestion(
            id,
            marked[0][0].attrs.get("author"),
            marked[0][2],
            max(pos + node.node_size for _, node, pos in marked),
            _text(marked, "deletion"),
            _text(marked, "insertion"),
            modified_values([mark for mark, _, _ in marked]),
        )
        for id, marked in parts.items()
    ]


def modified_values(marks: list[Mark]) -> dict[str, tuple[Any, Any]]:
    """Return the old and the new value of all that the modifications among `marks` change."""
    changes = [mark.attrs for mark in marks if mark.type.name == "modification"]
    return {
        change.get("attrName") or ("mark" if change.get("type") == "mark" else "type"): (
            thaw(change.get("previousValue")),
            thaw(change.get("newValue")),
        )
        for change in changes
        if not same_value(change.get("previousValue"), change.get("newValue"))
    }


def _text(marked: list[tuple[Mark, Node, int]], name: str) -> str:
    pieces, end = [], None
    for mark, node, pos in marked:
        if mark.type.name == name:
            if end is not None and (node.is_block or pos != end):
                pieces.append("\n")
            text = node.text_content if node.is_leaf else node.text_between(0, node.content.size, "\n")
            pieces.append("" if text == ANCHOR else text)
            end = pos + node.node_size
    return "".join(pieces)
