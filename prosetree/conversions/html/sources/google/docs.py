"""A copy from Google Docs: a `b` around everything, list levels in `aria-level`, and code that is only a colour."""

from collections.abc import Sequence

from prosetree.conversions.html.dom import Element, HtmlNode, is_blank
from prosetree.conversions.html.dom.css import Declarations, set_style, style_of
from prosetree.conversions.html.dom.page import Page
from prosetree.conversions.html.sources.flat_lists import level_in, leveled_items, nested_lists
from prosetree.conversions.html.sources.link_styling import remove_link_styling
from prosetree.conversions.html.sources.rewriting import (
    is_monospace,
    join_neighbours,
    mark_tables_as_data,
    remove_attribute,
)

_CODE_COLOR = "#188038"


def clean_up(page: Page) -> None:
    """Remove the wrapper, nest the lists by `aria-level`, and recognize checklists and inline code."""
    if not page.uses("id", "docs-internal-guid"):
        return
    page.rewrite(_as_plain_markup)
    page.rewrite(_as_one_level)
    join_neighbours(page.root, _states_levels, lambda lists: nested_lists(leveled_items(lists, level_in("aria-level"))))
    mark_tables_as_data(page.root)
    remove_link_styling(page)


def _as_plain_markup(element: Element) -> None:
    if element.tag == "b" and element.get("id").startswith("docs-internal-guid"):
        element.tag = "span"  # it wraps the whole copy, and is not bold
    elif element.tag == "li":
        # Its style is that of its marker; the text has its own.
        remove_attribute(element, "style")
        if element.get("role") == "checkbox":
            _remove_drawn_checkbox(element)
        for inner in (item for nested in element.child_elements("ul", "ol") for item in nested.child_elements()):
            remove_attribute(inner, "aria-level")  # real nesting says it already
    elif element.tag == "span" and _looks_like_code(style_of(element)):
        element.tag = "code"
        set_style(element, "color: inherit")


def _looks_like_code(style: Declarations) -> bool:
    return style.get("color") == _CODE_COLOR and is_monospace(style.get("font-family", ""))


def _remove_drawn_checkbox(item: Element) -> None:
    checked = item.get("aria-checked") == "true"
    drawn_box = item.child_elements("img")[:1]
    item.children = [node for node in item.children if node not in drawn_box]
    for line in item.child_elements("p") if checked else ():
        for span in line.child_elements("span"):
            if style_of(span).get("text-decoration") == "line-through":
                set_style(span, "text-decoration: none")


def _states_levels(element: Element) -> bool:
    items = [node for node in element.children if not is_blank(node)] if element.tag in ("ul", "ol") else []
    return bool(items) and all(isinstance(item, Element) and "aria-level" in item.attrs for item in items)


def _as_one_level(element: Element) -> Sequence[HtmlNode] | None:
    """Cut a list around the lists that stand beside its items, since `aria-level` says the nesting better."""
    if element.tag not in ("ul", "ol") or not element.child_elements("ul", "ol"):
        return None
    if not all("aria-level" in item.attrs for item in element.child_elements("li")):
        return None
    parts: list[HtmlNode] = []
    part: Element | None = None
    attributes = element.attrs
    for node in element.children:
        if isinstance(node, Element) and node.tag in ("ul", "ol"):
            parts.append(node)
            part = None
        elif not is_blank(node):
            if part is None:
                part, attributes = Element(element.tag, attributes, [], node.start, element.end), {}
                parts.append(part)
            part.children.append(node)
    return parts
