"""Code editors and highlighters. VS Code copies a `div` in a fixed font; others a `pre`, perhaps with line numbers."""

from collections.abc import Sequence

from prosetree.conversions.html.dom import Element, HtmlNode, TextNode
from prosetree.conversions.html.dom.css import style_of
from prosetree.conversions.html.dom.page import Page
from prosetree.conversions.html.sources.rewriting import NBSP, is_monospace

_LINE_NUMBERS = frozenset({"linenos", "lineno", "line-numbers-rows"})


def clean_up(page: Page) -> None:
    """Turn a code editor's copy into a `pre`, and remove line numbers."""
    if page.mentions("font-family", *_LINE_NUMBERS):
        page.rewrite(_as_code_block)
    if page.is_made_by("NppExport"):  # Notepad++ names its font in a rule for every span
        for listing in page.root.child_elements("div"):
            listing.tag = "pre"


def _as_code_block(element: Element) -> Sequence[HtmlNode] | None:
    if element.tag in ("td", "span") and not _LINE_NUMBERS.isdisjoint(element.classes) and _holds_only_numbers(element):
        return []
    style = style_of(element)
    if element.tag == "div" and style.get("white-space") == "pre" and is_monospace(style.get("font-family", "")):
        element.tag = "pre"
        for node in element.descendants():
            if isinstance(node, TextNode):
                node.text = node.text.replace(NBSP, " ")
            elif node.tag == "div":
                node.attrs = {}
    return None


def _holds_only_numbers(element: Element) -> bool:
    return all(
        not node.text.strip("0123456789 \n") if isinstance(node, TextNode) else _LINE_NUMBERS.isdisjoint(node.classes)
        for node in element.descendants()
    )
