"""Checking nodes against their schema.

A fragment that has passed remembers it, in `_levels`, and so does each of its chunks. An edited document shares nearly
all of those with the one before, so checking it looks only at what is new. What is remembered is how deep the nodes
nest, because content that is moved further down must still be held against the limit on depth.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from prosetree.compiled.guard import check_stack
from prosetree.errors import ContentError, ProsetreeError
from prosetree.limits import SHALLOW, admit_node_depth

if TYPE_CHECKING:
    from prosetree.schema.fragment.fragment import Fragment
    from prosetree.schema.mark import Mark
    from prosetree.schema.node import Node
    from prosetree.schema.types import MarkType, NodeType


def check_tree(node: Node, depth: int = 0) -> None:
    """Check a node that stands `depth` levels down, and everything in it."""
    check_mark_set(node._marks)
    check_content(node._type, node._content)
    check_descendants(node._content, depth + 1)


def check_descendants(fragment: Fragment, depth: int, first_index: int = 0) -> int:
    """Check each node of a fragment that stands `depth` levels down, and return how many levels they take."""
    levels = fragment._levels
    if depth + levels > SHALLOW + 1:
        admit_node_depth(depth + max(levels - 1, 0))
    if levels:
        return levels
    check_stack()
    index = first_index
    if fragment._height:
        for chunk in fragment._items:
            levels = max(levels, check_descendants(chunk, depth, index))
            index += chunk._count
    else:
        try:
            for node in fragment._items:
                if len(node._marks) > 1:
                    check_mark_set(node._marks)
                below = 0
                if node._text is None:
                    check_content(node._type, node._content)
                    if node._content._count:
                        below = check_descendants(node._content, depth + 1)
                if below >= levels:
                    levels = below + 1
                index += 1
        except ProsetreeError as error:
            raise error.within(f"content[{index}]") from None
    fragment._levels = levels
    return levels


def check_mark_set(marks: tuple[Mark, ...]) -> None:
    """Raise a `ContentError` if marks repeat, exclude each other or are out of order."""
    if len(marks) < 2:
        return
    seen: dict[Mark, None] = {}
    kinds: dict[MarkType, None] = {}
    for mark in marks:
        kind = mark.type
        for earlier in kinds:
            if mark in seen or kind.excludes(earlier) or earlier.excludes(kind):
                raise ContentError(f"the marks {earlier.name} and {kind.name} cannot be on one node")
            if earlier.rank > kind.rank:
                raise ContentError(f"the mark {kind.name} must come before {earlier.name}")
        seen[mark] = None
        kinds[kind] = None


def check_content(kind: NodeType, content: Fragment) -> None:
    """Raise a `ContentError` unless a node of this kind may have these direct children."""
    if not is_valid_content(kind, content):
        raise ContentError(_explain(kind, content))


def is_valid_content(kind: NodeType, content: Fragment) -> bool:
    """Tell whether a node of this kind may have these direct children, marks included."""
    state = kind.content_match
    if content._height:
        final = state._match(content, 0, content._count)
        return final is not None and final._valid_end and kind.allows_marks_of(content)
    for node in content._items:
        following = state._edges.get(node._type)
        if following is None or (node._marks and not kind.allows_marks(node._marks)):
            return False
        state = following
    return state._valid_end


def _explain(kind: NodeType, content: Fragment) -> str:
    match, previous = kind.content_match, None
    for index, child in enumerate(content):
        following = match.match_type(child._type)
        if following is None:
            if child._type.schema is not kind.schema:
                return f"{kind.name} cannot hold a {child._type.name} of another schema"
            name = child._type.name
            fault = f"have {name} after {previous} (child {index})" if previous else f"start with {name}"
            return f"{kind.name} cannot {fault}; expected {match.describe()}"
        for mark in child._marks:
            if not kind.allows_mark_type(mark.type):
                return f"{kind.name} does not allow the mark {mark.type.name} (child {index})"
        match, previous = following, child._type.name
    return f"{kind.name} cannot {f'end after {previous}' if previous else 'be empty'}; expected {match.describe()}"
