"""Text with spans as a block's inline content, and back.

An inline node, such as a variable, is its plain text or U+FFFC under a custom span that describes it.
"""

from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate, pairwise
from typing import Any

from prosetree.conversions.blocks.model import Inline, InlineContent, Link, Text, runs
from prosetree.conversions.outline.model import Span
from prosetree.conversions.outline.repair import merge_spans
from prosetree.conversions.outline.styles import Style, from_tree_styles, to_tree_styles
from prosetree.schema import Schema, utf16_length

_NODE, _LINK_TITLE = "inline", "linkTitle"
_OBJECT = "\ufffc"


def style_of(span: Span) -> Style:
    """Return a span's style as JSON."""
    return {**span.props, "type": span.style} if span.props else {"type": span.style}


def span_with(start: int, end: int, style: Style) -> Span:
    """Return the span for a style that is given as JSON."""
    return Span(start, end, style["type"], {name: value for name, value in style.items() if name != "type"})


def deepest_overlap(spans: Sequence[Span]) -> int:
    """Return the most spans that lie on any one character."""
    edges = sorted([(span.start, 1) for span in spans] + [(span.end, -1) for span in spans])
    return max(accumulate(change for _, change in edges), default=0)


def to_inline(text: str, spans: Sequence[Span], schema: Schema) -> list[Text | Link | Inline]:
    """Return the inline content for a text and its spans, which must be in normal form."""
    if not spans:
        return [Text(text)] if text else []
    content: list[Text | Link | Inline] = []
    for piece, styles in _pieces_between_edges(text, spans):
        values = to_tree_styles(styles)
        href = values.pop("link", None)
        title = values.pop(_LINK_TITLE) if href is not None and isinstance(values.get(_LINK_TITLE), str) else None
        items = _nodes(piece, values, schema) or [Text(piece, values)]
        content += items if href is None else [Link(href, items, title)]
    return content


def _pieces_between_edges(text: str, spans: Sequence[Span]) -> Iterator[tuple[str, list[Style]]]:
    """Cut the text at each edge of a span, and yield the pieces with their styles in the order of the spans."""
    units = text.encode("utf-16-le", "surrogatepass")
    edges = {0, len(units) // 2, *(span.start for span in spans), *(span.end for span in spans)}
    waiting = list(reversed(spans))
    active: list[Span] = []
    for start, end in pairwise(sorted(edges)):
        active = [span for span in active if span.end > start]
        while waiting and waiting[-1].start == start:
            active.append(waiting.pop())
        yield units[2 * start : 2 * end].decode("utf-16-le", "surrogatepass"), [style_of(span) for span in active]


def _nodes(piece: str, values: Mapping[str, Any], schema: Schema) -> list[Text | Inline]:
    """Return the inline nodes that a piece stands for; none if it is text, or has been edited into text."""
    described = values.get(_NODE)
    if not (isinstance(described, Mapping) and isinstance(described.get("props"), Mapping)):
        return []
    name = described.get("type")
    if not (isinstance(name, str) and name in schema.nodes and schema.nodes[name].is_inline):
        return []
    node = Inline(name, described["props"], {style: value for style, value in values.items() if style != _NODE})
    stand_in = _OBJECT if piece[0] == _OBJECT else _stand_in(node)
    count = len(piece) // len(stand_in)
    return [node] * count if piece == stand_in * count else []


def _stand_in(node: Inline) -> str:
    return node.text or _OBJECT


def from_inline(content: InlineContent) -> tuple[str, tuple[Span, ...]]:
    """Return the text of inline content, and its spans in normal form."""
    pieces: list[str] = []
    spans: list[Span] = []
    start = 0
    for item, link in runs(content):
        values = dict(item.styles)
        if isinstance(item, Inline):
            values[_NODE] = {"type": item.type, "props": item.props}
        if link is not None:
            values["link"] = link.href
            if link.title is not None:
                values[_LINK_TITLE] = link.title
        pieces.append(_stand_in(item) if isinstance(item, Inline) else item.text)
        end = start + utf16_length(pieces[-1])
        if values:
            spans += [span_with(start, end, style) for style in from_tree_styles(values)]
        start = end
    return "".join(pieces), merge_spans(spans)
