"""Making a valid document of the merged lines and their paths.

Neighbours with the same box are children of one node. Two valid changes can add up to an invalid node, such as a list
item whose first paragraph one side deleted while the other added a list under it. Such a node is mended by wrapping,
lifting and filling, which keeps all text.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import groupby

from prosetree.commands.rewrite.conflicts import Referee
from prosetree.commands.rewrite.three_way.markup import merge_markup
from prosetree.commands.rewrite.three_way.nesting import Box, Path
from prosetree.commands.rewrite.three_way.parts import (
    BREAK,
    CURRENT,
    NEW,
    OUTCOME,
    SIDE,
    SIDES,
    Part,
    block_ids,
    conflict_at,
    is_break,
    other,
    role_of,
)
from prosetree.commands.rewrite.three_way.text import MergedLine
from prosetree.conversions.nested.fitting import Fitter
from prosetree.schema import Fragment, Node, NodeType
from prosetree.schema.blocks.ids import new_id
from prosetree.schema.blocks.spec import list_level
from prosetree.schema.presets.meanings import meanings_of

_Placed = tuple[MergedLine, Path]


class Builder:
    """Builds the result of one merge. `roots` are the three documents."""

    def __init__(self, roots: Sequence[Part], referee: Referee) -> None:
        self._roots = roots
        self._referee = referee
        self._schema = roots[CURRENT].node.type.schema
        self._has_containers = meanings_of(self._schema).family in ("blocks", "blocknote")
        self._losses: list[str] = []
        self._fitter = Fitter(self._schema, self._note_loss, lambda node: [])
        self._markup: dict[Box, Node] = {}
        self._given_ids: set[object] = set()

    def document(self, lines: Sequence[MergedLine], paths: Sequence[Path]) -> Node:
        doc = merge_markup(self._roots, self._referee)
        if doc.inline_content:
            return self._line(lines[0])[0]
        content = self._content([each for each in zip(lines, paths, strict=True) if each[1]], 1)
        if doc.type.valid_content(content):
            return doc.copy(content)
        mended = self._fitter.create(doc.type, doc.attrs, content)
        self._report_losses(self._roots)
        return self._with_container_ids(mended)

    def _content(self, placed: Sequence[_Placed], depth: int) -> Fragment:
        """Return the nodes for lines whose paths agree up to `depth`. Settled runs are shared, not copied."""
        content = Fragment.empty
        nodes: list[Node] = []
        for box, group in groupby(placed, lambda each: each[1][depth] if len(each[1]) > depth else None):
            if box is not None:
                nodes += self._wrapper(box, list(group), depth)
                continue
            for line, _ in group:
                own = line.parts[CURRENT]
                if own is not None and own.run is not None:
                    content, nodes = content.append(Fragment(nodes)).append(own.run), []
                else:
                    nodes += self._line(line)
        return content.append(Fragment(nodes))

    # Lines

    def _line(self, line: MergedLine) -> list[Node]:
        node = self._with_own_id(merge_markup(line.parts, self._referee), line.parts)
        content = Fragment(
            [
                self._schema.text(value, marks) if isinstance(value, str) else value.mark(marks)
                for value, marks in line.content
            ]
        )
        if not node.inline_content:
            # Words that no longer have a textblock, since theirs became an image or the like, get a new one.
            kinds = [part.node for part in line.parts if part and part.holds_text]
            kind = kinds[0].type if kinds else meanings_of(self._schema).node("paragraph") or self._any_textblock()
            return [node.copy(), *([self._textblock(kind.create(), content)] if content.size else [])]
        if node.type.valid_content(content):
            return [node.copy(content)]
        return [self._retyped(node, content, line)]

    def _any_textblock(self) -> NodeType:
        return next(kind for kind in self._schema.nodes.values() if kind.is_textblock and not kind.has_required_attrs())

    def _textblock(self, node: Node, content: Fragment) -> Node:
        """Return a textblock that holds as much of `content` as its type allows."""
        if node.type.whitespace == "pre":
            content = Fragment([self._schema.text(BREAK) if is_break(each.type) else each for each in content])
        return self._fitter.textblock(node.type, node.attrs, content).mark(node.marks)

    def _retyped(self, node: Node, content: Fragment, line: MergedLine) -> Node:
        """Settle a line whose type, from one side, cannot hold the marks or inline nodes that the other gave it."""
        fitted = self._textblock(node, content)
        if not self._losses:
            return fitted
        self._losses.clear()
        ours, theirs = line.parts[CURRENT], line.parts[NEW]
        typist = NEW if theirs and theirs.node.type is node.type else CURRENT
        rival = line.parts[other(typist)]
        can_hold = rival is not None and rival.node.type.valid_content(content)
        loses_nodes = any(not (each.is_text or is_break(each.type)) for each in content)
        kept = OUTCOME[other(typist) if can_hold and loses_nodes else typist]
        versions = [part and part.node.to_json() for part in line.parts]
        assert line.start.near is not None
        winner = SIDE[
            self._referee.decide(conflict_at("structure", ours or line.start.near.line, None, versions, kept))
        ]
        return rival.node.copy(content) if rival and can_hold and winner != typist else fitted

    # Wrappers

    def _wrapper(self, box: Box, placed: Sequence[_Placed], depth: int) -> list[Node]:
        """Return the node for a box, followed by whatever it cannot hold."""
        if box not in self._markup:
            self._markup[box] = self._with_level(merge_markup(box.parts, self._referee), box, placed[0][1][:depth])
        node = self._with_own_id(self._markup[box], box.parts)
        content = self._content(placed, depth + 1)
        if box.part.role == "carrier":
            content = content.add_to_start(box.part.node.child(0))
        if node.type.valid_content(content):
            return [node.copy(content)]
        if node.type.name == "blockContainer" and self._has_containers:
            # It holds one block. Its group finds a place for more, or for the children of one that is gone.
            first, *rest = content
            return [node.copy(Fragment([first])) if first.type.is_in_group("blockContent") else first, *rest]
        made, *rest = self._fitter.create_or_overflow(node.type, node.attrs, self._adapted(node, content))
        self._report_losses(box.parts)
        return [self._with_container_ids(made.mark(node.marks)), *rest]

    def _adapted(self, parent: Node, content: Fragment) -> Iterator[Node]:
        """Yield children in the forms that their parent expects, where that takes more than wrapping or filling."""
        role, first = role_of(parent.type), parent.type.content_match.default_type
        if self._has_containers and parent.type.name == "blockGroup":
            yield from self._with_orphans_housed(content)
            return
        for child in content:
            if role == "list" and first and child.type is not first:
                yield first.create_and_fill(None, child.content if role_of(child.type) == "item" else child) or child
            elif role == "table" and role_of(child.type) != "row" and first:
                yield from self._as_rows(child, first.create())
            else:
                yield child

    def _as_rows(self, node: Node, row: Node) -> Iterator[Node]:
        """Yield a row for each line in a node. Plain text writes a row as a line with tabs."""
        if not node.inline_content:
            for child in node if node.child_count else ():
                yield from self._as_rows(child, row)
            yield from () if node.child_count else [node]
            return
        cells: list[list[Node]] = [[]]
        for child in node:
            head, *others = (child.text or " ").split("\t")
            cells[-1] += [child.with_text(head) if child.is_text else child] if head else []
            cells += [[child.with_text(text)] if text else [] for text in others]
        kind = meanings_of(self._schema).node("tableCell") or node.type
        made = [self._fitter.create(kind, None, [node.copy(Fragment(cell))]) for cell in cells]
        yield self._fitter.create(row.type, None, made)

    def _with_orphans_housed(self, content: Fragment) -> list[Node]:
        """Return a group's children. Those of a block that is gone go to the block before it, or take its place."""
        children: list[Node] = []
        for child in content:
            previous = children[-1] if children else None
            if child.type.is_in_group("blockContent"):
                children.append(self._schema.nodes["blockContainer"].create(None, child))
            elif child.type.name != "blockGroup":
                children.append(child)
            elif (
                previous
                and previous.type.name == "blockContainer"
                and previous.child_count == 1 < previous.child(0).node_size - 1
            ):
                children[-1] = previous.copy(previous.content.add_to_end(child))
            elif child.attrs.get("listType", "Group") == "Group":
                children += child
            else:
                nodes = self._schema.nodes
                children.append(nodes["blockContainer"].create(None, [nodes["paragraph"].create(), child]))
        return children

    def _with_level(self, node: Node, box: Box, above: Path) -> Node:
        """Correct the block schema's `listLevel` of a list that is now among other lists than on either side."""
        if "listLevel" not in node.attrs or not self._has_containers:
            return node

        def lists(nodes: Iterable[Node]) -> int:
            return sum(each.attrs.get("listType") in ("Ordered", "Unordered") for each in nodes)

        count = lists(self._markup.get(each, each.part.node) for each in above)
        for part in filter(None, (box.parts[side] for side in SIDES)):
            is_alike = all(part.node.attrs[name] == node.attrs[name] for name in ("listType", "listLevel"))
            if is_alike and lists(each.node for each in part.path()) == count:
                return node
        return node.type.create(
            {**node.attrs, "listLevel": list_level(node.attrs["listType"], count)}, None, node.marks
        )

    # Ids and losses

    def _with_own_id(self, node: Node, parts: Sequence[Part | None]) -> Node:
        """Return a node with a new id if another node of the result has its id."""
        own, ours = node.attrs.get("id"), parts[CURRENT]
        if own is None:
            return node
        if own in self._given_ids or ((ours is None or ours.node.attrs.get("id") != own) and own in self._kept_ids):
            node = node.type.create({**node.attrs, "id": new_id()}, None, node.marks)
        self._given_ids.add(node.attrs["id"])
        return node

    @cached_property
    def _kept_ids(self) -> set[object]:
        return block_ids(self._roots[CURRENT].node)

    def _with_container_ids(self, node: Node) -> Node:
        """Give ids to the containers that mending made."""
        if not self._has_containers or node.inline_content or (node.attrs.get("id", None) and node.child_count < 2):
            return node
        content = Fragment([self._with_container_ids(child) for child in node])
        if node.type.name == "blockContainer" and node.attrs["id"] is None:
            return node.type.create({**node.attrs, "id": new_id()}, content, node.marks)
        return node.copy(content)

    def _note_loss(self, code: str, message: str) -> None:
        if code in ("dropped-content", "dropped-style"):
            self._losses.append(message)

    def _report_losses(self, parts: Sequence[Part | None]) -> None:
        """Report what mending had no place for. Only an unusual schema leaves it no way to keep everything."""
        if self._losses:
            self._losses.clear()
            versions = [part and part.node.to_json() for part in parts]
            self._referee.decide(
                conflict_at("structure", parts[CURRENT] or self._roots[CURRENT], None, versions, "both")
            )
