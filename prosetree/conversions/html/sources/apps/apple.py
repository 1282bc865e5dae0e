"""Notes, Pages, Mail, Safari and Xcode, which share one HTML writer. Its styles are class rules, which always count."""

from collections.abc import Sequence

from prosetree.conversions.html.dom import Element, HtmlNode, TextNode
from prosetree.conversions.html.dom.page import Page
from prosetree.conversions.html.sources.link_styling import remove_link_styling
from prosetree.conversions.html.sources.rewriting import (
    NBSP,
    exact_text,
    is_monospace,
    join_neighbours,
    mark_tables_as_data,
    new_element,
    own_text,
)


def clean_up(page: Page) -> None:
    """Turn Apple's filler spans into spaces and tabs, and runs of paragraphs in a fixed font into code blocks."""
    if page.mentions("Apple-"):
        page.rewrite(_without_fillers)
    if page.is_made_by("Cocoa HTML Writer"):
        mark_tables_as_data(page.root)
        remove_link_styling(page)
        join_neighbours(
            page.root,
            lambda line: line.tag == "p" and is_monospace(page.style_of(line).get("font", "")),
            _as_code_block,
        )


def _without_fillers(element: Element) -> Sequence[HtmlNode] | None:
    name = element.get("class")
    if name == "Apple-interchange-newline":
        return []
    if name in ("Apple-converted-space", "Apple-tab-span") and not element.child_elements():
        spaces = own_text(element).replace(NBSP, " ")
        return [TextNode(" ", element.start, element.end) if spaces == " " else exact_text(spaces)]
    return None


def _as_code_block(lines: list[Element]) -> list[HtmlNode]:
    return [new_element("pre", lines)]
