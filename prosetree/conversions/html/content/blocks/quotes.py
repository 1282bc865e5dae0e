"""Quotes. A quote is not a block: like the items of a list, the blocks in it have a `listType`, "Blockquote"."""

from collections.abc import Sequence

from prosetree.conversions.blocks.model import Block
from prosetree.conversions.blocks.substitutes import has_body
from prosetree.conversions.html.content.blocks.common import (
    is_nested,
    with_children,
)
from prosetree.conversions.html.content.rules import (
    ElementRule,
    GroupRule,
    Rule,
)
from prosetree.conversions.html.dom import Element
from prosetree.conversions.html.read.context import DecodeContext, Decoded
from prosetree.conversions.html.read.levels import with_props
from prosetree.conversions.html.write.context import EncodeContext, GroupEncoder


def _decode(context: DecodeContext, element: Element) -> Decoded:
    quoted: list[tuple[Block, list[Block]]] = []
    for block in context.decode_blocks(element.children) or [Block()]:
        if not is_nested(block):
            quoted.append((with_props(block, listType="Blockquote"), []))
        elif quoted and not has_body(quoted[-1][0], context.profile._own_types):
            quoted[-1][1].append(block)
        else:
            quoted.append((Block(props={"listType": "Blockquote"}), [block]))
    first, *rest = with_children(quoted)
    return [with_props(first, listStart=1), *rest]


def _encode(context: EncodeContext, blocks: Sequence[Block]) -> str:
    opening = context.start_tag("blockquote", blocks[0])
    written = []
    for block in blocks:
        if context.level_of(block) != context.level_of(blocks[0]):
            context.warn("dropped-prop", "the blocks of one quote cannot differ in indent", block)
        own = context.encode_block(block, level_is_given=True)
        # Inside a quote, only a list or a quote is taken for the children of the block before it.
        nested = all("listType" in child.props for child in block.children) or None
        if block is blocks[0] and own == "<p></p>" and block.children and nested:
            own = ""
        written.append(own + context.encode_children(block, nested=nested))
    return f"{opening}{''.join(written)}</blockquote>"


def _is_quoted(block: Block) -> bool:
    return block.props.get("listType") == "Blockquote"


RULES: list[Rule] = [
    ElementRule("blockquote", _decode),
    GroupRule(
        "quote",
        GroupEncoder(lambda block: _is_quoted(block) or None, _encode),
        lambda block: not (_is_quoted(block) and block.props.get("indent")),
    ),
]
