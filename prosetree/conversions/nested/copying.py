"""A document under a related schema, node for node, as after an editor has gained or lost an extension.

A node is copied if the other schema has a type of the same name, meaning and shape. Only the blocks for which that
fails are translated, and the copies and the translations are then fitted into their parent's copy.
"""

from collections.abc import Callable
from itertools import groupby
from typing import TypeVar

from prosetree.conversions.blocks.substitutes import kept_apart, own_types
from prosetree.conversions.nested.attributes import to_attrs
from prosetree.conversions.nested.builder import NestedBuilder
from prosetree.conversions.nested.marks import compatible_marks
from prosetree.conversions.nested.reader import NestedReader
from prosetree.conversions.report import ConversionWarning, Reporter
from prosetree.schema import MarkType, Node, NodeType, Schema
from prosetree.schema.presets.meanings import meanings_of
from prosetree.schema.values import same_value

_Kind = TypeVar("_Kind", NodeType, MarkType)
_WHOLES = ("bulletList", "orderedList", "taskList", "table", "tableRow", "details")
"""The meanings of nodes whose children cannot be translated without them."""


def copy_document(doc: Node, schema: Schema, report: Reporter) -> Node | None:
    """Return `doc` under `schema`; `None`, without a warning, if it has to be translated as a whole."""
    copier = _Copier(doc.type.schema, schema)
    copied = copier.copy(doc, schema.top_node_type)
    if copied is not None:
        for warning in copier.warnings:
            report.deliver(warning)
    return copied


class _Copier:
    """Copies nodes, and holds back `warnings` until it is known that the copy is used."""

    def __init__(self, source: Schema, target: Schema) -> None:
        self.warnings: list[ConversionWarning] = []
        self._source = source
        self._target = target
        self._report = Reporter(self.warnings.append)
        self._is_nested = meanings_of(target).family in ("tiptap", "basic")
        self._builder = NestedBuilder(target, self._report)
        self._node_types = {kind: self._twin(kind, target.nodes.get) for kind in source.nodes.values()}
        self._mark_types = {kind: self._twin(kind, target.marks.get) for kind in source.marks.values()}

    def _twin(self, kind: _Kind, find: Callable[[str], _Kind | None]) -> _Kind | None:
        twin = find(kind.name)
        if twin is None or meanings_of(self._source).name_of(kind) != meanings_of(self._target).name_of(twin):
            return None
        return twin if _shape(kind) == _shape(twin) else None

    def copy(self, node: Node, kind: NodeType | None) -> Node | None:
        """Return a node as one of `kind`. If that fails, take back the warnings that the attempt gave."""
        if kind is None or _shape(kind) != _shape(node.type):
            return None
        before = len(self.warnings)
        copied = self._copy(node, kind)
        if copied is None:
            del self.warnings[before:]
        return copied

    def _copy(self, node: Node, kind: NodeType) -> Node | None:
        wanted = []
        for mark in node.marks:
            if (twin := self._mark_types[mark.type]) is None:
                return None
            wanted.append(twin.create(self._attrs(mark.type, twin, dict(mark.attrs))))
        marks = compatible_marks(wanted, self._report)
        if node.text is not None:
            return self._target.text(node.text, marks)
        attrs = self._attrs(node.type, kind, dict(node.attrs))
        pairs = [(child, self.copy(child, self._node_types[child.type])) for child in node]
        copied = kind.create(attrs, [copy for _, copy in pairs if copy is not None], marks)
        is_complete = all(copy is not None for _, copy in pairs)
        if is_complete and kind.valid_content(copied.content):
            return copied
        if not self._is_nested or kind.inline_content or meanings_of(self._target).name_of(kind) in _WHOLES:
            return None
        children: list[Node] = []
        for is_copied, group in groupby(pairs, lambda pair: pair[1] is not None):
            nodes = [child if copy is None else copy for child, copy in group]
            children += nodes if is_copied else self._translated(nodes)
        return self._builder.fitter.create(kind, attrs, children).mark(marks)

    def _translated(self, nodes: list[Node]) -> list[Node]:
        blocks = NestedReader(self._source, self._report).siblings(nodes)
        lacked = own_types(self._source) - own_types(self._target)  # a callout of its own is not the built-in one
        return self._builder.siblings(kept_apart(blocks, lacked) if lacked else blocks)

    def _attrs(self, kind: _Kind, twin: _Kind, attrs: dict[str, object]) -> dict[str, object]:
        """Return the attributes for the twin. One that it lacks is not missed if it is at its default."""
        said = {
            name: value
            for name, value in attrs.items()
            if name in twin.attrs or not same_value(value, kind.attrs[name].default)
        }
        return to_attrs(twin, said, self._report, as_custom=True)


def _shape(kind: NodeType | MarkType) -> tuple[bool, ...]:
    return (kind.is_inline, kind.is_leaf, kind.inline_content) if isinstance(kind, NodeType) else ()
