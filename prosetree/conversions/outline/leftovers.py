"""What an outline block has and the block schema lacks: unknown fields, and spans that its text cannot hold as styles.

They are kept in the prop `outlineData`, with the type and a checksum of the text that they belong to. If either has
been edited by the time the block is written as an outline again, they are dropped with a warning.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import attrs

from prosetree.conversions.blocks.round_trip import checksum
from prosetree.conversions.outline.json_format import read_span, write_span
from prosetree.conversions.outline.model import OutlineBlock, Span
from prosetree.conversions.outline.repair import merge_spans
from prosetree.conversions.report import Reporter

PROP = "outlineData"
TREE_KIND = "prosetree"
"""The kind of content of a custom block that holds a block of the tree, such as a table."""


def pack(block: OutlineBlock, unplaced_spans: Sequence[Span]) -> dict[str, Any]:
    """Return the block's unknown fields and the spans that its content cannot hold, each with what it belongs to."""
    leftovers: dict[str, Any] = {}
    if block.extra:
        leftovers.update(type=block.type, extra=block.extra)
    if unplaced_spans:
        leftovers.update(checksum=checksum(block.text), spans=[write_span(span) for span in unplaced_spans])
    return leftovers


def unpack(block: OutlineBlock, leftovers: object, report: Reporter) -> OutlineBlock:
    """Give a block back what `pack` took, except where an edit has made that stale."""
    if not isinstance(leftovers, Mapping):
        return block
    extra = leftovers.get("extra")
    if isinstance(extra, Mapping):
        if leftovers.get("type") != block.type and "type" in extra:
            report(
                "dropped-field", f"the fields of its former type {leftovers.get('type')} are gone", block_id=block.id
            )
            extra = {name: value for name, value in extra.items() if name != "type"}
        block = attrs.evolve(block, extra=extra)
    if isinstance(leftovers.get("spans"), list):
        if leftovers.get("checksum") == checksum(block.text):
            return attrs.evolve(
                block, spans=merge_spans([*block.spans, *filter(None, map(read_span, leftovers["spans"]))])
            )
        report("dropped-style", "the text has changed, so the spans kept for it no longer fit", block_id=block.id)
    return block
