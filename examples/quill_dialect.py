"""A flat, Quill-style dialect of HTML, built from public names alone.

Lists do not nest: each item has its level in a class. Lines of loose text are paragraphs, and the tags for styles are
the short ones. Run it to see a document go both ways.
"""

import re
from collections.abc import Iterator, Sequence
from typing import Any

import attrs

import prosetree
from prosetree import Block
from prosetree.conversions.html import (
    DEFAULT_PROFILE,
    DecodeContext,
    Element,
    EncodeContext,
    GroupEncoder,
    SupportSet,
    escape_attribute,
)

LIST_TAGS = {"Unordered": "ul", "Ordered": "ol"}
STYLES = {"bold", "italic", "underline", "strike", "code"}


def read_item(context: DecodeContext, element: Element) -> Block:
    """Read an item as usual, and move it in by its class. The reader then nests it under the item above."""
    item = context.tag_decoder_for("li")(context, element)
    level = re.search(r"\bql-indent-([1-8])\b", element.get("class"))
    return attrs.evolve(item, props={**item.props, "indent": int(level[1])}) if level else item


def with_levels(blocks: Sequence[Block], base: int) -> Iterator[tuple[Block, int]]:
    for block in blocks:
        level = base + block.props.get("indent", 0)
        yield block, level
        yield from with_levels(block.children, level + 1)


def write_list(context: EncodeContext, items: Sequence[Block]) -> str:
    """Write items and all their descendants as one flat run, with a new list wherever the kind changes."""
    html, open_tag = "", None
    for block, level in with_levels(items, 0):
        tag = LIST_TAGS.get(block.props.get("listType"))
        if tag != open_tag:
            html += (f"</{open_tag}>" if open_tag else "") + (f"<{tag}>" if tag else "")
            open_tag = tag
        if tag:
            indent = f' class="ql-indent-{level}"' if level else ""
            is_text = block.type == "paragraph"
            inner = (
                context.encode_inline(block.content) if is_text else context.encode_block(block, level_is_given=True)
            )
            html += f"<li{indent}>{inner}</li>"
        else:
            context.warn("dropped-prop", "this dialect indents only list items", block)
            html += context.encode_block(block, level_is_given=True)
        if block.props.get("listStart") is not None:
            context.warn("dropped-prop", "this dialect cannot restart a list", block)
    return html + (f"</{open_tag}>" if open_tag else "")


def write_paragraph(context: EncodeContext, block: Block) -> str:
    if context.level_of(block):
        context.warn("dropped-prop", "this dialect indents only list items")
    if block.props.keys() - {"indent", "listType", "listStart"}:
        context.warn("dropped-prop", "this dialect's paragraphs have no props")
    return f"<p>{context.encode_inline(block.content)}</p>"


def write_link(context: EncodeContext, link: dict[str, str]) -> tuple[str, str]:
    return f'<a rel="nofollow noreferrer noopener" target="_blank" href="{escape_attribute(link["href"])}">', "</a>"


def is_supported(block: Block) -> bool:
    """Paragraphs of text, and lists of one kind all the way down."""
    kind = block.props.get("listType")
    if block.type != "paragraph" or block.props.keys() - {"listType"} or kind not in (None, *LIST_TAGS):
        return False
    fits = all(kind and child.props.get("listType") == kind for child in block.children)
    return fits and DEFAULT_PROFILE.support_set.supports_block(block)


def is_supported_span(name: str, value: Any) -> bool:
    if name == "link":
        return value["title"] is None and DEFAULT_PROFILE.support_set.supports_span(name, value)
    return name in STYLES


QUILL = (
    DEFAULT_PROFILE.with_parser_policy(block_separator="newline")
    .without_source_rule("quill")
    .with_tag_decoder("li", read_item)
    .with_group_encoder("list", GroupEncoder(lambda block: LIST_TAGS.get(block.props.get("listType")), write_list))
    .with_block_encoder("paragraph", write_paragraph)
    .with_span_encoder("link", write_link)
    .with_span_encoder("bold", lambda context, value: ("<b>", "</b>"))
    .with_span_encoder("italic", lambda context, value: ("<i>", "</i>"))
    .with_support_set(SupportSet(is_supported, is_supported_span))
)

if __name__ == "__main__":
    flat = 'To <b>do</b>\n<ul><li>Pack</li><li class="ql-indent-1">Socks</li><li>Go</li></ul>'
    doc = prosetree.loads(flat, "html", profile=QUILL)
    print(prosetree.dumps(doc, "html"))
    print(prosetree.dumps(doc, "html", profile=QUILL))
