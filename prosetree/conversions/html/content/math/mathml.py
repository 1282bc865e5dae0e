"""Presentation MathML as TeX, for a formula that has no TeX of its own.

Each element becomes a piece of TeX, from the leaves up. An element that is not known gives its children's, so no symbol
is lost, and it is named in `unknown`.
"""

import re
from collections.abc import Callable, Iterable

from prosetree.conversions.html.content.math.symbols import (
    ACCENTS,
    FONTS,
    FUNCTIONS,
    LARGE_OPERATORS,
    UNDER_ACCENTS,
    in_text,
    symbol,
)
from prosetree.conversions.html.dom import Element, TextNode
from prosetree.limits import late_pattern

_ONE_TOKEN = late_pattern(r"\\[A-Za-z]++(?:\{[^{}]*+\})?|\\?.|[0-9.]++")
_TAKES_LIMITS = frozenset({*LARGE_OPERATORS.values(), *(f"\\{name}" for name in FUNCTIONS)})
_FENCES = frozenset("()[]{}|‖⟨⟩〈〉⌊⌋⌈⌉")
_TALL = late_pattern(r"\\(?:frac|begin|genfrac|sum|prod|int)(?![a-z])")
_ENCLOSURES = {"box": "\\boxed", "radical": "\\sqrt", "top": "\\overline", "bottom": "\\underline"}
_ENCLOSURES |= {"roundedbox": "\\boxed", "updiagonalstrike": "\\cancel", "downdiagonalstrike": "\\bcancel"}


def to_tex(math: Element, unknown: set[str]) -> str:
    """Return the TeX for a `math` element, and add to `unknown` the tags that TeX was not given a meaning for."""
    done: dict[Element, str] = {}
    for element in reversed([math, *math.find_all()]):
        parts = [done.pop(child) for child in element.child_elements()]
        rule = _RULES.get(_name(element))
        if rule is None:
            unknown.add(element.tag)
        done[element] = (rule or _unknown)(element, parts)
    return done[math].removesuffix("\\ ").strip()


def _name(element: Element) -> str:
    return element.tag.rpartition(":")[2]


def _own_text(element: Element) -> str:
    return " ".join(
        re.split(r"[ \t\n\r]++", "".join([each.text for each in element.children if isinstance(each, TextNode)]))
    )


def _joined(parts: Iterable[str]) -> str:
    """Join pieces, with a space where a letter would otherwise lengthen the name of a command."""
    joined: list[str] = []
    for part in filter(None, parts):
        if joined and part[0].isalpha() and re.search(r"\\[A-Za-z]+\Z", joined[-1][-24:]):
            joined.append(" ")
        joined.append(part)
    return "".join(joined)


def _base(tex: str) -> str:
    """Return what a script may be attached to."""
    return tex if _ONE_TOKEN.fullmatch(tex) else f"{{{tex}}}"


def _padded(parts: list[str], count: int) -> list[str]:
    """Return just `count` parts. Any beyond that join the last."""
    return [*[*parts, *[""] * count][: count - 1], _joined(parts[count - 1 :])]


def _token(element: Element, parts: list[str]) -> str:
    text, variant = _own_text(element).strip(" "), element.get("mathvariant")
    if text in FUNCTIONS:
        return f"\\{text}"
    tex = _joined([*map(symbol, text), *parts])
    if variant in FONTS:
        return f"{FONTS[variant]}{{{tex}}}"
    is_upright = variant == "normal" or (len(text) > 1 and variant != "italic")
    return f"\\mathrm{{{tex}}}" if is_upright and text.isascii() and text.isalpha() else tex


def _text(element: Element, parts: list[str]) -> str:
    text = _own_text(element)
    if text and not text.strip() and not parts:
        return "\\ " if text in (" ", "\xa0") else "\\,"
    text = f'"{text}"' if _name(element) == "ms" else text
    return _joined([f"\\text{{{in_text(text)}}}" if text else "", *parts])


def _row(element: Element, parts: list[str]) -> str:
    """Return a row. Brackets around something tall grow with it, and so does the one brace before a list of cases."""
    children = element.child_elements()
    opener, closer = (
        (_own_text(each).strip() if _name(each) == "mo" else None for each in children[:1] + children[-1:])
        if parts[1:]
        else (None, None)
    )
    if opener in _FENCES and (closer in _FENCES or closer == "") and _TALL.search(inside := _joined(parts[1:-1])):
        return _fenced(parts[0], inside, parts[-1])
    if opener == "{" and len(parts) == 2 and _name(children[1]) == "mtable":
        return _fenced(parts[0], parts[1], "")
    return _unknown(element, parts)


def _fenced(opener: str, inside: str, closer: str) -> str:
    return _joined(["\\left", opener or ".", inside, "\\right", closer or "."])


def _old_fence(element: Element, parts: list[str]) -> str:
    opener, closer = (
        _joined(map(symbol, element.attrs.get(name, usual))) for name, usual in (("open", "("), ("close", ")"))
    )
    separators = "".join(element.attrs.get("separators", ",").split()) or " "
    between = [symbol(separators[min(index, len(separators) - 1)]) for index in range(len(parts) - 1)]
    inside = _joined([each for pair in zip(parts, [*between, ""], strict=False) for each in pair])
    can_grow = {element.attrs.get("open", "("), element.attrs.get("close", ")")} <= {*_FENCES, ""}
    return _fenced(opener, inside, closer) if can_grow and _TALL.search(inside) else _joined([opener, inside, closer])


def _unknown(element: Element, parts: list[str]) -> str:
    found = iter(parts)
    return _joined(
        [
            next(found) if isinstance(node, Element) else _joined(map(symbol, node.text.strip()))
            for node in element.children
        ]
    )


def _fraction(element: Element, parts: list[str]) -> str:
    above, below = _padded(parts, 2)
    has_no_bar = re.fullmatch(r"0+(?:\.0+)?[a-z]*", element.get("linethickness"))
    return f"\\genfrac{{}}{{}}{{0pt}}{{}}{{{above}}}{{{below}}}" if has_no_bar else f"\\frac{{{above}}}{{{below}}}"


def _root(element: Element, parts: list[str]) -> str:
    base, degree = _padded(parts, 2)
    return f"\\sqrt[{{{degree}}}]{{{base}}}" if "]" in degree else f"\\sqrt[{degree}]{{{base}}}"


def _with_scripts(base: str, below: str, above: str) -> str:
    upper = above if not above.strip("'") else f"^{{{above}}}"
    return _base(base) + (below and f"_{{{below}}}") + upper


def _scripts(has_below: bool, has_above: bool, *, are_beside: bool) -> Callable[[Element, list[str]], str]:
    def rule(element: Element, parts: list[str]) -> str:
        base, *scripts = _padded(parts, 1 + has_below + has_above)
        below, above = scripts[0] if has_below else "", scripts[-1] if has_above else ""
        if are_beside or base in _TAKES_LIMITS or base.startswith(("\\underbrace{", "\\overbrace{")):
            return _with_scripts(base, below, above)
        marks = [_own_text(each).strip() if _name(each) == "mo" else "" for each in element.child_elements()[1:]] or [
            ""
        ]
        if has_below:
            base = (
                f"{UNDER_ACCENTS[marks[0]]}{{{base}}}"
                if marks[0] in UNDER_ACCENTS
                else f"\\underset{{{below}}}{{{base}}}"
            )
        if has_above:
            base = f"{ACCENTS[marks[-1]]}{{{base}}}" if marks[-1] in ACCENTS else f"\\overset{{{above}}}{{{base}}}"
        return base

    return rule


def _many_scripts(element: Element, parts: list[str]) -> str:
    names = [_name(child) for child in element.child_elements()]
    cut = names.index("mprescripts") if "mprescripts" in names else len(parts)

    def pairs(scripts: list[str]) -> str:
        return "".join([_with_scripts("", *_padded(scripts[at : at + 2], 2)) for at in range(0, len(scripts), 2)])

    return pairs(parts[cut + 1 :]) + _base(_joined(parts[:1])) + pairs(parts[1:cut]).removeprefix("{}")


def _table(element: Element, parts: list[str]) -> str:
    name = "aligned" if element.get("columnalign").startswith("right left") else "matrix"
    rows = [f"{{}}{row}" if row.startswith("[") else row for row in parts]  # `\\ [` would begin a length
    return f"\\begin{{{name}}}" + " \\\\ ".join(rows) + f"\\end{{{name}}}"


def _enclosed(element: Element, parts: list[str]) -> str:
    inside = _joined(parts)
    for notation in sorted(_ENCLOSURES.keys() & element.get("notation").split()):
        inside = f"{_ENCLOSURES[notation]}{{{inside}}}"
    return inside


def _space(element: Element, parts: list[str]) -> str:
    width = re.fullmatch(r"([0-9]{0,3}\.?[0-9]{1,6})em", element.get("width"))
    ems = float(width[1]) if width else 0
    return _joined(["\\quad" if ems >= 1 else "\\," if ems else "", *parts])


_RULES: dict[str, Callable[[Element, list[str]], str]] = {
    **dict.fromkeys(("mi", "mn", "mo"), _token),
    **dict.fromkeys(("mtext", "ms"), _text),
    **dict.fromkeys(("math", "mrow", "mstyle", "mpadded", "merror", "mtd", "semantics", "none", "mprescripts"), _row),
    **dict.fromkeys(("annotation", "annotation-xml"), lambda element, parts: ""),
    **dict.fromkeys(("mtr", "mlabeledtr"), lambda element, parts: " & ".join(parts)),
    "maction": lambda element, parts: _joined(parts[:1]),
    "mphantom": lambda element, parts: f"\\phantom{{{_joined(parts)}}}",
    "msqrt": lambda element, parts: f"\\sqrt{{{_joined(parts)}}}",
    "mroot": _root,
    "mfrac": _fraction,
    "mfenced": _old_fence,
    "menclose": _enclosed,
    "mspace": _space,
    "msub": _scripts(True, False, are_beside=True),
    "msup": _scripts(False, True, are_beside=True),
    "msubsup": _scripts(True, True, are_beside=True),
    "munder": _scripts(True, False, are_beside=False),
    "mover": _scripts(False, True, are_beside=False),
    "munderover": _scripts(True, True, are_beside=False),
    "mmultiscripts": _many_scripts,
    "mtable": _table,
}
