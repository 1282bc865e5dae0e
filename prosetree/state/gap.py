"""The caret between two blocks that have no place for one, such as a divider and a table."""

from __future__ import annotations

from typing import Any

import attrs

from prosetree.schema import Node, NodeType, ResolvedPos, Slice
from prosetree.state.selection import Bookmark, Selection, read_place, resolve_within, selection_json_id
from prosetree.state.walking import walk
from prosetree.transform import Mappable


class GapSelection(Selection):
    """A caret between blocks. Its JSON is that of prosemirror-gapcursor."""

    __slots__ = ()

    visible = False

    def __init__(self, pos: ResolvedPos) -> None:
        super().__init__(pos, pos)

    @staticmethod
    def valid(pos: ResolvedPos) -> bool:
        """Tell whether `pos` is a gap: no text is within reach on either side, and a textblock could go there.

        `allowGapCursor` in the spec of the parent settles the second question either way.
        """
        parent = pos.parent
        if parent.inline_content or not _is_closed(pos, forward=False) or not _is_closed(pos, forward=True):
            return False
        if (allowed := parent.type.spec.get("allowGapCursor")) is not None:
            return bool(allowed)
        default = parent.content_match_at(pos.index()).default_type
        return default is not None and default.is_textblock

    def map(self, doc: Node, mapping: Mappable) -> Selection:
        """Follow the position. If it is no longer a gap, return the nearest selection."""
        return self.get_bookmark().map(mapping).resolve(doc)

    def content(self) -> Slice:
        """Return the empty slice."""
        return Slice.empty

    def get_bookmark(self) -> Bookmark:
        """Return a bookmark that resolves to a gap if there still is one."""
        return _GapBookmark(self.head)

    def to_json(self) -> dict[str, Any]:
        """Return `{"type": "gapcursor", "pos": ...}`."""
        return {"type": "gapcursor", "pos": self.head}

    @staticmethod
    def from_json(doc: Node, json_data: Any) -> GapSelection:
        """Read what `to_json` wrote."""
        return GapSelection(read_place(doc, json_data, "pos"))


selection_json_id("gapcursor", GapSelection)


@attrs.frozen
class _GapBookmark:
    pos: int

    def map(self, mapping: Mappable) -> Bookmark:
        return _GapBookmark(mapping.map(self.pos))

    def resolve(self, doc: Node) -> Selection:
        pos = resolve_within(doc, self.pos)
        return GapSelection(pos) if GapSelection.valid(pos) else Selection.near(pos)


def _is_closed(pos: ResolvedPos, forward: bool) -> bool:
    """Tell whether a caret that leaves `pos` in one direction is stopped before it comes to a textblock.

    The document's edge stops it, as do an atom, the wall of an isolating node, and a neighbour with nothing in it.
    """
    is_inside_neighbour = False
    for move, node, _, _ in walk(pos, forward):
        if move == "leave":
            if is_inside_neighbour or node.type.spec.get("isolating"):
                return True
        elif _stops_caret(node.type):
            return True
        elif node.inline_content:
            return False
        else:
            is_inside_neighbour = True
    return True


def _stops_caret(node_type: NodeType) -> bool:
    return node_type.is_atom or bool(node_type.spec.get("isolating") or node_type.spec.get("createGapCursor"))
