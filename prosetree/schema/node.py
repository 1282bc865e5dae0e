"""The nodes that a document is made of."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING, Any, TypedDict

from prosetree.arguments import advice, described, explains_arguments, wrong_argument
from prosetree.compiled.guard import check_stack
from prosetree.compiled.shortcuts import allocate
from prosetree.compiled.signatures import keep_signature
from prosetree.errors import ContentError, brief
from prosetree.limits import LARGE, SHALLOW, paused_gc, with_stack
from prosetree.schema.attributes import Attrs
from prosetree.schema.content.validation import check_tree
from prosetree.schema.display import html_view
from prosetree.schema.fragment.focus import Focus, depth_at
from prosetree.schema.fragment.fragment import Fragment, LeafText, Visitor, check_position, check_range
from prosetree.schema.json_text import parse_json, write_json
from prosetree.schema.layout import NodeLayout
from prosetree.schema.mark import Mark
from prosetree.schema.replace import replace_range
from prosetree.schema.resolved import ResolvedPos
from prosetree.schema.slice import Slice
from prosetree.schema.utf16 import measure, utf16_slice
from prosetree.schema.values import EMPTY, FlatDict, same_value, thaw

if TYPE_CHECKING:
    from prosetree.schema.content.match import ContentMatch
    from prosetree.schema.schema import Schema
    from prosetree.schema.types import MarkType, NodeType


class ChildInfo(TypedDict):
    """A child, if there is one, with its index and the position at which it starts."""

    node: Node | None
    index: int
    offset: int


class Node(NodeLayout):
    """An immutable node; a document is one too. Make nodes with `Schema.node`, `Schema.text` or `NodeType.create`.

    Positions count UTF-16 code units of text, one for each other leaf, and one for entering or leaving any other node.
    They start at 0 before the node's first child.
    """

    __slots__ = ()

    def __init__(
        self, type: NodeType, attrs: Attrs, content: Fragment, marks: tuple[Mark, ...], size: int, text: str | None
    ) -> None:
        self._type = type
        self._attrs = attrs
        self._content = content
        self._marks = marks
        self._size = size
        self._text = text
        self._view = None

    @property
    def type(self) -> NodeType:
        """The node's type, which belongs to its schema."""
        return self._type

    @property
    def attrs(self) -> Attrs:
        """The value of every attribute that the type declares. It cannot be changed."""
        return self._attrs

    @property
    def content(self) -> Fragment:
        """The children. Text and other leaves have the empty fragment."""
        return self._content

    @property
    def marks(self) -> tuple[Mark, ...]:
        """The marks on this node, in the schema's order."""
        return self._marks

    @property
    def text(self) -> str | None:
        """A text node's text, which is never empty; `None` for other nodes."""
        return self._text

    @property
    def node_size(self) -> int:
        """How many positions this node takes in its parent."""
        return self._size

    @property
    def child_count(self) -> int:
        """How many children the node has."""
        return self._content._count

    @property
    def children(self) -> tuple[Node, ...]:
        """All the children as a tuple. This takes linear time; `child` does not."""
        return self._content.content

    @property
    def first_child(self) -> Node | None:
        """The first child, or `None` if there is none."""
        return self._content.first_child

    @property
    def last_child(self) -> Node | None:
        """The last child, or `None` if there is none."""
        return self._content.last_child

    @property
    def is_block(self) -> bool:
        """Whether the node is not inline."""
        return self._type.is_block

    @property
    def is_textblock(self) -> bool:
        """Whether the node is a block with inline content, such as a paragraph."""
        return self._type.is_textblock

    @property
    def inline_content(self) -> bool:
        """Whether the node's type takes inline children."""
        return self._type.inline_content

    @property
    def is_inline(self) -> bool:
        """Whether the node is text, or of a type that can stand among text."""
        return self._type.is_inline

    @property
    def is_text(self) -> bool:
        """Whether this is a text node."""
        return self._text is not None

    @property
    def is_leaf(self) -> bool:
        """Whether the node's type allows no children."""
        return self._type.is_leaf

    @property
    def is_atom(self) -> bool:
        """Whether the node is edited as one unit: it is a leaf, or its spec says `atom`."""
        return self._type.is_atom

    @property
    def text_content(self) -> str:
        """All the text in this node, with nothing between its blocks."""
        if self._text is not None:
            return self._text
        if self._type.is_leaf:
            return Fragment.from_(self).text_between(0, 1)
        return self._content.text_between(0, self._content._size)

    def child(self, index: int) -> Node:
        """Return the child at `index`, or raise a `PositionError`."""
        return self._content.child(index)

    def maybe_child(self, index: int) -> Node | None:
        """Return the child at `index`, or `None` if there is none. A negative index finds none."""
        return self._content.maybe_child(index)

    @explains_arguments
    def for_each(self, f: Callable[[Node, int, int], object]) -> None:
        """Call `f` with each child, its offset and its index."""
        self._content.for_each(f)

    def nodes_between(self, from_: int, to: int, f: Visitor, start_pos: int = 0) -> None:
        """Call `f(node, pos, parent, index)` for each descendant in the range. Returning `False` skips its children."""
        self._content.nodes_between(from_, to, f, start_pos, self)

    def descendants(self, f: Visitor) -> None:
        """Call `f(node, pos, parent, index)` for every descendant. Returning `False` skips a node's children."""
        self.nodes_between(0, self._content._size, f)

    def text_between(self, from_: int, to: int, block_separator: str | None = None, leaf_text: LeafText = None) -> str:
        """Return the text in a range, with `block_separator` between blocks and `leaf_text` for other leaves."""
        if self._text is None:
            return self._content.text_between(from_, to, block_separator, leaf_text)
        check_range(from_, to, self._size)
        return utf16_slice(self._text, from_, to)

    def same_markup(self, other: Node) -> bool:
        """Tell whether the two have the same type, attributes and marks."""
        if not isinstance(other, Node):
            raise wrong_argument("Node.same_markup", "other", other, "Node")
        return self._type is other._type and self._marks == other._marks and same_value(self._attrs, other._attrs)

    @explains_arguments
    def has_markup(self, type: NodeType, attrs: Attrs | None = None, marks: Sequence[Mark] | None = None) -> bool:
        """Tell whether the node has this type, these attributes (or else the defaults) and just these marks."""
        wanted = (type.default_attrs or EMPTY) if attrs is None else attrs
        return self._type is type and self._marks == tuple(marks or ()) and same_value(self._attrs, wanted)

    def eq(self, other: Node) -> bool:
        """Tell whether the two have the same markup and equal content, as `==` does."""
        if not isinstance(other, Node):
            raise wrong_argument("Node.eq", "other", other, "Node")
        return self is other or (
            self._text == other._text and self.same_markup(other) and self._content.eq(other._content)
        )

    def copy(self, content: Fragment | None = None) -> Node:
        """Return a node with the same markup around `content`, or around nothing."""
        if content is None:
            content = Fragment.empty
        elif not isinstance(content, Fragment):
            raise wrong_argument("Node.copy", "content", content, "Fragment", "None")
        return self._with_content(content)

    def _with_content(self, content: Fragment) -> Node:
        if content is self._content:
            return self
        node = allocate(Node)  # `make_node` written out: a keystroke comes here once for each level
        node._type = self._type
        node._attrs = self._attrs
        node._content = content
        node._marks = self._marks
        node._size = self._size + content._size - self._content._size
        node._text = self._text
        node._view = None
        return node

    def mark(self, marks: Sequence[Mark]) -> Node:
        """Return this node with `marks` in place of its own."""
        return make_node(self._type, self._attrs, self._content, tuple(marks), self._size, self._text)

    def with_text(self, text: str) -> Node:
        """Return a text node with this one's marks."""
        if self._text is None:
            raise ContentError(f"{self._type.name} is not a text node")
        return text_node(self._type, text, self._marks)

    def _with_text(self, text: str, size: int) -> Node:
        return make_node(self._type, EMPTY, self._content, self._marks, size, text)

    @with_stack
    def cut(self, from_: int, to: int | None = None) -> Node:
        """Return this node with only the content, or the text, between two positions."""
        if self._text is None:
            return self.copy(self._content.cut(from_, to))
        check_range(from_, self._size if to is None else to, self._size)
        return self.with_text(utf16_slice(self._text, from_, to))

    def _clip(self, from_: int, to: int) -> Node:
        """Cut at positions that count from just before this node, and may lie outside it."""
        text = self._text
        if text is None:
            check_stack()
            content = self._content
            return self._with_content(content._cut(from_ - 1, to - 1))
        to = min(to, self._size)
        return self._with_text(text[from_:to] if len(text) == self._size else utf16_slice(text, from_, to), to - from_)

    def slice(self, from_: int, to: int | None = None, include_parents: bool = False) -> Slice:
        """Cut out a range as a slice, which is open at each end by as many nodes as the cut goes through there.

        Nodes that hold the whole range are left out, unless `include_parents` is true.
        """
        if to is None:
            to = self._content._size
        check_range(from_, to, self._content._size)
        if from_ == to:
            return Slice.empty
        return _slice(self._content, from_, to, bool(include_parents))

    def replace(self, from_: int, to: int, slice: Slice) -> Node:
        """Return this node with `slice` in place of a range. Raises `ReplaceError` unless the result is valid."""
        if not isinstance(slice, Slice):
            raise wrong_argument("Node.replace", "slice", slice, "Slice")
        return replace_range(self, from_, to, slice)

    def node_at(self, pos: int) -> Node | None:
        """Return the node that starts at `pos`, or the text node that holds it."""
        check_position(pos, self._content._size)
        return Focus(self._content, pos, pos).child

    def child_after(self, pos: int) -> ChildInfo:
        """Return the direct child that starts at or holds `pos`, with its index and offset."""
        check_position(pos, self._content._size)
        index, offset, node = self._content._locate(pos)
        return {"node": node, "index": index, "offset": offset}

    def child_before(self, pos: int) -> ChildInfo:
        """Return the direct child that ends at or holds `pos`, with its index and offset."""
        check_position(pos, self._content._size)
        return self.child_after(pos - 1) if pos else {"node": None, "index": 0, "offset": 0}

    def resolve(self, pos: int) -> ResolvedPos:
        """Return `pos` with its context, or raise a `PositionError`."""
        return ResolvedPos(self, pos)

    @explains_arguments
    def range_has_mark(self, from_: int, to: int, type: Mark | MarkType) -> bool:
        """Tell whether any node in the range has the mark, or a mark of the type."""
        found = False

        def look(node: Node, _pos: int, _parent: Node | None, _index: int) -> bool:
            nonlocal found
            found = found or bool(type.is_in_set(node._marks))
            return not found

        if to > from_:
            self.nodes_between(from_, to, look)
        return found

    def content_match_at(self, index: int) -> ContentMatch:
        """Return the state of this node's content expression before the child at `index`."""
        match = self._type.content_match.match_fragment(self._content, 0, index)
        if match is None:
            raise ContentError(f"{self._type.name} has invalid content before child {index}")
        return match

    def can_replace(
        self, from_: int, to: int, replacement: Fragment = Fragment.empty, start: int = 0, end: int | None = None
    ) -> bool:
        """Tell whether the children `start` to `end` of `replacement` may replace those between two indices."""
        match = self.content_match_at(from_).match_fragment(replacement, start, end)
        if not self._ends_after(match, to):
            return False
        if start != 0 or end is not None:
            replacement = replacement._between(*slice(start, end).indices(replacement._count)[:2])
        return self._type.allows_marks_of(replacement)

    def can_replace_with(self, from_: int, to: int, type: NodeType, marks: Sequence[Mark] | None = None) -> bool:
        """Tell whether one node of `type` may replace the children between two indices."""
        if marks and not self._type.allows_marks(marks):
            return False
        return self._ends_after(self.content_match_at(from_).match_type(type), to)

    def _ends_after(self, match: ContentMatch | None, index: int) -> bool:
        final = match and match.match_fragment(self._content, index)
        return final is not None and final.valid_end

    def can_append(self, other: Node) -> bool:
        """Tell whether the content of `other` may follow this node's; if it has none, whether the two can join."""
        if not isinstance(other, Node):
            raise wrong_argument("Node.can_append", "other", other, "Node")
        if other._content._size:
            return self.can_replace(self.child_count, self.child_count, other._content)
        return self._type.compatible_content(other._type)

    @with_stack
    def check(self) -> None:
        """Raise a `ContentError` with the path of the first node that breaks the schema."""
        check_tree(self)

    def to_json(self) -> dict[str, Any]:
        """Return ProseMirror's JSON for this node, as new dicts and lists."""
        return _write(self) if self._size < SHALLOW else _write_large(self)

    @staticmethod
    def from_json(schema: Schema, json_data: object) -> Node:
        """Read a node from parsed JSON, as `Schema.node_from_json` does."""
        if not hasattr(schema, "node_from_json"):
            raise wrong_argument("Node.from_json", "schema", schema, "Schema")
        return schema.node_from_json(json_data)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Node) and self.eq(other)

    def __hash__(self) -> int:
        return self._hash() if self._size < SHALLOW else _hash_deep(self)

    def _hash(self) -> int:
        return hash((self._type.name, self._attrs, self._marks, self._text or self._content._hash()))

    def _nesting(self) -> int:
        return (self._content._levels or self._content._depth or self._content._nesting()) + 1

    def __iter__(self) -> Iterator[Node]:
        return iter(self._content)

    @with_stack
    def __str__(self) -> str:
        return self._string()

    def _string(self) -> str:
        inner = f"({self._content._string()})" if self._content._size else ""
        return self._in_marks(self._type.name + inner if self._text is None else write_json(self._text))

    @with_stack
    def __repr__(self) -> str:
        return f"<Node {self._describe(300)}>"

    def _repr_html_(self) -> str | None:
        return html_view(self)

    def _describe(self, room: int) -> str:
        if self._text is not None:
            return self._in_marks(write_json(self._text if len(self._text) <= 80 else self._text[:77] + "..."))
        defaults = self._type.default_attrs or EMPTY
        parts = [f"{name}={brief(value)}" for name, value in self._attrs.items() if value != defaults.get(name)]
        if self._content._size:
            parts.insert(0, self._content._describe(room - len(self._type.name)))
        return self._in_marks(f"{self._type.name}({', '.join(parts)})" if parts else self._type.name)

    def _in_marks(self, text: str) -> str:
        return "".join(f"{mark.type.name}(" for mark in self._marks) + text + ")" * len(self._marks)

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickle, (self._type.schema, write_json(self.to_json()))


keep_signature(Node)


def make_node(
    kind: NodeType, attrs: Attrs, content: Fragment, marks: tuple[Mark, ...], size: int, text: str | None
) -> Node:
    """Return a node of parts that the caller vouches for. This is the constructor, but quicker to call."""
    node = allocate(Node)
    node._type = kind
    node._attrs = attrs
    node._content = content
    node._marks = marks
    node._size = size
    node._text = text
    node._view = None
    return node


def require_document(doc: object) -> None:
    """Raise a `ContentError` unless `doc` is a node of its schema's top type."""
    if not isinstance(doc, Node) or doc.type is not doc.type.schema.top_node_type:
        raise ContentError(f"expected a document, such as `loads` gives, not {described(doc)}{advice(doc, 'Node')}")


def _slice(content: Fragment, from_: int, to: int, include_parents: bool) -> Slice:
    if not include_parents:
        focus = Focus(content, from_, to)
        content, from_, to = focus.content, focus.from_, focus.to
    open_start, open_end = depth_at(content, from_), depth_at(content, to)
    is_deep = open_start > SHALLOW or open_end > SHALLOW  # `cut` asks for stack, which takes time
    return Slice(content.cut(from_, to) if is_deep else content._cut(from_, to), open_start, open_end)


def _write(node: Node) -> dict[str, Any]:
    """Return a node's JSON, with keys in the browser's order. The usual shapes are built as one literal, for speed."""
    if node._text is not None:
        if node._marks:
            return {"type": "text", "marks": list(map(Mark.to_json, node._marks)), "text": node._text}
        return {"type": "text", "text": node._text}
    check_stack()
    attrs, content = node._attrs, node._content
    if content._count == 1:
        children = [_write(content._items[0])]
    else:
        children = []
        for child in content if content._height else content._items:
            children.append(_write(child))
    data: dict[str, Any]
    if attrs is EMPTY:
        data = {"type": node._type.name, "content": children}
    else:
        values = attrs.copy() if type(attrs) is FlatDict else thaw(attrs)
        data = {"type": node._type.name, "attrs": values, "content": children}
    if not children:
        del data["content"]
    if node._marks:
        data["marks"] = list(map(Mark.to_json, node._marks))
    return data


@with_stack
def _write_large(node: Node) -> dict[str, Any]:
    with paused_gc(node._size >= LARGE):
        return _write(node)


_hash_deep = with_stack(Node._hash)
_NO_CONTENT = Fragment.empty


def _unpickle(schema: Schema, text: str) -> Node:
    return schema.node_from_json(parse_json(text))


def text_node(text_type: NodeType, text: object, marks: tuple[Mark, ...]) -> Node:
    """Return a text node, or raise a `ContentError` if `text` is empty or no string."""
    if not isinstance(text, str) or not text:
        raise ContentError(f"a text node needs a string that is not empty, not {brief(text)}")
    if type(text) is not str:
        text = "".join([text])  # A subclass, such as a template's safe string, may change what `+` and `[:]` do.
    if text.isascii():
        return make_node(text_type, EMPTY, _NO_CONTENT, marks, len(text), text)
    whole, size = measure(text)
    return make_node(text_type, EMPTY, _NO_CONTENT, marks, size, whole)
