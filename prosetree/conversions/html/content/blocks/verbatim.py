"""What only Markdown has. Verbatim source is shown as the text that it is, and a comment is left out."""

from prosetree.conversions.blocks.model import Block, plain_text
from prosetree.conversions.html.content.blocks.code import code_element
from prosetree.conversions.html.content.blocks.common import is_only_text, source_text
from prosetree.conversions.html.content.rules import BlockRule, ElementRule, InlineRule, Rule, StyleRule, always
from prosetree.conversions.html.dom import Element
from prosetree.conversions.html.read.context import DecodeContext, Decoded, Unwrap
from prosetree.conversions.html.write.context import EncodeContext
from prosetree.conversions.html.write.escaping import escape_text

_MARK = "data-verbatim"


def _is_marked(element: Element) -> bool:
    return _MARK in element.attrs


def _decode(context: DecodeContext, element: Element) -> Decoded:
    content = context.collect_inline_text(element.children, trim_single_trailing_newline=True)
    return Block("verbatim-block", plain_text(content))


def _encode(context: EncodeContext, block: Block) -> str:
    code = code_element(escape_text(source_text(context, block)), None)
    return f"{context.start_tag('pre', block, {_MARK: True})}{code}</pre>"


def _leave_out(context: EncodeContext, comment: object) -> str:
    context.warn("dropped-content", "a comment is for the authors, so it was left out of the HTML")
    return ""


RULES: list[Rule] = [
    ElementRule("pre", _decode, when=_is_marked, gives="verbatim-block"),
    BlockRule("verbatim-block", _encode, round_trips=is_only_text),
    ElementRule("span", always(Unwrap(styles={"verbatim": True})), when=_is_marked, gives="verbatim", signs=_MARK),
    StyleRule("verbatim", lambda context, value: (f"<span {_MARK}>", "</span>")),
    BlockRule("comment-block", _leave_out, {"text"}, lambda block: False),
    InlineRule("inlineComment", _leave_out, lambda node: False),
]
