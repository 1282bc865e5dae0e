"""Finding the block and the group around a position."""

from functools import lru_cache

import attrs

from prosetree.arguments import explains_arguments
from prosetree.errors import PositionError, SchemaError
from prosetree.schema.node import Node
from prosetree.schema.resolved import ResolvedPos
from prosetree.schema.schema import Schema


@attrs.frozen
class PlacedNode:
    """A node and the position just before it."""

    node: Node
    before: int

    @property
    def start(self) -> int:
        """Where its content starts."""
        return self.before + 1

    @property
    def end(self) -> int:
        """Where its content ends."""
        return self.before + self.node.node_size - 1

    @property
    def after(self) -> int:
        """The position just after the node."""
        return self.before + self.node.node_size


@attrs.frozen
class BlockInfo:
    """A block's three parts: its container, its content node, and the group of its children if it has any."""

    block: PlacedNode
    content: PlacedNode
    child_group: PlacedNode | None

    @classmethod
    def of(cls, container: Node, before: int) -> "BlockInfo":
        """Describe a container that is known to stand at `before`."""
        content = PlacedNode(container.child(0), before + 1)
        group = container.maybe_child(1)
        return cls(PlacedNode(container, before), content, None if group is None else PlacedNode(group, content.after))

    @property
    def id(self) -> str | None:
        """The block's id, or `None` if it has not been given one yet."""
        block_id: str | None = self.block.node.attrs.get("id")
        return block_id

    @property
    def type(self) -> str:
        """The name of the content node's type, such as "paragraph"."""
        return self.content.node.type.name


@attrs.frozen
class GroupInfo:
    """The innermost group around a position, and its block that holds the position, if one does."""

    group: PlacedNode
    container: PlacedNode | None
    depth: int
    """The group's depth, for the methods of `resolved`."""
    resolved: ResolvedPos

    @property
    def level(self) -> int:
        """1 for the document's own group, and one more for each group inside it."""
        return (self.depth + 1) // 2


@lru_cache(maxsize=64)
def has_containers(schema: Schema) -> bool:
    """Tell whether a schema's blocks are containers with ids in groups, as in the block schema and BlockNote's."""
    group, container = schema.nodes.get("blockGroup"), schema.nodes.get("blockContainer")
    if group is None or container is None or "id" not in container.attrs:
        return False
    return schema.top_node_type.content_match.default_type is group


@lru_cache(maxsize=64)
def has_blocks(schema: Schema) -> bool:
    """Tell whether a schema `has_containers`, and its groups hold nothing else, such as BlockNote's columns."""
    return has_containers(schema) and schema.nodes["blockGroup"].content_match.edge_count == 1


def require_blocks(schema: Schema, purpose: str) -> None:
    """Raise a `SchemaError` that names `purpose`, and says why, unless the schema `has_containers`."""
    if not has_containers(schema):
        raise SchemaError(
            f"{purpose} needs the block schema or BlockNote's, because this schema has no blocks with ids and "
            "children; work by position instead, with select, press, insert_content or set_content"
        )


def is_carrier(container: Node, group: Node) -> bool:
    """Tell whether a child of `group` is a carrier: an empty paragraph, no list item itself, that holds a list."""
    if container.child_count != 2 or group.attrs.get("listType") != "Group":
        return False
    content, children = container.children
    return content.node_size == 2 and content.type.name == "paragraph" and children.attrs["listType"] != "Group"


def _is_block(node: Node) -> bool:
    """Tell whether a node is a block's container. BlockNote's is not in the group "block", so it goes by its name."""
    return node.type.is_in_group("block") or node.type.name == "blockContainer"


def _block_around(resolved: ResolvedPos) -> PlacedNode | None:
    for depth in range(resolved.depth, 0, -1):
        if _is_block(resolved.node(depth)):
            return PlacedNode(resolved.node(depth), resolved.before(depth))
    return None


@explains_arguments
def find_block(doc: Node, pos: int) -> PlacedNode | None:
    """Return the innermost block container around `pos`, or `None` between the top-level blocks."""
    return _block_around(doc.resolve(pos))


@explains_arguments
def nearest_block(doc: Node, pos: int) -> PlacedNode:
    """Return the block container that starts at `pos`, else the innermost around it, else the first or last."""
    resolved = doc.resolve(pos)
    if resolved.depth == 0:
        resolved = doc.resolve(1 if pos == 0 else pos - 1)
    after = resolved.node_after
    if after is not None and _is_block(after):
        return PlacedNode(after, resolved.pos)
    if around := _block_around(resolved):
        return around
    before = resolved.node_before
    if before is None or not _is_block(before):
        raise PositionError(f"there is no block near position {pos}")
    return PlacedNode(before, resolved.pos - before.node_size)


@explains_arguments
def block_info(doc: Node, pos: int) -> BlockInfo:
    """Describe the block that `nearest_block` finds."""
    block = nearest_block(doc, pos)
    return BlockInfo.of(block.node, block.before)


@explains_arguments
def group_info(doc: Node, pos: int) -> GroupInfo:
    """Describe the innermost group around `pos`; at the very ends of the document, the document's own."""
    resolved = doc.resolve(pos)
    if resolved.depth == 0:
        resolved = doc.resolve(1 if pos == 0 else pos - 1)
    for depth in range(resolved.depth, 0, -1):
        if resolved.node(depth).type.name == "blockGroup":
            inside = depth < resolved.depth
            container = PlacedNode(resolved.node(depth + 1), resolved.before(depth + 1)) if inside else None
            return GroupInfo(PlacedNode(resolved.node(depth), resolved.before(depth)), container, depth, resolved)
    raise PositionError(f"there is no block group around position {pos}")
