"""The changes to parsed HTML that several sources need."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import islice
from urllib.parse import urljoin

from prosetree.conversions.html.dom import Element, HtmlNode, TextNode, is_blank
from prosetree.conversions.html.dom.page import Page
from prosetree.conversions.html.dom.values import clean_url

NBSP = "\xa0"
_MONOSPACE = re.compile(r"mono(?!type|ton)|courier|consol|menlo|monaco|cascadia|\bcode\b", re.IGNORECASE)
_EDGE_NBSP = re.compile(r"\A\xa0|\xa0\Z")
_LONGEST_BASE = 2_000
_MOST_FILLERS = 40


def has_class(page: Page, pattern: re.Pattern[str]) -> bool:
    """Tell whether `pattern` is in some `class` attribute of the source. It costs no walk over the page."""
    return pattern.search(page._class_names) is not None


def new_element(tag: str, children: Sequence[HtmlNode], attributes: dict[str, str] | None = None) -> Element:
    """Return a new element, whose offsets are those of its children."""
    start, end = (children[0].start, children[-1].end) if children else (0, 0)
    return Element(tag, attributes or {}, list(children), start, end, has_end_tag=True)


def checkbox(checked: bool) -> Element:
    """Return a checkbox, which makes a task of the item or paragraph that it starts."""
    return new_element("input", [], {"type": "checkbox", "checked": ""} if checked else {"type": "checkbox"})


def exact_text(text: str) -> Element:
    """Return an element for text whose white space is not to collapse."""
    return new_element("span", [TextNode(text)], {"style": "white-space: pre"})


def set_attribute(element: Element, name: str, value: str) -> None:
    """Set an attribute. Never change `attrs` in place: the parser's copies of an element share one dict."""
    element.attrs = element.attrs | {name: value}


def remove_attribute(element: Element, name: str) -> None:
    """Remove an attribute, if the element has it."""
    element.attrs = {other: value for other, value in element.attrs.items() if other != name}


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
    """Tell whether a CSS `font` or `font-family` names a font of fixed width."""
    return _MONOSPACE.search(font) is not None


def mark_tables_as_data(root: Element) -> None:
    """Have tables read as tables even without borders, for a program in which people do not lay pages out."""
    for table in root.find_all("table"):
        if not any(isinstance(node, Element) and node.tag == "table" for node in table.descendants({"table"})):
            set_attribute(table, "border", "1")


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


def resolve_urls(root: Element, base: str) -> None:
    """Make the relative URLs under `root` absolute, if `base` is a place on the web."""
    if not base.lower().startswith(("http://", "https://")) or len(base) > _LONGEST_BASE:
        return
    for element in root.find_all():
        for name in ("href", "src"):
            if url := clean_url(element.get(name)):
                with suppress(ValueError):  # a URL too broken to split stays as it is
                    set_attribute(element, name, urljoin(base, url))
