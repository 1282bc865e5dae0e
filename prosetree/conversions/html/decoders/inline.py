"""Styles, links, line breaks, variables, and what drawings and formulas show as text."""

from collections.abc import Iterable

from prosetree.conversions.blocks.model import Inline, Text
from prosetree.conversions.html.decode_context import DecodeContext, Decoded, TagDecoder, Unwrap
from prosetree.conversions.html.decoders.values import clean_url
from prosetree.conversions.html.dom import Element, HtmlNode, TextNode

_IN_PLACE = Unwrap()
_BREAK = Text("\n")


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
    ("svg", _drawing),
    ("math", _formula),
    ("annotation annotation-xml", _always(None)),
    (
        "abbr acronym applet bdi bdo big blink data font label map marquee nobr optgroup option"
        " output picture rb rp rt rtc ruby slot small time foreignobject text textpath tspan"
        " menclose mfrac mi mn mo mover mpadded mroot mrow ms mspace msqrt mstyle msub msubsup msup mtable mtd mtext"
        " mtr munder munderover semantics",
        _always(_IN_PLACE),
    ),
]
