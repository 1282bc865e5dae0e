"""Blocks to BlockNote's block JSON."""

from collections.abc import Iterable, Mapping
from typing import Any

from prosetree.conversions.blocknote.inline import InlineCodec
from prosetree.conversions.blocknote.originals import PROP, Originals
from prosetree.conversions.blocknote.props import write_props
from prosetree.conversions.blocknote.tables import write_table
from prosetree.conversions.blocks.model import Block, Table, Text, is_bare_wrapper, runs
from prosetree.conversions.blocks.round_trip import added_types, claim_id
from prosetree.conversions.blocks.substitutes import simpler_block
from prosetree.conversions.report import Reporter
from prosetree.schema import Schema
from prosetree.schema.presets.blocknote import DEFAULT_PROPS, LEAF_BLOCKS
from prosetree.schema.values import thaw

_PARAGRAPHS = {None: "paragraph", "Unordered": "bulletListItem", "Ordered": "numberedListItem", "Blockquote": "quote"}
_RENAMED = {"todo": "checkListItem", "code-block": "codeBlock", "toggle": "toggleListItem"}
_NEAREST = {"embed": "file", "unknown": "paragraph"}
_MAPPED = {*_RENAMED, *_NEAREST}
STAND_INS = {"toggleListItem": "bulletListItem", "audio": "file"}
"""BlockNote's types that the tree holds as it holds another; a toggle only where the schema has none."""


class BlockNoteWriter:
    """Writes blocks of `schema`, a block schema. With `all_marks`, a style may be any mark, such as a comment."""

    def __init__(self, schema: Schema, report: Reporter, *, all_marks: bool = False) -> None:
        self._added_types = added_types(schema, "blockContent")
        self._inline = InlineCodec(schema, all_marks)
        self._report = report
        self._ids: set[str] = set()
        self._block_id = ""

    def _warn(self, code: str, message: str) -> None:
        self._report(code, message, block_id=self._block_id)

    def siblings(self, blocks: Iterable[Block]) -> list[dict[str, Any]]:
        """Return the JSON of blocks that follow each other, as a document gives them."""
        written: list[dict[str, Any]] = []
        for block in blocks:
            self._block_id = claim_id(block.id, self._ids, self._report)
            kept = self._unknown_from_blocknote(block)
            if not kept and is_bare_wrapper(block) and block.type not in self._added_types:
                name = block.props.get("name", block.type)
                self._warn("changed-structure", f"BlockNote has no block {name!r}, so its children take its place")
                written += self.siblings(block.children)
                continue
            data = {"id": self._block_id, **(kept or self._converted(block))}
            if "listStart" in block.props and written and written[-1]["type"] == data["type"] == "numberedListItem":
                self._warn("merged-lists", "BlockNote counts on from the list before this one")
            children = [
                Block("image", props=image.props, id=f"{data['id']}-image-{number}")
                for number, image in enumerate(self._inline.images, 1)
            ]
            self._inline.images.clear()
            children += block.children
            data["children"] = self.siblings(children) if children else []
            written.append(data)
        return written

    def _unknown_from_blocknote(self, block: Block) -> dict[str, Any] | None:
        """Return the fields of an unknown block that came from BlockNote."""
        data = block.props.get("data") if block.type == "unknown" else None
        fields = data.get(PROP) if isinstance(data, Mapping) else None
        if not isinstance(fields, Mapping) or not isinstance(fields.get("props"), Mapping):
            return None
        if isinstance(block.content, Table):
            return None
        kind, originals = block.props["name"], Originals(block.props.get(PROP))
        for name in block.props:
            if name not in ("name", "data", PROP):
                self._warn("dropped-prop", f"BlockNote's {kind} has no place for {name}")
        written = {"type": kind, "props": thaw(fields["props"])}
        if isinstance(fields.get("content"), Mapping):
            written["content"] = thaw(fields["content"])
            if block.content:
                self._warn("dropped-content", f"BlockNote's {kind} has no place for text")
        elif block.content or "content" in fields:
            written["content"] = self._inline.write(block.content, originals, self._warn)
        return written

    def _converted(self, block: Block) -> dict[str, Any]:
        while not (block.type in DEFAULT_PROPS or block.type in _MAPPED or block.type in self._added_types):
            name, block = block.type, simpler_block(block)
            self._warn("changed-block", f"BlockNote has no block {name!r}, so this is now a {block.type}")
        props = dict(block.props)
        originals = Originals(props.pop(PROP, None))
        kind = self._kind(block, props, originals)
        content: dict[str, Any] = {}
        if isinstance(block.content, Table):
            widths = props.pop("columnWidths", None)
            content["content"] = write_table(block.content, widths, self._inline, originals, self._warn)
        elif kind in LEAF_BLOCKS:
            if block.content:
                props["caption"] = block.text
            if any(link or item.styles or not isinstance(item, Text) for item, link in runs(block.content)):
                self._warn("dropped-formatting", "in BlockNote a caption is plain text")
        elif block.type not in self._added_types or not self._added_types[block.type].is_leaf:
            content["content"] = self._inline.write(block.content, originals, self._warn)
        return {"type": kind, "props": write_props(kind, props, originals, self._warn), **content}

    def _kind(self, block: Block, props: dict[str, Any], originals: Originals) -> str:
        """Return BlockNote's type for a block, and take from `props` what that type says."""
        kind = block.type if block.type in self._added_types else _RENAMED.get(block.type, block.type)
        if block.type == "toggle" != kind and props.pop("open", False):
            self._warn("dropped-prop", "BlockNote keeps in the browser alone that a toggle is open")
        if kind in _NEAREST:
            name = props.pop("name") if kind == "unknown" else kind
            props.pop("data", None)
            kind = _NEAREST[kind]
            self._warn("changed-block", f"BlockNote has no block {name!r}, so this is now a {kind}")
        if kind == "paragraph":
            kind = _PARAGRAPHS[props.pop("listType", None)]
            if kind == "numberedListItem" and (start := props.pop("listStart", 1)) != 1:
                props["start"] = start
        original = originals.restore("type", kind)
        return original if isinstance(original, str) and STAND_INS.get(original) == kind else kind
