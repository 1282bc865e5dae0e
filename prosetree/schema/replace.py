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

from prosetree.compiled.guard import check_stack
from prosetree.errors import ContentError, ReplaceError, brief
from prosetree.limits import SHALLOW, with_stack
from prosetree.schema.content.validation import check_content, check_descendants, check_mark_set
from prosetree.schema.fragment.fragment import Fragment, as_fragment, check_range
from prosetree.schema.resolved import ResolvedPos
from prosetree.schema.utf16 import join_text, utf16_slice

if TYPE_CHECKING:
    from prosetree.schema.node import Node
    from prosetree.schema.slice import Slice


def replace_range(root: Node, from_: int, to: int, piece: Slice) -> Node:
    """Return `root` with `piece` in place of a range, or raise a `ReplaceError` unless the result is valid."""
    check_range(from_, to, root._content._size)
    open_start, open_end = piece._open_start, piece._open_end
    try:
        if not open_start and not open_end:
            return _replace_closed(root, from_, to, piece)
        if not isinstance(open_start, int) or not isinstance(open_end, int):
            raise ContentError(f"a slice is open by whole numbers, not {brief(open_start)} and {brief(open_end)}")
        return _replace_with_room(root, from_, to, piece, 0)
    except ContentError as error:
        raise ReplaceError(f"cannot replace {from_} to {to}: {error.args[0]}") from None


def _replace_closed(root: Node, from_: int, to: int, piece: Slice) -> Node:
    """Go straight down to the deepest node that holds the range, as a slice with no open end changes nothing above."""
    path: list[tuple[Fragment, int, Node | None]] = []  # each chunk on the way, a slot, and the node there if any
    node, length, depth, changed = root, to - from_, 0, None
    while True:
        chunk = node._content
        if node._type.inline_content:
            changed = _replace_in_text(chunk, from_, from_ + length, piece._content)
        if changed is not None or from_ >= chunk._size:
            break
        rest = from_
        while chunk._height:
            slot = 0
            for part in chunk._items:
                if rest < part._size:
                    break
                rest -= part._size
                slot += 1
            path.append((chunk, slot, None))
            chunk = part
        slot = 0
        for child in chunk._items:
            if rest < child._size:
                break
            rest -= child._size
            slot += 1
        if not rest or rest + length >= child._size or child._text is not None:
            del path[len(path) - node._content._height :]
            break
        path.append((chunk, slot, child))
        node, from_, depth = child, rest - 1, depth + 1

    only_text = changed is not None
    if changed is None:
        changed = _replace_with_room(node, from_, from_ + length, piece, depth)._content
    growth = changed._size - node._content._size
    for chunk, slot, entered in reversed(path):
        changed = chunk._with_item(slot, changed if entered is None else entered._with_content(changed), growth)
        if only_text:  # Other characters leave a chunk as valid, and as deep, as it was.
            changed._levels = chunk._levels
            changed._depth = chunk._depth
    return root._with_content(changed)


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
            if len(text) != size:
                text = join_text(join_text(utf16_slice(text, 0, from_), added), utf16_slice(text, to))
            elif added and added.isascii():
                text = text[:from_] + added + text[to:]
            else:
                text = join_text(join_text(text[:from_], added), text[to:])
            changed = content._with_item(slot, child._with_text(text, new_size), new_size - size)
            changed._levels = content._levels
            changed._depth = content._depth
            return changed
        if from_ < size:
            return None
        from_ -= size
        to -= size
    return None


def _replace_with_room(root: Node, from_: int, to: int, piece: Slice, root_depth: int) -> Node:
    """Replace in general. Asking for stack takes time, so it is left out where nothing can nest deep."""
    start = ResolvedPos(root, from_)
    end = start if to == from_ else ResolvedPos(root, to)
    if len(start._nodes) + len(end._nodes) + piece._content._size // 2 + root_depth < 2 * SHALLOW:
        return _replace_across(root, start, end, piece, root_depth)
    return _replace_deep(root, start, end, piece, root_depth)


def _replace_across(root: Node, start: ResolvedPos, end: ResolvedPos, piece: Slice, root_depth: int) -> Node:
    """Cut away the range, and glue what is left on each side to the slice, level by level."""
    from_, to, start_depth, end_depth = start._pos, end._pos, len(start._nodes) - 1, len(end._nodes) - 1
    open_start, open_end = piece._open_start or 0, piece._open_end or 0
    if open_start > start_depth:
        raise ContentError(f"the slice is open deeper than position {from_} is")
    if start_depth - open_start != end_depth - open_end:
        raise ContentError("the slice's open ends do not match the range's depths")
    if open_start < 0 or open_end < 0:
        raise ContentError("the slice is open deeper than its content")
    base = start_depth - open_start  # the depth of the node that takes the slice's outermost nodes
    middle = piece._content
    _check_slice(middle, open_start, open_end, root_depth + base + 1)

    # If the range reaches out of that node, the seams meet higher up, and the slice borrows the start's ancestors.
    depth = base if to == from_ else min(base, start.shared_depth(to))
    for level in range(base, depth, -1):
        node = start._nodes[level]
        middle = as_fragment(node._with_content(middle))

    # Only the children that the range enters or touches take part, however many others there are.
    node = start._nodes[depth]
    content = node._content
    first, last, offset = start._indices[depth], end._indices[depth] + 1, start._offsets[depth]
    if node._type.inline_content and first:
        first -= 1  # Text may join the text before it.
        offset -= content._child(first)._size
    last = min(last, content._count)
    touched = content._between(first, last)
    left, right = touched._cut(0, from_ - offset), touched._cut(to - offset, touched._size)
    glued = _glue(left, _glue(middle, right, end_depth - depth), start_depth - depth)
    _check_seam(glued, from_ - offset)
    _check_seam(glued, from_ - offset + piece._content._size - open_start - open_end)

    content = content._splice(first, last, glued)
    check_content(node._type, content)
    for level in range(depth - 1, -1, -1):
        child, node = node._with_content(content), start._nodes[level]
        content = node._content
        content = content._with_child(start._indices[level], child)
    return root._with_content(content)


@with_stack
def _replace_deep(root: Node, start: ResolvedPos, end: ResolvedPos, piece: Slice, root_depth: int) -> Node:
    return _replace_across(root, start, end, piece, root_depth)


def _glue(left: Fragment, right: Fragment, levels: int) -> Fragment:
    """Append two fragments, making one node of each of the `levels` pairs that meet; the left one's markup stays."""
    if not levels:
        return left._append(right)
    check_stack()
    last, first = left._child(left._count - 1), right._child(0)
    if last._type is not first._type and not last._type.compatible_content(first._type):
        raise ContentError(f"{first._type.name} cannot be joined onto {last._type.name}")
    joined = last._with_content(_glue(last._content, first._content, levels - 1))
    left = left._with_child(left._count - 1, joined)
    return left._append(right._between(1, right._count))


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
    if open_start or open_end:
        if not count:
            raise ContentError("the slice is open deeper than its content")
        check_stack()
        if open_start:
            _check_open(content._child(0), open_start - 1, max(open_end - 1, 0) if count == 1 else 0, depth)
        if open_end and (count > 1 or not open_start):
            _check_open(content._child(count - 1), 0, open_end - 1, depth)
    closed = content._between(1 if open_start else 0, count - 1 if open_end else count)
    if closed._count:
        check_descendants(closed, depth)


def _check_open(node: Node, open_start: int, open_end: int, depth: int) -> None:
    """Check a node that a slice cuts through. The open depths are those of its content."""
    if node._type.is_leaf:
        raise ContentError(f"the slice is open into {node._type.name}, which has no content")
    check_mark_set(node._marks)
    _check_slice(node._content, open_start, open_end, depth + 1)
