"""SVG and MathML inside HTML, where a `td` or a `title` is not HTML's and the rules for those do not apply.

While a page is parsed, such an element's tag has its namespace before it, as in "svg title". No tag in the source can
hold a space, so no rule for an HTML tag can match it. Some of these elements are islands, in which HTML goes on.
"""

from prosetree.conversions.html.dom import Element, tags
from prosetree.conversions.html.parsing.tokenizer import Tag

SVG_ISLANDS = frozenset({"svg foreignobject", "svg desc", "svg title"})
MATH_TEXT = frozenset({"math mi", "math mo", "math mn", "math ms", "math mtext"})
ANNOTATION = "math annotation-xml"
_ONLY_HTML = (tags.HEADINGS | tags.FORMATTING) - {"a", "font"} | tags.tag_set(
    "blockquote body br center dd div dl dt embed head hr img li listing menu meta ol p pre ruby span sub sup table"
    " ul var"
)


def plain_tag(element: Element) -> str:
    """Return an element's tag without its namespace."""
    return element.tag.rpartition(" ")[2]


def holds_html(element: Element) -> bool:
    """Tell whether text in an element is HTML's: it is an HTML element, or an island."""
    if element.tag == ANNOTATION:
        return element.get("encoding").lower() in ("text/html", "application/xhtml+xml")
    return " " not in element.tag or element.tag in SVG_ISLANDS or element.tag in MATH_TEXT


def starts_as_html(tag: Tag, parent: Element) -> bool:
    """Tell whether a start tag in `parent` is left to HTML's rules."""
    if parent.tag in MATH_TEXT:
        return tag.name not in ("mglyph", "malignmark")
    return holds_html(parent) or (parent.tag == ANNOTATION and tag.name == "svg")


def breaks_out(tag: Tag) -> bool:
    """Tell whether a tag can only be HTML's, and so ends the drawing or formula that it stands in."""
    if tag.is_end:
        return tag.name in ("p", "br")
    return tag.name in _ONLY_HTML or (tag.name == "font" and not {"color", "face", "size"}.isdisjoint(tag.attrs))
