"""Any nodes of the block schema, however they are nested, to valid blocks with the same text."""

from collections.abc import Iterable, Iterator
from itertools import groupby

from prosetree.limits import SHALLOW, admit_node_depth
from prosetree.schema import Fragment, Node, NodeType, Schema, is_carrier

CELLS = ("tableCell", "tableHeader")


class Normalizer:
    """Repairs nodes of one schema. What is valid already comes out equal.

    With `join_groups`, a bare group becomes the children of the block before it, if that block has none.
    """

    def __init__(self, schema: Schema, *, join_groups: bool) -> None:
        self._types = schema.nodes
        self._join_groups = join_groups
        self._plain_group = schema.nodes["blockGroup"].create()

    def normalize_fragment(self, nodes: Iterable[Node], parent: Node | None = None, depth: int = 0) -> list[Node]:
        """Return `nodes` as containers for the group `parent`, or for a plain one."""
        parent = parent or self._plain_group
        containers: list[Node] = []
        for node in self._block_parts(nodes, depth):
            if node.type.name == "blockContainer":
                containers += self.split_container(node, parent, depth)
            elif node.type.name != "blockGroup":
                containers.append(self.wrap_content(node))
            elif group := self.normalize_group(node, depth):
                previous = containers.pop() if containers else None
                containers += self.wrap_group(group, previous, parent)
        return containers

    def wrap_content(self, content: Node) -> Node:
        """Return a container for a bare content node."""
        return self._types["blockContainer"].create(None, content)

    def wrap_group(self, group: Node, previous: Node | None, parent: Node) -> list[Node]:
        """Return the containers that stand for a bare group and the block before it.

        If the group does not join that block, a list gets an empty paragraph to hold it, and other blocks move up.
        """
        if previous is None:
            return list(group) if group.attrs["listType"] == "Group" else [self.carrier(group)]
        if not self._join_groups or previous.child_count > 1:
            return [previous, *self.wrap_group(group, None, parent)]
        joined = previous.copy(previous.content.add_to_end(group))
        if is_carrier(joined, parent):  # the empty paragraph would vanish
            joined = previous.copy(previous.content.add_to_end(self._plain_group.copy(Fragment([self.carrier(group)]))))
        return [joined]

    def carrier(self, group: Node) -> Node:
        """Return the container that holds a list among other blocks."""
        return self._types["blockContainer"].create(None, [self._types["paragraph"].create(), group])

    def split_container(self, container: Node, parent: Node, depth: int) -> list[Node]:
        """Return a container for each content node in `container`. The first keeps its attributes."""
        sections: list[list[Node]] = [[]]
        for part in self._block_parts(container, depth):
            if part.type.is_in_group("blockContent"):
                sections.append([])
            sections[-1].append(part)
        headless, *blocks = sections
        containers = self.normalize_fragment(headless, parent, depth + 1) if headless else []
        for index, (content, *children) in enumerate(blocks):
            shell = self.wrap_content(content) if index else container
            containers.append(self.normalize_container(shell, content, children, depth))
        return containers

    def normalize_container(self, container: Node, content: Node, children: list[Node], depth: int) -> Node:
        """Return `container` around one content node and at most one group, which holds all of `children`."""
        group = None
        if len(children) == 1 and children[0].type.name == "blockGroup":
            group = self.normalize_group(children[0], depth + 1)
        elif children:
            blocks = [block for child in children for block in self.normalize_fragment([child], None, depth + 1)]
            group = self._plain_group.copy(Fragment(blocks)) if blocks else None
        return _unmarked(container).copy(Fragment([content, group] if group else [content]))

    def normalize_group(self, group: Node, depth: int = 0) -> Node | None:
        """Return a group with valid containers, or `None` if there is nothing in it."""
        containers = self.normalize_fragment(group, group, depth + 1)
        return _unmarked(group).copy(Fragment(containers)) if containers else None

    def _block_parts(self, nodes: Iterable[Node], depth: int) -> Iterator[Node]:
        """Yield containers, groups and valid content nodes: loose inline nodes and table parts get a content node."""
        _admit(depth)
        for home, run in groupby(nodes, _home):
            for node in [self._types[home].create(None, list(run))] if home else run:
                if node.type.name in ("blockContainer", "blockGroup"):
                    yield node
                elif node.type.name == "doc":
                    yield from self.normalize_fragment(node, None, depth + 1)
                elif node.type.name != "table":
                    yield from self._split_content(node, depth)
                elif rows := self._rows(node, depth):
                    yield _unmarked(node).copy(Fragment(rows))

    def _split_content(self, content: Node, depth: int) -> Iterator[Node]:
        """Yield a leaf or a textblock up to the first block inside it, and then the rest."""
        end = next((index for index, child in enumerate(content) if child.is_block), None)
        if end is None:
            yield self._valid_content(content, depth)
        else:
            yield self._valid_content(content.copy(content.content.cut_by_index(0, end)), depth)
            yield from self._block_parts(content.content.cut_by_index(end), depth + 1)

    def _valid_content(self, node: Node, depth: int) -> Node:
        """Return a leaf, a textblock or a cell with content that it allows, or else that content as a paragraph."""
        if node.type.valid_content(node.content):
            return _unmarked(node)
        inline = self._flatten(node, depth)
        allowed = Fragment([child.mark(node.type.allowed_marks(child.marks)) for child in inline])
        if node.type.valid_content(allowed):
            return _unmarked(node).copy(allowed)
        return self._types["paragraph"].create(None, inline)

    def _flatten(self, parent: Node, depth: int) -> list[Node]:
        """Return the inline nodes anywhere in `parent`, with a line break wherever a block ends or starts."""
        _admit(depth)
        inline: list[Node] = []
        for is_inline, run in groupby(parent, lambda child: child.is_inline):
            for line in [list(run)] if is_inline else [self._as_line(block, depth + 1) for block in run]:
                if inline and line:
                    inline.append(self._types["hardBreak"].create())
                inline += line
        return inline

    def _as_line(self, block: Node, depth: int) -> list[Node]:
        picture = [self._types["inlineImage"].create(block.attrs)] if block.type.name == "image" else []
        return picture + self._flatten(block, depth)

    def _rows(self, table: Node, depth: int) -> list[Node]:
        rows = []
        for row in _gathered(table, ("tableRow",), self._types["tableRow"]):
            cells = _gathered(row, CELLS, self._types["tableCell"])
            rows.append(row.copy(Fragment([self._valid_content(cell, depth) for cell in cells])))
        return rows


def _gathered(parent: Node, allowed: tuple[str, ...], wrapper: NodeType) -> Iterator[Node]:
    """Yield the children of the `allowed` types, and a `wrapper` around each run of others."""
    for fits, run in groupby(parent, lambda child: child.type.name in allowed):
        children = list(run)
        yield from map(_unmarked, children) if fits else [wrapper.create(None, children)]


def _home(node: Node) -> str | None:
    """Name the content node that a node belongs in, if it cannot stand among blocks."""
    if node.is_inline:
        return "paragraph"
    return "table" if node.type.name == "tableRow" or node.type.name in CELLS else None


def _unmarked(node: Node) -> Node:
    return node.mark(()) if node.marks else node


def _admit(depth: int) -> None:
    if depth > SHALLOW:
        admit_node_depth(depth)
