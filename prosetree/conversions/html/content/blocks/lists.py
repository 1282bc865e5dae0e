"""Bulleted lists, numbered lists and tasks.

A list is not a block. Its items are neighbouring blocks that have a `listType`, and a sublist is an item's children.
A task is a `todo` block, which HTML shows as an item with a checkbox.
"""

from collections.abc import Iterator, Sequence
from itertools import groupby

import attrs

from prosetree.conversions.blocks.model import Block, Inline
from prosetree.conversions.blocks.substitutes import has_body
from prosetree.conversions.html.content.blocks.common import (
    block_element,
    direction_props,
    inline_of,
    is_nested,
    unless_too_deep,
    with_children,
)
from prosetree.conversions.html.content.rules import (
    BlockRule,
    ElementRule,
    GroupRule,
    Rule,
)
from prosetree.conversions.html.dom import Element, HtmlNode, is_blank, tags
from prosetree.conversions.html.dom.css import style_of
from prosetree.conversions.html.dom.values import numbering_of, whole_number
from prosetree.conversions.html.read.context import DecodeContext, Decoded
from prosetree.conversions.html.read.levels import indented, with_props, without
from prosetree.conversions.html.write.context import EncodeContext, GroupEncoder
from prosetree.conversions.html.write.escaping import start_tag
from prosetree.errors import brief
from prosetree.schema.blocks.spec import MAX_START

LIST_TAGS = {"Unordered": "ul", "Ordered": "ol"}
_NUMBERINGS = ("1", "a", "A", "i", "I")
_PLAIN_LINES = ("<p>", '<p dir="rtl">', '<p dir="ltr">')
_BULLET_MARK = "data-bullet"
"""On a task item that has a bullet as well as its checkbox."""


def _decode_list(context: DecodeContext, element: Element) -> Decoded:
    if "reversed" in element.attrs:
        context.warn("dropped-prop", "a list cannot count down, so this one counts up")
    before: list[Block] = []
    items: list[tuple[Block, list[Block]]] = []
    for is_sublist, nodes in groupby(_without_holders(element), _is_list):
        blocks = context.decode_blocks(nodes)
        for block in indented(blocks, 1) if is_sublist and not items else blocks:
            if not is_sublist and (block.type == "todo" or block.props.get("listType") in ("Ordered", "Unordered")):
                items.append((block, []))
            else:
                (items[-1][1] if items else before).append(block)  # what stands beside an item belongs to it
    start = whole_number(element.get("start"), -MAX_START, MAX_START) if element.tag == "ol" else None
    blocks = _numbered(with_children(items), 1 if start is None else start)
    if blocks and element.tag == "ol" and element.attrs:
        blocks[0] = _with_numbering(context, element, blocks[0])
    return before + blocks


def _with_numbering(context: DecodeContext, element: Element, first: Block) -> Block:
    """Keep a list's letters or Roman numerals, or warn. Not so for a sublist: editors choose those by its depth."""
    numbering = numbering_of(element)
    if context._has_room_for("orderedList.numbering") and (numbering != "1" or element.get("type") == "1"):
        return with_props(first, listAttrs={"numbering": numbering})
    if numbering != "1" and len(context._lists) == 1:
        context.warn("dropped-prop", f"this list was numbered from {numbering!r}, and now has digits")
    return first


def _has_no_items(context: DecodeContext, element: Element) -> bool:
    return all(is_blank(node) or _is_list(node) for node in element.children)


def _is_list(node: HtmlNode | None) -> bool:
    return isinstance(node, Element) and node.tag in tags.LISTS


def _without_holders(element: Element) -> Iterator[HtmlNode]:
    """Yield a list's children. An item that is there only to hold the sublist of the one before gives way to that.

    It is known by showing no marker, by its `value` (Lexical), or by its place, unless that would renumber the rest.
    """
    items = element.child_elements("li")
    for node in element.children:
        if isinstance(node, Element) and node.tag == "li" and _holds_only_lists(node):
            can_go = node is not items[0] and (element.tag != "ol" or node is items[-1])
            if not _is_hidden(node) and (can_go or "value" in node.attrs or _shows_no_marker(node)):
                yield from node.child_elements()
                continue
        yield node


def _holds_only_lists(item: Element) -> bool:
    return all(_is_list(child) or is_blank(child) for child in item.children) and any(map(_is_list, item.children))


def _is_hidden(item: Element) -> bool:
    return style_of(item).get("display") == "none" or "hidden" in item.attrs


def _shows_no_marker(item: Element) -> bool:
    style = style_of(item)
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


def _decode_item(context: DecodeContext, element: Element) -> Decoded:
    blocks = context.decode_blocks(element.children)
    first = next((node for node in element.children if not is_blank(node)), None)
    if (
        not blocks
        or is_nested(blocks[0])
        or _is_list(first)
        or (blocks[1:] and has_body(blocks[0], context.profile._own_types))
    ):
        blocks.insert(0, Block(props=direction_props(context)))
    elif isinstance(first, Element) and first.tag not in tags.BLOCKS:
        blocks = _with_checkbox_in_its_line(blocks, element)
    own, *children = blocks
    props = dict(own.props)
    if context.list_tag == "ol":
        props["listType"] = "Ordered"
        if (number := whole_number(element.get("value"), -MAX_START, MAX_START)) is not None:
            props["listStart"] = number
    elif own.type != "todo" or _BULLET_MARK in element.attrs:
        props["listType"] = "Unordered"
    return Block(own.type, own.content, props=props, children=[*own.children, *children])


def _with_checkbox_in_its_line(blocks: list[Block], item: Element) -> list[Block]:
    """Join a loose checkbox to the paragraph after it, beside which a style sheet would show it."""
    match blocks:
        case [Block(type="todo", content=()) as box, Block(type="paragraph") as line, *rest] if not is_nested(line):
            return [attrs.evolve(line, type="todo", props={**line.props, **box.props}), *rest]
        case [Block(type="todo", content=()) as box, Block(type="image", content=()) as image, *rest] if not is_nested(
            image
        ) and [child.tag for child in item.child_elements()[:2]] == ["input", "p"]:
            picture = Inline("inlineImage", without(image.props, "textAlignment"))
            return [attrs.evolve(box, content=[picture]), *rest]
    return blocks


def _list_tag(block: Block) -> str | None:
    list_type = block.props.get("listType")
    return "ul" if list_type is None and block.type == "todo" else LIST_TAGS.get(list_type or "")


def _encode_list(context: EncodeContext, items: Sequence[Block]) -> str:
    tag, start = _list_tag(items[0]) or "ul", items[0].props.get("listStart")
    attributes = {"start": start} if tag == "ol" and start not in (None, 1) else {}
    if own := items[0].props.get("listAttrs"):
        if tag == "ol" and own in [{"numbering": numbering} for numbering in _NUMBERINGS]:
            attributes["type"] = own["numbering"]
        else:
            context.warn("dropped-prop", f"HTML has no place for {brief(own)} on a list")
    if items[0].props.get("dir") == "rtl":  # the list's own direction decides the side of its indentation
        attributes["dir"] = context._stated_direction(items[0])
    opening = start_tag(tag, attributes) if attributes else f"<{tag}>"
    return f"{opening}{''.join([_encode_item(context, item, item is items[0]) for item in items])}</{tag}>"


def _encode_item(context: EncodeContext, item: Block, is_first: bool) -> str:
    own = context.encode_block(item, level_is_given=True)
    # An empty first line needs its <p>, or the block after it would take its place, or its sublist would be
    # taken for that of the item before.
    is_needed = not item.content and item.children and not (is_first and _is_grouped(item.children[0]))
    if own.startswith(_PLAIN_LINES) and own.find("</p>") == len(own) - 4 and not is_needed:
        own = own[own.index(">") + 1 : -4]
    has_both = item.type == "todo" and item.props.get("listType") == "Unordered"
    opening = context.start_tag("li", item, {_BULLET_MARK: True} if has_both else None)
    children = context.encode_children(item, nested=True) if item.children else ""
    return f"{opening}{own}{children}</li>"


def _is_grouped(block: Block) -> bool:
    return "listType" in block.props or block.type == "todo"


def _encode_todo(context: EncodeContext, block: Block) -> str:
    box = start_tag("input", {"type": "checkbox", "disabled": True, "checked": bool(block.props.get("checked"))})
    return block_element(
        context, "p", block, f"{box} {context.encode_inline(inline_of(block))}" if block.content else box
    )


RULES: list[Rule] = [
    ElementRule(tags.LISTS, unless_too_deep(_decode_list, _has_no_items)),
    ElementRule("li", _decode_item),
    GroupRule("list", GroupEncoder(_list_tag, _encode_list), lambda block: "listAttrs" not in block.props),
    BlockRule("todo", _encode_todo, {"checked", "textAlignment"}),
]
