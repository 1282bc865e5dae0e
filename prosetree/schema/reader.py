"""Reading nodes and marks from ProseMirror's JSON. Errors carry the path to the value at fault.

Loading a document spends its time here, so one walk does three jobs. It builds the nodes. It checks each against the
schema as soon as it is complete, and while all is well it marks the fragments as valid, so that `Node.check` has
nothing left to do. And it notes where the JSON has more than the schema keeps, for whoever wants to warn of that.

Content that breaks the schema is no error here: the nodes at the edges of a slice are cut open, and often do. The
reader just stops marking, and leaves it to `check` to find the fault and to explain it.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

from prosetree.errors import ContentError, FormatError, ProsetreeError, brief
from prosetree.limits import SHALLOW, admit_node_depth, paused_gc
from prosetree.schema.attributes import AttributeSet
from prosetree.schema.content.validation import check_mark_set, is_valid_content
from prosetree.schema.fragment.btree import WIDTH, make_chunk
from prosetree.schema.fragment.fragment import Fragment, fragment_of
from prosetree.schema.mark import Mark
from prosetree.schema.node import Node, make_node, text_node
from prosetree.schema.values import EMPTY

if TYPE_CHECKING:
    from prosetree.schema.schema import Schema
    from prosetree.schema.types import NodeType

_NO_CONTENT = Fragment.empty
_NO_ATTRS, _SHALLOW, _WIDTH = EMPTY, SHALLOW, WIDTH  # As names of this module, they are C variables when compiled.
_MANY = 256
"""With more children than this, pausing the cycle collector pays."""


class Surplus(NamedTuple):
    """The JSON of a node that, itself or in a mark, may have a field or an attribute which the schema does not keep."""

    indices: list[int]
    """The way to the node: its index among its siblings, after those of its ancestors."""
    data: dict[str, Any]


class Reader:
    """Reads the JSON of one schema."""

    def __init__(self, schema: Schema) -> None:
        self._schema = schema
        self._node_types = dict(schema.nodes)
        self._mark_types = dict(schema.marks)
        # The sets of one mark without attributes. Most marked text has one of these, and can share it.
        self._lone_marks = {name: (kind._plain,) for name, kind in schema.marks.items() if kind._plain is not None}

    def node(self, data: Any, depth: int, surplus: list[Surplus] | None = None) -> Node:
        """Read a node that stands `depth` levels down. What may be dropped is added to `surplus`, in document order."""
        node: Node = self._read([data], depth, False, surplus)
        return node

    def fragment(self, data: Any, depth: int) -> Fragment:
        """Read the content of a node that stands `depth` levels down."""
        if type(data) is not list or depth >= _SHALLOW:
            data = _children(data, depth)
        fragment: Fragment = self._read(data, depth + 1, True, None)
        return fragment

    def _read(self, items: list[Any], depth: int, is_content: bool, surplus: list[Surplus] | None) -> Any:
        """Read `items`, which stand `depth` levels down: as a fragment if they are content, and else as one node.

        This is a loop, not a recursion, so that compiled code cannot run out of stack. Of the siblings in hand, `nodes`
        are complete and `rest` are unread. To read a node's children, both go onto `above` with what is known of it.
        """
        above: list[tuple[Any, ...]] = []
        nodes: list[Node] = []
        rest = iter(items)
        is_valid = True
        pause = _pause() if len(items) > _MANY else None
        try:
            while True:
                for data in rest:
                    fields = data if type(data) is dict else _fields(data, "node")
                    try:
                        kind = self._node_types[fields["type"]]
                    except (KeyError, TypeError):
                        kind = self._schema.node_type(_type_name(data, "node"))
                    marks: tuple[Mark, ...] = ()
                    if "marks" in fields and fields["marks"] is not None:
                        marks = self._marks(fields["marks"])
                        if len(marks) > 1 and not _are_in_order(marks):
                            marks = Mark.set_from(marks)
                            is_valid = is_valid and _is_mark_set(marks)
                    if surplus is not None and self._has_surplus(fields, kind, marks):
                        surplus.append(Surplus(_indices(above, nodes)[1:], fields))
                    if kind.is_text:
                        text = fields.get("text")
                        if type(text) is str and text and text.isascii():
                            nodes.append(make_node(kind, _NO_ATTRS, _NO_CONTENT, marks, len(text), text))
                        else:
                            nodes.append(text_node(kind, text, marks))
                        continue
                    attrs = kind.default_attrs
                    if "attrs" in fields or attrs is None:
                        declared = kind._attributes
                        attrs = declared.compute(fields.get("attrs"))
                    children = fields.get("content")
                    if type(children) is not list or depth >= _SHALLOW:
                        children = [] if children is None else _children(children, depth)
                    above.append((nodes, rest, kind, attrs, marks))
                    nodes, rest, depth = [], iter(children), depth + 1
                    if len(children) > _MANY and pause is None:
                        pause = _pause()
                    break
                else:  # These siblings are complete, and so their parent is.
                    if not above:
                        return _fragment(nodes, None) if is_content else nodes[0]
                    complete = nodes
                    nodes, rest, kind, attrs, marks = above.pop()
                    depth -= 1
                    if not complete:
                        content = _NO_CONTENT
                        is_valid = is_valid and is_valid_content(kind, content)
                    elif kind.is_leaf:
                        raise ContentError(f"{kind.name} cannot have content")
                    else:
                        content = _fragment(complete, kind if is_valid else None)
                        is_valid = content._levels > 0
                    nodes.append(make_node(kind, attrs, content, marks, 1 if kind.is_leaf else content._size + 2, None))
        except ProsetreeError as error:
            for index in reversed(_indices(above, nodes)[0 if is_content else 1 :]):
                error.within(f"content[{index}]")
            raise error from None
        finally:
            if pause is not None:
                pause.__exit__(None, None, None)

    def mark(self, data: Any) -> Mark:
        """Read one mark."""
        fields = data if type(data) is dict else _fields(data, "mark")
        try:
            kind = self._mark_types[fields["type"]]
        except (KeyError, TypeError):
            kind = self._schema.mark_type(_type_name(data, "mark"))
        if kind._plain is not None and "attrs" not in fields:
            return kind._plain
        return kind.create(fields.get("attrs"))

    def valid_marks(self, data: Any) -> tuple[Mark, ...] | None:
        """Read a list of marks, and return them if they can be on one node and lose nothing. Otherwise `None`."""
        marks = Mark.set_from(self._marks(data))
        is_valid = _are_in_order(marks) or _is_mark_set(marks)
        return marks if is_valid and not self._marks_have_surplus(data) else None

    def _marks(self, data: Any) -> tuple[Mark, ...]:
        """Read a list of marks, in the order given."""
        if data is None:
            return ()
        if type(data) is list:
            if len(data) == 1 and type(only := data[0]) is dict and len(only) == 1:
                name = only.get("type")
                if type(name) is str and name in self._lone_marks:
                    return self._lone_marks[name]
        elif not isinstance(data, list | tuple):
            raise FormatError(f"expected a list of marks, not {brief(data)}").within("marks")
        marks: list[Mark] = []
        try:
            for item in data:
                marks.append(self.mark(item))
        except ProsetreeError as error:
            raise error.within(f"marks[{len(marks)}]") from None
        return tuple(marks)

    def _has_surplus(self, fields: dict[str, Any], kind: NodeType, marks: tuple[Mark, ...]) -> bool:
        """Tell whether the JSON of a node, whose marks have been read, may hold something that the node does not."""
        known = 2 if ("text" if kind.is_text else "content") in fields else 1  # with the type
        if len(fields) == known:
            return False
        if "attrs" in fields:
            known += 1
            if has_undeclared(fields["attrs"], kind._attributes):
                return True
        if marks and self._marks_have_surplus(fields["marks"]):
            return True
        return len(fields) > known + ("marks" in fields)

    def _marks_have_surplus(self, data: Any) -> bool:
        """Tell whether the JSON of marks that have been read may hold something that they do not."""
        for mark in data:
            if len(mark) > 1 and (
                len(mark) > 2
                or "attrs" not in mark
                or has_undeclared(mark["attrs"], self._mark_types[mark["type"]]._attributes)
            ):
                return True
        return False


def _pause() -> paused_gc:
    pause = paused_gc()
    pause.__enter__()
    return pause


def _indices(above: list[tuple[Any, ...]], nodes: list[Node]) -> list[int]:
    """Return the way to the node in hand. At each level, its index is the number of siblings that are complete."""
    return [len(level[0]) for level in above] + [len(nodes)]


def _fields(data: Any, what: str) -> dict[str, Any]:
    """Return a node's or a mark's JSON, which is no plain dict, as one."""
    if not hasattr(type(data), "keys"):
        _type_name(data, what)
    return dict(data)


def _type_name(data: object, what: str) -> str:
    name = data.get("type") if isinstance(data, Mapping) else None
    if not isinstance(name, str):
        raise FormatError(f'a {what} must be an object with a "type" string, not {brief(data)}')
    return name


def _children(data: Any, depth: int) -> list[Any]:
    """Return the JSON of the content of a node that stands `depth` levels down, if it may have any there."""
    if type(data) is not list and not isinstance(data, list | tuple):
        raise FormatError(f"expected a list of nodes, not {brief(data)}").within("content")
    if depth >= _SHALLOW:
        admit_node_depth(depth + 1)
    return data if type(data) is list else list(data)


def valid_fragment(nodes: list[Node], parent: NodeType) -> Fragment | None:
    """Return the fragment of these valid nodes, marked as valid, or `None` if `parent` does not allow them."""
    if not nodes:
        return _NO_CONTENT if is_valid_content(parent, _NO_CONTENT) else None
    fragment = _fragment(nodes, parent)
    return fragment if fragment._levels else None


def _fragment(nodes: list[Node], parent: NodeType | None) -> Fragment:
    """Return the fragment of these nodes. If each is valid, give their `parent`: if it allows them, that is marked."""
    count = len(nodes)
    if 0 < count <= _WIDTH:  # Then the nodes are a fragment as they are, unless some text has to be joined.
        size = below = 0
        text_marks = None
        state = None if parent is None else parent.content_match
        for node in nodes:
            size += node._size
            if node._text is None:
                text_marks = None
                if node._content._levels > below:
                    below = node._content._levels
            elif text_marks is not None and node._marks == text_marks:
                break
            else:
                text_marks = node._marks
            if state is not None:
                state = state._edges.get(node._type)
                if node._marks and parent is not None and parent.mark_set is not None:
                    state = state if parent.allows_marks(node._marks) else None
        else:
            fragment = make_chunk(Fragment, tuple(nodes), 0, size, count)
            if state is not None and state._valid_end:
                fragment._levels = below + 1
            return fragment
    fragment = fragment_of(nodes)
    if parent is not None and is_valid_content(parent, fragment):
        _mark_as_valid(fragment)
    return fragment


def _mark_as_valid(chunk: Fragment) -> int:
    """Mark a chunk of valid nodes and the chunks in it, and return how many levels those nodes take."""
    levels = 0
    if chunk._height:
        for part in chunk._items:
            levels = max(levels, _mark_as_valid(part))
    else:
        for node in chunk._items:
            if node._content._levels >= levels:
                levels = node._content._levels + 1
    chunk._levels = levels
    return levels


def _are_in_order(marks: tuple[Mark, ...]) -> bool:
    """Tell whether marks are a set for the usual reason: their ranks rise, and no type excludes another."""
    for index in range(1, len(marks)):
        kind = marks[index].type
        for before in range(index):
            earlier = marks[before].type
            if earlier.rank >= kind.rank or earlier in kind.excluded or kind in earlier.excluded:
                return False
    return True


def _is_mark_set(marks: tuple[Mark, ...]) -> bool:
    try:
        check_mark_set(marks)
    except ContentError:
        return False
    return True


def has_undeclared(given: Any, attributes: AttributeSet) -> bool:
    """Tell whether the JSON of attributes may hold one that the type lacks."""
    if type(given) is not dict:
        return given is not None
    values, declared = given, attributes._rules
    for name in values:  # noqa: SIM110 (much faster than any())
        if name not in declared:
            return True
    return False
