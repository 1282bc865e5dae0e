"""Notion: its clipboard, where a to-do starts with "[ ]", and its export, where every item is a list of its own."""

import re
from collections.abc import Sequence
from itertools import groupby

from prosetree.conversions.html.dom import Element, HtmlNode, TextNode, is_blank, tags
from prosetree.conversions.html.dom.page import Page
from prosetree.conversions.html.sources.rewriting import checkbox, join_neighbours, new_element, only_child

_TYPED_BOX = re.compile(r"\s*\[([ xX])\](?:\s+|\Z)")
_LIST_CLASSES = ("bulleted-list", "numbered-list", "to-do-list", "toggle")


def clean_up(page: Page) -> None:
    """Turn typed or drawn boxes into checkboxes, and join the one-item lists."""
    if page.mentions("<!-- notionvc:", "<li>[ ]  ", "<li>[x]  "):  # without the comment, the two spaces tell
        page.rewrite(_as_on_screen)
    if page.mentions("page-body", *_LIST_CLASSES[:3]):
        page.rewrite(_as_plain_markup)
        join_neighbours(page.root, lambda element: element.tag in ("ul", "ol") and _kind(element), _as_whole_lists)


def _as_on_screen(element: Element) -> None:
    if element.tag == "aside":  # a callout's icon has an address only inside Notion
        icons = {image for image in element.child_elements("img") if image.get("src").startswith("/icons/")}
        element.children = [node for node in element.children if node not in icons]
    if element.tag != "li":
        return
    inside = element.descendants(tags.LISTS)
    first = next((node for node in inside if isinstance(node, TextNode) and not is_blank(node)), None)
    if first and (box := _TYPED_BOX.match(first.text)):
        first.text = first.text[box.end() :]
        element.children.insert(0, checkbox(box[1] != " "))


def _as_plain_markup(element: Element) -> Sequence[HtmlNode] | None:
    classes, inner = element.classes, only_child(element)
    if "checkbox-on" in classes or "checkbox-off" in classes:
        return [checkbox("checkbox-on" in classes), *element.children]
    if element.tag == "ul" and classes == ["toggle"] and inner and inner.child_elements("details"):
        return inner.children  # its arrow is no bullet
    if "to-do-children-checked" in classes:
        return element.children  # the style sheet strikes it through
    if element.tag == "div" and inner and element.get("style") == "display:contents":
        return [inner]
    if element.tag == "div" and classes == ["indented"]:
        element.tag = "dd"
    if element.tag == "figure" and "image" in classes:
        # The image is in a link to itself.
        unlinked: dict[HtmlNode, HtmlNode] = {link: only_child(link) or link for link in element.child_elements("a")}
        element.children = [unlinked.get(node, node) for node in element.children]
    return None


def _kind(element: Element) -> str | None:
    return next((name for name in _LIST_CLASSES if name in element.classes), None)


def _as_whole_lists(lists: list[Element]) -> list[HtmlNode]:
    runs = [list(run) for _, run in groupby(lists, _kind)]
    return [new_element(run[0].tag, [item for part in run for item in part.children], run[0].attrs) for run in runs]
