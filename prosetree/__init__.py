"""ProseMirror's document engine under a block editor's model, with no browser."""

from typing import TYPE_CHECKING

from prosetree import compiled as compiled  # first, as it decides which build the other imports find
from prosetree.conversions import Block, Cell, ConversionWarning, Inline, Link, Table, Text, change_schema
from prosetree.conversions.formats import dumps, loads
from prosetree.conversions.registry import register_format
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
from prosetree.limits import import_late, late_names, use_limits
from prosetree.schema import Node, Schema, block_schema
from prosetree.schema.display import show_nodes_with

if TYPE_CHECKING:
    from prosetree import commands as commands
    from prosetree import editor as editor
    from prosetree import plugins as plugins
    from prosetree import state as state
    from prosetree import transform as transform
    from prosetree.commands import Conflict
    from prosetree.editor import Editor, Extension
    from prosetree.inspection.blocks import Heading, find_headings, walk_blocks
    from prosetree.inspection.urls import FoundUrl, find_urls, rewrite_urls
    from prosetree.inspection.words import word_count
    from prosetree.schema.presets.basic import basic_schema
    from prosetree.schema.presets.blocknote import blocknote_schema
    from prosetree.schema.presets.tiptap import tiptap_schema
else:
    # A program that only converts documents needs none of these.
    __getattr__, __dir__ = late_names(
        __name__,
        {
            "": "commands editor plugins state transform",
            "commands": "Conflict",
            "editor": "Editor Extension",
            "inspection.blocks": "Heading find_headings walk_blocks",
            "inspection.urls": "FoundUrl find_urls rewrite_urls",
            "inspection.words": "word_count",
            "schema.presets.basic": "basic_schema",
            "schema.presets.blocknote": "blocknote_schema",
            "schema.presets.tiptap": "tiptap_schema",
        },
    )

show_nodes_with(lambda node: import_late("prosetree.inspection.notebook:notebook_html")(node))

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
