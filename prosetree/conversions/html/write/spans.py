"""Joining the pieces of a line of HTML: tags that nest properly, and white space that a browser shows."""

import re
from typing import TypeAlias

TagPair: TypeAlias = tuple[str, str]
Piece: TypeAlias = tuple[str, tuple[TagPair, ...]]
"""Some HTML, and the tags around it."""

_COLLAPSING = re.compile(r"[\t\r\f]|\n | \n")


def with_white_space_shown(html: str, text: str) -> str:
    """Return the `html` of a block's `text` such that no space collapses and no line break goes unseen."""
    if not text:
        return html
    if text[0] == " " or text[-1] == " " or "  " in text or (not text.isprintable() and _COLLAPSING.search(text)):
        html = f'<span style="white-space: pre-wrap">{html}</span>'
    return f"{html}<br>" if text[-1] == "\n" else html


def nest(pieces: list[Piece]) -> str:
    """Join pieces with their tags properly nested.

    Styles may overlap, and tags may not. At each piece, the open tags are kept up to the first that the piece lacks,
    and the rest are closed. Of the tags that then open, the one that lasts longest goes outside. Bold on "ab" and
    italic on "bc" give `<b>a<i>b</i></b><i>c</i>`.
    """
    written: list[str] = []
    opened: list[TagPair] = []
    for index, (html, pairs) in enumerate(pieces):
        if opened:
            kept = 0
            while pairs and kept < len(opened) and opened[kept] in pairs:
                kept += 1
            while len(opened) > kept:
                written.append(opened.pop()[1])
        if pairs:
            for pair in pairs if len(pairs) == 1 else _longest_first(pieces, index, opened):
                if pair not in opened:
                    written.append(pair[0])
                    opened.append(pair)
        written.append(html)
    while opened:
        written.append(opened.pop()[1])
    return "".join(written)


def _longest_first(pieces: list[Piece], start: int, opened: list[TagPair]) -> list[TagPair]:
    """Return the tags that open at a piece, those that last longest first."""
    lasting = [pair for pair in pieces[start][1] if pair not in opened]
    ended: list[TagPair] = []
    for index in range(start + 1, len(pieces)):
        pairs = pieces[index][1]
        if len(lasting) < 2 or not pairs:
            break
        ended = [pair for pair in lasting if pair not in pairs] + ended
        lasting = [pair for pair in lasting if pair in pairs]
    return lasting + ended
