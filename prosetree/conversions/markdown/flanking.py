"""CommonMark's rule for whether a run of delimiters can open or close, which its two neighbours decide.

A run can open if it touches the text after it, and close if it touches the text before it. Punctuation counts as that
text only if no letter is on the run's other side. `_` must not be inside a word at all.

    a *b    opens           a* b    closes          a * b    neither
    a*b     both            a*"b    closes only     a_b      neither
"""

import string
from functools import lru_cache
from typing import Literal, TypeAlias
from unicodedata import category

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
