"""BlockNote's exported HTML (`blocksToHTMLLossy`), in which attributes say what the plain tags leave out."""

from collections.abc import Sequence

from prosetree.conversions.html.dom import Element, HtmlNode
from prosetree.conversions.html.dom.css import set_style
from prosetree.conversions.html.dom.page import Page
from prosetree.conversions.html.dom.values import INDENT_CLASS, whole_number
from prosetree.conversions.html.sources.rewriting import new_element, only_child, remove_attribute, set_attribute
from prosetree.schema.blocks.spec import ALIGNMENTS

_SIGNS = ("data-nesting-level", "data-text-alignment", "data-style-type", "data-url=", "bn-inline-content")
_COLORS = {"textColor": "data-text-color", "backgroundColor": "data-background-color"}
_OF_THE_BLOCK = ("data-nesting-level", "data-text-alignment", "data-name", "data-preview-width")


def clean_up(page: Page) -> None:
    """Read levels, alignment, the names of colours, files and toggles."""
    if page.mentions(*_SIGNS):
        page.rewrite(_as_plain_markup)


def _as_plain_markup(element: Element) -> Sequence[HtmlNode] | None:
    if element.tag == "li" and (toggle := only_child(element)) and _is_toggle(toggle):
        element.tag = "div"  # a toggle has no bullet
    if "data-url" in element.attrs and "data-name" in element.attrs and (figure := _as_figure(element)):
        return [figure]
    if level := whole_number(element.get("data-nesting-level"), 0, 1_000):
        set_attribute(element, "class", f"{element.get('class')} {INDENT_CLASS}{level}")
    if element.get("data-text-alignment") in ALIGNMENTS:
        set_style(element, f"text-align: {element.get('data-text-alignment')}")
    if color := _COLORS.get(element.get("data-style-type")):
        set_attribute(element, color, element.get("data-value"))
    if element.tag == "ul" and (parts := _with_toggles_apart(element)):
        return parts
    return None


def _is_toggle(element: Element) -> bool:
    lines = [line for summary in element.child_elements("summary") for line in summary.child_elements()]
    return element.tag == "details" and any("bn-inline-content" in line.classes for line in lines)


def _with_toggles_apart(bullets: Element) -> list[HtmlNode] | None:
    """Return a list as the toggles in it, and the lists of the items between them; `None` if it has no toggle."""
    parts: list[HtmlNode] = []
    items: list[HtmlNode] = []
    for node in bullets.children:
        if isinstance(node, Element) and (inner := only_child(node)) and _is_toggle(inner):
            parts += [new_element("ul", items), node] if items else [node]
            items = []
        else:
            items.append(node)
    return [*parts, new_element("ul", items)] if parts else None


def _as_figure(element: Element) -> Element | None:
    """Return the `figure` for a picture, a player or a file, whose caption may be a paragraph after its link."""
    shown, *caption = (element.child_elements() if element.tag in ("div", "figure") else [element]) or [element]
    if element.get("data-url") not in (shown.get("src"), shown.get("href")) or len(caption) > 1:
        return None
    attributes = {name: element.attrs[name] for name in _OF_THE_BLOCK if name in element.attrs}
    if shown.tag != "img" and element.get("data-name"):
        set_attribute(shown, "title", element.get("data-name"))
    if "data-preview-width" in attributes:
        set_attribute(shown, "width", attributes["data-preview-width"])
    for name in (*_OF_THE_BLOCK, "data-url"):
        remove_attribute(shown, name)
    children = [shown, *(new_element("figcaption", line.children) for line in caption)]
    return new_element("figure", children, attributes | ({"data-type": "file"} if shown.tag == "a" else {}))
