"""Fonts that draw other signs in place of letters: "m" in Symbol is μ, and "J" in Wingdings is a smile.

A document keeps no font, so such text becomes the Unicode characters that it showed. Only the first font of a list
counts, since the others stand in for one that is missing. Programs store a sign by its byte in the font, either as the
windows-1252 character of that byte or in the private area from U+F000.
"""

import re
from functools import cache

from prosetree.conversions.decoding import WINDOWS_1252
from prosetree.conversions.html.dom import Element, TextNode, tags
from prosetree.conversions.html.dom.css import set_style
from prosetree.conversions.html.dom.page import Page
from prosetree.errors import brief
from prosetree.limits import late_pattern

# Each font's signs, in runs by their first byte. A space in a run stands for a sign that is not known here.
_SIGNS = {
    "symbol": {
        0x21: "!∀#∃%&∋()∗+,−./0123456789:;<=>?",
        0x40: "≅ΑΒΧΔΕΦΓΗΙϑΚΛΜΝΟΠΘΡΣΤΥςΩΞΨΖ[∴]⊥_",
        0x60: "‾αβχδεφγηιϕκλμνοπθρστυϖωξψζ{|}∼",
        0xA1: "ϒ′≤⁄∞ƒ♣♦♥♠↔←↑→↓°±″≥×∝∂•÷≠≡≈…⏐⎯↵",
        0xC0: "ℵℑℜ℘⊗⊕∅∩∪⊃⊇⊄⊂⊆∈∉∠∇®©™∏√⋅¬∧∨⇔⇐⇑⇒⇓",
        0xE0: "◊⟨®©™∑⎛⎜⎝⎡⎢⎣⎧⎨⎩⎪ ⟩∫⌠⎮⌡⎞⎟⎠⎤⎥⎦⎫⎬⎭",
    },
    "wingdings": {
        0x21: "✏✂✁👓🕭🕮🕯☎✆✉🖃📪📫📬📭📁📂📄🗏🗐🗄⌛⌨🖰🖲🖳🖴🖫🖬✇✍",
        0x40: "🖎✌👌👍👎☜☞☝☟🖐☺😐☹💣☠🏳🏱✈☼💧❄🕆✞🕈✠✡☪☯ॐ☸♈♉",
        0x60: "♊♋♌♍♎♏♐♑♒♓🙰🙵●❍■□🞐❑❒⬧⧫◆❖⬥⌧⮹⌘❀✿❝❞",
        0x80: "⓪①②③④⑤⑥⑦⑧⑨⑩⓿❶❷❸❹❺❻❼❽❾❿        ·•",
        0xA1: "○🞆🞈◉◎🔿▪☐🟂✦★✶✴✹✵⯐⌖⟡⌑⯑✪✰🕐🕑🕒🕓🕔🕕🕖🕗🕘🕙🕚🕛",
        0xD5: "⌫⌦⮘➢⮙⮛⮈➲⮉⮋←→↑↓↖↗↙↘⬅➔⬆⬇⬉⬈⬋⬊⇦⇨⇧⇩⬄⇳⬁⬀⬃⬂▭▫✗✓☒☑",
    },
    "wingdings 2": {0x4F: "✗✓☒☑☒☒", 0x69: "⓪①②③④⑤⑥⑦⑧⑨⑩⓿❶❷❸❹❺❻❼❽❾❿", 0x97: "•●", 0xA2: "■☐"},
    "wingdings 3": {0x21: "←→↑↓↖↗↙↘", 0x66: "←→↑↓↖↗↙↘↔↕▲▼△▽◀▶◁▷"},
    "webdings": {0x33: "◀▶▲▼", 0x61: "✔ □   ■", 0x6E: "●   ✖"},
    "zapf dingbats": {
        0x21: "✁✂✃✄☎✆✇✈✉☛☞✌✍✎✏✐✑✒✓✔✕✖✗✘✙✚✛✜✝✞✟✠✡✢✣✤✥✦✧★✩✪✫✬✭✮✯✰✱✲✳✴✵✶✷✸✹✺✻✼✽✾✿",
        0x60: "❀❁❂❃❄❅❆❇❈❉❊❋●❍■❏❐❑❒▲▼◆❖◗❘❙❚❛❜❝❞",
        0xA1: "❡❢❣❤❥❦❧♣♦♥♠①②③④⑤⑥⑦⑧⑨⑩❶❷❸❹❺❻❼❽❾❿➀➁➂➃➄➅➆➇➈➉➊➋➌➍➎➏➐➑➒➓➔→↔↕➘➙➚➛➜➝➞➟",
        0xE0: "➠➡➢➣➤➥➦➧➨➩➪➫➬➭➮➯ ➱➲➳➴➵➶➷➸➹➺➻➼➽➾",
    },
}
_OTHER_NAMES = {
    **dict.fromkeys(["symbol mt", "symbolmt"], "symbol"),
    **dict.fromkeys(["zapfdingbats", "itc zapf dingbats", "monotype sorts"], "zapf dingbats"),
}
_WORDS = ("ymbol", "YMBOL", "dings", "DINGS", "ingbats", "Sorts")
_SETS_A_FONT = late_pattern(r"font|face\s*=", re.IGNORECASE)
_LONGEST_DECLARATION = 80
_AFTER_SIZE = late_pattern(r"(?:.*?[0-9](?:pt|px|em|%)(?:\s*/\s*\S+)?\s+)?(.*)", re.DOTALL)
_PRIVATE_AREA = 0xF000


def clean_up(page: Page) -> None:
    """Replace text in a symbol font by the characters that it shows."""
    if not (page.mentions(*_WORDS) and page._of_source(_may_name_one)):
        return
    pending: list[tuple[Element, str, bool]] = [(page.root, "", False)]
    while pending:
        element, font, is_bullet = pending.pop()
        style = page.style_of(element)
        stated = style.get("font-family") or _family_in(style.get("font", "")) or element.get("face")
        if stated and stated != "inherit":
            font = stated.partition(",")[0].strip(" \"'").lower()
            font = _OTHER_NAMES.get(font, font)
            if font in _SIGNS:
                set_style(element, "font-family: inherit")  # or a schema that keeps fonts would keep this one
        is_bullet = is_bullet or style.get("mso-list", "").lower() == "ignore"
        for node in element.children:
            if isinstance(node, Element) and node.tag not in tags.RAW_TEXT:
                pending.append((node, font, is_bullet))
            elif isinstance(node, TextNode) and font in _SIGNS:
                _translate(page, node, font, is_bullet)


def _may_name_one(source: str) -> bool:
    """Tell whether one of the words follows a font's declaration, and is not only in what a person wrote."""
    for word in _WORDS:
        place = source.find(word)
        while place >= 0:
            if _SETS_A_FONT.search(source, max(place - _LONGEST_DECLARATION, 0), place):
                return True
            place = source.find(word, place + 1)
    return False


def _family_in(shorthand: str) -> str:
    found = _AFTER_SIZE.match(shorthand[:200])
    return found[1] if found else ""


def _translate(page: Page, node: TextNode, font: str, is_bullet: bool) -> None:
    table = _table(font)
    unknown = "".join([each for each in node.text if ord(each) not in table and _is_in_the_font(each)])
    if unknown and not is_bullet:
        page.warn("unknown-symbol", f"{brief(unknown)} shows as something else in the font {font}", node)
    node.text = node.text.translate(table)


def _is_in_the_font(character: str) -> bool:
    return not character.isspace() and (character in WINDOWS_1252 or 0 <= ord(character) - _PRIVATE_AREA < 256)


@cache
def _table(font: str) -> dict[int, str]:
    signs = {byte: sign for first, run in _SIGNS[font].items() for byte, sign in enumerate(run, first) if sign != " "}
    return {
        code: sign
        for byte, sign in {0x20: " ", **signs}.items()
        for code in (byte, ord(WINDOWS_1252[byte]), _PRIVATE_AREA + byte)
    }
