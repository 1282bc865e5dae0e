"""Words about other words: the reading above ruby text, and what an abbreviation stands for."""

from prosetree.conversions.html.content.rules import ElementRule, Rule, always
from prosetree.conversions.html.dom import Element, HtmlNode, TextNode
from prosetree.conversions.html.read.context import DecodeContext, Decoded, Unwrap
from prosetree.errors import brief


def _ruby(context: DecodeContext, element: Element) -> Decoded:
    """Put each reading in brackets after its base, as a browser without ruby does. `rp` holds the author's own."""
    children: list[HtmlNode] = []
    has_bracket = False
    for node in element.children:
        tag = node.tag if isinstance(node, Element) else ""
        if tag == "rp":  # its style may hide it
            children += node.children if isinstance(node, Element) else ()
        elif tag in ("rt", "rtc") and not has_bracket and isinstance(node, Element) and _has_words(node):
            bracketed = [TextNode("("), *node.children, TextNode(")")]
            children.append(Element(node.tag, node.attrs, bracketed, node.start, node.end, node.has_end_tag))
        else:
            children.append(node)
        has_bracket = tag == "rp" or (has_bracket and not tag and not node.text.strip())
    context.warn("dropped-formatting", "a document cannot put a reading above its text, so it follows in brackets")
    return Unwrap(children=children)


def _has_words(reading: Element) -> bool:
    return any(isinstance(node, Element) or node.text.strip() for node in reading.children)


def _abbreviation(context: DecodeContext, element: Element) -> Decoded:
    if element.get("title").strip():
        context.warn("dropped-prop", f"an abbreviation was kept without its expansion {brief(element.get('title'))}")
    return Unwrap()


RULES: list[Rule] = [
    ElementRule("ruby", _ruby),
    ElementRule("rb rp rt rtc", always(Unwrap())),
    ElementRule("abbr acronym", _abbreviation),
]
