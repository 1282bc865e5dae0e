"""Drafts, and the moves that the edits are made of. Each moves only boundaries, so carets in the text stay put."""

from collections.abc import Callable
from typing import Concatenate, ParamSpec

from prosetree.commands.command import warner
from prosetree.commands.nested.kinds import is_list, is_wall, meaning, sequel, shared_attrs, usual_line, wall_depth
from prosetree.commands.tree.boundary_steps import CLOSE, Span, Token, move_boundaries
from prosetree.commands.tree.content import fit_inline, rewrite_inline, rewrite_node
from prosetree.commands.tree.selection import put_caret
from prosetree.commands.tree.structure import replace_nodes
from prosetree.errors import ContentError, TransformError
from prosetree.schema import Node, NodeType, ResolvedPos
from prosetree.schema.presets.meanings import meanings_of
from prosetree.state import Transaction
from prosetree.state.changed_ranges import inserted_ranges
from prosetree.transform import Transform

_Arguments = ParamSpec("_Arguments")


class Draft(Transform):
    """An edit that is being tried. Its warnings wait until it is kept."""

    def __init__(self, doc: Node) -> None:
        super().__init__(doc)
        self.warnings: list[tuple[str, str]] = []

    def warn(self, code: str, message: str) -> None:
        """Note something that the edit drops."""
        self.warnings.append((code, message))


def attempt(
    tr: Transform,
    edit: Callable[Concatenate[Draft, _Arguments], object],
    /,
    *args: _Arguments.args,
    **kwargs: _Arguments.kwargs,
) -> bool:
    """Make an edit if the schema allows it, and return whether it was made. Otherwise `tr` stays as it was."""
    draft = Draft(tr.doc)
    try:
        edit(draft, *args, **kwargs)
        _check_new_nodes(draft)
    except (ContentError, TransformError):
        return False
    for step, doc in zip(draft.steps, [*draft.docs, draft.doc][1:], strict=True):
        tr.add_step(step, doc)
    if isinstance(tr, Draft):
        tr.warnings += draft.warnings
    elif isinstance(tr, Transaction):
        for warning in dict.fromkeys(draft.warnings):
            warner(tr, None)(*warning)
    return bool(draft.steps)


def _check_new_nodes(draft: Draft) -> None:
    """Raise unless the nodes that the steps brought are valid. A step itself checks only those that it cuts into."""

    def check(node: Node, pos: int, _parent: Node | None, _index: int) -> None:
        if pos >= start and not node.is_leaf:
            node.type.check_content(node.content)

    for start, end in inserted_ranges(draft.mapping.maps):
        draft.doc.nodes_between(start, end, check)


def line_span(at: ResolvedPos) -> Span:
    """Return the range of the node that directly holds a position."""
    return Span(at.before(), at.after())


def lift(tr: Transform, span: Span, depth: int, into: Node | None = None) -> Span:
    """Make siblings children of their ancestor at `depth`, inside a new node `into` if given. Return their new range.

    The nodes in between are closed before them and opened again after them, except on a side where that would leave
    an empty one. Lifting `b` to the document makes `quote(a b c)` into `quote(a) b quote(c)`, and `quote(b c)` into
    `b quote(c)`.
    """
    start, end = tr.doc.resolve(span.start), tr.doc.resolve(span.end)
    levels = range(depth + 1, start.depth + 1)
    closed = max((level for level in levels if start.index(level)), default=depth)
    reopened = max((level for level in levels if end.index_after(level) < end.node(level).child_count), default=depth)
    rest = [
        sequel(start.node(level)) if level <= closed else start.node(level) for level in levels if level <= reopened
    ]
    tokens: list[Token] = [*[CLOSE] * (closed - depth), *([into, span, CLOSE] if into else [span]), *rest]
    return move_boundaries(tr, span.start - (start.depth - closed), span.end + (start.depth - reopened), tokens)


def lift_out(tr: Transform, span: Span) -> bool:
    """Lift siblings to the nearest ancestor that takes them, but through no wall."""
    at = tr.doc.resolve(span.start)
    return any(attempt(tr, lift, span, depth) for depth in reversed(range(wall_depth(at), at.depth)))


def join(tr: Transform, seam: int) -> None:
    """Make one of the two nodes that meet at a position. It has the type of the first."""
    move_boundaries(tr, seam - 1, seam + 1, [])


def append_to(tr: Transform, span: Span, levels: int, wrapper: Node | None = None) -> Span:
    """Move nodes `levels` deep into the end of the sibling before them, inside a new `wrapper` if given."""
    inner: list[Token] = [wrapper, span, CLOSE] if wrapper else [span]
    return move_boundaries(tr, span.start - levels, span.end, [*inner, *[CLOSE] * levels])


def merge_lines(draft: Draft, earlier_end: int, later_start: int) -> None:
    """Add the text of a line to the line before it in reading order, however deep each of them is."""
    line = draft.doc.resolve(later_start).parent
    fitted = fit_inline(line.content, draft.doc.resolve(earlier_end).parent.type, draft.warn)
    # Each step must leave a valid document. Marks have to go before text enters code, but the newlines of code can
    # become line breaks only after it has left.
    if line.type.valid_content(fitted):
        rewrite_inline(draft, later_start, line.content, fitted)
        _move_text_up(draft, earlier_end, later_start)
    else:
        _move_text_up(draft, earlier_end, later_start)
        rewrite_inline(draft, earlier_end, line.content, fitted)


def _move_text_up(draft: Draft, earlier_end: int, later_start: int) -> None:
    earlier, later = draft.doc.resolve(earlier_end), draft.doc.resolve(later_start)
    if earlier.depth == later.depth and attempt(draft, move_boundaries, earlier_end, later_start, []):
        return
    # Join what holds the two lines, until the later is a sibling of the earlier or of one of its ancestors.
    holders = range(earlier.shared_depth(later_start) + 1, later.depth)
    for joined, depth in enumerate(holders):
        join(draft, later.before(depth) - 2 * joined)
    line = draft.doc.resolve(later_start - 2 * len(holders))
    closing = earlier.depth - line.depth + 1
    moved = move_boundaries(draft, earlier_end, line.after(), [Span(line.pos, line.end()), *[CLOSE] * closing])
    seam = draft.doc.resolve(moved.end + closing)
    before, after = seam.node_before, seam.node_after
    if holders and before and after and is_list(before) and before.type is after.type:
        join(draft, seam.pos)


def retype(draft: Draft, pos: int, kind: NodeType, given: dict[str, object] | None = None) -> None:
    """Give the line at `pos` another type or other attributes. It keeps its text, and the attributes that both have."""
    old = draft.doc.resolve(pos + 1).parent
    text = old.content if old.type is kind else fit_inline(old.content, kind, draft.warn)
    rewrite_node(draft, pos, old, kind.create({**shared_attrs(old, kind), **(given or {})}, text, old.marks))


def add_line(tr: Transaction, pos: int) -> bool:
    """Put an empty line between blocks at `pos`, and the caret in it, if one may stand there."""
    at = tr.doc.resolve(pos)
    kind = usual_line(at.parent, at.index())
    if kind is None or not attempt(tr, replace_nodes, pos, pos, kind.create()):
        return False
    put_caret(tr, pos + 1)
    return True


def add_line_near(tr: Transaction, pos: int) -> bool:
    """Do `add_line` at `pos`, or at the start of the node there, or else after the nearest ancestor that allows it."""
    at = tr.doc.resolve(pos)
    following = at.node_after
    inside = [pos + 1] if following and not (following.is_atom or following.is_textblock or is_wall(following)) else []
    places = [pos, *inside, *map(at.after, range(at.depth, 0, -1))]
    return any(add_line(tr, place) for place in places) or any(_add_wrapped_line(tr, place) for place in places)


def _add_wrapped_line(tr: Transaction, pos: int) -> bool:
    """Add a paragraph inside the new nodes that it needs at `pos`, for a schema that has no bare lines."""
    at, kind = tr.doc.resolve(pos), meanings_of(tr.doc.type.schema).node("paragraph")
    wrappers = kind and at.parent.content_match_at(at.index()).find_wrapping(kind)
    if not kind or not wrappers or meaning(at.parent) in ("table", "tableRow"):
        return False
    node = kind.create()
    for wrapper in reversed(wrappers):
        node = wrapper.create(None, node)
    if not attempt(tr, replace_nodes, pos, pos, node):
        return False
    put_caret(tr, pos)
    return True
