"""Selecting whole blocks, and keeping the caret out of carriers."""

from __future__ import annotations

from typing import Any

import attrs

from prosetree.arguments import explains_arguments
from prosetree.commands.tree.items import Item, find_item, item_from, item_until
from prosetree.errors import PositionError
from prosetree.schema import Node, ResolvedPos, is_carrier
from prosetree.state import (
    AllSelection,
    Bookmark,
    EditorState,
    NodeSelection,
    Selection,
    TextSelection,
    Transaction,
    selection_json_id,
)
from prosetree.state.selection import read_place, resolve_within
from prosetree.transform import Mappable


class BlockSelection(Selection):
    """Whole blocks in document order, each with its descendants: from before one container to after another."""

    __slots__ = ()

    visible = False

    def map(self, doc: Node, mapping: Mappable) -> Selection:
        """Return the blocks that are left of it after a change, or the nearest place if none are."""
        return self.get_bookmark().map(mapping).resolve(doc)

    def get_bookmark(self) -> Bookmark:
        """Return it without its document, for the history to keep."""
        return _BlockBookmark(self.from_, self.to, self.head < self.anchor)

    def to_json(self) -> dict[str, Any]:
        """Return its JSON, whose type is "blocks"."""
        return {"type": "blocks", "anchor": self.anchor, "head": self.head}

    @staticmethod
    def from_json(doc: Node, json_data: Any) -> Selection:
        """Read what `to_json` wrote. The ends move inwards to the nearest blocks."""
        anchor, head = read_place(doc, json_data, "anchor"), read_place(doc, json_data, "head")
        selection = _blocks_between(anchor.min(head), anchor.max(head), head.pos < anchor.pos)
        if selection is None:
            raise PositionError(f"there is no block between the positions {anchor.pos} and {head.pos}")
        return selection


selection_json_id("blocks", BlockSelection)


@attrs.frozen
class _BlockBookmark:
    from_: int
    to: int
    backward: bool

    def map(self, mapping: Mappable) -> Bookmark:
        return _BlockBookmark(mapping.map(self.from_, 1), mapping.map(self.to, -1), self.backward)

    def resolve(self, doc: Node) -> Selection:
        start, end = resolve_within(doc, self.from_), resolve_within(doc, self.to)
        return _blocks_between(start, end, self.backward) or Selection.near(start, skip=in_carrier)


def _blocks_between(start: ResolvedPos, end: ResolvedPos, backward: bool) -> Selection | None:
    first, last = item_from(start), item_until(end)
    if first is None or last is None or last.before < first.before:
        return None
    return _block_selection(first, last, backward)


def _block_selection(first: Item, last: Item, backward: bool) -> BlockSelection:
    while (parent := last.parent()) and parent.before >= first.before:
        last = parent
    end = last.doc.resolve(last.after)
    return BlockSelection(end, first.at) if backward else BlockSelection(first.at, end)


@explains_arguments
def select_blocks(tr: Transaction, first_id: str, last_id: str | None = None) -> bool:
    """Select a block, or all from one to another in either order, with their descendants."""
    anchor = find_item(tr.doc, first_id)
    head = anchor if last_id is None else find_item(tr.doc, last_id)
    if head.before == anchor.before:
        tr.set_selection(NodeSelection(anchor.at))
    else:
        first, last = sorted((anchor, head), key=lambda item: item.before)
        tr.set_selection(_block_selection(first, last, backward=first is head))
    return True


@explains_arguments
def select_all(tr: Transaction) -> bool:
    """Select the whole document."""
    tr.set_selection(AllSelection(tr.doc))
    return True


def in_carrier(at: ResolvedPos) -> bool:
    """Tell whether a position is in the empty paragraph of a carrier."""
    return at.parent.node_size == 2 and at.depth > 2 and at.index(-1) == 0 and is_carrier(at.node(-1), at.node(-2))


def usable_selection(state: EditorState | Transaction) -> Selection:
    """Return the selection, with any end that lies in a carrier moved to the nearest real block."""
    selection = state.selection
    anchor, head = selection.resolved_anchor, selection.resolved_head
    if in_carrier(head) or (anchor is not head and in_carrier(anchor)):
        return TextSelection.between(anchor, head, skip=in_carrier)
    return selection


def leave_carriers(tr: Transaction) -> None:
    """Move the selection out of any carrier that the steps so far have left it in."""
    selection = usable_selection(tr)
    if selection is not tr.selection:
        tr.set_selection(selection)


def finish(tr: Transaction, steps_before: int) -> bool:
    """End a command that applies if it has taken a step since there were `steps_before`, and return whether it has."""
    if len(tr.steps) == steps_before:
        return False
    leave_carriers(tr)
    return True


def put_caret(tr: Transaction, pos: int, bias: int = 1) -> None:
    """Put the caret at `pos`, or select the nearest place that can be, looking first in the direction of `bias`."""
    tr.set_selection(Selection.near(tr.doc.resolve(pos), bias, skip=in_carrier))
