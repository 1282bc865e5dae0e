"""A selection copied in Chrome or Safari, which write the page's computed style on it, its theme's colours too."""

from collections.abc import Sequence

from prosetree.conversions.colors import css_to_argb
from prosetree.conversions.html.dom import Element, HtmlNode, TextNode
from prosetree.conversions.html.dom.css import set_style, style_of
from prosetree.conversions.html.dom.page import Page
from prosetree.conversions.html.sources.rewriting import NBSP

_MOST_TINT_OF_GREY = 32


def clean_up(page: Page) -> None:
    """Remove the greys and the link colours that come from the page's theme, not from its author."""
    if page.mentions("-webkit-text-stroke-width:") and any(map(_has_computed_style, page.root.find_all())):
        page.rewrite(_without_theme)


def _has_computed_style(element: Element) -> bool:
    return "-webkit-text-stroke-width" in style_of(element)


def _without_theme(element: Element) -> Sequence[HtmlNode] | None:
    match element:
        case Element(tag="span", children=[TextNode(text=text)]) if text == NBSP and not element.attrs:
            return [TextNode(" ", element.start, element.end)]  # it keeps a space beside a tag from collapsing
    style = style_of(element)
    for name in ("color", "background-color"):
        if _is_grey(style.get(name, "")) or (element.tag == "a" and name in style):
            set_style(element, f"{name}: inherit")
    if element.tag == "a":
        set_style(element, "text-decoration: inherit; text-decoration-line: inherit")
    return None


def _is_grey(color: str) -> bool:
    argb = css_to_argb(color)
    channels = (argb or 0).to_bytes(4)[1:]
    return argb is not None and max(channels) - min(channels) <= _MOST_TINT_OF_GREY
