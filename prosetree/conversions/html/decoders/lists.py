"""Lists and quotes. Each gives its blocks a `listType`, and makes children of those that have one already."""

from collections.abc import Iterable, Iterator
from itertools import groupby

import attrs

from prosetree.conversions.blocks.model import Block, Inline
from prosetree.conversions.html import tags
from prosetree.conversions.html.css import style_of
from prosetree.conversions.html.decode_context import DecodeContext, Decoded, TagDecoder
from prosetree.conversions.html.decoders.blocks import unless_too_deep
from prosetree.conversions.html.decoders.values import whole_number
from prosetree.conversions.html.dom import Element, HtmlNode, is_blank
from prosetree.conversions.html.levels import LEVEL, indented, with_props, without
from prosetree.schema.blocks.spec import MAX_START

BULLET_MARK = "data-bullet"
"""On a task item that has a bullet as well as its checkbox."""


def _list(context: DecodeContext, element: Element) -> Decoded:
    if "reversed" in element.attrs:
        context.warn("dropped-prop", "a list cannot count down, so this one counts up")
    before: list[Block] = []
    items: list[tuple[Block, list[Block]]] = []
    for is_sublist, nodes in groupby(_without_holders(element.children), _is_list):
        blocks = context.decode_blocks(nodes)
        for block in indented(blocks, 1) if is_sublist and not items else blocks:
            if not is_sublist and (block.type == "todo" or block.props.get("listType") in ("Ordered", "Unordered")):
                items.append((block, []))
            else:
                (items[-1][1] if items else before).append(block)  # what stands beside an item belongs to it
    start = whole_number(element.get("start"), -MAX_START, MAX_START) if element.tag == "ol" else None
    return before + _numbered(_with_children(items), 1 if start is None else start)


def _has_no_items(context: DecodeContext, element: Element) -> bool:
    return all(is_blank(node) or _is_list(node) for node in element.children)


def _is_list(node: HtmlNode | None) -> bool:
    return isinstance(node, Element) and node.tag in tags.LISTS


def _without_holders(nodes: list[HtmlNode]) -> Iterator[HtmlNode]:
    """Yield a list's children. An item that shows no marker, and only holds a sublist, gives way to that."""
    for node in nodes:
        if isinstance(node, Element) and node.tag == "li" and _shows_no_marker(node):
            shown = [child for child in node.children if not is_blank(child)]
            yield from shown if shown and all(map(_is_list, shown)) else [node]
        else:
            yield node


def _shows_no_marker(item: Element) -> bool:
    style = style_of(item)
    if style.get("display") == "none" or "hidden" in item.attrs:
        return False  # nor does it show anything else
    return style.get("list-style-type", style.get("list-style")) == "none" or style.get("display") == "block"


def _numbered(items: list[Block], start: int) -> list[Block]:
    """Leave `listStart` on the first item, and on those whose number does not follow from the one before."""
    expected: int | None = None
    for index, item in enumerate(items):
        if "listType" not in item.props:
            continue
        number = item.props.get("listStart", start if expected is None else expected)
        if number != expected:
            items[index] = with_props(item, listStart=number)
        elif "listStart" in item.props:
            items[index] = attrs.evolve(item, props=without(item.props, "listStart"))
        expected = number + 1
    return items


def _item(context: DecodeContext, element: Element) -> Decoded:
    blocks = context.decode_blocks(element.children)
    first = next((node for node in element.children if not is_blank(node)), None)
    if not blocks or _is_nested(blocks[0]) or _is_list(first):
        blocks.insert(0, Block())
    elif isinstance(first, Element) and first.tag not in tags.BLOCKS:
        blocks = _with_checkbox_in_its_line(blocks, element)
    own, *children = blocks
    props = dict(own.props)
    if context.list_tag == "ol":
        props["listType"] = "Ordered"
        if (number := whole_number(element.get("value"), -MAX_START, MAX_START)) is not None:
            props["listStart"] = number
    elif own.type != "todo" or BULLET_MARK in element.attrs:
        props["listType"] = "Unordered"
    return Block(own.type, own.content, props=props, children=[*own.children, *children])


def _with_checkbox_in_its_line(blocks: list[Block], item: Element) -> list[Block]:
    """Join a loose checkbox to the paragraph after it, beside which a style sheet would show it."""
    match blocks:
        case [Block(type="todo", content=()) as box, Block(type="paragraph") as line, *rest] if not _is_nested(line):
            return [attrs.evolve(line, type="todo", props={**line.props, **box.props}), *rest]
        case [Block(type="todo", content=()) as box, Block(type="image", content=()) as image, *rest] if not _is_nested(
            image
        ) and [child.tag for child in item.child_elements()[:2]] == ["input", "p"]:
            picture = Inline("inlineImage", without(image.props, "textAlignment"))
            return [attrs.evolve(box, content=[picture]), *rest]
    return blocks


def _quote(context: DecodeContext, element: Element) -> Decoded:
    quoted: list[tuple[Block, list[Block]]] = []
    for block in context.decode_blocks(element.children) or [Block()]:
        if not _is_nested(block):
            quoted.append((with_props(block, listType="Blockquote"), []))
        elif quoted:
            quoted[-1][1].append(block)
        else:
            quoted.append((Block(props={"listType": "Blockquote"}), [block]))
    first, *rest = _with_children(quoted)
    return [with_props(first, listStart=1), *rest]


def _is_nested(block: Block) -> bool:
    return "listType" in block.props or LEVEL in block.props


def _with_children(blocks: list[tuple[Block, list[Block]]]) -> list[Block]:
    return [attrs.evolve(block, children=[*block.children, *more]) if more else block for block, more in blocks]


DECODERS: list[tuple[str | Iterable[str], TagDecoder]] = [
    (tags.LISTS, unless_too_deep(_list, _has_no_items)),
    ("li", _item),
    ("blockquote", _quote),
]
