"""Code blocks. Code in a line of text is a style."""

import re

from prosetree.conversions.blocks.model import Block, Inline, Link, Text, runs
from prosetree.conversions.html.content.blocks.common import (
    block_element,
    inline_of,
)
from prosetree.conversions.html.content.rules import (
    BlockRule,
    ElementRule,
    Rule,
)
from prosetree.conversions.html.dom import Element, tags
from prosetree.conversions.html.read.context import DecodeContext, Decoded
from prosetree.conversions.html.write.context import EncodeContext
from prosetree.conversions.html.write.escaping import start_tag
from prosetree.errors import brief

LANGUAGE = re.compile(r"""[^\s"'<>&`=\0]+""")
"""What can be the rest of one class name."""
_LANGUAGE_CLASS = re.compile(r"(?<!\S)(?:language|lang)-(\S+)")


def _decode(context: DecodeContext, element: Element) -> Decoded:
    content = context.collect_inline_text(element.children, trim_single_trailing_newline=True)
    if any(isinstance(item, Link) for item in content):
        context.warn("dropped-style", "a code block cannot hold links, so only their text was kept")
    plain = [Text(item.text) if isinstance(item, Text) else Inline(item.type, item.props) for item, _ in runs(content)]
    meta = {"meta": element.get("data-meta")} if element.get("data-meta") else {}
    return Block("code-block", plain, props={"language": _language(element), **meta})


def _language(pre: Element) -> str:
    for element in (*pre.child_elements("code")[:1], pre):
        found = _LANGUAGE_CLASS.search(element.get("class"))
        if language := (found and found[1]) or element.get("data-language") or element.get("data-lang"):
            return language
    return ""


def _encode(context: EncodeContext, block: Block) -> str:
    language = block.props.get("language")
    if language and not LANGUAGE.fullmatch(language):
        context.warn("dropped-prop", f"the language {brief(language)} cannot be part of a class name")
        language = None
    code = code_element(context.encode_inline(inline_of(block), preserve_newlines=True), language)
    return block_element(
        context, "pre", block, code, {"data-meta": block.props["meta"]} if "meta" in block.props else None
    )


def code_element(html: str, language: str | None) -> str:
    """Return the `code` element around escaped code. A last line end is doubled, as a browser does not show it."""
    unseen_newline = "\n" if html.endswith("\n") else ""
    opening = start_tag("code", {"class": f"language-{language}"}) if language else "<code>"
    return f"{opening}{html}{unseen_newline}</code>"


def _round_trips(block: Block) -> bool:
    return not block.props.get("language") or LANGUAGE.fullmatch(block.props["language"]) is not None


RULES: list[Rule] = [
    ElementRule(tags.PREFORMATTED, _decode),
    BlockRule("code-block", _encode, {"language", "meta"}, _round_trips),
]
