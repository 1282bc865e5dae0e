"""BlockNote's ProseMirror JSON as its block JSON: what `editor.document` gives for that document."""

from collections.abc import Container, Sequence
from functools import partial
from typing import Any

from prosetree.conversions.blocknote.props import USUAL_PROPS, as_meant
from prosetree.conversions.blocknote.runs import Run, attach_breaks, write_runs
from prosetree.conversions.blocknote.tables import count_headers, warn_of_other_headers
from prosetree.conversions.blocks.json_format import read_field, read_list
from prosetree.conversions.report import Reporter
from prosetree.errors import FormatError, brief
from prosetree.limits import SHALLOW, admit_node_depth
from prosetree.schema import Node
from prosetree.schema.blocks.spec import MAX_COLSPAN
from prosetree.schema.presets.blocknote import DEFAULT_PROPS, LEAF_BLOCKS, TEXT_BLOCKS

_NO_STYLES = frozenset({"insertion", "deletion", "modification", "comment"})
"""Marks that BlockNote's blocks do not show."""


def blocks_from_node(doc: Node, report: Reporter) -> list[dict[str, Any]]:
    """Return the block JSON of a document under BlockNote's own schema."""
    return blocks_from_json(doc.to_json(), report, _types_with_text(doc))


def blocks_from_containers(containers: Sequence[Node], report: Reporter) -> list[dict[str, Any]]:
    """Return the block JSON of sibling nodes, with every mark on their text as a style, comments included."""
    reader = _Reader(report, _types_with_text(containers[0]), all_marks=True)
    return reader.children({"content": [node.to_json() for node in containers]})


def _types_with_text(node: Node) -> set[str]:
    return {name for name, kind in node.type.schema.nodes.items() if kind.inline_content}


def blocks_from_json(doc: object, report: Reporter, with_text: Container[str] = ()) -> list[dict[str, Any]]:
    """Return the block JSON for ProseMirror JSON. `with_text` names the custom types that have inline content."""
    return _Reader(report, with_text).children(_node(doc, "doc"))


def _node(data: object, *expected: str) -> dict[str, Any]:
    if not isinstance(data, dict) or not isinstance(data.get("type"), str):
        raise FormatError(f"expected a node with a type, not {brief(data)}")
    if expected and data["type"] not in expected:
        raise FormatError(f"expected {' or '.join(expected)}, not {brief(data['type'])}")
    return data


def _content(node: dict[str, Any]) -> list[Any]:
    content: list[Any] = read_field(node, "content", list, [])
    return content


def _props(kind: str, *nodes: dict[str, Any]) -> dict[str, Any]:
    """Return the nodes' attributes as props, with the defaults of `kind` for those that are not set."""
    props = dict(USUAL_PROPS.get(kind, ()))
    for node in nodes:
        for name, value in read_field(node, "attrs", dict, {}).items():
            if value is not None:
                props[name] = value
    # BlockNote's schema checks no attribute, so a valid document may have a number for an id, or a string for a span.
    if type(props.get("id")) is int:
        props["id"] = str(props["id"])
    for name in "colspan", "rowspan":
        if name in props:
            props[name] = as_meant(name, props[name])
    return props


class _Reader:
    """Walks the JSON of BlockNote's nodes, which no schema has checked, so its errors name their place."""

    def __init__(self, report: Reporter, with_text: Container[str], all_marks: bool = False) -> None:
        self._all_marks = all_marks
        self._report = report
        self._with_text = with_text
        self._depth = 0
        self._block_id: str | None = None

    def children(self, node: dict[str, Any]) -> list[dict[str, Any]]:
        return [block for blocks in read_list(_content(node), "content", self._blocks) for block in blocks]

    def _blocks(self, data: object) -> list[dict[str, Any]]:
        """Return a group's blocks, or a container's one block. Any other node holds blocks, as a column does."""
        node = _node(data)
        self._enter_node()
        if node["type"] != "blockContainer":
            self._warn_of_marks(node)
        if node["type"] == "blockGroup":
            blocks = self.children(node)
        elif node["type"] == "blockContainer":
            blocks = [self._container(node)]
        elif node["type"] in DEFAULT_PROPS or node["type"] == "text":
            raise FormatError(f"expected blockGroup or blockContainer, not {node['type']!r}")
        else:
            props = _props(node["type"], node)
            blocks = [
                {"id": props.pop("id", None), "type": node["type"], "props": props, "children": self.children(node)}
            ]
        self._depth -= 1
        return blocks

    def _enter_node(self) -> None:
        self._depth += 1
        if self._depth > SHALLOW:
            admit_node_depth(self._depth)

    def _container(self, node: dict[str, Any]) -> dict[str, Any]:
        block: dict[str, Any] = {}
        children: list[dict[str, Any]] = []
        self._block_id = read_field(node, "attrs", dict, {}).get("id")
        self._warn_of_marks(node)

        def read_part(data: object) -> None:
            if block:
                children.extend(self._blocks(_node(data, "blockGroup")))
            else:
                block.update(self._block(node, _node(data)))

        if not read_list(_content(node), "content", read_part):
            raise FormatError("a blockContainer must have content")
        return block | {"children": children}

    def _block(self, container: dict[str, Any], node: dict[str, Any]) -> dict[str, Any]:
        kind = node["type"]
        self._warn_of_marks(node)
        props = _props(kind, container, node)
        block = {"id": props.pop("id", None), "type": kind, "props": props}
        content = _content(node)
        if kind == "table" or (content and _node(content[0])["type"] == "tableRow"):
            block["content"] = self._table(node)
        elif content or (kind not in LEAF_BLOCKS and (kind in TEXT_BLOCKS or kind in self._with_text)):
            block["content"] = write_runs(self._runs(node) if kind == "codeBlock" else attach_breaks(self._runs(node)))
        return block

    def _table(self, node: dict[str, Any]) -> dict[str, Any]:
        rows = read_list(_content(node), "content", self._row)
        flags = [[header for _, header, _ in row] for row in rows]
        counts = count_headers(flags)
        warn_of_other_headers(flags, counts, partial(self._report, block_id=self._block_id))
        return {
            "type": "tableContent",
            "columnWidths": [width for row in rows[:1] for _, _, widths in row for width in widths],
            **{name: count for name, count in zip(("headerRows", "headerCols"), counts, strict=True) if count},
            "rows": [{"cells": [cell for cell, _, _ in row]} for row in rows],
        }

    def _row(self, data: object) -> list[tuple[dict[str, Any], bool, list[Any]]]:
        self._warn_of_marks(row := _node(data, "tableRow"))
        return read_list(_content(row), "content", self._cell)

    def _cell(self, data: object) -> tuple[dict[str, Any], bool, list[Any]]:
        """Return a cell, whether it is a header, and its columns' widths. Its paragraphs become lines."""
        node = _node(data, "tableCell", "tableHeader")
        self._warn_of_marks(node)
        props = _props("tableCell", node)
        widths = props.pop("colwidth", None)
        if not isinstance(widths, list):
            widths = [None] * min(read_field(props, "colspan", int), MAX_COLSPAN)
        lines = read_list(_content(node), "content", lambda line: self._runs(_node(line)))
        content = write_runs(attach_breaks([run for line in lines for run in (Run("\n"), *line)][1:]))
        return {"type": "tableCell", "content": content, "props": props}, node["type"] == "tableHeader", widths

    def _runs(self, parent: dict[str, Any]) -> list[Run]:
        return [run for run in read_list(_content(parent), "content", self._run) if run.text or run.node]

    def _run(self, data: object) -> Run:
        node = _node(data)
        if node["type"] == "text" and "marks" not in node:
            return Run(read_field(node, "text", str))
        if node["type"] == "hardBreak":
            return Run("\n")
        if node["type"] == "text":
            styles = self._styles(node)
            href = styles.pop("link", None)
            return Run(read_field(node, "text", str), styles, href)
        self._warn_of_marks(node)
        custom = {"type": node["type"], "props": _props(node["type"], node)}
        if _content(node) or node["type"] in self._with_text:
            self._enter_node()
            custom["content"] = write_runs(attach_breaks(self._runs(node)))
            self._depth -= 1
        return Run("", node=custom)

    def _warn_of_marks(self, node: dict[str, Any]) -> None:
        """Warn of the marks on a node that is no text, such as a suggestion to delete a block."""
        for mark in read_list(read_field(node, "marks", list, []), "marks", _node) if "marks" in node else ():
            message = f"BlockNote's blocks do not show the mark {mark['type']} on a {node['type']}"
            self._report("dropped-style", message, block_id=self._block_id)

    def _styles(self, node: dict[str, Any]) -> dict[str, Any]:
        styles: dict[str, Any] = {}
        for mark in read_list(read_field(node, "marks", list, []), "marks", _node):
            name, values = mark["type"], read_field(mark, "attrs", dict, {})
            if name == "link" and values.get("href") is None:
                self._report("invalid-link", "a link had no address, and got an empty one", block_id=self._block_id)
            if self._all_marks and name != "link" and values.keys() - {"stringValue"}:
                earlier = styles.get(name)  # marks such as comments may overlap
                styles[name] = [*(earlier if isinstance(earlier, list) else [earlier]), values] if earlier else values
            elif name in _NO_STYLES:
                self._report(
                    "dropped-style", f"BlockNote's blocks do not show the mark {name}", block_id=self._block_id
                )
            else:
                styles[name] = (
                    read_field(values, "href", str, "") if name == "link" else values.get("stringValue", True)
                )
        return styles
