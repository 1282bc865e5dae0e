"""A piece cut out of a document."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any, cast

from prosetree.arguments import wrong_argument
from prosetree.compiled.signatures import keep_signature
from prosetree.errors import FormatError, ProsetreeError, ReplaceError, brief
from prosetree.limits import with_stack
from prosetree.schema.fragment.focus import Focus, depth_at
from prosetree.schema.fragment.fragment import Fragment, check_position, check_range
from prosetree.schema.layout import Value

if TYPE_CHECKING:
    from prosetree.schema.node import Node
    from prosetree.schema.schema import Schema


class Slice(Value):
    """A fragment, and how many levels of nodes were cut through at its start and at its end.

    Cutting `p("ab"), p("cd")` from after "a" to after "c" gives `p("b"), p("c")`, open 1 at both ends: neither
    paragraph is whole, and each joins the one that it meets when the slice is put somewhere. A slice's own positions
    start at 0 inside its open nodes.
    """

    __slots__ = ("_content", "_open_end", "_open_start")

    empty = cast("Slice", None)  # set below the class

    def __init__(self, content: Fragment, open_start: int = 0, open_end: int = 0) -> None:
        if not isinstance(content, Fragment):
            raise wrong_argument("Slice", "content", content, "Fragment")
        self._content = content
        self._open_start = open_start
        self._open_end = open_end

    @property
    def content(self) -> Fragment:
        """The nodes, those that were cut through included."""
        return self._content

    @property
    def open_start(self) -> int:
        """How many levels of nodes lack their start."""
        return self._open_start

    @property
    def open_end(self) -> int:
        """How many levels of nodes lack their end."""
        return self._open_end

    @property
    def size(self) -> int:
        """How many positions the slice adds to a document."""
        return self._content._size - self._open_start - self._open_end

    def insert_at(self, pos: int, fragment: Fragment) -> Slice | None:
        """Return the slice with `fragment` at `pos`, or `None` if a closed node there does not allow it."""
        if not isinstance(fragment, Fragment):
            raise wrong_argument("Slice.insert_at", "fragment", fragment, "Fragment")
        check_position(pos + self._open_start, self._content._size)
        focus = Focus(self._content, pos + self._open_start, pos + self._open_start)
        if focus.path and not self._is_open_at(focus):
            (_, _, parent), index = focus.path[-1], focus.index
            starts_well = parent._type.content_match.match_fragment(focus.content, 0, index) is not None
            if not (starts_well and parent.can_replace(index, index, fragment)):
                return None
        return Slice(focus.replaced(fragment), self._open_start, self._open_end)

    def _is_open_at(self, focus: Focus) -> bool:
        """Tell whether the slice cuts through the focus's parent. Only part of its content is here to judge, then."""
        path = focus.path
        if len(path) <= self._open_start and all(index == 0 for _, index, _ in path):
            return True
        return len(path) <= self._open_end and all(index == siblings._count - 1 for siblings, index, _ in path)

    def remove_between(self, from_: int, to: int) -> Slice:
        """Return the slice without a range, whose ends must have the same parent."""
        from_, to = from_ + self._open_start, to + self._open_start
        check_range(from_, to, self._content._size)
        focus = Focus(self._content, from_, to)
        if depth_at(focus.content, focus.from_) or depth_at(focus.content, focus.to):
            raise ReplaceError("the ends of the range to remove have different parents")
        return Slice(focus.replaced(Fragment.empty), self._open_start, self._open_end)

    def eq(self, other: Slice) -> bool:
        """Tell whether the two have equal content and are equally open, as `==` does."""
        if not isinstance(other, Slice):
            raise wrong_argument("Slice.eq", "other", other, "Slice")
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
        """Read what `to_json` wrote. A slice that is open deeper than its content is refused."""
        if json_data is None:
            return Slice.empty
        if type(json_data) is not dict and not isinstance(json_data, Mapping):
            raise FormatError(f"a slice must be an object, not {brief(json_data)}")
        content = Fragment.from_json(schema, json_data.get("content"))
        if "openStart" not in json_data and "openEnd" not in json_data:
            return Slice(content)
        return Slice(
            content,
            _read_depth(json_data, "openStart", _most_open(content, False, True)),
            _read_depth(json_data, "openEnd", _most_open(content, True, True)),
        )

    @staticmethod
    def max_open(fragment: Fragment, open_isolating: bool = True) -> Slice:
        """Return `fragment` as a slice that is open as deep as it can be, or only down to isolating nodes."""
        if not isinstance(fragment, Fragment):
            raise wrong_argument("Slice.max_open", "fragment", fragment, "Fragment")
        return Slice(fragment, _most_open(fragment, False, open_isolating), _most_open(fragment, True, open_isolating))

    def _nesting(self) -> int:
        return self._content._nesting()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Slice) and self.eq(other)

    def __hash__(self) -> int:
        return hash((self._content, self._open_start, self._open_end))

    def __str__(self) -> str:
        return f"{self._content}({self._open_start},{self._open_end})"

    @with_stack
    def __repr__(self) -> str:
        return f"<Slice {self._content._describe(300) or 'empty'} open={self._open_start},{self._open_end}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return Slice, (self._content, self._open_start, self._open_end)


keep_signature(Slice)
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


def _most_open(content: Fragment, at_end: bool, open_isolating: bool) -> int:
    """Return through how many nodes `content` can be open at its start, or at its end."""
    depth = 0
    while content._count:
        node = content._child(content._count - 1 if at_end else 0)
        if node._type.is_leaf or (not open_isolating and node._type.spec.get("isolating")):
            break
        content, depth = node._content, depth + 1
    return depth


def edge_nodes(content: Fragment, at_end: bool) -> Iterator[Node]:
    """Yield the first child, its first child, and so on down; or, with `at_end`, the last ones."""
    while content._count:
        node = content.child(content._count - 1 if at_end else 0)
        yield node
        content = node._content
