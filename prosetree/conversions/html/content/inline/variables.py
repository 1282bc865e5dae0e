"""Variables: the named placeholders of a template."""

from prosetree.conversions.blocks.model import Inline
from prosetree.conversions.html.content.rules import (
    ElementRule,
    InlineRule,
    Rule,
)
from prosetree.conversions.html.dom import Element
from prosetree.conversions.html.read.context import DecodeContext, Decoded
from prosetree.conversions.html.write.context import EncodeContext
from prosetree.conversions.html.write.escaping import escape_text, start_tag


def _decode(context: DecodeContext, element: Element) -> Decoded:
    return Inline("variable", {"name": element.attrs["data-variable"], "label": element.attrs.get("data-label")})


def _encode(context: EncodeContext, variable: Inline) -> str:
    attributes = {"data-variable": variable.props["name"], "data-label": variable.props.get("label")}
    return f"{start_tag('span', attributes)}{escape_text(variable.text)}</span>"


RULES: list[Rule] = [
    ElementRule("span", _decode, when=lambda element: "data-variable" in element.attrs, signs="data-variable"),
    InlineRule("variable", _encode),
]
