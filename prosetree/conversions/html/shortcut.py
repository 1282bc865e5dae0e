"""The default profile's HTML for ordinary prose, straight from the nodes.

Making blocks costs more than writing them. So paragraphs, headings, code, lists and tables that have nothing to warn
about are written here, and all else is left to the encoders. A test holds the two ways to the same result.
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


class _UnusualError(Exception):
    """There is something here for the encoders."""


def written_or_left(top: Node) -> Iterator[str | Node]:
    """Yield, for a document's top group, the HTML of each ordinary child, and a group for each stretch of others."""
    if top.attrs["listType"] != "Group":
        yield top
        return
    containers = top.children
    # A todo shares its `ul` with a list beside it.
    tasks = [index for index, container in enumerate(containers) if container.child(0)._type.name == "todo"]
    beside_task = {index + side for index in tasks for side in (-1, 1)}
    left: list[Node] = []
    for index, container in enumerate(containers):
        html = None if index in beside_task else _attempt(container, top)
        if html is None:
            left.append(container)
            continue
        if left:
            yield top.copy(Fragment(left))
            left = []
        yield html
    if left:
        yield top.copy(Fragment(left))


def _attempt(container: Node, group: Node) -> str | None:
    try:
        return _sibling(container, group)
    except _UnusualError:
        return None


def _sibling(container: Node, group: Node) -> str:
    """Return a child of a plain group. If that has children of its own, they have to state their level."""
    parts = container.children
    if len(parts) == 1:
        return _own(container)
    if is_carrier(container, group):
        return _group(parts[1])
    raise _UnusualError


def _group(group: Node) -> str:
    list_type, start = group._attrs["listType"], group._attrs["start"]
    if list_type == "Group":
        return "".join([_sibling(container, group) for container in group._content])
    if list_type not in LIST_TAGS:
        raise _UnusualError
    tag = LIST_TAGS[list_type]
    opening = f'<ol start="{start:d}">' if tag == "ol" and start != 1 else f"<{tag}>"
    return f"{opening}{''.join([_item(container) for container in group._content])}</{tag}>"


def _item(container: Node) -> str:
    own, parts = _own(container), container.children
    if own.startswith("<p>"):
        own = own[3:-4]
    if len(parts) == 1:
        return f"<li>{own}</li>"
    if not own:
        raise _UnusualError
    return f"<li>{own}{_group(parts[1])}</li>"


def _own(container: Node) -> str:
    """Return a container's content node."""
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
    raise _UnusualError


def _code(listing: Node) -> str:
    if any(node._marks for node in listing):
        raise _UnusualError
    return "".join([node._text or _line_break(node) for node in listing])


def _rows(table: Node) -> str:
    head: list[str] = []
    body: list[str] = []
    for row in table:
        if not row.child_count or any(cell._attrs != cell._type.default_attrs for cell in row):
            raise _UnusualError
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
        raise _UnusualError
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
    raise _UnusualError
