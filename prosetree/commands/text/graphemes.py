"""How far a character or a word reaches from the caret."""

from collections.abc import Callable, Sequence
from typing import TypeAlias

from prosetree.schema import ResolvedPos, utf16_length

Unit: TypeAlias = Callable[[Sequence[str]], int]
"""Takes the graphemes from the caret outwards, and says how many of them make the unit."""

_NODE = "\0"  # stands for an inline node that is not text; as a control character, it joins no grapheme
_WINDOW = 32


def grapheme(graphemes: Sequence[str]) -> int:
    """One character as a reader sees it, such as a letter with its accents or a family of emoji."""
    return 1


def word(graphemes: Sequence[str]) -> int:
    """Any spaces, and then letters and digits, or other signs. A line break or an inline node is a word by itself."""
    kinds = [_kind(each) for each in graphemes]
    start = next((index for index, kind in enumerate(kinds) if kind != "space"), len(kinds))
    if start == len(kinds) or kinds[start] == "alone":
        return start or 1
    for index in range(start, len(kinds)):
        inner_apostrophe = graphemes[index] in "'’" and kinds[index + 1 : index + 2] == [kinds[start]]
        if kinds[index] != kinds[start] and not inner_apostrophe:
            return index
    return len(kinds)


def _kind(text: str) -> str:
    if text[0] in ("\n", "\r", _NODE):
        return "alone"
    if text[0].isspace():
        return "space"
    return "letter" if text[0].isalnum() or text[0] == "_" else "sign"


def reach(at: ResolvedPos, unit: Unit, forward: bool) -> int:
    """Return the position one unit on from `at`, which has text on that side. It reads little more than that unit.

    The unit is looked for in a window of text beside the caret, which grows until the unit ends well inside it.
    """
    offset, size = at.parent_offset, at.parent.content.size
    room, window = size - offset if forward else offset, _WINDOW
    while True:
        window = min(window, room)
        from_, to = (offset, offset + window) if forward else (offset - window, offset)
        graphemes = _graphemes(at.parent.text_between(from_, to, None, _NODE))[:: 1 if forward else -1]
        length = utf16_length("".join(graphemes[: unit(graphemes)]))
        if window == room or length + _WINDOW // 2 <= window:
            return at.pos + length if forward else at.pos - length
        window *= 4


def _graphemes(text: str) -> list[str]:
    if text.isascii() and "\r" not in text:
        return list(text)
    import regex

    return regex.findall(r"\X", text)
