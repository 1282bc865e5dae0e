"""Changing which list blocks are in."""

from collections.abc import Mapping
from typing import Any

from prosetree.commands.tree.boundary_steps import Span
from prosetree.commands.tree.carriers import COUNTED, Run, avoid_false_carrier, fix_list_levels, relist, restart_list
from prosetree.commands.tree.items import PLAIN, Item, Tracked, find_item, first_item
from prosetree.commands.tree.selection import finish
from prosetree.commands.tree.targets import each_sibling
from prosetree.errors import ContentError, SchemaError, brief
from prosetree.limits import with_stack
from prosetree.schema import is_carrier
from prosetree.schema.blocks.spec import LIST_TYPES, MAX_START, is_block_schema
from prosetree.schema.schema import look_up
from prosetree.state import Transaction

LIST_PROPS = ("listType", "listStart")


def check_list_props(props: Mapping[str, Any]) -> None:
    """Raise an error that names a `listType` or `listStart` that cannot be."""
    if props.get("listType") is not None:
        look_up(dict.fromkeys([*LIST_TYPES, PLAIN]), props["listType"], "list type")
    start = props.get("listStart")
    if start is not None and (type(start) is not int or abs(start) > MAX_START):
        raise ContentError(f"listStart must be a whole number of up to nine digits, not {brief(start)}")


def apply_list_props(tr: Transaction, first: Item, last: Item, props: Mapping[str, Any]) -> None:
    """Give siblings the `listType` in `props`, and the first of them the `listStart`, where these are given."""
    head = Tracked(tr, first)
    if "listType" in props:
        _set_list_type(tr, first, last, props["listType"] or PLAIN)
    if "listStart" in props and head.item.list_type != PLAIN:
        restart_list(tr, head.item, props["listStart"])


def _set_list_type(tr: Transaction, first: Item, last: Item, list_type: str) -> None:
    final = Tracked(tr, last)
    item: Item | None = first
    while item and item.before <= final.item.before:
        end = _end_of_stretch(item, final.item)
        reached = Tracked(tr, end)
        if item.list_type != list_type:
            _relist_stretch(tr, item, end, list_type)
        item = reached.item.next_sibling()


def _end_of_stretch(first: Item, last: Item) -> Item:
    """Return the last block, up to `last`, that stands in one group with `first` and has no carrier between."""
    group, doc = first.at.parent, first.doc
    if first.list_type != PLAIN:
        return last if last.before < first.at.end() else Item.ending_at(doc, first.at.end()) or first
    pos = before = first.before
    for container in group.content.cut_by_index(first.at.index()):
        if pos > last.before or is_carrier(container, group):
            break
        before, pos = pos, pos + container.node_size
    return Item.of(doc, before)


def _relist_stretch(tr: Transaction, first: Item, last: Item, list_type: str) -> None:
    head, tail = Tracked(tr, first), Tracked(tr, last)
    if list_type == PLAIN:
        for item in reversed([item for item in each_sibling(first, last) if item.child_group]):
            avoid_false_carrier(tr, item.before, PLAIN)
    relist(tr, Run(Span(head.item.before, tail.item.after), list_type))
    if (first.list_type in COUNTED) != (list_type in COUNTED):
        fix_list_levels(tr, head.item.before, tail.item.after)


@with_stack
def update_group(tr: Transaction, id: str, list_type: str | None, *, start: int | None = None) -> bool:
    """Change the whole list that a block is in, or for a block in none, it and the plain siblings on both sides.

    `list_type` is "Unordered", "Ordered" or "Blockquote", or "Group" or `None` for no list. `start` numbers the first.
    """
    props = {"listType": list_type} | ({} if start is None else {"listStart": start})
    check_list_props(props)
    if not is_block_schema(tr.doc.type.schema):
        raise SchemaError("update_group needs the block schema, whose groups have a list type; use set_block_type")
    item, steps = find_item(tr.doc, id), len(tr.steps)
    first = Item.starting_at(tr.doc, item.at.start()) or first_item(tr.doc)
    if item.list_type == PLAIN:
        first = item
        while (previous := first.previous_sibling()) and previous.list_type == PLAIN:
            first = previous
    apply_list_props(tr, first, _end_of_stretch(item, item.last_sibling()), props)
    return finish(tr, steps)
