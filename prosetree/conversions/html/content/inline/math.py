r"""Formulas, in a line or as a block. They are kept as TeX, and written as pandoc and Sphinx write them:

    <span class="math inline">\(x^2\)</span>        <div class="math display">\[x^2\]</div>

MathJax and KaTeX typeset that as it is. A page that is typeset already shows each formula several times over, as
glyphs, as MathML and as a picture. So the outermost element is read as a whole, and only its TeX is taken.
"""

import re

from prosetree.conversions.blocks.model import Block, Inline
from prosetree.conversions.html.content.rules import BlockRule, ElementRule, InlineRule, Rule, always
from prosetree.conversions.html.dom import Element
from prosetree.conversions.html.read.context import DecodeContext, Decoded, Unwrap
from prosetree.conversions.html.write.context import EncodeContext
from prosetree.conversions.html.write.escaping import escape_text, start_tag

_IN_LINE_MARK = "data-inline"
"""On a displayed formula that nevertheless belongs to its line of text."""
_DELIMITERS = (("\\(", "\\)"), ("\\[", "\\]"), ("$$", "$$"), ("$", "$"))
_SPACES = re.compile(r"\s+")


def _is_formula(element: Element) -> bool:
    return "data-latex" in element.attrs or ("math" in element.classes and not element.child_elements())


def _decode(context: DecodeContext, element: Element) -> Decoded:
    is_display = element.tag == "div" or "display" in element.classes
    is_block = is_display and _IN_LINE_MARK not in element.attrs and not context._flow.inline_only
    tex = element.attrs.get("data-latex")
    if tex is None:
        tex = _without_delimiters(element.text.strip())
        tex = tex if is_block else _SPACES.sub(" ", tex)
    if is_block:
        return Block("math", tex)
    return Inline("inlineMath", {"tex": tex, "display": True} if is_display else {"tex": tex})


def _without_delimiters(text: str) -> str:
    for opener, closer in _DELIMITERS:
        if text.startswith(opener) and text[len(opener) :].endswith(closer):
            return text[len(opener) : -len(closer)].strip()
    return text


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
    tex = block.text
    attributes = {"class": "math display", "data-latex": None if tex == tex.strip() else tex}
    return f"{context.start_tag('div', block, attributes)}\\[{escape_text(tex)}\\]</div>"


def _symbols(context: DecodeContext, element: Element) -> Decoded:
    context.warn("dropped-formatting", "a document cannot hold a formula, so only the symbols in <math> were kept")
    return Unwrap()


RULES: list[Rule] = [
    ElementRule("span div", _decode, when=_is_formula, gives="math inlineMath"),
    InlineRule("inlineMath", _encode_inline),
    BlockRule("math", _encode_block),
    ElementRule("math", _symbols),
    ElementRule("annotation annotation-xml", always(None)),
    ElementRule(
        "menclose mfrac mi mn mo mover mpadded mroot mrow ms mspace msqrt mstyle msub msubsup msup mtable mtd mtext"
        " mtr munder munderover semantics",
        always(Unwrap()),
    ),
]
