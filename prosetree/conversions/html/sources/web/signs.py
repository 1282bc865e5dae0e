"""Text that a reader does not take for words: the permalink sign of a heading, and an icon's name in an icon font."""

import re
from collections.abc import Sequence
from functools import partial
from itertools import islice

from prosetree.conversions.html.dom import Element, HtmlNode, TextNode, tags
from prosetree.conversions.html.dom.page import Page
from prosetree.conversions.html.dom.walks import ancestors
from prosetree.conversions.html.sources.rewriting import has_class, own_text
from prosetree.limits import late_pattern

_PERMALINK_CLASS = late_pattern(r"headerlink|permalink|hash-?link|anchor", re.IGNORECASE)
_PERMALINK_TEXTS = ("¶</a", "#</a", "§</a", "🔗</a", "&para;</a", "&#182;</a")
_PERMALINK_SIGN = late_pattern("[\\s\u200b\ufe0e\ufe0f]*[¶#§🔗∞⚓\ue000-\uf8ff]?[\\s\u200b\ufe0e\ufe0f]*")
_ICON_FONT = late_pattern(r"material[- ](?:icons|symbols)|google[- ]symbols|(?<![\w-])mat-icon(?![\w-])", re.IGNORECASE)
_ICON_NAME = late_pattern("[a-z0-9_]+|[\ue000-\uf8ff]")
_MOST_NODES_IN_A_SIGN = 12


def clean_up(page: Page) -> None:
    """Remove permalinks, but not the targets that they are; and icons, which give their label or a warning."""
    if page.mentions("Material ", "<mat-icon") or (
        page.mentions("material-", "-symbols") and has_class(page, _ICON_FONT)
    ):
        page.rewrite(partial(_without_icon, page))
    if page.mentions(*_PERMALINK_TEXTS) or has_class(page, _PERMALINK_CLASS):
        _remove_permalinks(page.root)


def _without_icon(page: Page, element: Element) -> Sequence[HtmlNode] | None:
    name = own_text(element).strip()
    if not _ICON_NAME.fullmatch(name) or element.child_elements():
        return None
    font = page.style_of(element).get("font-family", "").partition(",")[0]
    if not _ICON_FONT.search(f"{element.tag} {element.get('class')} {font}"):
        return None
    if element.get("aria-hidden") != "true":  # else its author says that it means nothing
        if label := element.get("aria-label"):
            return [TextNode(label, element.start, element.end)]
        page.warn("dropped-content", f"a document cannot hold the icon {name!r}, so it was left out", element)
    return []


def _remove_permalinks(root: Element) -> None:
    around_links = ancestors(root, ("a",), ())
    pending = [(root, False)]
    while pending:
        parent, in_heading = pending.pop()
        children = parent.child_elements()
        if links := [child for child in children if child.tag == "a" and _is_permalink(child, in_heading)]:
            gone = set(links)
            names = [name for link in links for name in (link.get("id"), link.get("name")) if name]
            targets = [Element("a", {"id": name}, [], links[0].start, links[0].end, True) for name in names]
            parent.children = [*targets, *(node for node in parent.children if node not in gone)]
        for child in children:
            if child in around_links and child.tag != "pre":
                pending.append((child, in_heading or child.tag in tags.HEADINGS))


def _is_permalink(link: Element, in_heading: bool) -> bool:
    if not link.get("href").partition("#")[2]:
        return False
    # Our own HTML gives every link this `rel`, and what it holds is all content.
    if not (_PERMALINK_CLASS.search(link.get("class")) or (in_heading and link.get("rel") != "noreferrer")):
        return False
    nodes = list(islice(link.descendants({"svg"}), _MOST_NODES_IN_A_SIGN))
    if len(nodes) == _MOST_NODES_IN_A_SIGN or any(isinstance(node, Element) and node.tag == "img" for node in nodes):
        return False
    return (
        _PERMALINK_SIGN.fullmatch("".join([node.text for node in nodes if isinstance(node, TextNode)])[:50]) is not None
    )
