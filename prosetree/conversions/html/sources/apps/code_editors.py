"""Code editors, which copy a `div` in a fixed font."""

from prosetree.conversions.html.dom import Element, TextNode
from prosetree.conversions.html.dom.css import style_of
from prosetree.conversions.html.dom.page import Page
from prosetree.conversions.html.sources.rewriting import NBSP, is_monospace


def clean_up(page: Page) -> None:
    """Turn a code editor's copy into a `pre`."""
    if page.mentions("font-family"):
        page._rewrite_only(_as_code_block, attributes=("style",))
    if page.is_made_by("NppExport"):  # Notepad++ names its font in a rule for every span
        for listing in page.root.child_elements("div"):
            listing.tag = "pre"


def _as_code_block(element: Element) -> None:
    style = style_of(element)
    if element.tag == "div" and style.get("white-space") == "pre" and is_monospace(style.get("font-family", "")):
        element.tag = "pre"
        for node in element.descendants():
            if isinstance(node, TextNode):
                node.text = node.text.replace(NBSP, " ")
            elif node.tag == "div":
                node.attrs = {}
