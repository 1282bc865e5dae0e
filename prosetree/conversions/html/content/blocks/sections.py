"""Elements that only group blocks, such as `div` and `section`, and those that are never shown."""

from prosetree.conversions.html.content.blocks.common import (
    OWN_LINES,
    unless_too_deep,
)
from prosetree.conversions.html.content.rules import (
    ElementRule,
    Rule,
    always,
)
from prosetree.conversions.html.dom import Element, tags
from prosetree.conversions.html.read.context import DecodeContext, Decoded, Unwrap
from prosetree.conversions.html.read.levels import indented


def _definition(context: DecodeContext, element: Element) -> Decoded:
    return indented(context.decode_blocks(element.children), 1)


def _dialog(context: DecodeContext, element: Element) -> Decoded:
    return OWN_LINES if "open" in element.attrs else _never_shown(context, element)


def _never_shown(context: DecodeContext, element: Element) -> Decoded:
    context.drop_hidden(element)
    return None


RULES: list[Rule] = [
    ElementRule(tags.SECTIONS - {"center", "dialog", "figure"} | {"dt", "form", "legend"}, always(OWN_LINES)),
    ElementRule("center", always(Unwrap(block=True, alignment="center"))),
    ElementRule("dd", unless_too_deep(_definition)),
    ElementRule("dialog", _dialog),
    ElementRule("script template noscript noembed noframes datalist", _never_shown),
    ElementRule("base basefont bgsound keygen link meta param source style title track wbr", always(None)),
]
