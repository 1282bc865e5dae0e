"""Blocks as users see them, found in the tree: carriers are looked through, and a list's type is its items'.

BlockNote's columns, and the list that holds them, are *frames*: blocks that have no content node and no group, and hold
their children directly.
"""

from __future__ import annotations

from collections.abc import Iterator

import attrs

from prosetree.conversions import Block
from prosetree.conversions.blocks.tree_reader import read_container
from prosetree.conversions.report import Reporter
from prosetree.errors import UnknownBlockError, brief
from prosetree.schema import Node, PlacedNode, ResolvedPos, is_carrier
from prosetree.schema.blocks.definitions import has_caption
from prosetree.schema.blocks.ids import blocks_by_id
from prosetree.schema.blocks.positions import has_blocks, require_blocks
from prosetree.schema.blocks.spec import is_block_schema
from prosetree.transform import Transform

PLAIN = "Group"
"""The list type of a block that is in no list and no quote."""
CARRIER_OPENING = 4
"""The positions from before a carrier to its first item: its start, its empty paragraph, and its list's start."""
CARRIER_CLOSING = 2
"""The positions from after its last item to after a carrier."""


def list_type_of(group: Node) -> str:
    """Return the `listType` of a group. BlockNote's groups have none, and so are all plain."""
    list_type: str = group.attrs.get("listType", PLAIN)
    return list_type


def indent_of(container: Node) -> int:
    """Return the `indent` of a container. BlockNote's have none."""
    indent: int = container.attrs.get("indent", 0)
    return indent


def is_carried(at: ResolvedPos) -> bool:
    """Tell whether the group that directly holds `at` is the list of a carrier."""
    return at.depth > 1 and is_carrier(at.node(-1), at.node(-2))


def is_frame(node: Node) -> bool:
    """Tell whether a node on the way down to a block is a frame, such as a column."""
    return node.type.name not in ("blockContainer", "blockGroup")


def is_prose(content: Node) -> bool:
    """Tell whether a content node is its text and no more, unlike an image, whose text is only its caption."""
    return content.is_textblock and not has_caption(content.type) and not content.type.spec.get("isolating")


def is_code(content: Node) -> bool:
    """Tell whether a textblock keeps its white space, so that a line break in it is a newline."""
    return content.type.whitespace == "pre"


@attrs.frozen
class Item:
    """A block that is no carrier, at its place in one document. Each move to a neighbour takes logarithmic time."""

    node: Node
    """Its container."""
    at: ResolvedPos
    """The position just before it."""

    @classmethod
    def of(cls, doc: Node, pos: int) -> Item:
        """Return the block whose container is known to start at `pos`."""
        at = doc.resolve(pos)
        return cls(at.parent.child(at.index()), at)

    @classmethod
    def starting_at(cls, doc: Node, pos: int) -> Item | None:
        """Return the block that starts at a position in a group, or the first item of the carrier that does."""
        at = doc.resolve(pos)
        node = at.node_after
        if node is None:
            return None
        return cls.of(doc, pos + CARRIER_OPENING) if is_carrier(node, at.parent) else cls(node, at)

    @classmethod
    def ending_at(cls, doc: Node, pos: int) -> Item | None:
        """Return the block that ends at a position in a group, or the last item of the carrier that does."""
        at = doc.resolve(pos)
        node = at.node_before
        if node is None:
            return None
        if is_carrier(node, at.parent):
            return cls.ending_at(doc, pos - CARRIER_CLOSING)
        return cls.of(doc, pos - node.node_size)

    @classmethod
    def around(cls, at: ResolvedPos) -> Item | None:
        """Return the block whose content node holds `at`; none between content nodes, or in a carrier."""
        for depth in range(at.depth, 2, -1):
            if at.node(depth).type.is_in_group("blockContent"):
                if is_carrier(at.node(depth - 1), at.node(depth - 2)):
                    return None
                return cls.of(at.doc, at.before(depth - 1))
        return None

    @property
    def doc(self) -> Node:
        """The document that it was found in."""
        return self.at.doc

    @property
    def id(self) -> str | None:
        """Its id, which a new block lacks until the unique-ids plugin gives it one."""
        block_id: str | None = self.node.attrs.get("id")
        return block_id

    @property
    def is_frame(self) -> bool:
        """Whether it is a frame, which stands for its own content node and its own group."""
        return is_frame(self.node)

    @property
    def before(self) -> int:
        """The position before its container."""
        return self.at.pos

    @property
    def after(self) -> int:
        """The position after its container, and so after its children."""
        return self.at.pos + self.node.node_size

    @property
    def content(self) -> PlacedNode:
        """Its content node, such as a paragraph or a table."""
        if self.is_frame:
            return PlacedNode(self.node, self.at.pos)
        return PlacedNode(self.node.child(0), self.at.pos + 1)

    @property
    def type(self) -> str:
        """The name of its content node's type."""
        return (self.node if self.is_frame else self.node.child(0)).type.name

    @property
    def child_group(self) -> PlacedNode | None:
        """The group of its children, if it has any."""
        if self.is_frame:
            return self.content
        group = self.node.maybe_child(1)
        return None if group is None else PlacedNode(group, self.content.after)

    @property
    def list_type(self) -> str:
        """The kind of list that it is an item of, or `PLAIN`."""
        return list_type_of(self.at.parent)

    @property
    def indent(self) -> int:
        """The levels by which it is shown deeper than it is nested."""
        return indent_of(self.node)

    @property
    def depth(self) -> int:
        """How many blocks it is inside."""
        return len(self.ancestor_depths())

    @property
    def level(self) -> int:
        """How far it is shown indented: its depth, and the `indent` of it and of the blocks that it is inside."""
        return self.indent + sum(1 + indent_of(self.at.node(depth)) for depth in self.ancestor_depths())

    @property
    def is_empty_paragraph(self) -> bool:
        """Whether it is a paragraph without text. It may have children."""
        return self.type == "paragraph" and not self.node.child(0).child_count

    def ancestor_depths(self) -> list[int]:
        """Return the depths in the tree of the blocks that it is inside, from the outermost."""
        at = self.at
        if not has_blocks(at.doc.type.schema):
            return [depth for depth in range(2, at.depth + 1) if at.node(depth).type.name != "blockGroup"]
        return [depth for depth in range(2, at.depth, 2) if not is_carrier(at.node(depth), at.node(depth - 1))]

    def holds(self, other: Item) -> bool:
        """Tell whether `other` is this block or one of its descendants."""
        return self.before <= other.before < self.after

    def parent(self) -> Item | None:
        """Return the block that it is a child of, or `None` at the top level."""
        depth = self.at.depth - (0 if is_frame(self.at.parent) else 3 if is_carried(self.at) else 1)
        return Item.of(self.doc, self.at.before(depth)) if depth else None

    def ancestor(self, depth: int) -> Item:
        """Return the block at `depth` that holds this one, which may be itself."""
        depths = self.ancestor_depths()
        return Item.of(self.doc, self.at.before(depths[depth])) if depth < len(depths) else self

    def next_sibling(self) -> Item | None:
        """Return the next child of its parent, whichever list or carrier that is in."""
        leaves_carrier = self.at.index() + 1 == self.at.parent.child_count and is_carried(self.at)
        return Item.starting_at(self.doc, self.after + CARRIER_CLOSING * leaves_carrier)

    def previous_sibling(self) -> Item | None:
        """Return the previous child of its parent, whichever list or carrier that is in."""
        leaves_carrier = self.at.index() == 0 and is_carried(self.at)
        return Item.ending_at(self.doc, self.before - CARRIER_OPENING * leaves_carrier)

    def last_sibling(self) -> Item:
        """Return the last of this block and its siblings."""
        return Item.ending_at(self.doc, self.at.end(-2 if is_carried(self.at) else None)) or self

    def first_child(self) -> Item | None:
        """Return its first child, if it has any."""
        group = self.child_group
        return None if group is None else Item.starting_at(self.doc, group.start)

    def last_descendant(self) -> Item:
        """Return the last block in document order that this one holds, which may be itself."""
        item = self
        while child := item.first_child():
            item = child.last_sibling()
        return item

    def previous(self) -> Item | None:
        """Return the block before this one in document order."""
        sibling = self.previous_sibling()
        return sibling.last_descendant() if sibling else self.parent()

    def next(self) -> Item | None:
        """Return the block after this one in document order."""
        return self.first_child() or self.next_outside()

    def next_outside(self) -> Item | None:
        """Return the first block after this one's descendants."""
        item: Item | None = self
        while item:
            if sibling := item.next_sibling():
                return sibling
            item = item.parent()
        return None

    def block(self, *, children: bool = True) -> Block:
        """Return it as `to_blocks` would, or without its children."""
        node = self.node if children else self.node.copy(self.node.content.cut_by_index(0, 0 if self.is_frame else 1))
        if not is_block_schema(node.type.schema):
            return _read_blocknote(node, self.at.node_before)
        if self.list_type == PLAIN:
            return read_container(node)
        if self.at.index():
            return read_container(node, self.list_type)
        start = self.at.parent.attrs["start"] if self.list_type == "Ordered" else 1
        previous = self.previous_sibling()
        says_start = start != 1 or (previous is not None and previous.list_type == self.list_type)
        return read_container(node, self.list_type, start if says_start else None)


def _read_blocknote(container: Node, previous: Node | None) -> Block:
    import prosetree.conversions.blocknote  # noqa: F401 (before its modules, or two threads can deadlock)
    from prosetree.conversions.blocknote.convert import read_containers

    # This is only a view, so what it cannot show is not lost, and needs no warning.
    counts_on = previous is not None and previous.child(0).type.name == "numberedListItem"
    return read_containers([container], Reporter(lambda _warning: None), after_numbered_item=counts_on)[0]


class Tracked:
    """Follows a block through the steps that a transform gains, which must leave the start of its container alone."""

    def __init__(self, tr: Transform, item: Item) -> None:
        self._tr = tr
        self._item = item
        self._steps = len(tr.steps)

    @property
    def item(self) -> Item:
        """The block in the transform's document as it is now."""
        if self._steps < len(self._tr.steps):
            inside = self._tr.mapping.slice(self._steps).map(self._item.before + 1, -1)
            self._item, self._steps = Item.of(self._tr.doc, inside - 1), len(self._tr.steps)
        return self._item


def first_item(doc: Node) -> Item:
    """Return a document's first block."""
    require_blocks(doc.type.schema, "finding a block")
    return Item.starting_at(doc, 1) or Item.of(doc, 1)


def last_item(doc: Node) -> Item:
    """Return a document's last block in document order."""
    return first_item(doc).last_sibling().last_descendant()


def find_item(doc: Node, block_id: str) -> Item:
    """Return the block with an id, or raise an `UnknownBlockError`. Carriers do not count."""
    require_blocks(doc.type.schema, "finding a block")
    for found in blocks_by_id(doc, block_id) if isinstance(block_id, str) else ():
        at = doc.resolve(found.block.before)
        if not is_carrier(found.block.node, at.parent):
            return Item(found.block.node, at)
    raise UnknownBlockError(f"there is no block with the id {brief(block_id)}")


def item_from(at: ResolvedPos) -> Item | None:
    """Return the first block whose content node ends after `at`."""
    if inside := Item.around(at):
        return inside
    for depth in range(at.depth, -1, -1):
        node = at.node(depth)
        if node.type.name == "blockContainer" and at.pos == at.start(depth):
            return Item.starting_at(at.doc, at.pos - 1)
        if at.index_after(depth) < node.child_count:
            ahead = at.after(depth + 1)
            return Item.starting_at(at.doc, ahead + (not depth or node.type.name == "blockContainer"))
    return None


def item_until(at: ResolvedPos) -> Item | None:
    """Return the last block whose content node starts before `at`."""
    following = item_from(at)
    if following is None:
        return last_item(at.doc)
    return following if following.content.before < at.pos else following.previous()


def items_between(first: Item, last: Item) -> Iterator[Item]:
    """Yield the blocks from one to another in document order, at any depth."""
    item: Item | None = first
    while item and item.before <= last.before:
        yield item
        item = item.next()
