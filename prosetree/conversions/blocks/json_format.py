"""The `blocks` format: a JSON list of blocks, field for field."""

from collections.abc import Callable, Collection
from typing import Any, TypeVar

from prosetree.conversions.blocks.model import Block, Cell, Inline, InlineContent, Link, Table, Text
from prosetree.conversions.blocks.tree_builder import from_blocks
from prosetree.conversions.blocks.tree_reader import to_blocks
from prosetree.conversions.report import ConversionWarning, OnWarning, Reporter
from prosetree.errors import FormatError, ProsetreeError, brief
from prosetree.limits import current_limits, reserve_stack
from prosetree.schema import Node, Schema
from prosetree.schema.values import thaw

_Item = TypeVar("_Item")
_KIND_NAMES: dict[type, str] = {str: "a string", dict: "an object", list: "a list"}


def from_blocks_json(data: object, *, schema: Schema | None = None, on_warning: OnWarning | None = None) -> Node:
    report = Reporter(on_warning)
    blocks = read_list(data, "", _Reader(report).block)
    return from_blocks(blocks, schema=schema, on_warning=report.deliver)


def to_blocks_json(doc: Node, *, on_warning: OnWarning | None = None) -> list[dict[str, Any]]:
    blocks = to_blocks(doc)
    Reporter(on_warning).front_matter_dropped(doc)
    return [write_block(block) for block in blocks]


def read_block(data: object, report: Reporter) -> Block:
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
        children: list[Block] = []
        if data.get("children") not in (None, []):
            self._depth += 1
            current_limits().check("block_depth", self._depth + 1)
            if self._depth > 8:
                reserve_stack(4 * self._depth)
            children = read_list(data["children"], "children", self.block)
            self._depth -= 1
        return Block(
            read_field(data, "type", str, "paragraph"),
            self._table(data["content"]) if isinstance(data.get("content"), dict) else self._content(data),
            props=read_field(data, "props", dict, None),
            children=children,
            id=read_field(data, "id", str, None),
        )

    def _table(self, item: object) -> Table:
        data = self._fields(item, "a table", ("type", "rows"))
        return Table(read_list(data.get("rows"), "content.rows", self._row))

    def _row(self, item: object) -> list[Cell]:
        return read_list(self._fields(item, "a row", ("cells",)).get("cells"), "cells", self._cell)

    def _cell(self, item: object) -> Cell:
        if isinstance(item, str | list):
            item = {"content": item}
        data = self._fields(item, "a cell", ("type", "props", "content"))
        header = data.get("type") == "tableHeader"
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
        return {"type": kind, "props": thaw(cell.props), "content": _write_inline(cell.content)}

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
