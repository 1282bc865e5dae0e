"""The block schema, put together from `definitions` and a user's own types."""

from collections.abc import Mapping
from functools import cache, lru_cache
from typing import Any

from prosetree.arguments import explains_arguments
from prosetree.errors import SchemaError, brief
from prosetree.schema.blocks.definitions import ALIGNMENTS as ALIGNMENTS
from prosetree.schema.blocks.definitions import (
    BLOCKS,
    INLINE,
    LATER_TYPES,
    MARKS,
    STRUCTURE,
    SUGGESTION_MARKS,
    TABLE_PARTS,
    TRAITS,
    suggestion_specs,
)
from prosetree.schema.blocks.definitions import LIST_TYPES as LIST_TYPES
from prosetree.schema.blocks.definitions import MAX_COLSPAN as MAX_COLSPAN
from prosetree.schema.blocks.definitions import MAX_ROWSPAN as MAX_ROWSPAN
from prosetree.schema.blocks.definitions import MAX_START as MAX_START
from prosetree.schema.blocks.definitions import Specs as Specs
from prosetree.schema.schema import Schema
from prosetree.schema.types import MarkType, NodeType


@explains_arguments
def block_schema(*, blocks: Specs | None = None, inline: Specs | None = None, marks: Specs | None = None) -> Schema:
    """Return the block schema, with any further block types, inline nodes and marks, given as ProseMirror specs.

    A block's `content` is "inline*" or left out. `"indentable": True` lets it have a level in the outline,
    `"caption": True` says that its text is a caption, and `"urls"` maps each attribute that holds an address to "link"
    or "media". A type that has the name of one that came after the first release, such as "callout", replaces it.
    """
    if not (blocks or inline or marks):
        return _default_schema()
    return _extended(blocks or {}, inline or {}, marks or {})


@cache
def _default_schema() -> Schema:
    return _extended({}, {}, {})


def _extended(blocks: Specs, inline: Specs, marks: Specs, suggestions: bool = True) -> Schema:
    taken = {"text", *STRUCTURE, *BLOCKS, *TABLE_PARTS, *INLINE, *MARKS} - LATER_TYPES
    for name, spec in (*blocks.items(), *inline.items(), *marks.items()):
        if name in taken:
            raise SchemaError(f"the block schema already has a type {name!r}")
        if not isinstance(spec, Mapping):
            raise SchemaError(f"the spec of {name!r} must be a dict")
        _check_urls(name, spec)
        taken.add(name)
    reserved = {*STRUCTURE["blockContainer"]["attrs"], "listType", "listStart"}
    for name, spec in blocks.items():
        if clash := reserved.intersection(spec.get("attrs") or ()):
            raise SchemaError(f"{name} cannot declare {min(clash)!r}, a prop that every block has")

    def grouped(specs: Specs, group: str, **flags: bool) -> Specs:
        return {
            name: {**spec, **flags, "group": " ".join(dict.fromkeys([group, *spec.get("group", "").split()]))}
            for name, spec in specs.items()
        }

    def built_in(definitions: Specs) -> Specs:
        return {
            name: {key: value for key, value in definition.items() if key not in TRAITS}
            for name, definition in definitions.items()
            if name not in (*blocks, *inline, *marks)
        }

    nodes = {
        **STRUCTURE,
        **grouped({**built_in(BLOCKS), **blocks}, "blockContent"),
        **TABLE_PARTS,
        "text": {"group": "inline"},
        **grouped({**built_in(INLINE), **inline}, "inline", inline=True),
    }
    all_marks = built_in(MARKS)
    if suggestions and taken.isdisjoint(SUGGESTION_MARKS):
        all_marks = {**all_marks, **suggestion_specs(authors=True)}
        nodes |= {
            name: {**nodes[name], "marks": " ".join(SUGGESTION_MARKS)} for name in (*STRUCTURE, "table", "tableRow")
        }
    schema = Schema({"nodes": nodes, "marks": {**all_marks, **marks}})
    for name in blocks:
        if not (schema.nodes[name].is_leaf or schema.nodes[name].is_textblock):
            raise SchemaError(f"the content of the block {name} must be inline or none; blocks nest as its children")
    for name in inline:
        if not schema.nodes[name].is_leaf:
            raise SchemaError(f"the inline node {name} cannot have content; a mark can wrap text instead")
    return schema


def is_users_type(kind: NodeType | MarkType) -> bool:
    """Tell whether a type of a block schema is one that a user added, even if under a built-in type's name."""
    default = _default_schema()
    usual = (default.nodes if isinstance(kind, NodeType) else default.marks).get(kind.name)
    return usual is None or ((kind.name in LATER_TYPES or kind.name in SUGGESTION_MARKS) and usual.spec != kind.spec)


@lru_cache(maxsize=32)
def up_to_date(schema: Schema) -> Schema:
    """Return what an earlier release's `block_schema` call gives today. Any other schema is returned as it is."""
    names = {*schema.nodes, *schema.marks}
    if not is_block_schema(schema) or names.issuperset([*LATER_TYPES, *SUGGESTION_MARKS]):
        return schema
    nodes = [kind for kind in schema.nodes.values() if is_users_type(kind)]
    blocks = {kind.name: kind.spec for kind in nodes if kind.is_block}
    inline = {kind.name: kind.spec for kind in nodes if kind.is_inline}
    marks = {name: kind.spec for name, kind in schema.marks.items() if is_users_type(kind)}
    try:
        today = block_schema(blocks=blocks, inline=inline, marks=marks)
    except SchemaError:
        return schema
    earlier = {
        part: {name: spec for name, spec in specs.items() if name in schema.spec[part] or name not in LATER_TYPES}
        for part, specs in _extended(blocks, inline, marks, not names.isdisjoint(SUGGESTION_MARKS)).spec.items()
    }
    return today if Schema(earlier).to_json() == schema.to_json() else schema


def _check_urls(name: str, spec: Mapping[str, Any]) -> None:
    urls, declared = spec.get("urls", {}), spec.get("attrs") or ()
    if not isinstance(urls, Mapping) or any(key not in declared or urls[key] not in ("link", "media") for key in urls):
        raise SchemaError(f'the urls of {name} must map its attributes to "link" or "media", not {brief(urls)}')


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
