"""Formulas in MathML, of which a document keeps only the symbols."""

from prosetree.conversions.html.content.rules import (
    ElementRule,
    Rule,
    always,
)
from prosetree.conversions.html.dom import Element
from prosetree.conversions.html.read.context import DecodeContext, Decoded, Unwrap


def _decode(context: DecodeContext, element: Element) -> Decoded:
    context.warn("dropped-formatting", "a document cannot hold a formula, so only the symbols in <math> were kept")
    return Unwrap()


RULES: list[Rule] = [
    ElementRule("math", _decode),
    ElementRule("annotation annotation-xml", always(None)),
    ElementRule(
        "menclose mfrac mi mn mo mover mpadded mroot mrow ms mspace msqrt mstyle msub msubsup msup mtable mtd mtext"
        " mtr munder munderover semantics",
        always(Unwrap()),
    ),
]
