"""The flat outline: a list of blocks with levels, its JSON, its operations, and its conversion to and from the tree."""

from prosetree.conversions.outline.json_format import outline_from_json, outline_to_json
from prosetree.conversions.outline.model import OutlineBlock, Span
from prosetree.conversions.outline.reader import from_outline, from_outline_json
from prosetree.conversions.outline.repair import normalize
from prosetree.conversions.outline.writer import to_outline, to_outline_json

__all__ = [
    "OutlineBlock",
    "Span",
    "from_outline",
    "from_outline_json",
    "normalize",
    "outline_from_json",
    "outline_to_json",
    "to_outline",
    "to_outline_json",
]
