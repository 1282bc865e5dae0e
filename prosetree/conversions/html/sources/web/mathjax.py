"""MathJax 2, which keeps a formula's TeX in a script, and shows it in a preview and a frame that stand before that."""

from prosetree.conversions.html.dom import Element, HtmlNode
from prosetree.conversions.html.dom.page import Page
from prosetree.conversions.html.parsing.parser import parse_html
from prosetree.conversions.report import Reporter


def clean_up(page: Page) -> None:
    """Keep one form of each formula: its script or, as a browser copies no scripts, its frame with MathML in it."""
    if page.mentions("MathJax"):
        for parent in [page.root, *page.root.find_all()]:
            parent.children = _without_repeats(parent.children)
            if "data-mathml" in parent.attrs:
                parent.children = parse_html(parent.get("data-mathml"), Reporter(lambda warning: None)).children


def _without_repeats(nodes: list[HtmlNode]) -> list[HtmlNode]:
    kept: list[HtmlNode] = []
    for node in nodes:
        if isinstance(node, Element) and (node.get("type").startswith("math/tex") or _is_shown_form(node)):
            while kept and _is_shown_form(kept[-1]) and (node.tag == "script" or _is_preview(kept[-1])):
                kept.pop()
        kept.append(node)
    return kept


def _is_shown_form(node: HtmlNode) -> bool:
    names = node.classes if isinstance(node, Element) and node.tag in ("span", "div") else ()
    return any(name.startswith("MathJax") or name == "MJXc-display" for name in names)


def _is_preview(node: HtmlNode) -> bool:
    return isinstance(node, Element) and "MathJax_Preview" in node.classes
