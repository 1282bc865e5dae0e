"""Headings."""

from prosetree.conversions.blocks.model import Block
from prosetree.conversions.html.content.blocks.common import (
    alignment_props,
    block_element,
    inline_of,
    unless_too_deep,
)
from prosetree.conversions.html.content.rules import (
    BlockRule,
    ElementRule,
    Rule,
)
from prosetree.conversions.html.dom import Element, tags
from prosetree.conversions.html.read.context import DecodeContext, Decoded
from prosetree.conversions.html.write.context import EncodeContext


def _decode(context: DecodeContext, element: Element) -> Decoded:
    props = {"level": int(element.tag[1])}
    blocks = context.decode_blocks(element.children, Block("heading", props=props))
    if not blocks:
        return Block("heading", props=props | alignment_props(context))
    if blocks[0].type == "paragraph" and "listType" not in blocks[0].props:
        blocks[0] = Block("heading", blocks[0].content, props={**blocks[0].props, **props})
    return blocks


def _encode(context: EncodeContext, block: Block) -> str:
    return block_element(
        context, f"h{int(block.props.get('level', 2))}", block, context.encode_inline(inline_of(block))
    )


RULES: list[Rule] = [
    ElementRule(tags.HEADINGS, unless_too_deep(_decode)),
    BlockRule("heading", _encode, {"level", "textAlignment"}),
]
