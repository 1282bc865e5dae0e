"""A document to BlockNote's block JSON."""

from collections.abc import Iterable, Mapping
from typing import Any

from prosetree.conversions.blocknote.carried import PROP, Carried
from prosetree.conversions.blocknote.editor_state import blocks_from_node
from prosetree.conversions.blocknote.inline import InlineCodec
from prosetree.conversions.blocknote.props import write_props
from prosetree.conversions.blocknote.tables import write_table
from prosetree.conversions.blocks.model import Block, Table, Text, runs
from prosetree.conversions.blocks.tree_reader import to_blocks
from prosetree.conversions.report import OnWarning, Reporter
from prosetree.conversions.round_trip import added_types, claim_id
from prosetree.schema import Node, Schema
from prosetree.schema.blocks.spec import is_block_schema
from prosetree.schema.node import require_document
from prosetree.schema.presets.blocknote import LEAF_BLOCKS
from prosetree.schema.values import thaw

_PARAGRAPHS = {None: "paragraph", "Unordered": "bulletListItem", "Ordered": "numberedListItem", "Blockquote": "quote"}
_RENAMED = {"todo": "checkListItem", "code-block": "codeBlock"}
_SUBSTITUTES = {"embed": "file", "unknown": "paragraph"}
STAND_INS = {"toggleListItem": "bulletListItem", "audio": "file"}
"""BlockNote's types that the tree holds as it holds another."""


def to_blocknote(doc: Node, *, on_warning: OnWarning | None = None) -> list[dict[str, Any]]:
    """Return the blocks that BlockNote's `editor.document` would give for a document.

    The document may be under the block schema, or under BlockNote's own. What BlockNote lacks is dropped or replaced
    with a warning, so that its editor loads the result. Custom types are written if they came from BlockNote or the
    schema adds them, and custom styles and props if their values are strings, numbers or booleans.
    """
    require_document(doc)
    report = Reporter(on_warning)
    if not is_block_schema(doc.type.schema):
        return blocks_from_node(doc, report)
    report.front_matter_dropped(doc)
    return _Writer(doc.type.schema, report).siblings(to_blocks(doc))


class _Writer:
    def __init__(self, schema: Schema, report: Reporter) -> None:
        self._added_types = added_types(schema, "blockContent")
        self._inline = InlineCodec(schema)
        self._report = report
        self._ids: set[str] = set()
        self._block_id = ""

    def _warn(self, code: str, message: str) -> None:
        self._report(code, message, block_id=self._block_id)

    def siblings(self, blocks: Iterable[Block]) -> list[dict[str, Any]]:
        written: list[dict[str, Any]] = []
        for block in blocks:
            self._block_id = claim_id(block.id, self._ids, self._report)
            data = {"id": self._block_id, **(self._returning(block) or self._converted(block))}
            if "listStart" in block.props and written and written[-1]["type"] == data["type"] == "numberedListItem":
                self._warn("merged-lists", "BlockNote counts on from the list before this one")
            images = [
                Block("image", props=image.props, id=f"{data['id']}-image-{number}")
                for number, image in enumerate(self._inline.images, 1)
            ]
            self._inline.images.clear()
            written.append(data | {"children": self.siblings([*images, *block.children])})
        return written

    def _returning(self, block: Block) -> dict[str, Any] | None:
        """Return the fields of an unknown block that came from BlockNote."""
        data = block.props.get("data") if block.type == "unknown" else None
        fields = data.get(PROP) if isinstance(data, Mapping) else None
        if not isinstance(fields, Mapping) or not isinstance(fields.get("props"), Mapping):
            return None
        if isinstance(block.content, Table):
            return None
        kind, carried = block.props["name"], Carried(block.props.get(PROP))
        for name in block.props:
            if name not in ("name", "data", PROP):
                self._warn("dropped-prop", f"BlockNote's {kind} has no place for {name}")
        written = {"type": kind, "props": thaw(fields["props"])}
        if isinstance(fields.get("content"), Mapping):
            written["content"] = thaw(fields["content"])
            if block.content:
                self._warn("dropped-content", f"BlockNote's {kind} has no place for text")
        elif block.content or "content" in fields:
            written["content"] = self._inline.write(block.content, carried, self._warn)
        return written

    def _converted(self, block: Block) -> dict[str, Any]:
        props = dict(block.props)
        carried = Carried(props.pop(PROP, None))
        kind = self._kind(block, props, carried)
        content: dict[str, Any] = {}
        if isinstance(block.content, Table):
            widths = props.pop("columnWidths", None)
            content["content"] = write_table(block.content, widths, self._inline, carried, self._warn)
        elif kind in LEAF_BLOCKS:
            if block.content:
                props["caption"] = block.text
            if any(link or item.styles or not isinstance(item, Text) for item, link in runs(block.content)):
                self._warn("dropped-formatting", "in BlockNote a caption is plain text")
        elif block.type not in self._added_types or not self._added_types[block.type].is_leaf:
            content["content"] = self._inline.write(block.content, carried, self._warn)
        return {"type": kind, "props": write_props(kind, props, carried, self._warn), **content}

    def _kind(self, block: Block, props: dict[str, Any], carried: Carried) -> str:
        """Return BlockNote's type for a block, and take from `props` what that type says."""
        kind = _RENAMED.get(block.type, block.type)
        if kind in _SUBSTITUTES:
            name = props.pop("name") if kind == "unknown" else kind
            props.pop("data", None)
            kind = _SUBSTITUTES[kind]
            self._warn("changed-block", f"BlockNote has no block {name!r}, so this is now a {kind}")
        if kind == "paragraph":
            kind = _PARAGRAPHS[props.pop("listType", None)]
            if kind == "numberedListItem" and (start := props.pop("listStart", 1)) != 1:
                props["start"] = start
        original = carried.restore("type", kind)
        return original if isinstance(original, str) and STAND_INS.get(original) == kind else kind
