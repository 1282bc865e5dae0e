"""Links. Both walks check a link's URL themselves, so that no rule or profile can let a script through."""

from collections.abc import Mapping
from typing import Any

from prosetree.conversions.html.content.rules import (
    ElementRule,
    Rule,
    StyleRule,
)
from prosetree.conversions.html.dom import Element
from prosetree.conversions.html.dom.values import clean_url
from prosetree.conversions.html.read.context import DecodeContext, Decoded, Unwrap
from prosetree.conversions.html.write.context import EncodeContext
from prosetree.conversions.html.write.escaping import UNWRITABLE, escape_attribute
from prosetree.conversions.html.write.spans import TagPair
from prosetree.conversions.safety import is_safe_url
from prosetree.errors import brief


def _decode(context: DecodeContext, element: Element) -> Decoded:
    if "href" in element.attrs:
        return Unwrap(link=(clean_url(element.attrs["href"]), element.attrs.get("title")))
    if element.children and not (element.get("name") or element.get("id")):
        context.warn("invalid-link", "<a> has no href, so only its text was kept")
    return Unwrap()


def link_tags(href: str, title: str | None) -> TagPair:
    """Return the start and end tags of a link, whose `href` the caller has found safe."""
    described = "" if title is None else f' title="{escape_attribute(title)}"'
    return f'<a href="{escape_attribute(href)}"{described} rel="noreferrer">', "</a>"


def _other_attributes(context: EncodeContext, values: object) -> TagPair:
    context.warn("dropped-prop", f"clean HTML gives a link only its address and title, not {brief(values)}")
    return "", ""


def _round_trips(link: Mapping[str, Any]) -> bool:
    href = link["href"]
    is_writable = not UNWRITABLE.search(href + (link["title"] or ""))
    return bool(href.strip()) and is_safe_url(href) and href == clean_url(href) and is_writable


RULES: list[Rule] = [
    ElementRule("a", _decode),
    StyleRule("link", lambda context, link: link_tags(link["href"], link["title"]), _round_trips),
    StyleRule("linkAttrs", _other_attributes, lambda values: False),
]
