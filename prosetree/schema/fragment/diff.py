"""How far two fragments agree, read from their starts or from their ends.

Two versions of a document share nearly all their chunks and nodes. What is the very same object on both sides is passed
over whole, so the time goes with the size of the difference.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from prosetree.schema.utf16 import utf16_length
from prosetree.schema.values import same_value

if TYPE_CHECKING:
    from prosetree.schema.fragment.fragment import Fragment
    from prosetree.schema.node import Node


def common_length(a: Fragment, b: Fragment, backwards: bool) -> int | None:
    """Return for how many positions from one end the two are the same, or `None` if they are equal.

    Each side is a pile of what is still to be read, with the next thing on top: a chunk, a node, or `None` for the far
    end of a node that was entered. Tops that are not one object are unpacked until they are, or until they differ.
    """
    order = 1 if backwards else -1
    ours: list[Any] = [None, *a._items[::order]]
    theirs: list[Any] = [None, *b._items[::order]]
    same = 0
    while ours:
        one, other = ours.pop(), theirs.pop()
        if one is other:
            same += 1 if one is None else one._size
            continue
        height, other_height = getattr(one, "_height", -1), getattr(other, "_height", -1)
        if height >= 0 or other_height >= 0:
            # Only the higher chunk is unpacked: the lower one may be among its items.
            ours += one._items[::order] if height >= other_height else (one,)
            theirs += other._items[::order] if other_height >= height else (other,)
        elif one is None or other is None or not one.same_markup(other):
            return same
        elif one._text != other._text:
            return same + _common_text(one._text[::-order], other._text[::-order])
        elif one._content is other._content:
            same += one._size
        else:
            same += 1
            ours += None, *one._content._items[::order]
            theirs += None, *other._content._items[::order]
    return None


def _common_text(one: str, other: str) -> int:
    """Return the code units of the whole characters that both texts start with."""
    differing = (index for index, (left, right) in enumerate(zip(one, other, strict=False)) if left != right)
    return utf16_length(one[: next(differing, len(other))])


def equal_but_for_ids(one: Node, other: Node) -> bool:
    """Tell whether two nodes are equal if the `id` attributes of their blocks are left aside."""
    if one._type is not other._type or one._size != other._size or one._marks != other._marks:
        return False
    attrs, others = one._attrs, other._attrs
    if attrs is not others:
        if "id" in attrs and one._type.is_block:
            if {**attrs, "id": others["id"]} != others:
                return False
        elif not same_value(attrs, others):
            return False
    ours, theirs = one._content, other._content
    if ours._count != theirs._count:
        return False
    children = (tuple(ours), tuple(theirs)) if ours._height or theirs._height else (ours._items, theirs._items)
    index = 0
    for child in children[0]:  # a merge runs this for each node of a long document, and `zip` would double the time
        partner = children[1][index]
        index += 1  # noqa: SIM113
        if child._text is not None:
            if child._text != partner._text or child._marks != partner._marks:
                return False
        elif child is not partner and not equal_but_for_ids(child, partner):
            return False
    return True
