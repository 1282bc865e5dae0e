"""What an outline block has and the tree lacks. It rides in the foreign prop `outlineData`, checked on return."""

from collections.abc import Mapping, Sequence
from typing import Any

import attrs

from prosetree.conversions.outline.json_format import read_span, write_span
from prosetree.conversions.outline.model import OutlineBlock, Span
from prosetree.conversions.outline.repair import merge_spans
from prosetree.conversions.report import Reporter
from prosetree.conversions.round_trip import checksum

PROP = "outlineData"
TREE_KIND = "prosetree"
"""The kind of content of a custom block that holds a block of the tree, such as a table."""


def pack(block: OutlineBlock, loose_spans: Sequence[Span]) -> dict[str, Any]:
    """Return the block's unknown fields and the spans that its content cannot hold, each with what it belongs to."""
    carried: dict[str, Any] = {}
    if block.extra:
        carried.update(type=block.type, extra=block.extra)
    if loose_spans:
        carried.update(checksum=checksum(block.text), spans=[write_span(span) for span in loose_spans])
    return carried


def unpack(block: OutlineBlock, carried: object, report: Reporter) -> OutlineBlock:
    """Give a block back what `pack` took, except where an edit has made that stale."""
    if not isinstance(carried, Mapping):
        return block
    extra = carried.get("extra")
    if isinstance(extra, Mapping):
        if carried.get("type") != block.type and "type" in extra:
            report("dropped-field", f"the fields of its former type {carried.get('type')} are gone", block_id=block.id)
            extra = {name: value for name, value in extra.items() if name != "type"}
        block = attrs.evolve(block, extra=extra)
    if isinstance(carried.get("spans"), list):
        if carried.get("checksum") == checksum(block.text):
            return attrs.evolve(
                block, spans=merge_spans([*block.spans, *filter(None, map(read_span, carried["spans"]))])
            )
        report("dropped-style", "the text has changed, so the spans kept for it no longer fit", block_id=block.id)
    return block
