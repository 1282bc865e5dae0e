"""Whole pages: lazy images, headings by role, rows of boxes, and URLs relative to a `base`."""

from itertools import pairwise

from prosetree.conversions.html.dom import Element, TextNode
from prosetree.conversions.html.dom.css import style_of
from prosetree.conversions.html.dom.page import Page
from prosetree.conversions.html.dom.values import whole_number
from prosetree.conversions.html.sources.rewriting import resolve_urls, set_attribute

_LAZY_SOURCES = ("data-src", "data-lazy-src", "data-original")


def clean_up(page: Page) -> None:
    """Turn roles into tags, use lazy sources, keep boxes' words apart, and resolve URLs against `base`."""
    if page.mentions("aria-level", "flex", "grid", *_LAZY_SOURCES):
        page._rewrite_only(_as_seen, tags=("img", "iframe", "video"), attributes=("role", "style"))
    for base in page.root.child_elements("base"):
        if "href" in base.attrs:
            resolve_urls(page.root, base.attrs["href"])
            break


def _as_seen(element: Element) -> None:
    if element.tag in ("p", "div") and element.get("role") == "heading":
        element.tag = f"h{whole_number(element.get('aria-level'), 1, 6) or 2}"
    elif element.tag in ("img", "iframe", "video"):
        lazy = next(filter(None, map(element.get, _LAZY_SOURCES)), None)
        if lazy and element.attrs.get("src", "data:").startswith(("data:", "about:")):
            set_attribute(element, "src", lazy)
    elif style_of(element).get("display", "").endswith(("flex", "grid")):
        # Each child is a box of its own, so their words do not run together.
        spaced = element.children[:1]
        for before, box in pairwise(element.children):
            touches = isinstance(before, Element) and isinstance(box, Element)
            spaced += [TextNode(" ", box.start, box.start), box] if touches else [box]
        element.children = spaced
