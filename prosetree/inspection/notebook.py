"""A document as HTML for a notebook: safe, and never more than a few screens of it."""

from contextlib import suppress
from typing import Any

from prosetree.conversions.formats import dumps
from prosetree.inspection.urls import rewrite_urls
from prosetree.schema import Node

_POSITIONS = 20_000
"""So much of a document is shown: about ten pages."""
_CHARACTERS = 500_000
"""The most HTML that goes into a notebook's file. Attributes take no positions, so they could pass any size."""
_LONGEST_URL = 200_000
_FRAME = '<div class="prosetree" style="max-height:40em;overflow:auto">{}</div>'


def notebook_html(doc: Node, **options: Any) -> str | None:
    """Return the HTML of a document's beginning. `None`, for any other node or an invalid one, means to use `repr`."""
    with suppress(Exception):  # A traceback would hide the very value that its reader wants to look at.
        end = _POSITIONS
        while end:
            part = _beginning(doc, end)
            part = rewrite_urls(part, lambda found: "" if len(found.url) > _LONGEST_URL else None)
            html = dumps(part, "html", on_warning=lambda _: None, suggestions="shown", **options)
            if len(html) <= _CHARACTERS:
                if part.node_size < doc.node_size:
                    share = max(1, 100 * part.node_size // doc.node_size)
                    html += f"<p><em>… Only the beginning is shown, about {share}% of the document.</em></p>"
                return _FRAME.format(html)
            end = min(end, doc.content.size) // 4
    return None


def _beginning(doc: Node, end: int) -> Node:
    """Return a valid document of about the first `end` positions of `doc`."""
    if end >= doc.content.size:
        return doc
    return _completed(doc.cut(0, end))


def _completed(cut: Node) -> Node:
    """Return a node whose end was cut off, with whatever its schema demands there."""
    spine = [cut]
    while (last := spine[-1].last_child) and not last.is_leaf:
        spine.append(last)
    inner = None
    for node in reversed(spine):
        content = node.content if inner is None else node.content.replace_child(node.child_count - 1, inner)
        inner = node.type.create_and_fill(node.attrs, content, node.marks)
    return inner or cut
