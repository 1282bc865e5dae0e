"""Mail: preview text that is hidden by tricks, tracking pixels, and quotes that are only indentation."""

import re

from prosetree.conversions.html.dom import Element
from prosetree.conversions.html.dom.css import Declarations, set_style, style_of
from prosetree.conversions.html.dom.page import Page
from prosetree.conversions.html.sources.rewriting import hide

_NO_ROOM = re.compile(r"0(?:\.0*)?(?:px|pt|em)?|1px")
_PLAIN_TEXT = ("moz-quote-pre", "moz-signature")
_ONE_PIXEL = re.compile(r"[01](?:px)?")


def clean_up(page: Page) -> None:
    """Hide what a mail's reader never sees, and turn Gmail's and Thunderbird's habits into what they mean."""
    if page.mentions("height", "HEIGHT", "border", *_PLAIN_TEXT):
        page._rewrite_only(_as_seen, tags=("img", "pre"), attributes=("style",))


def _as_seen(element: Element) -> None:
    style = style_of(element)
    if _is_folded_away(style) or (element.tag == "img" and _is_tracking_pixel(element, style)):
        hide(element)
    elif element.tag == "blockquote" and style.get("border") == "none" and style.get("margin", "").endswith(" 40px"):
        element.tag = "dd"  # Gmail's "indent more"
    elif element.tag == "pre" and element.get("class") in _PLAIN_TEXT:
        element.tag = "div"  # Thunderbird's plain text is prose, not code
        set_style(element, "white-space: pre-wrap")


def _is_folded_away(style: Declarations) -> bool:
    if style.get("overflow") != "hidden" or "padding-bottom" in style:
        return False
    return any(map(_NO_ROOM.fullmatch, (style.get("max-height", ""), style.get("height", ""))))


def _is_tracking_pixel(image: Element, style: Declarations) -> bool:
    return all(_ONE_PIXEL.fullmatch(image.get(name) or style.get(name, "")) for name in ("width", "height"))
