"""A source cut into units, and the pieces that the result is joined from."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import pairwise

import attrs
from markdown_it.token import Token

from prosetree.conversions.blocks.model import Block
from prosetree.conversions.markdown.like.codec import Codec, Entry, Parts
from prosetree.conversions.markdown.read.inline import closing_index

_LISTS = ("bullet_list_open", "ordered_list_open")


@attrs.define(eq=False)
class Unit:
    """The lines of one block, item, quote or stretch of raw HTML; or lines that give no block, such as definitions."""

    text: str
    tokens: Sequence[Token] = ()
    entries: Sequence[Entry] = ()
    first_line: int = 0
    """The number by which its tokens know its first line."""
    home: "SourceList | None" = attrs.field(default=None, repr=False)
    """For an item, its list."""
    index: int = 0
    gap: str = ""
    """The line ends and empty lines before it."""

    @property
    def syntax(self) -> str:
        """The type of its first token."""
        return self.tokens[0].type if self.tokens else ""

    @property
    def has_html(self) -> bool:
        """Whether there is raw HTML in it."""
        return any(each.type.startswith("html_") for token in self.tokens for each in token.children or [token])


@attrs.define(eq=False, slots=False)
class SourceList:
    """A list in the source, and its habits."""

    items: list[Unit] = attrs.Factory(list)

    @cached_property
    def gap(self) -> str | None:
        """What usually stands between its items, if it has several."""
        counts = Counter([item.gap for item in self.items[1:]])
        return max(counts, key=counts.__getitem__, default=None)

    @cached_property
    def steps(self) -> set[int]:
        """The differences between the numbers of neighbouring items."""
        numbers = [int(item.tokens[0].info or 0) for item in self.items]
        return {later - earlier for earlier, later in pairwise(numbers)}


@attrs.define(eq=False)
class Piece:
    """Lines of the result, what they mean, and the unit that they were made from, if any."""

    text: str
    entries: Sequence[Entry]
    unit: Unit | None = None
    is_item: bool = False
    """Whether it is one item with a marker, in the text as in the document."""
    is_plain: bool = False
    """Whether it is the writer's own text, from which there is nothing to fall back to."""
    gap: str = ""


@attrs.frozen
class Source:
    """The units of a file or of a container's content, and the line ends after the last."""

    units: list[Unit]
    end: str


def cut(text: str, parts: Parts, codec: Codec) -> Source:
    """Cut `text`, which was read as `parts`, into units. Their gaps and texts, and then the end, add up to it."""
    lines = text.split("\n")
    units: list[Unit] = []
    done = 0

    def add(unit: Unit, start: int, stop: int) -> None:
        nonlocal done
        unit.text, unit.first_line, unit.index = "\n".join(lines[start:stop]), start, len(units)
        unit.gap = "\n" * bool(units) + "".join([line + "\n" for line in lines[done:start]])
        units.append(unit)
        done = stop

    def add_unread(stop: int) -> None:
        if filled := [number for number in range(done, stop) if lines[number].strip(" \t")]:
            add(Unit(""), filled[0], filled[-1] + 1)

    for unit in _units(_with_quotes_joined(parts, codec) if codec.joins_quotes else parts, codec):
        start, stop = _line_range(unit.tokens, lines)
        if stop > start >= done:
            add_unread(start)
            add(unit, start, stop)
    add_unread(len(lines))
    return Source(units, "\n".join([""] * bool(units) + lines[done:]))


def _with_quotes_joined(parts: Parts, codec: Codec) -> Parts:
    """Make one part of those that give quotes in a row, and of any between them that give nothing."""
    joined: list[tuple[list[Token], list[Block]]] = []
    start = None  # of the last part in `joined` that ends in a quote, while nothing has followed it
    for tokens, blocks in parts:
        kinds = [entry.kind for entry in codec.meaning(blocks)]
        if start is not None and kinds[:1] == ["Blockquote"]:
            for more_tokens, more_blocks in [*joined[start + 1 :], (tokens, blocks)]:
                joined[start][0].extend(more_tokens)
                joined[start][1].extend(more_blocks)
            del joined[start + 1 :]
        else:
            joined.append((list(tokens), list(blocks)))
            start = len(joined) - 1 if kinds else start
        if kinds and kinds[-1] != "Blockquote":
            start = None
    return joined


def _units(parts: Parts, codec: Codec) -> Iterator[Unit]:
    for tokens, blocks in parts:
        found = _item_tokens(tokens) if tokens[0].type in _LISTS else []
        home = SourceList()
        if len(found) == len(blocks):
            home.items = [
                Unit("", own, codec.meaning([block]), home=home) for own, block in zip(found, blocks, strict=True)
            ]
        # A schema without lists has an item's number in its text, so there the list must be read whole.
        is_list = any(entry.is_item for item in home.items for entry in item.entries)
        yield from home.items if is_list else [Unit("", tokens, codec.meaning(blocks))]


def _item_tokens(tokens: list[Token]) -> list[list[Token]]:
    found, index = [], 1
    while index < len(tokens) - 1:
        last = closing_index(tokens, index)
        found.append(tokens[index : last + 1])
        index = last + 1
    return found


def _line_range(tokens: Sequence[Token], lines: list[str]) -> tuple[int, int]:
    """Return the lines of some tokens, less the empty ones at the end, unless those are in a fence."""
    maps = [token.map for token in tokens if token.map]
    if not maps:
        return 0, 0
    start, stop = maps[0][0], min(max([each[1] for each in maps]), len(lines))
    least = max([start + 1, *[token.map[1] for token in tokens if token.type == "fence" and token.map]])
    while stop > least and not lines[stop - 1].strip(" \t"):
        stop -= 1
    return start, stop
