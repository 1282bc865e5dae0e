"""Blocks as a tree of nested nodes: the inverse of `reader`, for blocks from anywhere.

What the schema lacks is met in two stages. Here, a block whose type it has no meaning for gives way to a simpler one
(`blocks/substitutes.py`). Then `fitting` places the nodes where the content expressions allow them. Each loss gives a
warning, and the result is always valid.
"""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import groupby
from typing import Any

import attrs

from prosetree.conversions.blocks.model import (
    PLACEMENT,
    Block,
    BlockCell,
    Cell,
    Inline,
    InlineContent,
    Link,
    Table,
    as_lines,
    is_bare_wrapper,
    list_runs,
    own_name_and_props,
)
from prosetree.conversions.blocks.substitutes import (
    is_built_in,
    own_types,
    simpler_block,
    with_callouts_as_quotes,
)
from prosetree.conversions.nested.attributes import attribute_names, preferred_type, to_attrs
from prosetree.conversions.nested.fitting import Fitter
from prosetree.conversions.nested.inline_builder import InlineBuilder, split_at_images, type_for
from prosetree.conversions.nested.reader import NestedReader
from prosetree.conversions.nested.table_widths import with_pixel_widths
from prosetree.conversions.report import Reporter
from prosetree.errors import ContentError, SchemaError
from prosetree.limits import SHALLOW, admit_node_depth, current_limits, late_pattern
from prosetree.schema import Node, NodeType, Schema
from prosetree.schema.schema import look_up

_YOUTUBE = late_pattern(r"(?:https?:)?//(?:[\w-]+\.)*(?:youtube(?:-nocookie)?\.com|youtu\.be)/|$", re.IGNORECASE)


class NestedBuilder:
    """Builds valid nodes of one schema from blocks.

    Blocks may also have the schema's own types and attribute names. With `strict`, a type, prop or style that neither
    the schema nor the block schema knows is an error. `make_id` supplies missing ids, to the types that have any.
    """

    def __init__(
        self, schema: Schema, report: Reporter, *, strict: bool = False, make_id: Callable[[], str] | None = None
    ) -> None:
        self._schema = schema
        self._report = report
        self._strict = strict
        self._make_id = make_id
        self._block_id: str | None = None
        self._warned: set[tuple[str | None, str]] = set()
        self._ids: set[str] = set()
        self._depth = 0
        self._own_types = own_types(schema)
        self.fitter = Fitter(schema, self._warn, self._as_text)
        self.inline = InlineBuilder(schema, self.fitter, self._warn, strict)
        self._splits_at_images = bool(preferred_type(schema, "image") and not preferred_type(schema, "image", True))

    def _warn(self, code: str, message: str) -> None:
        if (self._block_id, message) not in self._warned:
            self._warned.add((self._block_id, message))
            self._report(code, message, block_id=self._block_id)

    def document(self, blocks: Sequence[Block], front_matter: str | None = None) -> Node:
        """Return the document that holds `blocks`."""
        top = self._schema.top_node_type
        nodes = self._as_lines(blocks, top) if top.inline_content else self.siblings(blocks)
        self._block_id = None
        if front_matter is not None and "frontMatter" not in top.attrs:
            self._warn("dropped-front-matter", "the schema has no place for front matter")
            front_matter = None
        return self.fitter.create(top, self._attrs(top, {"frontMatter": front_matter}), nodes)

    def siblings(self, blocks: Iterable[Block]) -> list[Node]:
        """Return the nodes for blocks that follow each other. They are valid, but not yet fitted to a parent."""
        self._depth += 1
        current_limits().check("block_depth", self._depth)
        if 4 * self._depth > SHALLOW:
            admit_node_depth(4 * self._depth)
        nodes: list[Node] = []
        for list_type, run in list_runs(with_callouts_as_quotes(blocks, self._schema, self._report)):
            if list_type == "Blockquote":
                nodes += self._quote(run)
            elif list_type in ("Ordered", "Unordered", None):
                nodes += self._items_and_blocks(run, list_type)
            else:
                raise ContentError(f"unknown listType {list_type!r}; expected Ordered, Unordered, Blockquote")
        self._depth -= 1
        return nodes

    # Lists and quotes

    def _items_and_blocks(self, run: list[Block], list_type: str | None) -> list[Node]:
        """Return a list, or unlisted blocks. Todos get a task list of their own, unless the list takes them."""
        nodes: list[Node] = []
        if list_type is None and "todo" not in [block.type for block in run]:
            for block in run:
                nodes += self._with_lifted_children(block)
            return nodes
        task = preferred_type(self._schema, "taskItem")
        meaning = {"Ordered": "orderedList", "Unordered": "bulletList", None: None}[list_type]
        kind = preferred_type(self._schema, meaning) if meaning else None
        takes_tasks = kind is not None and (task is None or kind.content_match.match_type(task) is not None)
        number = run[0].props.get("listStart")
        number = number if isinstance(number, int) else 1
        for are_tasks, group in groupby(run, lambda block: block.type == "todo" and not takes_tasks):
            same = list(group)
            self._block_id = same[0].id
            if are_tasks and task and list_type == "Ordered":
                self._warn("dropped-prop", "a task cannot be numbered in this schema")
            if are_tasks:
                nodes += self._list(same, "taskList" if task else meaning or "bulletList", number)
            elif meaning:
                nodes += self._list(same, meaning, number)
            else:
                nodes += [node for block in same for node in self._with_lifted_children(block)]
            number += len(same)
        return nodes

    def _list(self, run: list[Block], meaning: str, start: int) -> list[Node]:
        props = _record(run[0].props.get("listAttrs"))
        kind = type_for(self._schema, meaning, props)
        if meaning == "orderedList":
            props["start"] = start
        items = [
            node
            for number, block in enumerate(run, start)
            for node in self._item(block, kind, f"{number}. " if meaning == "orderedList" else "• ")
        ]
        self._block_id = run[0].id
        return self.fitter.create_or_overflow(kind, self._attrs(kind, props), items) if kind else items

    def _item(self, block: Block, list_kind: NodeType | None, marker: str) -> list[Node]:
        """Return an item. Where the schema has no such list, return its blocks with `marker` as text."""
        self._block_id = block.id
        props = _record(block.props.get("itemAttrs"))
        kind = type_for(self._schema, "taskItem", props) if block.type == "todo" else None
        if kind is not None:
            own = dict(block.props)
            props["checked"] = own.pop("checked", False)
            block = attrs.evolve(block, type="paragraph", props=own)
        else:
            kind = type_for(self._schema, "listItem", props)
            is_needed = kind is not None and not self._schema.top_node_type.content_match.match_type(kind)
            if kind is None or (list_kind is None and is_needed):
                self._warn("dropped-formatting", "the schema has no such list, so its markers became text")
                if block.type in ("paragraph", "heading") and not isinstance(block.content, Table):
                    block = attrs.evolve(block, content=[marker, *block.content])
                nodes, children = self._block(block)
                return [*nodes, *self.siblings(children)]
        paragraph = preferred_type(self._schema, "paragraph")
        item_has_id = "id" in attribute_names(kind) and not (paragraph and "id" in attribute_names(paragraph))
        item_attrs = self._attrs(kind, props, block.id if item_has_id else None)
        nodes, children = self._block(block)
        nodes += self.siblings(children) if children else []
        self._block_id = block.id
        return self.fitter.create_or_overflow(kind, item_attrs, nodes)

    def _quote(self, run: list[Block]) -> list[Node]:
        self._block_id = run[0].id
        props = _record(run[0].props.get("quoteAttrs"))
        kind = type_for(self._schema, "quote", props)
        if kind is None:
            self._warn("dropped-formatting", "the schema has no quotes, so this one's content is kept")
        parts: list[list[Node]] = []
        for are_tasks, group in groupby(run, lambda block: block.type == "todo"):
            same = list(group)
            parts += [self._items_and_blocks(same, None)] if are_tasks else map(self._quoted, same)
        self._block_id = run[0].id
        if kind is None:
            return [node for part in parts for node in part]
        if not kind.inline_content:
            parts = [[node for part in parts for node in part]]
        return [node for part in parts for node in self.fitter.create_or_overflow(kind, self._attrs(kind, props), part)]

    def _quoted(self, block: Block) -> list[Node]:
        """Return what one quoted block puts into its quote. Lists and quotes among its children belong there too."""
        is_blank = block.type == "paragraph" and not block.content and block.props.keys() <= PLACEMENT
        if is_blank and block.children and "listType" in block.children[0].props:
            return self.siblings(block.children)
        if all("listType" in child.props or child.type == "todo" for child in block.children):
            nodes, children = self._block(block)
            return [*nodes, *self.siblings(children)] if children else nodes
        return self._with_lifted_children(block)

    def _with_lifted_children(self, block: Block) -> list[Node]:
        nodes, children = self._block(block)
        if children:
            self._warn("lifted-children", f"a {block.type} cannot have children in this schema; they follow it")
            nodes += self.siblings(children)
        return nodes

    # Single blocks

    def _block(self, block: Block) -> tuple[list[Node], tuple[Block, ...]]:
        """Return a block's own nodes, and those of its children that are not inside them."""
        self._block_id = block.id
        props = {name: value for name, value in block.props.items() if name not in PLACEMENT} if block.props else {}
        meaning, rule = _RULES.get(block.type, (None, None))
        if meaning and rule and block.type not in self._own_types:
            kind = type_for(self._schema, meaning, props) or (self.any_textblock() if meaning == "paragraph" else None)
            built = rule(self, kind, block, props) if kind else None
            if built is not None:
                return built, () if block.type == "toggle" else block.children
        else:
            name, own = own_name_and_props(block.type, props)
            kind = self._schema.nodes.get(name)
            if kind is not None and kind.is_block and kind is not self._schema.top_node_type:
                return self._custom(kind, block, own)
            if self._strict and not is_built_in(block.type):
                look_up(self._schema.nodes, block.type, "block type")
        if is_bare_wrapper(block):
            name = own_name_and_props(block.type, props)[0]
            self._warn("changed-structure", f"the schema has no place for this {name}, so its content is kept")
            return self.siblings(block.children), ()
        simpler = simpler_block(block)
        if block.type != "image" or block.content or not preferred_type(self._schema, "image", True):
            name = own_name_and_props(block.type, props)[0]
            self._warn("changed-block", f"the schema has no place for this {name}, so it became a {simpler.type}")
        return self._block(simpler)

    def any_textblock(self) -> NodeType:
        """Return the schema's paragraph, or else the plainest of its types that hold text."""
        kinds = [kind for kind in self._schema.nodes.values() if kind.is_textblock]
        if not kinds:
            raise SchemaError("the schema has no block that holds text")
        paragraph = preferred_type(self._schema, "paragraph")
        return min(kinds, key=lambda kind: (kind is not paragraph, kind.whitespace == "pre", kind.has_required_attrs()))

    def _attrs(self, kind: NodeType, props: Mapping[str, Any], block_id: str | None = None) -> dict[str, Any]:
        """Return the attributes for `props`, with an id if the type has a place for one."""
        name = attribute_names(kind).get("id", "id")
        if name in kind.attrs and "id" not in props and kind is not self._schema.top_node_type:
            if block_id in self._ids:
                self._warn("duplicate-id", f"the id {block_id!r} is in use, so this block lost it")
                block_id = None
            if block_id := block_id or (self._make_id and self._make_id()):
                self._ids.add(block_id)
                props = {**props, name: block_id}
        return to_attrs(kind, props, self._warn, strict=self._strict)

    def _text(self, kind: NodeType, block: Block, props: dict[str, Any]) -> list[Node]:
        """Return a textblock. If the schema's images are blocks, it is cut in two at each inline image."""
        content = _inline_content(block)
        parts = split_at_images(content) if self._splits_at_images and kind.whitespace != "pre" else [content]
        nodes: list[Node] = []
        for part in parts:
            block_id = None if nodes else block.id
            if isinstance(part, tuple):
                nodes.append(self.fitter.textblock(kind, self._attrs(kind, props, block_id), self.inline.nodes(part)))
                continue
            image = part.content[0] if isinstance(part, Link) else part
            assert isinstance(image, Inline)
            if len(parts) > 1 or block.type != "paragraph" or props or image.styles:
                self._warn("changed-block", "the schema has no inline images, so one became a block")
            if isinstance(part, Link):
                self._warn("dropped-style", f"an image cannot be linked to {part.href[:200]!r} in this schema")
            nodes += self._block(Block("image", props=image.props, id=block_id))[0]
            self._block_id = block.id
        return nodes

    def _media(self, kind: NodeType, block: Block, props: dict[str, Any]) -> list[Node] | None:
        if kind.name.lower() == "youtube" and not _YOUTUBE.match(str(props.get("url", ""))):
            return None  # Tiptap would show an empty frame
        caption = _inline_content(block)
        if kind.inline_content:
            return [self.fitter.textblock(kind, self._attrs(kind, props, block.id), self.inline.nodes(caption))]
        nodes = [kind.create(self._attrs(kind, props, block.id))]
        if caption:
            self._warn("changed-block", f"{kind.name} has no caption in this schema, so that follows it as a paragraph")
            nodes += self._block(Block("paragraph", caption))[0]
        return nodes

    def _math(self, kind: NodeType, block: Block, props: dict[str, Any]) -> list[Node]:
        if kind.inline_content:
            return self._text(kind, block, props)
        return [kind.create(self._attrs(kind, {"latex": block.text, **props}, block.id))]

    def _toggle(self, kind: NodeType, block: Block, props: dict[str, Any]) -> list[Node]:
        own = self._attrs(kind, props, block.id)
        summary, body = (preferred_type(self._schema, part) for part in ("detailsSummary", "detailsContent"))
        head = self._text(summary or self.any_textblock(), Block("toggle", block.content), {})
        summaries = 1 if head[0].is_textblock else 0  # an image in the summary is a block, and goes below it
        children = [*head[summaries:], *self.siblings(block.children)]
        self._block_id = block.id
        inside = [self.fitter.create(body, self._attrs(body, {}), children)] if body else children
        return [self.fitter.create(kind, own, [*head[:summaries], *inside])]

    def _custom(self, kind: NodeType, block: Block, props: Mapping[str, Any]) -> tuple[list[Node], tuple[Block, ...]]:
        if kind.inline_content:
            return self._text(kind, block, dict(props)), block.children
        if kind.is_leaf:
            return self._media(kind, block, dict(props)) or [], block.children
        own = self._attrs(kind, props, block.id)
        nodes = self._block(Block("paragraph", _inline_content(block)))[0] if block.content else []
        nodes += self.siblings(block.children)
        self._block_id = block.id
        return self.fitter.create_or_overflow(kind, own, nodes), ()

    # Tables

    def _table(self, kind: NodeType, block: Block, props: dict[str, Any]) -> list[Node] | None:
        if not (preferred_type(self._schema, "tableRow") and preferred_type(self._schema, "tableCell")):
            return None
        if not isinstance(block.content, Table) and block.content:
            raise ContentError("a table's content must be a Table of rows").within("content")
        rows = block.content.rows if isinstance(block.content, Table) and any(block.content.rows) else ((Cell(),),)
        own_rows = with_pixel_widths(rows, props.pop("columnWidths", None), self._warn)
        built = [self._row(row, block.id) for row in own_rows]
        return [self.fitter.create(kind, self._attrs(kind, props, block.id), built)]

    def _row(self, row: Sequence[Cell], block_id: str | None) -> Node:
        props = _record(row[0].props.get("rowAttrs")) if row else {}
        kind = type_for(self._schema, "tableRow", props)
        assert kind is not None
        cells = [self._cell(cell, block_id) for cell in row]
        return self.fitter.create(kind, self._attrs(kind, props), cells)

    def _cell(self, cell: Cell, block_id: str | None) -> Node:
        self._block_id = block_id
        props = {name: value for name, value in cell.props.items() if name != "rowAttrs"}
        kind = type_for(self._schema, "tableHeader", props) if cell.header else None
        if kind is None:
            if cell.header:
                self._warn("dropped-formatting", "the schema has no header cells")
            kind = type_for(self._schema, "tableCell", props)
        assert kind is not None
        blocks = cell.blocks if isinstance(cell, BlockCell) else (Block("paragraph", cell.content),)
        if "textAlignment" in props and "textAlignment" not in attribute_names(kind) and not kind.inline_content:
            aligned = {"textAlignment": props.pop("textAlignment")}
            blocks = tuple([attrs.evolve(block, props={**aligned, **block.props}) for block in blocks])
        nodes = self._as_lines(blocks, kind) if kind.inline_content else self.siblings(blocks)
        self._block_id = block_id
        return self.fitter.create(kind, self._attrs(kind, props), nodes)

    # Where there is room for inline content only

    def _as_lines(self, blocks: Sequence[Block], parent: NodeType) -> list[Node]:
        if any(block.type != "paragraph" or block.props or block.children for block in blocks) or blocks[1:]:
            self._warn("dropped-formatting", f"{parent.name} holds no blocks, so they became lines of text")
        return self.inline.nodes(as_lines(blocks))

    def _as_text(self, node: Node) -> list[Node]:
        """Return the inline nodes that stand for a node without content, where that cannot be."""
        reader = NestedReader(self._schema, Reporter(lambda _: None))
        if node.is_inline:
            stand_in = self.inline.stand_in(reader.inline_node(node))
            return [each if each.marks else each.mark(node.marks) for each in stand_in]
        return self.inline.nodes(as_lines(reader.siblings([node])))


_Rule = Callable[[NestedBuilder, NodeType, Block, dict[str, Any]], list[Node] | None]
_RULES: Mapping[str, tuple[str, _Rule]] = {
    "paragraph": ("paragraph", NestedBuilder._text),
    "heading": ("heading", NestedBuilder._text),
    "code-block": ("codeBlock", NestedBuilder._text),
    **{name: (name, NestedBuilder._media) for name in ("divider", "image", "video", "file", "embed")},
    "math": ("math", NestedBuilder._math),
    "toggle": ("details", NestedBuilder._toggle),
    "table": ("table", NestedBuilder._table),
}
"""For each built-in type, the meaning of its node and how that is built. A rule returns `None` to decline."""


def _record(value: object) -> dict[str, Any]:
    return dict(value) if value is not None and isinstance(value, Mapping) else {}


def _inline_content(block: Block) -> InlineContent:
    if isinstance(block.content, Table):
        raise ContentError(f"a {block.type} block cannot have rows").within("content")
    return block.content
