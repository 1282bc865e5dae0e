"""Joining pieces. Each reads right on its own, but may not beside another: indented code after a list joins the list.

So wherever two pieces are not as they were in the source, the two are read together. If that goes wrong, they get an
empty line between them, or the smallest repair that works, or else one of them gives way to the writer's own text.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import pairwise

import prosetree.conversions.html  # noqa: F401 (before its modules, or two threads can deadlock)
from prosetree.conversions.html.dom import tags
from prosetree.conversions.markdown.like.codec import Codec, Entry
from prosetree.conversions.markdown.like.markers import continues_list, follows, mark_lists
from prosetree.conversions.markdown.like.style import Style
from prosetree.conversions.markdown.like.units import Piece, Source, Unit
from prosetree.limits import late_pattern

_MOST_ROUNDS = 4
_BLANK = "\n\n"
_TAG = late_pattern(r"<(/?)([a-z][a-z0-9-]*+)(?=[\s>])")
_INDENT = late_pattern(r"\A {1,3}(?! )")


def plain_piece(entry: Entry, codec: Codec) -> Piece:
    """Return the writer's own text for an entry, with what that reads back as."""
    read = codec.written(entry)
    return Piece(codec.plain(entry.blocks), read, is_item=len(read) == 1 and read[0].is_item, is_plain=True)


def made_plain(pieces: list[Piece], chosen: set[Piece], codec: Codec) -> list[Piece]:
    """Return `pieces` with the writer's own text for the `chosen` ones."""
    result = []
    for piece in pieces:
        result += [plain_piece(entry, codec) for entry in piece.entries] if piece in chosen else [piece]
    return result


class Joiner:
    """Joins the pieces of one file, or of one container's content."""

    def __init__(self, source: Source, style: Style, codec: Codec, *, is_in_item: bool = False) -> None:
        self._source = source
        self._style = style
        self._codec = codec
        self._is_in_item = is_in_item
        self._gaps: defaultdict[tuple[str, str], Counter[str]] = defaultdict(Counter)
        for before, after in pairwise(source.units):
            self._gaps[_kind(before), _kind(after)][re.sub("[ \t]", "", after.gap)] += 1

    def join(self, pieces: list[Piece]) -> str:
        """Return the text of `pieces`, which are changed in place as their seams need."""
        for rounds_left in reversed(range(_MOST_ROUNDS)):
            pieces[:] = _with_whole_lists(pieces)
            mark_lists(pieces, self._style)
            self._choose_gaps(pieces)
            failed = {piece for seam in _seams(pieces) for piece in self._mend(seam)}
            if not failed or not rounds_left:
                break
            pieces[:] = made_plain(pieces, failed, self._codec)
        if not pieces:
            return ""
        return (self._source.units[0].gap if self._source.units else "") + _text(pieces) + self._source.end

    def _choose_gaps(self, pieces: list[Piece]) -> None:
        item_gap = ""
        for index, (before, after) in enumerate(pairwise(pieces), 1):
            if before.is_item and after.is_item and continues_list(after):
                item_gap = item_gap or self._item_gap(pieces, index - 1)
                is_kept = follows(before, after) and before.unit and after.unit and before.unit.home and after.unit.home
                after.gap = after.unit.gap if is_kept and after.unit else item_gap
            else:
                item_gap, after.gap = "", self._gap(before, after)

    def _item_gap(self, pieces: list[Piece], first: int) -> str:
        """Return what goes between the items of the list that begins at `first`."""
        for index in range(first, len(pieces)):
            if index > first and not continues_list(pieces[index]):
                break
            if (unit := pieces[index].unit) and unit.home and unit.home.gap:
                return unit.home.gap
        return "\n" if self._is_in_item else self._style.item_gap

    def _gap(self, before: Piece, after: Piece) -> str:
        """Return the gap that the later piece had, if that suits, and else the usual one between such blocks."""
        kinds, unit = (_kind(before), _kind(after)), after.unit
        if unit and unit.index:
            was = _kind(self._source.units[unit.index - 1]), _kind(unit)
            is_after_list = before.is_item and not (
                follows(before, after) and (not unit.home or unit is unit.home.items[0])
            )
            if unit.gap.count("\n") > 1 or (was == kinds and not is_after_list):
                return unit.gap
        if usual := None if before.is_item else self._gaps[kinds].most_common(1):
            return usual[0][0]
        return "\n" if self._is_in_item and after.is_item and kinds[0] == "paragraph" else _BLANK

    def _mend(self, seam: list[Piece]) -> list[Piece]:
        """Make a seam read right, or return the pieces that must give way for that."""
        is_kept = all(follows(*pair) and pair[1].unit and pair[1].gap == pair[1].unit.gap for pair in pairwise(seam))
        if is_kept and all(piece.unit and piece.text == piece.unit.text for piece in seam):
            return []
        wanted = [entry for piece in seam for entry in piece.entries]
        if self._codec.reads_as(_text(seam), wanted):
            return []
        for piece in seam[1:]:
            piece.gap = piece.gap if piece.gap.count("\n") > 1 else _BLANK
        first, last = seam[0], seam[-1]
        between = _text(seam)[len(first.text) : -len(last.text) or None]
        dedented = last.text if last.is_item else _INDENT.sub("", last.text)
        for one, other in (first.text, last.text), (first.text, dedented), (first.text + _closer(first), last.text):
            if self._codec.reads_as(one + between + other, wanted):
                first.text, last.text = one, other
                return []
        suspects = [piece for piece in (last, first) if piece.entries and not piece.is_plain]
        for suspect in suspects:
            plain = self._codec.plain([block for entry in suspect.entries for block in entry.blocks])
            if self._codec.reads_as(
                first.text + between + plain if suspect is last else plain + between + last.text, wanted
            ):
                return [suspect]
        return suspects


def _kind(part: Piece | Unit) -> str:
    return part.entries[0].kind if part.entries else ""


def _text(pieces: list[Piece]) -> str:
    return pieces[0].text + "".join([piece.gap + piece.text for piece in pieces[1:]])


def _seams(pieces: list[Piece]) -> Iterator[list[Piece]]:
    """Yield each two pieces that mean something, with those between them that do not; and likewise at both ends."""
    stops = sorted({0, len(pieces) - 1, *[index for index, piece in enumerate(pieces) if piece.entries]})
    return (pieces[start : stop + 1] for start, stop in pairwise(stops) if start >= 0)


def _with_whole_lists(pieces: list[Piece]) -> list[Piece]:
    """Move the definitions and comments that would part a list to its end, unless they always stood there."""
    result: list[Piece] = []
    held: list[Piece] = []
    for index, piece in enumerate(pieces):
        if not piece.entries:
            held.append(piece)
            continue
        stretch = pieces[max(index - len(held) - 1, 0) : index + 1] if held and len(held) < 8 else []
        is_task = any(each.entries and each.entries[0].blocks[0].type == "todo" for each in stretch)
        if not continues_list(piece) or (is_task and all(follows(*pair) for pair in pairwise(stretch))):
            result += held
            held = []
        result.append(piece)
    return result + held


def _closer(piece: Piece) -> str:
    """Return what would end a fence or raw HTML that ran to the end of the source."""
    if piece.unit is None or not piece.unit.tokens:
        return ""
    if piece.unit.syntax == "fence":
        return "\n" + piece.unit.tokens[0].markup
    unclosed: Counter[str] = Counter()
    for slash, name in _TAG.findall(piece.text.lower()):
        unclosed[name] += -1 if slash else 1
    return _BLANK + "".join([f"</{name}>" * unclosed[name] for name in reversed(unclosed) if name not in tags.VOID])
