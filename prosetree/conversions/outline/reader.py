"""An outline to a document: levels become nesting, and spans become styles."""

from collections.abc import Iterable, Mapping
from typing import Any

import attrs

from prosetree.conversions.blocks.json_format import read_block
from prosetree.conversions.blocks.model import Block, Inline, Link, Text
from prosetree.conversions.blocks.round_trip import added_types
from prosetree.conversions.blocks.substitutes import later_types_in
from prosetree.conversions.outline import leftovers
from prosetree.conversions.outline.json_format import read_outline, text_within
from prosetree.conversions.outline.model import BUILT_IN, HEADINGS, OutlineBlock, Span, all_of
from prosetree.conversions.outline.repair import normalize
from prosetree.conversions.outline.spans import deepest_overlap, to_inline
from prosetree.conversions.outline.styles import FLAGS
from prosetree.conversions.report import OnWarning, Reporter
from prosetree.conversions.translation import change_schema, from_blocks
from prosetree.errors import ContentError, FormatError, SchemaError
from prosetree.limits import with_stack
from prosetree.schema import Node, Schema, block_schema
from prosetree.schema.blocks.spec import is_block_schema

_TREE_TYPES: dict[str, tuple[str, dict[str, Any]]] = {
    "paragraph": ("paragraph", {}),
    "bullet_list": ("paragraph", {"listType": "Unordered"}),
    "numbered_list": ("paragraph", {"listType": "Ordered"}),
    "quote": ("paragraph", {"listType": "Blockquote"}),
    "todo": ("todo", {}),
    "code": ("code-block", {}),
    "divider": ("divider", {}),
    **{name: ("heading", {"level": level}) for name, level in HEADINGS.items()},
}
_MOST_OVERLAP = 32
"""Each piece of text lists the spans on it, which would take quadratic room if any number could overlap."""


def from_outline_json(data: object, *, schema: Schema | None = None, on_warning: OnWarning | None = None) -> Node:
    """Return the document for an outline's parsed JSON."""
    report = Reporter(on_warning)
    return from_outline(read_outline(data, (), report), schema=schema, on_warning=report.deliver)


@with_stack
def from_outline(
    blocks: Iterable[OutlineBlock], *, schema: Schema | None = None, on_warning: OnWarning | None = None
) -> Node:
    """Return the document for an outline, repaired as by `normalize`. Unknown types and styles are kept.

    A custom type that `schema` declares as `indentable` opts in.
    """
    schema = schema or block_schema()
    report = Reporter(on_warning)
    if not is_block_schema(schema):
        return change_schema(from_outline(blocks, on_warning=report.deliver), schema, on_warning=report.deliver)
    opted_in = {name for name, kind in schema.nodes.items() if kind.spec.get("indentable")} - BUILT_IN
    built_in = later_types_in(schema)  # an outline's own custom block of such a name is not the built-in one
    if opted_in:
        given = all_of(OutlineBlock, blocks)
        blocks = [
            attrs.evolve(block, opts_in=True)
            if block.type in opted_in and (block.type not in built_in or block.kind == leftovers.TREE_KIND)
            else block
            for block in given
        ]
    nested = _Reader(schema, report).nest(normalize(blocks, on_warning=report.deliver))
    return from_blocks(nested, schema=schema, on_warning=report.deliver)


class _Reader:
    """Nests an outline's blocks by their levels.

    A block takes the deeper blocks after it as its children, and the levels that it skips become its `indent`: of the
    levels 0, 2, 1, the second and third are children of the first, and the second has `indent` 1.
    """

    def __init__(self, schema: Schema, report: Reporter) -> None:
        self._schema = schema
        self._report = report
        self._added_types = added_types(schema, "blockContent")

    def nest(self, blocks: list[OutlineBlock]) -> list[Block]:
        return self._siblings(blocks[::-1], 0)

    def _siblings(self, waiting: list[OutlineBlock], level: int) -> list[Block]:
        """Take the blocks that are at `level` or deeper off the end of `waiting`."""
        siblings: list[Block] = []
        counted = None
        while waiting and waiting[-1].level >= level:
            block = waiting.pop()
            kind, props, content = self._parts(block)
            if block.level > level:
                props["indent"] = block.level - level
            counted = _count(block, props, counted)
            children = self._siblings(waiting, block.level + 1) if block.indentable else ()
            siblings.append(Block(kind, content, props=props, children=children, id=block.id))
        return siblings

    def _parts(self, block: OutlineBlock) -> tuple[str, dict[str, Any], Any]:
        """Return the type, props and content of the tree's block."""
        content: Any
        unplaced: tuple[Span, ...]
        if block.kind == leftovers.TREE_KIND and (embedded := self._embedded_block(block)):
            kind, props, content, unplaced = embedded.type, dict(embedded.props), embedded.content, ()
        else:
            kind, props = self._type(block)
            content, unplaced = self._content(block, kind)
        if block.extra or unplaced:
            props[leftovers.PROP] = leftovers.pack(block, unplaced)
        return kind, props, content

    def _embedded_block(self, block: OutlineBlock) -> Block | None:
        """Return the tree's block that a custom block holds, if the schema has its type.

        One that is malformed, or that the schema refuses, gives a warning and a paragraph with its text.
        """
        kind = self._schema.nodes.get(block.type)
        if kind is None or not kind.is_in_group("blockContent") or not isinstance(block.data, Mapping):
            return None
        try:
            embedded = read_block({**block.data, "type": block.type, "children": None}, self._report)
            from_blocks([embedded], schema=self._schema, on_warning=lambda _: None)  # building it for good will warn
        except (ContentError, FormatError, SchemaError) as error:
            message = f"{error.args[0]}; the text of this {block.type} was kept as a paragraph"
            self._report("bad-block", message, block_id=block.id, path="content.data")
            return Block("paragraph", text_within(block.data))
        return embedded

    def _type(self, block: OutlineBlock) -> tuple[str, dict[str, Any]]:
        if block.type in _TREE_TYPES and not block.custom and block.data is None:
            kind, props = _TREE_TYPES[block.type]
            if block.kind == "empty" or (block.kind == "text" and not (kind == "divider" and block.text)):
                return kind, {"checked": block.checked} if kind == "todo" else dict(props)
        added = self._added_types.get(block.type) if block.custom and block.data is None else None
        if added and added.default_attrs is not None and block.kind == ("empty" if added.is_leaf else "text"):
            return block.type, {}
        fields = {"custom": block.custom, "optsIn": block.opts_in, "kind": block.kind, "data": block.data}
        if not block.custom and block.type in ("todo", "numbered_list"):
            fields.update(checked=block.checked, number=block.number)
        return "unknown", {"name": block.type, "data": {leftovers.PROP: fields}}

    def _content(self, block: OutlineBlock, kind: str) -> tuple[list[Text | Link | Inline], tuple[Span, ...]]:
        """Return the inline content, and the spans that it cannot hold."""
        spans, unplaced = block.spans, tuple[Span, ...]()
        if len(spans) > _MOST_OVERLAP and deepest_overlap(spans) > _MOST_OVERLAP:
            unplaced = tuple([span for span in spans if span.style not in FLAGS or span.props])
            spans = tuple([span for span in spans if span.style in FLAGS and not span.props])
        content = to_inline(block.text, spans, self._schema)
        unstyled = self._schema.nodes[kind].mark_set == frozenset()
        if unstyled and any(isinstance(item, Link) or item.styles for item in content):
            return [Text(block.text)], block.spans
        return content, unplaced


def _count(block: OutlineBlock, props: dict[str, Any], before: tuple[int, int] | None) -> tuple[int, int] | None:
    """Return the level and number of an item of an ordered list, given those of the sibling `before` it if that is one.

    A numbered block that does not simply count on gets a `listStart`.
    """
    if props.get("listType") != "Ordered":
        return None
    counts_on = before is None or before[0] == block.level
    number = before[1] + 1 if before and counts_on else 1
    if block.is_numbered and not (counts_on and block.number == number):
        props["listStart"] = block.number
    start = props.get("listStart")
    return block.level, start if isinstance(start, int) else number
