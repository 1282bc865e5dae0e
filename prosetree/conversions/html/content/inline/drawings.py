"""SVG drawings, of which a document keeps only the text."""

from prosetree.conversions.html.content.rules import (
    ElementRule,
    Rule,
    always,
)
from prosetree.conversions.html.dom import Element, HtmlNode, TextNode
from prosetree.conversions.html.read.context import DecodeContext, Decoded, Unwrap


def _decode(context: DecodeContext, element: Element) -> Decoded:
    context.warn("dropped-content", "a document cannot hold a drawing, so only the text in <svg> was kept")
    labels: list[HtmlNode] = []
    for node in element.descendants({"text", "foreignobject", "defs", "symbol"}):
        if isinstance(node, Element) and node.tag in ("text", "foreignobject"):
            labels += [TextNode(" "), node]
    return Unwrap(children=labels[1:])


RULES: list[Rule] = [
    ElementRule("svg", _decode),
    ElementRule("foreignobject text textpath tspan", always(Unwrap())),
]
