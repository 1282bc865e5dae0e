"""Characters as TeX spells them. One that is not here stays as it is, which KaTeX, MathJax and XeTeX all accept."""

import unicodedata


def _table(entries: str) -> dict[str, str]:
    """Return the commands in a string of words, each of which is a character and then its command's name."""
    return {entry[0]: f"\\{entry[1:]}" for entry in entries.split()}


_GREEK = (
    "αalpha βbeta γgamma δdelta ϵepsilon εvarepsilon ζzeta ηeta θtheta ϑvartheta ιiota κkappa λlambda μmu µmu"
    " νnu ξxi πpi ϖvarpi ρrho ϱvarrho σsigma ςvarsigma τtau υupsilon ϕphi φvarphi χchi ψpsi ωomega ΓGamma"
    " ΔDelta ∆Delta ΘTheta ΛLambda ΞXi ΠPi ΣSigma ΥUpsilon ΦPhi ΨPsi ΩOmega"
)
_OPERATORS = (
    "×times ÷div ±pm ∓mp ⋅cdot ·cdot ∙cdot ∘circ ∗ast ⊕oplus ⊗otimes ∩cap ∪cup ∧wedge ∨vee ∖setminus ¬neg ≤le"
    " ≥ge ≠ne ≈approx ≡equiv ∼sim ≃simeq ≅cong ∝propto ≪ll ≫gg ∈in ∉notin ∋ni ⊂subset ⊃supset ⊆subseteq"
    " ⊇supseteq ⊥perp ∥parallel ∣mid →to ←leftarrow ↔leftrightarrow ⇒Rightarrow ⇐Leftarrow ⇔Leftrightarrow"
    " ↦mapsto ⟶longrightarrow ⟹Longrightarrow ⟺Longleftrightarrow ↑uparrow ↓downarrow ∞infty ∂partial ∇nabla"
    " ∀forall ∃exists ∅emptyset ℏhbar ℓell ℵaleph ∠angle …ldots ⋯cdots ⋮vdots ⋱ddots ⟨langle ⟩rangle 〈langle"
    " 〉rangle ⌊lfloor ⌋rfloor ⌈lceil ⌉rceil ‖| {{ }} ## $$ %% && __ \\backslash ~sim"
)
LARGE_OPERATORS = _table(
    "∑sum ∏prod ∐coprod ∫int ∬iint ∭iiint ∮oint ⋃bigcup ⋂bigcap ⋁bigvee ⋀bigwedge ⨁bigoplus ⨂bigotimes"
)
ACCENTS = _table(
    "^hat ˆhat \u0302hat ~tilde ˜tilde \u0303tilde ¯overline ‾overline ―overline ˉbar \u0304bar"
    " \u0305overline →vec \u20d7vec ˙dot \u0307dot ¨ddot \u0308ddot ˇcheck \u030ccheck ˘breve \u0306breve"
    " ´acute ˊacute `grave ˋgrave ⏞overbrace"
)
UNDER_ACCENTS = _table("_underline ¯underline ‾underline ―underline \u0332underline ⏟underbrace")
_FUNCTIONS = "arccos arcsin arctan arg cos cosh cot coth csc deg det dim exp gcd hom inf ker lg lim ln log max min"
FUNCTIONS = frozenset([*_FUNCTIONS.split(), "Pr", "sec", "sin", "sinh", "sup", "tan", "tanh"])
FONTS = {
    "bold": "\\mathbf",
    "bold-italic": "\\boldsymbol",
    "double-struck": "\\mathbb",
    "script": "\\mathcal",
    "fraktur": "\\mathfrak",
    "sans-serif": "\\mathsf",
    "monospace": "\\mathtt",
}
"""The command for each of MathML's `mathvariant`s."""

_INVISIBLE = dict.fromkeys("\u2061\u2062\u2063\u2064\u200b", "")
_SYMBOLS = _table(_GREEK) | _table(_OPERATORS) | LARGE_OPERATORS | _INVISIBLE
_SYMBOLS |= {"−": "-", "′": "'", "″": "''", "\xa0": "~", "^": "\\wedge", "°": "{}^{\\circ}", "`": "\\text{'}"}
_IN_TEXT = {char: f"\\{char}" for char in "{}#$%&_"} | _INVISIBLE
_IN_TEXT |= {"\\": "\\textbackslash{}", "^": "\\textasciicircum{}", "~": "\\textasciitilde{}", "\xa0": " "}


def symbol(char: str) -> str:
    """Return one character of a formula. A letter in one of Unicode's mathematical alphabets gets that font."""
    if char in _SYMBOLS or not unicodedata.decomposition(char).startswith("<font>"):
        return _SYMBOLS.get(char, char)
    name, letter = (
        unicodedata.name(char).lower().replace("bold italic", "bold-italic"),
        unicodedata.normalize("NFKC", char),
    )
    font = next((FONTS[word] for word in name.split() if word in FONTS), None)
    plain = _SYMBOLS.get(letter, letter)
    return f"{font}{{{plain}}}" if font else plain


def in_text(text: str) -> str:
    """Return words as they may stand in `\\text{...}`."""
    return "".join([_IN_TEXT.get(char, char) for char in text])
