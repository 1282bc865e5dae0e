"""What takes the place of a block or an inline node where a schema or a format lacks its type.

Each substitute is one step simpler, and the steps end at a paragraph or at text: math becomes a code block, which
becomes a paragraph of code. Whoever takes a substitute gives the warning.
"""

from collections.abc import Callable, Mapping
from typing import Any

import attrs

from prosetree.conversions.blocks.model import (
    PLACEMENT,
    Block,
    Inline,
    InlineContent,
    Link,
    Table,
    Text,
    as_lines,
    runs,
)
from prosetree.schema import block_schema
from prosetree.schema.blocks.definitions import BLOCKS, INLINE

_KEPT_PROPS = (*sorted(PLACEMENT), "indent", "textAlignment")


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


_BLOCKS: Mapping[str, Callable[[Block], _Parts]] = {
    "heading": _in_style("bold"),
    "code-block": _in_style("code"),
    "todo": _with_box,
    "math": lambda block: ("code-block", (Text(block.text),), {"language": "latex"}),
    "toggle": _lines,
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
