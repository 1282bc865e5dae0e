"""What takes the place of a block or an inline node where a schema or a format lacks its type.

Each substitute is one step simpler, and the steps end at a paragraph or at text: math becomes a code block, which
becomes a paragraph of code. Whoever takes a substitute gives the warning.
"""

from collections.abc import Callable, Container, Iterable, Mapping
from functools import lru_cache
from typing import Any

import attrs

from prosetree.conversions.blocks.model import (
    PLACEMENT,
    Block,
    BlockCell,
    Cell,
    Inline,
    InlineContent,
    Link,
    Table,
    Text,
    as_lines,
    runs,
)
from prosetree.conversions.report import Reporter
from prosetree.schema import MarkType, NodeType, Schema, block_schema
from prosetree.schema.blocks.definitions import BLOCKS, INLINE, LATER_TYPES
from prosetree.schema.blocks.spec import is_block_schema, is_users_type
from prosetree.schema.presets.meanings import meanings_of

_KEPT_PROPS = (*sorted(PLACEMENT), "indent", "textAlignment")
_MEANINGS = {"math": ("math", False), "inlineMath": ("math", True), "toggle": ("details", False)}
"""The later types that other schemas have too, each with its meaning there and whether it is inline."""


def _types_of(schema: Schema) -> dict[str, NodeType | MarkType]:
    return {**schema.nodes, **schema.marks}


@lru_cache(maxsize=64)
def later_types_in(schema: Schema) -> frozenset[str]:
    """Return those of the later built-in types that a schema holds, as they are or as a type that means the same."""
    if is_block_schema(schema):
        kinds = _types_of(schema)
        return frozenset([name for name in LATER_TYPES if name in kinds and not is_users_type(kinds[name])])
    meanings = meanings_of(schema)
    found = {name for name, (meaning, inline) in _MEANINGS.items() if meanings.node(meaning, inline=inline)}
    return frozenset(found | {"toggle"} if "toggleListItem" in schema.nodes and "toggle" not in schema.nodes else found)


@lru_cache(maxsize=64)
def own_types(schema: Schema) -> frozenset[str]:
    """Return the names of later built-in types that mean a type of the application's own under this schema.

    No built-in rule reads or writes a type of such a name: it is a custom type like any other.
    """
    meanings, is_blocks = meanings_of(schema), is_block_schema(schema)
    kinds = _types_of(schema)
    names = LATER_TYPES.intersection(kinds) - later_types_in(schema)
    return frozenset([name for name in names if is_blocks or meanings.of(kinds[name]) is None])


def is_built_in(type: str) -> bool:
    """Tell whether the formats know a block or inline type by this name."""
    return is_built_in_block(type) or is_built_in_inline(type) or type in block_schema().nodes


def is_built_in_block(type: str) -> bool:
    """Tell whether this is a block type that readers may give, whether or not the schema at hand has it."""
    return type in BLOCKS or type in _BLOCKS


def is_built_in_inline(type: str) -> bool:
    """Tell whether this is an inline type that readers may give, whether or not the schema at hand has it."""
    return type in INLINE or type in _INLINE


def simpler_block(block: Block) -> Block:
    """Return the substitute for a block, with the same id, place and children. By default it is a paragraph."""
    type, content, props = _BLOCKS.get(block.type, _lines)(block)
    kept = {name: block.props[name] for name in _KEPT_PROPS if name in block.props}
    return Block(type, content, props=kept | props, children=block.children, id=block.id)


def simpler_inline(item: Inline) -> Text | Link | Inline:
    """Return the substitute for an inline node, in the same styles. By default it is the node's text."""
    return _INLINE.get(item.type, _text)(item)


def kept_apart(blocks: Iterable[Block], names: Container[str]) -> list[Block]:
    """Return blocks in which the types of these names are `unknown` ones, so that nothing takes them for a namesake."""

    def inline(item: Text | Link | Inline) -> Any:
        if isinstance(item, Link):
            return attrs.evolve(item, content=list(map(inline, item.content)))
        if isinstance(item, Inline) and item.type in names:
            return Inline("unknownInline", {"name": item.type, "data": {"attrs": item.props}}, item.styles)
        return item

    def cell(given: Cell) -> Cell:
        if isinstance(given, BlockCell):
            return BlockCell.of(kept_apart(given.blocks, names), header=given.header, props=given.props)
        return attrs.evolve(given, content=list(map(inline, given.content)))

    def block(given: Block) -> Block:
        rows = (
            [[cell(each) for each in row] for row in given.content.rows] if isinstance(given.content, Table) else None
        )
        content = list(map(inline, given.content)) if isinstance(given.content, tuple) else Table(rows or ())
        changed = attrs.evolve(given, content=content, children=kept_apart(given.children, names))
        return as_unknown(changed) if given.type in names else changed

    return [block(each) for each in blocks]


def has_body(block: Block, own: Container[str]) -> bool:
    """Tell whether a block's children are inside it, so that what follows it in an item cannot join them."""
    return block.type not in own and bool(BLOCKS.get(block.type, {}).get("body"))


def with_callouts_as_quotes(blocks: Iterable[Block], schema: Schema, report: Reporter) -> Iterable[Block]:
    """Return siblings in which each callout is a quote that holds its body, if `schema` has nothing of that name."""
    if "callout" in schema.nodes:
        return blocks
    found: list[Block] = []
    for block in blocks:
        if block.type != "callout" or "listType" in block.props:
            found.append(block)
            continue
        report("changed-block", "the schema has no callouts, so this one became a quote", block_id=block.id)
        head = simpler_block(block)
        quoted: list[tuple[Block, list[Block]]] = [(attrs.evolve(head, props={**head.props, "listStart": 1}), [])]
        for child in block.children:
            if "listType" in child.props or child.type == "callout":
                quoted[-1][1].append(child)
            else:
                quoted.append((attrs.evolve(child, props={**child.props, "listType": "Blockquote"}), [*child.children]))
        found += [attrs.evolve(each, children=children) for each, children in quoted]
    return found


def as_unknown(block: Block) -> Block:
    """Return a block as an `unknown` one that remembers its type and its props."""
    kept = {prop: block.props[prop] for prop in PLACEMENT if prop in block.props}
    own = {prop: value for prop, value in block.props.items() if prop not in kept}
    return attrs.evolve(block, type="unknown", props={**kept, "name": block.type, "data": {"attrs": own}})


_Parts = tuple[str, InlineContent, dict[str, Any]]


def _lines(block: Block) -> _Parts:
    return "paragraph", as_lines([attrs.evolve(block, children=())]), {}


def _in_style(name: str) -> Callable[[Block], _Parts]:
    def paragraph(block: Block) -> _Parts:
        content: list[Text | Link | Inline] = []
        for item, link in runs(() if isinstance(block.content, Table) else block.content):
            styled = attrs.evolve(item, styles={**item.styles, name: True})
            content.append(styled if link is None else Link(link.href, [styled], link.title))
        return "paragraph", tuple(content), {}

    return paragraph


def _with_box(block: Block) -> _Parts:
    return "paragraph", (Text("[x] " if block.props.get("checked") else "[ ] "), *_lines(block)[1]), {}


def _marker_and_title(block: Block) -> _Parts:
    """Return the first line of the quote that a callout is in Markdown. It says the kind, and may go back there."""
    kind, title = str(block.props.get("kind", "note")), _lines(block)[1]
    fold = {"open": "+", "closed": "-"}.get(str(block.props.get("fold")), "")
    marker = f"[!{kind}]{fold} " if title else f"[!{kind.upper()}]{fold}"
    return "paragraph", (Text(marker), *title), {} if "listType" in block.props else {"listType": "Blockquote"}


_BLOCKS: Mapping[str, Callable[[Block], _Parts]] = {
    "heading": _in_style("bold"),
    "code-block": _in_style("code"),
    "todo": _with_box,
    "math": lambda block: ("code-block", (Text(block.text),), {"language": "latex"}),
    "toggle": _lines,
    "footnote": lambda block: ("paragraph", (Text(f"[{block.props.get('label', '')}] "), *_lines(block)[1]), {}),
    "callout": _marker_and_title,
}


def _text(item: Inline) -> Text:
    return Text(item.text, item.styles)


def _linked_description(item: Inline) -> Text | Link:
    url = str(item.props.get("url") or "")
    is_data = url.startswith("data:")
    text = Text(str(item.props.get("alt") or ("" if is_data else url)), item.styles)
    return Link(url, [text]) if url and not is_data else text


def _variable(item: Inline) -> Inline:
    return Inline("variable", {"name": str(item.props.get("id") or ""), "label": item.text or None}, item.styles)


_INLINE: Mapping[str, Callable[[Inline], Text | Link | Inline]] = {
    "inlineImage": _linked_description,
    "inlineMath": lambda item: Text(f"${item.text}$" if item.text else "", item.styles),
    "mention": _variable,
    "emoji": _text,
}
