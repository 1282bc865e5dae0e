"""Word's text boxes and WordArt. Their words are in a comment, and what a browser gets is a picture of them:

    <!--[if gte vml 1]><v:shape id="Box"><v:textbox><p>Words</p></v:textbox></v:shape><![endif]-->
    <img src="file:///..." v:shapes="Box">

The words are parsed out of the comment and put before the paragraph that the box is anchored in.
"""

import html
import re
from bisect import bisect_left
from collections.abc import Iterator, Sequence

from prosetree.conversions.html.dom import Element, HtmlNode, TextNode, tags
from prosetree.conversions.html.dom.page import Page
from prosetree.conversions.html.parsing.parser import parse_html
from prosetree.conversions.report import Reporter
from prosetree.limits import late_pattern

_DRAWING = late_pattern(r"<!--\[if gte vml 1\]>.*?(?:-->|\Z)", re.DOTALL)
_PART = late_pattern(
    r"""<v:(?:shape|rect|roundrect|oval)\s(?P<shape>[^<>]*+)>|<v:textpath\s(?P<art>[^<>]*+)>"""
    r"|<v:textbox\b[^<>]*+(?<!/)>(?P<box>.*?)(?:</v:textbox>|\Z)",
    re.DOTALL,
)
_ID = late_pattern(r'(?<!\S)id="([^"]*)"')
_STRING = late_pattern(r'(?<!\S)string="([^"]*)"')
_FRAME = late_pattern(
    r"<!\[if !mso\]>.*?(?:<!\[endif\]>|\Z)", re.DOTALL
)  # a table around the words, for other programs


def clean_up(page: Page) -> None:
    """Put the content of each text box into the page, in place of the picture of it."""
    if not page.mentions("<v:textbox", "<v:textpath"):
        return
    shown = {element.get("v:shape") for element in page.root.find_all("div")} - {""}  # Word wrote these out itself
    found = [(name, box) for name, box in _boxes(page) if name not in shown]
    names, boxes = {name for name, _ in found} - {""}, [box for _, box in found]
    starts = [box.start for box in boxes]
    waiting = set(boxes)

    def with_its_boxes(element: Element) -> Sequence[HtmlNode] | None:
        if element.tag == "img" and element.get("v:shapes") in names:
            return []
        if element.tag != "p" and element.tag not in tags.HEADINGS:
            return None
        inside = boxes[bisect_left(starts, element.start) : bisect_left(starts, element.end)]
        own = [box for box in inside if box in waiting]
        waiting.difference_update(own)
        return [*own, element] if own else None

    page.rewrite(with_its_boxes)
    page.root.children += [box for box in boxes if box in waiting]


def _boxes(page: Page) -> Iterator[tuple[str, Element]]:
    """Yield the id of each shape that has words, and an element that holds them."""
    for drawing in _DRAWING.finditer(page.source, page.root.start, page.root.end):
        name = ""
        for part in _PART.finditer(page.source, *drawing.span()):
            if part["shape"] is not None:
                name = found[1] if (found := _ID.search(part["shape"])) else ""
            elif words := _STRING.search(part["art"] or ""):
                yield name, Element("div", {}, [TextNode(html.unescape(words[1]), *part.span())], *part.span())
            elif part["box"]:
                yield name, _parsed(part["box"], part.start("box"))


def _parsed(markup: str, offset: int) -> Element:
    box = parse_html(_FRAME.sub(lambda frame: " " * len(frame[0]), markup), Reporter(lambda warning: None))
    for node in (box, *box.descendants()):
        node.start, node.end = node.start + offset, node.end + offset
    box.tag = "div"
    return box
