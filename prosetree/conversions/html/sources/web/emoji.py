"""Emoji drawn as pictures, as by Slack, Teams, Gmail, Discord, WordPress, Twemoji, GitHub and Confluence."""

import re
from collections.abc import Sequence
from functools import partial

from prosetree.conversions.blocks.model import Inline
from prosetree.conversions.html.dom import Element, HtmlNode, TextNode
from prosetree.conversions.html.dom.page import Page
from prosetree.limits import late_pattern

_SIGNS = ("moji", "emoticon", "smiley")
_MARKED = late_pattern(r"emoji|goomoji|emoticon|smiley", re.IGNORECASE)
_NAMES = ("data-emoji", "data-emoji-fallback", "alt", "data-stringify-emoji", "data-emoji-shortname", "title")
_SHORT_CODE = late_pattern(r":([\w+-]{1,60}):(?::skin-tone-([2-6]):|t([2-6]):)?")
_FILE = late_pattern(r"[/_u]((?:[0-9a-f]{4,5}[-_]?){1,10})(?:@2x|/\d+)?\.(?:png|svg|gif|webp)(?:\?|\Z)")
_BEFORE_SKIN_TONES = 0x1F3F9


def clean_up(page: Page) -> None:
    """Replace the picture of an emoji by its character."""
    if page.mentions(*_SIGNS) and page.mentions("<img"):
        page._rewrite_only(partial(_as_character, page), tags=("img",))


def _as_character(page: Page, image: Element) -> Sequence[HtmlNode] | None:
    if image.tag != "img":
        return None
    others = [f"{name} {value}" for name, value in image.attrs.items() if name not in ("src", "srcset", "alt", "title")]
    is_marked = _MARKED.search(" ".join(others)) is not None
    if not (is_marked or _MARKED.search(image.get("src")[:300])):
        return None
    from emoji import is_emoji, purely_emoji

    names = [name for name in map(image.get, _NAMES) if 0 < len(name) < 100]
    codes = [found for found in map(_SHORT_CODE.fullmatch, names) if found]
    shown = [*names, *map(_for_short_code, codes), _for_file(image.get("src")) if is_marked else ""]
    if character := next((each for each in shown if each and (is_emoji(each) or purely_emoji(each))), None):
        return [TextNode(character, image.start, image.end)]
    if codes and is_marked:
        page.warn("dropped-content", f"Unicode has no emoji {codes[0][0]}, so only its name was kept", image)
        return [TextNode(codes[0][0], image.start, image.end)]
    return None


def _for_short_code(code: re.Match[str]) -> str:
    tone = code[2] or code[3]
    character = Inline("emoji", {"name": code[1]}).text
    return character.removesuffix("\ufe0f") + chr(_BEFORE_SKIN_TONES + int(tone)) if tone else character


def _for_file(url: str) -> str:
    """Return the characters that a file is named after, as in `1f680.png`."""
    found = _FILE.search(url[-120:].lower())
    return "".join([chr(int(code, 16)) for code in re.findall("[0-9a-f]{4,5}", found[1])]) if found else ""
