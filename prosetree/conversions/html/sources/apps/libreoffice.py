"""LibreOffice Writer and Calc."""

from collections.abc import Sequence

from prosetree.conversions.html.dom import Element, HtmlNode, is_blank
from prosetree.conversions.html.dom.page import Page
from prosetree.conversions.html.sources.link_styling import remove_link_styling
from prosetree.conversions.html.sources.rewriting import (
    hide,
    join_neighbours,
    mark_tables_as_data,
    new_element,
    remove_attribute,
)


def clean_up(page: Page) -> None:
    """Unwrap fields, hide comments, empty the blank paragraphs, and join preformatted lines."""
    if page.is_made_by("LibreOffice", "OpenOffice"):
        page.rewrite(_as_plain_markup)
        mark_tables_as_data(page.root)
        remove_link_styling(page)
        join_neighbours(page.root, lambda element: element.tag == "pre", _as_one_code_block)


def _as_plain_markup(element: Element) -> Sequence[HtmlNode] | None:
    if element.tag == "sdfield":
        return element.children
    if element.tag == "comment":
        hide(element)
    if element.get("align") == "left":  # said of every cell and paragraph that is not aligned otherwise
        remove_attribute(element, "align")
    if element.tag == "p" and all(is_blank(node) or getattr(node, "tag", "") == "br" for node in element.children):
        element.children = []  # an empty paragraph is written as two line breaks
    return None


def _as_one_code_block(parts: list[Element]) -> list[HtmlNode]:
    """Join preformatted paragraphs, each of which is a `pre` of its own."""
    return [new_element("pre", [new_element("div", part.children) for part in parts], parts[0].attrs)]
