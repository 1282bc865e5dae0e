"""A node's children.

Up to `WIDTH` children are one tuple. More make a persistent B-tree whose inner nodes, the chunks, are fragments too:
an edit copies one path of it, and whatever has been worked out about the other chunks stays true.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain
from typing import TYPE_CHECKING, Any, ClassVar, TypeAlias, TypedDict

from prosetree.errors import PositionError, brief
from prosetree.schema.fragment.diff import DiffEnd, find_diff_end, find_diff_start
from prosetree.schema.utf16 import join_text, utf16_slice
from prosetree.schema.values import Immutable

if TYPE_CHECKING:
    from prosetree.schema.node import Node
    from prosetree.schema.schema import Schema

WIDTH = 32
"""The most items in a chunk."""
MIN_WIDTH = 8
"""The fewest items in a chunk other than the root."""

Visitor: TypeAlias = "Callable[[Node, int, Node | None, int], bool | None]"
"""Takes a node, its position, its parent and its index. Returning `False` skips the node's children."""
LeafText: TypeAlias = "str | Callable[[Node], str] | None"
Content: TypeAlias = "Fragment | Node | Sequence[Node] | None"


class IndexAndOffset(TypedDict):
    index: int
    offset: int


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


class Fragment(Immutable):
    """An immutable sequence of nodes. Finding, cutting and replacing children take logarithmic time.

    Like every engine value, a fragment is true even when it is empty, so that `if` tells it from `None`.
    """

    __slots__ = ("_count", "_height", "_items", "_levels", "_memo", "_size")

    _items: tuple[Any, ...]  # nodes at height 0, else chunks of the height below
    _height: int
    _size: int
    _count: int
    _levels: int  # how deep the nodes in it nest, once they are known to be valid; else 0
    _memo: dict[Any, Any] | None  # what has been worked out about these children

    empty: ClassVar[Fragment]

    def __new__(cls, content: Iterable[Node] = ()) -> Fragment:
        """Hold `content`, joining adjacent text that has the same marks."""
        nodes: list[Node] = []
        run: list[str] = []
        for node in content:
            if node._text is not None and nodes and nodes[-1]._text is not None and nodes[-1]._marks == node._marks:
                run.append(node._text)
                continue
            if run:
                nodes[-1] = nodes[-1].with_text("".join([nodes[-1].text_content, *run]))
                run = []
            nodes.append(node)
        if run:
            nodes[-1] = nodes[-1].with_text("".join([nodes[-1].text_content, *run]))
        return _build(tuple(nodes), 0)

    @staticmethod
    def from_array(array: Iterable[Node]) -> Fragment:
        return Fragment(array)

    @staticmethod
    def from_(nodes: Content) -> Fragment:
        """Return nothing, a node, a sequence of nodes or a fragment as a fragment."""
        if nodes is None:
            return _EMPTY
        if isinstance(nodes, Fragment):
            return nodes
        if hasattr(nodes, "_marks"):
            node: Any = nodes
            return make_chunk((node,), 0, node._size, 1)
        return Fragment(nodes)

    @staticmethod
    def from_json(schema: Schema, value: object) -> Fragment:
        return schema._reader.fragment(value, 0) if value is not None else _EMPTY

    def to_json(self) -> list[dict[str, Any]] | None:
        return [node.to_json() for node in self] or None

    @property
    def size(self) -> int:
        """How many positions the children take."""
        return self._size

    @property
    def child_count(self) -> int:
        return self._count

    @property
    def content(self) -> tuple[Node, ...]:
        """All the children; on a wide fragment this takes linear time."""
        return tuple(self) if self._height else self._items

    @property
    def first_child(self) -> Node | None:
        return self.maybe_child(0)

    @property
    def last_child(self) -> Node | None:
        return self.maybe_child(self._count - 1)

    def child(self, index: int) -> Node:
        """Return the child at `index`, or raise a `PositionError`."""
        if type(index) is not int or not 0 <= index < self._count:
            check_position(index, self._count - 1, "child index")
        chunk = self
        while chunk._height:
            for chunk in chunk._items:  # noqa: B020
                if index < chunk._count:
                    break
                index -= chunk._count
        node: Node = chunk._items[index]
        return node

    def maybe_child(self, index: int) -> Node | None:
        return self.child(index) if 0 <= index < self._count else None

    def find_index(self, pos: int) -> IndexAndOffset:
        """Return the index of the child that starts at or holds `pos`, and where that child starts."""
        check_position(pos, self._size)
        index, offset, _ = self._locate(pos)
        return {"index": index, "offset": offset}

    def _locate(self, pos: int) -> tuple[int, int, Any]:
        """Return the index, start and node of the child that starts at or holds `pos`; no node at the end."""
        if pos >= self._size:
            return self._count, self._size, None
        chunk, index, rest = self, 0, pos
        while chunk._height:
            for chunk in chunk._items:  # noqa: B020
                if rest < chunk._size:
                    break
                rest -= chunk._size
                index += chunk._count
        for node in chunk._items:
            if rest < node._size:
                break
            rest -= node._size
            index += 1
        return index, pos - rest, node

    def _offset_of(self, index: int) -> int:
        """Return where the child at `index` starts."""
        if index >= self._count:
            return self._size
        chunk, offset = self, 0
        while chunk._height:
            for chunk in chunk._items:  # noqa: B020
                if index < chunk._count:
                    break
                index -= chunk._count
                offset += chunk._size
        for node in chunk._items[:index]:
            offset += node._size
        return offset

    def _facts(self) -> dict[Any, Any]:
        if self._memo is None:
            self._memo = {}
        return self._memo

    def for_each(self, f: Callable[[Node, int, int], object]) -> None:
        """Call `f` with each child, its offset and its index."""
        offset = 0
        for index, node in enumerate(self):
            f(node, offset, index)
            offset += node._size

    def nodes_between(self, from_: int, to: int, f: Visitor, node_start: int = 0, parent: Node | None = None) -> None:
        """Call `f` for every descendant that overlaps the range, parents first; `node_start` is added to positions."""
        check_position(from_, self._size)
        check_position(to, self._size)
        self._visit(from_, to, f, node_start, parent, 0)

    def _visit(self, from_: int, to: int, f: Visitor, base: int, parent: Node | None, index: int) -> None:
        start = 0
        for item in self._items:
            if start >= to:
                break
            end = start + item._size
            if self._height:
                if end > from_:
                    item._visit(from_ - start, to - start, f, base + start, parent, index)
                index += item._count
            else:
                if end > from_ and f(item, base + start, parent, index) is not False and item._content._size:
                    item._content._visit(from_ - start - 1, to - start - 1, f, base + start + 1, item, 0)
                index += 1
            start = end

    def descendants(self, f: Visitor) -> None:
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
        if not other._count:
            return self
        if not self._count:
            return other
        last, first = self.child(self._count - 1), other.child(0)
        if last._text is None or first._text is None or last._marks != first._marks:
            return _concat(self, other)
        joined = last._with_text(join_text(last._text, first._text), last._size + first._size)
        return _concat(self.replace_child(self._count - 1, joined), other._between(1, other._count))

    def cut(self, from_: int, to: int | None = None) -> Fragment:
        """Return the part between two positions. Children that the range enters are cut too."""
        if to is None:
            to = self._size
        check_position(from_, self._size)
        check_position(to, self._size)
        return self._cut(from_, to)

    def _cut(self, from_: int, to: int) -> Fragment:
        if from_ <= 0 and to >= self._size:
            return self
        from_, to = max(from_, 0), min(to, self._size)
        if to <= from_:
            return _EMPTY
        first_index, first_start, first = self._locate(from_)
        last_index, last_start, last = self._locate(to - 1)
        part = self._between(first_index, last_index + 1)
        if first_start < from_ or to < first_start + first._size:
            part = part.replace_child(0, first._clip(from_ - first_start, to - first_start))
        if last_index > first_index and to < last_start + last._size:
            part = part.replace_child(part._count - 1, last._clip(0, to - last_start))
        return part

    def cut_by_index(self, from_: int, to: int | None = None) -> Fragment:
        """Return the children from index `from_` up to, and without, index `to`."""
        if to is None:
            to = self._count
        check_position(from_, self._count, "child index")
        check_position(to, self._count, "child index")
        return self._between(from_, to)

    def _between(self, from_: int, to: int) -> Fragment:
        if from_ <= 0 and to >= self._count:
            return self
        if to <= from_:
            return _EMPTY
        if not self._height:
            return _build(self._items[from_:to], 0)
        head, whole, tail, start = _EMPTY, [], _EMPTY, 0
        for chunk in self._items:
            end = start + chunk._count
            if from_ <= start and end <= to:
                whole.append(chunk)
            elif start < from_ < end:
                head = chunk._between(from_ - start, to - start)
            elif start < to < end:
                tail = chunk._between(0, to - start)
            start = end
        return _concat(_concat(head, _build(tuple(whole), self._height)), tail)

    def _splice(self, from_: int, to: int, inserted: Fragment) -> Fragment:
        """Return this with `inserted` in place of the children between two indices. Text is not joined."""
        if not self._height and not inserted._height:
            return _build(self._items[:from_] + inserted._items + self._items[to:], 0)
        start = 0
        for slot, chunk in enumerate(self._items if self._height else ()):
            end = start + chunk._count
            if start <= from_ and to <= end:
                changed = chunk._splice(from_ - start, to - start, inserted)
                if changed._height == chunk._height and len(changed._items) >= MIN_WIDTH:
                    return self._with_item(slot, changed, changed._count - chunk._count)
                before, after = _build(self._items[:slot], self._height), _build(self._items[slot + 1 :], self._height)
                return _concat(_concat(before, changed), after)
            start = end
        return _concat(_concat(self._between(0, from_), inserted), self._between(to, self._count))

    def _with_item(self, slot: int, item: Any, more_children: int = 0) -> Fragment:
        items = list(self._items)
        size = self._size + item._size - items[slot]._size
        items[slot] = item
        return make_chunk(tuple(items), self._height, size, self._count + more_children)

    def replace_child(self, index: int, node: Node) -> Fragment:
        """Return a fragment with `node` in place of the child at `index`."""
        if type(index) is not int or not 0 <= index < self._count:
            check_position(index, self._count - 1, "child index")
        if not self._height:
            return self if self._items[index] is node else self._with_item(index, node)
        slot = 0
        for chunk in self._items:
            if index < chunk._count:
                break
            index -= chunk._count
            slot += 1
        return self._with_item(slot, chunk.replace_child(index, node))

    def add_to_start(self, node: Node) -> Fragment:
        return _concat(Fragment.from_(node), self)

    def add_to_end(self, node: Node) -> Fragment:
        return _concat(self, Fragment.from_(node))

    def find_diff_start(self, other: Fragment, pos: int = 0) -> int | None:
        """Return the first position at which the two differ, counted from `pos`, or `None` if they are equal."""
        return find_diff_start(self, other, pos)

    def find_diff_end(self, other: Fragment, pos: int | None = None, other_pos: int | None = None) -> DiffEnd | None:
        """Return where the last difference ends, as `a` in this fragment and `b` in `other`, or `None`."""
        ends = (self._size if pos is None else pos, other._size if other_pos is None else other_pos)
        return find_diff_end(self, other, *ends)

    def eq(self, other: Fragment) -> bool:
        if self is other:
            return True
        return self._size == other._size and self._count == other._count and find_diff_start(self, other, 0) is None

    def to_string_inner(self) -> str:
        return ", ".join([node.__str__() for node in self])

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Fragment) and self.eq(other)

    def __hash__(self) -> int:
        return hash(tuple([node.__hash__() for node in self]))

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

    def __repr__(self) -> str:
        return f"<Fragment {self._describe(300)}>"

    def _describe(self, room: int) -> str:
        """Return the children for a `repr`, in about `room` characters."""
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


_allocate = object.__new__


def make_chunk(items: tuple[Any, ...], height: int, size: int, count: int) -> Fragment:
    """Return a fragment of at most `WIDTH` items whose totals the caller knows."""
    chunk = _allocate(Fragment)
    chunk._items = items
    chunk._height = height
    chunk._size = size
    chunk._count = count
    chunk._levels = 0
    chunk._memo = None
    return chunk


def _build(items: tuple[Any, ...], height: int) -> Fragment:
    """Return a balanced fragment of any number of items for chunks of `height`."""
    total = len(items)
    if total > WIDTH:
        parts = -(-total // WIDTH)
        chunks = [_build(items[total * part // parts : total * (part + 1) // parts], height) for part in range(parts)]
        return _build(tuple(chunks), height + 1)
    if not total:
        return _EMPTY
    size = count = 0
    if not height:
        for node in items:
            size += node._size
        return make_chunk(items, 0, size, total)
    for chunk in items:
        size += chunk._size
        count += chunk._count
    return make_chunk(items, height, size, count) if total > 1 else items[0]


def _concat(left: Fragment, right: Fragment) -> Fragment:
    """Join two balanced fragments into one, hanging the lower into the edge of the higher."""
    if not left._count or not right._count:
        return left if left._count else right
    if left._height == right._height:
        if len(left._items) + len(right._items) > WIDTH and min(len(left._items), len(right._items)) >= MIN_WIDTH:
            return _build((left, right), left._height + 1)
        return _build(left._items + right._items, left._height)
    if left._height > right._height:
        edge = _concat(left._items[-1], right)
        return _build(left._items[:-1] + (edge._items if edge._height == left._height else (edge,)), left._height)
    edge = _concat(left, right._items[0])
    return _build((edge._items if edge._height == right._height else (edge,)) + right._items[1:], right._height)


_EMPTY = Fragment.empty = make_chunk((), 0, 0, 0)
