"""Replacing a range of a document with a slice, and validating only the nodes that change.

Cutting a range away leaves a left part that is open at its end and a right part that is open at its start. The slice
goes between them, and at each of the two seams the open nodes that meet are glued into one, level by level:

    p("ab|cd")  with the slice  h("X"), p("Y"), open 1 and 1
    p("ab"  +  h("X"), p("Y")  +  "cd")   gives   p("abX"), p("Ycd")

A glued node keeps the type and attributes of its left half. The slice's open depths must match those of the range's
ends; making a slice fit is the work of `transform`. Only the nodes along the seams and those that the slice brings can
have become invalid, so only they are checked.

`_replace_across` does all that. Two quicker ways come first, because nearly every edit takes them: a slice with no open
end goes straight down to the node that holds the range, and typing within one text node only changes its string.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from prosetree.errors import ContentError, ReplaceError
from prosetree.limits import SHALLOW, with_stack
from prosetree.schema.content.validation import check_content, check_descendants, check_mark_set
from prosetree.schema.fragment import Fragment, check_range
from prosetree.schema.resolved import ResolvedPos
from prosetree.schema.utf16 import join_text, utf16_slice

if TYPE_CHECKING:
    from prosetree.schema.node import Node
    from prosetree.schema.slice import Slice


def replace(root: Node, from_: int, to: int, piece: Slice) -> Node:
    """Return `root` with `piece` in place of a range, or raise a `ReplaceError` unless the result is valid."""
    check_range(from_, to, root._content._size)
    try:
        if piece._open_start or piece._open_end:
            return _replace_across(root, from_, to, piece, 0)
        return _replace_closed(root, from_, to, piece, 0)
    except ContentError as error:
        raise ReplaceError(f"cannot replace {from_} to {to}: {error.args[0]}") from None


def _replace_closed(node: Node, from_: int, to: int, piece: Slice, depth: int) -> Node:
    """Go straight down to the deepest node that holds the range, as a slice with no open end changes nothing above."""
    content = _replace_in_text(node._content, from_, to, piece._content) if node._type.inline_content else None
    if content is None:
        content = _replace_in_child(node._content, from_, to, piece, depth)
    return _replace_across(node, from_, to, piece, depth) if content is None else node.copy(content)


_replace_deep = with_stack(_replace_closed)  # for the rest of a long way down: a keystroke should not pay for it


def _replace_in_child(chunk: Fragment, from_: int, to: int, piece: Slice, depth: int) -> Fragment | None:
    """Replace inside the one child whose content holds the whole range; `None` if there is no such child."""
    slot = 0
    rest = from_
    if chunk._height:
        for part in chunk._items:
            if rest < part._size:
                inner = _replace_in_child(part, rest, rest + to - from_, piece, depth)
                return None if inner is None else chunk._with_item(slot, inner)
            rest -= part._size
            slot += 1
        return None
    for child in chunk._items:
        if rest < child._size:
            end = rest + to - from_
            if not rest or end >= child._size or child._text is not None:
                return None
            if depth == SHALLOW:
                return chunk._with_item(slot, _replace_deep(child, rest - 1, end - 1, piece, depth + 1))
            return chunk._with_item(slot, _replace_closed(child, rest - 1, end - 1, piece, depth + 1))
        rest -= child._size
        slot += 1
    return None


def _replace_in_text(content: Fragment, from_: int, to: int, inserted: Fragment) -> Fragment | None:
    """Make an edit that changes the characters of one text node and nothing else; `None` for any other edit."""
    typed = inserted._items[0] if inserted._count == 1 else None
    if content._height or (inserted._count and (typed is None or typed._text is None)):
        return None
    for slot, child in enumerate(content._items):
        size, text = child._size, child._text
        if to <= size and text is not None and (typed is None or typed._marks == child._marks):
            new_size = size - (to - from_) + inserted._size
            if not new_size:
                return None
            added = "" if typed is None else typed._text
            if len(text) == size and added.isascii() and (added or text.isascii()):
                text = text[:from_] + added + text[to:]
            else:
                text = join_text(join_text(utf16_slice(text, 0, from_), added), utf16_slice(text, to))
            return content._with_item(slot, child._with_text(text, new_size))
        if from_ < size:
            return None
        from_ -= size
        to -= size
    return None


@with_stack
def _replace_across(root: Node, from_: int, to: int, piece: Slice, root_depth: int) -> Node:
    """Cut away the range, and glue what is left on each side to the slice, level by level."""
    start, end = ResolvedPos(root, from_), ResolvedPos(root, to)
    base = start.depth - piece._open_start  # the depth of the node that takes the slice's outermost nodes
    if base < 0:
        raise ReplaceError(f"cannot replace {from_} to {to}: the slice is open deeper than position {from_} is")
    if base != end.depth - piece._open_end:
        raise ReplaceError(f"cannot replace {from_} to {to}: the slice's open ends do not match the range's depths")
    _check_slice(piece._content, piece._open_start, piece._open_end, root_depth + base + 1)

    # If the range reaches out of that node, the seams meet higher up, and the slice borrows the start's ancestors.
    depth = min(base, start.shared_depth(to))
    middle = piece._content
    for level in range(base, depth, -1):
        middle = Fragment.from_(start.node(level).copy(middle))

    # Only the children that the range enters or touches take part, however many others there are.
    parent = start.node(depth)
    content = parent._content
    first, last = start.index(depth), end.index(depth) + 1
    if parent._type.inline_content and first:
        first -= 1  # Text may join the text before it.
    last = min(last, content._count)
    touched = content._between(first, last)
    offset = start.pos_at_index(first, depth)
    left, right = touched._cut(0, from_ - offset), touched._cut(to - offset, touched._size)
    glued = _glue(left, _glue(middle, right, end.depth - depth), start.depth - depth)
    _check_seam(glued, from_ - offset)
    _check_seam(glued, from_ - offset + piece.size)

    node = parent.copy(content._splice(first, last, glued))
    check_content(node._type, node._content)
    for level in range(depth - 1, -1, -1):
        above = start.node(level)
        node = above.copy(above._content.replace_child(start.index(level), node))
    return node


def _glue(left: Fragment, right: Fragment, levels: int) -> Fragment:
    """Append two fragments, making one node of each of the `levels` pairs that meet; the left one's markup stays."""
    if not levels:
        return left.append(right)
    last, first = left.child(left._count - 1), right.child(0)
    if not last._type.compatible_content(first._type):
        raise ContentError(f"{first._type.name} cannot be joined onto {last._type.name}")
    joined = last.copy(_glue(last._content, first._content, levels - 1))
    return left.replace_child(left._count - 1, joined).append(right._between(1, right._count))


def _check_seam(content: Fragment, pos: int) -> None:
    """Check the direct content of each node around `pos`, which is where two fragments were glued."""
    while True:
        _, offset, child = content._locate(pos)
        if offset == pos or child._text is not None:
            return
        content, pos = child._content, pos - offset - 1
        check_content(child._type, content)


def _check_slice(content: Fragment, open_start: int, open_end: int, depth: int) -> None:
    """Check all of a slice but the content of its open nodes, which is only complete once it is glued."""
    count = content._count
    if open_start < 0 or open_end < 0 or ((open_start or open_end) and not count):
        raise ContentError("the slice is open deeper than its content")
    for index in {index for index, levels in ((0, open_start), (count - 1, open_end)) if levels}:
        node = content.child(index)
        if node._type.is_leaf:
            raise ContentError(f"the slice is open into {node._type.name}, which has no content")
        check_mark_set(node._marks)
        inner_start = max(open_start - 1, 0) if index == 0 else 0
        inner_end = max(open_end - 1, 0) if index == count - 1 else 0
        _check_slice(node._content, inner_start, inner_end, depth + 1)
    closed = content._between(1 if open_start else 0, count - 1 if open_end else count)
    if closed._count:
        check_descendants(closed, depth)
