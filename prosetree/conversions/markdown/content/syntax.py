"""What a kind of content adds to Markdown, and the tokens in which its parser rules hand over what they have read.

A rule makes the block or the inline node itself, so the reader needs no code for each kind. The tokens' names are
unlike any plugin's, so an application's own decoders never meet them.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Container, Iterator, Mapping
from contextlib import contextmanager
from typing import TYPE_CHECKING, NamedTuple

import attrs

from prosetree.conversions.blocks.model import Block, Inline, Text
from prosetree.conversions.markdown.profile import MarkdownProfile
from prosetree.schema.values import EMPTY

if TYPE_CHECKING:
    from markdown_it import MarkdownIt
    from markdown_it.rules_block import StateBlock
    from markdown_it.rules_inline import StateInline

READY_BLOCK = "ready_block"
"""A token with a block in its `meta`. As a pair, it holds an `inline` token for the block's text, then its children."""
READY_INLINE = "ready_inline"
"""A token with an inline node or a text in its `meta`. Its `content` is its source."""
INTERRUPTS = ["paragraph", "reference", "blockquote", "list"]
"""What a block rule names as its `alt` so that it needs no empty line before it."""
_FENCE = re.compile("`{3,}+(?!.*`)|~{3,}+")


class Written(NamedTuple):
    """The Markdown of one block's text, as the writer asks whether any of it would be misread."""

    text: str
    starts_line: bool
    footnotes: Container[str] | None
    """The labels that the document defines, case-folded; `None` if only a part of it is being written."""

    def is_line_start(self, position: int) -> bool:
        """Tell whether a block could begin at `position`."""
        return self.starts_line and (position == 0 or self.text[position - 1] == "\n")


@attrs.frozen(kw_only=True, eq=False)
class Syntax:
    """One kind of content in Markdown."""

    types: tuple[str, ...]
    """The types that it is read as."""
    plugin: Callable[[MarkdownIt], None]
    starts: Mapping[str, str] = EMPTY
    """The characters that each of the plugin's rules can begin with, by its name. A rule is tried only at those."""
    signs: tuple[str, ...] = ()
    """A text that has none of these cannot be misread. Looking for them is much quicker than using `opener`."""
    opener: re.Pattern[str] = re.compile("(?!)")
    """Finds the places in a text at which this syntax might begin."""
    read_until: Callable[[Written, int], int | None] = lambda written, position: None
    """Returns where the syntax that begins at such a place ends, or `None` if the text there stays text."""
    is_taken: Callable[[MarkdownProfile], bool] = lambda profile: False
    """Whether a profile reads this syntax in a way of its own."""
    has_substitute: bool = True
    """Whether it is worth reading under a schema that lacks its types."""


def is_reserved(profile: MarkdownProfile, characters: str) -> bool:
    """Tell whether any syntax of a profile begins with one of `characters`."""
    return not set(characters).isdisjoint("".join([profile.reserved, *profile.delimiters.values()]))


def line_at(state: StateBlock, line: int) -> str:
    """Return a line without the markers of its containers and the white space around it."""
    return state.src[state.bMarks[line] + state.tShift[line] : state.eMarks[line]].rstrip(" \t")


def match_line(pattern: re.Pattern[str], state: StateBlock, line: int) -> re.Match[str] | None:
    """Match the start of a line, unless it is indented as code."""
    found = pattern.match(state.src, state.bMarks[line] + state.tShift[line], state.eMarks[line])
    return found if found and not state.is_code_block(line) else None


def lines_after(state: StateBlock, line: int, end: int) -> Iterator[int]:
    """Yield the lines that follow `line` in its container."""
    for following in range(line + 1, end):
        if state.sCount[following] < state.blkIndent and not state.isEmpty(following):
            return
        yield following


def fence_after(fence: str, line: str) -> str:
    """Return the fence that is open after a stripped line, given the one before it. For none it is ""."""
    if fence:
        return "" if line.startswith(fence) and not line.strip(fence[0]) else fence
    return found[0] if (found := _FENCE.match(line)) else ""


def indented(text: str) -> str:
    """Return Markdown moved in by four spaces."""
    return "\n".join([line and f"    {line}" for line in text.split("\n")])


def quoted(text: str) -> str:
    """Return Markdown as a quote."""
    return "\n".join([f"> {line}" if line else ">" for line in text.split("\n")])


def add_block(state: StateBlock, block: Block, first: int, end: int) -> bool:
    """Hand over the block that the lines from `first` up to `end` are."""
    token = state.push(READY_BLOCK, "", 0)
    token.meta["block"], token.map, state.line = block, [first, end], end
    return True


@contextmanager
def open_block(state: StateBlock, block: Block, text: str, line: int) -> Iterator[None]:
    """Hand over a block whose own text is the Markdown `text`. What is parsed meanwhile becomes its children."""
    opener = state.push(f"{READY_BLOCK}_open", "", 1)
    add_text(state, text, line)
    yield
    state.push(f"{READY_BLOCK}_close", "", -1)
    opener.meta["block"], opener.map = block, [line, state.line]


def add_text(state: StateBlock, text: str, line: int) -> None:
    """Hand over the Markdown of the text of the block that has just been opened."""
    inline = state.push("inline", "", 0)
    inline.content, inline.map, inline.children = text, [line, line + 1], []


def add_inline(state: StateInline, item: Inline | Text, end: int, silent: bool) -> bool:
    """Hand over what the text from the parser's position up to `end` is."""
    if not silent:
        token = state.push(READY_INLINE, "", 0)
        token.meta["item"], token.content = item, state.src[state.pos : end]
    state.pos = end
    return True
