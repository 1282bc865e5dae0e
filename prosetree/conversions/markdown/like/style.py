"""The habits of a file or of one block, found by counting, and the writer's text respelled to follow them."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

import attrs
from markdown_it.token import Token

from prosetree.conversions.blocks.model import Block
from prosetree.conversions.markdown.like.codec import Codec
from prosetree.conversions.markdown.like.frames import Marker
from prosetree.conversions.markdown.like.tables import TableStyle, is_table, table_style
from prosetree.conversions.markdown.like.units import Unit
from prosetree.conversions.markdown.read.bare_links import BARE
from prosetree.limits import late_pattern

_Votes = Iterator[tuple[str, Any]]
_HEADING = late_pattern(r"(#{1,6}) (.+)")
_FENCED = late_pattern(r"(`{3,})([^\n]*)\n(?:(.*)\n)?\1", re.DOTALL)
_AUTOLINK = late_pattern(r"(?<!\S)<(https?://[^\s<>]+)>(?=[.,;:!?]?(?:\s|$))")
_UNBREAKABLE = late_pattern(
    r"(?:``.{1,200}?``|`[^`\n]*+`|\]\([^()\n]*+\)|<[^<>\n]*+>|\$[^$\n]*+\$|[^ \n])++ *+\n?|[ \n]"
)
_SAFE_LINE_START = late_pattern(r"[^\W\d]|[\[(\"']|[*_`]{1,2}\w|\d+(?![\d.)])")
_NARROWEST = 40
_BULLET, _NUMBERING = Marker("", "", "-", " "), Marker("", "1", ".", " ")


@attrs.frozen(kw_only=True)
class Style:
    """How Markdown is spelled where there is a choice. The defaults are the writer's own."""

    bullet: Marker = _BULLET
    numbering: Marker = _NUMBERING
    counts_up: bool = True
    item_gap: str = "\n"
    nesting: int = 0
    """How many columns a nested list's markers are to the right of its parent's, if more than needed."""
    tabs: bool = False
    italic: str = "*"
    bold: str = "**"
    strike: str = "~~"
    line_break: str = "\\\n"
    bare_urls: bool = False
    width: int = 0
    """The column at which paragraphs are wrapped, if they are."""
    underline_1: int | None = None
    """For setext headings, the length of the underline; 0 for that of the text."""
    underline_2: int | None = None
    closes_headings: bool = False
    fence: str = "```"
    """The fence with its indent, or "" for indented code."""
    rule: str = "---"
    table: TableStyle = attrs.Factory(TableStyle)

    def marker(self, is_ordered: bool) -> Marker:
        """Return the marker for a new list."""
        return self.numbering if is_ordered else self.bullet

    def inside(self, marker: Marker | None, width: int) -> "Style":
        """Return the style for the content of an item or, without `marker`, a quote, which is `width` further in."""
        indent = " " * (self.nesting + len(marker.indent) - width) if marker else ""
        indent = indent if len(indent) < 4 else ""
        bullet, numbering = (attrs.evolve(each, indent=indent) for each in (self.bullet, self.numbering))
        return attrs.evolve(self, bullet=bullet, numbering=numbering, width=self.width and max(self.width - width, 20))

    def seen_in(self, tokens: Sequence[Token], lines: list[str], first_line: int = 0) -> "Style":
        """Return this style, but with the commonest choices in `tokens`, which were read from `lines`."""
        votes: defaultdict[str, Counter[Any]] = defaultdict(Counter)
        for name, value in _votes(tokens, lines, first_line):
            votes[name][value] += 1
        found = {name: counts.most_common(1)[0][0] for name, counts in votes.items()}
        if "underline_1" in found and "underline_2" not in found:
            found["underline_2"] = found["underline_1"]
        return attrs.evolve(self, **found, width=_width(tokens, lines, first_line))

    def of(self, unit: Unit) -> "Style":
        """Return the style in which to edit a unit: its own, and else this. An underline keeps its length."""
        lines = unit.text.split("\n")
        style = attrs.evolve(self.seen_in(unit.tokens, lines, unit.first_line), table=TableStyle())
        if unit.syntax != "heading_open":
            return style
        length = len(lines[-1].strip()) if len(lines) > 1 else None
        return attrs.evolve(style, underline_1=length, underline_2=length)

    def spell(self, blocks: Sequence[Block], codec: Codec, *, is_careful: bool = False) -> str:
        """Return a guess at some blocks in this style. With `is_careful`, all brackets in text are escaped."""
        profile = codec.careful_profile if is_careful else codec.profile
        text = codec.write(blocks, profile)
        if found := _FENCED.fullmatch(text):
            return self._code(found[1], found[2], found[3])
        if text == "---":
            return self.rule
        if (self.italic, self.bold, self.strike) != ("*", "**", "~~"):
            delimiters = {**profile.delimiters, "italic": self.italic, "bold": self.bold, "strike": self.strike}
            other = codec.write(blocks, attrs.evolve(profile, delimiters=delimiters))
            text = other if all(other.count(char) <= text.count(char) for char in "<&") else text
        if self.bare_urls:
            text = _AUTOLINK.sub(r"\1", text)
        if found := _HEADING.fullmatch(text):
            return self._heading(found[1], found[2])
        return self.table.applied(text) if is_table(text) else text.replace("\\\n", self.line_break)

    def _heading(self, signs: str, text: str) -> str:
        length = {"#": self.underline_1, "##": self.underline_2}.get(signs)
        if length is not None:
            return f"{text}\n{'=-'[len(signs) - 1] * (length or max(len(text), 3))}"
        return f"{signs} {text} {signs}" if self.closes_headings else f"{signs} {text}"

    def _code(self, fence: str, info: str, code: str | None) -> str:
        lines = [] if code is None else code.split("\n")
        if not self.fence and not info and lines and lines[0].strip() and lines[-1].strip():
            return "\n".join([line and ("\t" if self.tabs else "    ") + line for line in lines])
        own = self.fence.lstrip(" ")
        fence = own if own and own not in (code or "") else fence
        indent = self.fence.removesuffix(own)
        return "\n".join([line and indent + line for line in (fence + info, *lines, fence)])

    def wrapped(self, paragraph: str) -> str:
        """Return a paragraph with line ends for the spaces after which it would pass the width."""
        if not self.width:
            return paragraph
        lines = [""]
        for word in _UNBREAKABLE.findall(paragraph):
            line = lines[-1]
            is_one_space = line.endswith(" ") and not line.endswith(("  ", "\\ "))
            if len(line + word.rstrip()) > self.width and is_one_space and _SAFE_LINE_START.match(word):
                lines[-1:] = lines[-1][:-1], word
            else:
                lines[-1] += word
            if word.endswith("\n"):
                lines[-1:] = lines[-1][:-1], ""
        return "\n".join(lines)


def _votes(tokens: Sequence[Token], lines: list[str], first_line: int) -> _Votes:
    """Yield the name of a field of `Style`, and a value for it, for each choice that the author made."""
    items: list[list[Token]] = []  # of each list that is open
    for token in tokens:
        if token.type.endswith("_list_open"):
            items.append([])
        elif token.type.endswith("_list_close"):
            yield from _list_votes(items.pop(), items[-1][-1] if items else None, lines, first_line)
        elif token.type == "list_item_open" and items:
            items[-1].append(token)
        elif token.children:
            yield from _inline_votes(token)
        elif token.map and token.nesting >= 0:
            yield from _block_votes(token, lines, token.map[0] - first_line, token.map[1] - first_line)


def _block_votes(token: Token, lines: list[str], start: int, stop: int) -> _Votes:
    if token.type == "heading_open":
        is_setext = token.markup in "=-"
        if not is_setext:
            yield "closes_headings", lines[start].rstrip().endswith(" #" + token.markup[1:])
        if token.tag in ("h1", "h2"):
            length = lines[stop - 1].count(token.markup)
            fits = abs(length - len(lines[start].strip())) < 2
            yield f"underline_{token.tag[1]}", (0 if fits else length) if is_setext else None
    elif token.type == "fence":
        yield "fence", " " * (0 if token.level else lines[start].find(token.markup)) + token.markup
    elif token.type == "code_block":
        yield "fence", ""
        yield "tabs", lines[start].startswith("\t")
    elif token.type == "hr" and not token.level:
        yield "rule", lines[start].strip()
    elif token.type == "table_open" and not token.level:
        yield "table", table_style(lines[start:stop])


def _list_votes(items: list[Token], parent: Token | None, lines: list[str], first_line: int) -> _Votes:
    starts = [item.map[0] - first_line for item in items if item.map]
    line = lines[starts[0]]
    text = line.lstrip(" \t")
    marker = Marker.of(text)
    if marker.sign != items[0].markup or not text.startswith(marker.text.rstrip()):
        return  # it shares its line with a quote or another item
    indent = line.removesuffix(text)
    marker = attrs.evolve(marker, indent="" if items[0].level > 1 else indent, number=marker.number and "1")
    yield "numbering" if marker.number else "bullet", marker
    if parent and parent.map:
        outer = lines[parent.map[0] - first_line].expandtabs(4)
        columns = len(indent.expandtabs(4)) - len(outer) + len(outer.lstrip())
        yield "nesting", columns if columns > Marker.of(outer.lstrip()).width else 0
        yield "tabs", "\t" in indent
    if len(items) > 1:
        if not parent:
            yield "item_gap", "\n" if lines[starts[1] - 1].strip() else "\n\n"
        if marker.number:
            yield "counts_up", items[0].info != items[1].info


def _inline_votes(inline: Token) -> _Votes:
    names = {"em_open": "italic", "strong_open": "bold", "s_open": "strike"}
    for token in inline.children or ():
        if token.type in names:
            yield names[token.type], token.markup
        elif token.type == "hardbreak":
            yield "line_break", "\\\n" if "\\\n" in inline.content else "  \n"
        elif token.info == BARE or (token.type == "link_open" and token.markup == "autolink"):
            yield "bare_urls", token.info == BARE


def _width(tokens: Sequence[Token], lines: list[str], first_line: int) -> int:
    """Return the column at which most of the lines of paragraphs seem to have been wrapped, or 0."""
    full: list[int] = []
    last: list[int] = []
    for opener, token in pairwise(tokens):
        if opener.type == "paragraph_open" and token.map:
            own = lines[token.map[0] - first_line : token.map[1] - first_line]
            full += [len(line) for line in own[:-1] if _is_prose(line) and not line.endswith(("  ", "\\"))]
            last += [len(line) for line in own[-1:] if _is_prose(line)]
    width = sorted(full)[len(full) * 9 // 10] if full else 0
    return width if sum([length > width + 10 for length in last]) < len(full) else 0


def _is_prose(line: str) -> bool:
    return len(line) >= _NARROWEST and line.count(" ") > 4 and "://" not in line
