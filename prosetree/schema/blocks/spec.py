"""The block schema, and the way to extend it."""

from collections.abc import Mapping
from functools import cache
from typing import Any, TypeAlias

from prosetree.errors import SchemaError, brief
from prosetree.schema.node import Node, require_document
from prosetree.schema.schema import Schema

Specs: TypeAlias = Mapping[str, Mapping[str, Any]]

LIST_TYPES = ("Ordered", "Unordered", "Blockquote")
"""The values of a group's `listType` other than the plain "Group"."""
ALIGNMENTS = ("left", "center", "right", "justify")
MAX_START = 999_999_999
MAX_COLSPAN = 1_000
MAX_ROWSPAN = 65_534


def _whole(default: int, low: int, high: int) -> dict[str, Any]:
    return {"default": default, "validate": "number|string", "constraint": {"wholeNumber": [low, high]}}


_TEXT = {"default": "", "validate": "string"}
_OPTIONAL_TEXT = {"default": None, "validate": "string|null"}
_OPTIONAL_NUMBER = {"default": None, "validate": "number|null"}
_ANYTHING = {"default": None}
_ALIGNMENT = {**_OPTIONAL_TEXT, "constraint": {"oneOf": list(ALIGNMENTS)}}
_FOREIGN = {"default": None, "validate": "object|null", "constraint": {"record": True}}

_PICTURE = {"url": _TEXT, "alt": _OPTIONAL_TEXT, "title": _OPTIONAL_TEXT, "width": _OPTIONAL_NUMBER}
_MEDIA = {"url": _TEXT, "name": _OPTIONAL_TEXT, "width": _OPTIONAL_NUMBER, "textAlignment": _ALIGNMENT}
_UNKNOWN = {"name": _TEXT, "data": _ANYTHING}
_CELL = {
    "content": "inline*",
    "isolating": True,
    "attrs": {
        "colspan": _whole(1, 1, MAX_COLSPAN),
        "rowspan": _whole(1, 1, MAX_ROWSPAN),
        "textAlignment": _ALIGNMENT,
        "foreign": _FOREIGN,
    },
}

_STRUCTURE: Specs = {
    "doc": {"content": "blockGroup", "attrs": {"frontMatter": _OPTIONAL_TEXT}},
    "blockGroup": {
        "group": "childContainer",
        "content": "blockGroupChild+",
        "attrs": {
            "listType": {"default": "Group", "validate": "string", "constraint": {"oneOf": ["Group", *LIST_TYPES]}},
            "listLevel": {"default": "1", "validate": "string|number"},
            "start": _whole(1, -MAX_START, MAX_START),
        },
    },
    "blockContainer": {
        "group": "blockGroupChild block",
        "content": "blockContent blockGroup?",
        "defining": True,
        "attrs": {
            "id": _OPTIONAL_TEXT,
            "blockColor": _OPTIONAL_TEXT,
            "blockStyle": _OPTIONAL_TEXT,
            "depth": {"default": None, "validate": "string|number|null"},
            "depthChange": {"default": None, "validate": "string|number|null"},
            "indent": _whole(0, 0, 1_000),
            "foreign": _FOREIGN,
        },
    },
}
_BLOCKS: Specs = {
    "paragraph": {"content": "inline*", "indentable": True, "attrs": {"textAlignment": _ALIGNMENT}},
    "heading": {"content": "inline*", "attrs": {"level": _whole(2, 1, 6), "textAlignment": _ALIGNMENT}},
    "code-block": {"content": "inline*", "marks": "", "code": True, "defining": True, "attrs": {"language": _TEXT}},
    "image": {"content": "inline*", "attrs": {**_PICTURE, "textAlignment": _ALIGNMENT}},
    "video": {"content": "inline*", "attrs": _MEDIA},
    "file": {"content": "inline*", "attrs": _MEDIA},
    "embed": {"content": "inline*", "attrs": _MEDIA},
    "divider": {},
    "todo": {
        "content": "inline*",
        "indentable": True,
        "attrs": {"checked": {"default": False, "validate": "boolean"}, "textAlignment": _ALIGNMENT},
    },
    "table": {
        "content": "tableRow+",
        "isolating": True,
        "attrs": {"columnWidths": {"default": None, "validate": "object|null", "constraint": {"listOf": "number"}}},
    },
    "unknown": {"content": "inline*", "attrs": _UNKNOWN},
}
_TABLE_PARTS: Specs = {
    "tableRow": {"content": "(tableCell | tableHeader)*"},  # spans from above may cover a whole row
    "tableCell": _CELL,
    "tableHeader": _CELL,
}
_INLINE: Specs = {
    "hardBreak": {"linebreakReplacement": True, "selectable": False, "leafText": "\n"},
    "variable": {"atom": True, "attrs": {"name": {"validate": "string"}, "label": _OPTIONAL_TEXT}},
    "inlineImage": {"atom": True, "attrs": _PICTURE},
    "unknownInline": {"atom": True, "attrs": _UNKNOWN},
}
_MARKS: Specs = {
    "link": {"attrs": {"href": {"validate": "string"}, "title": _OPTIONAL_TEXT}, "inclusive": False},
    "bold": {},
    "italic": {},
    "underline": {},
    "strike": {},
    "code": {"code": True},
    "subscript": {"excludes": "subscript superscript"},
    "superscript": {"excludes": "subscript superscript"},
    "highlight": {"attrs": {"color": _OPTIONAL_TEXT}},
    "textColor": {"attrs": {"color": {"validate": "string"}}},
    "foreign": {"attrs": {"styles": {"validate": "object", "constraint": {"record": True}}}},
}


def block_schema(*, blocks: Specs | None = None, inline: Specs | None = None, marks: Specs | None = None) -> Schema:
    """Return the block schema, with any further block types, inline nodes and marks, given as ProseMirror specs.

    A block's `content` is "inline*" or left out. `"indentable": True` lets it have a level in the outline.
    """
    if not (blocks or inline or marks):
        return _default_schema()
    return _extended(blocks or {}, inline or {}, marks or {})


@cache
def _default_schema() -> Schema:
    return _extended({}, {}, {})


def _extended(blocks: Specs, inline: Specs, marks: Specs) -> Schema:
    taken = {"text", *_STRUCTURE, *_BLOCKS, *_TABLE_PARTS, *_INLINE, *_MARKS}
    for name, spec in (*blocks.items(), *inline.items(), *marks.items()):
        if name in taken:
            raise SchemaError(f"the block schema already has a type {name!r}")
        if not isinstance(spec, Mapping):
            raise SchemaError(f"the spec of {name!r} must be a dict")
        taken.add(name)
    reserved = {*_STRUCTURE["blockContainer"]["attrs"], "listType", "listStart"}
    for name, spec in blocks.items():
        if clash := reserved.intersection(spec.get("attrs") or ()):
            raise SchemaError(f"{name} cannot declare {min(clash)!r}, a prop that every block has")

    def grouped(specs: Specs, group: str, **flags: bool) -> Specs:
        return {
            name: {**spec, **flags, "group": " ".join(dict.fromkeys([group, *spec.get("group", "").split()]))}
            for name, spec in specs.items()
        }

    nodes = {
        **_STRUCTURE,
        **grouped({**_BLOCKS, **blocks}, "blockContent"),
        **_TABLE_PARTS,
        "text": {"group": "inline"},
        **grouped({**_INLINE, **inline}, "inline", inline=True),
    }
    schema = Schema({"nodes": nodes, "marks": {**_MARKS, **marks}})
    for name in blocks:
        if not (schema.nodes[name].is_leaf or schema.nodes[name].is_textblock):
            raise SchemaError(f"the content of the block {name} must be inline or none; blocks nest as its children")
    for name in inline:
        if not schema.nodes[name].is_leaf:
            raise SchemaError(f"the inline node {name} cannot have content; a mark can wrap text instead")
    return schema


def list_level(list_type: str, lists_above: int) -> str:
    """Return the `listLevel` of a group inside `lists_above` ordered or unordered groups."""
    return str(lists_above + 1) if list_type in ("Ordered", "Unordered") else "1"


def is_block_schema(schema: Schema) -> bool:
    """Tell whether `schema` is the block schema, extended or not."""
    return "unknownInline" in schema.nodes and "blockContainer" in schema.nodes and "foreign" in schema.marks


def require_block_schema(schema: Schema, purpose: str) -> None:
    """Raise a `SchemaError` that names `purpose` unless `schema` is the block schema."""
    if not isinstance(schema, Schema) or not is_block_schema(schema):
        raise SchemaError(f"{purpose} needs the block schema, from block_schema(), not {brief(schema)}")


def require_block_document(doc: Node, purpose: str) -> None:
    """Raise unless `doc` is a whole document of the block schema."""
    require_document(doc)
    require_block_schema(doc.type.schema, purpose)
