"""Paragraphs and dividers."""

from prosetree.conversions.blocks.model import Block
from prosetree.conversions.html.content.blocks.common import (
    alignment_props,
    block_element,
    direction_props,
    inline_of,
)
from prosetree.conversions.html.content.rules import (
    BlockRule,
    ElementRule,
    Rule,
    always,
)
from prosetree.conversions.html.dom import Element
from prosetree.conversions.html.read.context import DecodeContext, Decoded
from prosetree.conversions.html.read.flow import lone_image
from prosetree.conversions.html.write.context import EncodeContext

_INLINE_IMAGE_MARK = "data-inline"
"""On a paragraph whose only content is an image that is nevertheless inline."""


def _decode(context: DecodeContext, element: Element) -> Decoded:
    if _INLINE_IMAGE_MARK in element.attrs:
        return Block("paragraph", context.decode_inline(element.children), props=alignment_props(context))
    blocks = context.decode_blocks(element.children)
    # The empty paragraphs that a parser makes of bad markup, as around a list in a <p>, are nobody's blank lines.
    return blocks or ([Block(props=alignment_props(context) | direction_props(context))] if element.has_end_tag else [])


def _encode(context: EncodeContext, block: Block) -> str:
    content = inline_of(block)
    mark = {_INLINE_IMAGE_MARK: True} if lone_image(content) else None
    return block_element(context, "p", block, context.encode_inline(content), mark)


def encode_as_paragraph(context: EncodeContext, block: Block) -> str:
    """Write the text of a block whose type has no encoder, with a warning."""
    name = block.props.get("name") if block.type == "unknown" else block.type
    if block.children and not block.content:
        context.warn(
            "dropped-formatting", f"HTML has no form for the block {name!r}, so only its children were written"
        )
        return ""
    context.warn("dropped-formatting", f"HTML has no form for the block {name!r}, so it was written as a paragraph")
    return f"{context.start_tag('p', block)}{context.encode_inline(inline_of(block))}</p>"


RULES: list[Rule] = [
    ElementRule("p", _decode),
    BlockRule("paragraph", _encode, {"textAlignment"}),
    ElementRule("hr", always(Block("divider"))),
    BlockRule("divider", lambda context, block: context.start_tag("hr", block)),
]
