"""XHTML and lxml's elements as the same tree that the HTML parser builds.

XML has none of HTML's repairs and shorthands: `<script/>` is empty, CDATA is text, and a list may stand in a paragraph.
lxml parses it, with entities and the network off. It gives no offsets, so a scan of the source finds the tags again.
The XML is well-formed, so the nth start tag is the nth element, and text lies between two tags.
"""

import re
from collections.abc import Iterator
from html.entities import html5
from typing import Any

from prosetree.conversions.html.dom import Element, HtmlNode, TextNode, is_blank, tags
from prosetree.conversions.report import Reporter
from prosetree.errors import FormatError, brief
from prosetree.limits import current_limits, late_pattern

_DOCTYPE = r"<!DOCTYPE(?:[^\[>]*+\[(?:<!--.*?(?:-->|\Z)|\"[^\"]*+\"|'[^']*+'|[^\]])*+\]?)?[^>]*+>?"
_NOT_ELEMENTS = rf"<!--.*?(?:-->|\Z)|<!\[CDATA\[.*?(?:\]\]>|\Z)|<\?.*?(?:\?>|\Z)|(?P<doctype>{_DOCTYPE})"
_XHTML = late_pattern(
    r"""\s*(?:<\?xml\s+version|(?:<!DOCTYPE[^>]*>\s*)?<html\s[^>]*xmlns=["']http://www\.w3\.org/1999/xhtml)""",
    re.IGNORECASE,
)
_ENTITY = late_pattern(rf"{_NOT_ELEMENTS}|&(?P<name>[A-Za-z_][\w.:-]*+);", re.DOTALL)
_TAG = late_pattern(rf"""{_NOT_ELEMENTS}|<(?P<slash>/?)[^\s!?/>](?:"[^"]*+"|'[^']*+'|[^>])*+>""", re.DOTALL)
_PREFIX = late_pattern(r"[<\s]([A-Za-z_][\w.-]*+):[\w.-]++[\s/>=]")
_CONFLUENCE = late_pattern(r"<(?:ac|ri):[a-z]")
_NOT_IN_XML = late_pattern("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_XML_ENTITIES = ("amp", "lt", "gt", "quot", "apos")
_HTML_NAMESPACES = ("http://www.w3.org/1999/xhtml", "http://www.w3.org/2000/svg", "http://www.w3.org/1998/Math/MathML")


def is_lxml(data: object) -> bool:
    """Tell whether `data` is an element or a tree of lxml's, without importing it."""
    return any(kind.__module__ == "lxml.etree" for kind in type(data).__mro__) and hasattr(data, "iter")


def from_lxml(data: Any) -> tuple[str, Element]:
    """Return the markup of an lxml element or tree, without the text after it, and a body that holds it."""
    from lxml import etree  # type: ignore[import-untyped]

    root = data.getroot() if hasattr(data, "getroot") else data
    if not isinstance(getattr(root, "tag", None), str):
        raise FormatError(f"expected an element, not {brief(root)}")
    source = etree.tostring(root, encoding="unicode", with_tail=False)
    current_limits().check("input_bytes", len(source))
    return source, _body(root, source, is_wrapped=False)


def parse_xhtml(source: str, report: Reporter) -> Element | None:
    """Return the body of XHTML or of Confluence's storage format; `None` for anything else, broken XML included."""
    found = _XHTML.match(source)
    is_fragment = found is None and ("<ac:" in source or "<ri:" in source) and _CONFLUENCE.search(source) is not None
    if not (found or is_fragment):
        return None
    from lxml import etree

    unknown: list[re.Match[str]] = []
    text = _ENTITY.sub(lambda match: _without_entity(match, unknown), source).lstrip()
    if is_fragment:
        prefixes = sorted(set(_PREFIX.findall(text)) - {"xml", "xmlns"})
        text = "<body" + "".join([f' xmlns:{prefix}="urn:{prefix}"' for prefix in prefixes]) + f">{text}</body>"
    parser = etree.XMLParser(encoding="utf-8", resolve_entities=False, no_network=True, load_dtd=False, huge_tree=True)
    try:
        root = etree.fromstring(text.encode("utf-8", "surrogatepass"), parser)
    except etree.XMLSyntaxError:
        return None  # the HTML parser repairs it, and says where
    for entity in unknown:
        report(
            "unknown-entity",
            f"entities are not expanded, so {brief(entity[0])} stays as text",
            start=entity.start(),
            end=entity.end(),
        )
    return _body(root, source, is_wrapped=is_fragment)


def _without_entity(found: re.Match[str], unknown: list[re.Match[str]]) -> str:
    """Return a piece of the source with no DTD and no need of one. HTML's named characters become numbered ones."""
    name = found["name"]
    if name is None or name in _XML_ENTITIES:
        return "\n" * found[0].count("\n") if found["doctype"] else found[0]
    if f"{name};" in html5:
        return "".join([f"&#{ord(character)};" for character in html5[f"{name};"]])
    unknown.append(found)
    return f"&amp;{name};"


def _body(root: Any, source: str, *, is_wrapped: bool) -> Element:
    """Return lxml's tree as ours. With `is_wrapped`, its root is not in `source`."""
    from lxml import etree

    spans = _tag_spans(source)
    limits = current_limits()
    body = Element("body", {}, [], 0, len(source))
    stack: list[tuple[Element, bool]] = []  # with whether the source has the element as `<x/>`
    cell_counts = [0]  # for each open table
    position = 0
    texts: list[TextNode] = []  # those since the last tag, which end where the next begins

    def add_text(text: str | None) -> None:
        if text and stack:
            texts.append(TextNode(text, position, len(source)))
            stack[-1][0].children.append(texts[-1])

    for event, node in etree.iterwalk(root, events=("start", "end", "comment", "pi")):
        if not isinstance(node.tag, str):
            if event != "end":
                add_text((_entity_text(node.name) if node.tag is etree.Entity else "") + (node.tail or ""))
            continue
        is_implied = (is_wrapped and node is root) or (event == "end" and stack[-1][1])
        start, position = (position, position) if is_implied else next(spans, (position, position))
        for text in () if is_implied else texts:
            text.end = start
        texts.clear()
        if event == "start":
            limits.check("html_depth", len(stack), f"offset {start}")
            element = _element(node, start, position)
            if element.tag == "table":
                cell_counts.append(0)
            elif element.tag in tags.CELLS:
                cell_counts[-1] += 1
                limits.check("table_cells", cell_counts[-1], f"offset {start}")
            if element.tag in ("html", "head", "body"):
                body.attrs = element.attrs | body.attrs
                element = stack[-1][0] if stack else body
            else:
                (stack[-1][0] if stack else body).children.append(element)
            stack.append((element, not is_implied and source.endswith("/>", start, position)))
            add_text(node.text)
        else:
            element = stack.pop()[0]
            if element.tag == "table" and len(cell_counts) > 1:
                cell_counts.pop()
            if element is not body:
                element.end = position
                _add_implied_parts(element)
            add_text(node.tail)
    match body.children:
        case [Element(tag="div") as wrapper] if not wrapper.attrs:  # as lxml.html puts around a fragment
            body.children = wrapper.children
    if body.child_elements("tr", "td", "th", *tags.ROW_GROUPS):  # a part of a table was given by itself
        body.children = [Element("table", {}, body.children, 0, len(source), has_end_tag=True)]
        _add_implied_parts(body.child_elements()[0])
    return body


def _tag_spans(source: str) -> Iterator[tuple[int, int]]:
    return (found.span() for found in _TAG.finditer(source) if found["slash"] is not None)


def _entity_text(name: str) -> str:
    return html5.get(f"{name};", f"&{name};")


def _element(node: Any, start: int, end: int) -> Element:
    namespace, _, tag = node.tag.removeprefix("{").rpartition("}")
    if node.prefix and namespace not in _HTML_NAMESPACES:
        tag = f"{node.prefix}:{tag}"
    attributes = {}
    for name, value in node.attrib.items():
        namespace, _, name = name.removeprefix("{").rpartition("}")
        prefix = namespace and next((key for key, each in node.nsmap.items() if key and each == namespace), "xml")
        attributes[f"{prefix}:{name}".lower() if prefix else name.lower()] = value
    if tag == "html":  # some source rules know a program by the namespaces that it declares
        attributes |= {f"xmlns:{prefix}": uri for prefix, uri in node.nsmap.items() if prefix}
    return Element(tag.lower(), attributes, [], start, end, has_end_tag=True)


def _add_implied_parts(element: Element) -> None:
    """Give a table the rows and groups that an HTML parser implies, which the decoders rely on.

    Whatever else stands between its parts gets a cell, so that it is not overlooked.
    """
    if element.tag == "table":
        _wrap(element, tags.ROW_GROUPS | {"caption", "colgroup"}, "tbody")
    elif element.tag in tags.ROW_GROUPS:
        _wrap(element, frozenset({"tr"}), "tr")
    elif element.tag == "tr":
        _wrap(element, tags.CELLS, "td")


def _wrap(parent: Element, allowed: frozenset[str], tag: str) -> None:
    children: list[HtmlNode] = []
    added: list[Element] = []
    for node in parent.children:
        if is_blank(node) and not (added and children[-1] is added[-1] and tag == "td"):
            continue
        if isinstance(node, Element) and node.tag in allowed | tags.METADATA:
            children.append(node)
            continue
        wanted = "colgroup" if isinstance(node, Element) and node.tag == "col" and parent.tag == "table" else tag
        if not (added and children[-1] is added[-1] and added[-1].tag == wanted):
            added.append(Element(wanted, {}, [], node.start, node.end))
            children.append(added[-1])
        added[-1].children.append(node)
        added[-1].end = node.end
    parent.children = children
    for wrapper in added:
        _add_implied_parts(wrapper)


def as_lxml(body: Element, report: Reporter) -> Any:
    """Return a `div` of `lxml.html` that holds the nodes of `body`."""
    from lxml import etree, html

    def writable(text: str) -> str:
        if _NOT_IN_XML.search(text):
            report("replaced-character", "lxml cannot hold control characters; U+FFFD was written")
        return _NOT_IN_XML.sub("\ufffd", text)

    root = html.Element("div")
    pending = [(body, root)]
    while pending:
        source, target = pending.pop()
        last = None
        for node in source.children:
            if isinstance(node, Element):
                last = etree.SubElement(target, node.tag)
                for name, value in node.attrs.items():
                    last.set(name, writable(value))
                pending.append((node, last))
            elif last is None:
                target.text = (target.text or "") + writable(node.text)
            else:
                last.tail = (last.tail or "") + writable(node.text)
    return root
