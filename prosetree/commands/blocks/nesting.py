"""Changing how deep blocks lie: nesting and unnesting, and Tab and Shift-Tab, which also use `indent`."""

from prosetree.commands.nested.lists import indent_items, outdent_items
from prosetree.commands.tree.carriers import gather
from prosetree.commands.tree.group_depth import group_depth
from prosetree.commands.tree.items import Item, is_frame
from prosetree.commands.tree.structure import check_depth, nest, unnest
from prosetree.commands.tree.targets import Ids, Siblings, change_each, each_sibling, target_subtrees
from prosetree.limits import with_stack
from prosetree.schema.blocks.positions import has_containers
from prosetree.schema.blocks.spec import is_block_schema
from prosetree.state import Transaction

MAX_LEVEL = 5
"""The deepest level to which `indent_blocks` takes a block."""


@with_stack
def nest_blocks(tr: Transaction, ids: Ids | None = None) -> bool:
    """Make blocks the last children of the sibling before them. It applies if each has one."""
    ranges = target_subtrees(tr, ids)
    if not all((previous := first.previous_sibling()) and not previous.is_frame for first, _ in ranges):
        return False
    _check_room(ranges)
    return change_each(tr, ranges, _nest)


@with_stack
def unnest_blocks(tr: Transaction, ids: Ids | None = None) -> bool:
    """Make blocks the siblings after their parent; the siblings that followed become their children."""
    ranges = [pair for pair in target_subtrees(tr, ids) if pair[0].depth and not is_frame(pair[0].at.parent)]
    return change_each(tr, ranges, _unnest)


@with_stack
def indent_blocks(tr: Transaction, ids: Ids | None = None) -> bool:
    """Show blocks and their descendants one level deeper: nested if they can be, else by their `indent`.

    It does not apply if that would take any of them past level 5. Under BlockNote's schema it only nests, and under
    one without containers it makes the selected list items a sublist.
    """
    schema = tr.doc.type.schema
    if not is_block_schema(schema):
        return indent_items(tr) if ids is None and not has_containers(schema) else nest_blocks(tr, ids)
    ranges = target_subtrees(tr, ids)
    if any(_deepest_level(item) >= MAX_LEVEL for pair in ranges for item in each_sibling(*pair)):
        return False
    _check_room([(first, last) for first, last in ranges if first.previous_sibling()])
    return change_each(tr, ranges, _indent)


@with_stack
def outdent_blocks(tr: Transaction, ids: Ids | None = None) -> bool:
    """Show blocks and their descendants one level less deep. Those at level 0 stay, and so does every other block.

    Under a schema without containers, the selected list items go to the list around theirs, or else leave the list.
    """
    schema = tr.doc.type.schema
    if not is_block_schema(schema):
        return outdent_items(tr) if ids is None and not has_containers(schema) else unnest_blocks(tr, ids)
    ranges = [pair for pair in target_subtrees(tr, ids) if any(item.level for item in each_sibling(*pair))]
    return change_each(tr, ranges, _outdent)


def _indent(tr: Transaction, first: Item, last: Item) -> None:
    previous = first.previous_sibling()
    if previous and all(item.indent >= previous.indent for item in each_sibling(first, last)):
        _nest(tr, first, last)
    else:
        _shift(tr, first, last, 1)


def _outdent(tr: Transaction, first: Item, last: Item) -> None:
    if first.depth and not all(item.indent for item in each_sibling(first, last)):
        _unnest(tr, first, last)
    else:
        _shift(tr, first, last, -1)
        _adopt_deeper_siblings(tr, Item.of(tr.doc, last.before))


def _check_room(ranges: list[Siblings]) -> None:
    for first, last in ranges:
        check_depth(gather(list(each_sibling(first, last)), 0), first.depth + 1, first)


def _deepest_level(item: Item) -> int:
    return item.level + (group_depth(item.child_group.node).level + 1 if item.child_group else 0)


def _shift(tr: Transaction, first: Item, last: Item, levels: int) -> None:
    """Add to the `indent` of siblings, down to 0. No position changes."""
    for item in each_sibling(first, last) if levels else ():
        if (indent := max(item.indent + levels, 0)) != item.indent:
            tr.set_node_attribute(item.before, "indent", indent)


def _nest(tr: Transaction, first: Item, last: Item, deeper: int = 1) -> None:
    """Nest siblings under the one before them, with the `indent` that shows them `deeper` than they were."""
    if previous := first.previous_sibling():
        _shift(tr, first, last, deeper - 1 - previous.indent)
        nest(tr, *(Item.of(tr.doc, item.before) for item in (previous, first, last)))


def _unnest(tr: Transaction, first: Item, last: Item) -> None:
    if parent := first.parent():
        if last.indent and (follower := last.next_sibling()):
            _shift(tr, follower, last.last_sibling(), -last.indent)
        _shift(tr, first, last, parent.indent)
        unnest(tr, *(Item.of(tr.doc, item.before) for item in (parent, first, last)))


def _adopt_deeper_siblings(tr: Transaction, item: Item) -> None:
    """Nest the next siblings that are shown deeper than a block, at the levels they have."""
    first = last = item.next_sibling()
    if first is None or last is None or first.indent <= item.indent:
        return
    while (following := last.next_sibling()) and following.indent > item.indent:
        last = following
    _nest(tr, first, last, deeper=0)
