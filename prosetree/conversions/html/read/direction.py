"""The direction of text. A block that runs from right to left has the prop `dir`, and no other has one.

Words that run against their block, as in `<span dir="ltr">`, have the style `dir`. The block schema declares neither,
and keeps both as foreign ones.
"""

from itertools import islice
from unicodedata import bidirectional

from prosetree.conversions.html.dom import Element, TextNode, tags
from prosetree.conversions.html.read.appearance import Appearance
from prosetree.conversions.html.read.flow import Format

_STRONG = {"L": "ltr", "R": "rtl", "AL": "rtl"}
_MOST_NODES_BEFORE_A_LETTER = 100


def directed(outer: Format, element: Element, appearance: Appearance) -> Format:
    """Return the format inside an element that states a direction."""
    direction = _by_first_letter(element) if appearance.direction == "auto" else appearance.direction
    if element.tag in tags.BLOCKS or appearance.display == "block":
        inner = outer.copy()
        inner.is_rtl = direction == "rtl"
        return inner
    is_usual = direction == ("rtl" if outer.is_rtl else "ltr")
    return outer.with_styles({"dir": None if is_usual else direction})


def _by_first_letter(element: Element) -> str:
    for node in islice(element.descendants(tags.RAW_TEXT), _MOST_NODES_BEFORE_A_LETTER):
        for character in node.text[:200] if isinstance(node, TextNode) else "":
            if direction := _STRONG.get(bidirectional(character)):
                return direction
    return "ltr"
