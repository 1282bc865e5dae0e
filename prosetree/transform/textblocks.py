"""Changing the type of textblocks and joining them, with their content converted to suit its new parent."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, NamedTuple

from prosetree.errors import TransformError
from prosetree.schema import Attrs, ContentMatch, Fragment, Node, NodeType, Slice, utf16_length
from prosetree.schema.fragment import check_position, check_range
from prosetree.transform.mark_steps import MOST_STEPS, RemoveMarkStep, bundled
from prosetree.transform.node_steps import node_starting_at
from prosetree.transform.replace_steps import ReplaceStep, markup_step
from prosetree.transform.structure import check_depth

if TYPE_CHECKING:
    from prosetree.transform.transform import Transform

_NEWLINE = re.compile(r"\r\n?|\n")


class _Edit(NamedTuple):
    from_: int
    to: int
    content: Fragment


def set_block_type(
    tr: Transform, from_: int, to: int, node_type: NodeType, attrs: Attrs | Callable[[Node], Attrs] | None
) -> None:
    """Do `Transform.set_block_type`."""
    if not node_type.is_textblock:
        raise TransformError(f"set_block_type needs a type of textblock, and {node_type.name} is none")
    doc = tr.doc
    check_range(from_, to, doc.content.size)

    def visit(node: Node, old_pos: int, _parent: Node | None, _index: int) -> bool:
        if not node.is_textblock:
            return True
        values = attrs(node) if callable(attrs) else attrs
        pos = old_pos + tr.doc.content.size - doc.content.size  # All changes so far lie before this node.
        at = tr.doc.resolve(pos)
        if node.has_markup(node_type, values) or not at.parent.can_replace_with(at.index(), at.index() + 1, node_type):
            return True
        markup = node_type.create(values, None, node.marks)
        _prepare_content(tr, pos, node_type, node_type.content_match)
        tr.step(markup_step(pos, node_starting_at(tr.doc, pos), markup))
        _newlines_to_linebreaks(tr, pos)
        return False

    doc.nodes_between(from_, to, visit)


def join(tr: Transform, pos: int, depth: int) -> None:
    """Do `Transform.join`."""
    check_position(pos, tr.doc.content.size)
    check_depth(depth, 1, min(pos, tr.doc.content.size - pos), "join")
    before = tr.doc.resolve(pos - depth)
    if before.parent.inline_content:
        _prepare_content(tr, pos + depth - 1, before.parent.type, before.parent.content_match_at(before.index()))
    tr.step(ReplaceStep(pos - depth, pos + depth, Slice.empty, structure=True))
    if before.parent.inline_content:
        _newlines_to_linebreaks(tr, before.before())


def clear_incompatible(
    tr: Transform, pos: int, parent_type: NodeType, match: ContentMatch, clear_newlines: bool
) -> None:
    """Do `Transform.clear_incompatible`."""
    node = node_starting_at(tr.doc, pos)
    if not node.inline_content and _accepts(parent_type, match, node.content):
        return
    edits: list[_Edit] = []
    unmarking: list[RemoveMarkStep] = []
    for child, start in _children(node, pos):
        end, following = start + child.node_size, match.match_type(child.type)
        if following is None:
            edits.append(_Edit(start, end, Fragment.empty))
            continue
        match = following
        for mark in child.marks:
            if not parent_type.allows_mark_type(mark.type):
                unmarking.append(RemoveMarkStep(start, end, mark))
        if clear_newlines and parent_type.whitespace != "pre":
            for from_, to in _newlines(child, start):
                space = parent_type.schema.text(" ", parent_type.allowed_marks(child.marks))
                edits.append(_Edit(from_, to, Fragment.from_(space)))
    for step in bundled(tr.doc, unmarking):
        tr.step(step)
    if not match.valid_end:
        ending = match.fill_before(Fragment.empty, True)
        if ending is None:
            raise TransformError(
                f"the content of the {node.type.name} at {pos} cannot be completed for a {parent_type.name}"
            )
        tr.insert(pos + node.node_size - 1, ending)
    for from_, to, content in reversed(_condensed(tr.doc, edits)):
        tr.step(ReplaceStep(from_, to, Slice(content, 0, 0)))


def _accepts(parent_type: NodeType, match: ContentMatch, content: Fragment) -> bool:
    final = match.match_fragment(content)
    return final is not None and final.valid_end and parent_type.allows_marks_of(content)


def _takes_linebreaks(node_type: NodeType) -> bool:
    linebreak = node_type.schema.linebreak_replacement
    return linebreak is not None and node_type.content_match.match_type(linebreak) is not None


def _prepare_content(tr: Transform, pos: int, parent_type: NodeType, match: ContentMatch) -> None:
    """Make the content of the node at `pos` fit for a `parent_type`, keeping its line breaks if that has any kind."""
    schema, takes_linebreaks = parent_type.schema, _takes_linebreaks(parent_type)
    if parent_type.whitespace == "pre" and not takes_linebreaks:
        children, newline = _children(node_starting_at(tr.doc, pos), pos), schema.text("\n")
        _swap(tr, [start for child, start in children if child.type is schema.linebreak_replacement], newline)
    clear_incompatible(tr, pos, parent_type, match, clear_newlines=not takes_linebreaks)


def _newlines_to_linebreaks(tr: Transform, pos: int) -> None:
    """Turn newlines in the node at `pos` into the schema's line break nodes, if that is how it breaks lines."""
    node = node_starting_at(tr.doc, pos)
    linebreak = node.type.schema.linebreak_replacement
    if linebreak is not None and node.type.whitespace != "pre" and _takes_linebreaks(node.type):
        # Of a "\r\n" only the "\r" is replaced, as in the browser.
        places = [from_ for child, start in _children(node, pos) for from_, _ in _newlines(child, start)]
        _swap(tr, places, linebreak.create())


def _swap(tr: Transform, places: list[int], node: Node) -> None:
    """Put `node` in place of the one token after each of `places`, which are in order and in one textblock."""
    size = tr.doc.content.size
    for from_, to, content in _condensed(tr.doc, [_Edit(pos, pos + 1, Fragment.from_(node)) for pos in places]):
        shift = tr.doc.content.size - size
        tr.replace_with(from_ + shift, to + shift, content)


def _condensed(doc: Node, edits: list[_Edit]) -> list[_Edit]:
    """Return `edits`, which are in order and in one node; if there are too many, one edit with the same effect."""
    if len(edits) <= MOST_STEPS:
        return edits
    from_, to = edits[0].from_, edits[-1].to
    return [_Edit(from_, to, _edited(doc.slice(from_, to).content, from_, edits))]


def _edited(content: Fragment, start: int, edits: list[_Edit]) -> Fragment:
    """Return `content`, which begins at `start`, after `edits`. Halving them keeps the copying of text low."""
    if not edits:
        return content
    middle = len(edits) // 2
    from_, to, inserted = edits[middle]
    before = _edited(content.cut(0, from_ - start), start, edits[:middle])
    return before.append(inserted).append(_edited(content.cut(to - start), to, edits[middle + 1 :]))


def _children(node: Node, pos: int) -> Iterator[tuple[Node, int]]:
    """Yield each child of `node`, which is at `pos`, with its position."""
    pos += 1
    for child in node.content:
        yield child, pos
        pos += child.node_size


def _newlines(node: Node, pos: int) -> Iterator[tuple[int, int]]:
    """Yield the range of each newline in `node`, which is at `pos`, if it is text."""
    text, index = node.text or "", 0
    for found in _NEWLINE.finditer(text):
        pos += utf16_length(text[index : found.start()])
        index = found.start()
        yield pos, pos + len(found[0])
