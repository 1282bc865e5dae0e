"""Word's equations. Its HTML has each one twice: as Office Math in a comment, and as a picture in a temporary file.

    <!--[if gte msEquation 12]><m:oMath>...</m:oMath><![endif]--><![if !msEquation]><img ...><![endif]>

The Office Math becomes MathML, from the leaves up, and takes the place of the picture.
"""

import re
from collections.abc import Callable, Sequence

from prosetree.conversions.html.dom import Element, HtmlNode, TextNode
from prosetree.conversions.html.dom.page import Page
from prosetree.conversions.html.parsing.parser import parse_html
from prosetree.conversions.html.sources.rewriting import new_element
from prosetree.conversions.report import Reporter
from prosetree.limits import late_pattern

_COMMENT = late_pattern(
    r"<!--\[if gte msEquation 12\]>((?:(?!<!--|-->).)*+)-->(\s*+<!\[if !msEquation\]>\s*+)?", re.DOTALL
)
_EMPTY_TAG = late_pattern(r"<(m:\w++)([^<>]*?)/>")
_TOKENS = late_pattern(r"[0-9]++(?:\.[0-9]++)?|\S")
_EQUATIONS = ("m:omathpara", "m:omath")


def clean_up(page: Page) -> None:
    """Turn each equation into MathML, and remove its picture."""
    if not page.mentions("<m:oMath"):
        return
    pictures: dict[int, str] = {}
    for found in _COMMENT.finditer(page.source, page.root.start, page.root.end):
        if found[2]:
            pictures[found.end()] = found[1]
        else:
            _leave_out(page, found.start())

    def replacement(element: Element) -> Sequence[HtmlNode] | None:
        if element.start in pictures:
            source = _EMPTY_TAG.sub(r"<\1\2></\1>", pictures.pop(element.start))
            root = parse_html(source, Reporter(lambda warning: None))
            found = [
                node for node in root.descendants(_EQUATIONS) if isinstance(node, Element) and node.tag in _EQUATIONS
            ]
            return [math for each in found for math in _as_mathml(each, element)] or None
        return _as_mathml(element, element) if element.tag in _EQUATIONS else None

    page.rewrite(replacement)
    for start in pictures:
        _leave_out(page, start)


def _leave_out(page: Page, start: int) -> None:
    """Warn of an equation that has no picture to mark its place."""
    page.warn("dropped-content", "an equation of Word's has no place in the text", TextNode("", start, start))


def _as_mathml(equation: Element, place: Element) -> list[HtmlNode]:
    lines = [part for part in _parts(equation) if part.tag == "m:omath"] or [equation]
    display = {"display": "block"} if equation.tag == "m:omathpara" else {}
    return [Element("math", display, [_converted(line)], place.start, place.end, True) for line in lines]


def _parts(element: Element) -> list[Element]:
    """Return the Office Math directly in an element, through the spans and the italics that Word puts around it."""
    parts, pending = [], element.child_elements()[::-1]
    while pending:
        if (child := pending.pop()).tag.startswith("m:"):
            parts.append(child)
        else:
            pending += child.child_elements()[::-1]
    return parts


class _Parts:
    """The converted parts of one Office Math element, and its properties."""

    def __init__(self, element: Element, done: dict[Element, Element]) -> None:
        parts = _parts(element)
        self.settings = {
            setting.tag[2:]: setting.attrs.get("m:val", "on")
            for part in parts
            if part.tag.endswith("pr")
            for setting in _parts(part)
        }
        self._named = [(part.tag[2:], done.pop(part)) for part in parts if not part.tag.endswith("pr")]

    def all(self, name: str | None = None) -> list[Element]:
        return [part for tag, part in self._named if name in (None, tag)]

    def __getitem__(self, name: str) -> Element:
        return _mathml("mrow", *self.all(name))


def _converted(equation: Element) -> Element:
    done: dict[Element, Element] = {}
    inside = [node for node in equation.descendants({"m:r"}) if isinstance(node, Element) and node.tag.startswith("m:")]
    for element in reversed([equation, *inside]):
        if element.tag == "m:r":
            done[element] = _run(element)
        else:
            parts = _Parts(element, done)
            rule = _RULES.get(element.tag[2:])
            done[element] = rule(parts) if rule else _mathml("mrow", *parts.all())
    return done[equation]


def _mathml(tag: str, *children: HtmlNode | str, **attributes: str) -> Element:
    return new_element(tag, [TextNode(each) if isinstance(each, str) else each for each in children], attributes)


def _run(run: Element) -> Element:
    settings = {each.tag[2:]: each.attrs.get("m:val", "on") for each in run.find_all("m:nor", "m:scr", "m:sty")}
    text = run.text
    if "nor" in settings:
        return _mathml("mtext", text)
    if settings.get("sty") == "p" and text.strip().isalpha() and settings.get("scr", "roman") == "roman":
        return _mathml("mi", text.strip(), mathvariant="normal")
    variant = settings.get("scr", "roman").replace("roman", "") or {"b": "bold", "bi": "bold-italic"}.get(
        settings.get("sty", ""), ""
    )
    tokens = [
        _mathml("mi", each, mathvariant=variant) if each.isalnum() else _mathml("mo", each)
        for each in _TOKENS.findall(text)
    ]
    return _mathml("mrow", *tokens)


def _fraction(parts: _Parts) -> Element:
    bar = {"linethickness": "0"} if parts.settings.get("type") == "noBar" else {}
    return _mathml("mfrac", parts["num"], parts["den"], **bar)


def _root(parts: _Parts) -> Element:
    has_degree = parts["deg"].text.strip()
    return _mathml("mroot", parts["e"], parts["deg"]) if has_degree else _mathml("msqrt", parts["e"])


def _large_operator(parts: _Parts) -> Element:
    sign = _mathml("mo", parts.settings.get("chr", "∫"))
    return _mathml("mrow", _mathml("msubsup", sign, parts["sub"], parts["sup"]), parts["e"])


def _brackets(parts: _Parts) -> Element:
    given = parts.settings
    ends = {"open": given.get("begchr", "("), "close": given.get("endchr", ")")}
    return _mathml("mfenced", *parts.all("e"), separators=given.get("sepchr", "|"), **ends)


def _marked(usual: str, is_above: bool = False) -> Callable[[_Parts], Element]:
    """Return the rule for a mark above or below its base, such as a bar or a brace."""

    def rule(parts: _Parts) -> Element:
        tag = "mover" if is_above or parts.settings.get("pos") == "top" else "munder"
        return _mathml(tag, parts["e"], _mathml("mo", parts.settings.get("chr", usual)))

    return rule


def _row(cells: list[Element]) -> Element:
    return _mathml("mtr", *[_mathml("mtd", cell) for cell in cells])


_RULES: dict[str, Callable[[_Parts], Element]] = {
    "f": _fraction,
    "rad": _root,
    "nary": _large_operator,
    "d": _brackets,
    "ssub": lambda parts: _mathml("msub", parts["e"], parts["sub"]),
    "ssup": lambda parts: _mathml("msup", parts["e"], parts["sup"]),
    "ssubsup": lambda parts: _mathml("msubsup", parts["e"], parts["sub"], parts["sup"]),
    "spre": lambda parts: _mathml("mmultiscripts", parts["e"], _mathml("mprescripts"), parts["sub"], parts["sup"]),
    "limlow": lambda parts: _mathml("munder", parts["e"], parts["lim"]),
    "limupp": lambda parts: _mathml("mover", parts["e"], parts["lim"]),
    "acc": _marked("^", is_above=True),
    "bar": _marked("¯"),
    "groupchr": _marked("⏟"),
    "borderbox": lambda parts: _mathml("menclose", parts["e"], notation="box"),
    "phant": lambda parts: _mathml("mphantom" if parts.settings.get("show") in ("off", "0") else "mrow", parts["e"]),
    "m": lambda parts: _mathml("mtable", *parts.all("mr")),
    "mr": lambda parts: _row(parts.all("e")),
    "eqarr": lambda parts: _mathml("mtable", *[_row([line]) for line in parts.all("e")]),
}
