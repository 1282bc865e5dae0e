"""A fast path from JSON text, as editors and `writer` spell it, to a document, with no dicts between.

Making a dict for each node, and freeing it again, takes longer than making the node. But such text is nearly always

    {"type":"paragraph","attrs":{...},"content":[{"type":"text","marks":[...],"text":"..."},...],"marks":[...]}

with the keys in just this order. So the punctuation and the keys are matched as literal text, and only the values go
through the standard module's scanner. Attributes and marks that are spelled as some were before are not read again.

All that the schema has to say is left to `reader`. And this gives up at the first thing that is spelled otherwise, or
that could need an error, a warning or a look at the limits. The text is then parsed and read in the ordinary way.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from prosetree.compiled.guard import check_stack
from prosetree.compiled.scans import scan_string, stands_at
from prosetree.errors import ProsetreeError
from prosetree.limits import SHALLOW
from prosetree.schema.attributes import Attrs
from prosetree.schema.json_text import value_scanner
from prosetree.schema.mark import Mark
from prosetree.schema.node import Node, make_node, text_node
from prosetree.schema.reader import has_undeclared, valid_fragment

if TYPE_CHECKING:
    from prosetree.schema.schema import Schema
    from prosetree.schema.types import NodeType

_DEEPEST = SHALLOW
_MOST_SPELLINGS = 256
"""So many spellings of marks, and of each type's attributes, are remembered. Ids would only fill the table."""


class _GiveUpError(Exception):
    """Raised to leave the text to the ordinary reader."""


def read_usual_text(text: str, schema: Schema) -> Node | None:
    """Return the node that `text` spells, if it is valid, loses nothing and is spelled as usual. Otherwise `None`."""
    try:
        return _TextReader(text, schema).whole() if type(text) is str else None
    except (_GiveUpError, ProsetreeError, ValueError, IndexError, StopIteration, RecursionError):
        return None


class _TextReader:
    """Reads one text. Each method starts at `_pos`, and leaves it after what it has read."""

    def __init__(self, text: str, schema: Schema) -> None:
        self._text = text
        self._pos = 0
        self._scan_value = value_scanner()
        self._reader = schema._reader
        self._text_type = schema.nodes["text"]
        self._known_marks: dict[str, tuple[Mark, ...]] = {}
        self._types: dict[str, tuple[NodeType, dict[str, Attrs]]] = {}  # each with the attributes that it has had
        space = " " if text.startswith('{"type": ') else ""  # as `json.dumps` has it
        self._comma = f",{space}"
        self._type_key = f'{{"type":{space}"'
        self._plain_text = f'{{"type":{space}"text",{space}"text":{space}"'
        self._attrs_key = f',{space}"attrs":{space}{{'
        self._content_key = f',{space}"content":{space}['
        self._marks_key = f',{space}"marks":{space}['
        self._text_key = f',{space}"text":{space}"'

    def whole(self) -> Node:
        node = self._node(0)
        if self._text[self._pos :].strip(" \t\n\r"):
            raise _GiveUpError
        return node

    def _node(self, depth: int) -> Node:
        text, pos = self._text, self._pos
        if stands_at(text, self._plain_text, pos):
            return self._text_node(pos + len(self._plain_text), ())
        if not stands_at(text, self._type_key, pos):
            raise _GiveUpError
        pos += len(self._type_key)
        end = text.find('"', pos)
        name = text[pos:end]
        kind, known_attrs = self._types.get(name) or self._new_type(name, end)
        self._pos = end + 1
        if kind.is_text:
            marks = self._marks()
            if not stands_at(text, self._text_key, self._pos):
                raise _GiveUpError
            return self._text_node(self._pos + len(self._text_key), marks)
        attrs = self._attrs(kind, known_attrs) if stands_at(text, self._attrs_key, self._pos) else kind.default_attrs
        nodes = []
        if stands_at(text, self._content_key, self._pos):
            if depth >= _DEEPEST:
                raise _GiveUpError
            check_stack()
            self._pos += len(self._content_key)
            if text[self._pos] != "]":
                nodes.append(self._node(depth + 1))
                while stands_at(text, self._comma, self._pos):
                    self._pos += len(self._comma)
                    nodes.append(self._node(depth + 1))
                if text[self._pos] != "]":
                    raise _GiveUpError
            self._pos += 1
        content = valid_fragment(nodes, kind)
        marks = () if text[self._pos] == "}" else self._marks()
        if content is None or attrs is None or text[self._pos] != "}":
            raise _GiveUpError
        self._pos += 1
        return make_node(kind, attrs, content, marks, 1 if kind.is_leaf else content._size + 2, None)

    def _new_type(self, name: str, end: int) -> tuple[NodeType, dict[str, Attrs]]:
        """Return the type whose name stands before the quote at `end`, if that name has no escapes and needs none."""
        kind = self._text_type.schema.nodes.get(name)
        if kind is None or end < 0 or "\\" in name or not name.isprintable():
            raise _GiveUpError
        self._types[name] = kind, {}
        return self._types[name]

    def _text_node(self, start: int, marks: tuple[Mark, ...]) -> Node:
        """Read the rest of a text node, whose string starts at `start`."""
        string, end = scan_string(self._text, start)
        if self._text[end] != "}":
            raise _GiveUpError
        self._pos = end + 1
        return text_node(self._text_type, string, marks)

    def _attrs(self, kind: NodeType, known: dict[str, Attrs]) -> Any:
        """Read a node's attributes. If the text up to the first closing brace is known, that is all of them."""
        start = self._pos + len(self._attrs_key) - 1
        end = self._text.find("}", start) + 1
        spelling = self._text[start:end]
        attrs = known.get(spelling)
        if attrs is None:
            given, scanned = self._scan_value(self._text, start)
            declared = kind._attributes
            if has_undeclared(given, declared):
                raise _GiveUpError
            attrs = declared.compute(given)
            if scanned == end and len(known) < _MOST_SPELLINGS:
                known[spelling] = attrs
            end = scanned
        self._pos = end
        return attrs

    def _marks(self) -> tuple[Mark, ...]:
        """Read the marks of a node, which are looked up as attributes are."""
        if not stands_at(self._text, self._marks_key, self._pos):
            raise _GiveUpError
        start = self._pos + len(self._marks_key) - 1
        end = self._text.find("]", start) + 1
        spelling = self._text[start:end]
        marks = self._known_marks.get(spelling)
        if marks is None:
            given, scanned = self._scan_value(self._text, start)
            marks = self._reader.valid_marks(given)
            if marks is None:
                raise _GiveUpError
            if scanned == end and len(self._known_marks) < _MOST_SPELLINGS:
                self._known_marks[spelling] = marks
            end = scanned
        self._pos = end
        return marks
