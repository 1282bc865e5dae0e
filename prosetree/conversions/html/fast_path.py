"""A fast path for `to_html` under the default profile: plain prose, written straight from the nodes.

Making `Block`s for the encoders costs more than writing them, and this is up to three times as fast on prose
(benchmarks/html_speed.py measures both). It knows only paragraphs, headings, code, dividers, lists and simple tables,
and gives up on a top-level block at the first thing in it that is not one of those, or that could need a warning. So a
new type or prop needs nothing here. A property test holds it to the encoders' output.
"""

from collections.abc import Iterator, Sequence

from prosetree.conversions.html.content.blocks.code import LANGUAGE, code_element
from prosetree.conversions.html.content.blocks.lists import LIST_TAGS
from prosetree.conversions.html.content.inline.links import link_tags
from prosetree.conversions.html.content.inline.styles import STYLE_TAGS
from prosetree.conversions.html.write.escaping import escape_text
from prosetree.conversions.html.write.spans import TagPair, nest, with_white_space_shown
from prosetree.conversions.safety import is_safe_url
from prosetree.schema import Fragment, Mark, Node, is_carrier

_STYLE_PAIRS = {style: (f"<{tag}>", f"</{tag}>") for style, tag in STYLE_TAGS.items()}


class _NeedsEncodersError(Exception):
    """Raised to give up on a top-level block, which the encoders then write."""


def write_plain_prose(top: Node) -> Iterator[str | Node]:
    """Yield the HTML of each plain block in a document's top group, and a group for each run of other blocks."""
    if top.attrs["listType"] != "Group":
        yield top
        return
    containers = top.children
    # A todo shares its `ul` with a list beside it.
    tasks = [index for index, container in enumerate(containers) if container.child(0)._type.name == "todo"]
    beside_task = {index + side for index in tasks for side in (-1, 1)}
    for_encoders: list[Node] = []
    for index, container in enumerate(containers):
        html = None if index in beside_task else _written_or_none(container, top)
        if html is None:
            for_encoders.append(container)
            continue
        if for_encoders:
            yield top.copy(Fragment(for_encoders))
            for_encoders = []
        yield html
    if for_encoders:
        yield top.copy(Fragment(for_encoders))


def _written_or_none(container: Node, group: Node) -> str | None:
    try:
        return _sibling(container, group)
    except _NeedsEncodersError:
        return None


def _sibling(container: Node, group: Node) -> str:
    """Return the HTML for a child of a plain group. Children of its own would have to state their level."""
    parts = container.children
    if len(parts) == 1:
        return _own_content(container)
    if is_carrier(container, group):
        return _group(parts[1])
    raise _NeedsEncodersError


def _group(group: Node) -> str:
    list_type, start = group._attrs["listType"], group._attrs["start"]
    if list_type == "Group":
        return "".join([_sibling(container, group) for container in group._content])
    if list_type not in LIST_TAGS:
        raise _NeedsEncodersError
    tag = LIST_TAGS[list_type]
    opening = f'<ol start="{start:d}">' if tag == "ol" and start != 1 else f"<{tag}>"
    return f"{opening}{''.join([_item(container) for container in group._content])}</{tag}>"


def _item(container: Node) -> str:
    own, parts = _own_content(container), container.children
    if own.startswith("<p>"):
        own = own[3:-4]
    if len(parts) == 1:
        return f"<li>{own}</li>"
    if not own:
        raise _NeedsEncodersError
    return f"<li>{own}{_group(parts[1])}</li>"


def _own_content(container: Node) -> str:
    """Return the HTML for a container's content node."""
    content = container.child(0)
    name, values = content._type.name, content._attrs
    if {**container._attrs, "id": None} == container._type.default_attrs:
        if name == "paragraph" and values["textAlignment"] is None:
            return f"<p>{_inline(content)}</p>"
        if name == "heading" and values["textAlignment"] is None:
            return f"<h{values['level']:d}>{_inline(content)}</h{values['level']:d}>"
        if name == "code-block" and (not values["language"] or LANGUAGE.fullmatch(values["language"])):
            return f"<pre>{code_element(escape_text(_code(content)), values['language'])}</pre>"
        if name == "table" and values["columnWidths"] is None:
            return f"<table>{_rows(content)}</table>"
        if name == "divider":
            return "<hr>"
    raise _NeedsEncodersError


def _code(listing: Node) -> str:
    if any(node._marks for node in listing):
        raise _NeedsEncodersError
    return "".join([node._text or _line_break(node) for node in listing])


def _rows(table: Node) -> str:
    head: list[str] = []
    body: list[str] = []
    for row in table:
        if not row.child_count or any(cell._attrs != cell._type.default_attrs for cell in row):
            raise _NeedsEncodersError
        cells = [("th" if cell._type.name == "tableHeader" else "td", _inline(cell)) for cell in row]
        group = body if body or any(tag == "td" for tag, _ in cells) else head
        group.append(f"<tr>{''.join([f'<{tag}>{inner}</{tag}>' for tag, inner in cells])}</tr>")
    return "".join([f"<{tag}>{''.join(rows)}</{tag}>" for tag, rows in (("thead", head), ("tbody", body)) if rows])


def _inline(parent: Node) -> str:
    nodes = parent._content.content
    texts = [node._text or _line_break(node) for node in nodes]
    text = "".join(texts)
    if "&" in text or "<" in text or ">" in text or "\r" in text or "\n" in text:
        texts = [escape_text(each).replace("\n", "<br>") for each in texts]
    return with_white_space_shown(_in_tags(nodes, texts), text)


def _line_break(node: Node) -> str:
    if node._type.name != "hardBreak":
        raise _NeedsEncodersError
    return "\n"


def _in_tags(nodes: Sequence[Node], texts: list[str]) -> str:
    """Join the HTML of each node. As long as no two neighbours have a tag in common, each has its own."""
    written, before = [], ""
    for node, html in zip(nodes, texts, strict=True):
        opening = ""
        for mark in reversed(node._marks):
            start, end = _pair(mark)
            if start in before:
                return nest([(each, tuple(map(_pair, node._marks))) for node, each in zip(nodes, texts, strict=True)])
            opening, html = opening + start, f"{start}{html}{end}"
        written.append(html)
        before = opening
    return "".join(written)


def _pair(mark: Mark) -> TagPair:
    name, values = mark.type.name, mark.attrs
    if name in _STYLE_PAIRS:
        return _STYLE_PAIRS[name]
    if name == "link" and values["href"].strip() and is_safe_url(values["href"]):
        return link_tags(values["href"], values["title"])
    raise _NeedsEncodersError
