"""Styles, links, line breaks, variables, and what form controls and drawings show as text."""

from collections.abc import Iterable

from prosetree.conversions.block import Inline, Text
from prosetree.conversions.html.decode_context import DecodeContext, Decoded, TagDecoder, Unwrap
from prosetree.conversions.html.decoders.values import clean_url
from prosetree.conversions.html.dom import Element, HtmlNode, TextNode
from prosetree.conversions.html.flow import CHECKBOX

_IN_PLACE = Unwrap()
_BREAK = Text("\n")
_SHOWS_NO_VALUE = frozenset({"hidden", "password", "radio", "range", "color", "file", "image"})


def _always(answer: Decoded) -> TagDecoder:
    return lambda context, element: answer


def _styled(style: str) -> TagDecoder:
    return _always(Unwrap(styles={style: True}))


def _link(context: DecodeContext, element: Element) -> Decoded:
    if "href" in element.attrs:
        return Unwrap(link=(clean_url(element.attrs["href"]), element.attrs.get("title")))
    if element.children and not (element.get("name") or element.get("id")):
        context.warn("invalid-link", "<a> has no href, so only its text was kept")
    return _IN_PLACE


def _span(context: DecodeContext, element: Element) -> Decoded:
    if "data-variable" not in element.attrs:
        return _IN_PLACE
    return Inline("variable", {"name": element.attrs["data-variable"], "label": element.attrs.get("data-label")})


def _quotation(context: DecodeContext, element: Element) -> Decoded:
    return Unwrap(children=[TextNode("“"), *element.children, TextNode("”")])


def _input(context: DecodeContext, element: Element) -> Decoded:
    kind = element.get("type").lower()
    if kind == "checkbox":
        return Inline(CHECKBOX, {"checked": "checked" in element.attrs})
    return None if kind in _SHOWS_NO_VALUE else element.get("value")


def _select(context: DecodeContext, element: Element) -> Decoded:
    options = [node for node in element.descendants({"option"}) if isinstance(node, Element) and node.tag == "option"]
    shown = [option for option in options if "selected" in option.attrs] or options[:1]
    if len(shown) < len(options):
        context.warn("dropped-content", "only the chosen options of <select> were kept")
    return Unwrap(children=shown)


def _drawing(context: DecodeContext, element: Element) -> Decoded:
    context.warn("dropped-content", "a document cannot hold a drawing, so only the text in <svg> was kept")
    labels: list[HtmlNode] = []
    for node in element.descendants({"text", "foreignobject", "defs", "symbol"}):
        if isinstance(node, Element) and node.tag in ("text", "foreignobject"):
            labels += [TextNode(" "), node]
    return Unwrap(children=labels[1:])


def _formula(context: DecodeContext, element: Element) -> Decoded:
    context.warn("dropped-formatting", "a document cannot hold a formula, so only the symbols in <math> were kept")
    return _IN_PLACE


DECODERS: list[tuple[str | Iterable[str], TagDecoder]] = [
    ("b strong", _styled("bold")),
    ("i em cite dfn var", _styled("italic")),
    ("u ins", _styled("underline")),
    ("s strike del", _styled("strike")),
    ("sub", _styled("subscript")),
    ("sup", _styled("superscript")),
    ("mark", _styled("highlight")),
    ("code", _always(Unwrap(styles={"code": True}, white_space="code"))),
    ("kbd samp tt", _styled("code")),
    ("a", _link),
    ("br", _always(_BREAK)),
    ("span", _span),
    ("q", _quotation),
    ("input", _input),
    ("select", _select),
    ("textarea", _always(Unwrap(block=True, white_space="pre"))),
    ("svg", _drawing),
    ("math", _formula),
    ("annotation annotation-xml", _always(None)),
    (
        "abbr acronym applet bdi bdo big blink button canvas data font label map marquee meter nobr optgroup option"
        " output picture progress rb rp rt rtc ruby slot small time foreignobject text textpath tspan"
        " menclose mfrac mi mn mo mover mpadded mroot mrow ms mspace msqrt mstyle msub msubsup msup mtable mtd mtext"
        " mtr munder munderover semantics",
        _always(_IN_PLACE),
    ),
]
