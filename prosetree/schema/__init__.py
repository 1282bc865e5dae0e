"""Documents and their schemas: ProseMirror's model, and the block schema on top of it.

Start with `node`. The other values are a `mark`, a `slice` cut out of a document, and a `resolved` position; `replace`
is the one edit that all others are made of. A `schema` makes `types` and their `attributes` from a spec, and its
`reader` loads JSON, with a fast path in `text_reader`, and `writer` gives it back as text. `values`, `utf16` and
`json_text` make values, strings and JSON behave as the browser's do. `display` shows a node in a notebook.
`layout` has the fields of the values, where compiled code can read them.

- `fragment/`: a node's children, and the B-tree that holds many of them.
- `content/`: content expressions, and checking a tree against them.
- `blocks/`: the block schema, and finding blocks by position or id.
- `presets/`: the schemas of Tiptap, BlockNote and prosemirror-schema-basic.
"""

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
