"""Reading nodes and marks from ProseMirror's JSON. Errors carry the path to the value at fault."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from prosetree.errors import ContentError, FormatError, ProsetreeError, brief
from prosetree.limits import SHALLOW, admit_node_depth, paused_gc
from prosetree.schema.fragment import Fragment
from prosetree.schema.fragment.btree import WIDTH, make_chunk
from prosetree.schema.mark import Mark
from prosetree.schema.node import Node, text_node
from prosetree.schema.values import EMPTY

if TYPE_CHECKING:
    from prosetree.schema.schema import Schema

_NO_CONTENT = Fragment.empty
_MANY = 256
"""With more children than this, pausing the cycle collector pays."""


class Reader:
    """Reads the JSON of one schema. Loading a document spends its time here, so the usual cases come first."""

    def __init__(self, schema: Schema) -> None:
        self._schema = schema
        self._node_types = dict(schema.nodes)
        self._mark_types = dict(schema.marks)

    def node(self, data: Any, depth: int) -> Node:
        """Read a node that stands `depth` levels down."""
        try:
            kind = self._node_types[data["type"]]
        except (KeyError, TypeError):
            kind = self._schema.node_type(_type_name(data, "node"))
        marks = self._marks(data["marks"]) if "marks" in data else ()
        if kind.is_text:
            text = data.get("text")
            if type(text) is str and text and text.isascii():
                return Node(kind, EMPTY, _NO_CONTENT, marks, len(text), text)
            return text_node(kind, text, marks)
        given = data.get("attrs")
        attrs = kind.default_attrs
        if given is not None or attrs is None:
            attrs = kind._attributes.compute(given)
        children = data.get("content")
        content = _NO_CONTENT if children is None else self.fragment(children, depth)
        if not kind.is_leaf:
            return Node(kind, attrs, content, marks, content._size + 2, None)
        if content._count:
            raise ContentError(f"{kind.name} cannot have content")
        return Node(kind, attrs, content, marks, 1, None)

    def fragment(self, data: Any, depth: int) -> Fragment:
        """Read the content of a node that stands `depth` levels down."""
        if type(data) is not list and not isinstance(data, list | tuple):
            raise FormatError(f"expected a list of nodes, not {brief(data)}").within("content")
        if depth >= SHALLOW:
            admit_node_depth(depth + 1)
        if len(data) > _MANY:
            with paused_gc():
                return self._children(data, depth)
        return self._children(data, depth)

    def _children(self, data: Sequence[Any], depth: int) -> Fragment:
        nodes: list[Node] = []
        size = 0
        text_marks = None
        # The nodes are a fragment as they are, unless they need a tree or some text has to be joined.
        ready = 0 < len(data) <= WIDTH
        try:
            for item in data:
                node = self.node(item, depth + 1)
                if node._text is None:
                    text_marks = None
                elif node._marks == text_marks:
                    ready = False
                else:
                    text_marks = node._marks
                nodes.append(node)
                size += node._size
        except ProsetreeError as error:
            raise error.within(f"content[{len(nodes)}]") from None
        return make_chunk(Fragment, tuple(nodes), 0, size, len(nodes)) if ready else Fragment(nodes)

    def mark(self, data: Any) -> Mark:
        """Read one mark."""
        try:
            kind = self._mark_types[data["type"]]
        except (KeyError, TypeError):
            kind = self._schema.mark_type(_type_name(data, "mark"))
        if kind._plain is not None and "attrs" not in data:
            return kind._plain
        return kind.create(data.get("attrs"))

    def _marks(self, data: Any) -> tuple[Mark, ...]:
        if data is None:
            return ()
        if type(data) is not list and not isinstance(data, list | tuple):
            raise FormatError(f"expected a list of marks, not {brief(data)}").within("marks")
        marks: list[Mark] = []
        try:
            for item in data:
                marks.append(self.mark(item))
        except ProsetreeError as error:
            raise error.within(f"marks[{len(marks)}]") from None
        return tuple(marks) if len(marks) < 2 else Mark.set_from(marks)


def _type_name(data: object, what: str) -> str:
    name = data.get("type") if isinstance(data, Mapping) else None
    if not isinstance(name, str):
        raise FormatError(f'a {what} must be an object with a "type" string, not {brief(data)}')
    return name
