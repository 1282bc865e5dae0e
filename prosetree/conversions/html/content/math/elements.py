r"""The elements that hold a formula. It is kept as TeX, and written as pandoc and Sphinx write it:

    <span class="math inline">\(x^2\)</span>        <div class="math display">\[x^2\]</div>

MathJax and KaTeX typeset that as it is. A page that is typeset already shows each formula several times over, as
glyphs, as MathML and as a picture. So the outermost element is read as a whole, and only its TeX is taken.
"""

import re

from prosetree.conversions.blocks.model import Block, Inline
from prosetree.conversions.html.content.blocks.common import is_only_text, source_text
from prosetree.conversions.html.content.math.mathml import to_tex
from prosetree.conversions.html.content.rules import BlockRule, ElementRule, InlineRule, Rule, always
from prosetree.conversions.html.dom import Element, TextNode, is_blank
from prosetree.conversions.html.read.context import DecodeContext, Decoded, Unwrap
from prosetree.conversions.html.write.context import EncodeContext
from prosetree.conversions.html.write.escaping import escape_text, start_tag

_TYPES = "math inlineMath"
_IN_LINE_MARK = "data-inline"
"""On a displayed formula that nevertheless belongs to its line of text."""
_DELIMITERS = (("\\(", "\\)"), ("\\[", "\\]"), ("$$", "$$"), ("$", "$"))
_SOURCE_CLASSES = frozenset({"math", "arithmatex", "math-container", "math-tex", "js-inline-math", "js-display-math"})
_TYPESET_CLASSES = frozenset(
    {"katex", "katex-display", "mwe-math-element", "MathJax", "MathJax_Display", "MathJax_SVG", "MathJax_SVG_Display"}
    | {"MathJax_CHTML", "MJXc-display"}
)
_DISPLAY_CLASSES = frozenset(
    {"display", "math-display", "js-display-math", "katex-display", "MathJax_Display", "MathJax_SVG_Display"}
    | {"MJXc-display", "mwe-math-element-block", "mwe-math-fallback-image-display"}
)
_WIKIPEDIA_STYLE = re.compile(r"\{\\(?:display|text)style (.*)\}", re.DOTALL)


def _formula(
    context: DecodeContext, element: Element, tex: str, is_display: bool, *, is_exact: bool = False
) -> Decoded:
    """Return a formula as a block if it is displayed and there is room for one, and otherwise as an inline node."""
    is_display = is_display or not _DISPLAY_CLASSES.isdisjoint(element.classes)
    if is_display and _IN_LINE_MARK not in element.attrs and not context._flow.inline_only:
        return Block("math", tex if is_exact else tex.strip())
    if not is_exact:
        tex = tex.strip() if "%" in tex else " ".join(tex.split())  # a comment in TeX needs its line end
    return Inline("inlineMath", {"tex": tex, "display": True} if is_display else {"tex": tex})


# Not yet typeset


def _has_tex_attribute(element: Element) -> bool:
    return "data-latex" in element.attrs or ("data-value" in element.attrs and "ql-formula" in element.classes)


def _decode_attribute(context: DecodeContext, element: Element) -> Decoded:
    tex = element.attrs.get("data-latex", element.get("data-value"))
    return _formula(context, element, tex, element.tag == "div", is_exact=True)


def _source_of(element: Element) -> tuple[str, bool] | None:
    """Return the TeX that is all an element shows, as text or as a picture's `alt`, and whether it is displayed."""
    if "class" not in element.attrs or _SOURCE_CLASSES.isdisjoint(element.classes):
        return None
    shown = [node for node in element.children if not is_blank(node)] if element.tag != "img" else [element]
    match shown:
        case [Element(tag="p" | "code") as inner]:
            shown = [node for node in inner.children if not is_blank(node)]
    tag = ""
    match shown:
        case [Element(children=[TextNode(text=number), *_]) as first, *shown_after] if "eqno" in first.classes:
            shown, tag = shown_after, f" \\tag{{{number.strip().strip('()')}}}"
    match shown:
        case [Element(tag="img") as image] if image.get("alt"):
            text, is_bare = image.get("alt").strip(), True
        case [TextNode(text=text)]:
            text, is_bare = text.strip(), text.lstrip().startswith("\\begin{")
            is_bare = is_bare or not {"inline", "display", "math-inline", "math-display"}.isdisjoint(element.classes)
        case _:
            return None
    for opener, closer in _DELIMITERS:
        if text.startswith(opener) and text[len(opener) :].endswith(closer):
            return text[len(opener) : -len(closer)].strip() + tag, opener in ("\\[", "$$") or element.tag == "div"
    return (text + tag, element.tag == "div") if is_bare else None


def _decode_source(context: DecodeContext, element: Element) -> Decoded:
    return _formula(context, element, *(_source_of(element) or ("", False)))


def _decode_script(context: DecodeContext, element: Element) -> Decoded:
    tex = element.text.strip().removeprefix("% <![CDATA[").removesuffix("%]]>")
    return _formula(context, element, tex, "mode=display" in element.get("type"))


# Typeset


def _is_typeset(element: Element) -> bool:
    return "class" in element.attrs and not _TYPESET_CLASSES.isdisjoint(element.classes)


def _decode_typeset(context: DecodeContext, element: Element) -> Decoded:
    is_display = element.get("display") in ("true", "block")
    inside = [element, *element.find_all()]
    math = next((each for each in inside if each.tag.rpartition(":")[2] == "math"), None)
    is_display = is_display or (math is not None and math.get("display") == "block")
    is_display = is_display or any("mwe-math-fallback-image-display" in each.classes for each in inside)
    tex = next(filter(None, map(_tex_in, inside)), None)
    if tex is None and math is not None:
        unknown: set[str] = set()
        tex = to_tex(math, unknown)
        if unknown:
            context.warn("dropped-formatting", f"of <{min(unknown)}> in a formula, only the symbols were kept")
    if tex is None:
        context.warn("dropped-content", "a formula has neither its TeX nor MathML, so only its symbols were kept")
        return element.text
    if styled := _WIKIPEDIA_STYLE.fullmatch(tex.strip()):
        tex = styled[1] if _is_balanced(styled[1]) else tex
    return _formula(context, element, tex, is_display) if tex.strip() else None


def _tex_in(element: Element) -> str | None:
    """Return the TeX of a whole formula, if one of the elements in it gives that."""
    if element.tag.endswith("annotation") and element.get("encoding").lower().endswith("tex"):
        return "".join([node.text for node in element.children if isinstance(node, TextNode)])
    if element.tag == "img" and "mwe-math-fallback" in element.get("class"):
        return element.get("alt")
    if element.tag == "math" and ("\\" in element.get("alttext") or "ltx_Math" in element.classes):
        return element.get("alttext")  # elsewhere it may be words for a screen reader
    return element.get("data-latex") or None if element.tag in ("math", "mjx-math") else None


def _is_balanced(tex: str) -> bool:
    depth = 0
    for brace in re.findall(r"\\.|[{}]", tex):
        depth += (brace == "{") - (brace == "}")
        if depth < 0:
            return False
    return True


def _symbols(context: DecodeContext, element: Element) -> Decoded:
    context.warn("dropped-formatting", "the schema has a math type of its own, so only a formula's symbols were kept")
    return Unwrap()


# Writing


def _encode_inline(context: EncodeContext, formula: Inline) -> str:
    tex, is_display = formula.text, bool(formula.props.get("display"))
    attributes = {
        "class": "math display" if is_display else "math inline",
        _IN_LINE_MARK: is_display,
        "data-latex": None if tex == " ".join(tex.split()) else tex,
    }
    opener, closer = _DELIMITERS[is_display]
    return f"{start_tag('span', attributes)}{opener}{escape_text(tex)}{closer}</span>"


def _encode_block(context: EncodeContext, block: Block) -> str:
    tex = source_text(context, block)
    attributes = {"class": "math display", "data-latex": None if tex == tex.strip() else tex}
    return f"{context.start_tag('div', block, attributes)}\\[{escape_text(tex)}\\]</div>"


RULES: list[Rule] = [
    ElementRule("span div", _decode_attribute, when=_has_tex_attribute, gives=_TYPES, signs="data-latex data-value"),
    ElementRule(
        "span div img math-renderer",
        _decode_source,
        when=lambda each: bool(_source_of(each)),
        gives=_TYPES,
        signs=[f".{name}" for name in _SOURCE_CLASSES],
    ),
    ElementRule("script", _decode_script, when=lambda each: each.get("type").startswith("math/tex"), gives=_TYPES),
    ElementRule(
        "span div", _decode_typeset, when=_is_typeset, gives=_TYPES, signs=[f".{name}" for name in _TYPESET_CLASSES]
    ),
    ElementRule("math mml:math m:math mjx-container", _decode_typeset, gives=_TYPES),
    InlineRule("inlineMath", _encode_inline),
    BlockRule("math", _encode_block, round_trips=is_only_text),
    ElementRule("math", _symbols),
    ElementRule("annotation annotation-xml", always(None)),
    ElementRule(
        "math-renderer menclose mfrac mi mn mo mover mpadded mroot mrow ms mspace msqrt mstyle msub msubsup msup mtable"
        " mtd mtext mtr munder munderover semantics",
        always(Unwrap()),
    ),
]
