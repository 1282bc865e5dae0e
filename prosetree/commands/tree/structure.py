"""The changes to the shape of the tree from which the commands are made. Each keeps every block's list type.

`first` and `last` are siblings, which stand for all the siblings from one to the other, with their descendants.
"""

from prosetree.commands.tree.boundary_steps import CLOSE, Span, move_boundaries
from prosetree.commands.tree.carriers import (
    COUNTED,
    Run,
    avoid_false_carrier,
    fix_list_levels,
    isolate,
    join_lists,
    join_lists_around,
    lists_around,
    new_group,
    relist,
    unlist,
)
from prosetree.commands.tree.group_depth import group_depth
from prosetree.commands.tree.items import (
    CARRIER_OPENING,
    PLAIN,
    Item,
    Tracked,
    first_item,
    is_carried,
    is_frame,
    list_type_of,
)
from prosetree.errors import ContentError
from prosetree.limits import current_limits
from prosetree.schema import Fragment, Node, ResolvedPos, Slice, is_carrier
from prosetree.schema.blocks.positions import has_blocks
from prosetree.transform import ReplaceStep, Transform


def replace_nodes(tr: Transform, from_: int, to: int, content: Fragment | Node | list[Node] | None = None) -> None:
    """Replace a range with whole nodes that must fit as they are."""
    tr.step(ReplaceStep(from_, to, Slice(Fragment.from_(content))))


def lone_block(content: Node, list_type: str = PLAIN, indent: int = 0) -> Node:
    """Return a group of one new block around a content node, for `insert_group`."""
    schema = content.type.schema
    return new_group(schema, list_type, 1, [schema.nodes["blockContainer"].create({"indent": indent}, content)])


def empty_block(beside: Item) -> Node:
    """Return a group of one empty paragraph, with the list type and the `indent` of the block it is to go beside."""
    return lone_block(beside.doc.type.schema.node("paragraph"), beside.list_type, beside.indent)


def end_of_children(item: Item) -> int:
    """Return the position at which `insert_group` adds last children to a block."""
    return item.content.after if item.child_group is None else item.child_group.end


def check_depth(group: Node, depth: int, item: Item) -> None:
    """Raise a `LimitError` that names `item` if the blocks of a group would nest too deep inside `depth` others."""
    current_limits().check("block_depth", depth + group_depth(group).depth + 1, f"block {item.id}")


def insert_group(tr: Transform, pos: int, group: Node) -> tuple[Item, Item]:
    """Insert the blocks of a group between two blocks, or at `end_of_children`. Return the first and the last."""
    if group.child_count == 1 and is_carrier(group.child(0), group):
        group = group.child(0).child(1)
    list_type, at = list_type_of(group), tr.doc.resolve(pos)
    is_first_child = at.parent.type.name == "blockContainer"
    if not has_blocks(group.type.schema):
        _check_place(at, group)
    replace_nodes(tr, pos, pos, group if is_first_child else group.content)
    span = Span(pos + is_first_child, pos + is_first_child + group.content.size)

    head, tail = group.child(0), group.child(group.child_count - 1)
    first_pos = span.start + CARRIER_OPENING * is_carrier(head, group)
    last_pos = span.end - tail.node_size
    if is_carrier(tail, group):
        items = tail.child(1)
        last_pos += CARRIER_OPENING + items.content.size - items.child(items.child_count - 1).node_size
    first, last = Tracked(tr, Item.of(tr.doc, first_pos)), Tracked(tr, Item.of(tr.doc, last_pos))

    if is_first_child:
        avoid_false_carrier(tr, at.before())
    else:
        relist(tr, Run(span, list_type, group.attrs.get("start", 1)))
    fix_list_levels(tr, first.item.before, last.item.after)
    return first.item, last.item


def _check_place(at: ResolvedPos, group: Node) -> None:
    """Raise a `ContentError` if blocks cannot stand at `at`, as a paragraph cannot between two columns."""
    if at.parent.type.name == "blockContainer":
        fits = group.type.valid_content(group.content)
    else:
        fits = at.parent.can_replace(at.index(), at.index(), group.content)
    if not fits:
        names = sorted({node.type.name if is_frame(node) else "ordinary block" for node in group})
        raise ContentError(f"a {at.parent.type.name} cannot hold this here: {', '.join(names)}")


def remove_siblings(tr: Transform, first: Item, last: Item) -> None:
    """Remove blocks, and any carrier or group that they leave empty. An empty paragraph stands in for all there are."""
    start, end = isolate(tr, first, last).span
    at = tr.doc.resolve(start)
    if (start, end) == (at.start(), at.end()) and is_carried(at):
        start, end = at.before(-1), at.after(-1)
        at = tr.doc.resolve(start)
    if is_frame(at.parent):
        _remove_from_frame(tr, at, end)
    elif (start, end) != (at.start(), at.end()):
        replace_nodes(tr, start, end)
        join_lists(tr, start)
    elif at.depth > 1:
        replace_nodes(tr, at.before(), at.after())
    else:
        replace_nodes(tr, start, end, lone_block(tr.doc.type.schema.node("paragraph")).content)
        relist(tr, Run(Span(start, tr.doc.content.size - 1), PLAIN))


def _remove_from_frame(tr: Transform, at: ResolvedPos, end: int) -> None:
    """Remove children of a frame, which stays. A column that would be empty gets an empty paragraph."""
    frame, first, after = at.parent, at.index(), tr.doc.resolve(end).index()
    for rest in (Fragment.empty, lone_block(frame.type.schema.node("paragraph")).content):
        if frame.can_replace(first, after, rest):
            return replace_nodes(tr, at.pos, end, rest)
    raise ContentError(f"a {frame.type.name} must hold {frame.type.spec['content']!r}; replace or remove it as a whole")


def remove_between(tr: Transform, earlier: Item | None, later: Item | None) -> None:
    """Remove all that lies between two blocks in document order; `None` is the document's start or end."""
    before, stop = earlier and Tracked(tr, earlier), later and Tracked(tr, later)
    if stop and stop.item.depth > (deepest := earlier.depth + 1 if earlier else 1):
        _raise_past_ancestors(tr, stop, deepest)
    while True:
        first = before.item.next() if before else first_item(tr.doc)
        kept = stop.item if stop else None
        if first is None or (kept and first.before == kept.before):
            return
        last = first.last_sibling()
        if kept and kept.before < last.after:
            kept = kept.ancestor(first.depth)
            if kept.before == first.before:
                if not (before and stop and _move_to_earlier_branch(tr, before, stop, first)):
                    remove_alone(tr, first)
                continue
            last = kept.previous_sibling() or first
        remove_siblings(tr, first, last)
        if not before and not stop:
            return


def _raise_past_ancestors(tr: Transform, kept: Tracked, depth: int) -> None:
    """Bring a block up to `depth` by removing its ancestors from there down, with all that they hold before it.

    What follows the block in them becomes its siblings. Removing them one by one would move all that lies below each
    time. This works from the inside out, and one step takes all the ancestors in a row that end where the block does.
    """
    while (item := kept.item).depth > depth:
        run = isolate(tr, item, item.last_sibling())
        item, end = kept.item, tr.doc.resolve(run.span.end)
        going = item.ancestor_depths()[depth:]
        outer = next(level for level in going if end.after(level) - end.pos == end.depth - level + 1)
        span = move_boundaries(tr, end.before(outer), end.after(outer), [run.span], structure=False)
        relist(tr, Run(span, run.list_type, run.number))
    fix_list_levels(tr, kept.item.before, kept.item.last_sibling().after)


def _move_to_earlier_branch(tr: Transform, earlier: Tracked, kept: Tracked, outermost: Item) -> bool:
    """Remove a block's ancestors from `outermost` down at once, if nothing is left in them after it and its siblings.

    These keep their depth, under the ancestor of `earlier` that has the depth of their old parent.
    """
    depth, last = kept.item.depth, kept.item.last_sibling()
    following = last.next_outside()
    if not outermost.depth + 1 < depth <= earlier.item.depth + 1 or (following and outermost.holds(following)):
        return False
    tail = Tracked(tr, last)
    _raise_past_ancestors(tr, kept, outermost.depth)
    nest(tr, earlier.item.ancestor(depth - 1), kept.item, tail.item)
    return True


def remove_alone(tr: Transform, item: Item) -> None:
    """Remove a block, but not its children."""
    item = shed_children(tr, item)
    remove_siblings(tr, item, item)


def release_children(tr: Transform, item: Item) -> None:
    """Make the children of a block the siblings after it."""
    if child := item.first_child():
        unnest(tr, item, child, child.last_sibling())


def shed_children(tr: Transform, item: Item) -> Item:
    """Part a block that is about to go from its children, and return it, still at its place in document order.

    The children go to the sibling before it, and so keep their depth; without one, they take its place.
    """
    child = item.first_child()
    if child is None:
        return item
    tracked, first, last = Tracked(tr, item), Tracked(tr, child), Tracked(tr, child.last_sibling())
    lists = lists_around(item.at)
    if previous := item.previous_sibling():
        _sink(tr, previous, item, item)
    _lift(tr, tracked.item, first.item, last.item)
    same_level = lists == lists_around(first.item.at) - (first.item.list_type in COUNTED)
    fix_list_levels(tr, tracked.item.before, first.item.before + 1 if same_level else last.item.after)
    return tracked.item


def nest(tr: Transform, previous: Item, first: Item, last: Item) -> None:
    """Make blocks the last children of `previous`: the sibling before them, or one of its last descendants."""
    head, tail = Tracked(tr, first), Tracked(tr, last)
    _sink(tr, previous, first, last)
    fix_list_levels(tr, head.item.before, tail.item.after)


def unnest(tr: Transform, parent: Item, first: Item, last: Item) -> None:
    """Make blocks the siblings after their parent. The siblings that follow them become children of the last."""
    owner, head, tail = Tracked(tr, parent), Tracked(tr, first), Tracked(tr, last)
    follower = last.next_sibling()
    adopted = follower and Tracked(tr, follower)
    if follower:
        _sink(tr, last, follower, last.last_sibling())
    _lift(tr, owner.item, head.item, tail.item, _take_start_of_next_list(tr, owner.item, head.item))
    same_level = (parent.list_type in COUNTED) == (last.list_type in COUNTED)
    fix_list_levels(tr, head.item.before, adopted.item.before + 1 if adopted and same_level else tail.item.after)


def _take_start_of_next_list(tr: Transform, parent: Item, child: Item) -> int | None:
    """Return the number of a list that a numbered child comes to lead when it is unnested, and let it go on from there.

    A list keeps its start number when its first item is nested. This is the way back, so that Shift-Tab undoes Tab.
    """
    following = parent.next_sibling()
    if following is None or (parent.list_type == "Ordered") or {child.list_type, following.list_type} != {"Ordered"}:
        return None
    start: int = following.at.parent.attrs["start"]
    if start == 1 or child.at.parent.attrs["start"] != 1:
        return None
    tr.set_node_attribute(following.at.before(), "start", 1)
    return start


def _sink(tr: Transform, previous: Item, first: Item, last: Item) -> None:
    """Move the end of `previous` past the siblings after it, which makes them its last children."""
    owner = Tracked(tr, previous)
    apart = previous.at.start() != last.at.start()
    run = isolate(tr, first, last)
    span = run.span if tr.doc.resolve(run.span.start).index() else unlist(tr, run.span)
    from_ = end_of_children(owner.item)
    opening = [] if owner.item.child_group else [new_group(tr.doc.type.schema, run.list_type, run.number)]
    closing = tr.doc.resolve(from_).depth + len(opening) - tr.doc.resolve(span.start).depth
    span = move_boundaries(tr, from_, span.end, [*opening, span, *[CLOSE] * closing])
    if opening:
        avoid_false_carrier(tr, owner.item.before)
    else:
        relist(tr, Run(span, run.list_type, run.number))
    if apart:
        join_lists_around(tr, owner.item.before, before=False)


def _lift(tr: Transform, parent: Item, first: Item, last: Item, number: int | None = None) -> None:
    """Make the last children of a block the siblings after it. A list that they begin starts at `number`, if given."""
    owner, first, last = Tracked(tr, parent), Item.of(tr.doc, first.before), Item.of(tr.doc, last.before)
    run = isolate(tr, first, last)
    at = tr.doc.resolve(run.span.start)
    span = unlist(tr, run.span) if at.index() == 0 and is_carried(at) else run.span
    from_ = span.start - (tr.doc.resolve(span.start).index() == 0)
    closing = tr.doc.resolve(from_).depth - parent.at.depth
    span = move_boundaries(tr, from_, owner.item.after, [*[CLOSE] * closing, span])
    relist(tr, Run(span, run.list_type, run.number if number is None else number))
    if remaining := owner.item.child_group:
        join_lists(tr, remaining.end)
