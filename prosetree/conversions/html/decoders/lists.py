"""Lists and quotes. Each gives its blocks a `listType`, and makes children of those that have one already."""

from collections.abc import Iterable
from itertools import groupby

import attrs

from prosetree.conversions.block import Block
from prosetree.conversions.html import tags
from prosetree.conversions.html.decode_context import DecodeContext, Decoded, TagDecoder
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
    for is_sublist, nodes in groupby(element.children, _is_list):
        blocks = context.decode_blocks(nodes)
        for block in indented(blocks, 1) if is_sublist and not items else blocks:
            if not is_sublist and (block.type == "todo" or block.props.get("listType") in ("Ordered", "Unordered")):
                items.append((block, []))
            else:
                (items[-1][1] if items else before).append(block)  # what stands beside an item belongs to it
    start = whole_number(element.get("start"), -MAX_START, MAX_START) if element.tag == "ol" else None
    return before + _numbered(_with_children(items), 1 if start is None else start)


def _is_list(node: HtmlNode | None) -> bool:
    return isinstance(node, Element) and node.tag in tags.LISTS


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
    nodes = _with_checkbox_in_its_line(element.children)
    blocks = context.decode_blocks(nodes)
    first = next((node for node in nodes if not is_blank(node)), None)
    if not blocks or _is_nested(blocks[0]) or _is_list(first):
        blocks.insert(0, Block())
    own, *children = blocks
    props = dict(own.props)
    if context.list_tag == "ol":
        props["listType"] = "Ordered"
        if (number := whole_number(element.get("value"), -MAX_START, MAX_START)) is not None:
            props["listStart"] = number
    elif own.type != "todo" or BULLET_MARK in element.attrs:
        props["listType"] = "Unordered"
    return Block(own.type, own.content, props=props, children=[*own.children, *children])


def _with_checkbox_in_its_line(nodes: list[HtmlNode]) -> list[HtmlNode]:
    """Move a checkbox that stands before an item's first paragraph into it, where a style sheet would show it."""
    shown = [index for index, node in enumerate(nodes) if not is_blank(node)]
    match [nodes[index] for index in shown[:2]]:
        case [Element(tag="input") as box, Element(tag="p" | "div") as line]:
            return [attrs.evolve(line, children=[box, *line.children]), *nodes[shown[1] + 1 :]]
    return nodes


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


DECODERS: list[tuple[str | Iterable[str], TagDecoder]] = [(tags.LISTS, _list), ("li", _item), ("blockquote", _quote)]
