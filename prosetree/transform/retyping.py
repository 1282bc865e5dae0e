"""Giving content a parent of another type, by changing its parent's markup or by joining two nodes.

The content is first made to suit a `Target`. That is planned on the node as it is, by sorting its children into those
that the target takes and those that it refuses, and then done in this order, which is the order of the browser's steps:

1. The children that stay lose the marks that the target forbids.
2. Empty nodes that the target requires at its end are added.
3. From the last to the first, refused children are deleted, and newlines become spaces unless the target keeps them.

A schema may have two ways to break a line: a newline in text, and its `linebreakReplacement` node. Around those three
stages, `set_block_type` and `join` convert line breaks to the way that the target has, so that none is lost.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from prosetree.errors import TransformError
from prosetree.schema import Attrs, ContentMatch, Fragment, Mark, Node, NodeType, Slice, utf16_length
from prosetree.schema.fragment import check_position, check_range
from prosetree.transform.draft import Draft
from prosetree.transform.fitting.replace import replace_step
from prosetree.transform.mark_steps import MOST_STEPS, RemoveMarkStep, bundled
from prosetree.transform.node_steps import node_starting_at
from prosetree.transform.positions import check_depth
from prosetree.transform.replace_steps import ReplaceStep, markup_step
from prosetree.transform.structure.gaps import Gap

_NEWLINE = re.compile(r"\r\n?|\n")


class Target(NamedTuple):
    """Where content is to go: into a node of `type`, at the point `match` of its content expression."""

    type: NodeType
    match: ContentMatch

    def takes_all_of(self, content: Fragment) -> bool:
        """Tell whether `content` may come here as it is, and end the node."""
        final = self.match.match_fragment(content)
        return final is not None and final.valid_end and self.type.allows_marks_of(content)


class _Edit(NamedTuple):
    from_: int
    to: int
    content: Fragment


class _Plan(NamedTuple):
    """The children of a node as a target sorts them, and the nodes that it requires after the last."""

    kept: list[tuple[Node, int]]
    """Each child that stays, with its position."""
    deletions: list[_Edit]
    ending: Fragment


def set_markup(
    doc: Node, pos: int, node_type: NodeType | None, attrs: Attrs | None, marks: Sequence[Mark] | None
) -> Draft:
    """Do `Transform.set_node_markup`, which converts nothing: the new type has to take the content as it is.

    A leaf has no content to keep, so the new node is fitted into its place like any other.
    """
    draft, node = Draft(doc), node_starting_at(doc, pos)
    new_type = node_type or node.type
    markup = new_type.create(attrs, None, node.marks if marks is None else marks)
    if node.is_leaf:
        _fit(draft, _Edit(pos, pos + 1, Fragment.from_(markup)))
    elif not markup.is_leaf and new_type.valid_content(node.content):
        draft.apply(markup_step(pos, node, markup))
    else:
        raise TransformError(f"a {new_type.name} cannot hold the content of the {node.type.name} at {pos}")
    return draft


def set_block_type(
    doc: Node, from_: int, to: int, node_type: NodeType, attrs: Attrs | Callable[[Node], Attrs] | None
) -> Draft:
    """Do `Transform.set_block_type`."""
    if not node_type.is_textblock:
        raise TransformError(f"set_block_type needs a type of textblock, and {node_type.name} is none")
    check_range(from_, to, doc.content.size)
    draft = Draft(doc)

    def retype(node: Node, old_pos: int, _parent: Node | None, index: int) -> bool:
        if not node.is_textblock:
            return True
        values = attrs(node) if callable(attrs) else attrs
        pos = old_pos + draft.doc.content.size - doc.content.size  # All changes so far lie before this node.
        if node.has_markup(node_type, values):
            return True
        if not Gap(draft.doc.resolve(pos).parent, index, index + 1).takes_one(node_type):
            return True
        markup = node_type.create(values, None, node.marks)
        _suit_keeping_lines(draft, pos, Target(node_type, node_type.content_match))
        draft.apply(markup_step(pos, node_starting_at(draft.doc, pos), markup))
        _newlines_to_linebreaks(draft, pos)
        return False

    doc.nodes_between(from_, to, retype)
    return draft


def join(doc: Node, pos: int, depth: int) -> Draft:
    """Do `Transform.join`. The inline content of the second node is made to suit the end of the first."""
    check_position(pos, doc.content.size)
    check_depth(depth, 1, min(pos, doc.content.size - pos), "join")
    draft, end_of_first = Draft(doc), doc.resolve(pos - depth)
    first = end_of_first.parent
    if first.inline_content:
        _suit_keeping_lines(draft, pos + depth - 1, Target(first.type, first.content_match_at(end_of_first.index())))
    draft.apply(ReplaceStep(pos - depth, pos + depth, Slice.empty, structure=True))
    if first.inline_content:
        _newlines_to_linebreaks(draft, end_of_first.before())
    return draft


def clear_incompatible(doc: Node, pos: int, target: Target, clear_newlines: bool) -> Draft:
    """Do `Transform.clear_incompatible`."""
    draft = Draft(doc)
    _suit(draft, pos, target, clear_newlines)
    return draft


def _suit(draft: Draft, pos: int, target: Target, clear_newlines: bool) -> None:
    """Make the content of the node at `pos` suit `target`, in the three stages that this module begins with."""
    node = node_starting_at(draft.doc, pos)
    to_spaces = clear_newlines and target.type.whitespace != "pre" and _has_newlines(node)
    if not to_spaces and target.takes_all_of(node.content):
        return
    plan = _plan(node, pos, target)
    for step in bundled(draft.doc, _mark_removals(plan, target)):
        draft.apply(step)
    if plan.ending.size:
        end = pos + node.node_size - 1
        _fit(draft, _Edit(end, end, plan.ending))
    edits = sorted([*plan.deletions, *(_spaces(plan, target) if to_spaces else ())], key=lambda edit: edit.from_)
    for from_, to, content in reversed(_condensed(draft.doc, edits)):
        draft.apply(ReplaceStep(from_, to, Slice(content)))


def _plan(node: Node, pos: int, target: Target) -> _Plan:
    """Sort the children of `node`, which is at `pos`. Each stays if it may follow those that stay before it."""
    kept, deletions, match = [], [], target.match
    for child, start in _children(node, pos):
        if following := match.match_type(child.type):
            kept.append((child, start))
            match = following
        else:
            deletions.append(_Edit(start, start + child.node_size, Fragment.empty))
    ending = match.fill_before(Fragment.empty, True)
    if ending is None:
        raise TransformError(
            f"the content of the {node.type.name} at {pos} cannot be completed for a {target.type.name}"
        )
    return _Plan(kept, deletions, ending)


def _mark_removals(plan: _Plan, target: Target) -> list[RemoveMarkStep]:
    return [
        RemoveMarkStep(start, start + child.node_size, mark)
        for child, start in plan.kept
        for mark in child.marks
        if not target.type.allows_mark_type(mark.type)
    ]


def _spaces(plan: _Plan, target: Target) -> list[_Edit]:
    """Return an edit for each newline in the text that stays, which puts a space with the same marks in its place."""
    return [
        _Edit(from_, to, Fragment.from_(target.type.schema.text(" ", target.type.allowed_marks(child.marks))))
        for child, start in plan.kept
        for from_, to in _newlines(child, start)
    ]


def _has_newlines(node: Node) -> bool:
    return node.inline_content and any(_NEWLINE.search(child.text or "") for child in node)


def _takes_linebreaks(node_type: NodeType) -> bool:
    linebreak = node_type.schema.linebreak_replacement
    return linebreak is not None and node_type.content_match.match_type(linebreak) is not None


def _suit_keeping_lines(draft: Draft, pos: int, target: Target) -> None:
    """Make the content of the node at `pos` suit `target`, and keep its line breaks if that has any kind of them."""
    schema, takes_linebreaks = target.type.schema, _takes_linebreaks(target.type)
    if target.type.whitespace == "pre" and not takes_linebreaks:
        children, newline = _children(node_starting_at(draft.doc, pos), pos), schema.text("\n")
        _swap(draft, [start for child, start in children if child.type is schema.linebreak_replacement], newline)
    _suit(draft, pos, target, clear_newlines=not takes_linebreaks)


def _newlines_to_linebreaks(draft: Draft, pos: int) -> None:
    """Turn newlines in the node at `pos` into the schema's line break nodes, if that is how it breaks lines."""
    node = node_starting_at(draft.doc, pos)
    linebreak = node.type.schema.linebreak_replacement
    if linebreak is not None and node.type.whitespace != "pre" and _takes_linebreaks(node.type):
        # Of a "\r\n" only the "\r" is replaced, as in the browser.
        places = [from_ for child, start in _children(node, pos) for from_, _ in _newlines(child, start)]
        _swap(draft, places, linebreak.create())


def _swap(draft: Draft, places: list[int], node: Node) -> None:
    """Put `node` in place of the one token after each of `places`, which are in order and in one textblock."""
    size = draft.doc.content.size
    for from_, to, content in _condensed(draft.doc, [_Edit(pos, pos + 1, Fragment.from_(node)) for pos in places]):
        shift = draft.doc.content.size - size
        _fit(draft, _Edit(from_ + shift, to + shift, content))


def _fit(draft: Draft, edit: _Edit) -> None:
    draft.apply(replace_step(draft.doc, edit.from_, edit.to, Slice(edit.content)))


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
