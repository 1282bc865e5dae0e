"""Writing a node as JSON text, straight from the tree: the text of `write_json(node.to_json())`, without the dicts.

Nearly all of that text is the same for every node of a type, such as `{"type":"paragraph","attrs":{"align":null}`.
Those pieces are spelled once, and the walk only gathers them and the strings between them, for one join at the end.
"""

from __future__ import annotations

from typing import Any

from prosetree.compiled.scans import json_string
from prosetree.schema.attributes import Attrs
from prosetree.schema.json_text import compact_json, finished_json
from prosetree.schema.mark import Mark
from prosetree.schema.node import Node
from prosetree.schema.types import MarkType, NodeType
from prosetree.schema.values import EMPTY


def node_to_text(node: Node, indent: int | None = None) -> str:
    """Return ProseMirror's JSON for a node as text, which can be encoded as UTF-8."""
    return finished_json(_Writer().write(node), indent)


class _Writer:
    def __init__(self) -> None:
        self._parts: list[str] = []
        self._spellings: dict[NodeType | MarkType, _Spelling] = {}
        self._names: dict[str, str] = {}

    def write(self, top: Node) -> str:
        """Return the text for a node. It is a loop, not a recursion, so that compiled code cannot run out of stack."""
        parts = self._parts
        above: list[tuple[Any, ...]] = []
        nodes: tuple[Any, ...] = (top,)
        index = 0
        while True:
            if index < len(nodes):
                node = nodes[index]
                if node._text is not None:
                    if node._marks:
                        parts.append(',{"type":"text"' if index else '{"type":"text"')
                        self._marks(node._marks)
                        parts.append(',"text":')
                    else:
                        parts.append(',{"type":"text","text":' if index else '{"type":"text","text":')
                    parts.append(json_string(node._text))
                    parts.append("}")
                    index += 1
                    continue
                if index:
                    parts.append(",")
                self._start(node._type, node._attrs, node._attrs is not EMPTY)
                content = node._content
                if content._count:
                    parts.append(',"content":[')
                    above.append((nodes, index))
                    nodes, index = content.content if content._height else content._items, 0
                    continue
            elif above:
                nodes, index = above.pop()
                node = nodes[index]
                if not node._marks:
                    parts.append("]}")
                    index += 1
                    continue
                parts.append("]")
            else:
                return "".join(parts)
            if node._marks:
                self._marks(node._marks)
            parts.append("}")
            index += 1

    def _marks(self, marks: tuple[Mark, ...]) -> None:
        before = ',"marks":['
        for mark in marks:
            self._parts.append(before)
            self._start(mark.type, mark.attrs, bool(mark.attrs))
            before = "},"
        self._parts.append("}]")

    def _start(self, kind: NodeType | MarkType, attrs: Attrs, has_attrs: bool) -> None:
        """Write a node or a mark up to the end of its attributes."""
        spelling = self._spellings.get(kind)
        if spelling is None:
            spelling = self._spellings[kind] = _Spelling(kind)
        if attrs is spelling.defaults:
            self._parts.append(spelling.with_defaults)
            return
        parts = self._parts
        parts.append(spelling.without_attrs)
        if not attrs:
            parts.append(',"attrs":{}' if has_attrs else "")
            return
        before = ',"attrs":{'
        for name, value in attrs.items():
            parts.append(before)
            parts.append(self._names.get(name) or self._name(name))
            parts.append(_value(value))
            before = ","
        parts.append("}")

    def _name(self, name: str) -> str:
        spelled = self._names[name] = json_string(name) + ":"
        return spelled


class _Spelling:
    """How the JSON of the nodes or marks of one type starts."""

    def __init__(self, kind: NodeType | MarkType) -> None:
        self.defaults = kind._attributes.defaults
        self.without_attrs = self.with_defaults = '{"type":' + json_string(kind.name)
        if self.defaults:
            self.with_defaults += ',"attrs":' + compact_json(self.defaults)


def _value(value: Any) -> str:
    if value is None:
        return "null"
    if type(value) is str:
        return json_string(value)
    if type(value) is bool:
        return "true" if value else "false"
    return str(value) if type(value) is int else compact_json(value)
