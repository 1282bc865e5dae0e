"""A block as JSON, field for field, and the reading of JSON with errors that name their place."""

from collections.abc import Callable, Collection
from typing import Any, TypeVar

from prosetree.conversions.blocks.model import Block, BlockCell, Cell, Inline, InlineContent, Link, Table, Text
from prosetree.conversions.bounds import check_listed_cells
from prosetree.conversions.report import ConversionWarning, Reporter
from prosetree.errors import FormatError, ProsetreeError, brief
from prosetree.limits import current_limits, reserve_stack
from prosetree.schema.values import thaw

_Item = TypeVar("_Item")
_KIND_NAMES: dict[type, str] = {str: "a string", dict: "an object", list: "a list"}


def read_blocks(data: object, report: Reporter) -> list[Block]:
    """Return the blocks in a JSON list."""
    return read_list(data, "", _Reader(report).block)


def read_block(data: object, report: Reporter) -> Block:
    """Return the block for a JSON object, in which any field may be left out."""
    return _Reader(report).block(data)


def read_list(data: object, place: str, read_item: Callable[[Any], _Item]) -> list[_Item]:
    """Read each item of the JSON list at `place`, adding its index to the path of an error."""
    if not isinstance(data, list):
        raise FormatError(f"expected a list, not {brief(data)}").within(place)
    items: list[_Item] = []
    try:
        for item in data:
            items.append(read_item(item))
    except ConversionWarning:
        raise
    except ProsetreeError as error:
        raise error.within(f"{place}[{len(items)}]") from None
    return items


def read_field(data: dict[str, Any], key: str, kind: type, default: Any = ...) -> Any:
    """Return a JSON object's field, which must be of `kind`; `default` stands in for one that is missing or null."""
    value = data.get(key)
    if value is None and default is not ...:
        return default
    if not isinstance(value, kind):
        raise FormatError(f"expected {_KIND_NAMES.get(kind, kind.__name__)}, not {brief(value)}").within(key)
    return value


class _Reader:
    """Reads blocks, and keeps count of how deep they nest."""

    def __init__(self, report: Reporter) -> None:
        self._report = report
        self._depth = 0

    def _fields(self, data: object, what: str, known: Collection[str]) -> dict[str, Any]:
        if not isinstance(data, dict):
            raise FormatError(f"{what} must be an object, not {brief(data)}")
        for key in data:
            if key not in known:
                self._report("dropped-field", f"{what} has no field {key!r}; it has {', '.join(known)}")
        return data

    def block(self, item: object) -> Block:
        data = self._fields(item, "a block", ("id", "type", "props", "content", "children"))
        return Block(
            read_field(data, "type", str, "paragraph"),
            self._table(data["content"]) if isinstance(data.get("content"), dict) else self._content(data),
            props=read_field(data, "props", dict, None),
            children=self._children(data),
            id=read_field(data, "id", str, None),
        )

    def _children(self, data: dict[str, Any]) -> list[Block]:
        if data.get("children") in (None, []):
            return []
        self._depth += 1
        current_limits().check("block_depth", self._depth + 1)
        if self._depth > 8:
            reserve_stack(12 * self._depth)
        children = read_list(data["children"], "children", self.block)
        self._depth -= 1
        return children

    def _table(self, item: object) -> Table:
        data = self._fields(item, "a table", ("type", "rows"))
        check_listed_cells(data.get("rows"))
        return Table(read_list(data.get("rows"), "content.rows", self._row))

    def _row(self, item: object) -> list[Cell]:
        return read_list(self._fields(item, "a row", ("cells",)).get("cells"), "cells", self._cell)

    def _cell(self, item: object) -> Cell:
        if isinstance(item, str | list):
            item = {"content": item}
        data = self._fields(item, "a cell", ("type", "props", "content", "children"))
        header = data.get("type") == "tableHeader"
        if children := self._children(data):
            own = [Block("paragraph", content)] if (content := self._content(data)) else []
            return BlockCell.of([*own, *children], header=header, props=read_field(data, "props", dict, {}))
        return Cell(self._content(data), header=header, props=read_field(data, "props", dict, None))

    def _content(self, data: dict[str, Any], in_link: bool = False) -> Any:
        content = data.get("content")
        if content is None or isinstance(content, str):
            return content or ()
        return read_list(content, "content", lambda item: self._inline(item, in_link))

    def _inline(self, item: object, in_link: bool) -> str | Text | Link | Inline:
        if isinstance(item, str):
            return item
        kind = read_field(item, "type", str, "text") if isinstance(item, dict) else "text"
        if kind == "text":
            data = self._fields(item, "text", ("type", "text", "styles"))
            return Text(read_field(data, "text", str), read_field(data, "styles", dict, None))
        if kind == "link":
            if in_link:
                raise FormatError("a link cannot be inside a link")
            data = self._fields(item, "a link", ("type", "href", "title", "content"))
            return Link(read_field(data, "href", str), self._content(data, True), read_field(data, "title", str, None))
        data = self._fields(item, "an inline node", ("type", "props", "styles"))
        return Inline(kind, read_field(data, "props", dict, None), read_field(data, "styles", dict, None))


def write_block(block: Block) -> dict[str, Any]:
    """Return a block's JSON, with every field."""
    return {
        "id": block.id,
        "type": block.type,
        "props": thaw(block.props),
        "content": _write_table(block.content) if isinstance(block.content, Table) else _write_inline(block.content),
        "children": [write_block(child) for child in block.children],
    }


def _write_table(table: Table) -> dict[str, Any]:
    def write_cell(cell: Cell) -> dict[str, Any]:
        kind = "tableHeader" if cell.header else "tableCell"
        data = {"type": kind, "props": thaw(cell.props)}
        if isinstance(cell, BlockCell):
            return data | {"children": [write_block(block) for block in cell.blocks]}
        return data | {"content": _write_inline(cell.content)}

    return {"type": "tableContent", "rows": [{"cells": [write_cell(cell) for cell in row]} for row in table.rows]}


def _write_inline(content: InlineContent) -> list[dict[str, Any]]:
    items: list[dict[str, Any]] = []
    for item in content:
        if isinstance(item, Text):
            items.append({"type": "text", "text": item.text, "styles": thaw(item.styles)})
        elif isinstance(item, Link):
            title = {} if item.title is None else {"title": item.title}
            items.append({"type": "link", "href": item.href, **title, "content": _write_inline(item.content)})
        else:
            items.append({"type": item.type, "props": thaw(item.props), "styles": thaw(item.styles)})
    return items
