"""Quill 1 and 2: flat lists, with the level in a class and the kind in an attribute, and code as a `div` a line."""

import re
from collections.abc import Sequence

import attrs

from prosetree.conversions.html.dom import Element, HtmlNode
from prosetree.conversions.html.dom.css import set_style
from prosetree.conversions.html.dom.page import Page
from prosetree.conversions.html.dom.values import INDENT_CLASS
from prosetree.conversions.html.sources.flat_lists import FlatItem, is_flat_list, leveled_items, nested_lists
from prosetree.conversions.html.sources.rewriting import checkbox, join_neighbours, new_element, set_attribute

_INDENT = re.compile(r"\bql-indent-([0-9]{1,2})\b")
_ALIGNMENT = re.compile(r"\bql-align-([a-z]+)")
_KINDS = ("bullet", "ordered", "checked", "unchecked")


def clean_up(page: Page) -> None:
    """Nest Quill's flat lists, and turn its classes into checkboxes, alignment, levels and code blocks."""
    if page.mentions("ql-", "data-list=", "data-checked=", 'data-language="plain"'):
        join_neighbours(page.root, lambda line: "ql-code-block" in line.classes, _as_code_block)
        page._rewrite_only(_as_plain_markup, attributes=("class", "data-checked", "data-language", "data-list"))
        join_neighbours(page.root, is_flat_list, _as_nested)


def _as_plain_markup(element: Element) -> Sequence[HtmlNode] | None:
    classes = element.get("class")
    if classes in ("ql-ui", "ql-cursor"):
        return []
    if alignment := _ALIGNMENT.search(classes):
        set_style(element, f"text-align: {alignment[1]}")
    if element.tag != "li" and (indent := _INDENT.search(classes)):
        set_attribute(element, "class", f"{INDENT_CLASS}{indent[1]}")
    if element.tag == "ul" and "data-checked" in element.attrs:  # Quill 1 says on the list what 2 says on the item
        for item in element.child_elements():
            set_attribute(item, "data-list", "checked" if element.get("data-checked") == "true" else "unchecked")
    if element.tag == "pre" and element.get("data-language") == "plain":
        set_attribute(element, "data-language", "")
    if element.tag == "li" and element.get("data-list") in ("checked", "unchecked"):
        element.children.insert(0, checkbox(element.get("data-list") == "checked"))
    return None


def _as_code_block(lines: list[Element]) -> Sequence[HtmlNode]:
    return [new_element("pre", lines, {"data-language": lines[0].get("data-language")})]


def _as_nested(lists: list[Element]) -> Sequence[HtmlNode]:
    items = list(leveled_items(lists, _level))
    if not any(item.level or item.element.get("data-list") in _KINDS for item in items):
        return lists
    return nested_lists(map(_of_its_kind, items))


def _level(item: Element) -> int:
    indent = _INDENT.search(item.get("class"))
    return int(indent[1]) if indent else 0


def _of_its_kind(item: FlatItem) -> FlatItem:
    kind = item.element.get("data-list")
    return attrs.evolve(item, ordered=kind == "ordered") if kind in _KINDS else item
