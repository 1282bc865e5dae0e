"""Nested lists from the flat ones of programs that state each item's level as a number."""

from collections.abc import Callable, Iterable, Iterator

import attrs

from prosetree.conversions.html.dom import Element, HtmlNode, is_blank
from prosetree.conversions.html.dom.values import whole_number
from prosetree.conversions.html.sources.rewriting import new_element, set_attribute
from prosetree.schema.blocks.spec import MAX_START

_DEEPEST_LEVEL = 20


@attrs.frozen
class FlatItem:
    """An `li` from a source that states levels rather than nesting. Levels count from 0."""

    element: Element
    level: int
    ordered: bool
    number: int | None = None


def nested_lists(items: Iterable[FlatItem]) -> list[HtmlNode]:
    """Return the lists that hold `items`, each inside the item above it."""
    top = new_element("div", [])
    lists: list[Element] = []
    for item in items:
        level, tag = min(item.level, _DEEPEST_LEVEL), "ol" if item.ordered else "ul"
        del lists[level + 1 :]
        if len(lists) > level and lists[level].tag != tag:
            lists.pop()
        while len(lists) <= level:
            last = lists[-1].children[-1] if lists and lists[-1].children else None
            holder = last if isinstance(last, Element) and last.tag == "li" else lists[-1] if lists else top
            lists.append(Element(tag, {}, [], item.element.start, item.element.end))
            holder.children.append(lists[-1])
        if item.number is not None:
            set_attribute(item.element, "value", str(item.number))
        lists[-1].children.append(item.element)
    return top.children


def leveled_items(lists: Iterable[Element], level_of: Callable[[Element], int]) -> Iterator[FlatItem]:
    """Yield the items of flat lists. The first of each has its list's `start`."""
    for element in lists:
        start = whole_number(element.get("start"), -MAX_START, MAX_START)
        for item in element.child_elements():
            yield FlatItem(item, level_of(item), element.tag == "ol", start)
            start = None


def level_in(attribute: str) -> Callable[[Element], int]:
    """Return a function that reads an item's level from an attribute that counts from 1."""
    return lambda item: (whole_number(item.get(attribute), 1, _DEEPEST_LEVEL) or 1) - 1


def is_flat_list(element: Element) -> bool:
    """Tell whether `element` is a list with nothing directly in it but items."""
    return element.tag in ("ul", "ol") and all(
        is_blank(node) or (isinstance(node, Element) and node.tag == "li") for node in element.children
    )
