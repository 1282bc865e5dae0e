"""What a node is to an editor, going by the meanings of its schema's types."""

from collections.abc import Mapping
from typing import Any

from prosetree.schema import Node, NodeType, ResolvedPos
from prosetree.schema.presets.meanings import meanings_of

LISTS = ("bulletList", "orderedList", "taskList")
ITEMS = ("listItem", "taskItem")
CELLS = ("tableCell", "tableHeader")


def meaning(node: Node) -> str | None:
    """Return the name of what a node stands for, such as "listItem", or `None` if it is the application's own."""
    return meanings_of(node.type.schema).name_of(node.type)


def attribute_for(kind: NodeType, prop: str) -> str | None:
    """Return the attribute in which a type keeps a prop: "order" for the "start" of prosemirror-schema-list's lists."""
    known = meanings_of(kind.schema).of(kind)
    return known.attrs.get(prop) if known else None


def is_list(node: Node) -> bool:
    """Tell whether a node is a list of bullets, numbers or tasks."""
    return meaning(node) in LISTS


def is_item(node: Node) -> bool:
    """Tell whether a node is an item of a list or a task."""
    return meaning(node) in ITEMS


def is_wall(node: Node) -> bool:
    """Tell whether no key moves content into or out of a node, as with a table or a cell."""
    return bool(node.type.spec.get("isolating")) or meaning(node) in ("table", *CELLS)


def wall_depth(at: ResolvedPos) -> int:
    """Return the depth of the innermost wall around a position. The document is one."""
    return next((depth for depth in range(at.depth, 0, -1) if is_wall(at.node(depth))), 0)


def usual_line(parent: Node, index: int) -> NodeType | None:
    """Return the type that a new line gets as the child at `index`: the paragraph, or else the first that fits."""
    match = parent.content_match_at(index)
    preferred = meanings_of(parent.type.schema).node("paragraph")
    fitting = (kind for kind in (preferred, *parent.type.schema.nodes.values()) if kind and match.match_type(kind))
    return next((kind for kind in fitting if kind.is_textblock and not kind.has_required_attrs()), None)


def shared_attrs(node: Node, kind: NodeType) -> Mapping[str, Any]:
    """Return those attributes of a node that it can take along into another type, such as its id and alignment."""
    return {name: value for name, value in node.attrs.items() if name in kind.attrs}


def sequel(node: Node, kind: NodeType | None = None) -> Node:
    """Return an empty node to go on in after a split: like `node` or of a `kind`, but with no id and no tick."""
    kind = kind or node.type
    own = ("id", attribute_for(kind, "id"), attribute_for(kind, "checked"))
    given = shared_attrs(node, kind)
    kept = {name: value for name, value in given.items() if name not in own or not kind.attrs[name].has_default}
    return kind.create(kept, None, node.marks)
