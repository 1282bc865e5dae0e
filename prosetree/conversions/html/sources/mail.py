"""Mail: preview text that is hidden by tricks, tracking pixels, and quotes that are only indentation."""

import re

from prosetree.conversions.html.css import Declarations, style_of
from prosetree.conversions.html.dom import Element
from prosetree.conversions.html.sources.page import Page
from prosetree.conversions.html.sources.rewriting import hide

_ZERO = re.compile(r"0(?:\.0*)?(?:px|pt|em)?")
_SPECK = re.compile(r"[01](?:px)?")


def clean_up(page: Page) -> None:
    if page.mentions("height", "HEIGHT", "border"):
        page.rewrite(_as_seen)


def _as_seen(element: Element) -> None:
    style = style_of(element)
    if _is_folded_away(style) or (element.tag == "img" and _is_speck(element, style)):
        hide(element)
    elif element.tag == "blockquote" and style.get("border") == "none" and style.get("margin", "").endswith(" 40px"):
        element.tag = "dd"  # Gmail's "indent more"


def _is_folded_away(style: Declarations) -> bool:
    heights = (style.get("max-height", ""), style.get("height", ""))
    return style.get("overflow") == "hidden" and "padding-bottom" not in style and any(map(_ZERO.fullmatch, heights))


def _is_speck(image: Element, style: Declarations) -> bool:
    return all(_SPECK.fullmatch(image.get(name) or style.get(name, "")) for name in ("width", "height"))
