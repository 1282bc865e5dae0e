"""What highlighters and sites put around code: line numbers, copy buttons, and a label that names the language.

None of that is the code, and the language goes to the `pre`. Whatever else stands there, such as a file's name, is kept
as text before it.
"""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import islice

from prosetree.conversions.html.dom import Element, HtmlNode, TextNode, is_blank, tags
from prosetree.conversions.html.dom.page import Page
from prosetree.conversions.html.dom.walks import ancestors, picked
from prosetree.conversions.html.sources.rewriting import has_class, new_element, set_attribute
from prosetree.limits import late_pattern

_GUTTER = late_pattern(r"(?<![^\s_-])(?:ln[t]?|line-?n(?:os?|um(?:ber)?s?)(?:div)?|gutters?)(?![a-z])", re.IGNORECASE)
_LANGUAGE = late_pattern(
    r"(?<!\S)(?:language-|lang-|brush: ?|sourceCode (?:numberSource )?|syntaxhighlighter +(?:nogutter +)?"
    r"|highlight[- ](?!source-|text-|default|none|line))([\w+#-]+)"
)
_SIGNS = late_pattern(rf"{_GUTTER.pattern}|brush:|sourceCode|highlight|copy|cm-content", re.IGNORECASE)
_WRAPPED = late_pattern(r"<pre\b[^<>]*+>\s*+<div|<(?:div|figure)\s[^<>]*language-")
_ENDS_A_CELL = late_pattern(r"</pre>\s*+(?:</div>\s*+)?</?td")
_COPY = late_pattern(r"copy|clipboard", re.IGNORECASE)
_NAME = late_pattern(r"[a-zA-Z][\w+#-]{0,19}")
_TOOL_WORDS = frozenset({"copy", "copy code", "copied", "copied!", "copy to clipboard"})
_DRAWN = frozenset({"button", "svg", "clipboard-copy", "input"})
_BUTTONS = ("button", "clipboard-copy")
_IN_A_BOX = frozenset({"div", "figcaption"})
_MOST_WRAPPERS = 4
_MOST_NODES_IN_A_TOOLBAR = 60


def clean_up(page: Page) -> None:
    """Leave of each listing only its code, with its language."""
    if not page.mentions("<pre", "syntaxhighlighter", "cm-content"):
        return
    if page.mentions("<button", "user-select") or has_class(page, _SIGNS) or page._of_source(_WRAPPED.search):
        if has_class(page, _GUTTER) or page.mentions("cm-content") or page._of_source(_ENDS_A_CELL.search):
            page._rewrite_only(_as_listing, tags=("div", "table"))
        for listing, parents in list(_listings(page.root)):
            _tidy(listing, parents)


def _as_listing(element: Element) -> Sequence[HtmlNode] | None:
    """Take the code out of a table that has its line numbers beside it, and make a `pre` of an editor's lines."""
    if element.tag == "div" and "cm-content" in element.classes:
        element.tag = "pre"
    if element.tag != "table" or element.get("role") == "table":
        return None
    rows = [row.child_elements() for group in element.child_elements() for row in group.child_elements("tr")]
    if not rows or any([cell.tag for cell in row] != ["td", "td"] or not _is_numbers(row[0]) for row in rows):
        return None
    numbers, code = rows[0]
    if not (_GUTTER.search(numbers.get("class")) or (len(rows) == 1 and _holds_pre(numbers) and _holds_pre(code))):
        return None
    captions = [new_element("p", caption.children) for caption in element.child_elements("caption")]
    if len(rows) == 1 and _holds_pre(code):
        return [*captions, *code.children]
    lines = [new_element("p", row[1].children) for row in rows]
    for node in (node for line in lines for node in line.descendants({"table"}) if isinstance(node, TextNode)):
        node.text = node.text.replace("\xa0", " ")
    return [*captions, new_element("pre", lines)]


def _holds_pre(cell: Element) -> bool:
    return any(isinstance(node, Element) and node.tag == "pre" for node in islice(cell.descendants(), 6))


def _is_numbers(element: Element) -> bool:
    return all(
        not node.text.strip("0123456789 \t\n\xa0") if isinstance(node, TextNode) else node.tag not in ("img", "table")
        for node in element.descendants()
    )


def _listings(root: Element) -> Iterator[tuple[Element, tuple[Element, ...]]]:
    """Yield each outermost `pre`, with the nearest elements around it from the inside out."""
    around_listings = ancestors(root, ("pre",), ())
    pending: list[tuple[Element, tuple[Element, ...]]] = [(root, ())]
    while pending:
        element, parents = pending.pop()
        if element.tag == "pre":
            yield element, parents
        elif element in around_listings:
            around = (element, *parents[: _MOST_WRAPPERS - 1])
            pending += [(child, around) for child in element.child_elements() if child.children]


def _tidy(listing: Element, parents: Sequence[Element]) -> None:
    header = _take_header(listing)
    _remove_from_code(listing)
    codes = [node for node in listing.descendants({"code"}) if isinstance(node, Element) and node.tag == "code"]
    wrappers = _wrappers(listing, parents)
    language = next(filter(None, map(_language, (*codes[:1], listing, *wrappers))), "")
    bars = [
        (parent, bar)
        for inner, parent in zip((listing, *wrappers), wrappers, strict=False)
        for bar in parent.child_elements("div", "span", *_DRAWN)
        if bar is not inner
    ]
    for parent, bar in bars:
        label = _label_of_toolbar(bar, language)
        if label is not None:
            parent.children.remove(bar)
            language = language or label
    kept: list[HtmlNode] = []
    for bar in header:
        label = _label_of_toolbar(bar, language)
        language = language or label or ""
        kept += [bar] if label is None else []
    if language:
        set_attribute(listing, "data-language", language)
    if kept:
        for element in (*header, *(each for bar in header for each in bar.find_all())):
            element.children = [node for node in element.children if not _is_drawn(node)]
        code = Element("pre", listing.attrs, listing.children, listing.start, listing.end, True)
        listing.tag, listing.attrs, listing.children = "div", {}, [*kept, code]


def _take_header(listing: Element) -> list[Element]:
    """If a `pre` is a box of `div`s with one `code` in it, leave only that, and return the `div`s that stood before."""
    header: list[Element] = []
    box = listing
    while box.tag != "code":
        before = [node for node in box.children if not is_blank(node) and not _is_drawn(node)]
        last = before.pop() if before else None
        bars = [node for node in before if isinstance(node, Element) and node.tag == "div"]
        if not isinstance(last, Element) or last.tag not in ("div", "code") or len(bars) < len(before):
            return []
        header, box = header + bars, last
    if not header or any(any(bar.find_all("code")) or "line" in bar.classes for bar in header):
        return []
    listing.children = [box]
    return header


def _remove_from_code(listing: Element) -> None:
    added = {
        node
        for node in picked(listing, _BUTTONS, ("class", "style"))
        if node.tag in _BUTTONS
        or (
            _is_gutter(node.attrs.get("class", ""), node.attrs.get("style", ""))
            and node.tag != "code"
            and _is_short(node)
            and _is_numbers(node)
        )
    }
    for element in ancestors(listing, {node.tag for node in added}, ()) if added else ():
        element.children = [node for node in element.children if node not in added]


@lru_cache(maxsize=256)
def _is_gutter(classes: str, style: str) -> bool:
    return _GUTTER.search(classes) is not None or "user-select:none" in style.replace(" ", "")


def _is_short(element: Element) -> bool:
    """Tell whether an element is flat enough for a gutter, so that nested ones are not gone through again and again."""
    return not any(inner.child_elements() for child in element.child_elements() for inner in child.child_elements())


def _wrappers(listing: Element, parents: Sequence[Element]) -> list[Element]:
    """Return those of `parents` that are there for this listing alone."""
    wrappers: list[Element] = []
    for inner, parent in zip((listing, *parents), parents, strict=False):
        others = [node for node in parent.children[:12] if node is not inner and not is_blank(node)]
        is_box = parent.tag in ("div", "figure", "body") and len(parent.children) <= 12
        if not is_box or any(isinstance(node, TextNode) or node.tag in tags.BLOCKS - _IN_A_BOX for node in others):
            break
        wrappers.append(parent)
    return wrappers


def _language(element: Element) -> str:
    found = _LANGUAGE.search(element.get("class"))
    return (found[1] if found else "") or element.get("data-language") or element.get("data-lang")


def _is_drawn(node: HtmlNode) -> bool:
    return isinstance(node, Element) and node.tag in _DRAWN - {"input"}


def _label_of_toolbar(bar: Element, language: str) -> str | None:
    """Return the language that a bar of labels and buttons names, or ""; `None` if it may be content."""
    if _GUTTER.search(bar.get("class")) and _is_short(bar) and _is_numbers(bar):
        return ""
    nodes = [bar, *islice(bar.descendants(_DRAWN), 0 if bar.tag in _DRAWN else _MOST_NODES_IN_A_TOOLBAR)]
    elements = [node for node in nodes if isinstance(node, Element)]
    if len(nodes) > _MOST_NODES_IN_A_TOOLBAR or any(each.tag in ("p", "pre", "img", "a", "input") for each in elements):
        return None
    words = [node.text.strip().lower() for node in nodes if isinstance(node, TextNode) and node.text.strip()]
    can_copy = not _TOOL_WORDS.isdisjoint(words) or any(map(_is_for_copying, elements))
    labels = [word for word in words if word not in _TOOL_WORDS]
    if labels == [language.lower()] and tags.HEADINGS.isdisjoint(each.tag for each in elements):
        return language
    if can_copy and not labels:
        return ""
    return labels[0] if can_copy and not language and len(labels) == 1 and _NAME.fullmatch(labels[0]) else None


def _is_for_copying(element: Element) -> bool:
    if element.tag not in _BUTTONS:
        return False
    texts = [node.text for node in islice(element.descendants(), 20) if isinstance(node, TextNode)]
    return _COPY.search(" ".join([element.tag, *element.attrs.values(), *texts])) is not None
