"""Documents to and from blocks, HTML, Markdown, text and JSON: one typed function for each direction."""

from prosetree.conversions.block import Block, Cell, Inline, Link, Table, Text
from prosetree.conversions.plain_text import from_text, to_text
from prosetree.conversions.prosemirror_json import from_prosemirror, to_prosemirror
from prosetree.conversions.report import ConversionWarning
from prosetree.conversions.tree_builder import from_blocks
from prosetree.conversions.tree_reader import to_blocks

__all__ = [
    "Block",
    "Cell",
    "ConversionWarning",
    "Inline",
    "Link",
    "Table",
    "Text",
    "from_blocks",
    "from_prosemirror",
    "from_text",
    "to_blocks",
    "to_prosemirror",
    "to_text",
]
