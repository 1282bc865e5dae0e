"""Delimiter pairs in text as it is being typed. Offsets index the Python string.

Typed text is unfinished, so a run closes only a run of its own length: `**bold*` is not yet a pair, where a file's
reader would see an asterisk and an emphasis. Nothing pairs after a backtick that is still open.
"""

import re
from collections.abc import Mapping

import attrs

from prosetree.arguments import explains_arguments
from prosetree.conversions.markdown.flanking import char_kind, flanks

_STYLES: Mapping[str, tuple[str, ...]] = {
    **dict.fromkeys("*_", ("italic",)),
    **{2 * marker: ("bold",) for marker in "*_"},
    **{3 * marker: ("bold", "italic") for marker in "*_"},
    "~~": ("strike",),
}
_RUN = re.compile(r"\\.|\*+|_+|~+|`+")
_BACKTICKS = re.compile("`+")


@attrs.frozen
class Opener:
    """A delimiter at `start` that would give `styles` to the text after it, once closed."""

    delimiter: str
    styles: tuple[str, ...]
    start: int


@attrs.frozen
class Pair:
    """Text that gets `styles` from the `delimiter` on both sides. `start` and `end` include the delimiters."""

    delimiter: str
    styles: tuple[str, ...]
    start: int
    end: int


@explains_arguments
def find_complete_pair(text: str) -> Pair | None:
    """Return the pair that closes last in `text`. The user has just finished it if its `end` is `len(text)`."""
    return _scan(text)[0]


@explains_arguments
def find_unmatched_opener(text: str) -> Opener | None:
    """Return the innermost delimiter that is still open at the end of `text`."""
    return _scan(text)[1]


def _scan(text: str) -> tuple[Pair | None, Opener | None]:
    pair = None
    openers: list[Opener] = []
    places: dict[str, list[int]] = {delimiter: [] for delimiter in _STYLES}
    position = 0
    while run := _RUN.search(text, position):
        delimiter, (start, position) = run[0], run.span()
        if delimiter[0] == "`":
            closer = next((found for found in _BACKTICKS.finditer(text, position) if found[0] == delimiter), None)
            if closer is None:
                return pair, Opener(delimiter, ("code",), start)
            position = closer.end()
            pair = Pair(delimiter, ("code",), start, position)
        elif delimiter in _STYLES:
            before, after = text[start - 1 : start], text[position : position + 1]
            opens, closes = flanks(delimiter[0], char_kind(before), char_kind(after))
            if closes and places[delimiter]:
                place = places[delimiter][-1]
                pair = Pair(delimiter, _STYLES[delimiter], openers[place].start, position)
                while len(openers) > place:
                    places[openers.pop().delimiter].pop()
            elif opens:
                places[delimiter].append(len(openers))
                openers.append(Opener(delimiter, _STYLES[delimiter], start))
    return pair, openers[-1] if openers else None
