"""A Google document downloaded as a web page: flat lists with their level in a class, and links through Google."""

from functools import partial
from urllib.parse import unquote

from prosetree.conversions.html.dom import Element
from prosetree.conversions.html.dom.css import parse_declarations
from prosetree.conversions.html.dom.page import Page
from prosetree.conversions.html.dom.values import NUMBERINGS
from prosetree.conversions.html.sources.flat_lists import is_flat_list, level_in, leveled_items, nested_lists
from prosetree.conversions.html.sources.link_styling import remove_link_styling
from prosetree.conversions.html.sources.rewriting import (
    join_neighbours,
    mark_tables_as_data,
    restore_edge_spaces,
    set_attribute,
)
from prosetree.limits import late_pattern

_LEVEL = late_pattern(r"(?<!\S)lst-kix_\w+-([0-8])(?!\S)")
_MARKER_RULE = late_pattern(r"\.(lst-kix_\w+-[0-8])\s*>\s*li::?before")
_MARKER_PART = late_pattern(r'"([^"]*)"|counter\([\w-]+-([0-8]),\s*([\w-]+)\)')
_REDIRECT = late_pattern(r"https://www\.google\.com/url\?q=([^&]+)")
_HEADING_STYLES = {"title": "h1", "subtitle": "h2"}


def clean_up(page: Page) -> None:
    """Nest the lists, turn the title styles into headings, and take links out of Google's redirect."""
    is_export = "doc-content" in page.root.classes and page.mentions('class="c')
    if is_export or page.uses("class", "lst-kix_"):
        page.rewrite(_as_plain_markup)
        format_of = partial(_format, _formats(page))
        join_neighbours(
            page.root, _level, lambda lists: nested_lists(leveled_items(lists, level_in("aria-level"), format_of))
        )
        mark_tables_as_data(page.root)
        remove_link_styling(page)


def _formats(page: Page) -> dict[str, tuple[str, str]]:
    """Return the pattern and the numbering for each list's class, from the rule that draws its markers."""
    formats = {}
    for rule in page.style_rules:
        if name := _MARKER_RULE.fullmatch(rule.prelude):
            parts = _MARKER_PART.findall(parse_declarations(rule.tokens).get("content", ""))
            pattern = "".join([f"%{int(level) + 1}" if level else text for text, level, _ in parts])
            kinds = [NUMBERINGS.get(kind, "1") for _, level, kind in parts if level]
            formats[name[1]] = (pattern, kinds[-1] if kinds else "1")
    return formats


def _format(formats: dict[str, tuple[str, str]], element: Element, item: Element) -> tuple[str, str]:
    return next(filter(None, map(formats.get, element.classes)), ("", "1"))


def _level(element: Element) -> int | None:
    found = _LEVEL.search(element.get("class"))
    return int(found[1]) + 1 if found and is_flat_list(element) else None


def _as_plain_markup(element: Element) -> None:
    if element.tag == "span":
        restore_edge_spaces(element)
    elif element.tag == "p":
        element.tag = next(filter(None, map(_HEADING_STYLES.get, element.classes)), "p")
    elif target := _REDIRECT.match(element.get("href")):
        set_attribute(element, "href", unquote(target[1]))
    elif level := _level(element):
        for item in element.child_elements():
            set_attribute(item, "aria-level", str(level))
