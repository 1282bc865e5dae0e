"""Bold, italic and the other styles, colours, and line breaks. What CSS says of them is in `read.appearance`."""

from functools import partial

from prosetree.conversions.blocks.model import Text
from prosetree.conversions.html.content.rules import (
    ElementRule,
    Rule,
    StyleRule,
    always,
)
from prosetree.conversions.html.dom import Element, TextNode
from prosetree.conversions.html.dom.css import parse_style, style_of
from prosetree.conversions.html.dom.values import DIRECTIONS
from prosetree.conversions.html.read.appearance import is_read_as_color
from prosetree.conversions.html.read.context import DecodeContext, Decoded, TagDecoder, Unwrap
from prosetree.conversions.html.write.context import EncodeContext, SpanEncoder
from prosetree.conversions.html.write.escaping import start_tag
from prosetree.conversions.html.write.sanitizing import is_passive_value
from prosetree.conversions.html.write.spans import TagPair
from prosetree.conversions.safety import is_safe_color
from prosetree.errors import brief

_IN_PLACE = Unwrap()
STYLE_TAGS = {
    "bold": "strong",
    "italic": "em",
    "underline": "u",
    "strike": "s",
    "code": "code",
    "subscript": "sub",
    "superscript": "sup",
}


FONT_PROPERTIES = {"fontFamily": "font-family", "fontSize": "font-size", "lineHeight": "line-height"}
"""The styles that only some schemas have, with their CSS properties."""


def _span(context: DecodeContext, element: Element) -> Decoded:
    """Read a `span`, with its font where the schema has room for that."""
    if "style" not in element.attrs or not context._rules._schema_props:
        return _IN_PLACE
    css = style_of(element)
    wanted = [name for name in FONT_PROPERTIES if context._has_room_for(f"textStyle.{name}")]
    return Unwrap(styles={name: value for name in wanted if _is_plain_css(value := css.get(FONT_PROPERTIES[name]))})


def _is_plain_css(value: object) -> bool:
    return isinstance(value, str) and is_passive_value(value) and value.lower() not in ("", "inherit", "unset")


def _font(css_property: str, context: EncodeContext, value: object) -> TagPair:
    if _is_plain_css(value) and parse_style(f"{css_property}: {value}") == {css_property: value}:
        return start_tag("span", {"style": f"{css_property}: {value}"}), "</span>"
    if isinstance(value, str) and _is_plain_css(value) and "'" in value:  # a parser respells the quotes
        context.warn("dropped-prop", f"the quotes in {brief(value)} may not come back as they are")
        return start_tag("span", {"style": f"{css_property}: {value}"}), "</span>"
    context.warn("dropped-style", f"{brief(value)} is not a plain value for {css_property}")
    return "", ""


def _background(context: EncodeContext, color: object) -> TagPair:
    context.warn("dropped-style", "a background colour was written as a highlight")
    return _highlight(context, color)


def _script(style: str, context: DecodeContext, element: Element) -> Decoded:
    """Read `sub` or `sup`. The inner one replaces the outer, unless the schema lets text have both."""
    outer = context._format.styles if context._has_room_for("subscript.superscript") else {}
    return Unwrap(styles={name: True for name in ("subscript", "superscript") if name == style or name in outer})


def _adding(style: str) -> TagDecoder:
    return always(Unwrap(styles={style: True}))


def _quotation(context: DecodeContext, element: Element) -> Decoded:
    return Unwrap(children=[TextNode("“"), *element.children, TextNode("”")])


def _override(context: DecodeContext, element: Element) -> Decoded:
    context.warn("dropped-style", "a document cannot force the order of letters, as <bdo> does")
    return _IN_PLACE


def _direction(context: EncodeContext, direction: object) -> TagPair | None:
    return (start_tag("span", {"dir": direction}), "</span>") if direction in DIRECTIONS else None


def leave_unstyled(context: EncodeContext, name: str, value: object) -> TagPair | None:
    """Write no tags for a style that has no encoder, and warn."""
    context.warn("dropped-style", f"HTML has no form for the style {name!r}")
    return None


def _between_tags(tag: str) -> SpanEncoder:
    return lambda context, value: (f"<{tag}>", f"</{tag}>")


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


def _color_round_trips(color: object) -> bool:
    return is_safe_color(color) and color != "default"


RULES: list[Rule] = [
    ElementRule("b strong", _adding("bold")),
    ElementRule("i em cite dfn var", _adding("italic")),
    ElementRule("u ins", _adding("underline")),
    ElementRule("s strike del", _adding("strike")),
    ElementRule("sub", partial(_script, "subscript")),
    ElementRule("sup", partial(_script, "superscript")),
    ElementRule("mark", _adding("highlight")),
    ElementRule("code", always(Unwrap(styles={"code": True}, white_space="code"))),
    ElementRule("kbd samp tt", _adding("code")),
    ElementRule("br", always(Text("\n"))),
    ElementRule("q", _quotation),
    ElementRule("span", _span),
    ElementRule("bdo", _override),
    StyleRule("dir", _direction, lambda value: False),  # it comes back only where it differs from the block's
    # These mean nothing to a document, beyond what their CSS says.
    ElementRule(
        "applet bdi big blink data font label map marquee nobr optgroup option output picture slot small time",
        always(_IN_PLACE),
    ),
    *[StyleRule(style, _between_tags(tag)) for style, tag in STYLE_TAGS.items()],
    StyleRule("highlight", _highlight, lambda color: color is True or _color_round_trips(color)),
    StyleRule("textColor", _text_color, _color_round_trips),
    # The block schema has none of these, so under it they do not come back.
    *[StyleRule(name, partial(_font, css), lambda value: False) for name, css in FONT_PROPERTIES.items()],
    StyleRule("backgroundColor", _background, lambda color: False),
]
