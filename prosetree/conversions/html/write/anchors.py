"""What depends on all the links of a page: ids for the headings that they name, and a mark on the other anchors."""

import html
import re
from urllib.parse import unquote

from prosetree.conversions.blocks.anchors import UNLINKED, heading_names
from prosetree.conversions.html.write.escaping import escape_attribute
from prosetree.limits import late_pattern

# Text and attributes are escaped in what the encoders write, so these find only tags.
_LINK = late_pattern(r'<a href="#([^"]+)"')
_ID = late_pattern(r' id="([^"]*)"')
_TAG_UP_TO_ID = late_pattern(r'<[^<>]* id="([^"]*)"')
_HEADING = late_pattern(r"<h([1-6])((?: [^<>]*)?)>(.*?)(?:</h\1>|\Z)", re.DOTALL)
_TAG = late_pattern(r"<[^<>]*>")


def with_unlinked_marked(written: str, anchors: set[str]) -> str:
    """Return HTML in which each of `anchors` that no link points to is marked, so that it is read back all the same."""
    if not anchors:
        return written
    unlinked = anchors - {unquote(html.unescape(link)) for link in _LINK.findall(written)}
    if not unlinked:
        return written
    return _TAG_UP_TO_ID.sub(
        lambda tag: f"{tag[0]} {UNLINKED}" if html.unescape(tag[1]) in unlinked else tag[0], written
    )


def with_heading_ids(written: str) -> str:
    """Return HTML in which each heading has the id that its text implies, if a link points there and nothing has it."""
    links = set(_LINK.findall(written))
    if not links:
        return written
    wanted = {unquote(html.unescape(link)) for link in links} - set(map(html.unescape, _ID.findall(written)))
    headings = list(_HEADING.finditer(written))
    names = heading_names([html.unescape(_TAG.sub("", heading[3])) for heading in headings])
    parts, position = [], 0
    for heading, name in zip(headings, names, strict=True):
        if name in wanted:
            wanted.remove(name)
            stated = f' id="{escape_attribute(name)}"'
            place, added = (heading.start(3), f"<a{stated}></a>") if ' id="' in heading[2] else (heading.end(2), stated)
            parts += [written[position:place], added]
            position = place
    return "".join([*parts, written[position:]])
