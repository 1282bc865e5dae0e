"""A valid document from ProseMirror JSON that its schema refuses.

Editors do not check the JSON that they are given, so a database holds documents that no edit could have made: a `doc`
without content, an empty text, bold on code, a list item that begins with a heading, the node of an extension that has
since been removed. Here each node is rebuilt from its repaired children, with a warning for every change:

    a type that the schema lacks            its content, or else its label
    a mark or a value that is not allowed   left out
    inline content among blocks             a paragraph
    a block in a line of text               the line is cut in two around it
    any other content that does not fit     wrapped, unwrapped or filled in by `fitting`
"""

from itertools import groupby
from typing import Any

from prosetree.conversions.blocks.model import Inline
from prosetree.conversions.nested.attributes import to_attrs
from prosetree.conversions.nested.builder import NestedBuilder
from prosetree.conversions.nested.marks import compatible_marks
from prosetree.conversions.report import Reporter
from prosetree.errors import ContentError, FormatError, SchemaError, brief
from prosetree.limits import SHALLOW, admit_node_depth
from prosetree.schema import Fragment, Mark, MarkType, Node, NodeType, Schema
from prosetree.schema.schema import look_up


def repaired_document(data: object, schema: Schema, report: Reporter) -> Node:
    """Return the document for the JSON of one, or of a node or a list of nodes that is to be its content."""
    top = schema.top_node_type.name
    if not (isinstance(data, dict) and data.get("type") == top):
        report("changed-structure", f"the content had no {top} around it")
        data = {"type": top, "content": data if isinstance(data, list) else [data]}
    return _Repairer(schema, report).nodes(data)[0]


class _Repairer:
    def __init__(self, schema: Schema, report: Reporter) -> None:
        self._schema = schema
        self._report = report
        self._indices: list[int] = []
        self._builder = NestedBuilder(schema, Reporter(lambda warning: self._warn(warning.code, warning.message)))

    def _path(self) -> str:
        return ".".join(f"content[{index}]" for index in self._indices)

    def _warn(self, code: str, message: str) -> None:
        self._report(code, message, path=self._path())

    def _field(self, data: object, name: str, kind: type, missing: Any = None) -> Any:
        """Return a field of a node or a mark. JSON that is not even shaped like a document cannot be repaired."""
        value = data.get(name) if isinstance(data, dict) else None
        value = missing if value is None else value
        if not isinstance(value, kind):
            error = FormatError(f"expected an object whose {name!r} is a {kind.__name__}, not {brief(data)}")
            raise error.within(self._path()) if self._indices else error
        return value

    def nodes(self, data: object) -> list[Node]:
        """Return the valid nodes that stand for one node's JSON."""
        name = self._field(data, "type", str)
        kind = self._schema.nodes.get(name)
        if name == "text":
            if text := self._field(data, "text", str, ""):
                return [self._schema.text(text, self._marks(data))]
            self._warn("changed-structure", "a text node without text was left out")
            return []
        children = self._children(data)
        if kind is None or (self._indices and kind is self._schema.top_node_type):
            self._warn("dropped-content", f"the schema has no place for {name}; any text of it is kept")
            label = Inline(name, self._field(data, "attrs", dict, {})).text or self._field(data, "text", str, "")
            return children or ([self._schema.text(label, self._marks(data))] if label else [])
        attrs, marks = self._attrs(kind, data), self._marks(data)
        if kind.valid_content(Fragment(children)):
            return [kind.create(attrs, children, marks)]
        self._warn("changed-structure", f"the content of this {name} was not valid")
        first, *rest = self._fitted(kind, attrs, children)
        return [first.mark(marks) if first.type is kind else first, *rest]

    def _children(self, data: object) -> list[Node]:
        content = self._field(data, "content", list, [])
        self._indices.append(0)
        if len(self._indices) > SHALLOW:
            admit_node_depth(len(self._indices))
        groups: list[list[Node]] = []
        for self._indices[-1], child in enumerate(content):
            groups.append(self.nodes(child))
        self._indices.pop()
        parent = self._schema.nodes.get(self._field(data, "type", str))
        if parent.inline_content if parent else all(node.is_inline for group in groups for node in group):
            return [node for group in groups for node in group]
        return self._in_paragraphs(content, groups)

    def _in_paragraphs(self, content: list[Any], groups: list[list[Node]]) -> list[Node]:
        """Return blocks, with a paragraph for each stretch of inline nodes and for the text of each unknown block."""
        nodes: list[Node] = []
        for is_known, pairs in groupby(
            zip(content, groups, strict=True), lambda pair: pair[0]["type"] in self._schema.nodes
        ):
            parts = [group for _, group in pairs]
            for part in [[node for group in parts for node in group]] if is_known else parts:
                if any(node.is_inline for node in part):
                    self._warn("changed-structure", "text that stood among blocks became a paragraph")
                    nodes += self._in_lines(self._builder.any_textblock(), {}, part)
                else:
                    nodes += part
        return nodes

    def _fitted(self, kind: NodeType, attrs: dict[str, Any], children: list[Node]) -> list[Node]:
        fitter = self._builder.fitter
        if kind.is_leaf:
            return [kind.create(attrs), *children]
        if not (self._indices and kind.is_textblock):
            return [fitter.create(kind, attrs, children)]
        return self._in_lines(kind, attrs, children) or [fitter.textblock(kind, attrs, [])]

    def _in_lines(self, kind: NodeType, attrs: dict[str, Any], given: list[Node]) -> list[Node]:
        """Return the blocks among `given` as they are, and each stretch of inline nodes in a textblock of `kind`."""
        nodes: list[Node] = []
        for is_inline, group in groupby(given, lambda node: node.is_inline):
            run = list(group)
            nodes += [self._builder.fitter.textblock(kind, attrs, run)] if is_inline else run
        return nodes

    def _attrs(self, kind: NodeType | MarkType, data: object) -> dict[str, Any]:
        given = self._field(data, "attrs", dict, {})
        for name, attribute in kind.attrs.items():
            if not attribute.has_default and name not in given:
                self._warn("changed-block", f"{kind.name} lacked its {name}, and got an empty one")
        return to_attrs(kind, given, self._warn, as_custom=True)

    def _marks(self, data: object) -> tuple[Mark, ...]:
        wanted = []
        for mark in self._field(data, "marks", list, []):
            name = self._field(mark, "type", str)
            try:
                kind = look_up(self._schema.marks, name, "mark")
                wanted.append(kind.create(self._attrs(kind, mark)))
            except (SchemaError, ContentError) as error:
                self._warn("dropped-style", error.args[0].partition(";")[0])
        return compatible_marks(wanted, self._warn)
