"""A fast path for `to_html` under the default profile: plain prose, written straight from the nodes.

Making `Block`s for the encoders costs more than writing them, and this is several times as fast on prose
(benchmarks/html_speed.py measures both). It knows only paragraphs, headings, code, dividers, lists, toggles and simple
tables, and gives up on a top-level block at the first thing in it that is not one of those, or that could need a
warning. So a new type or prop needs nothing here. A property test holds it to the encoders' output.
"""

from typing import Any

from prosetree.compiled.guard import check_stack
from prosetree.compiled.scans import has_html_special
from prosetree.conversions.blocks.anchors import ANCHORS
from prosetree.conversions.blocks.tree_reader import read_group
from prosetree.conversions.html.content.blocks.code import LANGUAGE, code_element
from prosetree.conversions.html.content.blocks.lists import LIST_TAGS
from prosetree.conversions.html.content.inline.links import link_tags
from prosetree.conversions.html.content.inline.styles import STYLE_TAGS
from prosetree.conversions.html.write.context import EncodeContext
from prosetree.conversions.html.write.escaping import escape_attribute, escape_text
from prosetree.conversions.html.write.spans import TagPair, nest, with_white_space_shown
from prosetree.conversions.safety import is_safe_url
from prosetree.schema import Fragment, Mark, Node, is_carrier

_STYLE_PAIRS = {style: (f"<{tag}>", f"</{tag}>") for style, tag in STYLE_TAGS.items()}


class _NeedsEncodersError(Exception):
    """Raised to give up on a top-level block, which the encoders then write."""


def write_prose(top: Node, context: EncodeContext) -> str:
    """Return the HTML of a document's top group. Each run of blocks that are not plain goes to `context`."""
    if top._attrs["listType"] != "Group":
        return context.encode_blocks(read_group(top))
    containers = top._content.content
    beside_task: set[int] = set()  # A todo shares its `ul` with a list beside it.
    for index, container in enumerate(containers):
        content = container._content.content[0]
        if content._type.name == "todo":
            beside_task.update((index - 1, index + 1))
    written: list[str] = []
    for_encoders: list[Node] = []
    for index, container in enumerate(containers):
        anchors: list[str] = []
        try:
            html = None if index in beside_task else _sibling(container, top, anchors)
        except _NeedsEncodersError:
            html = None
        # Only the first block with a name gets it as its id, and what waits for the encoders may have this one.
        if html is None or (anchors and (for_encoders or not context._take_names(anchors))):
            for_encoders.append(container)
            continue
        if for_encoders:
            written.append(context.encode_blocks(read_group(top.copy(Fragment(for_encoders)))))
            for_encoders = []
        written.append(html)
    if for_encoders:
        written.append(context.encode_blocks(read_group(top.copy(Fragment(for_encoders)))))
    return "".join(written)


def _sibling(container: Node, group: Node, anchors: list[str]) -> str:
    """Return the HTML for a child of a plain group. Children after its own element would have to state their level."""
    parts = container._content.content
    content = parts[0]
    if len(parts) == 1 or content._type.name == "toggle":
        return _own_element(container, parts, anchors)
    if is_carrier(container, group):
        return _group(parts[1], anchors)
    raise _NeedsEncodersError


def _group(group: Node, anchors: list[str]) -> str:
    check_stack()
    list_type, start = group._attrs["listType"], group._attrs["start"]
    if list_type == "Group":
        return "".join([_sibling(container, group, anchors) for container in group._content])
    if list_type not in LIST_TAGS:
        raise _NeedsEncodersError
    tag = LIST_TAGS[list_type]
    opening = f'<ol start="{start:d}">' if tag == "ol" and start != 1 else f"<{tag}>"
    return f"{opening}{''.join([_item(container, anchors) for container in group._content])}</{tag}>"


def _item(container: Node, anchors: list[str]) -> str:
    parts = container._content.content
    content = parts[0]
    own = _own_element(container, parts, anchors)
    if own.startswith("<p>"):
        own = own[3:-4]
    if len(parts) == 1 or content._type.name == "toggle":
        return f"<li>{own}</li>"
    if not own:
        raise _NeedsEncodersError
    return f"<li>{own}{_group(parts[1], anchors)}</li>"


def _own_element(container: Node, parts: tuple[Node, ...], anchors: list[str]) -> str:
    """Return the HTML for a container's content node, which for a toggle holds the children. Note its `anchors`."""
    content = parts[0]
    name, values = content._type.name, content._attrs
    before = stated = ""
    if names := _anchors_of(container):
        anchors += names
        before = "".join([f'<a id="{escape_attribute(each)}"></a>' for each in names[:-1]])
        stated = f' id="{escape_attribute(names[-1])}"'
    if name == "paragraph" and values["textAlignment"] is None:
        return f"{before}<p{stated}>{_inline(content)}</p>"
    if name == "heading" and values["textAlignment"] is None:
        return f"{before}<h{values['level']:d}{stated}>{_inline(content)}</h{values['level']:d}>"
    if name == "toggle" and len(values) == 1 and "open" in values:
        opening = f"{before}<details{' open' if values['open'] else ''}{stated}><summary>{_inline(content)}</summary>"
        return f"{opening}{_group(parts[1], anchors) if len(parts) > 1 else ''}</details>"
    if not names:
        if name == "code-block" and (not values["language"] or LANGUAGE.fullmatch(values["language"])):
            return f"<pre>{code_element(escape_text(_code(content)), values['language'])}</pre>"
        if name == "table" and values["columnWidths"] is None:
            return f"<table>{_rows(content)}</table>"
        if name == "divider":
            return "<hr>"
    raise _NeedsEncodersError


def _anchors_of(container: Node) -> Any:
    """Return a block's names, if it has any. Give up if its container has anything else to say."""
    values, defaults = container._attrs, container._type.default_attrs
    foreign = values["foreign"]
    if {**values, "id": None, "foreign": None} != defaults:
        raise _NeedsEncodersError
    if foreign is None:
        return None
    names = foreign.get(ANCHORS)
    if len(foreign) != 1 or not isinstance(names, list) or ANCHORS in values or "" in names:
        raise _NeedsEncodersError
    for name in names:
        if not isinstance(name, str):
            raise _NeedsEncodersError
    return names


def _code(listing: Node) -> str:
    texts = []
    for node in listing._content:
        if node._marks:
            raise _NeedsEncodersError
        texts.append(node._text or _line_break(node))
    return "".join(texts)


def _rows(table: Node) -> str:
    head: list[str] = []
    body: list[str] = []
    for row in table._content:
        is_head = not body
        cells = []
        for cell in row._content:
            if cell._attrs is not cell._type.default_attrs and cell._attrs != cell._type.default_attrs:
                raise _NeedsEncodersError
            tag = "th" if cell._type.name == "tableHeader" else "td"
            is_head = is_head and tag == "th"
            cells.append(f"<{tag}>{_inline(cell)}</{tag}>")
        if not cells:
            raise _NeedsEncodersError
        (head if is_head else body).append(f"<tr>{''.join(cells)}</tr>")
    return "".join([f"<{tag}>{''.join(rows)}</{tag}>" for tag, rows in (("thead", head), ("tbody", body)) if rows])


def _inline(parent: Node) -> str:
    nodes = parent._content.content
    texts = [node._text or _line_break(node) for node in nodes]
    text = "".join(texts)
    if has_html_special(text):
        texts = [escape_text(each).replace("\n", "<br>") for each in texts]
    return with_white_space_shown(_in_tags(nodes, texts), text)


def _line_break(node: Node) -> str:
    if node._type.name != "hardBreak":
        raise _NeedsEncodersError
    return "\n"


def _in_tags(nodes: tuple[Node, ...], texts: list[str]) -> str:
    """Join the HTML of each node. As long as no two neighbours have a tag in common, each has its own."""
    written, before = [], ""
    for index, node in enumerate(nodes):
        html, opening = texts[index], ""
        if node._marks:
            for mark in reversed(node._marks):
                start, end = _pair(mark)
                if start in before:
                    return _nested(nodes, texts)
                opening, html = opening + start, f"{start}{html}{end}"
        written.append(html)
        before = opening
    return "".join(written)


def _nested(nodes: tuple[Node, ...], texts: list[str]) -> str:
    return nest([(texts[index], tuple([_pair(mark) for mark in node._marks])) for index, node in enumerate(nodes)])


def _pair(mark: Mark) -> TagPair:
    name, values = mark.type.name, mark.attrs
    if name in _STYLE_PAIRS:
        return _STYLE_PAIRS[name]
    if name == "link" and values["href"].strip() and is_safe_url(values["href"]):
        return link_tags(values["href"], values["title"])
    raise _NeedsEncodersError
