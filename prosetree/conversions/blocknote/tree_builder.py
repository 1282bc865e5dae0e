"""BlockNote's block JSON as nodes of its own ProseMirror schema: the inverse of `tree_reader`."""

from collections.abc import Iterable, Mapping
from typing import Any

from prosetree.conversions.blocknote.runs import Run, ignore, read_runs
from prosetree.conversions.blocks.styles import marks_from_style
from prosetree.conversions.nested.attributes import to_attrs
from prosetree.conversions.nested.fitting import Fitter
from prosetree.conversions.nested.marks import compatible_marks
from prosetree.conversions.report import Reporter
from prosetree.errors import ContentError, brief
from prosetree.schema import Mark, Node, NodeType, Schema
from prosetree.schema.blocks.table_grid import lay_out
from prosetree.schema.presets.blocknote import DEFAULT_PROPS
from prosetree.schema.schema import look_up
from prosetree.schema.values import EMPTY, same_value

_Json = Mapping[str, Any]


class BlockNoteTreeBuilder:
    """Builds valid nodes from whole blocks, as `writer` gives them.

    An application may have taken default types out of its schema. Their text is kept, with a warning. With `strict`, a
    prop or style that the schema lacks is an error.
    """

    def __init__(self, schema: Schema, report: Reporter, *, strict: bool = False) -> None:
        self._schema = schema
        self._report = report
        self._strict = strict
        self._block_id: str | None = None
        self._fitter = Fitter(schema, self._warn, lambda node: [])
        self._group, self._container = schema.nodes["blockGroup"], schema.nodes["blockContainer"]

    def _warn(self, code: str, message: str) -> None:
        self._report(code, message, block_id=self._block_id)

    def group(self, blocks: Iterable[_Json], *, may_be_columns: bool = False) -> Node:
        """Return the group that holds these blocks. With `may_be_columns`, columns stay bare, and it is not valid."""
        nodes = self._siblings(blocks)
        if may_be_columns and nodes and not any(self._group.content_match.match_type(node.type) for node in nodes):
            return self._group.create(None, nodes)
        return self._fitter.create(self._group, None, nodes)

    def _siblings(self, blocks: Iterable[_Json]) -> list[Node]:
        """Return the nodes for blocks. Of a type that the schema lacks and that only holds blocks, those are kept."""
        nodes: list[Node] = []
        for block in blocks:
            name = block["type"]
            if name in self._schema.nodes or name in DEFAULT_PROPS or block.get("content") or not block["children"]:
                nodes.append(self._block(block))
                continue
            self._block_id = block["id"]
            self._warn("changed-structure", f"the schema has no block {name!r}, so its children take its place")
            nodes += self._siblings(block["children"])
        return nodes

    def _block(self, block: _Json) -> Node:
        self._block_id = block["id"]
        kind = self._schema.nodes.get(block["type"])
        if kind is not None and kind.is_in_group("bnBlock"):  # it holds blocks with no group between, as a column does
            attrs = self._attrs(kind, block["type"], {**block["props"], "id": block["id"]})
            return self._fitter.create(kind, attrs, self._siblings(block["children"]))
        # Before BlockNote 0.39, a block's colours were attributes of its container.
        outer = {name: value for name, value in block["props"].items() if name in self._container.attrs}
        parts = [self._content(kind, block, {name: block["props"][name] for name in block["props"].keys() - outer})]
        attrs = self._attrs(self._container, block["type"], {**outer, "id": block["id"]})
        if block["children"]:
            parts.append(self.group(block["children"]))
        return self._container.create(attrs, parts)

    def _content(self, kind: NodeType | None, block: _Json, props: _Json) -> Node:
        content = block.get("content")
        if kind is None or not kind.is_in_group("blockContent"):
            self._warn("changed-block", f"the schema has no block {block['type']!r}, so this is now a paragraph")
            return self._fitter.textblock(
                look_up(self._schema.nodes, "paragraph", "node type"), None, self._text(block)
            )
        attrs = self._attrs(kind, block["type"], props)
        if isinstance(content, Mapping) and not (kind.is_leaf or kind.inline_content):
            return self._fitter.create(kind, attrs, self._rows(content))
        if kind.is_leaf and content:
            self._warn("dropped-content", f"{kind.name} has no place for content")
        return (
            kind.create(attrs)
            if kind.is_leaf
            else self._fitter.create(kind, attrs, self._inline_of(content, kind.whitespace == "pre"))
        )

    def _attrs(self, kind: NodeType, name: str, props: _Json) -> dict[str, Any]:
        """Return the attributes for props. Those that BlockNote's `name` has by default are not missed."""
        usual = DEFAULT_PROPS.get(name, EMPTY)
        said = {
            prop: value
            for prop, value in props.items()
            if prop in kind.attrs or (prop != "id" and not same_value(value, usual.get(prop)))
        }
        return to_attrs(kind, said, self._warn, strict=self._strict, as_custom=True)

    def _text(self, block: _Json) -> list[Node]:
        """Return what a paragraph can keep of a block: its content, or its address and caption."""
        props = block["props"]
        runs = [Run(props.get("name") or props["url"], href=props["url"])] if isinstance(props.get("url"), str) else []
        if props.get("caption"):
            runs.append(Run(f"\n{props['caption']}"))
        return [*self._inline([run for run in runs if run.text]), *self._inline_of(block.get("content"))]

    def _inline_of(self, content: object, is_code: bool = False) -> list[Node]:
        """Return inline content; for a table, its rows as lines."""
        if not isinstance(content, Mapping):
            return self._inline(read_runs(content, ignore), is_code)
        runs = [
            run
            for row in content.get("rows", ())
            for index, cell in enumerate(row["cells"])
            for run in (Run("\t" if index else "\n"), *read_runs(cell["content"], ignore))
        ]
        return self._inline(runs[1:])

    def _rows(self, table: _Json) -> list[Node]:
        rows = [row["cells"] for row in table["rows"]]
        grid = lay_out([(cell["props"]["colspan"], cell["props"]["rowspan"]) for cell in row] for row in rows)
        built = []
        for number, (row, places) in enumerate(zip(rows, grid.cells, strict=True)):
            cells = []
            for index, (cell, place) in enumerate(zip(row, places, strict=True)):
                is_header = number < table.get("headerRows", 0) or index < table.get("headerCols", 0)
                kind = self._schema.nodes["tableHeader" if is_header else "tableCell"]
                widths = table["columnWidths"][place.column :][: place.colspan]
                attrs = self._attrs(kind, "tableCell", {**cell["props"], "colwidth": widths if any(widths) else None})
                line = self._fitter.textblock(
                    self._schema.nodes["tableParagraph"], None, self._inline_of(cell["content"])
                )
                cells.append(kind.create(attrs, line))
            built.append(self._fitter.create(self._schema.nodes["tableRow"], None, cells))
        return built

    def _inline(self, runs: list[Run], is_code: bool = False) -> list[Node]:
        nodes: list[Node] = []
        start = 0
        while start < len(runs):
            first, end = runs[start], start + 1
            if first.node is None:
                nodes += self._styled(first, is_code)
                start = end
                continue
            while first.text and end < len(runs) and runs[end].node is first.node:
                end += 1
            text = [node for run in runs[start:end] for node in self._styled(run, is_code)]
            nodes += self._custom(first.node, text)
            start = end
        return nodes

    def _custom(self, data: _Json, text: list[Node]) -> list[Node]:
        kind = self._schema.nodes.get(data["type"])
        if kind is None or not kind.is_inline or kind.is_text or (kind.is_leaf and text):
            self._warn("dropped-content", f"the schema has no inline content {data['type']!r}; any text of it is kept")
            return text
        content = text or self._inline_of(data.get("content"))
        props = dict(data["props"])
        if "user" in kind.attrs and "label" not in kind.attrs and props.get("label") and not props.get("user"):
            props["user"] = props.pop("label")  # the name that BlockNote's own example gives a mention's label
        return [self._fitter.create(kind, self._attrs(kind, "", props), content)]

    def _styled(self, run: Run, is_code: bool) -> list[Node]:
        """Return a run's text. As in BlockNote, a line end has no marks, except in code."""
        marks = self._marks(run) if run.styles or run.href is not None else ()
        if run.text and (is_code or not marks or "\n" not in run.text):
            return [self._schema.text(run.text, marks)]
        pieces = [piece for line in run.text.split("\n") for piece in ("\n", line)][1:]
        return [self._schema.text(piece, () if piece == "\n" else marks) for piece in pieces if piece]

    def _marks(self, run: Run) -> tuple[Mark, ...]:
        wanted: list[Mark] = []
        for name, value in (*run.styles.items(), *([("link", {"href": run.href})] if run.href is not None else ())):
            if self._strict:
                look_up(self._schema.marks, name, "style")
            try:
                wanted += marks_from_style(self._schema.marks[name], value)
            except (KeyError, ContentError):
                self._warn("dropped-style", f"the schema has no style {name}: {brief(value)}")
        return tuple(wanted) if len(wanted) < 2 else compatible_marks(wanted, self._warn)
