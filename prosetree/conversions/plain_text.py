"""The `text` format: one paragraph a line."""

import re

from prosetree.conversions.blocks.model import Block, Cell, Link, Table, Text, walk
from prosetree.conversions.blocks.substitutes import later_types_in, simpler_block
from prosetree.conversions.decoding import decode_text
from prosetree.conversions.report import OnWarning, Reporter
from prosetree.conversions.translation import from_blocks, to_blocks
from prosetree.limits import with_stack
from prosetree.schema import Node, Schema
from prosetree.schema.node import require_document

LINE_END = re.compile("\r\n|[\n\r]")


def from_text(data: str | bytes, *, schema: Schema | None = None, on_warning: OnWarning | None = None) -> Node:
    """Return a document with a paragraph for each line, empty ones included. A last line end starts no line."""
    report = Reporter(on_warning)
    lines = LINE_END.split(decode_text(data, report))
    if not lines[-1]:
        lines.pop()
    return from_blocks([Block("paragraph", line) for line in lines], schema=schema, on_warning=report.deliver)


@with_stack
def to_text(doc: Node, *, on_warning: OnWarning | None = None) -> str:
    """Return the text of a document under any schema: a line for each block or table row, and a tab between cells.

    Each kind of thing that is left behind gives one warning.
    """
    require_document(doc)
    report = Reporter(on_warning)
    report.front_matter_dropped(doc)
    lines, has_notes = [], "footnote" in later_types_in(doc.type.schema)
    losses: dict[str, str | None] = {}
    for block, depth in walk(to_blocks(doc, on_warning=report.deliver)):
        if block.content or block.type == "paragraph":
            lines.append(simpler_block(block).text if block.type == "footnote" and has_notes else block.text)
        for loss in _losses(block, depth):
            losses.setdefault(loss, block.id)
    if len(lines) > 1 and not lines[-1]:
        losses["an empty last line"] = None
    for loss, block_id in losses.items():
        report("dropped-formatting", f"plain text does not keep {loss}", block_id=block_id)
    return "\n".join(lines)


def _losses(block: Block, depth: int) -> list[str]:
    losses = ["nesting"] if depth or block.props.get("indent") else []
    if block.type != "paragraph":
        losses.append(f"the block type {block.type}")
    else:
        losses += ["lists and quotes" if name in ("listType", "listStart") else "props" for name in block.props]
    if block.type == "paragraph" and "\n" in block.text:
        losses.append("line breaks apart from the ends of paragraphs")
    rows = block.content.rows if isinstance(block.content, Table) else [[Cell(block.content)]]
    for item in (item for row in rows for cell in row for item in cell.content):
        if isinstance(item, Link):
            losses.append("links")
        for part in item.content if isinstance(item, Link) else [item]:
            if not isinstance(part, Text):
                losses.append(f"the inline type {part.type}")
            if part.styles:
                losses.append("styles")
    return losses
