"""Blocks to nodes of the block schema. This is where a list moves from its items onto a group.

Among blocks, each item says which list it is in (`listType`). In the tree a `blockGroup` says that for all of its
children, and a block has only one group. So a list that shares its parent with other blocks needs a block of its own to
hang from: a carrier, which is an empty paragraph that no one sees.

    Block("Intro")                       blockGroup Group
    Block("a", listType="Ordered")         blockContainer: paragraph "Intro"
    Block("b", listType="Ordered")         blockContainer: paragraph ""             <- the carrier
                                             blockGroup Ordered
                                               blockContainer: paragraph "a"
                                               blockContainer: paragraph "b"

A list that is all of a block's children needs no carrier: it is that block's group. There are two exceptions. The
document's own group is always plain. And an empty paragraph above a list would itself be read as a carrier and vanish,
so its list gets a real one. `tree_reader` undoes all this.
"""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

from prosetree.conversions.blocks.model import (
    Block,
    BlockCell,
    Cell,
    Inline,
    InlineContent,
    Link,
    Table,
    Text,
    as_blocks,
    list_runs,
    runs,
)
from prosetree.conversions.blocks.styles import marks_from_style
from prosetree.conversions.blocks.substitutes import (
    as_unknown,
    is_built_in_block,
    is_built_in_inline,
    simpler_block,
    simpler_inline,
    with_callouts_as_quotes,
)
from prosetree.conversions.report import ConversionWarning, Reporter
from prosetree.errors import ContentError, ProsetreeError, brief
from prosetree.limits import SHALLOW, admit_node_depth, current_limits
from prosetree.schema import Fragment, Mark, Node, NodeType, Schema
from prosetree.schema.blocks.ids import new_id
from prosetree.schema.blocks.spec import list_level, require_block_schema
from prosetree.schema.blocks.table_grid import check_cell_count
from prosetree.schema.fragment.fragment import fragment_of
from prosetree.schema.node import make_node, text_node
from prosetree.schema.schema import look_up
from prosetree.schema.values import EMPTY, FlatDict

_LIST_PROPS = ("listType", "listStart")
_LATER_PROPS = {"code-block": ("meta",)}
"""Props that are kept among the foreign ones, so that the attributes of a released type stay as they were stored."""


class TreeBuilder:
    """Builds valid nodes from blocks, and keeps the ids of all that it builds apart.

    With `strict`, a prop or style that the schema lacks is an error, unless it is given under "foreign".
    With `make_id`, it supplies missing ids and those of carriers, which are otherwise derived from their first item's.
    With `keep_unknown_types`, a type that the schema lacks becomes an `unknown` one of that name, and is no error.
    """

    def __init__(
        self,
        schema: Schema,
        report: Reporter,
        *,
        strict: bool = False,
        make_id: Callable[[], str] | None = None,
        keep_unknown_types: bool = False,
    ) -> None:
        require_block_schema(schema, "converting blocks")
        self.schema = schema
        self._report = report
        self._strict = strict
        self._make_id = make_id
        self._keep_unknown_types = keep_unknown_types
        self._limits = current_limits()
        self._ids: set[str] = set()
        self._carrier_ids: set[str] = set()
        self._reserved_ids: set[str] = set()
        self._block_id: str | None = None
        self._mark_sets: dict[object, tuple[Mark, ...]] = {}
        self._group, self._container = schema.nodes["blockGroup"], schema.nodes["blockContainer"]
        self._text, self._break = schema.nodes["text"], schema.nodes["hardBreak"]
        self._block_types = {name: kind for name, kind in schema.nodes.items() if kind.is_in_group("blockContent")}
        self._inline_types = {name: kind for name, kind in schema.nodes.items() if kind.is_inline and not kind.is_text}

    def document(self, blocks: Iterable[Block], front_matter: str | None = None) -> Node:
        """Return the document that holds `blocks`; for none, one empty paragraph."""
        given = as_blocks(blocks) or (Block(),)
        self.reserve_ids(given)
        return self.schema.top_node_type.create({"frontMatter": front_matter}, self.group(given, through_carrier=True))

    def reserve_ids(self, blocks: Iterable[Block]) -> None:
        """Keep carriers from taking the ids of blocks that are still to be built."""
        found = list(blocks)
        for block in found:  # It grows on the way.
            found += block.children
            if isinstance(block.id, str):
                self._reserved_ids.add(block.id)

    def group(self, blocks: Iterable[Block], depth: int = 1, lists_above: int = 0, *, through_carrier: bool) -> Node:
        """Return the group for siblings at `depth`, inside `lists_above` ordered or unordered lists.

        If the siblings are a single list, the group is that list, unless `through_carrier` asks for a plain group.
        """
        self._limits.check("block_depth", depth)
        if 4 * depth > SHALLOW:
            admit_node_depth(4 * depth + 4)
        found = list(list_runs(with_callouts_as_quotes(blocks, self.schema, self._report)))
        if len(found) == 1 and found[0][0] and not through_carrier:
            return self._list(found[0][1], 0, depth, lists_above)
        containers: list[Node] = []
        index = 0
        for list_type, run in found:
            if list_type:
                containers.append(self.carrier(self._list(run, index, depth, lists_above)))
            else:
                containers += self._containers(run, index, depth, lists_above)
            index += len(run)
        return self._group.create(None, containers)

    def carrier(self, group: Node) -> Node:
        """Return the carrier that holds a list among other siblings.

        Its id is derived from the first item's, so that the same blocks always give the same document.
        """
        carrier_id = self._make_id() if self._make_id else f"{group.child(0).attrs['id']}-list"
        if carrier_id in self._ids or carrier_id in self._reserved_ids:
            carrier_id = new_id()
        self._carrier_ids.add(carrier_id)
        return self._container.create({"id": carrier_id}, [self.schema.nodes["paragraph"].create(), group])

    def _list(self, run: list[Block], index: int, depth: int, lists_above: int) -> Node:
        list_type, start = run[0].props["listType"], run[0].props.get("listStart")
        given = {"listType": list_type, "listLevel": list_level(list_type, lists_above)}
        if list_type == "Ordered" and start is not None:
            given["start"] = start
        try:
            checked = self._group.compute_attrs(given)
        except ProsetreeError as error:
            error.path = "props.listStart" if error.path.endswith("start") else "props.listType"
            raise error.within(f"[{index}]") from None
        containers = self._containers(run, index, depth, lists_above + (list_type != "Blockquote"))
        return _parent(self._group, checked, fragment_of(containers))

    def _containers(self, run: list[Block], first_index: int, depth: int, lists_above: int) -> list[Node]:
        containers: list[Node] = []
        try:
            for block in run:
                containers.append(self.container(block, depth, lists_above))
        except ConversionWarning:
            raise
        except ProsetreeError as error:
            raise error.within(f"[{first_index + len(containers)}]") from None
        return containers

    def container(self, block: Block, depth: int = 1, lists_above: int = 0) -> Node:
        """Return a block's container. Its own `listType` is left to the group that the caller puts it in."""
        block_id = self._claim_id(block.id)
        if block.type not in self._block_types:
            block = self._substitute(block)
        content, outer = self.parts(block)
        outer["id"] = block_id
        parts = [content]
        if block.children:
            # An empty paragraph right above a list would read as its carrier.
            listed = block.props.get("listType") not in (None, "Group")
            blank = block.type == "paragraph" and content.node_size == 2 and not listed
            try:
                parts.append(self.group(block.children, depth + 1, lists_above, through_carrier=blank))
            except ConversionWarning:
                raise
            except ProsetreeError as error:
                raise error.within("children") from None
        try:
            return _parent(self._container, self._container._attributes.compute(outer), fragment_of(parts))
        except ProsetreeError as error:
            raise _as_prop(error) from None

    def _substitute(self, block: Block) -> Block:
        """Return what stands for a block whose type the schema lacks, or the block itself if that is an error."""
        name = block.type
        while block.type not in self._block_types and is_built_in_block(block.type):
            block = simpler_block(block)
        if block.type not in self._block_types and self._keep_unknown_types:
            block = as_unknown(block)
        if block.type != name:
            message = f"the schema has no block {name!r}, so this one is now of the type {block.type}"
            self._report("changed-block", message, block_id=self._block_id)
        return block

    def _claim_id(self, wanted: str | None) -> str:
        if wanted is not None and not isinstance(wanted, str):
            raise ContentError(f"a block's id must be a string, not {brief(wanted)}").within("id")
        block_id = wanted
        if not block_id or block_id in self._ids or block_id in self._carrier_ids:
            block_id = (self._make_id or new_id)()
            if wanted:
                self._report(
                    "duplicate-id", f"the id {wanted!r} is in use, so this block got another", block_id=block_id
                )
        self._ids.add(block_id)
        self._block_id = block_id
        return block_id

    def parts(self, block: Block) -> tuple[Node, dict[str, Any]]:
        """Return a block's content node, and the attributes that its props give its container."""
        kind = self._block_types.get(block.type) or look_up(self._block_types, block.type, "block type")
        own: dict[str, Any] = {}
        outer: dict[str, Any] = {}
        if block.props:
            foreign = {}
            for name, value in block.props.items():
                if name in kind.attrs:
                    own[name] = value
                elif name in self._container.attrs and name != "id":
                    outer[name] = value
                elif name not in _LIST_PROPS:
                    foreign[name] = value
            if foreign:
                known = [*kind.attrs, *_LIST_PROPS, "indent", *_LATER_PROPS.get(kind.name, ())]
                self._keep_foreign(outer, foreign, "prop", known)
        content = self._content(kind, block.content)
        try:
            return _parent(kind, kind._attributes.compute(own), content), outer
        except ProsetreeError as error:
            raise _as_prop(error) from None

    def _keep_foreign(self, values: dict[str, Any], foreign: dict[str, Any], what: str, known: Iterable[str]) -> None:
        for name in foreign if self._strict else ():
            look_up(dict.fromkeys(known), name, what)
        given = values.get("foreign") or {}
        values["foreign"] = given | foreign if isinstance(given, dict) else given

    def _content(self, kind: NodeType, content: InlineContent | Table) -> Fragment:
        if kind.name == "table":
            if not isinstance(content, Table) and content:
                raise ContentError("a table's content must be a Table of rows").within("content")
            return self._rows(content.rows if isinstance(content, Table) else ())
        if isinstance(content, Table) or (kind.is_leaf and content):
            what = "rows" if isinstance(content, Table) else "content"
            raise ContentError(f"a {kind.name} block cannot have {what}").within("content")
        return self.inline(content, kind) if content else Fragment.empty

    def _rows(self, rows: tuple[tuple[Cell, ...], ...]) -> Fragment:
        built = [[self._cell(cell) for cell in row] for row in (rows if any(rows) else [(Cell(),)])]
        check_cell_count(built)
        return Fragment([self.schema.nodes["tableRow"].create(None, row) for row in built])

    def _cell(self, cell: Cell) -> Node:
        kind = self.schema.nodes["tableHeader" if cell.header else "tableCell"]
        if isinstance(cell, BlockCell):
            message = "a cell of the block schema holds no blocks, so they became lines of text"
            self._report("dropped-formatting", message, block_id=self._block_id)
        own = dict(cell.props)
        if not own.keys() <= kind.attrs.keys():
            foreign = {name: value for name, value in own.items() if name not in kind.attrs}
            self._keep_foreign(own, foreign, "cell prop", kind.attrs)
        content = self.inline(cell.content, kind)
        return _parent(kind, kind._attributes.compute(own), content)

    def inline(self, content: InlineContent, parent: NodeType) -> Fragment:
        """Return inline content as the children of a `parent`, warning of the styles that it does not allow."""
        nodes: list[Node] = []
        for index, item in enumerate(content):
            try:
                if type(item) is Text and item.styles is EMPTY and item.text and "\n" not in item.text:
                    nodes.append(text_node(self._text, item.text, ()))
                elif isinstance(item, Link):
                    link = self.schema.marks["link"].create({"href": item.href, "title": item.title})
                    for inner in item.content:
                        marks = link.add_to_set(self.marks(inner.styles)) if inner.styles else (link,)
                        self._add_inline(nodes, inner, marks, parent)
                else:
                    self._add_inline(nodes, item, self.marks(item.styles) if item.styles else (), parent)
            except ConversionWarning:
                raise
            except ProsetreeError as error:
                raise _as_prop(error).within(f"content[{index}]") from None
        fragment = fragment_of(nodes)
        if parent.spec.get("content") != "inline*":
            parent.check_content(fragment)
        return fragment

    def _add_inline(self, nodes: list[Node], item: Text | Inline, marks: tuple[Mark, ...], parent: NodeType) -> None:
        if marks and parent.mark_set is not None and not parent.allows_marks(marks):
            lost = ", ".join(mark.type.name for mark in marks if not parent.allows_mark_type(mark.type))
            self._report("dropped-style", f"{parent.name} cannot hold the style {lost}", block_id=self._block_id)
            marks = parent.allowed_marks(marks)
        if isinstance(item, Inline):
            if item.type not in self._inline_types and is_built_in_inline(item.type):
                message = f"the schema has no inline type {item.type}; its text is kept"
                self._report("dropped-content", message, block_id=self._block_id)
                for simpler, _ in runs((simpler_inline(item),)):
                    self._add_inline(nodes, simpler, marks, parent)
            else:
                nodes.append(self._inline_node(item, marks))
        elif "\n" in item.text and parent.whitespace != "pre":
            for number, line in enumerate(item.text.split("\n")):
                if number:
                    nodes.append(self._break.create(None, None, marks))
                if line:
                    nodes.append(text_node(self._text, line, marks))
        elif item.text:
            nodes.append(text_node(self._text, item.text, marks))

    def _inline_node(self, item: Inline, marks: tuple[Mark, ...]) -> Node:
        if item.type not in self._inline_types and self._keep_unknown_types:
            message = f"the schema has no inline type {item.type!r}, so this one is now an unknownInline"
            self._report("changed-block", message, block_id=self._block_id)
            item = Inline("unknownInline", {"name": item.type, "data": {"attrs": item.props}})
        kind = look_up(self._inline_types, item.type, "inline type")
        for name in item.props.keys() - kind.attrs.keys():
            if self._strict:
                look_up(kind.attrs, name, f"{kind.name} prop")
            self._report("dropped-prop", f"{kind.name} has no prop {name!r}", block_id=self._block_id)
        return kind.create(item.props, None, marks)

    def marks(self, styles: Mapping[str, Any]) -> tuple[Mark, ...]:
        """Return the marks for a text's styles."""
        key = tuple(styles.items()) if type(styles) is FlatDict else styles  # A tuple is much quicker to hash.
        marks = self._mark_sets.get(key)
        if marks is not None:
            return marks
        known = self.schema.marks
        values = {name: value for name, value in styles.items() if name in known and value not in (None, False)}
        if foreign := {name: value for name, value in styles.items() if name not in known}:
            self._keep_foreign(values, foreign, "style", known)
        marks = ()
        for name, value in values.items():
            for mark in marks_from_style(known[name], {"styles": value} if name == "foreign" else value):
                marks = mark.add_to_set(marks)
        if lost := ", ".join(sorted(values.keys() - {mark.type.name for mark in marks})):
            self._report("dropped-style", f"another style on the same text excludes {lost}", block_id=self._block_id)
        else:
            self._mark_sets[key] = marks
        return marks


def _parent(kind: NodeType, checked: Mapping[str, Any], content: Fragment) -> Node:
    """Return what `kind.create` does, for attributes that have been checked."""
    return make_node(kind, checked, content, (), 1 if kind.is_leaf else content._size + 2, None)


def _as_prop(error: ProsetreeError) -> ProsetreeError:
    """Reword the place of an attribute's error for someone who gave props."""
    error.path = error.path.replace("attrs.", "props.", 1)
    return error
