"""Carriers: how a list stands among other blocks. This is the one place where commands make, split, join and drop them.

Users say that a block is a list item. The tree says it of a whole group, so a list among other blocks needs a group of
its own, and a group needs a block to hang from. That block is a carrier: an empty paragraph which nobody sees.

    what users see      the tree
    Intro               Intro
    - a                 (carrier) > Unordered group: a, b
    - b
    End                 End

So taking `a` out of the list moves it before the carrier, taking a middle item out makes two carriers, and removing a
paragraph between two lists joins theirs. A block whose children are all one list needs no carrier: its own group is
the list. The exception is an empty paragraph, which would then look like a carrier itself (`avoid_false_carrier`).

A command first puts containers where they belong in document order, whatever group that is, and then has `relist` give
them their list type. Only boundaries move, so positions in the blocks survive. A step that covers a place between
blocks is a structure step, which fails rather than overwrite a block that someone inserts there at the same time.
"""

from collections.abc import Iterable
from itertools import groupby

import attrs

from prosetree.commands.tree.boundary_steps import CLOSE, Span, Token, move_boundaries
from prosetree.commands.tree.group_depth import group_depth
from prosetree.commands.tree.items import (
    CARRIER_CLOSING,
    CARRIER_OPENING,
    PLAIN,
    Item,
    Tracked,
    is_carried,
    list_type_of,
)
from prosetree.schema import Node, ResolvedPos, Schema, is_carrier
from prosetree.schema.blocks.spec import list_level
from prosetree.transform import Transform

COUNTED = ("Ordered", "Unordered")
"""The list types that add to the `listLevel` of the lists inside them."""

_WORTH_ASKING = (
    1000  # the size of a range from which it pays to learn the `group_depth` of groups rather than to walk it
)


@attrs.frozen
class Run:
    """Sibling blocks that stand in one group, and how they are listed. A plain run may have whole carriers in it."""

    span: Span
    list_type: str
    number: int = 1
    """The number of the first, if they come to begin an ordered list."""


def new_group(schema: Schema, list_type: str, number: int = 1, content: Iterable[Node] = ()) -> Node:
    """Return a group, whose `listLevel` is left to `fix_list_levels`."""
    given = {"listType": list_type, "start": number if list_type == "Ordered" else 1}
    return schema.nodes["blockGroup"].create(given, list(content))


def _carrier(group: Node, container: Node | None = None) -> list[Token]:
    """Return the tokens that open a carrier, a new one unless `container` is given, and a list like `group` in it."""
    nodes = group.type.schema.nodes
    return [container or nodes["blockContainer"].create(), nodes["paragraph"].create(), CLOSE, group]


def _rest_of(group: Node) -> Node:
    """Return the markup for the later part of a list that is split, which counts from 1 again."""
    return group.type.create({**group.attrs, "start": 1})


def _is_whole(at: ResolvedPos, span: Span) -> bool:
    return span == (at.start(), at.end())


def gather(items: list[Item], indent: int) -> Node:
    """Return a plain group that holds some blocks, each with `indent`, and with carriers for the list items."""
    schema, nodes = items[0].node.type.schema, []
    container = schema.nodes["blockContainer"]
    for list_type, found in groupby(items, lambda item: item.list_type):
        run = list(found)
        members = [
            item.node.type.create({**item.node.attrs, "indent": indent}, item.node.content, item.node.marks)
            for item in run
        ]
        if list_type == PLAIN:
            nodes += members
            continue
        source = run[0].at.parent
        group = new_group(schema, list_type, source.attrs["start"] if len(run) >= source.child_count else 1, members)
        nodes.append(container.create(None, [schema.nodes["paragraph"].create(), group]))
    return new_group(schema, PLAIN, 1, nodes)


def avoid_false_carrier(tr: Transform, pos: int, list_type: str | None = None) -> None:
    """Give the block at `pos` a carrier for its list if it would otherwise look like one itself.

    Call this when a block has lost its text, become a paragraph or gained a list, and before it takes a `list_type`.
    """
    item = Item.of(tr.doc, pos)
    group = item.at.parent if list_type is None else new_group(tr.doc.type.schema, list_type)
    if is_carrier(item.node, group):
        _carry(tr, item.content.after + 1)


def _carry(tr: Transform, pos: int) -> int:
    """Put the list around `pos`, which has no carrier, into one in a new plain group. Return where `pos` is then."""
    at = tr.doc.resolve(pos)
    whole = Span(at.before(), at.after())
    *opening, _ = _carrier(at.parent)
    moved = move_boundaries(tr, *whole, [new_group(tr.doc.type.schema, PLAIN), *opening, whole, CLOSE, CLOSE])
    return pos + moved.start - whole.start


def break_list(tr: Transform, pos: int) -> int:
    """Return the position in a plain group for the place between blocks at `pos`, splitting a list there if need be."""
    at = tr.doc.resolve(pos)
    if list_type_of(at.parent) == PLAIN:
        return pos
    if not is_carried(at):
        pos = _carry(tr, pos)
    if at.index() == 0:
        return pos - CARRIER_OPENING
    if at.index() < at.parent.child_count:
        move_boundaries(tr, pos, pos, [CLOSE, CLOSE, *_carrier(_rest_of(at.parent))])
    return pos + CARRIER_CLOSING


def isolate(tr: Transform, first: Item, last: Item) -> Run:
    """Return the siblings from `first` to `last` as one run, splitting the lists that they only partly cover."""
    if first.at.start() == last.at.start():
        span = Span(first.before, last.after)
        return Run(span, first.list_type, first.at.parent.attrs.get("start", 1) if _is_whole(first.at, span) else 1)
    end = break_list(tr, last.after)
    size = tr.doc.content.size
    start = break_list(tr, first.before)
    return Run(Span(start, end + tr.doc.content.size - size), PLAIN)


def unlist(tr: Transform, span: Span) -> Span:
    """Take containers out of their list, which is split around them, and return where they are then."""
    at = tr.doc.resolve(span.start)
    if not is_carried(at):
        if _is_whole(at, span):
            _retype(tr, at, PLAIN, 1)
            return span
        start = _carry(tr, span.start)
        span, at = Span(start, start + span.end - span.start), tr.doc.resolve(start)
    leads, trails = span.start == at.start(), span.end == at.end()
    rest = _carrier(at.parent, at.node(-1)) if leads else _carrier(_rest_of(at.parent))
    tokens = [*([] if leads else [CLOSE, CLOSE]), span, *([] if trails else rest)]
    from_, to = span.start - CARRIER_OPENING * leads, span.end + CARRIER_CLOSING * trails
    return move_boundaries(tr, from_, to, tokens, structure=not leads)


def relist(tr: Transform, run: Run) -> None:
    """Give the containers of a run its list type, whatever group they stand in, and join the lists that then touch."""
    span, at = run.span, tr.doc.resolve(run.span.start)
    current = list_type_of(at.parent)
    if current not in (PLAIN, run.list_type):
        if run.list_type != PLAIN and _is_whole(at, span):
            _retype(tr, at, run.list_type, run.number)
            join_lists_around(tr, span.start)
            return
        span, current = unlist(tr, span), PLAIN
    if current == run.list_type:
        join_lists(tr, *span)
    else:
        _enlist(tr, span, run.list_type, run.number)


def _enlist(tr: Transform, span: Span, list_type: str, number: int) -> None:
    """Make plain blocks a list: the end of the one before them, or their own group, or else one in a new carrier."""
    at = tr.doc.resolve(span.start)
    group = new_group(tr.doc.type.schema, list_type, number)
    if _continues(_carried_list(at.node_before, at.parent), group):
        _append_to_list(tr, span)
        join_lists(tr, span.end)
    elif _is_whole(at, span) and _needs_no_carrier(at):
        _retype(tr, at, list_type, number)
    else:
        group = group.type.create({**group.attrs, "listLevel": list_level(list_type, lists_around(at))})
        listed = move_boundaries(tr, *span, [*_carrier(group), span, CLOSE, CLOSE])
        join_lists(tr, listed.end + CARRIER_CLOSING)


def _append_to_list(tr: Transform, span: Span) -> None:
    move_boundaries(tr, span.start - CARRIER_CLOSING, span.end, [span, CLOSE, CLOSE])


def _retype(tr: Transform, at: ResolvedPos, list_type: str, number: int) -> None:
    """Change the group that directly holds `at`."""
    above = lists_around(at) - (list_type_of(at.parent) in COUNTED)
    wanted = {**new_group(tr.doc.type.schema, list_type, number).attrs, "listLevel": list_level(list_type, above)}
    for name, value in wanted.items():
        if at.parent.attrs[name] != value:
            tr.set_node_attribute(at.before(), name, value)


def _needs_no_carrier(at: ResolvedPos) -> bool:
    """Tell whether the group around `at` could be a list itself, without its block then looking like a carrier."""
    if at.depth == 1:
        return False
    content = at.node(-1).child(0)
    return content.type.name != "paragraph" or content.child_count > 0 or list_type_of(at.node(-2)) != PLAIN


def _carried_list(container: Node | None, group: Node) -> Node | None:
    return container.child(1) if container is not None and is_carrier(container, group) else None


def _continues(earlier: Node | None, later: Node) -> bool:
    """Tell whether two lists that touch are one: they are of a kind, and the later has no numbering of its own."""
    if earlier is None or earlier.attrs["listType"] != later.attrs["listType"]:
        return False
    return later.attrs["start"] in (1, earlier.attrs["start"] + earlier.child_count)


def join_lists(tr: Transform, *seams: int) -> None:
    """Join the lists that have come to touch at some ascending positions in one group.

    If that leaves a block with one list for children, the list becomes its child group, where it can.
    """
    for pos in reversed(seams):
        at = tr.doc.resolve(pos)
        later = _carried_list(at.node_after, at.parent)
        if later and _continues(_carried_list(at.node_before, at.parent), later):
            _append_to_list(tr, unlist(tr, Span(pos + CARRIER_OPENING, pos + CARRIER_OPENING + later.content.size)))
    at = tr.doc.resolve(at.start())
    only = _carried_list(at.node_after, at.parent) if at.parent.child_count == 1 else None
    if only and _needs_no_carrier(at):
        unlist(tr, Span(at.pos + CARRIER_OPENING, at.end() - CARRIER_CLOSING))
        _retype(tr, at, only.attrs["listType"], only.attrs["start"])


def join_lists_around(tr: Transform, pos: int, *, before: bool = True, after: bool = True) -> None:
    """If `pos` is in the list of a carrier, join that list with those that touch it on the given sides."""
    at = tr.doc.resolve(pos)
    if is_carried(at):
        join_lists(tr, *[at.before(-1)] * before, *[at.after(-1)] * after)


def restart_list(tr: Transform, item: Item, number: int | None) -> None:
    """Have a list item begin a list of its own, counted from `number`, unless it has that number anyway.

    With `None`, have it go on with the list before it.
    """
    tracked = Tracked(tr, item)
    if item.at.index():
        counted = item.at.parent.attrs["start"] + item.at.index() if item.list_type == "Ordered" else None
        if number in (None, counted):
            return
        break_list(tr, item.before)
    _retype(tr, tracked.item.at, item.list_type, 1 if number is None else number)
    if number is None:
        join_lists_around(tr, item.before, after=False)


def lists_around(at: ResolvedPos) -> int:
    """Count the ordered and unordered groups that hold a position between blocks."""
    return sum(list_type_of(at.node(depth)) in COUNTED for depth in range(1, at.depth + 1, 2))


def fix_list_levels(tr: Transform, from_: int, to: int) -> None:
    """Set the `listLevel` of each group that a range lies in or has in it."""
    if "listLevel" not in tr.doc.child(0).attrs:
        return
    list_ends: list[int] = []

    def visit(node: Node, pos: int, _parent: Node | None, _index: int) -> bool:
        if node.type.name != "blockGroup":
            return node.child_count == 2 and node.type.name == "blockContainer"
        while list_ends and list_ends[-1] <= pos:
            list_ends.pop()
        level = list_level(node.attrs["listType"], len(list_ends))
        if str(node.attrs["listLevel"]) != level:
            tr.set_node_attribute(pos, "listLevel", level)
        if node.attrs["listType"] in COUNTED:
            list_ends.append(pos + node.node_size)
        return to - from_ < _WORTH_ASKING or group_depth(node).has_lists

    tr.doc.nodes_between(from_, to, visit)
