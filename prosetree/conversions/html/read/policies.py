"""What a profile may choose to do with unknown tags, and with inline content outside any block."""

import re
from collections.abc import Iterator
from itertools import groupby

from prosetree.conversions.html.dom import Element, HtmlNode, TextNode, is_blank, tags
from prosetree.conversions.html.read.context import DecodeContext, Decoded, Unwrap

_NEWLINE = re.compile(r"\r\n|[\r\n]")


def keep_content(context: DecodeContext, element: Element) -> Decoded:
    """Read an unknown element's content in its place."""
    return Unwrap(block=element.tag in tags.BLOCKS)


def keep_content_and_warn(context: DecodeContext, element: Element) -> Decoded:
    """Read an unknown element's content in its place, with a warning."""
    context.warn("unknown-tag", f"<{element.tag}> is not known, so only its content was kept")
    return keep_content(context, element)


def _is_inline(node: HtmlNode, context: DecodeContext) -> bool:
    """Tell whether a node is known inline content. Unknown elements, metadata and what holds blocks are not."""
    if isinstance(node, TextNode):
        return True
    if node.tag in tags.METADATA or context.profile.tag_decoder_for(node.tag) is None:
        return False
    return node.tag not in tags.BLOCKS and not any(node.find_all(*tags.BLOCKS))


def drop_inline(nodes: list[HtmlNode], context: DecodeContext) -> list[HtmlNode]:
    """Return top-level nodes without the inline content between them, for each stretch of which there is a warning."""
    kept: list[HtmlNode] = []
    for is_inline, group in groupby(nodes, lambda node: _is_inline(node, context)):
        run = list(group)
        if not is_inline:
            kept += run
        elif not all(map(is_blank, run)):
            context.warn("dropped-content", "inline content outside any block was left out", _paragraph(run))
    return kept


def split_at_newlines(nodes: list[HtmlNode], context: DecodeContext) -> list[HtmlNode]:
    """Return top-level nodes with a paragraph for each line of inline content: n newlines leave n - 1 empty ones."""
    split: list[HtmlNode] = []
    for is_inline, group in groupby(nodes, lambda node: _is_inline(node, context)):
        if not is_inline:
            split += group
            continue
        lines: list[list[HtmlNode]] = [[]]
        for node in group:
            first, *rest = _lines(node, context.source) if isinstance(node, TextNode) else [node]
            lines[-1].append(first)
            lines += [[part] for part in rest]
        inner = range(1, len(lines) - 1)
        split += [
            _paragraph(line) for index, line in enumerate(lines) if index in inner or not all(map(is_blank, line))
        ]
    return split


def _lines(text: TextNode, source: str) -> Iterator[HtmlNode]:
    start = text.start
    for line in text.text.split("\n"):
        newline = _NEWLINE.search(source, start, text.end)
        yield TextNode(line, start, newline.start() if newline else text.end)
        start = newline.end() if newline else text.end


def _paragraph(nodes: list[HtmlNode]) -> Element:
    return Element("p", {}, nodes, nodes[0].start, nodes[-1].end, has_end_tag=True)
