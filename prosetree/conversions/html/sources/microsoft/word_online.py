"""Word online: each item is a list of its own, with its level in an attribute, and paragraphs end in a filler."""

from collections.abc import Sequence

from prosetree.conversions.html.dom import Element, HtmlNode
from prosetree.conversions.html.dom.page import Page
from prosetree.conversions.html.dom.values import numbering_of
from prosetree.conversions.html.sources.flat_lists import is_flat_list, level_in, leveled_items, nested_lists
from prosetree.conversions.html.sources.link_styling import remove_link_styling
from prosetree.conversions.html.sources.rewriting import (
    exact_text,
    holds_only_spaces,
    join_neighbours,
    new_element,
    restore_edge_spaces,
)

_LEVEL = "data-aria-level"


def clean_up(page: Page) -> None:
    """Remove the wrappers and fillers, and join the one-item lists into nested ones."""
    if page.uses("class", "OutlineElement", "TextRun", "ListContainerWrapper"):
        remove_link_styling(page)
        page.rewrite(_without_wrappers)
        join_neighbours(
            page.root, _is_list, lambda lists: nested_lists(leveled_items(lists, level_in(_LEVEL), _format))
        )


def _format(element: Element, item: Element) -> tuple[str, str]:
    return item.get("data-leveltext"), numbering_of(element)


def _without_wrappers(element: Element) -> Sequence[HtmlNode] | None:
    classes = element.classes
    if "EOP" in classes and holds_only_spaces(element):
        return []
    if "NormalTextRun" in classes:
        restore_edge_spaces(element)
    if "LineBreakBlob" in classes:
        return [new_element("br", [])]
    if "TabRun" in classes and holds_only_spaces(element):
        return [exact_text("\t")]
    if element.tag == "div" and any(name == "ListContainerWrapper" or name.startswith("SCX") for name in classes):
        is_only_wrapper = len(element.child_elements("div", "ul", "ol")) == len(element.child_elements()) > 0
        return element.children if is_only_wrapper else None
    return None


def _is_list(element: Element) -> bool:
    return is_flat_list(element) and any(_LEVEL in item.attrs for item in element.child_elements())
