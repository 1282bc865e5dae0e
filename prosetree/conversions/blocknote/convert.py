"""The `blocknote` format under any schema, and the translation of BlockNote's own trees to blocks and back.

`reader` and `writer` map BlockNote's block JSON to blocks of the block schema and back. All else goes through them:

    BlockNote's nodes  <-- tree_reader, tree_builder -->  block JSON  <-- reader, writer -->  blocks

So that an application's custom types keep their names on the way, that block schema is extended with them.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from functools import lru_cache
from typing import Any

import attrs

from prosetree.conversions.blocknote.reader import BlockNoteReader
from prosetree.conversions.blocknote.tree_builder import BlockNoteTreeBuilder
from prosetree.conversions.blocknote.tree_reader import blocks_from_containers, blocks_from_json, blocks_from_node
from prosetree.conversions.blocknote.writer import BlockNoteWriter
from prosetree.conversions.blocks.model import Block
from prosetree.conversions.blocks.substitutes import kept_apart, own_types
from prosetree.conversions.blocks.tree_builder import TreeBuilder
from prosetree.conversions.blocks.tree_reader import read_group
from prosetree.conversions.nested.builder import NestedBuilder
from prosetree.conversions.nested.reader import NestedReader
from prosetree.conversions.prosemirror_json import from_prosemirror
from prosetree.conversions.report import OnWarning, Reporter
from prosetree.conversions.suggestions.views import settled
from prosetree.errors import FormatError, SchemaError, brief
from prosetree.limits import with_stack
from prosetree.schema import MarkType, Node, NodeType, Schema, block_schema
from prosetree.schema.node import require_document
from prosetree.schema.presets.blocknote import DEFAULT_PROPS, FLAG_STYLES
from prosetree.schema.presets.meanings import meanings_of

_DEFAULT_MARKS = frozenset({*FLAG_STYLES, "textColor", "backgroundColor", "link"})
_OWN_NAMES = frozenset(DEFAULT_PROPS.keys() - {"paragraph", "heading", "divider", "file", "image", "video", "table"})
"""The default types that the block schema has under another name."""


@with_stack
def from_blocknote(data: object, *, schema: Schema | None = None, on_warning: OnWarning | None = None) -> Node:
    """Return the document for BlockNote's blocks, whole or partial, as parsed JSON.

    `data` may also be its ProseMirror JSON, or a `Node` under its own schema. Under the block schema, whatever that
    lacks is kept so that `to_blocknote` gives it back, and a custom type becomes the type of that name if `schema` adds
    one and an `unknown` block otherwise.
    """
    schema = schema or block_schema()
    report = Reporter(on_warning)
    family = meanings_of(schema).family
    if isinstance(data, Node) and meanings_of(data.type.schema).family == "blocknote":
        data = data.to_json() if family == "blocknote" else blocks_from_node(data, report)
    if isinstance(data, dict) and data.get("type") == "doc":
        if family == "blocknote":
            return from_prosemirror(data, schema=schema, on_warning=report.deliver)
        data = blocks_from_json(data, report)
    elif not isinstance(data, list):
        raise FormatError(f"expected a list of BlockNote's blocks, or its ProseMirror doc, not {brief(data)}")
    if family == "blocks":
        return TreeBuilder(schema, report).document(BlockNoteReader(schema, report).siblings(data))
    extended = block_schema_for(schema) if family == "blocknote" else block_schema()
    blocks = BlockNoteReader(extended, report).siblings(data)
    if family == "blocknote":
        return schema.top_node_type.create(None, build_group(schema, blocks, report))
    return NestedBuilder(schema, report).document(blocks)


@with_stack
def to_blocknote(doc: Node, *, on_warning: OnWarning | None = None) -> list[dict[str, Any]]:
    """Return the blocks that BlockNote's `editor.document` would give for a document of any schema.

    What BlockNote lacks is dropped or replaced with a warning, so that its editor loads the result. Custom types are
    written if they came from BlockNote or extend the block schema, and custom styles and props if their values are
    strings, numbers or booleans.
    """
    require_document(doc)
    report = Reporter(on_warning)
    doc, schema = settled(doc, report), doc.type.schema
    family = meanings_of(schema).family
    if family == "blocknote":
        return blocks_from_node(doc, report)
    report.front_matter_dropped(doc)
    if family == "blocks":
        return BlockNoteWriter(schema, report).siblings(read_group(doc.child(0)))
    blocks = NestedReader(schema, report).document(doc)
    blocks = _normalized(kept_apart(blocks, own_types(schema)) if own_types(schema) else blocks, block_schema(), report)
    return BlockNoteWriter(block_schema(), report).siblings(blocks)


@with_stack
def read_containers(containers: Sequence[Node], report: Reporter, *, after_numbered_item: bool = False) -> list[Block]:
    """Return the blocks for sibling containers of a BlockNote tree, or for a group, with their children.

    BlockNote ignores the `start` of a numbered item that follows another, so say whether the first one does.
    """
    if not containers:
        return []
    extended = block_schema_for(containers[0].type.schema)
    reader = BlockNoteReader(extended, report, all_marks=True)
    blocks = reader.siblings(blocks_from_containers(containers, report), in_numbered_list=after_numbered_item)
    return _normalized(blocks, extended, report)


@with_stack
def build_group(
    schema: Schema,
    blocks: Iterable[Block],
    report: Reporter,
    *,
    strict: bool = False,
    make_id: Callable[[], str] | None = None,
) -> Node:
    """Return the `blockGroup` of BlockNote's `schema` that holds `blocks`, which may also have BlockNote's type names.

    With `strict`, a type, prop or style that neither `schema` nor the block schema knows is an error, and the blocks
    may be columns, for which the caller has to find a place.
    """
    extended = block_schema_for(schema)
    reader = BlockNoteReader(extended, report)

    frames = {name for name, kind in schema.nodes.items() if kind.is_in_group("bnBlock")} - {"blockContainer"}

    def with_our_names(block: Block) -> Block:
        children = [with_our_names(child) for child in block.children]
        if block.type in _OWN_NAMES or block.type in frames:
            [renamed] = reader.siblings([{"type": block.type, "props": dict(block.props)}])
            return attrs.evolve(renamed, content=block.content or renamed.content, children=children, id=block.id)
        return attrs.evolve(block, children=children) if children else block

    normal = _normalized(map(with_our_names, blocks), extended, report, strict, make_id)
    written = BlockNoteWriter(extended, report, all_marks=True).siblings(normal)
    return BlockNoteTreeBuilder(schema, report, strict=strict).group(written, may_be_columns=strict)


def _normalized(
    blocks: Iterable[Block],
    schema: Schema,
    report: Reporter,
    strict: bool = False,
    make_id: Callable[[], str] | None = None,
) -> list[Block]:
    """Return blocks as a document of the block schema gives them back: checked, with ids and with default props."""
    builder = TreeBuilder(schema, report, keep_unknown_types=not strict, make_id=make_id)
    return read_group(builder.document(blocks).child(0))


@lru_cache(maxsize=32)
def block_schema_for(schema: Schema) -> Schema:
    """Return the block schema with those custom types and marks of a BlockNote schema that it can take."""
    candidates: list[tuple[str, NodeType | MarkType, dict[str, Any]]] = []
    for name, kind in schema.nodes.items():
        if kind.is_in_group("blockContent") and name not in DEFAULT_PROPS and (kind.is_leaf or kind.is_textblock):
            candidates.append(("blocks", kind, {} if kind.is_leaf else {"content": "inline*"}))
        elif kind.is_inline and kind.is_leaf and name not in ("text", "hardBreak"):
            candidates.append(("inline", kind, {}))
    for name, mark in schema.marks.items():
        if name not in _DEFAULT_MARKS:
            candidates.append(("marks", mark, {} if mark.excludes(mark) else {"excludes": ""}))
    specs: dict[str, dict[str, Mapping[str, Any]]] = {"blocks": {}, "inline": {}, "marks": {}}
    for section, each, spec in candidates:
        defaults = {name: {"default": one.default if one.has_default else None} for name, one in each.attrs.items()}
        if each.name == "mention" and "user" in defaults:  # `tree_builder` puts another editor's label there
            defaults.setdefault("label", {"default": None})
        with suppress(SchemaError):  # its name, or one of its props', is taken; it travels as an unknown type
            block_schema(**{section: {each.name: {**spec, "attrs": defaults}}})
            specs[section][each.name] = {**spec, "attrs": defaults}
    return block_schema(**specs)
