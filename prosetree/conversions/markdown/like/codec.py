"""What a piece of Markdown means, in a form that can be compared: the writer's own text for each of its blocks."""

from collections import ChainMap
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any

import attrs
from markdown_it.token import Token

from prosetree.conversions.blocks.model import Block
from prosetree.conversions.markdown.profile import MarkdownProfile
from prosetree.conversions.markdown.read.reader import read_parts
from prosetree.conversions.markdown.write.writer import sibling_runs, write_blocks
from prosetree.conversions.report import ConversionWarning, Reporter
from prosetree.conversions.translation import from_blocks, to_blocks
from prosetree.errors import LimitError
from prosetree.schema import Schema

Parts = Sequence[tuple[list[Token], Sequence[Block]]]
_OF_THE_SOURCE = frozenset({"guards", "references", "duplicate_refs"})
"""The keys in the parser's `env` that do not depend on the document."""


def ignore(warning: ConversionWarning) -> None:
    """Pass over a warning about a trial, or about the source, whose reader has had it already."""


@attrs.frozen
class Entry:
    """One block, one item of a list or one whole quote, with all that is nested in it."""

    blocks: tuple[Block, ...]
    kind: str
    """The type of the block, or else "Unordered", "Ordered" or "Blockquote"."""
    text: str
    """Its canonical Markdown. Entries with the same text and no `losses` are the same, ids aside."""
    losses: frozenset[str]
    """The warnings about what the text does not say."""
    start: int | None = None
    """The number of an item that begins a list."""

    @property
    def is_item(self) -> bool:
        """Whether it is an item of a list."""
        return self.kind in ("Unordered", "Ordered")

    def stands_for(self, wanted: "Entry") -> bool:
        """Tell whether this says all that Markdown can of `wanted`, and nothing else, wherever their lists begin."""
        return self.text == wanted.text and self.losses <= wanted.losses


def agree(found: Sequence[Entry], wanted: Sequence[Entry]) -> bool:
    """Tell whether two stretches are the same. Whether the first entry begins a list depends on what is before it."""
    return (
        len(found) == len(wanted)
        and all(map(Entry.stands_for, found, wanted))
        and [entry.start for entry in found[1:]] == [entry.start for entry in wanted[1:]]
    )


def without_props(block: Block, *names: str) -> Block:
    """Return a block without the named props."""
    if block.props.keys().isdisjoint(names):
        return block
    return attrs.evolve(block, props={name: value for name, value in block.props.items() if name not in names})


class Codec:
    """Reads and writes excerpts of one file, under one schema and the caller's options."""

    def __init__(self, schema: Schema, profile: MarkdownProfile, *, html: bool, raw_html: bool) -> None:
        self.schema = schema
        self.profile = profile
        self.html = html
        self.raw_html = raw_html
        self.env: dict[str, Any] = {}
        """What the parser learned from the whole source, such as the definitions of links."""
        self._readings: dict[str, list[Entry] | None] = {}

    def read_file(self, text: str) -> tuple[Parts, dict[str, Any]]:
        """Return the parts of a whole file's body, and what the parser learned from it."""
        env: dict[str, Any] = {}
        return read_parts(text, self.profile, self.schema, env), env

    def read_excerpt(self, text: str) -> Parts:
        """Return the parts of some lines, read as if they stood in the source."""
        env = {name: _overlay(value) for name, value in self.env.items() if name != "duplicate_refs"}
        return read_parts(text + "\n", self.profile, self.schema, {**env, "is_excerpt": True})

    def expect(self, new: Sequence[Entry]) -> None:
        """Read excerpts as if the source also held the `new` entries, among which there may be footnotes."""
        _, env = self.read_file("\n\n".join([entry.text for entry in new]) + "\n")
        for name in env.keys() - _OF_THE_SOURCE:
            is_known = isinstance(env[name], set) and name in self.env
            self.env[name] = self.env[name] | env[name] if is_known else self.env.get(name, env[name])
        self._readings.clear()

    def adopt(self, env: dict[str, Any]) -> None:
        """Read excerpts as if they stood in the file that gave `env`."""
        self.env = env
        self._readings.clear()

    @cached_property
    def joins_quotes(self) -> bool:
        """Whether two quotes in a row are one under the schema, as under BlockNote's."""
        return len(self.reading("> a\n\n> b") or ()) == 1

    def in_document(self, blocks: Sequence[Block]) -> list[Block]:
        """Return blocks as a document under the schema holds them, which may lack their types."""
        return to_blocks(from_blocks(blocks, schema=self.schema, on_warning=ignore), on_warning=ignore)

    def meaning(self, blocks: Sequence[Block]) -> list[Entry]:
        """Return the entries for blocks that were read, less the empty ones that a schema asks for around them."""
        if not blocks:
            return []
        held = self.in_document(blocks)
        if self._fills_documents:
            while len(held) > 1 and _is_filler(held[0], blocks[0]):
                del held[0]
            while len(held) > 1 and _is_filler(held[-1], blocks[-1]):
                del held[-1]
        return self.entries(held)

    @cached_property
    def _fills_documents(self) -> bool:
        return [block.type for block in self.in_document([Block()])] != ["paragraph"]

    def reading(self, text: str) -> list[Entry] | None:
        """Return what an excerpt means; `None` if it is past a limit, as a wrong guess may be."""
        if text not in self._readings:
            try:
                self._readings[text] = self.meaning([each for _, read in self.read_excerpt(text) for each in read])
            except LimitError:
                self._readings[text] = None
        return self._readings[text]

    def reads_as(self, text: str, wanted: Sequence[Entry]) -> bool:
        """Tell whether an excerpt means `wanted`."""
        found = self.reading(text)
        if found is None or agree(found, wanted):
            return found is not None
        # Such a schema may treat a block on its own in another way than among others.
        return self._fills_documents and agree(found, self.meaning([b for entry in wanted for b in entry.blocks]))

    def entries(self, blocks: Iterable[Block]) -> list[Entry]:
        """Return the entries for a document's blocks, or for some that follow each other."""
        found: list[Entry] = []
        for kind, run in sibling_runs(blocks):
            if kind is None:
                found += [self._entry([block], block.type) for block in run]
            elif kind == "Blockquote":
                found.append(self._entry(run, kind))
            else:
                start = run[0].props.get("listStart", 1) if kind == "Ordered" else 1
                found += [self._entry([block], kind, None if index else start) for index, block in enumerate(run)]
        return found

    def _entry(self, blocks: list[Block], kind: str, start: int | None = None) -> Entry:
        warnings: list[ConversionWarning] = []
        alone = [without_props(blocks[0], "listStart"), *blocks[1:]]
        text = write_blocks(alone, self.schema, self.profile, Reporter(warnings.append), html=True, raw_html=True)
        return Entry(tuple(blocks), kind, text, frozenset([warning.message for warning in warnings]), start)

    def write(self, blocks: Iterable[Block], profile: MarkdownProfile | None = None) -> str:
        """Return the writer's text for blocks, with the caller's options and no warnings."""
        report = Reporter(ignore)
        return write_blocks(
            blocks, self.schema, profile or self.profile, report, html=self.html, raw_html=self.raw_html
        )

    @cached_property
    def careful_profile(self) -> MarkdownProfile:
        """The profile that escapes every bracket. The writer does not expect `[this]` to have a definition."""
        return attrs.evolve(self.profile, reserved=self.profile.reserved + "[]")

    def plain(self, blocks: Sequence[Block]) -> str:
        """Return the writer's text for blocks, in a form that is safe among the source's definitions."""
        text = self.write(blocks)
        if "[" not in text or not self.env.get("references"):
            return text
        careful = self.write(blocks, self.careful_profile)
        return text if careful == text or self.reads_as(text, self.reading(careful) or ()) else careful

    def written(self, entry: Entry) -> list[Entry]:
        """Return what the writer's text for an entry reads back as."""
        read = self.reading(self.plain(entry.blocks))
        found = [entry] if read is None else [attrs.evolve(each, losses=each.losses | entry.losses) for each in read]
        if found and found[0].is_item and entry.is_item:
            found[0] = attrs.evolve(found[0], start=entry.start and max(entry.start, 0))
        return found

    def needs_trust(self, entry: Entry) -> bool:
        """Tell whether an entry holds something that the writer holds back, since the caller gave no `raw_html`."""
        if self.raw_html:
            return False
        safe, raw = (
            write_blocks(entry.blocks, self.schema, self.profile, Reporter(ignore), html=True, raw_html=is_raw)
            for is_raw in (False, True)
        )
        return safe != raw

    def as_html(self, blocks: Iterable[Block]) -> str:
        """Return blocks as clean HTML."""
        from prosetree.conversions.html import to_html

        doc = from_blocks(blocks, schema=self.schema, on_warning=ignore)
        return to_html(doc, profile=self.profile.html_profile, on_warning=ignore, raw_html=self.raw_html)


def _overlay(value: object) -> object:
    """Return a view of what the parser has learned, to which an excerpt can add without changing it."""
    return ChainMap({}, value) if isinstance(value, dict) else value


def _is_filler(block: Block, nearest: Block) -> bool:
    return not block.content and not block.children and (block.type != nearest.type or bool(nearest.content))
