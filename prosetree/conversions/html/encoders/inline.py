"""Styles, links and inline nodes."""

from collections.abc import Mapping
from typing import Any

from prosetree.conversions.blocks.model import Inline
from prosetree.conversions.html.appearance import is_read_as_color
from prosetree.conversions.html.encode_context import EncodeContext, InlineEncoder, SpanEncoder
from prosetree.conversions.html.escaping import escape_attribute, escape_text, start_tag
from prosetree.conversions.html.spans import TagPair
from prosetree.conversions.safety import is_safe_color, is_safe_url
from prosetree.errors import brief

STYLE_TAGS = {
    "bold": "strong",
    "italic": "em",
    "underline": "u",
    "strike": "s",
    "code": "code",
    "subscript": "sub",
    "superscript": "sup",
}


def safe_source(context: EncodeContext, props: Mapping[str, Any], *, media: bool) -> str | None:
    """Return the `url` among a node's props, or warn and return `None`."""
    url: str = props.get("url", "")
    if is_safe_url(url, media=media):
        return url
    context.warn("unsafe-url", f"the source {brief(url)} could run a script, so it was left out")
    return None


def image_tag(context: EncodeContext, props: Mapping[str, Any]) -> str:
    described = {name: props.get(name) for name in ("alt", "title", "width")}
    return start_tag("img", {"src": safe_source(context, props, media=True), **described})


def span_fallback(context: EncodeContext, name: str, value: object) -> TagPair | None:
    context.warn("dropped-style", f"HTML has no form for the style {name!r}")
    return None


def _element(tag: str) -> SpanEncoder:
    return lambda context, value: (f"<{tag}>", f"</{tag}>")


def link_tags(href: str, title: str | None) -> TagPair:
    described = "" if title is None else f' title="{escape_attribute(title)}"'
    return f'<a href="{escape_attribute(href)}"{described} rel="noreferrer">', "</a>"


def _color(context: EncodeContext, color: object, css_property: str, exact_attribute: str) -> dict[str, object]:
    """Return the attributes for a colour. One that CSS alone would not bring back is also named in an attribute."""
    if not isinstance(color, str) or not is_safe_color(color):
        context.warn("dropped-style", f"{brief(color)} is not a CSS colour")
        return {}
    return {"style": f"{css_property}: {color}", exact_attribute: None if is_read_as_color(color) else color}


def _highlight(context: EncodeContext, color: object) -> TagPair:
    attributes = {} if color is True else _color(context, color, "background-color", "data-background-color")
    return start_tag("mark", attributes), "</mark>"


def _text_color(context: EncodeContext, color: object) -> TagPair:
    attributes = _color(context, color, "color", "data-text-color")
    return (start_tag("span", attributes), "</span>") if attributes else ("", "")


def _variable(context: EncodeContext, variable: Inline) -> str:
    attributes = {"data-variable": variable.props["name"], "data-label": variable.props.get("label")}
    return f"{start_tag('span', attributes)}{escape_text(variable.text)}</span>"


SPAN_ENCODERS: dict[str, SpanEncoder] = {
    "link": lambda context, link: link_tags(link["href"], link["title"]),
    **{style: _element(tag) for style, tag in STYLE_TAGS.items()},
    "highlight": _highlight,
    "textColor": _text_color,
}
INLINE_ENCODERS: dict[str, InlineEncoder] = {
    "variable": _variable,
    "inlineImage": lambda context, image: image_tag(context, image.props),
}
