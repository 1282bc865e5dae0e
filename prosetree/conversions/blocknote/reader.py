"""BlockNote's JSON to blocks."""

from collections.abc import Mapping
from typing import Any

from prosetree.conversions.blocknote.inline import InlineCodec
from prosetree.conversions.blocknote.originals import PROP, Originals
from prosetree.conversions.blocknote.props import as_meant, keep_lost_props, read_props
from prosetree.conversions.blocknote.runs import read_object
from prosetree.conversions.blocknote.tables import read_table
from prosetree.conversions.blocknote.writer import STAND_INS
from prosetree.conversions.blocks.json_format import read_field, read_list
from prosetree.conversions.blocks.model import Block, InlineContent, Table, Text
from prosetree.conversions.blocks.round_trip import added_types
from prosetree.conversions.blocks.substitutes import later_types_in
from prosetree.conversions.report import Reporter
from prosetree.limits import current_limits, reserve_stack
from prosetree.schema import Schema
from prosetree.schema.blocks.spec import MAX_START
from prosetree.schema.presets.blocknote import LEAF_BLOCKS, TEXT_BLOCKS

_FIELDS = {"id", "type", "props", "content", "children"}
_LIST_TYPES = {"bulletListItem": "Unordered", "numberedListItem": "Ordered", "quote": "Blockquote"}
_TREE_TYPES = {
    "checkListItem": "todo",
    "codeBlock": "code-block",
    "toggleListItem": "toggle",
    **dict.fromkeys(_LIST_TYPES, "paragraph"),
}


class BlockNoteReader:
    """Reads blocks for `schema`, a block schema. With `all_marks`, a style may be any mark, such as a comment."""

    def __init__(self, schema: Schema, report: Reporter, *, all_marks: bool = False) -> None:
        self._schema = schema
        self._added_types = added_types(schema, "blockContent")
        self._inline = InlineCodec(schema, all_marks)
        self._report = report
        self._block_id: str | None = None
        self._depth = 0

    def _warn(self, code: str, message: str) -> None:
        self._report(code, message, block_id=self._block_id)

    def siblings(self, data: object, place: str = "", *, in_numbered_list: bool = False) -> list[Block]:
        """Return the blocks in the JSON list at `place`. With `in_numbered_list`, they follow a numbered item."""
        self._depth += 1
        current_limits().check("block_depth", self._depth)
        reserve_stack(6 * self._depth)

        def read_sibling(item: object) -> Block:
            nonlocal in_numbered_list
            block = self._block(item, in_numbered_list)
            in_numbered_list = block.props.get("listType") == "Ordered"
            return block

        blocks = read_list(data, place, read_sibling)
        self._depth -= 1
        return blocks

    def _block(self, item: object, in_numbered_list: bool) -> Block:
        block_id = self._block_id = read_field(item, "id", str, None) if isinstance(item, dict) else None
        data = read_object(item, "a block", _FIELDS, self._warn)
        kind, given = read_field(data, "type", str, "paragraph"), read_field(data, "props", dict, {})
        originals = Originals()
        content: InlineContent | Table = ()
        if self._is_known(kind, data.get("content")):
            tree_type, props, content = self._known(kind, given, data.get("content"), originals, in_numbered_list)
        else:
            fields = {"props": given}
            if isinstance(data.get("content"), dict):
                fields["content"] = data["content"]
            elif data.get("content") is not None:
                fields["content"], content = [], self._inline.read(data["content"], originals, self._warn)
            tree_type, props = "unknown", {"name": kind, "data": {PROP: fields}}
        children = () if data.get("children") in (None, []) else self.siblings(data["children"], "children")
        return Block(tree_type, content, props=props | originals.as_props(), children=children, id=block_id)

    def _is_known(self, kind: str, content: object) -> bool:
        """Tell whether the tree has a type for a block. One that replaces a default block may have other content."""
        added = self._added_types.get(kind)
        if kind in LEAF_BLOCKS or (added and added.is_leaf):
            return not content
        if kind == "table":
            return isinstance(content, dict) or not content
        return (kind in TEXT_BLOCKS or added is not None) and not (isinstance(content, dict) and "rows" in content)

    def _known(
        self, kind: str, given: Mapping[str, Any], data: object, originals: Originals, in_numbered_list: bool
    ) -> tuple[str, dict[str, Any], InlineContent | Table]:
        """Return the tree's type, props and content."""
        is_toggle = kind == "toggleListItem" and "toggle" in later_types_in(self._schema)
        held_as = kind if is_toggle else STAND_INS.get(kind, kind)
        originals.keep_if_changed("type", held_as, kind)
        node_type = self._schema.nodes[_TREE_TYPES.get(held_as, held_as)]
        props = read_props(kind, given, node_type, self._warn)
        elsewhere = {}
        content: InlineContent | Table = ()
        if kind == "table":
            content, widths = read_table(data or {"rows": []}, self._inline, originals, self._warn)
        elif kind not in LEAF_BLOCKS:
            content = self._inline.read(data or None, originals, self._warn, plain=node_type.mark_set == frozenset())
        elif isinstance(given.get("caption"), str) and not node_type.is_leaf:
            content, elsewhere["caption"] = (Text(given["caption"]),), given["caption"]
        start = as_meant("start", given.get("start"))
        if kind == "numberedListItem" and not in_numbered_list and _is_start(start):
            elsewhere["start"] = start
        keep_lost_props(kind, given, props | elsewhere, originals)
        if held_as in _LIST_TYPES:
            props.update(listType=_LIST_TYPES[held_as], listStart=elsewhere.get("start"))
        if kind == "table":
            props["columnWidths"] = widths
        return node_type.name, props, content


def _is_start(value: object) -> bool:
    """Tell whether a list can start at `value`, and would not without being told."""
    return type(value) is int and value != 1 and abs(value) <= MAX_START
