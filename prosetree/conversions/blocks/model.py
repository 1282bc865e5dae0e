"""Blocks: the view of a document in which users speak, and which every format is read into and written from."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any, TypeAlias, overload

import attrs

from prosetree.errors import ContentError, brief
from prosetree.schema.blocks.definitions import BLOCKS
from prosetree.schema.values import EMPTY, SCALARS, FlatDict, freeze

PLACEMENT = frozenset({"listType", "listStart", "listAttrs", "itemAttrs", "quoteAttrs"})
"""The props that describe the list or the quote around a block, not the block."""

MaybeNone: TypeAlias = Any
"""In a union, says that a value can be `None` without making every caller check, as the standard library's stubs do.

A block has an id once it is in a document whose schema has ids, and those are the blocks whose ids programs use.
"""


def _record(value: Mapping[str, Any] | None) -> Mapping[str, Any]:
    if not value:
        return EMPTY
    if type(value) is FlatDict:
        return value
    if type(value) is dict:  # Most are a few plain values, for which this loop is quicker than `freeze`.
        for name in value:
            if type(name) is not str or type(value[name]) not in SCALARS:
                break
        else:
            return FlatDict(value)
    frozen = freeze(value)
    if not isinstance(frozen, dict):
        raise ContentError(f"props and styles must be a dict, not {brief(value)}")
    return frozen


def _string(value: str) -> str:
    if not isinstance(value, str):
        raise ContentError(f"expected a string, not {brief(value)}")
    return value


def _items(values: Iterable[Any], kinds: tuple[type, ...]) -> tuple[Any, ...]:
    """Return `values` as a tuple of `kinds`; where text is allowed, a string stands for unstyled text."""
    if type(values) is not tuple and type(values) is not list:
        if type(values) is str and Text in kinds:
            return (Text(values),) if values else ()
        is_one = isinstance(values, (str, dict, Table, *kinds)) or not isinstance(values, Iterable)
        values = [values] if is_one else [*values]
    for value in values:
        if not isinstance(value, kinds):
            if not (isinstance(value, str) and Text in kinds):
                raise ContentError(f"expected {' or '.join(kind.__name__ for kind in kinds)}, not {brief(value)}")
            return _items([Text(each) if isinstance(each, str) else each for each in values if each != ""], kinds)
    return tuple(values)


def _link_content(values: str | Iterable[str | Text | Inline]) -> tuple[Text | Inline, ...]:
    return _items(values, (Text, Inline))


def inline_content(values: InlineLike) -> InlineContent:
    """Return inline content as a tuple, in which each string has become a `Text`."""
    return _items(values, _INLINE_KINDS)


def _block_content(values: InlineLike | Table) -> InlineContent | Table:
    return values if isinstance(values, Table) else _items(values, _INLINE_KINDS)


def _rows(rows: Iterable[Iterable[Cell | InlineLike]]) -> tuple[tuple[Cell, ...], ...]:
    lines = _items(rows, (list, tuple))
    return tuple([tuple([cell if isinstance(cell, Cell) else Cell(cell) for cell in row]) for row in lines])


def as_blocks(values: Iterable[Block]) -> tuple[Block, ...]:
    """Return one block or several as a tuple, or raise a `ContentError` for anything else."""
    return _items(values, (Block,))


@attrs.frozen(init=False, repr=False)
class Text:
    """A run of text, in which "\\n" is a line break, with styles such as `{"bold": True, "textColor": "red"}`."""

    text: str = attrs.field(converter=_string)
    styles: Mapping[str, Any] = attrs.field(default=EMPTY, converter=_record)

    def __init__(self, text: str, styles: Mapping[str, Any] | None = EMPTY) -> None:
        _set_text(self, text if type(text) is str else _string(text))
        _set_styles(self, styles if styles is EMPTY else _record(styles))

    def __repr__(self) -> str:
        return f"Text({self.text!r}, {self.styles!r})" if self.styles else f"Text({self.text!r})"


@attrs.frozen
class Inline:
    """An inline node that is not text, such as a `variable` or an `inlineImage`."""

    type: str
    props: Mapping[str, Any] = attrs.field(default=EMPTY, converter=_record)
    styles: Mapping[str, Any] = attrs.field(default=EMPTY, converter=_record)

    @property
    def text(self) -> str:
        """What stands for it in plain text: its label, "@" and a name, an emoji, TeX, "[1]" for a note."""
        name, props = own_name_and_props(self.type, self.props)
        if self.type == "variable":
            return str(props.get("label") or props.get("name", ""))
        if name == "mention":
            label = props.get("label") or props.get("id") or props.get("user")
            return f"{props.get('trigger', '@')}{label}" if label else ""
        if self.type == "emoji" and props.get("name"):
            return _emoji(str(props["name"]))
        if self.type == "footnoteRef" and "label" in props:
            return f"[{props['label']}]"
        if self.type == "inlineMath":
            return str(props.get("tex", ""))
        label = props.get("label")
        return label if isinstance(label, str) else ""


def own_name_and_props(type: str, props: Mapping[str, Any]) -> tuple[str, Mapping[str, Any]]:
    """Return the name and the props of a custom type, which may have had to travel as an unknown one."""
    data = props.get("data") if type in ("unknown", "unknownInline") and "name" in props else None
    if isinstance(data, Mapping):
        fields = data.get("blocknote")
        own = fields.get("props") if isinstance(fields, Mapping) else data.get("attrs")
        if isinstance(own, Mapping):
            return props["name"], own
    return type, props


def _emoji(name: str) -> str:
    """Return the emoji for one of GitHub's short codes, which Tiptap uses, or else the code between colons."""
    from emoji import emojize

    # The library's aliases give these two codes the meanings that they had before Unicode added such emoji.
    return emojize(f":{name}:", language="en" if name in ("beetle", "egg") else "alias")


@attrs.frozen
class Link:
    """Linked content."""

    href: str
    content: tuple[Text | Inline, ...] = attrs.field(converter=_link_content)
    title: str | None = None

    @property
    def text(self) -> str:
        """Its content as plain text."""
        return plain_text(self.content)


InlineContent: TypeAlias = tuple[Text | Link | Inline, ...]
InlineLike: TypeAlias = str | Iterable[str | Text | Link | Inline]


@attrs.frozen(init=False)
class Cell:
    """A table cell. Its props are `colspan`, `rowspan` and `textAlignment`, where they are not the usual."""

    content: InlineContent = attrs.field(default=(), converter=inline_content)
    header: bool = attrs.field(default=False, kw_only=True)
    """Whether it is a header cell."""
    props: Mapping[str, Any] = attrs.field(default=EMPTY, converter=_record, kw_only=True)

    def __init__(
        self, content: InlineLike = (), *, header: bool = False, props: Mapping[str, Any] | None = EMPTY
    ) -> None:
        _set_cell_content(self, _items(content, _INLINE_KINDS))
        _set_header(self, header)
        _set_cell_props(self, _record(props))

    @property
    def text(self) -> str:
        """Its content as plain text."""
        return plain_text(self.content)


@attrs.frozen
class BlockCell(Cell):
    """A cell that holds `blocks`, such as a list or several paragraphs, as HTML's and Tiptap's cells can.

    Its `content` has a line for each of them. Code that knows only `Cell` uses that, and must warn that it did.
    """

    blocks: tuple[Block, ...] = attrs.field(converter=as_blocks, kw_only=True)

    @classmethod
    def of(cls, blocks: Iterable[Block], *, header: bool = False, props: Mapping[str, Any] = EMPTY) -> Cell:
        """Return the cell that holds `blocks`: a plain `Cell` if they are just one plain paragraph."""
        given = as_blocks(blocks) or (Block(),)
        if len(given) == 1 and given[0].type == "paragraph" and not (given[0].props or given[0].children):
            content = given[0].content
            return Cell(as_lines(given) if isinstance(content, Table) else content, header=header, props=props)
        return cls(as_lines(given), header=header, props=props, blocks=given)


@attrs.frozen
class Table:
    """The content of a `table` block: rows of cells, each of which may be just its content.

    To iterate over it, or index it, gives the inline content of all its cells, as for the content of any other block.
    """

    rows: tuple[tuple[Cell, ...], ...] = attrs.field(converter=_rows)

    @property
    def text(self) -> str:
        """Its rows as lines of plain text, with a tab between cells."""
        return "\n".join("\t".join(cell.text for cell in row) for row in self.rows)

    def __iter__(self) -> Iterator[Text | Link | Inline]:
        return (item for row in self.rows for cell in row for item in cell.content)

    def __len__(self) -> int:
        return sum(len(cell.content) for row in self.rows for cell in row)

    def __bool__(self) -> bool:
        return True  # also if its cells are empty

    @overload
    def __getitem__(self, index: int) -> Text | Link | Inline: ...
    @overload
    def __getitem__(self, index: slice) -> InlineContent: ...
    def __getitem__(self, index: int | slice) -> Text | Link | Inline | InlineContent:
        return tuple(self)[index]


@attrs.frozen(init=False, repr=False)
class Block:
    """An immutable block with its children. A plain string is short for unstyled content.

    `props` holds the attributes of its type, less those that are `None`, and these, which any block may have:
    `listType` ("Unordered", "Ordered" or "Blockquote") makes it a list item or a quoted block; `listStart` begins a new
    list here, at that number; `indent` adds levels beyond its nesting. A block without an `id` gets one in a document.
    """

    type: str = "paragraph"
    """The name of its type, such as "paragraph", "heading", "todo" or "table"."""
    content: InlineContent | Table = attrs.field(default=(), converter=_block_content)
    """Its runs of text, links and other inline nodes, or for a table a `Table`."""
    props: Mapping[str, Any] = attrs.field(default=EMPTY, converter=_record, kw_only=True)
    children: tuple[Block, ...] = attrs.field(default=(), converter=as_blocks, kw_only=True)
    """The blocks that are nested under it."""
    id: str | MaybeNone = attrs.field(default=None, kw_only=True)

    def __init__(
        self,
        type: str = "paragraph",
        content: InlineLike | Table = (),
        *,
        props: Mapping[str, Any] | None = EMPTY,
        children: Iterable[Block] = (),
        id: str | None = None,
    ) -> None:
        _set_type(self, type)
        _set_content(self, content if isinstance(content, Table) else _items(content, _INLINE_KINDS))
        _set_props(self, props if props is EMPTY else _record(props))
        _set_children(self, () if children == () else _items(children, (Block,)))
        _set_id(self, id)

    @property
    def rows(self) -> tuple[tuple[Cell, ...], ...]:
        """A table's rows of cells. Any other block has none."""
        return self.content.rows if isinstance(self.content, Table) else ()

    @property
    def text(self) -> str:
        """Its own content as plain text, without its children's."""
        return self.content.text if isinstance(self.content, Table) else plain_text(self.content)

    def __repr__(self) -> str:
        parts = [repr(self.type)]
        if isinstance(self.content, Table):
            parts.append(repr(self.content))
        elif self.content:
            parts.append(repr(self.text if self.content == (Text(self.text),) else list(self.content)))
        named = {"props": self.props, "children": list(self.children), "id": self.id}
        return f"Block({', '.join(parts + [f'{name}={value!r}' for name, value in named.items() if value])})"


def _setters(kind: type[attrs.AttrsInstance]) -> list[Callable[[object, object], None]]:
    return [vars(kind)[field.name].__set__ for field in attrs.fields(kind)]


_INLINE_KINDS = (Text, Link, Inline)

# Every conversion makes many texts, cells and blocks. So their constructors are written out, to pass by the converters
# where those have nothing to do, and set the slots directly. A subclass that is made with attrs has the converters.
_set_text, _set_styles = _setters(Text)
_set_cell_content, _set_header, _set_cell_props = _setters(Cell)
_set_type, _set_content, _set_props, _set_children, _set_id = _setters(Block)


def is_bare_wrapper(block: Block) -> bool:
    """Tell whether a block is a custom type that only holds others, as a column does. It is no line of its own."""
    return bool(block.children) and not block.content and (block.type == "unknown" or block.type not in BLOCKS)


def plain_text(content: InlineContent) -> str:
    """Return inline content without its styles and links."""
    return "".join([item.text for item in content])


def prop_names(props: Mapping[str, Any]) -> list[str]:
    """Return the names of props for a warning. Those that are kept under "foreign" are named as "foreign.name"."""
    foreign = props.get("foreign")
    if not isinstance(foreign, Mapping):
        return list(props)
    return [*(name for name in props if name != "foreign"), *(f"foreign.{name}" for name in foreign)]


def as_lines(blocks: Iterable[Block]) -> InlineContent:
    """Return blocks and their descendants as inline content, with a line for each block and each row of a table.

    An image stays an image, and other media become links.
    """
    lines: list[InlineContent] = []
    for block, _ in walk(blocks):
        if isinstance(block.content, Table):
            lines += [joined([cell.content for cell in row], "\t") for row in block.content.rows]
            continue
        url = block.props.get("url")
        if block.type == "image":
            shown = {name: value for name, value in block.props.items() if name not in (*PLACEMENT, "textAlignment")}
            lines.append((Inline("inlineImage", shown),))
        elif url and "url" in BLOCKS.get(block.type, EMPTY).get("urls", ()):
            lines.append((Link(url, block.props.get("name") or url),))
        if block.content or (block.type == "paragraph" and not block.children):
            lines.append(block.content)
    return joined(lines, "\n")


def joined(parts: Iterable[InlineContent], separator: str) -> InlineContent:
    """Return several pieces of inline content as one, with unstyled text between them."""
    return tuple([item for part in parts for item in (Text(separator), *part)][1:])


def runs(content: InlineContent) -> Iterator[tuple[Text | Inline, Link | None]]:
    """Yield each piece of inline content with the link that it is in."""
    for item in content:
        if isinstance(item, Link):
            for inner in item.content:
                yield inner, item
        else:
            yield item, None


def walk(blocks: Iterable[Block]) -> Iterator[tuple[Block, int]]:
    """Yield blocks and their descendants in document order, each with its depth from 0."""
    stack = [iter(blocks)]
    while stack:
        block = next(stack[-1], None)
        if block is None:
            stack.pop()
            continue
        yield block, len(stack) - 1
        if block.children:
            stack.append(iter(block.children))


def all_blocks(blocks: Iterable[Block]) -> Iterator[Block]:
    """Yield what `walk` does, without depths, and after a table also the blocks that its cells hold."""
    stack = [iter(blocks)]
    while stack:
        block = next(stack[-1], None)
        if block is None:
            stack.pop()
            continue
        yield block
        if block.children:
            stack.append(iter(block.children))
        if isinstance(block.content, Table):
            cells = [cell for row in block.content.rows for cell in row if isinstance(cell, BlockCell)]
            stack.append(iter([inner for cell in cells for inner in cell.blocks]))


def list_runs(blocks: Iterable[Block]) -> Iterator[tuple[str | None, list[Block]]]:
    """Split siblings into runs with their `listType`: each list, each quote, and each stretch of other blocks."""
    run: list[Block] = []
    current = None
    for block in blocks:
        list_type = block.props.get("listType")
        if list_type == "Group":
            list_type = None
        if run and (list_type != current or (list_type and block.props.get("listStart") is not None)):
            yield current, run
            run = []
        current = list_type
        run.append(block)
    if run:
        yield current, run
