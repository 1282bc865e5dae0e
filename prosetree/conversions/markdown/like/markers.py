"""Making lists of items that come from anywhere: one sign for a list, another for its neighbour, and the numbers."""

from collections import Counter
from itertools import pairwise

import attrs

from prosetree.conversions.markdown.like.frames import Marker, with_marker
from prosetree.conversions.markdown.like.style import Style
from prosetree.conversions.markdown.like.units import Piece, SourceList
from prosetree.schema.blocks.spec import MAX_START


def continues_list(piece: Piece) -> bool:
    """Tell whether a piece begins with an item that is not the first of its list."""
    return bool(piece.entries) and piece.entries[0].is_item and piece.entries[0].start is None


def mark_lists(pieces: list[Piece], style: Style) -> None:
    """Give the items among `pieces` the markers with which they read as their lists. An untouched list stays."""
    runs: list[list[Piece]] = []
    for piece in pieces:
        if runs and piece.is_item and runs[-1][0].is_item and continues_list(piece):
            runs[-1].append(piece)
        else:
            runs.append([piece])
    is_settled = [run[0].is_item and _is_untouched(run) for run in runs] + [False]
    for index, run in enumerate(runs):
        if not run[0].is_item:
            continue
        before = runs[index - 1][-1] if index and runs[index - 1][0].is_item else None
        taken = {Marker.of(before.text).sign} if before else set()
        if is_settled[index] and (
            before is None or (follows(before, run[0]) and Marker.of(run[0].text).sign not in taken)
        ):
            continue
        if is_settled[index + 1] and not is_settled[index]:
            taken.add(Marker.of(runs[index + 1][0].text).sign)
        _mark(run, style, taken, Marker.of(before.text) if before else None)


def follows(before: Piece, after: Piece) -> bool:
    """Tell whether two pieces come from neighbours in the source."""
    return before.unit is not None and after.unit is not None and after.unit.index == before.unit.index + 1


def _is_untouched(run: list[Piece]) -> bool:
    first = run[0]
    number = Marker.of(first.text).number
    return (
        all(piece.unit and piece.unit.home and Marker.of(piece.text) == Marker.of(piece.unit.text) for piece in run)
        and all(follows(*pair) for pair in pairwise(run))
        and (not number or int(number) == first.entries[0].start)
    )


def _mark(run: list[Piece], style: Style, taken: set[str], before: Marker | None) -> None:
    """Mark the items in the manner of the source's list that most of them come from."""
    is_ordered = run[0].entries[0].kind == "Ordered"
    homes = [_home(piece, is_ordered) for piece in run]
    counts = Counter(filter(None, homes))
    home = max(counts, key=counts.__getitem__, default=None)
    unit = run[homes.index(home)].unit if home else None
    last = Marker.of(unit.text) if unit else style.marker(is_ordered)
    steps = (home and home.steps) or {int(style.counts_up)}
    sign = next((each for each in last.sign + (".)" if is_ordered else "-*+") if each not in taken), last.sign)
    if sign in taken and before:
        sign = ".)".replace(before.sign, "")[0]
    for index, (piece, own_home) in enumerate(zip(run, homes, strict=True)):
        marker = Marker.of(piece.unit.text) if piece.unit and home and own_home is home else None
        number = ""
        if is_ordered and index and marker and steps not in ({0}, {1}):
            number = marker.number
        elif is_ordered:
            value = int(last.number) + (steps != {0}) if index else piece.entries[0].start or 0
            number = str(min(max(value, 0), MAX_START)).zfill(len(last.number) if last.number[0] == "0" else 1)
        last = attrs.evolve(marker or last, number=number, sign=sign)
        if before and len(last.indent) >= before.width:
            last = attrs.evolve(last, indent="")  # it would be nested in the list before
        piece.text = with_marker(piece.text, last)


def _home(piece: Piece, is_ordered: bool) -> SourceList | None:
    """Return the source's list that an item comes from, unless that is of the other kind."""
    return piece.unit.home if piece.unit and bool(Marker.of(piece.unit.text).number) == is_ordered else None
