"""Turning a source into the Markdown of other blocks, with as few changes as can be found.

The source is cut into units, and each wanted entry is paired with the unit that it comes from. Then:

- a unit that already means its entry is kept as it is, wherever it has moved;
- an item or a quote is opened, and its content is merged in the same way, as a file of its own;
- any other unit gets the edit that turns the writer's text for its old meaning into that for the new;
- an entry without a unit is written in the file's style.

All but the first are guesses. A guess counts once it has been read back, alone, and found to mean the entry. So a guess
that fails costs one block its spelling, and the work is that of reading each changed block a few times at each level.
"""

from collections.abc import Iterator, Sequence

import attrs

from prosetree.conversions.blocks.model import Block
from prosetree.conversions.markdown.like.codec import Codec, Entry, agree
from prosetree.conversions.markdown.like.definitions import Definitions
from prosetree.conversions.markdown.like.frames import Frame, Marker, body_frame, contents, frame_of, with_box
from prosetree.conversions.markdown.like.pairing import groups, likeness
from prosetree.conversions.markdown.like.patch import has_new_markup, nearest, patches
from prosetree.conversions.markdown.like.seams import Joiner, plain_piece
from prosetree.conversions.markdown.like.style import Style
from prosetree.conversions.markdown.like.tables import edited_table, is_table
from prosetree.conversions.markdown.like.units import Piece, Source, Unit, cut

_DEEPEST = 8
"""Containers are opened to this depth, and edited as text below it. That bounds how often a line is read."""


@attrs.frozen
class Merger:
    """Merges at one level of a file."""

    codec: Codec
    style: Style
    definitions: Definitions
    depth: int = 0
    spellings: dict[str, Unit] = attrs.Factory(dict)
    """The units seen so far at any level, by their meaning, for blocks that are copied or change their level."""

    def pieces(self, source: Source, wanted: list[Entry]) -> list[Piece]:
        """Return the pieces for `wanted`, with those of `source` that give no block."""
        grouped = groups(source.units, wanted)
        self._learn(source)
        used = {unit for unit, _ in grouped}
        for unit in source.units:
            if unit not in used and (frame := frame_of(unit)):
                self._learn(self._cut(frame.content))
        # What is new comes last, since it may have been taken out of a container that is opened on the way.
        revised = [self._nearly_revised(unit, entries) if unit else None for unit, entries in grouped]
        pieces: list[Piece] = []
        for piece, (_, entries) in zip(revised, grouped, strict=True):
            writable = (each for entry in entries for each in (self.codec.written(entry) if entry.losses else [entry]))
            pieces += [piece] if piece else map(self._new, writable)
        return pieces

    def _learn(self, source: Source) -> None:
        for unit in source.units:
            if len(unit.entries) == 1:
                self.spellings.setdefault(unit.entries[0].text, unit)

    def _cut(self, text: str) -> Source:
        return cut(text, self.codec.read_excerpt(text), self.codec)

    def _first_right(self, guesses: Iterator[str], wanted: Sequence[Entry]) -> str | None:
        return next((guess for guess in guesses if self.codec.reads_as(guess, wanted)), None)

    def _nearly_revised(self, unit: Unit, wanted: list[Entry]) -> Piece | None:
        """Return `unit`, changed to mean `wanted` or, failing that, what the writer's text for that reads back as."""
        if piece := self._revised(unit, wanted):
            return piece
        written = [each for entry in wanted for each in self.codec.written(entry)]
        return None if not written or agree(written, wanted) else self._revised(unit, written)

    def _revised(self, unit: Unit, wanted: list[Entry]) -> Piece | None:
        """Return `unit`, changed to mean `wanted`; `None` if no way to do so was found."""
        is_item = len(wanted) == 1 and wanted[0].is_item
        if agree(unit.entries, wanted) and (unit.home or not wanted or unit.entries[0].start == wanted[0].start):
            return Piece(unit.text, wanted, unit, is_item and bool(unit.home))
        if len(wanted) == 1 and (text := self._first_right(self._reframed(unit, wanted[0]), wanted)):
            return Piece(text, wanted, unit, is_item)
        unit_to_edit = self._with_new_children(unit, wanted) or unit
        guesses = self._edited(unit_to_edit, wanted)
        if any(map(self.codec.needs_trust, wanted)):  # the source's own markup may stay, but the document adds none
            guesses = (guess for guess in guesses if not has_new_markup(unit_to_edit.text, guess))
        text = self._first_right(guesses, wanted)
        return Piece(text, wanted, unit, is_item and self._is_item(text)) if text else None

    def _with_new_children(self, unit: Unit, wanted: list[Entry]) -> Unit | None:
        """Return a unit such as a toggle with the lines of its children merged, and no other change."""
        if len(unit.entries) != 1 or len(wanted) != 1 or wanted[0].is_item or self.depth >= _DEEPEST:
            return None
        old, new = unit.entries[0].blocks[0], wanted[0].blocks[0]
        frame = body_frame(unit) if old.children and new.children else None
        if frame is None or not self.codec.reads_as(frame.content, self.codec.entries(old.children)):
            return None
        inner = attrs.evolve(self, style=self.style.inside(None, len(frame.rest)), depth=self.depth + 1)
        units = self._cut(frame.around(inner._merged(frame.content, new.children, is_in_item=False))).units
        return units[0] if len(units) == 1 and units[0].entries else None

    def _is_item(self, text: str) -> bool:
        return self.codec.read_excerpt(text)[0][0][0].type.endswith("_list_open")

    def _new(self, entry: Entry) -> Piece:
        known = self.spellings.get(entry.text)
        if known and bool(known.home) == entry.is_item and self.codec.reads_as(known.text, [entry]):
            return Piece(known.text, [entry], is_item=entry.is_item)
        text = self._first_right(self._written(entry), [entry])
        return Piece(text, [entry], is_item=entry.is_item) if text else plain_piece(entry, self.codec)

    def _written(self, entry: Entry) -> Iterator[str]:
        """Yield guesses at an entry in the file's style."""
        if (inside := contents(entry)) is not None:
            yield from self._filled(self._new_frame(entry), "", inside, entry)
            return
        for is_careful in (False, True) if "[" in entry.text and self.definitions.has_any else (False,):
            text = self.definitions.used_in(self.style.spell(entry.blocks, self.codec, is_careful=is_careful))
            if entry.kind == "paragraph":
                yield self.style.wrapped(text)
            yield text

    def _new_frame(self, entry: Entry) -> Frame:
        if not entry.is_item:
            return Frame("> ", "> ")
        marker = self.style.marker(entry.kind == "Ordered")
        return Frame(marker.text, " " * marker.width)

    def _reframed(self, unit: Unit, entry: Entry) -> Iterator[str]:
        """Yield guesses for a block that is an item or a quote, or was one."""
        frame, inside = frame_of(unit), contents(entry)
        if len(unit.entries) != 1 or (frame is None) != (contents(unit.entries[0]) is None):
            return  # such as a list in raw HTML, or one that the schema lacks
        if inside is not None:
            own = frame if frame and unit.entries[0].kind == entry.kind else self._new_frame(entry)
            yield from self._filled(own, frame.content if frame else unit.text, inside, entry)
        elif frame and self.depth < _DEEPEST:
            yield attrs.evolve(self, depth=self.depth + 1)._merged(frame.content, entry.blocks, is_in_item=False)

    def _filled(self, frame: Frame, content: str, inside: Sequence[Block], entry: Entry) -> Iterator[str]:
        """Yield guesses at a container whose `content` has been changed to mean `inside`."""
        if self.depth >= _DEEPEST:
            return
        if entry.is_item:
            frame = with_box(frame, entry.blocks[0])
        style = self.style.inside(Marker.of(frame.first + "x") if entry.is_item else None, len(frame.rest))
        merged = attrs.evolve(self, style=style, depth=self.depth + 1)._merged(content, inside, entry.is_item)
        if self.style.tabs and not self.depth:
            yield frame.around(merged, tabs=True)
        yield frame.around(merged)
        yield frame.around(merged, keeps_prefixes=False)

    def _merged(self, content: str, blocks: Sequence[Block], is_in_item: bool) -> str:
        source = self._cut(content)
        pieces = self.pieces(source, self.codec.entries(blocks))
        return Joiner(source, self.style, self.codec, is_in_item=is_in_item).join(pieces)

    def _edited(self, unit: Unit, wanted: list[Entry]) -> Iterator[str]:
        """Yield guesses at a unit whose text has been edited to mean `wanted`."""
        codec, is_label = self.codec, self.definitions.has
        old, new = ([block for entry in entries for block in entry.blocks] for entries in (unit.entries, wanted))
        base, plain = codec.write(old), codec.plain(new)
        if unit.syntax == "paragraph_open" and len(plain) > self.style.width > 0 and not likeness(base, plain):
            return  # it has been replaced rather than edited
        style = self.style.of(unit)
        spelled = [self.definitions.used_in(style.spell(blocks, codec)) for blocks in (old, new)]
        for one, other in (spelled, (base, plain)) if unit.syntax == "table_open" else ():
            if is_table(one) and is_table(other):
                yield edited_table(unit.text, one, other, self._edited_cell)
        if unit.syntax == "html_block" and codec.html:
            yield from patches(unit.text, codec.as_html(old), codec.as_html(new), is_label)
        yield from patches(unit.text, spelled[0], spelled[1], is_label)
        if spelled != [base, plain]:
            yield from patches(unit.text, base, plain, is_label)
        if unit.has_html and unit.syntax != "html_block" and codec.html:
            yield from patches(unit.text, codec.as_html(old), codec.as_html(new), is_label)
        if len(wanted) == 1 and wanted[0].kind == unit.entries[0].kind:
            start = self._first_right(iter([spelled[1], plain]), wanted)
            if start:
                yield nearest(unit.text, start, lambda guess: codec.reads_as(guess, wanted))

    def _edited_cell(self, source: str, base: str, new: str) -> str:
        wanted = self.codec.reading(f"| {new} |\n|-|") or []
        guesses = patches(source, base, new, self.definitions.has)
        return next((guess for guess in guesses if self.codec.reads_as(f"| {guess} |\n|-|", wanted)), new)
