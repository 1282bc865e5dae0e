"""Keeping a stored document within the limits, so that whatever was accepted can be exported and read back.

Each step may be small and the document still grow too large, too deep, or get too large a table. Measuring all of it
would cost a keystroke time in proportion to the document. But two versions share all the nodes that did not change, so
they are walked side by side, and only what is not shared is measured.
"""

from collections import Counter
from typing import TypeVar

from prosetree.conversions.bounds import check_indentation
from prosetree.limits import SHALLOW, admit_node_depth, current_limits, with_stack
from prosetree.schema import Fragment, Node, Schema, is_carrier
from prosetree.schema.blocks.bounds import check_table
from prosetree.schema.blocks.positions import has_blocks
from prosetree.schema.blocks.spec import is_block_schema
from prosetree.schema.fragment import changed_run, changed_text, runs_of
from prosetree.schema.json_text import write_json
from prosetree.schema.presets.meanings import meanings_of

_NO_LEVEL = ("bulletList", "orderedList", "taskList", "table", "tableRow", "detailsContent")
_CONTENT_BYTES = len(',"content":[]') - 1  # the last child has no comma

Item = TypeVar("Item", Node, Fragment)


class Bounds:
    """Checks the versions of one document, one after the other. A document that is past a limit may still shrink."""

    def __init__(self, schema: Schema) -> None:
        self._meanings = meanings_of(schema)
        self._has_containers = has_blocks(schema)
        self._has_carriers = is_block_schema(schema)
        self._measured: tuple[Node, int] | None = None

    @property
    def size(self) -> int:
        """The bytes of JSON of the version that last passed."""
        return self._measured[1] if self._measured else 0

    def start_from(self, doc: Node, size: int) -> None:
        """Take the size of the first version from a caller who has a quicker way to it."""
        self._measured = doc, size

    @with_stack
    def check_new(self, doc: Node) -> None:
        current_limits().check("input_bytes", _size(doc), "the document as JSON")
        self._check_whole(doc, 1, 1)

    @with_stack
    def check_change(self, before: Node, after: Node) -> None:
        """Raise a `LimitError` if a change takes the document past a limit, or further past one."""
        if self._measured is None:
            size = _size(before)
        else:
            size = self._measured[1] + self._growth(self._measured[0], before, None)
        self._measured = before, size
        if typed := changed_text(before, after, SHALLOW):  # it leaves the nesting and the tables as they were
            growth = _value_bytes(typed[1]) - _value_bytes(typed[0])
        else:
            growth = self._growth(before, after, (1, 1))
        if growth > 0:
            current_limits().check("input_bytes", size + growth, "the document as JSON")
        self._measured = after, size + growth

    def _growth(self, old: Node, new: Node, place: tuple[int, int] | None) -> int:
        """Return how many more bytes of JSON `new` has. With its depth in nodes and in blocks, check what is new."""
        if old is new:
            return 0
        if old.is_text:
            return _text_growth(old, new)
        growth = 0 if old.same_markup(new) else _json_bytes(new.copy()) - _json_bytes(old.copy())
        growth += _CONTENT_BYTES * (bool(new.child_count) - bool(old.child_count))
        gone, added = _unshared(old.content, new.content)
        if place and self._meanings.name_of(new.type) == "table" and not _has_same_cells(gone, added):
            check_table(new)
        if place and place[0] > SHALLOW and new.inline_content:
            check_indentation(new, place[0])
        for one, other in zip(gone, added, strict=True) if len(gone) == len(added) else ():
            levels = self._levels(other, new)
            if one.type is other.type and self._levels(one, old) == levels:
                growth += self._growth(one, other, place and (place[0] + 1, place[1] + levels))
            else:
                growth += self._added(other, new, place) - _size(one)
        if len(gone) != len(added):
            growth += sum(self._added(each, new, place) + 1 for each in added) - sum(_size(each) + 1 for each in gone)
        return growth

    def _added(self, node: Node, parent: Node, place: tuple[int, int] | None) -> int:
        """Return the size of a node that has no counterpart, and check all of it if its parent's place is given."""
        if place and not node.is_text:
            self._check_whole(node, place[0] + 1, place[1] + self._levels(node, parent))
        return _size(node)

    def _levels(self, node: Node, parent: Node) -> int:
        """Return 1 if the blocks inside `node` are a level deeper than those around it, and else 0."""
        if self._has_containers:
            is_carried = self._has_carriers and node.type.name == "blockContainer" and is_carrier(node, parent)
            return node.type.name == "blockContainer" and node.child_count > 1 and not is_carried
        holds_blocks = not (node.is_leaf or node.inline_content)
        if self._meanings.name_of(node.type) in ("listItem", "taskItem"):
            return node.child_count > 1  # its first line is the item itself
        return holds_blocks and self._meanings.name_of(node.type) not in _NO_LEVEL

    def _check_whole(self, top: Node, depth: int, levels: int) -> None:
        limits, pending, deepest = current_limits(), [(top, depth, levels)], depth
        while pending:
            node, depth, levels = pending.pop()
            limits.check("block_depth", levels)
            deepest = max(deepest, depth + 1)
            if self._meanings.name_of(node.type) == "table":
                check_table(node)
            elif node.inline_content:
                check_indentation(node, depth)
            pending += [(child, depth + 1, levels + self._levels(child, node)) for child in node if not child.is_leaf]
        if deepest > limits.node_depth:
            admit_node_depth(deepest)


def _unshared(old: Fragment, new: Fragment) -> tuple[list[Node], list[Node]]:
    """Return the children that only the one has, and those that only the other has."""
    if old.child_count != 1 or new.child_count != 1:
        run = changed_run(old, new)
        old, new = run.old, run.new
    if old.child_count == 1 == new.child_count:  # as on the whole way to a keystroke
        return [old.child(0)], [new.child(0)]
    sides = [old], [new]
    while any(runs_of(each) for side in sides for each in side):
        sides = _without_shared(*([part for each in side for part in runs_of(each) or (each,)] for side in sides))
    return _without_shared(*([child for each in side for child in each] for side in sides))


def _without_shared(old: list[Item], new: list[Item]) -> tuple[list[Item], list[Item]]:
    unmatched, added = Counter(map(id, old)), []
    for item in new:
        if unmatched[id(item)] > 0:
            unmatched[id(item)] -= 1
        else:
            added.append(item)
    gone = []
    for item in old:
        if unmatched[id(item)] > 0:
            unmatched[id(item)] -= 1
            gone.append(item)
    return gone, added


def _has_same_cells(old_rows: list[Node], new_rows: list[Node]) -> bool:
    """Tell whether the rows that have changed have as many cells as before, with the same attributes."""
    if len(old_rows) != len(new_rows):
        return False
    for old, new in zip(old_rows, new_rows, strict=True):
        gone, added = _unshared(old.content, new.content)
        if len(gone) != len(added) or not all(map(Node.same_markup, gone, added)):
            return False
    return True


def _size(node: Node) -> int:
    """Return the bytes of a node's JSON. It goes in pieces, as a long link on many words can make it huge."""
    if node.is_leaf or not node.child_count:
        return _json_bytes(node)
    return _json_bytes(node.copy()) + _CONTENT_BYTES + sum([_size(child) + 1 for child in node])


def _text_growth(old: Node, new: Node) -> int:
    if old.same_markup(new):
        return _value_bytes(new.text) - _value_bytes(old.text)
    return _json_bytes(new) - _json_bytes(old)


def _json_bytes(node: Node) -> int:
    return _value_bytes(node.to_json())


def _value_bytes(value: object) -> int:
    text = write_json(value)
    return len(text) if text.isascii() else len(text.encode())
