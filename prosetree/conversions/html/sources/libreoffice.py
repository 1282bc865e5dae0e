"""LibreOffice Writer and Calc."""

from collections.abc import Sequence

from prosetree.conversions.html.dom import Element, HtmlNode, is_blank
from prosetree.conversions.html.levels import without
from prosetree.conversions.html.sources.link_look import remove_link_look
from prosetree.conversions.html.sources.page import Page
from prosetree.conversions.html.sources.rewriting import hide, join_neighbours, keep_tables, made


def clean_up(page: Page) -> None:
    if page.is_made_by("LibreOffice", "OpenOffice"):
        page.rewrite(_as_plain_markup)
        keep_tables(page.root)
        remove_link_look(page)
        join_neighbours(page.root, lambda element: element.tag == "pre", _as_one_listing)


def _as_plain_markup(element: Element) -> Sequence[HtmlNode] | None:
    if element.tag == "sdfield":
        return element.children
    if element.tag == "comment":
        hide(element)
    if element.get("align") == "left":  # said of every cell and paragraph that is not aligned otherwise
        element.attrs = without(element.attrs, "align")
    if element.tag == "p" and all(is_blank(node) or getattr(node, "tag", "") == "br" for node in element.children):
        element.children = []  # an empty paragraph is written as two line breaks
    return None


def _as_one_listing(parts: list[Element]) -> list[HtmlNode]:
    """Each preformatted paragraph is a `pre` of its own."""
    return [made("pre", [made("div", part.children) for part in parts], parts[0].attrs)]
