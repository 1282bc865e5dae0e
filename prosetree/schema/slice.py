"""A piece cut out of a document."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, ClassVar

from prosetree.errors import FormatError, ProsetreeError, ReplaceError, brief
from prosetree.schema.fragment import Fragment, check_position, check_range
from prosetree.schema.values import Immutable

if TYPE_CHECKING:
    from prosetree.schema.node import Node
    from prosetree.schema.schema import Schema


class Slice(Immutable):
    """A fragment, and how many levels of nodes were cut through at its start and at its end."""

    __slots__ = ("_content", "_open_end", "_open_start")

    empty: ClassVar[Slice]

    def __init__(self, content: Fragment, open_start: int = 0, open_end: int = 0) -> None:
        self._content = content
        self._open_start = open_start
        self._open_end = open_end

    @property
    def content(self) -> Fragment:
        return self._content

    @property
    def open_start(self) -> int:
        return self._open_start

    @property
    def open_end(self) -> int:
        return self._open_end

    @property
    def size(self) -> int:
        """How many positions the slice adds to a document."""
        return self._content._size - self._open_start - self._open_end

    def insert_at(self, pos: int, fragment: Fragment) -> Slice | None:
        """Return the slice with `fragment` at `pos`, or `None` if a closed node there does not allow it."""
        check_position(pos + self._open_start, self._content._size)
        content = _insert(self._content, pos + self._open_start, fragment, None, self._open_start, self._open_end)
        return None if content is None else Slice(content, self._open_start, self._open_end)

    def remove_between(self, from_: int, to: int) -> Slice:
        """Return the slice without a range, whose ends must have the same parent."""
        from_, to = from_ + self._open_start, to + self._open_start
        check_range(from_, to, self._content._size)
        return Slice(_remove(self._content, from_, to), self._open_start, self._open_end)

    def eq(self, other: Slice) -> bool:
        same_depths = self._open_start == other._open_start and self._open_end == other._open_end
        return same_depths and self._content.eq(other._content)

    def to_json(self) -> dict[str, Any] | None:
        """Return ProseMirror's JSON for this slice, which is `None` for an empty one."""
        if not self._content._size:
            return None
        result: dict[str, Any] = {"content": self._content.to_json()}
        if self._open_start > 0:
            result["openStart"] = self._open_start
        if self._open_end > 0:
            result["openEnd"] = self._open_end
        return result

    @staticmethod
    def from_json(schema: Schema, json_data: object) -> Slice:
        if json_data is None:
            return Slice.empty
        if type(json_data) is not dict and not isinstance(json_data, Mapping):
            raise FormatError(f"a slice must be an object, not {brief(json_data)}")
        content = Fragment.from_json(schema, json_data.get("content"))
        if "openStart" not in json_data and "openEnd" not in json_data:
            return Slice(content)
        most = Slice.max_open(content)
        return Slice(
            content,
            _read_depth(json_data, "openStart", most._open_start),
            _read_depth(json_data, "openEnd", most._open_end),
        )

    @staticmethod
    def max_open(fragment: Fragment, open_isolating: bool = True) -> Slice:
        """Return `fragment` as a slice that is open as deep as it can be, or only down to isolating nodes."""

        def opens(node: Node) -> bool:
            return not node._type.is_leaf and (open_isolating or not node._type.spec.get("isolating"))

        open_start, node = 0, fragment.first_child
        while node is not None and opens(node):
            open_start, node = open_start + 1, node.first_child
        open_end, node = 0, fragment.last_child
        while node is not None and opens(node):
            open_end, node = open_end + 1, node.last_child
        return Slice(fragment, open_start, open_end)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Slice) and self.eq(other)

    def __hash__(self) -> int:
        return hash((self._content, self._open_start, self._open_end))

    def __str__(self) -> str:
        return f"{self._content}({self._open_start},{self._open_end})"

    def __repr__(self) -> str:
        return f"<Slice {self._content._describe(300) or 'empty'} open={self._open_start},{self._open_end}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return Slice, (self._content, self._open_start, self._open_end)


Slice.empty = Slice(Fragment.empty)


def _read_depth(data: Mapping[str, Any], key: str, most: int) -> int:
    depth = data.get(key)
    if depth is None:
        return 0
    whole: int = int(depth) if type(depth) is float and depth.is_integer() else depth
    try:
        check_position(whole, most, "depth")
    except ProsetreeError as error:
        raise error.within(key) from None
    return whole


def _insert(
    content: Fragment, pos: int, inserted: Fragment, closed_parent: Node | None, open_start: int, open_end: int
) -> Fragment | None:
    index, offset, child = content._locate(pos)
    if offset == pos or child._text is not None:
        if closed_parent is not None and not _allows(closed_parent, index, inserted):
            return None
        return content._cut(0, pos).append(inserted).append(content._cut(pos, content._size))
    open_start = open_start if index == 0 else 0
    open_end = open_end if index == content._count - 1 else 0
    closed = child if open_start <= 0 and open_end <= 0 else None
    inner = _insert(child._content, pos - offset - 1, inserted, closed, open_start - 1, open_end - 1)
    return None if inner is None else content.replace_child(index, child.copy(inner))


def _allows(parent: Node, index: int, inserted: Fragment) -> bool:
    starts_well = parent._type.content_match.match_fragment(parent._content, 0, index) is not None
    return starts_well and parent.can_replace(index, index, inserted)


def _remove(content: Fragment, from_: int, to: int) -> Fragment:
    index, offset, child = content._locate(from_)
    last_index, last_offset, last = content._locate(to)
    starts_here = offset == from_ or child._text is not None
    ends_here = last_offset == to or last._text is not None
    if starts_here and ends_here:
        return content._cut(0, from_).append(content._cut(to, content._size))
    if starts_here or index != last_index:
        raise ReplaceError("the ends of the range to remove have different parents")
    return content.replace_child(index, child.copy(_remove(child._content, from_ - offset - 1, to - offset - 1)))
