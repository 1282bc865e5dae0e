"""What Word, Outlook and Excel all leave in HTML: their own namespaces, fillers, and styles that stand for tags."""

from collections.abc import Sequence

from prosetree.conversions.html.dom import Element, HtmlNode
from prosetree.conversions.html.dom.css import style_of
from prosetree.conversions.html.dom.page import Page
from prosetree.conversions.html.dom.values import whole_number
from prosetree.conversions.html.sources.link_styling import remove_link_styling
from prosetree.conversions.html.sources.rewriting import (
    NBSP,
    exact_text,
    hide,
    holds_only_spaces,
    join_neighbours,
    mark_tables_as_data,
    new_element,
    own_text,
)

_NAMESPACES = ("o:", "w:", "v:", "x:", "m:", "st1:", "st2:", "w10:")
_HEADING_STYLES = {"MsoTitle": "h1", "MsoSubtitle": "h2"}
_QUOTE_STYLES = frozenset({"MsoQuote", "MsoIntenseQuote"})


def clean_up(page: Page) -> None:
    """Remove Office's own elements and fillers, and turn its Title and Quote styles into tags."""
    if not page.mentions("mso-", "Mso", "<o:p", "urn:schemas-microsoft-com"):
        return
    page.rewrite(_without_office_elements)
    page.rewrite(_as_plain_tag)
    join_neighbours(page.root, lambda element: element.get("class") in _QUOTE_STYLES, _as_quote)
    if page.is_made_by("Word.Document"):  # not Outlook, which passes on the layouts of other people's mail
        mark_tables_as_data(page.root)
    if page.uses("class", "Mso"):
        remove_link_styling(page)


def _without_office_elements(element: Element) -> Sequence[HtmlNode] | None:
    style = style_of(element)
    if element.tag == "xml" or (element.tag == "o:p" and holds_only_spaces(element)):
        return []
    if element.tag == "v:imagedata" and "src" in element.attrs:
        return [new_element("img", [], {"src": element.attrs["src"]}), *element.children]
    if element.tag.startswith(_NAMESPACES):
        return element.children
    if style.get("mso-spacerun") == "yes" and not element.child_elements():
        return [exact_text(own_text(element).replace("\n", " ").replace(NBSP, " "))]
    if "mso-tab-count" in style and holds_only_spaces(element):
        return [exact_text("\t" * (whole_number(style["mso-tab-count"], 1, 20) or 1))]
    if element.tag == "br" and style.get("page-break-before") == "always":
        return []
    if style.get("mso-special-character") == "comment" and holds_only_spaces(element):
        return []
    if element.tag == "a" and "mso-comment-reference" in style:
        element.tag = "span"
    if style.get("mso-element") == "comment-list" or element.get("class") == "msocomanchor":
        hide(element)
    return None


def _as_plain_tag(element: Element) -> None:
    if element.tag == "p" and "Mso" in element.get("class"):
        element.tag = _HEADING_STYLES.get(element.get("class"), "p")
        if holds_only_spaces(element):
            element.children = []


def _as_quote(paragraphs: list[Element]) -> list[HtmlNode]:
    return [new_element("blockquote", paragraphs)]
