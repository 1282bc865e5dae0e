"""Choosing markup that a reader is sure to pair up as it was meant.

Markdown's delimiters have no direction: whether `**` opens or closes depends on the characters beside it (see
`flanking`), and delimiters that touch are read as one run. So the usual ones can go wrong in two ways.

1. They clash. Bold "a" and then italic "b" would be `**a***b*`, in which one run both closes and opens. The span that
   opens takes `_` instead, giving `**a**_b_`; if it has `_` already, it takes HTML.
2. They do not flank. Bold "a." before "b" would be `**a.**b`, in which the second run cannot close. The span takes
   HTML, giving `<strong>a.</strong>b`. Without HTML, the neighbour in the way becomes a character reference, which
   counts as punctuation: `**a.**&#98;`.

Each change gives other runs new neighbours, so all runs are gone over until none changes. That ends, since a span only
ever moves on from `*` to `_` to HTML, and a character becomes a reference only once. A run must work for CommonMark
0.31 and for GitHub's older parser, which differ on emoji and on `~~` as a neighbour.
"""

from collections.abc import Callable, Iterator

from prosetree.conversions.markdown.flanking import CharKind, char_kind, flanks
from prosetree.conversions.markdown.write.escaping import has_reference
from prosetree.conversions.markdown.write.pieces import Edge, Literal, Piece, Span

_Tags = Callable[[str, object], tuple[str, str] | None]


def choose_delimiters(pieces: list[Piece], html_tags: _Tags) -> set[str]:
    """Change the spans and literals in `pieces` until all delimiters work, or return the styles for which they cannot.

    That takes a neighbour that has no character reference, such as a control character.
    """
    if _hug_words(pieces):
        return set()
    chooser = _DelimiterChooser(pieces, html_tags)
    while chooser.fix_runs() and not chooser.unwritable:
        pass
    return chooser.unwritable


def _hug_words(pieces: list[Piece]) -> bool:
    """Tell whether each delimiter has a letter or a digit on its inside, and no other one beside it. Then all work."""
    for index, piece in enumerate(pieces):
        if type(piece) is Edge and piece.span.style:
            inner, outer = (index + 1, index - 1) if piece.opens else (index - 1, index + 1)
            text = pieces[inner]
            if (
                type(text) is not Literal
                or text.lead
                or text.trail
                or not text.text[0 if piece.opens else -1].isalnum()
            ):
                return False
            if 0 <= outer < len(pieces) and type(pieces[outer]) is Edge:
                return False
    return True


class _DelimiterChooser:
    """Changes the spans and literals of one block in place, and gathers the styles that are `unwritable`."""

    def __init__(self, pieces: list[Piece], html_tags: _Tags) -> None:
        self.unwritable: set[str] = set()
        self._pieces = pieces
        self._html_tags = html_tags

    def fix_runs(self) -> bool:
        """Go over each run of adjacent delimiters of one character, and tell whether any had to change."""
        changed = False
        shared: set[Span] = set()  # the open spans that began in one run with another, as in `***`
        for start, run in self._runs():
            first = run[0]
            opener = next((edge.span for edge in run if edge.opens), None)
            if opener and (not first.opens or self._closes_another(start, run, shared)):
                self._avoid_clash(opener)
            elif not all(found[not first.opens] for found in self._flanks(start, run)):
                self._make_flank(start, run)
            else:
                if not first.opens:
                    shared.difference_update(edge.span for edge in run)
                elif len(run) > 1:
                    shared.update(edge.span for edge in run)
                continue
            shared.difference_update(edge.span for edge in run)
            changed = True
        return changed

    def _runs(self) -> Iterator[tuple[int, list[Edge]]]:
        """Yield each run of adjacent delimiters of one character, with the index of its first piece."""
        run: list[Edge] = []
        for index, piece in enumerate(self._pieces):
            is_delimiter = type(piece) is Edge and piece.span.style != ""
            if run and not (is_delimiter and piece.text[0] == run[0].text[0]):
                yield index - len(run), run
                run = []
            if type(piece) is Edge and piece.span.style:
                run.append(piece)
        if run:
            yield len(self._pieces) - len(run), run

    def _closes_another(self, start: int, run: list[Edge], shared: set[Span]) -> bool:
        """Tell whether an opener would instead close an outer span, as the second `*` does in `***a*b*c***`.

        CommonMark's "rule of three" keeps a `*` inside a word from closing `**`, but not from closing `***`.
        """
        marker = run[0].text[0]
        return any(span.opener[:1] == marker for span in shared) and any(found[1] for found in self._flanks(start, run))

    def _flanks(self, start: int, run: list[Edge]) -> list[tuple[bool, bool]]:
        """Return whether the run opens and closes, for each way in which readers see its neighbours."""
        marker = run[0].text[0]
        found = []
        for before, after in self._neighbours(start, run):
            left, right = self._edge_char(before, -1), self._edge_char(after, 0)
            found.append(flanks(marker, char_kind(left), char_kind(right)))
            if not (left + right).isascii():
                found.append(flanks(marker, char_kind(left, "word"), char_kind(right, "word")))
        return found

    def _neighbours(self, start: int, run: list[Edge]) -> list[tuple[int, int]]:
        """Return the indexes of the pieces around a run, and those beyond any `~~`, which GitHub's reader skips."""
        near = start - 1, start + len(run)
        far = self._past(near[0], -1, ("", "~~")), self._past(near[1], 1, ("", "~~"))
        if far == near:
            return [near]
        return [(self._past(near[0], -1, ("",)), self._past(near[1], 1, ("",))), far]

    def _past(self, index: int, step: int, skipped: tuple[str, ...]) -> int:
        """Return the first index from `index` on, going by `step`, whose piece is not one of the `skipped` edges."""
        pieces = self._pieces
        while 0 <= index < len(pieces) and type(pieces[index]) is Edge and pieces[index].text in skipped:
            index += step
        return index

    def _edge_char(self, index: int, side: int) -> str:
        """Return the first (0) or last (-1) character that a piece will be written with, or one of its kind."""
        if not 0 <= index < len(self._pieces):
            return ""
        piece = self._pieces[index]
        if type(piece) is Literal:
            near, far = (piece.trail, piece.lead) if side else (piece.lead, piece.trail)
            if near or far >= len(piece.text) or piece.text[side] == "\r":
                return "&"
        return piece.text[side]

    def _avoid_clash(self, span: Span) -> None:
        """Give a span markup that cannot join the run beside it."""
        if span.opener[0] == "*":
            span.opener = span.closer = "_" * len(span.opener)
        elif not self._use_html(span):
            self.unwritable.add(span.style)

    def _make_flank(self, start: int, run: list[Edge]) -> None:
        """Make a run able to open or close, by HTML for its innermost span or by a reference for a neighbour."""
        opens = run[0].opens
        span = run[-1 if opens else 0].span
        if self._use_html(span):
            return
        for before, after in self._neighbours(start, run):
            sides = [(after, 0), (before, -1)] if opens else [(before, -1), (after, 0)]
            if self._encode(*sides[0], "space") or self._encode(*sides[1], "word"):
                return
        self.unwritable.add(span.style)

    def _encode(self, index: int, side: int, unwanted: CharKind) -> bool:
        """Turn a neighbour of the `unwanted` kind into a character reference, and tell whether there was one."""
        char = self._edge_char(index, side)
        if not char or char_kind(char, "word") != unwanted or not has_reference(char):
            return False
        piece = self._pieces[index]
        if type(piece) is not Literal:
            return False
        if side:
            piece.trail = 1
        else:
            piece.lead = 1
        return True

    def _use_html(self, span: Span) -> bool:
        """Give a span HTML tags for its delimiters, and tell whether there are any."""
        tags = self._html_tags(span.style, span.value)
        if tags:
            (span.opener, span.closer), span.style = tags, ""
        return tags is not None
