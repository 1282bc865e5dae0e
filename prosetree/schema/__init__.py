"""Documents and their schemas: ProseMirror's model, and the block schema on top of it."""

from prosetree.errors import ReplaceError
from prosetree.moved import keep_old_paths
from prosetree.schema.attributes import Attrs
from prosetree.schema.blocks.ids import block_by_id
from prosetree.schema.blocks.positions import (
    BlockInfo,
    GroupInfo,
    PlacedNode,
    block_info,
    find_block,
    group_info,
    is_carrier,
    nearest_block,
)
from prosetree.schema.blocks.spec import block_schema
from prosetree.schema.content.match import ContentMatch
from prosetree.schema.fragment import Fragment
from prosetree.schema.mark import Mark
from prosetree.schema.node import Node
from prosetree.schema.resolved import NodeRange, ResolvedPos
from prosetree.schema.schema import Schema
from prosetree.schema.slice import Slice
from prosetree.schema.types import MarkType, NodeType
from prosetree.schema.utf16 import utf16_length

__all__ = [
    "Attrs",
    "BlockInfo",
    "ContentMatch",
    "Fragment",
    "GroupInfo",
    "Mark",
    "MarkType",
    "Node",
    "NodeRange",
    "NodeType",
    "PlacedNode",
    "ReplaceError",
    "ResolvedPos",
    "Schema",
    "Slice",
    "block_by_id",
    "block_info",
    "block_schema",
    "find_block",
    "group_info",
    "is_carrier",
    "nearest_block",
    "utf16_length",
]

keep_old_paths(
    __name__, {"diff": "fragment.diff", "expression": "content.expression", "validation": "content.validation"}
)
