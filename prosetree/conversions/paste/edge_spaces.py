"""The spaces at the ends of pasted HTML, which a page trims but which keep pasted words apart from their neighbours."""

import re
from collections.abc import Iterator
from typing import Literal, TypeAlias

import prosetree.conversions.html.sources  # noqa: F401 (before its modules, or two threads can deadlock)
from prosetree.conversions.html.dom import WHITESPACE, Element, HtmlNode, TextNode, is_blank, tags
from prosetree.conversions.html.dom.page import Page
from prosetree.conversions.html.read.appearance import appearance_of
from prosetree.conversions.html.sources.microsoft.windows_clipboard import fragment_bounds
from prosetree.conversions.html.sources.rewriting import NBSP
from prosetree.conversions.paste.shape import is_top_carrier, open_slice
from prosetree.limits import late_pattern
from prosetree.schema import Fragment, Schema, Slice
from prosetree.schema.blocks.spec import is_block_schema
from prosetree.schema.presets.meanings import meanings_of

_BODY_START = late_pattern(r"<body(?:\s[^<>]*)?>", re.IGNORECASE)
_BODY_END = late_pattern(r"</body\s*>", re.IGNORECASE)
_SPACE_IN_SPAN = late_pattern("(?: |\xa0|&nbsp;)</span>")
_UNSEEN = tags.METADATA | {"noscript", "wbr"}

_Space: TypeAlias = Literal["styled", "plain"]
"""Whether a space is inside all the elements that the text beside it is in."""


def restore_spaces(page: Page) -> None:
    """Undo `<span>&nbsp;</span>`, which is how a browser copies a space that could collapse."""
    for block in [page.root, *page.root.find_all(*tags.BLOCKS)] if page.mentions("<span>") else ():
        inline = list(block.descendants(tags.BLOCKS))
        if block is not page.root and not any(isinstance(node, TextNode) and node.text.strip() for node in inline):
            continue  # there it holds an empty line open
        for node in inline:
            match node:
                case Element(tag="span", children=[TextNode() as filler]) if filler.text == NBSP and not node.attrs:
                    filler.text = " "


def with_edge_spaces(pasted: Slice, page: Page, schema: Schema) -> Slice:
    """Return the slice that was read from `page`, with one space at each open end at which the copy has white space."""
    if not pasted.content.size:
        if not _is_one_space(page):
            return pasted
        if not is_block_schema(schema):
            return Slice(Fragment([schema.text(" ")]), 0, 0)
        return open_slice(
            [schema.node("blockContainer", None, schema.node("paragraph", None, schema.text(" ")))], True, True
        )
    content = pasted.content
    for side, depth in ((0, pasted.open_start), (-1, pasted.open_end)):
        if depth and (space := _edge_space(page, side)):
            content = _spaced(content, side, space)
    return Slice(content, pasted.open_start, pasted.open_end)


def _is_one_space(page: Page) -> bool:
    """Tell whether a page that shows nothing is a copy of a space."""
    only_spans = all(element.tag in ("span", "meta") for element in page.root.find_all())
    return only_spans and not page.root.text.strip() and _SPACE_IN_SPAN.search(page.source) is not None


def _edge_space(page: Page, side: int) -> _Space | None:
    """Find the copied white space before the first (`side` 0) or after the last (-1) thing shown, on the same line."""
    fragment = fragment_bounds(page.source)
    start, end = fragment or _body_bounds(page.source)
    holder = None
    for node, parent in _inwards(page, side):
        if node is None:
            holder = None
            continue
        if isinstance(node, TextNode):
            words = node.text.strip(WHITESPACE)
            space = node.text.split(words)[side] if words else node.text
            # A line break only lays the source out, unless it is in a run of text.
            is_layout = (
                "\n" in space and parent.tag in tags.BLOCKS and not (fragment and words and parent.start < start)
            )
            if space and not is_layout and start <= node.start and node.end <= end:
                holder = parent
        if not is_blank(node):
            return None if holder is None else "styled" if holder is parent or holder in parent.find_all() else "plain"
    return None


def _body_bounds(source: str) -> tuple[int, int]:
    start, end = _BODY_START.search(source), _BODY_END.search(source)
    return start.end() if start else 0, end.start() if end else len(source)


def _inwards(page: Page, side: int) -> Iterator[tuple[HtmlNode | None, Element]]:
    """Yield the text and void elements from one end of a page on, with their parents, and `None` where a line ends."""
    pending: list[tuple[HtmlNode | None, Element]] = [(page.root, page.root)]
    while pending:
        node, parent = pending.pop()
        if not isinstance(node, Element):
            yield node, parent
        elif node.tag in _UNSEEN or (display := appearance_of(node, page._sheet).display) == "none":
            continue
        elif node.tag in tags.VOID:
            yield node, parent
        else:
            line_end = [None] if display == "block" or (display is None and node.tag in tags.BLOCKS) else []
            children = node.children if side else node.children[::-1]
            pending += [(child, node) for child in (*line_end, *children, *line_end)]


def _spaced(containers: Fragment, side: int, space: _Space) -> Fragment:
    """Return `containers` with a space at one end of their text, unless white space is there already."""
    path = [containers.child(containers.child_count - 1 if side else 0)]
    if not side and is_block_schema(path[0].type.schema) and is_top_carrier(path[0]):
        path.append(path[0].child(1))
    indexes = [1] * (len(path) - 1)
    while not path[-1].is_textblock:
        indexes.append(path[-1].child_count - 1 if side else 0)
        path.append(path[-1].child(indexes[-1]))
    node = path.pop()
    beside = node.last_child if side else node.first_child
    if (
        beside is None
        or meanings_of(node.type.schema).name_of(beside.type) == "hardBreak"
        or (beside.is_text and beside.text_content[side].isspace())
    ):
        return containers
    text = node.type.schema.text(" ", beside.marks if space == "styled" else ())
    node = node.copy(Fragment([*node, text] if side else [text, *node]))
    for parent, index in zip(reversed(path), reversed(indexes), strict=True):
        node = parent.copy(parent.content.replace_child(index, node))
    return containers.replace_child(containers.child_count - 1 if side else 0, node)
