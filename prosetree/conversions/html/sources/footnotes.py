"""Footnotes as GitHub, pandoc, kramdown, Sphinx, Wikipedia, Word, Google Docs and LibreOffice write them.

All of them link a small label in the text to a note further down, which links back. So the notes are found first, by
what each program calls them, and then any short link to one of them is a reference. Both get the form that
`content.blocks.footnotes` reads, and the links back, the numbers and the rule above the notes are removed.
"""

import re
from collections.abc import Iterator, Sequence
from itertools import count

from prosetree.conversions.html.dom import Element, HtmlNode, TextNode
from prosetree.conversions.html.dom.page import Page
from prosetree.conversions.html.sources.rewriting import NBSP, only_child
from prosetree.limits import late_pattern

_SIGNS = ("footnote", "endnote", "ftnt", "cite_note")
_SECTION_CLASSES = frozenset({"footnotes", "footnote", "references", "footnote-list"})
_NOTE_ID = late_pattern(r"(?:ftn|edn|sdfootnote|sdendnote)[0-9]+")
_GOOGLE_ID = late_pattern(r"ftnt[0-9]+")
_BACK = late_pattern(r"#(?:_ftnref|_ednref|ftnt_ref|sd(?:foot|end)note[0-9]+anc|(?:user-content-)?fnref|cite_ref)")
_FURNITURE = frozenset(
    {"footnote-back", "footnote-backref", "reversefootnote", "mw-cite-backlink", "backrefs", "fn-bracket"}
)
_LABEL = late_pattern(r"[\[(]?([^\s\[\]()<>`\\]{1,12})[\])]?")
_MOST_NODES_IN_A_LABEL = 20


def clean_up(page: Page) -> None:
    """Turn the notes and the links to them into footnotes and references."""
    if not page.mentions(*_SIGNS):
        return
    targets = {name: note for note in _notes(page.root) for name in _names_of(note)}
    if not targets:
        return
    labels: dict[Element, str] = {}
    taken: set[str] = set()
    numbers = map(str, count(1))
    references: dict[Element, Element] = {}

    def label_of(note: Element, shown: str) -> str:
        if note not in labels:
            labels[note] = shown if shown and shown not in taken else next(n for n in numbers if n not in taken)
            taken.add(labels[note])
        return labels[note]

    for link in page.root.find_all("a"):
        note = targets.get(link.get("href").partition("#")[2])
        if note and (shown := _shown_label(link)):
            label = label_of(note, shown)
            marks = {"href": f"#fn-{label}", "role": "doc-noteref", "data-note": label}
            references[link] = Element(
                "a", marks, [TextNode(f"[{label}]", link.start, link.end)], link.start, link.end, True
            )
    for note in targets.values():
        label = label_of(note, "")
        note.tag, note.attrs = "aside", {"id": f"fn-{label}", "role": "doc-footnote", "data-note": label}
    page.rewrite(lambda element: _as_plain_markup(element, references))
    for note in labels:
        _trim(note)


def _notes(root: Element) -> Iterator[Element]:
    """Yield the elements that are each one note, and take away what stands around them."""
    pending = [(root, False)]
    while pending:
        element, in_section = pending.pop()
        if _is_note(element, in_section):
            yield element
            continue
        is_section = _is_section(element)
        children = element.child_elements()
        if (in_section or is_section) and any(_is_note(child, True) for child in children):
            element.tag = "div" if element.tag in ("ol", "ul") else element.tag
        if is_section:
            element.children = [node for node in element.children if not _is_divider(node)]
        pending += [(child, in_section or is_section) for child in reversed(children)]


def _is_section(element: Element) -> bool:
    style = element.get("style")
    return (
        not _SECTION_CLASSES.isdisjoint(element.classes)
        or element.get("role") == "doc-endnotes"
        or "data-footnotes" in element.attrs
        or "mso-element:footnote-list" in style
        or "mso-element:endnote-list" in style
    )


def _is_note(element: Element, in_section: bool) -> bool:
    if "data-note" in element.attrs:
        return False
    if element.tag == "li":
        return in_section and re.search("fn|note", element.get("id")) is not None
    if element.get("role") in ("doc-footnote", "doc-endnote"):
        return "id" in element.attrs
    return element.tag == "div" and bool(_NOTE_ID.fullmatch(element.get("id")) or _google_anchor(element))


def _google_anchor(element: Element) -> Element | None:
    """Return the link that begins a note in Google Docs' export, whose note has no name of its own."""
    match element.children[:1]:
        case [Element(tag="p", children=[Element(tag="a") as link, *_])] if _GOOGLE_ID.fullmatch(link.get("id")):
            return link
    return None


def _names_of(note: Element) -> list[str]:
    """Return the names by which a link may point to a note. Word's is `_ftn1` for `ftn1`."""
    name = (_google_anchor(note) or note).get("id")
    return [name, f"_{name}", f"{name}sym", name.removeprefix("user-content-")]


def _is_divider(node: HtmlNode) -> bool:
    return isinstance(node, Element) and (node.tag in ("hr", "br") or node.get("id") == "footnote-label")


def _shown_label(link: Element) -> str | None:
    nodes = [node for node, _ in zip(link.descendants(), range(_MOST_NODES_IN_A_LABEL), strict=False)]
    found = _LABEL.fullmatch("".join([node.text for node in nodes if isinstance(node, TextNode)]).strip())
    return found[1] if found and len(nodes) < _MOST_NODES_IN_A_LABEL else None


def _as_plain_markup(element: Element, references: dict[Element, Element]) -> Sequence[HtmlNode] | None:
    inner = only_child(element) if element.tag == "sup" else element
    if inner in references:
        return [references[inner]]
    is_back = element.tag == "a" and (element.get("role") == "doc-backlink" or _BACK.search(element.get("href")))
    if is_back or "data-footnote-backref" in element.attrs or not _FURNITURE.isdisjoint(element.classes):
        return []
    if element.get("role") == "doc-footnote":  # Sphinx shows the number in a label
        element.children = [
            node for node in element.children if not (isinstance(node, Element) and node.classes == ["label"])
        ]
    return None


def _trim(note: Element) -> None:
    """Remove the spaces that stood between a note's text and its links back."""
    texts = [node for node in note.descendants({"pre"}) if isinstance(node, TextNode)]
    for nodes, strip in ((texts, str.lstrip), (texts[::-1], str.rstrip)):
        for node in nodes:
            node.text = strip(node.text, f" \t\n\x02{NBSP}")
            if node.text:
                break
