"""Keeping text from being read as one of the syntaxes in `content`, such as a formula.

Whether `$5` begins a formula depends on all that follows it, backslashes included. So this comes after GFM's own
escapes, and asks each syntax what its reader would make of the finished text. If it would take some of the user's text,
all the places at which that syntax could begin are escaped, since one backslash may only move the trouble to the next.

Under a schema that lacks a type, the reader's formula becomes text again. There, text that needed no other escape is
left alone, and so a formula that came from Markdown goes back to it.
"""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import accumulate

from prosetree.conversions.blocks.substitutes import later_types_in
from prosetree.conversions.markdown.content import SYNTAXES, syntaxes_for
from prosetree.conversions.markdown.content.syntax import Syntax, Written
from prosetree.conversions.markdown.profile import MarkdownProfile
from prosetree.schema import Schema

_Ranges = Sequence[tuple[int, int, bool]]


class Dialect:
    """The syntaxes beyond GFM that will be in force when one document's Markdown is read."""

    def __init__(self, profile: MarkdownProfile, schema: Schema, trusts_source: bool) -> None:
        self._syntaxes = syntaxes_for(profile, schema)
        off = [name for each in SYNTAXES if each not in self._syntaxes for name in each.types]
        self._types = later_types_in(schema).difference(off)
        self._signs = [(sign, each) for each in self._syntaxes for sign in each.signs]
        self.trusts_source = trusts_source
        """Whether verbatim Markdown is written even if it could run a script."""
        self.footnotes: set[str] | None = None
        """The labels that the document defines, case-folded; `None` if only a part of it is being written."""

    def has(self, type: str) -> bool:
        """Tell whether one of the later built-in types is written in its own syntax."""
        return type in self._types

    def escaped(self, source: str, ranges: _Ranges, changes: dict[int, str], starts_line: bool) -> str:
        """Return `source` with GFM's `changes` made, and with any more that the user's text in `ranges` needs."""
        suspects = [each for sign, each in self._signs if sign in source]
        if not suspects:
            return _changed(source, changes)
        waiting = list(dict.fromkeys(suspects))
        while True:
            written = Written(_changed(source, changes), starts_line, self.footnotes)
            misread = next((each for each in waiting if self._misreads(each, source, ranges, changes, written)), None)
            if misread is None:
                return written.text
            waiting.remove(misread)
            for position, _ in list(_openers(misread, source, ranges, changes)):
                char = source[position]
                changes[position] = f"&#{ord(char)};" if char.isalpha() else "\\" + char

    def _misreads(
        self, syntax: Syntax, source: str, ranges: _Ranges, changes: dict[int, str], written: Written
    ) -> bool:
        places = sorted(changes)
        shifts = [0, *accumulate([len(changes[place]) - 1 for place in places])]
        for position, text_end in _openers(syntax, source, ranges, changes):
            start = position + shifts[bisect_right(places, position)]
            end = syntax.read_until(written, start)
            if end is None:
                continue
            is_as_typed = position + end - start <= text_end and source.startswith(written.text[start:end], position)
            if not is_as_typed or not self._types.isdisjoint(syntax.types):
                return True
        return False


def _openers(syntax: Syntax, source: str, ranges: _Ranges, changes: dict[int, str]) -> Iterator[tuple[int, int]]:
    """Yield each unescaped place in the user's text at which a syntax might begin, and where that text ends."""
    index = 0
    for found in syntax.opener.finditer(source):
        while index < len(ranges) and ranges[index][1] <= found.start():
            index += 1
        position = found.start()
        if index == len(ranges) or position < ranges[index][0] or position in changes:
            continue
        # What would extend a footnote's reference or a wikilink matters only after the real one, which is no text.
        if found[0] not in ("(", ":") or position == ranges[index][0]:
            yield position, ranges[index][1]


def _changed(source: str, changes: dict[int, str]) -> str:
    if not changes:
        return source
    parts: list[str] = []
    done = 0
    for position in sorted(changes):
        parts += source[done:position], changes[position]
        done = position + 1
    return "".join(parts) + source[done:]
