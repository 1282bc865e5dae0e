"""Toggles: a `details` element, whose `summary` is the block's text and whose other content is its children."""

from prosetree.conversions.blocks.model import Block
from prosetree.conversions.html.content.blocks.common import inline_of
from prosetree.conversions.html.content.rules import BlockRule, ElementRule, Rule
from prosetree.conversions.html.dom import Element
from prosetree.conversions.html.read.context import DecodeContext, Decoded
from prosetree.conversions.html.write.context import EncodeContext


def _decode(context: DecodeContext, element: Element) -> Decoded:
    summary = element.child_elements("summary")[:1]
    body = [node for node in element.children if node not in summary]
    props = {"open": "open" in element.attrs}
    return Block("toggle", context.decode_inline(summary), props=props, children=context.decode_blocks(body))


def _encode(context: EncodeContext, block: Block) -> str:
    opening = context.start_tag("details", block, {"open": True} if block.props.get("open") else None)
    summary = context.encode_inline(inline_of(block))
    return f"{opening}<summary>{summary}</summary>{context.encode_children(block, nested=True)}</details>"


RULES: list[Rule] = [
    ElementRule("details", _decode, gives="toggle"),
    BlockRule("toggle", _encode, {"open"}, holds_children=True),
]
