"""A schema: the node and mark types that a document may use, and how they may nest."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, Generic, TypeVar
from weakref import WeakValueDictionary

from prosetree.errors import ProsetreeError, SchemaError, brief
from prosetree.limits import ForkSafeLock, with_stack
from prosetree.schema.attributes import Attrs
from prosetree.schema.content.expression import compile_expression
from prosetree.schema.fragment import Content
from prosetree.schema.mark import Mark
from prosetree.schema.node import Node, text_node
from prosetree.schema.reader import Reader
from prosetree.schema.types import MarkType, NodeType
from prosetree.schema.values import FrozenDict, Immutable, freeze

# The parameters mean nothing here. They allow `Schema[Any, Any]`, as programs for the `prosemirror` package have it.
if TYPE_CHECKING:
    import typing_extensions

    _Nodes = typing_extensions.TypeVar("_Nodes", default=Any)
    _Marks = typing_extensions.TypeVar("_Marks", default=Any)
else:
    _Nodes, _Marks = TypeVar("_Nodes"), TypeVar("_Marks")

_Type = TypeVar("_Type")
_schemas_in_use: WeakValueDictionary[object, Schema] = WeakValueDictionary()
_lock = ForkSafeLock()


class Schema(Immutable, Generic[_Nodes, _Marks]):
    """The types made from a ProseMirror schema spec: `{"nodes": {...}, "marks": {...}, "topNode": "doc"}`.

    Equal specs give the same object, so documents that were stored, pickled or read apart can be mixed and compared.
    """

    spec: Mapping[str, Any]
    nodes: Mapping[str, NodeType]
    marks: Mapping[str, MarkType]
    top_node_type: NodeType
    linebreak_replacement: NodeType | None
    _reader: Reader

    def __new__(cls, spec: Mapping[str, Any]) -> Schema:
        if not isinstance(spec, Mapping) or "nodes" not in spec:
            raise SchemaError(f'a schema spec must be an object with "nodes", not {brief(spec)}')
        frozen = freeze({**spec, "nodes": _specs(spec, "nodes"), "marks": _specs(spec, "marks")}, opaque=True)
        key = (cls, _identity(frozen))
        with _lock:
            schema = _schemas_in_use.get(key)
            if schema is None:
                schema = object.__new__(cls)
                schema._compile(frozen)
                _schemas_in_use[key] = schema
        return schema

    def _compile(self, spec: Mapping[str, Any]) -> None:
        self.spec = spec
        nodes: dict[str, NodeType] = {}
        marks: dict[str, MarkType] = {}
        for name, node_spec in spec["nodes"].items():
            with _errors_within(f"nodes.{name}"):
                nodes[name] = NodeType(name, self, node_spec)
        for rank, (name, mark_spec) in enumerate(spec["marks"].items()):
            with _errors_within(f"marks.{name}"):
                if name in nodes:
                    raise SchemaError(f"{name!r} cannot be both a node and a mark")
                marks[name] = MarkType(name, rank, self, mark_spec)
        self.nodes, self.marks = FrozenDict(nodes), FrozenDict(marks)

        top = spec.get("topNode") or "doc"
        for name in (top, "text"):
            if not isinstance(name, str) or name not in nodes:
                raise SchemaError(f"the schema needs a node type {name!r}")
        if nodes["text"].attrs:
            raise SchemaError("the text type cannot have attributes").within("nodes.text")
        self.top_node_type = nodes[top]

        self.linebreak_replacement = None
        for kind in nodes.values():
            with _errors_within(f"nodes.{kind.name}"):
                self._link(kind)
        for mark_type in marks.values():
            if mark_type.spec.get("excludes") is not None:
                with _errors_within(f"marks.{mark_type.name}"):
                    mark_type.excluded = frozenset(self._named_marks(mark_type.spec["excludes"]))
        self._reader = Reader(self)

    def _link(self, kind: NodeType) -> None:
        """Give a type the parts of its spec that name other types: its content, and the marks that it allows."""
        match = compile_expression(kind.spec.get("content") or "", self.nodes)
        allowed = kind.spec.get("marks")
        if allowed is None:
            allowed = "_" if match.inline_content else ""
        kind._set_content(match, None if allowed == "_" else self._named_marks(allowed))
        if kind.spec.get("linebreakReplacement"):
            if self.linebreak_replacement is not None or not (kind.is_inline and kind.is_leaf):
                raise SchemaError("only one type, an inline leaf, can be the linebreakReplacement")
            self.linebreak_replacement = kind

    def _named_marks(self, names: str) -> list[MarkType]:
        found = []
        for name in names.split():
            grouped = [kind for kind in self.marks.values() if name == "_" or name in kind.groups]
            if name not in self.marks and name != "_" and not grouped:
                raise SchemaError(f"there is no mark type or group {name!r}")
            found += [self.marks[name]] if name in self.marks else grouped
        return found

    def node_type(self, name: str) -> NodeType:
        """Return the node type of that name, or raise a `SchemaError`."""
        return look_up(self.nodes, name, "node type")

    def mark_type(self, name: str) -> MarkType:
        """Return the mark type of that name, or raise a `SchemaError`."""
        return look_up(self.marks, name, "mark type")

    def node(
        self,
        type: str | NodeType,
        attrs: Attrs | None = None,
        content: Content = None,
        marks: Sequence[Mark] | None = None,
    ) -> Node:
        """Return a node, having checked its attributes and its direct content."""
        kind = type if isinstance(type, NodeType) else self.node_type(type)
        if kind.schema is not self:
            raise SchemaError(f"the node type {kind.name} is from another schema")
        return kind.create_checked(attrs, content, marks)

    def text(self, text: str, marks: Sequence[Mark] | None = None) -> Node:
        """Return a text node; `text` must not be empty."""
        return text_node(self.nodes["text"], text, Mark.set_from(marks) if marks else ())

    def mark(self, type: str | MarkType, attrs: Attrs | None = None) -> Mark:
        """Return a mark, having checked its attributes."""
        return (type if isinstance(type, MarkType) else self.mark_type(type)).create(attrs)

    @with_stack
    def node_from_json(self, json_data: object) -> Node:
        """Read a node from parsed JSON. Types and attributes are checked here, and content by `Node.check`."""
        return self._reader.node(json_data, 0)

    def mark_from_json(self, json_data: object) -> Mark:
        """Read a mark from parsed JSON, and check its type and attributes."""
        return self._reader.mark(json_data)

    def to_json(self) -> dict[str, Any]:
        """Return the spec, less its functions, as JSON that JavaScript's `new Schema(...)` accepts."""
        exported: dict[str, Any] = without_functions(self.spec)
        for spec in exported["nodes"].values():
            spec.pop("leafText", None)  # JavaScript would call it
        return exported

    def __repr__(self) -> str:
        return f"<Schema nodes: {', '.join(self.nodes)}; marks: {', '.join(self.marks) or 'none'}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.spec,)


def look_up(known: Mapping[str, _Type], name: object, what: str) -> _Type:
    """Return `known[name]`, or raise a `SchemaError` that says what would do."""
    if isinstance(name, str) and name in known:
        return known[name]
    from difflib import get_close_matches

    close = get_close_matches(name[:100], known, 1) if isinstance(name, str) else []
    hint = f"did you mean {close[0]!r}?" if close else f"expected {', '.join(known) or 'none'}"
    raise SchemaError(f"unknown {what} {brief(name)}; {hint}")


@contextmanager
def _errors_within(place: str) -> Iterator[None]:
    try:
        yield
    except ProsetreeError as error:
        raise error.within(place) from None


def _specs(spec: Mapping[str, Any], section: str) -> Mapping[str, Any]:
    """Return the specs by name. `JSON.stringify(schema.spec)` lists them as `{"content": [name, spec, ...]}`."""
    specs = spec.get(section) or {}
    if not isinstance(specs, Mapping):
        raise SchemaError(f"expected an object, not {brief(specs)}").within(section)
    listed = specs.get("content")
    if isinstance(listed, list) and all(isinstance(name, str) for name in listed[::2]):
        specs = dict(zip(listed[::2], listed[1::2], strict=False))
    for name, each in specs.items():
        if not isinstance(each, Mapping):
            raise SchemaError(f"expected an object, not {brief(each)}").within(f"{section}.{name}")
        for key in ("content", "marks", "group", "excludes"):
            if not isinstance(each.get(key), str | None):
                raise SchemaError(f"expected a string, not {brief(each[key])}").within(f"{section}.{name}.{key}")
    return specs


def _identity(value: object) -> object:
    """Return a key that two frozen specs share only if they say the same, in the same order."""
    if isinstance(value, dict):
        return dict, *[(key, _identity(item)) for key, item in value.items()]
    if isinstance(value, list):
        return list, *map(_identity, value)
    return repr(value) if isinstance(value, str | int | float | None) else id(value)


def without_functions(value: Any) -> Any:
    """Return the part of a spec that is JSON."""

    def is_json(item: object) -> bool:
        return isinstance(item, dict | list | str | int | float | None)

    if isinstance(value, dict):
        return {key: without_functions(item) for key, item in value.items() if is_json(item)}
    if isinstance(value, list):
        return [without_functions(item) for item in value if is_json(item)]
    return value
