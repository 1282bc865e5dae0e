"""The `blocks` format: a JSON list of blocks, field for field."""

from typing import Any

from prosetree.conversions.blocks.json_format import read_blocks, write_block
from prosetree.conversions.report import OnWarning, Reporter
from prosetree.conversions.translation import from_blocks, to_blocks
from prosetree.schema import Node, Schema


def from_blocks_json(data: object, *, schema: Schema | None = None, on_warning: OnWarning | None = None) -> Node:
    """Return the document for a list of blocks as parsed JSON, in which any field may be left out."""
    report = Reporter(on_warning)
    return from_blocks(read_blocks(data, report), schema=schema, on_warning=report.deliver)


def to_blocks_json(doc: Node, *, on_warning: OnWarning | None = None) -> list[dict[str, Any]]:
    """Return the JSON of a document's blocks, with every field."""
    report = Reporter(on_warning)
    blocks = to_blocks(doc, on_warning=report.deliver)
    report.front_matter_dropped(doc)
    return [write_block(block) for block in blocks]
