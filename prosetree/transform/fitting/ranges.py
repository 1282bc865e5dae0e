"""Replacing and deleting as a person means it.

Someone who selects all the text of a quote and deletes it means the quote. So a range may grow over tags, though never
over content. It has three kinds of *extension*:

- to a *cover*: a node whose content is all in the range. `<quote><p>|ab|</p></quote>` covers both of its nodes.
- to a *head*: a node at whose very start the range begins. The opening tag joins the range, and the end stays.
- none: the range as it was given.

Each operation lists extensions in its order of preference and takes the first that the schema allows.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from prosetree.schema import Fragment, Node, NodeRange, ResolvedPos, Slice
from prosetree.transform.fitting.cursor import completed
from prosetree.transform.fitting.replace import check_open_depths, fitted_step, needs_no_fitting, replace_step
from prosetree.transform.positions import depths_ending_at, depths_starting_at, is_isolating, resolve_range
from prosetree.transform.replace_steps import ReplaceStep
from prosetree.transform.step import Step
from prosetree.transform.structure.gaps import Gap


class _Extension(NamedTuple):
    """A range that begins before the ancestor of the given start at `depth`."""

    depth: int
    from_: int
    to: int


class _Selection:
    """A range as it was given, and the ways to extend it."""

    def __init__(self, start: ResolvedPos, end: ResolvedPos) -> None:
        self.start, self.end = start, end
        self.starting, self.ending = depths_starting_at(start), depths_ending_at(end)

    def as_given(self) -> _Extension:
        return _Extension(self.start.depth + 1, self.start.pos, self.end.pos)

    def heads(self) -> list[_Extension]:
        """Return the heads, outermost first."""
        return [_Extension(depth, self.start.before(depth), self.end.pos) for depth in self.starting[::-1] if depth]

    def covers(self) -> list[_Extension]:
        """Return the covers, innermost first and up to an isolating node. That of the document is all its content.

        Whole textblocks from the first child of a node to one of its siblings count as one cover.
        """
        start, end = self.start, self.end
        covers: list[_Extension] = []
        if not (self.starting and self.ending):
            return covers
        for depth in range(min(start.depth, end.depth), -1, -1):
            one, other = start.node(depth), end.node(depth)
            if depth not in self.starting or depth not in self.ending or is_isolating(one) or is_isolating(other):
                break
            if not depth:
                covers.append(_Extension(0, 0, one.content.size))
            elif start.before(depth) == end.before(depth) or (
                depth == start.depth == end.depth
                and one.inline_content
                and other.inline_content
                and start.before(depth) == end.start(depth - 1)
            ):
                covers.append(_Extension(depth, start.before(depth), end.after(depth)))
        return covers


def range_to_delete(doc: Node, from_: int, to: int) -> tuple[int, int]:
    """Return the range that `Transform.delete_range` deletes."""
    return next(_deletions(_Selection(*_as_whole_lines(*resolve_range(doc, from_, to)))))


def _as_whole_lines(start: ResolvedPos, end: ResolvedPos) -> tuple[ResolvedPos, ResolvedPos]:
    """Move a range from the start of one textblock to the start of another out in front of both.

    The second then keeps its own type, and is not joined onto what is left of the first. A range that passes the edge
    of an isolating node stays as it is.
    """
    if start.parent_offset or end.parent_offset or start.pos == end.pos:
        return start, end
    shared = start.shared_depth(end.pos)
    for at in start, end:
        if not at.parent.is_textblock or any(is_isolating(at.node(d)) for d in range(shared + 1, at.depth + 1)):
            return start, end
    from_, to = (at.before(max(depths_starting_at(at)[-1], 1)) for at in (start, end))
    return resolve_range(start.doc, from_, to)


def _deletions(selection: _Selection) -> Iterator[tuple[int, int]]:
    """Yield the ranges that a deletion may take, best first."""
    start, end = selection.start, selection.end
    covers = selection.covers()
    # A cover is emptied if it may be empty, and removed if its parent can spare it or there is no cover around it.
    for cover in covers:
        depth = cover.depth
        if not depth or start.node(depth).type.content_match.valid_end:
            yield start.start(depth), end.end(depth)
        elif cover is covers[-1] or Gap.left_by(NodeRange(start, end, depth - 1)).may_stay_empty():
            yield cover.from_, cover.to
    # A head is removed if the range runs on into one of its later siblings, and leaves some of that.
    for head in selection.heads():
        depth = head.depth
        ends_in_sibling = depth <= end.depth and start.after(depth) <= end.pos <= start.end(depth - 1)
        if ends_in_sibling and depth not in selection.ending:
            gap = Gap(start.node(depth - 1), start.index(depth - 1), end.index(depth - 1))
            if gap.may_stay_empty():
                yield head.from_, head.to
    yield start.pos, end.pos


def replace_range_step(doc: Node, from_: int, to: int, slice: Slice) -> Step | None:
    """Return the step for `Transform.replace_range`, or None if there is nothing to do or no way to do it.

    A paste has two things to choose: the extension of the range, and the *lead*, which is the node at the slice's start
    that is to come first there. The best lead that any extension takes is used, with the best extension that takes it.
    """
    check_open_depths(slice)
    if not slice.size:
        return replace_step(doc, *range_to_delete(doc, from_, to))
    start, end = resolve_range(doc, from_, to)
    if needs_no_fitting(start, end, slice):
        return ReplaceStep(from_, to, slice)

    selection = _Selection(start, end)
    covers = [cover for cover in selection.covers() if cover.depth]
    extensions = _paste_extensions(selection, covers)
    for lead_depth, lead in _leads(slice, destination=start.node(extensions[0].depth - 1)):
        for extension in extensions:
            if Gap.before(start, extension.depth).takes_one(lead.type, lead.marks):
                # Completing the lead can put a leaf at the slice's open end, which is then said to be open deeper than
                # it can be. That is no error here: the leaf becomes a host that takes nothing, and is closed again.
                led = Slice(_closed_from(slice.content, slice.open_start, lead_depth), lead_depth, slice.open_end)
                return _fitted(selection, extension, led)
    # With no place for any lead, it is up to fitting: in the range as given, or else in the widest cover that works.
    steps = (_fitted(selection, extension, slice) for extension in [selection.as_given(), *reversed(covers)])
    return next(filter(None, steps), None)


def _fitted(selection: _Selection, extension: _Extension, slice: Slice) -> Step | None:
    start, end = selection.start, selection.end
    start = start if extension.from_ == start.pos else start.doc.resolve(extension.from_)
    return fitted_step(start, end if extension.to == end.pos else end.doc.resolve(extension.to), slice)


def _paste_extensions(selection: _Selection, covers: list[_Extension]) -> list[_Extension]:
    """Return the extensions for a paste, best first.

    A node that is `definingAsContext` or isolating should outlast a paste into it, so only those inside the innermost
    such node are expendable. The widest expendable cover is best, and the covers around it are next.
    """
    if not selection.starting:
        return [selection.as_given()]
    start = selection.start
    lasting = start.depth
    while lasting and not (_is_defining(start.node(lasting), "definingAsContext") or is_isolating(start.node(lasting))):
        lasting -= 1
    covered = [cover.depth for cover in covers]
    widest = min((depth for depth in covered if depth > lasting), default=0)
    return [
        *(cover for cover in covers if cover.depth <= widest),
        selection.as_given(),
        *(head for head in selection.heads() if head.depth > lasting and head.depth not in covered),
        *(cover for cover in covers if cover.depth > widest),
    ]


def _leads(slice: Slice, destination: Node) -> list[tuple[int, Node]]:
    """Return the open nodes at the start of `slice`, and the first inside them, with their depths; best first.

    The innermost is best, unless it comes in nodes that are `definingForContent`: text that was copied from a heading
    is pasted as a heading. Such a node is passed over where `destination` is just like it. After the best come those
    around it, and then those inside it.
    """
    leads: list[Node] = []
    node = slice.content.first_child
    while node is not None and len(leads) <= slice.open_start:
        leads.append(node)
        node = node.first_child
    best = slice.open_start
    for depth in reversed(range(slice.open_start)):
        if _is_defining(leads[depth], "definingForContent"):
            if leads[depth].same_markup(destination):
                break
            best = depth
        elif not leads[depth].is_textblock:
            break
    return sorted(enumerate(leads), key=lambda lead: (lead[0] > best, -lead[0]))


def _is_defining(node: Node, aspect: str) -> bool:
    return bool(node.type.spec.get("defining") or node.type.spec.get(aspect))


def _closed_from(content: Fragment, open_start: int, depth: int) -> Fragment:
    """Return `content` with the nodes that are open at its start made whole, from the one at `depth` inwards."""
    if depth >= open_start:
        return content
    at = content.child(0).copy(content).resolve(open_start)
    inner = at.parent.content
    for level in range(open_start, 0, -1):
        node = completed(at.node(level), inner) if level > depth else at.node(level).copy(inner)
        inner = at.node(level - 1).content.replace_child(0, node)
    return inner
