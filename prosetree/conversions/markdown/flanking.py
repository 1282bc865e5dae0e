"""CommonMark's rule for whether a run of delimiters can open or close, which its two neighbours decide.

A run can open if it touches the text after it, and close if it touches the text before it. Punctuation counts as that
text only if no letter is on the run's other side. `_` must not be inside a word at all.

    a *b    opens           a* b    closes          a * b    neither
    a*b     both            a*"b    closes only     a_b      neither
"""

import string
from functools import lru_cache
from typing import Literal, TypeAlias
from unicodedata import category, east_asian_width, normalize

CharKind: TypeAlias = Literal["space", "punctuation", "word"]


@lru_cache(maxsize=4096)
def char_kind(char: str, symbols: CharKind = "punctuation") -> CharKind:
    """Classify a neighbour; "" is the edge of the text.

    Symbols outside ASCII, such as emoji, are punctuation since CommonMark 0.31, and parts of words on GitHub.
    """
    if char in "\t\n\v\f\r " or category(char) == "Zs":
        return "space"
    if char in string.punctuation or category(char)[0] == "P":
        return "punctuation"
    return symbols if category(char)[0] == "S" else "word"


def flanks(marker: str, before: CharKind, after: CharKind) -> tuple[bool, bool]:
    """Return whether a run of the character `marker` can open, and whether it can close, between such neighbours."""
    left = after == "word" or (after == "punctuation" and before != "word")
    right = before == "word" or (before == "punctuation" and after != "word")
    if marker == "_":
        return left and before != "word", right and after != "word"
    return left, right


def is_cjk(char: str) -> bool:
    """Tell whether a character is a Chinese, Japanese or Korean letter, or their punctuation. An emoji is neither."""
    return char >= "\u1100" and east_asian_width(char) in ("W", "F", "H") and category(char) != "So"


def flanks_in_cjk(before: str, after: str) -> tuple[bool, bool]:
    """Return whether a run between a letter and punctuation is meant to open, and to close, where `flanks` forbids it.

    That is so if either is CJK, unless the punctuation faces the other way: no emphasis begins with a full stop.
    """
    kinds = char_kind(before), char_kind(after)
    if "space" in kinds or kinds[0] == kinds[1] or not (is_cjk(before) or is_cjk(after)):
        return False, False
    if kinds[0] == "word":
        return category(after) not in ("Pe", "Pf") and normalize("NFKC", after) not in ".,:;!?。、", False
    return False, category(before) not in ("Ps", "Pi")


def is_range_sign(before: str, after: str) -> tuple[bool, bool]:
    """Return whether a lone tilde has a value before it, and so cannot open; and one after it, and so cannot close."""
    return (
        before.isalnum() or (before != "" and before in "%‰°℃)]\uff05\uff09"),
        after.isalnum() or (after != "" and (after in "([\uff08" or category(after) == "Sc")),
    )
