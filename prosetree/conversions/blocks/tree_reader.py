"""Nodes of the block schema to blocks. This is where a list moves from its group onto the items.

A carrier (see `tree_builder`) gives way to its items. So that two lists in a row stay two, the first item of the
second one gets a `listStart`, even if that is 1.

A container remembers its block, so converting a document again after an edit reuses every unchanged subtree.
"""

from typing import Any

from prosetree.conversions.blocks.model import Block, Cell, Inline, InlineContent, Link, Table, Text
from prosetree.conversions.blocks.styles import merge_foreign, styles_from_marks
from prosetree.schema import Mark, Node, is_carrier
from prosetree.schema.values import EMPTY


def read_group(group: Node) -> list[Block]:
    """Return the blocks in a group."""
    blocks: list[Block] = []
    if group.attrs["listType"] != "Group":
        _read_list(group, blocks)
        return blocks
    for container in group:
        if is_carrier(container, group):
            _read_list(container.child(1), blocks)
        else:
            blocks.append(read_container(container))
    return blocks


def _read_list(group: Node, blocks: list[Block]) -> None:
    list_type = group.attrs["listType"]
    start = group.attrs["start"] if list_type == "Ordered" else 1
    if start == 1 and not (blocks and blocks[-1].props.get("listType") == list_type):
        start = None
    for container in group:
        blocks.append(read_container(container, list_type, start))
        start = None


def read_container(container: Node, list_type: str | None = None, list_start: int | None = None) -> Block:
    """Return a container's block, as an item of the given kind of list."""
    view = container._view
    if view is not None and view[0] == list_type and view[1] == list_start:
        remembered: Block = view[2]
        return remembered
    parts = container.children
    content = parts[0]
    props = _set_attrs(content) if content._attrs else {}
    if list_type is not None:
        props["listType"] = list_type
        if list_start is not None:
            props["listStart"] = list_start
    outer = container._attrs
    for name, value in outer.items():
        if value is not None and name != "id" and name != "foreign" and (value or name != "indent"):
            props[name] = value
    if outer["foreign"]:
        merge_foreign(props, outer["foreign"], {*content.attrs, *outer, "listType", "listStart"})
    block = Block(
        content._type.name,
        _read_table(content) if content._type.name == "table" else read_inline(content),
        props=props,
        children=read_group(parts[1]) if len(parts) > 1 else (),
        id=outer["id"],
    )
    container._view = (list_type, list_start, block)
    return block


def _set_attrs(node: Node) -> dict[str, Any]:
    """Return the attributes, less those that are `None` and would be without being said."""
    declared = node._type.attrs
    return {
        name: value for name, value in node._attrs.items() if not (value is None and declared[name].default is None)
    }


def _read_table(table: Node) -> Table:
    return Table([[_read_cell(cell) for cell in row] for row in table])


def _read_cell(cell: Node) -> Cell:
    defaults = cell._type.default_attrs or EMPTY
    props = {}
    if cell._attrs is not defaults:
        props = {name: value for name, value in cell._attrs.items() if value != defaults[name]}
        merge_foreign(props, props.pop("foreign", EMPTY), defaults)
    return Cell(read_inline(cell), header=cell._type.name == "tableHeader", props=props)


def read_inline(parent: Node) -> InlineContent:
    """Return the inline content of a textblock."""
    content: list[Text | Link | Inline] = []
    linked: list[Text | Inline] = []
    link: Mark | None = None
    for marks, piece in _pieces(parent):
        styles = styles_from_marks(marks) if marks else EMPTY
        item = Text(piece, styles) if isinstance(piece, str) else Inline(piece._type.name, _set_attrs(piece), styles)
        own_link = marks[0] if marks and marks[0].type.name == "link" else None
        if link is not None and own_link != link:
            content.append(Link(link.attrs["href"], linked, link.attrs["title"]))
            linked = []
        link = own_link
        if link is None:
            content.append(item)
        else:
            linked.append(item)
    if link is not None:
        content.append(Link(link.attrs["href"], linked, link.attrs["title"]))
    return tuple(content)


def _pieces(parent: Node) -> list[tuple[tuple[Mark, ...], str | Node]]:
    """Return the children with their marks, each stretch of text and line breaks as one string."""
    pieces: list[tuple[tuple[Mark, ...], str | Node]] = []
    for node in parent._content:
        if node._text is None or (pieces and pieces[-1][0] == node._marks):
            return _joined_pieces(parent)
        pieces.append((node._marks, node._text))
    return pieces


def _joined_pieces(parent: Node) -> list[tuple[tuple[Mark, ...], str | Node]]:
    pieces: list[tuple[tuple[Mark, ...], list[str] | Node]] = []
    for node in parent:
        text = node.text or ("\n" if node.type.name == "hardBreak" else None)
        if text is None:
            pieces.append((node.marks, node))
        elif pieces and pieces[-1][0] == node.marks and isinstance(pieces[-1][1], list):
            pieces[-1][1].append(text)
        else:
            pieces.append((node.marks, [text]))
    return [(marks, "".join(piece) if isinstance(piece, list) else piece) for marks, piece in pieces]
