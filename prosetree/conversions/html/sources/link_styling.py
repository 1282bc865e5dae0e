"""Word processors spell out the blue and the underline of each link. Nobody chose them, so they are no formatting."""

from collections.abc import Iterator

from prosetree.conversions.colors import css_to_argb
from prosetree.conversions.html.dom import Element
from prosetree.conversions.html.dom.css import set_style
from prosetree.conversions.html.dom.page import Page
from prosetree.conversions.html.sources.rewriting import only_child

_WRAPPERS = frozenset({"span", "font", "u", "td"})
_LEAST_BLUE_OVER_RED = 48


def remove_link_styling(page: Page) -> None:
    """Take the blue and the underline off every link in a page. Any other colour was chosen, and stays."""
    for element in list(_elements_that_style_links(page.root)):
        style = page.style_of(element)
        if element.tag == "u":
            element.tag = "span"
        if _is_blue(style.get("color", element.get("color"))):
            set_style(element, "color: inherit")
        if "underline" in (lines := style.get("text-decoration", "")):
            set_style(element, f"text-decoration: {'line-through' if 'line-through' in lines else 'inherit'}")


def _elements_that_style_links(root: Element) -> Iterator[Element]:
    """Yield each link, the elements in it, and those that hold nothing but it."""
    wrapper_of: dict[Element | None, Element] = {}
    for element in root.find_all():
        if element.tag in _WRAPPERS:
            wrapper_of[only_child(element)] = element
        elif element.tag == "a" and "href" in element.attrs:
            yield element
            yield from (node for node in element.descendants({"a"}) if isinstance(node, Element))
            while element in wrapper_of:
                element = wrapper_of[element]
                yield element


def _is_blue(color: str) -> bool:
    red, green, blue = (css_to_argb(color) or 0).to_bytes(4)[1:]
    return blue >= max(red + _LEAST_BLUE_OVER_RED, green)
