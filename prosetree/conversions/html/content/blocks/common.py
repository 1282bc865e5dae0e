"""What the rules of several block types share."""

import re
from collections.abc import Callable, Mapping
from itertools import islice
from typing import Any

import attrs

from prosetree.conversions.blocks.model import Block, InlineContent, Table, Text
from prosetree.conversions.html.dom import Element
from prosetree.conversions.html.read.context import DecodeContext, Decoded, TagDecoder, Unwrap
from prosetree.conversions.html.read.levels import LEVEL
from prosetree.conversions.html.write.context import EncodeContext
from prosetree.schema.blocks.spec import ALIGNMENTS

OWN_LINES = Unwrap(block=True)
"""A decoder's answer for an element that means no more than that its content stands on lines of its own."""
_MOST_ALIKE = 16
_PLAIN_NUMBER = re.compile(r"[0-9]{1,6}(\.[0-9]{1,4})?")


def alignment_props(context: DecodeContext) -> dict[str, str]:
    """Return the props that give a block the alignment in force."""
    return {"textAlignment": context.alignment} if context.alignment else {}


def direction_props(context: DecodeContext) -> dict[str, str]:
    """Return the props that give a block the direction in force."""
    return {"dir": "rtl"} if context._format.is_rtl else {}


def unless_too_deep(
    decoder: TagDecoder, counts: Callable[[DecodeContext, Element], bool] = lambda *_: True
) -> TagDecoder:
    """Return `decoder`, guarded so that an element inside 16 others of its tag gives only its content.

    Some decoders go over all the blocks inside their element again, without making children of them. The limit on block
    depth then never stops them, and nested elements would cost quadratic time. `counts` picks the elements to guard.
    """

    def decode(context: DecodeContext, element: Element) -> Decoded:
        alike = (around for around in reversed(context._path) if around.tag == element.tag)
        if (
            len(context._path) <= _MOST_ALIKE
            or not counts(context, element)
            or not any(islice(alike, _MOST_ALIKE, None))
        ):
            return decoder(context, element)
        context.warn(
            "flattened-blocks", f"<{element.tag}> is inside {_MOST_ALIKE} others, so only its content was kept"
        )
        return OWN_LINES

    return decode


def is_nested(block: Block) -> bool:
    """Tell whether a block that was just read belongs under the one before it: it is in a list, or has a level."""
    return "listType" in block.props or LEVEL in block.props


def with_children(blocks: list[tuple[Block, list[Block]]]) -> list[Block]:
    """Return each block with the blocks that were gathered for it added to its children."""
    return [attrs.evolve(block, children=[*block.children, *more]) if more else block for block, more in blocks]


def alignment_style(props: Mapping[str, Any]) -> str | None:
    """Return the CSS for the alignment among `props`, if there is one."""
    alignment = props.get("textAlignment")
    return f"text-align: {alignment}" if alignment in ALIGNMENTS else None


def block_element(
    context: EncodeContext, tag: str, block: Block, inner: str, attributes: Mapping[str, object] | None = None
) -> str:
    """Return the element `tag` around the HTML `inner`, with the alignment and level of `block`."""
    if "textAlignment" in block.props and (style := alignment_style(block.props)):
        attributes = {"style": style, **(attributes or {})}
    return f"{context.start_tag(tag, block, attributes)}{inner}</{tag}>"


def inline_of(block: Block) -> InlineContent:
    """Return a block's inline content; for a table, its text."""
    return (Text(block.text),) if isinstance(block.content, Table) else block.content


def is_only_text(block: Block) -> bool:
    """Tell whether a block has no inline nodes in it."""
    return all(isinstance(item, Text) for item in inline_of(block))


def source_text(context: EncodeContext, block: Block) -> str:
    """Return the text of a block that is source in another language, with a warning if it holds any more."""
    if not is_only_text(block):
        context.warn("dropped-content", f"an inline node in a {block.type} became text")
    return block.text


def is_plain_number(value: object) -> bool:
    """Tell whether a width is written with few enough digits to be read back exactly."""
    return _PLAIN_NUMBER.fullmatch(str(value)) is not None
