"""Form controls and the like, which show something that is not their text. Each gives text or a warning."""

from prosetree.conversions.blocks.model import Inline
from prosetree.conversions.html.content.rules import (
    ElementRule,
    Rule,
)
from prosetree.conversions.html.dom import Element, TextNode
from prosetree.conversions.html.read.context import DecodeContext, Decoded, Unwrap
from prosetree.conversions.html.read.flow import CHECKBOX

_SHOWS_NO_VALUE = frozenset({"password", "range", "color", "file"})
_DEFAULT_LABELS = {"submit": "Submit", "reset": "Reset"}


def _input(context: DecodeContext, element: Element) -> Decoded:
    kind = element.get("type").lower()
    if kind == "hidden":
        return None
    if kind == "checkbox":
        return Inline(CHECKBOX, {"checked": "checked" in element.attrs})
    if kind == "radio":
        return "◉" if "checked" in element.attrs else "○"
    if kind == "image":
        return Unwrap(
            children=[Element("img", element.attrs, element.children, element.start, element.end, element.has_end_tag)]
        )
    if kind in _SHOWS_NO_VALUE:
        context.warn("dropped-content", f"a document cannot hold <input type={kind}>, so it was left out")
        return None
    value = element.attrs.get("value", _DEFAULT_LABELS.get(kind, ""))
    if not value.strip():
        _warn_empty(context, element)
    return value


def _select(context: DecodeContext, element: Element) -> Decoded:
    options = [node for node in element.descendants({"option"}) if isinstance(node, Element) and node.tag == "option"]
    chosen = [option for option in options if "selected" in option.attrs] or options[:1]
    if len(chosen) < len(options) or any(element.find_all("optgroup")):
        context.warn("dropped-content", "only the chosen options of <select> were kept")
    elif not any(option.get("label") or option.text.strip() for option in chosen):
        _warn_empty(context, element)
    labels = [TextNode(option.get("label")) if option.get("label") else option for option in chosen]
    return Unwrap(children=[node for label in labels for node in (TextNode(" "), label)][1:])


def _textarea(context: DecodeContext, element: Element) -> Decoded:
    if not element.text.strip():
        _warn_empty(context, element)
    return Unwrap(block=True, white_space="pre")


def _button(context: DecodeContext, element: Element) -> Decoded:
    if not any(
        node.text.strip() if isinstance(node, TextNode) else node.tag in ("img", "svg", "button")
        for node in element.descendants()
    ):
        _warn_empty(context, element)
    return Unwrap()


def _graphic(context: DecodeContext, element: Element) -> Decoded:
    context.warn("dropped-content", f"a document cannot hold what <{element.tag}> draws, so only its text was kept")
    return Unwrap()


def _area(context: DecodeContext, element: Element) -> Decoded:
    if "href" in element.attrs:
        context.warn("dropped-content", "a part of an image cannot be a link, so <area> was left out")
    return None


def _warn_empty(context: DecodeContext, element: Element) -> None:
    context.warn("dropped-content", f"<{element.tag}> holds no text, so it was left out")


RULES: list[Rule] = [
    ElementRule("input", _input),
    ElementRule("select", _select),
    ElementRule("textarea", _textarea),
    ElementRule("button", _button),
    ElementRule("canvas meter progress", _graphic),
    ElementRule("area", _area),
]
