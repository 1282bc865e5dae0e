"""GitHub's rendered Markdown and its view of a file."""

import re
from collections.abc import Sequence

from prosetree.conversions.html.dom import Element, HtmlNode
from prosetree.conversions.html.dom.page import Page
from prosetree.conversions.html.sources.rewriting import new_element, only_child, set_attribute

_SIGNS = ("octicon", "highlight-source-", "highlight-text-", "blob-code", "g-emoji", "markdown-", "notranslate")
_LANGUAGE = re.compile(r"\bhighlight-(?:source|text)-([\w+#]+)")
_CONTROLS = frozenset({"octicon", "zeroclipboard-container"})
_WRAPPERS = frozenset({"g-emoji", "markdown-accessiblity-table", "themed-picture", "task-lists", "relative-time"})


def clean_up(page: Page) -> None:
    """Remove icons, copy buttons and wrappers, and recognize code languages and the view of a file."""
    if page.mentions(*_SIGNS):
        page._rewrite_only(_as_plain_markup, tags={*_WRAPPERS, *_BY_TAG}, attributes=("class",))


def _as_plain_markup(element: Element) -> Sequence[HtmlNode] | None:
    if not _CONTROLS.isdisjoint(element.classes):
        return []
    if element.tag in _WRAPPERS:
        return element.children
    change = _BY_TAG.get(element.tag)
    return change(element) if change else None


def _link(link: Element) -> Sequence[HtmlNode] | None:
    """Remove the link to itself that GitHub puts around every image."""
    image = only_child(link)
    is_added = image and image.tag == "img" and link.get("target") == "_blank" and link.get("href") == image.get("src")
    return link.children if is_added else None


def _highlighted(wrapper: Element) -> None:
    if language := _LANGUAGE.search(wrapper.get("class")):
        for listing in wrapper.child_elements("pre"):
            set_attribute(listing, "data-language", language[1])


def _listing(listing: Element) -> None:
    if "lang" in listing.attrs:
        listing.attrs = {"data-language": listing.attrs["lang"]} | listing.attrs


def _file_view(table: Element) -> Sequence[HtmlNode] | None:
    """Turn the view of a file, a table with a row for each line and its number, into a `pre`."""
    cells = [node for node in table.descendants({"td", "th"}) if isinstance(node, Element) and node.tag in ("td", "th")]
    lines = [new_element("p", cell.children) for cell in cells if "blob-code" in cell.classes]
    is_all_code = lines and all({"blob-code", "blob-num"}.intersection(cell.classes) for cell in cells)
    return [new_element("pre", lines)] if is_all_code else None


_BY_TAG = {"a": _link, "div": _highlighted, "pre": _listing, "table": _file_view}
