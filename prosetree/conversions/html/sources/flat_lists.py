"""Nested lists from the flat ones of programs that state each item's level as a number."""

from collections.abc import Callable, Iterable, Iterator
from itertools import groupby

import attrs

from prosetree.conversions.html.dom import Element, HtmlNode, TextNode, is_blank, tags
from prosetree.conversions.html.dom.values import INDENT_CLASS, whole_number
from prosetree.conversions.html.sources.rewriting import checkbox, new_element, set_attribute
from prosetree.conversions.html.sources.tasks import BALLOT_BOXES
from prosetree.limits import late_pattern
from prosetree.schema.blocks.spec import MAX_START

_DEEPEST_LEVEL = 20
_ONLY_A_NUMBER = late_pattern(r"(?:\d+|([a-zA-Z])\1*|[ivxlcdm]+|[IVXLCDM]+|[^\x00-\x7f第]{1,3}?)\s?[-.):、．）]?")
_PLACEHOLDER = late_pattern("%([1-9])")
_ROMAN = {1000: "m", 900: "cm", 500: "d", 400: "cd", 100: "c", 90: "xc", 50: "l", 40: "xl", 10: "x", 9: "ix"}
_ROMAN |= {5: "v", 4: "iv", 1: "i"}
_HIGHEST_SPELLED = 3_999


@attrs.frozen
class FlatItem:
    """An `li` from a source that states levels rather than nesting. Levels count from 0.

    `marker` is the bullet or the number as it was shown, and `numbering` its kind, as in `<ol type>`.
    """

    element: Element
    level: int
    ordered: bool
    number: int | None = None
    marker: str = ""
    numbering: str = "1"

    @property
    def has_label(self) -> bool:
        """Whether its marker says more than a list's number can, as "(a)", "2.3" and "Article 1" do."""
        return self.ordered and bool(self.marker) and not _ONLY_A_NUMBER.fullmatch(self.marker[:40])


def nested_lists(items: Iterable[FlatItem]) -> list[HtmlNode]:
    """Return the lists that hold `items`, each inside the item above it.

    People cite a clause by its label, so an item with a label becomes a paragraph that starts with it, at its level.
    """
    items = list(items)
    if not any(item.has_label for item in items):
        return _lists(items)
    for item in items:
        level = f"{INDENT_CLASS}{min(item.level, _DEEPEST_LEVEL)}"
        set_attribute(item.element, "class", f"{item.element.get('class')} {level}")
    nodes: list[HtmlNode] = []
    for has_label, group in groupby(items, lambda item: item.has_label):
        run = list(group)
        nodes += map(_with_label, run) if has_label else _lists(run)
    return nodes


def _with_label(item: FlatItem) -> Element:
    clause = item.element
    shown = next((node for node in clause.children if not is_blank(node)), None)
    line = shown if isinstance(shown, Element) and shown.tag in tags.HEADINGS | {"p", "div"} else clause
    line.children.insert(0, TextNode(f"{item.marker} ", line.start, line.start))
    clause.tag = "p"
    return clause


def _lists(items: Iterable[FlatItem]) -> list[HtmlNode]:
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
            if item.numbering != "1" and len(lists) > level:
                set_attribute(lists[-1], "type", item.numbering)
        if item.marker in BALLOT_BOXES:
            item.element.children.insert(0, checkbox(BALLOT_BOXES[item.marker]))
        if item.number is not None:
            set_attribute(item.element, "value", str(item.number))
        lists[-1].children.append(item.element)
    return top.children


def leveled_items(
    lists: Iterable[Element],
    level_of: Callable[[Element], int],
    format_of: Callable[[Element, Element], tuple[str, str]] = lambda element, item: ("", "1"),
) -> Iterator[FlatItem]:
    """Yield the items of flat lists. The first of each has its list's `start`.

    `format_of` is given a list and its item. It returns the pattern of the item's marker, in which "%2" stands for the
    number at the second level, as in "(%2)" or "%1.%2", and the kind of its own number, as in `<ol type>`.
    """
    shown: dict[str, str] = {}
    for element in lists:
        start = whole_number(element.get("start"), -MAX_START, MAX_START)
        for number, item in enumerate(element.child_elements(), 1 if start is None else start):
            level, (pattern, numbering) = level_of(item), format_of(element, item)
            shown[str(level + 1)] = _spelled(number, numbering)
            marker = _PLACEHOLDER.sub(lambda found: shown.get(found[1], "1"), pattern[:100]).strip()
            yield FlatItem(item, level, element.tag == "ol", start, marker, numbering)
            start = None


def _spelled(number: int, numbering: str) -> str:
    if numbering == "1" or not 0 < number <= _HIGHEST_SPELLED:
        return str(number)
    letters = ""
    if numbering in "aA":
        letters = chr(ord("a") + (number - 1) % 26) * ((number + 25) // 26)
    else:
        for value, digits in _ROMAN.items():
            times, number = divmod(number, value)
            letters += digits * times
    return letters.upper() if numbering.isupper() else letters


def level_in(attribute: str) -> Callable[[Element], int]:
    """Return a function that reads an item's level from an attribute that counts from 1."""
    return lambda item: (whole_number(item.get(attribute), 1, _DEEPEST_LEVEL) or 1) - 1


def is_flat_list(element: Element) -> bool:
    """Tell whether `element` is a list with nothing directly in it but items."""
    return element.tag in ("ul", "ol") and all(
        is_blank(node) or (isinstance(node, Element) and node.tag == "li") for node in element.children
    )
