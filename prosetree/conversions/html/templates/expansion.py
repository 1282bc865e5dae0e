"""Filling a template in. Whatever the template and the values say, what comes out runs no script."""

import re
from collections.abc import Mapping
from functools import lru_cache
from typing import Any, TypeAlias

from prosetree.conversions.html.dom import Element, HtmlNode, TextNode, tags
from prosetree.conversions.html.templates.syntax import Choice, Part, Pattern, Placeholder, Style, Tag, Value, Words
from prosetree.conversions.html.write.escaping import escape_text
from prosetree.conversions.html.write.sanitizing import (
    is_passive_css,
    is_passive_value,
    is_safe_attribute_name,
    is_safe_attribute_value,
    is_safe_tag,
)
from prosetree.conversions.report import Warn
from prosetree.errors import brief
from prosetree.schema.json_text import write_json

Values: TypeAlias = Mapping[str, Any]

CONTENT = TextNode("")
"""Stands in an expanded template where the content goes."""
_NEEDS_ESCAPING = re.compile('[&<>"\r\xa0]')
_TAG_NAME = re.compile(r"[a-z][a-z0-9:._-]*")


def expand(template: Part, values: Values, warn: Warn) -> Element:
    """Return the element that a template gives for a node's values. What is unsafe is left out with a warning."""
    [root] = _nodes(template, values, warn)
    assert isinstance(root, Element)
    return root


def halves(root: Element) -> tuple[str, str]:
    """Return the HTML of an expanded template before the content, and after it."""
    parts: list[str | None] = []
    _write(root, parts)
    middle = parts.index(None) if None in parts else len(parts)
    return "".join(filter(None, parts[:middle])), "".join(filter(None, parts[middle:]))


def escape_as_browser(text: str) -> str:
    """Escape text as a browser's `innerHTML` does, which spells the no-break space out."""
    return escape_text(text).replace("\xa0", "&nbsp;")


def escape_value(value: str) -> str:
    """Escape the value of an HTML attribute as a browser does."""
    return escape_as_browser(value).replace('"', "&quot;") if _NEEDS_ESCAPING.search(value) else value


def as_text(value: object, encoding: str | None = None) -> str:
    """Return a value as JavaScript's `String` does; but an object, which that would lose, as JSON."""
    if encoding == "json":
        return write_json(value)
    if isinstance(value, str):
        return value
    if isinstance(value, list) and not any(isinstance(item, list | dict) for item in value):
        return ",".join(["" if item is None else as_text(item) for item in value])
    return write_json(int(value) if isinstance(value, float) and value.is_integer() else value)


def _write(node: HtmlNode, parts: list[str | None]) -> None:
    if isinstance(node, TextNode):
        parts.append(None if node is CONTENT else escape_as_browser(node.text))
        return
    start = "<" + node.tag
    for name, value in node.attrs.items():
        start += f' {name}="{escape_value(value)}"'
    parts.append(start + ">")
    for child in node.children:
        _write(child, parts)
    if node.tag not in tags.VOID:
        parts.append(f"</{node.tag}>")


def _nodes(part: Part, values: Values, warn: Warn) -> list[HtmlNode]:
    while isinstance(part, Choice):
        part = part.then if part.holds(values) else part.otherwise
    if isinstance(part, Tag):
        return [_element(part, values, warn)]
    if not isinstance(part, Pattern):
        return [] if part is None else [CONTENT]
    ready = values.get(part.placeholders[0].name) if part.placeholders else None
    if isinstance(ready, tuple):  # elements that a built-in template worked out; no JSON value is a tuple
        return list(ready)
    text = "".join([piece if isinstance(piece, str) else _value_of(piece, values) or "" for piece in part.parts])
    return [TextNode(text)] if text else []


def _element(template: Tag, values: Values, warn: Warn) -> Element:
    tag = (_filled(template.name, values) or "").lower()
    children: list[HtmlNode] = []
    for child in template.children:
        children += _nodes(child, values, warn)
    if not _can_write(tag) or (children and tag == "iframe"):
        warn("unsafe-markup", f"the tag {brief(tag)} is not safe to write here, so a <span> took its place")
        return Element("span", {}, children)
    attributes = {}
    for name, value in template.attributes:
        text = _filled(value, values) if type(value) is Pattern else _attribute(value, values, warn)
        if text is None:
            continue
        if not is_safe_attribute_name(name) or (name == "style" and not is_passive_css(text)):
            warn("unsafe-markup", f"the attribute {name}={brief(text)} could run or load something, so it was left out")
        elif is_safe_attribute_value(tag, name, text):
            attributes[name] = text
        else:
            warn("unsafe-url", f"the URL {brief(text)} could run a script, and was removed")
            if name == "href":
                attributes[name] = ""  # as Tiptap does
    return Element(tag, attributes, children)


@lru_cache(maxsize=256)
def _can_write(tag: str) -> bool:
    return _TAG_NAME.fullmatch(tag) is not None and is_safe_tag(tag)


def _attribute(value: Value, values: Values, warn: Warn) -> str | None:
    while isinstance(value, Choice):
        value = value.then if value.holds(values) else value.otherwise
    if isinstance(value, Pattern):
        return _filled(value, values)
    if isinstance(value, Words):
        return " ".join(filter(None, [word.literal or _filled(word, values) for word in value.words])) or None
    return None if value is None else _style(value, values, warn)


def _style(style: Style, values: Values, warn: Warn) -> str | None:
    written = []
    for name, value in style.declarations:
        if not (text := _attribute(value, values, warn)):
            continue
        if is_passive_value(text) and is_passive_css(name):
            written.append(f"{name}: {text};")
        else:
            warn("unsafe-markup", f"{brief(text)} is not a plain value for the CSS property {name}, so it was left out")
    return " ".join(written) or None


def _filled(pattern: Pattern, values: Values) -> str | None:
    if pattern.literal is not None:
        return pattern.literal
    text = ""
    for piece in pattern.parts:
        value = piece if isinstance(piece, str) else _value_of(piece, values)
        if value is None:
            return None
        text += value
    return text


def _value_of(placeholder: Placeholder, values: Values) -> str | None:
    value = values.get(placeholder.name)
    if value is None or (type(value) is str and placeholder.encoding is None):
        return value
    return as_text(value, placeholder.encoding)
