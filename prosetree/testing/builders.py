"""Documents written as calls, such as `doc(p("a<a>b"))`, where `<a>` marks a position."""

import re
from collections.abc import Callable, Iterable
from typing import Any, TypeAlias

import attrs

from prosetree.arguments import explains_arguments
from prosetree.errors import SchemaError
from prosetree.schema import Fragment, Mark, Node, NodeType, Schema, block_schema, utf16_length
from prosetree.schema.blocks.spec import list_level

_TAG = re.compile(r"<(\w+)>")


class _Tagged(Node):
    """A node that knows the positions marked in it."""

    __slots__ = ("positions",)
    positions: dict[str, int]


@attrs.frozen
class _Run:
    """Sibling nodes, and the positions marked among them."""

    nodes: list[Node]
    positions: dict[str, int]


Child: TypeAlias = str | Node | _Run


def tags(node: Node) -> dict[str, int]:
    """Return the positions that were marked in a built node, by name."""
    return dict(node.positions) if isinstance(node, _Tagged) else {}


@explains_arguments
def without_ids(node: Node) -> Node:
    """Return a document with every `id` attribute at its default, for comparing documents whose ids were made up."""
    if node.is_text:
        return node
    kept = {name: value for name, value in node.attrs.items() if name != "id" or not node.type.attrs[name].has_default}
    return node.type.create(kept, [without_ids(child) for child in node], node.marks)


def _flatten(schema: Schema, children: Iterable[Child]) -> _Run:
    nodes: list[Node] = []
    positions: dict[str, int] = {}
    pos = 0
    for child in children:
        if isinstance(child, str):
            for index, part in enumerate(_TAG.split(child)):
                if index % 2:
                    positions[part] = pos
                elif part:
                    nodes.append(schema.text(part))
                    pos += utf16_length(part)
            continue
        run = child if isinstance(child, _Run) else _Run([child], {name: at + 1 for name, at in tags(child).items()})
        positions |= {name: pos + at for name, at in run.positions.items()}
        nodes += run.nodes
        pos += sum(node.node_size for node in run.nodes)
    return _Run(nodes, positions)


def _tagged(node: Node, positions: dict[str, int]) -> Node:
    if not positions:
        return node
    result = _Tagged(node.type, node.attrs, node.content, node.marks, node.node_size, None)
    result.positions = positions
    return result


def _build(kind: NodeType, children: Iterable[Child], given: dict[str, Any]) -> Node:
    if unknown := given.keys() - kind.attrs.keys():
        raise SchemaError(f"{kind.name} has no attribute {min(unknown)!r}")
    run = _flatten(kind.schema, children)
    return _tagged(kind.create(given, run.nodes), run.positions)


def _marked(mark: Mark, children: Iterable[Child]) -> _Run:
    run = _flatten(mark.type.schema, children)
    return _Run([node.mark(mark.add_to_set(node.marks)) for node in run.nodes], run.positions)


class Builders:
    """A function for each node and mark type of any schema: `b.paragraph("a ", b.link("<a>b", href="/"))`.

    Children are the positional arguments, and attributes the keywords. `b["code-block"]` works for any name. Content
    is not checked, so that tests can build what is invalid or open; `tags` gives the marked positions.
    """

    def __init__(self, schema: Schema) -> None:
        self.schema = schema

    def __getitem__(self, name: str) -> Callable[..., Any]:
        if name in self.schema.marks:
            return lambda *children, **given: _marked(self.schema.mark(name, given), children)
        kind = self.schema.node_type(name)
        return lambda *children, **given: _build(kind, children, given)

    def __getattr__(self, name: str) -> Callable[..., Any]:
        if name == "schema" or (name not in self.schema.nodes and name not in self.schema.marks):
            raise AttributeError(f"the schema has no node or mark type {name!r}")
        return self[name]


class BlockBuilders(Builders):
    """Builders for the block schema that supply the containers and groups: `b.doc(b.p("a"), b.ul(b.p("b<a>")))`.

    Wherever a block is due, a content node or a string gets its container, and a list gets its carrier.
    """

    def __init__(self, schema: Schema | None = None) -> None:
        super().__init__(schema or block_schema())

    def doc(self, *blocks: Child, **given: Any) -> Node:
        """Build a document of these blocks, in which each list has the level that its place gives it."""
        doc = _build(self.schema.top_node_type, [self.group(*blocks)], given)
        return _tagged(_with_list_levels(doc, 0), tags(doc))

    def p(self, *content: Child, **given: Any) -> Node:
        """Build a paragraph. Keyword arguments are its attributes."""
        return _build(self.schema.nodes["paragraph"], content, given)

    def block(self, content: Child, *children: Child, **given: Any) -> Node:
        """A container with attributes, such as `id`, and children. One group or list is its child group as it is."""
        parts = [self.p(content) if isinstance(content, str | _Run) else content]
        if len(children) == 1 and isinstance(children[0], Node) and children[0].type.name == "blockGroup":
            parts.append(children[0])
        elif children:
            parts.append(self.group(*children))
        return _build(self.schema.nodes["blockContainer"], parts, given)

    def group(self, *blocks: Child, **given: Any) -> Node:
        """Build a group of these blocks. Keyword arguments are its attributes."""
        return _build(self.schema.nodes["blockGroup"], map(self._as_block, blocks), given)

    def ul(self, *items: Child) -> Node:
        """Build a bullet list with a block for each item."""
        return self.group(*items, listType="Unordered")

    def ol(self, *items: Child, start: int = 1) -> Node:
        """Build an ordered list with a block for each item, numbered from `start`."""
        return self.group(*items, listType="Ordered", start=start)

    def quote(self, *blocks: Child) -> Node:
        """Build a quote that holds these blocks."""
        return self.group(*blocks, listType="Blockquote")

    def _as_block(self, child: Child) -> Node:
        if isinstance(child, Node) and child.type.name == "blockContainer":
            return child
        if isinstance(child, Node) and child.type.name == "blockGroup":
            return self.block(self.p(), child)
        return self.block(child)


def _with_list_levels(node: Node, lists_above: int) -> Node:
    if node.type.is_in_group("blockContent"):
        return node
    given = dict(node.attrs)
    if node.type.name == "blockGroup":
        given["listLevel"] = list_level(given["listType"], lists_above)
        lists_above += given["listType"] in ("Ordered", "Unordered")
    return node.type.create(given, Fragment([_with_list_levels(child, lists_above) for child in node]))
