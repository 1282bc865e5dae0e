"""Paragraphs, headings, code, dividers, the elements that only group them, and those that are never shown."""

import re
from collections.abc import Callable, Iterable
from itertools import islice

from prosetree.conversions.blocks.model import Block, Inline, Link, Text, runs
from prosetree.conversions.html import tags
from prosetree.conversions.html.decode_context import DecodeContext, Decoded, TagDecoder, Unwrap
from prosetree.conversions.html.dom import Element
from prosetree.conversions.html.levels import indented

INLINE_IMAGE_MARK = "data-inline"
"""On a paragraph whose only content is an image that is nevertheless inline."""
_LANGUAGE_CLASS = re.compile(r"(?<!\S)(?:language|lang)-(\S+)")
_OWN_LINES = Unwrap(block=True)
_MOST_ALIKE = 16


def aligned(context: DecodeContext) -> dict[str, str]:
    """Return the props that say the alignment in force."""
    return {"textAlignment": context.alignment} if context.alignment else {}


def own_lines(context: DecodeContext, element: Element) -> Decoded:
    return _OWN_LINES


def unless_too_deep(
    decoder: TagDecoder, counts: Callable[[DecodeContext, Element], bool] = lambda *_: True
) -> TagDecoder:
    """Return `decoder`, except that an element that `counts` and is inside very many of its kind gives only its lines.

    It is for decoders that go over all the blocks inside them again without making children of them.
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
        return _OWN_LINES

    return decode


def _paragraph(context: DecodeContext, element: Element) -> Decoded:
    if INLINE_IMAGE_MARK in element.attrs:
        return Block("paragraph", context.decode_inline(element.children), props=aligned(context))
    blocks = context.decode_blocks(element.children)
    # The empty paragraphs that a parser makes of bad markup, as around a list in a <p>, are nobody's blank lines.
    return blocks or ([Block(props=aligned(context))] if element.has_end_tag else [])


def _heading(context: DecodeContext, element: Element) -> Decoded:
    props = {"level": int(element.tag[1])}
    blocks = context.decode_blocks(element.children, Block("heading", props=props))
    if not blocks:
        return Block("heading", props=props | aligned(context))
    if blocks[0].type == "paragraph" and "listType" not in blocks[0].props:
        blocks[0] = Block("heading", blocks[0].content, props={**blocks[0].props, **props})
    return blocks


def _code_block(context: DecodeContext, element: Element) -> Decoded:
    content = context.collect_inline_text(element.children, trim_single_trailing_newline=True)
    if any(isinstance(item, Link) for item in content):
        context.warn("dropped-style", "a code block cannot hold links, so only their text was kept")
    plain = [Text(item.text) if isinstance(item, Text) else Inline(item.type, item.props) for item, _ in runs(content)]
    return Block("code-block", plain, props={"language": _language(element)})


def _language(pre: Element) -> str:
    for element in (*pre.child_elements("code")[:1], pre):
        found = _LANGUAGE_CLASS.search(element.get("class"))
        if language := (found and found[1]) or element.get("data-language") or element.get("data-lang"):
            return language
    return ""


def _definition(context: DecodeContext, element: Element) -> Decoded:
    return indented(context.decode_blocks(element.children), 1)


def _dialog(context: DecodeContext, element: Element) -> Decoded:
    return _OWN_LINES if "open" in element.attrs else _never_shown(context, element)


def _never_shown(context: DecodeContext, element: Element) -> Decoded:
    context.drop_hidden(element)
    return None


DECODERS: list[tuple[str | Iterable[str], TagDecoder]] = [
    (tags.SECTIONS | {"dt", "form", "legend"}, own_lines),
    ("p", _paragraph),
    (tags.HEADINGS, unless_too_deep(_heading)),
    (tags.PREFORMATTED, _code_block),
    ("hr", lambda context, element: Block("divider")),
    ("center", lambda context, element: Unwrap(block=True, alignment="center")),
    ("dd", unless_too_deep(_definition)),
    ("dialog", _dialog),
    ("script template noscript noembed noframes datalist", _never_shown),
    ("base basefont bgsound keygen link meta param source style title track wbr", lambda context, element: None),
]
