"""The changes to parsed HTML that several sources need."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice

import attrs

from prosetree.conversions.html.decoders.values import whole_number
from prosetree.conversions.html.dom import Element, HtmlNode, TextNode, is_blank
from prosetree.schema.blocks.spec import MAX_START

NBSP = "\xa0"
_MONOSPACE = re.compile(r"mono(?!type|ton)|courier|consol|menlo|monaco|cascadia|\bcode\b", re.IGNORECASE)
_EDGE_NBSP = re.compile(r"\A\xa0|\xa0\Z")
_DEEPEST_LEVEL = 20
_MOST_FILLERS = 40


def made(tag: str, children: Sequence[HtmlNode], attributes: dict[str, str] | None = None) -> Element:
    """Return a new element, whose offsets are those of its children."""
    start, end = (children[0].start, children[-1].end) if children else (0, 0)
    return Element(tag, attributes or {}, list(children), start, end, has_end_tag=True)


def checkbox(checked: bool) -> Element:
    return made("input", [], {"type": "checkbox", "checked": ""} if checked else {"type": "checkbox"})


def exact_text(text: str) -> Element:
    """Return an element for text whose white space is not to collapse."""
    return made("span", [TextNode(text)], {"style": "white-space: pre"})


def hide(element: Element) -> None:
    """Have an element left out with a warning, for what a person wrote and a document has no place for."""
    element.attrs = {"hidden": ""}


def own_text(element: Element) -> str:
    """Return the text directly in an element; unlike `text`, this is cheap enough to ask of every element."""
    return "".join([node.text for node in element.children if isinstance(node, TextNode)])


def holds_only_spaces(element: Element) -> bool:
    """Tell whether an element shows nothing but spaces, such as the no-break space that holds an empty line open."""
    nodes = list(islice(element.descendants(), _MOST_FILLERS))
    return len(nodes) < _MOST_FILLERS and all(
        not node.text.strip() if isinstance(node, TextNode) else node.tag in ("span", "font", "b", "i", "u")
        for node in nodes
    )


def restore_edge_spaces(run: Element) -> None:
    """Undo the no-break space that stands for a space at either end of a run of text."""
    for text in run.children:
        if isinstance(text, TextNode):
            text.text = _EDGE_NBSP.sub(" ", text.text)


def only_child(element: Element) -> Element | None:
    """Return the one element that is all of `element`'s content, if that is so."""
    shown = [node for node in element.children if not is_blank(node)]
    return shown[0] if len(shown) == 1 and isinstance(shown[0], Element) else None


def is_monospace(font: str) -> bool:
    return _MONOSPACE.search(font) is not None


def keep_tables(root: Element) -> None:
    """Have tables read as tables even without borders, for a program in which people do not lay pages out."""
    for table in root.find_all("table"):
        if not any(isinstance(node, Element) and node.tag == "table" for node in table.descendants({"table"})):
            table.attrs = table.attrs | {"border": "1"}


def join_neighbours(
    root: Element, belongs: Callable[[Element], object], join: Callable[[list[Element]], Sequence[HtmlNode]]
) -> None:
    """Replace each run of siblings that `belongs` picks, with only white space between them, by what `join` makes."""
    for parent in reversed([root, *root.find_all()]):  # inner ones first, so that nothing is joined twice
        children: list[HtmlNode] = []
        run: list[Element] = []
        for node in parent.children:
            if isinstance(node, Element) and belongs(node):
                run.append(node)
            elif not (run and is_blank(node)):
                children += [*join(run), node] if run else [node]
                run = []
        parent.children = [*children, *join(run)] if run else children


@attrs.frozen
class FlatItem:
    """An `li` from a source that states levels rather than nesting. Levels count from 0."""

    element: Element
    level: int
    ordered: bool
    number: int | None = None


def nested_lists(items: Iterable[FlatItem]) -> list[HtmlNode]:
    """Return the lists that hold `items`, each inside the item above it."""
    top = made("div", [])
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
            item.element.attrs = item.element.attrs | {"value": str(item.number)}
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
