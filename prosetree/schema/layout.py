"""The fields of nodes, fragments and node types, apart from what can be done with them.

The three refer to each other, and compiled modules cannot import each other in a circle. So their fields are declared
here, in base classes, and `layout.pxd` gives them their C types. Compiled code below `node` reads a node through these.
Annotations name the full classes, since no object is only a layout.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Self

if TYPE_CHECKING:
    from prosetree.schema.attributes import AttributeSet, Attrs
    from prosetree.schema.content.match import ContentMatch
    from prosetree.schema.fragment.fragment import Fragment
    from prosetree.schema.mark import Mark
    from prosetree.schema.node import Node
    from prosetree.schema.types import MarkType, NodeType


class Value:
    """What `Immutable` is for Python's classes, for those that are C structures when compiled."""

    __slots__ = ()

    def __copy__(self) -> Self:
        return self

    def __deepcopy__(self, memo: object) -> Self:
        return self


class TypeLayout(Value):
    """The fields of a `NodeType` that are read for every node."""

    name: str
    is_text: bool
    is_inline: bool
    is_leaf: bool
    inline_content: bool
    content_match: ContentMatch
    mark_set: frozenset[MarkType] | None
    default_attrs: Attrs | None
    _attributes: AttributeSet


class ChunkLayout(Value):
    """The fields of a `Fragment`, which is a chunk of a B-tree."""

    __slots__ = ("_count", "_depth", "_height", "_items", "_levels", "_memo", "_size")

    _items: tuple[Any, ...]  # nodes at height 0, else chunks of the height below
    _height: int
    _size: int  # in positions
    _count: int  # in nodes
    _levels: int  # how deep the nodes in it nest, once they are known to be valid; else 0
    _depth: int  # a bound on that, valid or not, once it has been asked for; else 0
    _memo: dict[Any, Any] | None


class NodeLayout(Value):
    """The fields of a `Node`, and the methods by which code below `node` makes changed copies of one."""

    __slots__ = ("_attrs", "_content", "_marks", "_size", "_text", "_type", "_view")

    _type: NodeType
    _attrs: Attrs
    _content: Fragment
    _marks: tuple[Mark, ...]
    _size: int
    _text: str | None
    _view: Any  # what a higher layer has converted this node to, kept for the next time

    def _with_content(self, content: Fragment) -> Node:
        raise NotImplementedError

    def _with_text(self, text: str, size: int) -> Node:
        raise NotImplementedError

    def _clip(self, from_: int, to: int) -> Node:
        raise NotImplementedError
