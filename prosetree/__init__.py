"""ProseMirror's document engine under a block editor's model, with no browser."""

from prosetree import compiled as compiled  # first, as it decides which build the other imports find
from prosetree.commands import Conflict
from prosetree.conversions import Block, Cell, ConversionWarning, Inline, Link, Table, Text, change_schema
from prosetree.conversions.formats import dumps, loads
from prosetree.conversions.registry import register_format
from prosetree.editor import Editor, Extension
from prosetree.errors import (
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
from prosetree.limits import use_limits
from prosetree.schema import Node, Schema, block_schema
from prosetree.schema.presets.basic import basic_schema
from prosetree.schema.presets.blocknote import blocknote_schema
from prosetree.schema.presets.tiptap import tiptap_schema

__version__ = "0.1.0"

__all__ = [
    "Block",
    "Cell",
    "Conflict",
    "ContentError",
    "ConversionWarning",
    "Editor",
    "Extension",
    "FormatError",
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
    "loads",
    "register_format",
    "tiptap_schema",
    "use_limits",
]
