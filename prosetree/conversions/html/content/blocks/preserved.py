"""Unknown elements that are kept as their source, under the policy "preserve"."""

from collections.abc import Mapping
from typing import Any

from prosetree.conversions.blocks.model import Block
from prosetree.conversions.html.dom import Element
from prosetree.conversions.html.read.context import DecodeContext, Decoded
from prosetree.conversions.html.read.policies import keep_content_and_warn
from prosetree.conversions.html.read.reader import read_html
from prosetree.conversions.html.write.context import EncodeContext
from prosetree.conversions.report import Reporter

PRESERVED = "html.preserved"
"""The `name` of an `unknown` block that holds HTML as it was written."""


def preserve(context: DecodeContext, element: Element) -> Decoded:
    """Keep the source of an element that stands among blocks. In a line of text, keep only its content."""
    if not context.is_block_context:
        return keep_content_and_warn(context, element)
    data = {"tagName": element.tag, "rawHtml": context.raw_slice_of(element)}
    return Block("unknown", props={"name": PRESERVED, "data": data})


def preserved_source(props: Mapping[str, Any]) -> str | None:
    """Return the HTML that an `unknown` block with these props holds, if it holds any."""
    data = props.get("data") if props.get("name") == PRESERVED else None
    source = data.get("rawHtml") if isinstance(data, Mapping) else None
    return source if isinstance(source, str) else None


def encode_preserved(context: EncodeContext, block: Block) -> str | None:
    """Write preserved HTML as it is if the caller trusts it, and otherwise write what it shows."""
    source = preserved_source(block.props)
    if source is None or context.raw_html:
        return source
    context.warn("dropped-raw-html", "preserved HTML is written only with raw_html=True, so what it shows was written")
    shown = read_html(source, Reporter(lambda warning: None), context.profile.with_unknown_tag_policy("strip"))
    return context.encode_blocks([each for each in shown if each.type != "unknown"])
