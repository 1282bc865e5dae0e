"""ProseMirror's document engine under a block editor's model, with no browser."""

from prosetree import compiled as compiled  # first, as it decides which build the other imports find
from prosetree.commands import Conflict
from prosetree.conversions import Block, Cell, ConversionWarning, Inline, Link, Table, Text, change_schema
from prosetree.conversions.formats import dumps, loads
from prosetree.conversions.registry import register_format
from prosetree.editor import Editor, Extension
from prosetree.errors import (
    ArgumentError,
    ContentError,
    FormatError,
    LimitError,
    PluginError,
    PositionError,
    ProsetreeError,
    ReplaceError,
    SchemaError,
    TransformError,
    UnknownBlockError,
)
from prosetree.inspection.blocks import Heading, find_headings, walk_blocks
from prosetree.inspection.notebook import notebook_html
from prosetree.inspection.urls import FoundUrl, find_urls, rewrite_urls
from prosetree.inspection.words import word_count
from prosetree.limits import use_limits
from prosetree.schema import Node, Schema, block_schema
from prosetree.schema.display import show_nodes_with
from prosetree.schema.presets.basic import basic_schema
from prosetree.schema.presets.blocknote import blocknote_schema
from prosetree.schema.presets.tiptap import tiptap_schema

show_nodes_with(notebook_html)

__version__ = "0.1.0"

__all__ = [
    "ArgumentError",
    "Block",
    "Cell",
    "Conflict",
    "ContentError",
    "ConversionWarning",
    "Editor",
    "Extension",
    "FormatError",
    "FoundUrl",
    "Heading",
    "Inline",
    "LimitError",
    "Link",
    "Node",
    "PluginError",
    "PositionError",
    "ProsetreeError",
    "ReplaceError",
    "Schema",
    "SchemaError",
    "Table",
    "Text",
    "TransformError",
    "UnknownBlockError",
    "basic_schema",
    "block_schema",
    "blocknote_schema",
    "change_schema",
    "dumps",
    "find_headings",
    "find_urls",
    "loads",
    "register_format",
    "rewrite_urls",
    "tiptap_schema",
    "use_limits",
    "walk_blocks",
    "word_count",
]
