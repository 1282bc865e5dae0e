"""Lists and quotes."""

from collections.abc import Sequence

from prosetree.conversions.blocks.model import Block
from prosetree.conversions.html.decoders.lists import BULLET_MARK
from prosetree.conversions.html.encode_context import EncodeContext, GroupEncoder
from prosetree.conversions.html.escaping import start_tag

LIST_TAGS = {"Unordered": "ul", "Ordered": "ol"}


def _list_tag(block: Block) -> str | None:
    list_type = block.props.get("listType")
    return "ul" if list_type is None and block.type == "todo" else LIST_TAGS.get(list_type or "")


def _list(context: EncodeContext, items: Sequence[Block]) -> str:
    tag, start = _list_tag(items[0]) or "ul", items[0].props.get("listStart")
    opening = start_tag(tag, {"start": start}) if tag == "ol" and start not in (None, 1) else f"<{tag}>"
    return f"{opening}{''.join([_item(context, item) for item in items])}</{tag}>"


def _item(context: EncodeContext, item: Block) -> str:
    own = context.encode_block(item, level_is_given=True)
    # An empty first line needs its <p>, or the block after it would take its place.
    is_needed = not item.content and item.children and not _is_grouped(item.children[0])
    if own.startswith("<p>") and own.find("</p>") == len(own) - 4 and not is_needed:
        own = own[3:-4]
    has_both = item.type == "todo" and item.props.get("listType") == "Unordered"
    opening = context.start_tag("li", item, {BULLET_MARK: True} if has_both else None)
    children = context.encode_children(item, nested=True) if item.children else ""
    return f"{opening}{own}{children}</li>"


def _is_grouped(block: Block) -> bool:
    return "listType" in block.props or block.type == "todo"


def _quote(context: EncodeContext, blocks: Sequence[Block]) -> str:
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
    return f"{context.start_tag('blockquote', blocks[0])}{''.join(written)}</blockquote>"


GROUP_ENCODERS = {
    "list": GroupEncoder(_list_tag, _list),
    "quote": GroupEncoder(lambda block: block.props.get("listType") == "Blockquote" or None, _quote),
}
