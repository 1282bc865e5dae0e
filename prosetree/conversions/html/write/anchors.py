"""Ids for the headings that links point to by their text, as `[see](#why-not)` does in Markdown."""

import html
import re
from urllib.parse import unquote

from prosetree.conversions.blocks.anchors import heading_names
from prosetree.conversions.html.write.escaping import escape_attribute
from prosetree.limits import late_pattern

# Text and attributes are escaped in what the encoders write, so these find only tags.
_LINK = late_pattern(r'<a href="#([^"]+)"')
_ID = late_pattern(r' id="([^"]*)"')
_HEADING = late_pattern(r"<h([1-6])((?: [^<>]*)?)>(.*?)(?:</h\1>|\Z)", re.DOTALL)
_TAG = late_pattern(r"<[^<>]*>")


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
