"""The flat outline: a list of blocks with levels, its JSON, its operations, and its conversion to and from the tree.

Start reading at `model`. `operations`, `numbering` and `repair` work on outlines, and `json_format` stores them.
`reader` and `writer` convert them, with `spans` and `styles` for the text and `leftovers` for what the tree lacks.
"""

from prosetree.conversions.outline.json_format import outline_from_json, outline_to_json
from prosetree.conversions.outline.model import OutlineBlock, Span
from prosetree.conversions.outline.numbering import format_marker, markers, renumber
from prosetree.conversions.outline.operations import (
    IndentationState,
    can_move,
    indent,
    indentation_state,
    move,
    outdent,
    subtree,
)
from prosetree.conversions.outline.reader import from_outline
from prosetree.conversions.outline.repair import normalize
from prosetree.conversions.outline.writer import to_outline
from prosetree.moved import keep_old_paths

__all__ = [
    "IndentationState",
    "OutlineBlock",
    "Span",
    "can_move",
    "format_marker",
    "from_outline",
    "indent",
    "indentation_state",
    "markers",
    "move",
    "normalize",
    "outdent",
    "outline_from_json",
    "outline_to_json",
    "renumber",
    "subtree",
    "to_outline",
]

keep_old_paths(__name__, {"carried": "leftovers"})
