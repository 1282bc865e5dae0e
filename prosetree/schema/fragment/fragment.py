"""A node's children as callers see them: a sequence of nodes that can be cut by position. `btree` stores them."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain
from typing import TYPE_CHECKING, Any, TypeAlias, TypedDict, cast

from prosetree.arguments import blame_arguments, explains_arguments, wrong_argument
from prosetree.compiled.guard import check_stack
from prosetree.compiled.signatures import keep_signature
from prosetree.errors import PositionError, brief
from prosetree.limits import with_stack
from prosetree.schema.fragment.btree import Chunk, build_tree, make_chunk
from prosetree.schema.fragment.diff import common_length
from prosetree.schema.layout import NodeLayout
from prosetree.schema.utf16 import join_text, utf16_slice

if TYPE_CHECKING:
    from prosetree.schema.node import Node
    from prosetree.schema.schema import Schema

Visitor: TypeAlias = "Callable[[Node, int, Node | None, int], bool | None]"
"""Takes a node, its position, its parent and its index. Returning `False` skips the node's children."""
LeafText: TypeAlias = "str | Callable[[Node], str] | None"
Content: TypeAlias = "Fragment | Node | Sequence[Node] | None"

_FEW_POSITIONS = 8


class IndexAndOffset(TypedDict):
    """A child's index, and the position at which it starts."""

    index: int
    offset: int


class DiffEnd(TypedDict):
    """Where the last difference between two fragments ends, in each of them."""

    a: int
    b: int


def check_position(pos: object, size: int, what: str = "position") -> None:
    """Raise a `PositionError` unless `pos` is a whole number from 0 to `size`."""
    if type(pos) is not int:
        raise PositionError(f"{what} must be a whole number, not {brief(pos)}")
    if not 0 <= pos <= size:
        place = f"{what} {brief(pos)}"
        raise PositionError(f"{place} is out of range; expected 0 to {size}" if size >= 0 else f"no {place}")


def check_range(from_: int, to: int, size: int) -> None:
    """Raise a `PositionError` unless `from_` and `to` are positions up to `size`, in order."""
    if not (type(from_) is int and type(to) is int and 0 <= from_ <= to <= size):
        check_position(from_, size)
        check_position(to, size)
        raise PositionError(f"the range {from_} to {to} ends before it starts")


class Fragment(Chunk):
    """An immutable sequence of nodes. Finding, cutting and replacing children take logarithmic time.

    Like every engine value, a fragment is true even when it is empty, so that `if` tells it from `None`.
    """

    __slots__ = ()

    empty = cast("Fragment", None)  # set below the class

    def __init__(self, content: Iterable[Node] = ()) -> None:
        """Hold `content`, joining adjacent text that has the same marks."""
        tree = fragment_of(content)
        self._items = tree._items
        self._height = tree._height
        self._size = tree._size
        self._count = tree._count
        self._levels = self._depth = 0
        self._memo = None

    @staticmethod
    def from_array(array: Iterable[Node]) -> Fragment:
        """Return a fragment of these nodes, as the constructor does."""
        return fragment_of(array)

    @staticmethod
    def from_(nodes: Content) -> Fragment:
        """Return nothing, a node, a sequence of nodes or a fragment as a fragment."""
        return as_fragment(nodes)

    @staticmethod
    def from_json(schema: Schema, value: object) -> Fragment:
        """Read a list of nodes from parsed JSON. `None` gives the empty fragment."""
        try:
            return schema._reader.fragment(value, 0) if value is not None else _EMPTY
        except AttributeError as error:
            blame_arguments(error, Fragment.from_json, (schema, value), {})
            raise

    def to_json(self) -> list[dict[str, Any]] | None:
        """Return ProseMirror's JSON for the children, which is `None` if there are none."""
        return [node.to_json() for node in self] or None

    @property
    def size(self) -> int:
        """How many positions the children take."""
        return self._size

    @property
    def child_count(self) -> int:
        """How many children there are."""
        return self._count

    @property
    def content(self) -> tuple[Node, ...]:
        """All the children; on a wide fragment this takes linear time."""
        return tuple(self) if self._height else self._items

    @property
    def first_child(self) -> Node | None:
        """The first child, or `None` if there is none."""
        return self._child(0) if self._count else None

    @property
    def last_child(self) -> Node | None:
        """The last child, or `None` if there is none."""
        return self._child(self._count - 1) if self._count else None

    def child(self, index: int) -> Node:
        """Return the child at `index`, or raise a `PositionError`."""
        if type(index) is not int or not 0 <= index < self._count:
            check_position(index, self._count - 1, "child index")
        node: Node = self._child(index)
        return node

    def maybe_child(self, index: int) -> Node | None:
        """Return the child at `index`, or `None` if there is none. A negative index finds none."""
        return self.child(index) if 0 <= index < self._count else None

    def find_index(self, pos: int) -> IndexAndOffset:
        """Return the index of the child that starts at or holds `pos`, and where that child starts."""
        check_position(pos, self._size)
        index, offset, _ = self._locate(pos)
        return {"index": index, "offset": offset}

    @explains_arguments
    def for_each(self, f: Callable[[Node, int, int], object]) -> None:
        """Call `f` with each child, its offset and its index."""
        check_stack()  # `f` may come back here
        offset = 0
        for index, node in enumerate(self):
            f(node, offset, index)
            offset += node._size

    @with_stack
    def nodes_between(self, from_: int, to: int, f: Visitor, node_start: int = 0, parent: Node | None = None) -> None:
        """Call `f` for every descendant that overlaps the range, parents first; `node_start` is added to positions."""
        check_position(from_, self._size)
        check_position(to, self._size)
        self._visit(from_, to, f, node_start, parent, 0)

    def _visit(self, from_: int, to: int, f: Visitor, base: int, parent: Node | None, index: int) -> None:
        """Visit this chunk, which starts at position `base` and at child `index`. The range counts from its start."""
        check_stack()
        start = 0
        if self._height:
            for chunk in self._items:
                if start >= to:
                    break
                if start + chunk._size > from_:
                    chunk._visit(from_ - start, to - start, f, base + start, parent, index)
                index += chunk._count
                start += chunk._size
            return
        for node in self._items:
            if start >= to:
                break
            end = start + node._size
            if end > from_ and f(node, base + start, parent, index) is not False and node._content._size:
                chunk = node._content
                chunk._visit(from_ - start - 1, to - start - 1, f, base + start + 1, node, 0)
            index += 1
            start = end

    @with_stack
    def descendants(self, f: Visitor) -> None:
        """Call `f(node, pos, parent, index)` for every node in the fragment, as `nodes_between` does."""
        self._visit(0, self._size, f, 0, None, 0)

    def text_between(self, from_: int, to: int, block_separator: str | None = None, leaf_text: LeafText = None) -> str:
        """Return the text in a range, with `block_separator` between blocks and `leaf_text` for other leaves."""
        parts: list[str] = []

        def collect(node: Node, pos: int, _parent: Node | None, _index: int) -> None:
            if node._text is not None:
                whole = from_ <= pos and pos + node._size <= to
                parts.append(node._text if whole else utf16_slice(node._text, max(from_ - pos, 0), to - pos))
                return
            kind = node._type
            text = (leaf_text or kind.spec.get("leafText") or "") if kind.is_leaf else ""
            text = text(node) if callable(text) else text
            if block_separator and (kind.is_textblock or (text and kind.is_block)):
                separators.append(len(parts))
                parts.append(block_separator)
            parts.append(text)

        separators: list[int] = []
        self.nodes_between(from_, to, collect)
        if separators:
            parts[separators[0]] = ""
        return "".join(parts)

    def append(self, other: Fragment) -> Fragment:
        """Return these children followed by those of `other`, joining text that meets with the same marks."""
        if not isinstance(other, Fragment):
            raise wrong_argument("Fragment.append", "other", other, "Fragment")
        return self._append(other)

    def _append(self, other: Fragment) -> Fragment:
        if not other._count:
            return self
        if not self._count:
            return other
        last, first = self._child(self._count - 1), other._child(0)
        if last._text is None or first._text is None or last._marks != first._marks:
            return self._concat(other)
        joined = last._with_text(join_text(last._text, first._text), last._size + first._size)
        return self._with_child(self._count - 1, joined)._concat(other._between(1, other._count))

    @with_stack
    def cut(self, from_: int, to: int | None = None) -> Fragment:
        """Return the part between two positions. Children that the range enters are cut too."""
        if to is None:
            to = self._size
        check_position(from_, self._size)
        check_position(to, self._size)
        return self._cut(from_, to)

    def _cut(self, from_: int, to: int) -> Fragment:
        """Take the children that the range touches, then trim the first and the last. The range may stick out."""
        if from_ <= 0 and to >= self._size:
            return self
        from_, to = max(from_, 0), min(to, self._size)
        if to <= from_:
            return _EMPTY
        first_index, first_start, first = self._locate(from_)
        last_index, last_start, last = self._locate(to - 1)
        part = self._between(first_index, last_index + 1)
        if first_start < from_ or to < first_start + first._size:
            part = part._with_child(0, first._clip(from_ - first_start, to - first_start))
        if last_index > first_index and to < last_start + last._size:
            part = part._with_child(part._count - 1, last._clip(0, to - last_start))
        return part

    def cut_by_index(self, from_: int, to: int | None = None) -> Fragment:
        """Return the children from index `from_` up to, and without, index `to`."""
        if to is None:
            to = self._count
        check_position(from_, self._count, "child index")
        check_position(to, self._count, "child index")
        return self._between(from_, to)

    def replace_child(self, index: int, node: Node) -> Fragment:
        """Return a fragment with `node` in place of the child at `index`."""
        if type(index) is not int or not 0 <= index < self._count:
            check_position(index, self._count - 1, "child index")
        if not isinstance(node, NodeLayout):
            raise wrong_argument("Fragment.replace_child", "node", node, "Node")
        return self._with_child(index, node)

    def add_to_start(self, node: Node) -> Fragment:
        """Return a fragment with `node` before these children. Unlike `append`, it joins no text."""
        return as_fragment(node)._concat(self)

    def add_to_end(self, node: Node) -> Fragment:
        """Return a fragment with `node` after these children. Unlike `append`, it joins no text."""
        return self._concat(as_fragment(node))

    @explains_arguments
    def find_diff_start(self, other: Fragment, pos: int = 0) -> int | None:
        """Return the first position at which the two differ, counted from `pos`, or `None` if they are equal."""
        same = common_length(self, other, backwards=False)
        return None if same is None else pos + same

    @explains_arguments
    def find_diff_end(self, other: Fragment, pos: int | None = None, other_pos: int | None = None) -> DiffEnd | None:
        """Return where the last difference ends, as `a` in this fragment and `b` in `other`, or `None`."""
        same = common_length(self, other, backwards=True)
        if same is None:
            return None
        end, other_end = self._size if pos is None else pos, other._size if other_pos is None else other_pos
        return {"a": end - same, "b": other_end - same}

    def eq(self, other: Fragment) -> bool:
        """Tell whether the two hold equal nodes, as `==` does."""
        if not isinstance(other, Fragment):
            raise wrong_argument("Fragment.eq", "other", other, "Fragment")
        if self is other:
            return True
        return self._size == other._size and self._count == other._count and common_length(self, other, False) is None

    @with_stack
    def to_string_inner(self) -> str:
        """Return what `str` does, without the angle brackets."""
        return self._string()

    def _string(self) -> str:
        check_stack()
        return ", ".join([node._string() for node in self])

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Fragment) and self.eq(other)

    @with_stack
    def __hash__(self) -> int:
        return self._hash()

    def _hash(self) -> int:
        check_stack()
        return hash(tuple([node._hash() for node in self]))

    def _nesting(self) -> int:
        """Return how deep the nodes nest, or a bound if that is small. It is remembered, and takes no recursion."""
        pending = [] if self._known_nesting() else [self]
        while pending:
            chunk, waiting, deepest = pending[-1], len(pending), 0
            for item in chunk._items:
                part = item if chunk._height else item._content
                known = part._known_nesting()
                if not known:
                    pending.append(part)
                elif known > deepest:
                    deepest = known
            if len(pending) == waiting:
                chunk._depth = deepest + (not chunk._height)
                while pending and pending[-1]._known_nesting():  # A chunk may be in the tree more than once.
                    pending.pop()
        return self._known_nesting()

    def _known_nesting(self) -> int:
        return self._levels or self._depth or (self._size // 2 + 1 if self._size < _FEW_POSITIONS else 0)

    def __iter__(self) -> Iterator[Node]:
        return chain.from_iterable(self._items) if self._height else iter(self._items)

    def __reversed__(self) -> Iterator[Node]:
        return chain.from_iterable(map(reversed, reversed(self._items))) if self._height else reversed(self._items)

    def __len__(self) -> int:
        return self._count

    def __bool__(self) -> bool:
        return True

    def __str__(self) -> str:
        return f"<{self.to_string_inner()}>"

    @with_stack
    def __repr__(self) -> str:
        return f"<Fragment {self._describe(300)}>"

    def _describe(self, room: int) -> str:
        """Return the children for a `repr`, in about `room` characters."""
        check_stack()
        parts: list[str] = []
        for node in self:
            if room <= 0:
                parts.append(f"... {self._count - len(parts)} more")
                break
            parts.append(node._describe(room))
            room -= len(parts[-1]) + 2
        return ", ".join(parts)

    def __reduce__(self) -> tuple[Any, ...]:
        return Fragment, (self.content,)


keep_signature(Fragment)
_EMPTY = Fragment.empty = make_chunk(Fragment, (), 0, 0, 0)


def as_fragment(content: Any) -> Fragment:
    """Return nothing, a node, a sequence of nodes or a fragment as a fragment."""
    if content is None:
        return _EMPTY
    if isinstance(content, Fragment):
        return content
    if isinstance(content, NodeLayout):
        node = content
        return make_chunk(Fragment, (node,), 0, node._size, 1)
    return fragment_of(content)


def fragment_of(content: Iterable[Node]) -> Fragment:
    """Return a fragment of these nodes, in which adjacent text with the same marks is joined."""
    nodes: list[Node] = []
    run: list[str] = []  # the texts that the last of `nodes` is to have, if there are several
    last = None
    try:
        items = iter(content)
    except TypeError:
        raise wrong_argument("Fragment", "content", content, "a list of Node") from None
    for item in items:
        if not isinstance(item, NodeLayout):
            raise wrong_argument("Fragment", "each child", item, "Node")
        node = item
        if node._text is not None and last is not None and last._text is not None and last._marks == node._marks:
            run += (node._text,) if run else (last._text, node._text)
            continue
        if run:
            nodes[-1] = nodes[-1].with_text("".join(run))
            run = []
        nodes.append(node)
        last = node
    if run:
        nodes[-1] = nodes[-1].with_text("".join(run))
    return build_tree(Fragment, tuple(nodes), 0)
