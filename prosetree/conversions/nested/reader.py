"""A tree of nested nodes as blocks.

The nodes that only hold others disappear, and what they said moves onto the blocks inside them:

    orderedList(start=4)                    Block("paragraph", "a", listType="Ordered", listStart=4, children=[
      listItem(paragraph("a"), taskList(        Block("todo", "b", checked=True)])
        taskItem(checked, paragraph("b"))))
    blockquote(heading("c"), bulletList(    Block("heading", "c", listType="Blockquote", children=[
      listItem(paragraph("d"))))                Block("paragraph", "d", listType="Unordered")])

- An item is its first block, and the rest of it are that block's children.
- A list or a quote in a quote is the children of the quoted block before it. Where there is none that could have it,
  an empty quoted paragraph stands in.
- A list or a quote right after another of its kind begins with a `listStart`.
- Further attributes of a list, an item, a quote and a row are `listAttrs`, `itemAttrs`, `quoteAttrs` and `rowAttrs`.
- A type without a meaning becomes a block, an inline node or, if it wraps inline content, a style of its own name.
  If a built-in type has that name, it becomes an `unknown` one.

`builder` gives the same tree back. Where it would not, this reader warns.
"""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

import attrs

from prosetree.conversions.blocks.model import Block, BlockCell, Cell, Inline, Table
from prosetree.conversions.blocks.substitutes import is_built_in, own_types
from prosetree.conversions.nested.attributes import attribute_names, preferred_type, to_props
from prosetree.conversions.nested.inline_reader import InlineReader
from prosetree.conversions.nested.table_widths import column_percentages
from prosetree.errors import brief
from prosetree.schema import Node
from prosetree.schema.blocks.definitions import LATER_TYPES
from prosetree.schema.values import EMPTY, same_value

_LISTS = {"bulletList": "Unordered", "orderedList": "Ordered", "taskList": None}
_ITEMS = ("listItem", "taskItem")


class NestedReader(InlineReader):
    """Reads the nodes of one schema."""

    def document(self, doc: Node) -> list[Block]:
        """Return a document's top-level blocks."""
        for name, value in doc.attrs.items():
            if name != "frontMatter" and not same_value(value, doc.type.attrs[name].default):
                self._warn("dropped-prop", f"blocks have no place for the document's {name}: {brief(value)}")
        return self.content(doc)

    def content(self, parent: Node) -> list[Block]:
        """Return the blocks in a node. Inline content is one paragraph."""
        return [Block("paragraph", self.inline(parent))] if parent._type.inline_content else self.siblings(parent)

    def siblings(self, nodes: Iterable[Node]) -> list[Block]:
        """Return the blocks for nodes that follow each other."""
        blocks: list[Block] = []
        before = None
        for node in nodes:
            meaning = self._meaning(node._type)
            if node._marks:
                self._warn("dropped-style", f"blocks have no place for the mark {node.marks[0].type.name} on a block")
            read = _RULES.get(meaning, NestedReader._custom)(self, node)
            if read and blocks and (list_type := read[0].props.get("listType")):
                if list_type == blocks[-1].props.get("listType") and "listStart" not in read[0].props:
                    read[0] = _with(read[0], listStart=1)
            elif meaning == before == "taskList":
                self._warn("merged-lists", "two task lists in a row became one")
            blocks += read
            before = meaning
        return blocks

    def _block(self, type: str, node: Node, children: Iterable[Block] = ()) -> Block:
        props = self._props(node)
        block_id = _take_id(props) if props else None
        content = self.inline(node) if node._type.inline_content else ()
        return Block(type, content, props=props, children=children, id=block_id)

    def _wrapper_props(self, node: Node, name: str) -> dict[str, Any]:
        """Return the prop `name` with what a list, a quote or a row says, if anything. Its id is left behind."""
        props = self._props(node)
        _take_id(props)
        props.pop("start", None)
        return {name: props} if props else {}

    def _paragraph(self, node: Node) -> list[Block]:
        block = self._block("paragraph", node)
        if len(block.content) == 1 and isinstance(image := block.content[0], Inline):
            is_bare = image.type == "inlineImage" and not (image.styles or block.props)
            if is_bare and preferred_type(self._schema, "image") is None:  # its only way to have an image on its own
                return [Block("image", props=image.props, id=block.id)]
        return [block]

    def _math(self, node: Node) -> list[Block]:
        block = self._block("math", node)
        props = dict(block.props)
        tex = props.pop("latex")
        return [attrs.evolve(block, content=block.content or tex or (), props=props)]

    def _list(self, node: Node) -> list[Block]:
        list_type = _LISTS[self._meaning(node.type) or ""]
        items: list[Block] = []
        for child in node:
            if self._meaning(child.type) in _ITEMS:
                items.append(self._item(child, list_type))
                continue
            self._warn("changed-structure", f"{child.type.name} stood in {node.type.name} and is now inside an item")
            last = items.pop() if items else Block(props={"listType": list_type or "Unordered"})
            items.append(attrs.evolve(last, children=[*last.children, *self.siblings([child])]))
        if not items:
            self._warn("dropped-content", f"blocks have no place for a {node.type.name} without items")
            return []
        first = self._wrapper_props(node, "listAttrs")
        if list_type == "Ordered" and (start := self._props(node).get("start", 1)) != 1:
            first["listStart"] = start
        return [_with(items[0], **first), *items[1:]]

    def _stray_item(self, node: Node) -> list[Block]:
        return [self._item(node, None)]

    def _item(self, node: Node, list_type: str | None) -> Block:
        own = self._props(node)
        item_id = _take_id(own)
        is_task = self._meaning(node.type) == "taskItem"
        first, *rest = self._item_blocks(node, is_task)
        props = {**first.props, "checked": own.pop("checked")} if is_task else {**first.props}
        if list_type or not is_task:
            props["listType"] = list_type or "Unordered"
        if own:
            props["itemAttrs"] = own
        return Block(
            "todo" if is_task else first.type, first.content, props=props, children=rest, id=first.id or item_id
        )

    def _item_blocks(self, node: Node, is_task: bool) -> list[Block]:
        """Return the blocks in an item, the first of which can stand for the item."""
        blocks = self.content(node)

        def can_lead(block: Block) -> bool:
            return block.type == "paragraph" and _is_unlisted(block) if is_task else _can_adopt(block)

        if not blocks or not can_lead(blocks[0]):
            self._warn("changed-structure", f"a {node.type.name} now begins with an empty paragraph")
            return [Block(), *blocks]
        # An empty paragraph that is only there because the item has to begin with one is not the author's.
        is_filler = len(blocks) > 1 and _is_blank(blocks[0]) and can_lead(blocks[1])
        if is_filler and node.type.content_match.match_type(node.child(1).type) is None:
            return blocks[1:]
        return blocks

    def _quote(self, node: Node) -> list[Block]:
        quoted: list[tuple[Block, list[Block]]] = []
        for block in self.content(node) or [Block()]:
            if "listType" not in block.props:
                quoted.append((block, []))
            elif quoted and (quoted[-1][1] or (_can_adopt(quoted[-1][0]) and not _is_blank(quoted[-1][0]))):
                quoted[-1][1].append(block)
            else:
                quoted.append((Block(), [block]))
        blocks = [
            _with(attrs.evolve(block, children=lists) if lists else block, listType="Blockquote")
            for block, lists in quoted
        ]
        if own := self._wrapper_props(node, "quoteAttrs"):
            blocks[0] = _with(blocks[0], **own)
        return blocks

    def _details(self, node: Node) -> list[Block]:
        parts = list(node)
        has_summary = bool(parts) and self._meaning(parts[0].type) == "detailsSummary"
        summary, body = (self.inline(parts[0]), parts[1:]) if has_summary else ((), parts)
        is_wrapped = len(body) == 1 and self._meaning(body[0].type) == "detailsContent"
        for part in [*parts[:has_summary], *body[:is_wrapped]]:
            if lost := self._wrapper_props(part, "lost"):
                self._warn("dropped-prop", f"blocks have no place for {brief(lost['lost'])} on a {part.type.name}")
        children = self.siblings(body[0] if is_wrapped else body)
        if len(children) == 1 and _is_blank(children[0]) and is_wrapped and not body[0].type.content_match.valid_end:
            children = []
        return [attrs.evolve(self._block("toggle", node, children), content=summary)]

    def _table(self, node: Node) -> list[Block]:
        is_grid = all(
            self._meaning(row.type) == "tableRow"
            and all(self._meaning(cell.type) in ("tableCell", "tableHeader") for cell in row)
            for row in node
        )
        if not is_grid or not any(row.child_count for row in node):
            return self._custom(node)
        rows = [self._row(row) for row in node]
        block = attrs.evolve(self._block("table", node), content=Table(rows))
        widths = column_percentages(rows[0])
        return [_with(block, columnWidths=widths) if widths else block]

    def _row(self, row: Node) -> list[Cell]:
        own = self._wrapper_props(row, "rowAttrs")
        if own and not row.child_count:
            self._warn("dropped-prop", f"blocks have no place for {brief(own['rowAttrs'])} on a row without cells")
        return [self._cell(cell, EMPTY if index else own) for index, cell in enumerate(row)]

    def _cell(self, node: Node, row_props: Mapping[str, Any]) -> Cell:
        props = self._props(node) | dict(row_props)
        _take_id(props)
        blocks = self.content(node)
        match blocks:
            case [Block(type="image", content=(), props=image)] if preferred_type(self._schema, "image") is None:
                blocks = [Block("paragraph", [Inline("inlineImage", image)])]
            case [Block(type="paragraph", props={"textAlignment": alignment, **others}) as only] if not others:
                if "textAlignment" not in attribute_names(node.type):  # such a cell is aligned through its paragraph
                    props["textAlignment"], blocks = alignment, [Block("paragraph", only.content)]
        return BlockCell.of(blocks, header=self._meaning(node.type) == "tableHeader", props=props)

    def _custom(self, node: Node) -> list[Block]:
        props = to_props(node.type, node.attrs, as_custom=True)
        block_id = _take_id(props)
        name = node.type.name
        if is_built_in(name) and name not in own_types(self._schema):
            name, props = "unknown", {"name": name, "data": {"attrs": props}}
        if node.inline_content:
            return [Block(name, self.inline(node), props=props, id=block_id)]
        return [Block(name, props=props, children=self.siblings(node), id=block_id)]


def _plain(type: str) -> Callable[[NestedReader, Node], list[Block]]:
    """Return the rule for a node that is one block of `type`."""
    return lambda reader, node: [reader._block(type, node)]


_RULES: Mapping[str | None, Callable[[NestedReader, Node], list[Block]]] = {
    "paragraph": NestedReader._paragraph,
    "codeBlock": _plain("code-block"),
    **{name: _plain(name) for name in ("heading", "divider", "image", "video", "file", "embed")},
    "math": NestedReader._math,
    **dict.fromkeys(_LISTS, NestedReader._list),
    **dict.fromkeys(_ITEMS, NestedReader._stray_item),
    "quote": NestedReader._quote,
    "details": NestedReader._details,
    "table": NestedReader._table,
}


def _with(block: Block, **props: Any) -> Block:
    if not props:
        return block
    return Block(block.type, block.content, props={**block.props, **props}, children=block.children, id=block.id)


def _take_id(props: dict[str, Any]) -> str | None:
    """Take a block's id out of its props. One that is no string stays there."""
    return str(props.pop("id")) if isinstance(props.get("id"), str) and props["id"] else None


def _is_unlisted(block: Block) -> bool:
    return "listType" not in block.props and block.type != "todo"


def _is_blank(block: Block) -> bool:
    return block.type == "paragraph" and not (block.content or block.props or block.children)


def _can_adopt(block: Block) -> bool:
    """Tell whether what follows `block` in an item or a quote can be its children without seeming to be inside it."""
    holds_blocks = block.type in LATER_TYPES - {"math"} or block.type == "unknown" or not is_built_in(block.type)
    return (
        _is_unlisted(block)
        and not block.children
        and not (holds_blocks and not block.content)
        and block.type != "toggle"
    )
