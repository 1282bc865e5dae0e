"""Joining pieces into Markdown, with text escaped where it would be misread and nowhere else.

Escaping every special character is safe but ugly, and whether one is misread depends on the whole line. So the pieces
are first joined as they are, noting which ranges are the user's text. Then each special character in those ranges is
judged by a rule of its own (`_RULES`), and the start of each line for whether it would begin a block:

    2 * 3, snake_case, [1]      stay, as nothing there can pair or link
    *a*, [a](b), &amp;          get backslashes
    1. a                        gets one only at the start of a line
"""

import re
import string
from collections.abc import Callable, Iterator
from functools import cached_property, lru_cache

import attrs

from prosetree.conversions.markdown.flanking import char_kind, flanks, flanks_in_cjk
from prosetree.conversions.markdown.write.dialect import Dialect
from prosetree.conversions.markdown.write.pieces import Edge, Literal, Piece
from prosetree.limits import late_pattern

_SHALLOW_PARENTHESES = late_pattern(r"(?:[^()]++|\([^()]*+\))*+")
_REFERENCE = late_pattern(r"&#?[A-Za-z0-9]{1,32};")
_NO_REFERENCE = late_pattern("[\x00-\x08\x0b\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufdd0-\ufdef]")
# What begins a block at the start of a line. The group that matches is the part to escape.
_BLOCK_START = late_pattern(
    r"""
      (?P<mark> \#(?=\#{0,5}(?:\s|$)) | > | [-+*](?=\s|$) | =(?==*$) | (?=[-:|\ \t\v\f]*$)(?=[^-\n]*-)[-:|]
              | [*_][*_\ \t]*$ | `{3,} | ~{3,} | <(?=[A-Za-z/!?]) )
    | [0-9]{1,9} (?P<dot> [.)] ) (?=\s|$)
    """,
    re.VERBOSE | re.MULTILINE | re.ASCII,
)
TASK_BOX = late_pattern(r"\[[ xX]\](?:\s|$)")
# A line that starts with brackets, but surely is not the definition of a reference, `[name]: url "title"`.
_NO_DEFINITION = late_pattern(r"""\[[^\[\]\\]++\](?:[^:]|: *+[^\s<]\S*+ ++[^\s"'(])""")
_HEADING_END = late_pattern(r"(?<![^ \t])#+$")
_TAG_START = late_pattern(r"<(?:[A-Za-z/!?]|[^\s<>@]*@)")
# Balanced brackets that no `(` follows, which cannot be a link.
_PLAIN_BRACKETS = late_pattern(r"\[(?:[^\[\]]++|\[[^\[\]]*+\](?!\())*+\](?!\()")
_BARE_SCHEME = late_pattern(r"(?:https?|ftp)$", re.IGNORECASE)
_BARE_MAIL = late_pattern(r"(?<=[A-Za-z0-9.+_:-])@(?![0-9.]++(?![\w-]))[A-Za-z0-9_-]*+\.[A-Za-z0-9]")
_HARMLESS_BRACKETS = 16


@attrs.frozen(kw_only=True)
class Place:
    """Where inline content stands, which decides what can be misread at its ends and how lines break."""

    starts_line: bool = True
    is_one_line: bool = False
    is_item: bool = False
    is_heading: bool = False


PARAGRAPH = Place()
ITEM = Place(is_item=True)
HEADING = Place(starts_line=False, is_one_line=True, is_heading=True)
CELL = Place(starts_line=False, is_one_line=True)


def has_reference(char: str) -> bool:
    """Tell whether readers give `char` back from its numeric character reference."""
    return not _NO_REFERENCE.match(char) and ord(char) & 0xFFFE != 0xFFFE


def references(text: str) -> str:
    """Return `text` as character references."""
    return "".join(
        ["&nbsp;" if char == "\xa0" else f"&#{ord(char)};" if has_reference(char) else char for char in text]
    )


def escape_value(text: str, special: str) -> str:
    """Escape a URL, title, language or `alt`, in which only backslashes, references and `special` mean anything."""
    return _value_pattern(special).sub(_escape_in_value, text)


def _escape_in_value(found: re.Match[str]) -> str:
    # GitHub's reader resolves references here before backslashes, and takes a last `\\` to escape the closing quote.
    char = found[0]
    if char not in string.punctuation or (char == "\\" and found.end() == len(found.string)):
        return references(char)
    return "&amp;" if char == "&" else "\\" + char


@lru_cache
def _value_pattern(special: str) -> re.Pattern[str]:
    anywhere = re.escape(special.replace("_", ""))
    outside_words = r"|(?<![A-Za-z0-9])_|_(?![A-Za-z0-9])" if "_" in special else ""
    return re.compile(rf"\\(?![A-Za-z0-9])|&(?={_REFERENCE.pattern[1:]})|[\n\r{anywhere}]{outside_words}")


@lru_cache
def _special_characters(markers: str, reserved: str) -> re.Pattern[str]:
    singles = re.escape(reserved + "\\`[]<&@\r")
    # A pattern that starts with one set of characters passes over ordinary text several times as fast.
    endings = rf"(?<=[{singles}])|(?<=[{re.escape(markers)}])\1*+|(?<=!)$|(?<=:)(?=//)|(?<=www\.)"
    return re.compile(rf"([{singles}{re.escape(markers)}!:.])(?:{endings})")


def is_plain(text: str, markers: str, reserved: str) -> bool:
    """Tell whether a line of text surely needs none of GFM's escapes, wherever it stands. Most need none."""
    is_special = _special_characters(markers, reserved).search(text)
    return text[0].isalpha() and not (is_special or text[-1].isspace() or text[-1] == "#")


def join_pieces(pieces: list[Piece], place: Place, *, markers: str, reserved: str, html: bool, dialect: Dialect) -> str:
    """Return the Markdown of `pieces`.

    `markers` are the characters of delimiters, and `reserved` those that are always escaped. Without `html`, a mail
    address is kept from becoming a link with a backslash, which GitHub overlooks.
    """
    parts: list[str] = []
    ranges: list[tuple[int, int, bool]] = []
    in_use: set[str] = set()
    length = 0
    in_link = False
    for piece in pieces:
        text = piece.text
        if type(piece) is Literal:
            start, end = length, length + len(text)
            if piece.lead or piece.trail:
                cut = max(piece.lead, len(text) - piece.trail)
                lead, body = references(text[: piece.lead]), text[piece.lead : cut]
                text = lead + body + references(text[cut:])
                start, end = length + len(lead), length + len(lead) + len(body)
            ranges.append((start, end, in_link))
        elif type(piece) is Edge:
            if piece.span.is_link:
                in_link = piece.opens
            elif piece.span.style:
                in_use.add(text[0])
        parts.append(text)
        length += len(text)
    source = "".join(parts)
    changes = _Escaper(source, ranges, in_use, markers, reserved, html).changes(place)
    return dialect.escaped(source, ranges, changes, place.starts_line)


class _Escaper:
    """Decides for each special character in the `ranges` of `source` that are text, with all of `source` in view."""

    def __init__(
        self,
        source: str,
        ranges: list[tuple[int, int, bool]],
        in_use: set[str],
        markers: str,
        reserved: str,
        html: bool,
    ) -> None:
        self._source = source
        self._ranges = ranges
        self._markers = markers
        self._reserved = reserved
        self._html = html
        self._pairing = dict.fromkeys(in_use, True)
        self._changes: dict[int, str] = {}
        self._end = 0
        self._in_link = False
        self._plain_until = 0

    def changes(self, place: Place) -> dict[int, str]:
        """Return what to write for each character that GFM would misread."""
        source, changes = self._source, self._changes
        special = _special_characters(self._markers, self._reserved)
        for start, self._end, self._in_link in self._ranges:  # noqa: B020
            if place.starts_line and (start == 0 or source[start - 1] == "\n"):
                self._escape_line_start(start, place)
            for found in special.finditer(source, start, self._end):
                if self._is_misread(found):
                    self._escape(*found.span())
        if place.is_heading and self._ranges and (closing := _HEADING_END.search(source, self._ranges[-1][0])):
            self._escape(closing.start(), closing.start() + 1)
        return changes

    def _escape(self, start: int, end: int) -> None:
        for position in range(start, min(end, self._end)):
            char = self._source[position]
            if char == "\r":
                self._changes[position] = references(char)
            elif char == "@" and self._html and "@" not in self._reserved:
                self._changes[position] = "<!---->@"
            elif char not in " \t":
                self._changes[position] = "\\" + char

    def _escape_line_start(self, start: int, place: Place) -> None:
        source = self._source
        if found := _BLOCK_START.match(source, start):
            self._escape(*found.span(found.lastgroup or 0))
        elif start == 0 and source[:1] == "[":
            may_define = "]:" in source and not _NO_DEFINITION.match(source)
            if may_define or (place.is_item and TASK_BOX.match(source)):
                self._escape(0, 1)

    def _is_misread(self, found: re.Match[str]) -> bool:
        char = found[0][0]
        if char in self._reserved:
            return True
        if char in self._markers:
            return self._is_delimiter(found)
        rule = _RULES.get(char)
        return rule is not None and rule(self, found.start())

    def _is_delimiter(self, run: re.Match[str]) -> bool:
        marker = run[0][0]
        if marker == "~" and (run.start() in self._boundaries or run.end() in self._boundaries):
            return True
        if not any(self._flanks(run)):
            return False
        if marker not in self._pairing:
            self._pairing[marker] = self._has_pair(marker)
        return self._pairing[marker]

    def _has_pair(self, marker: str) -> bool:
        """Tell whether some run of `marker` in the text could open, and a later one close."""
        is_open = False
        for run in self._runs(marker):
            opens, closes = self._flanks(run)
            if is_open and closes:
                return True
            is_open = is_open or opens
        return False

    def _runs(self, marker: str) -> Iterator[re.Match[str]]:
        pattern = re.compile(re.escape(marker) + "+")
        for start, end, _ in self._ranges:
            yield from pattern.finditer(self._source, start, end)

    def _flanks(self, run: re.Match[str]) -> tuple[bool, bool]:
        """Return whether any reader could let a run open, and close."""
        marker, (start, end) = run[0][0], run.span()
        before, after = self._source[start - 1 : start], self._source[end : end + 1]
        if {before, after} & {"~", "\r", "\v"}:
            return True, True
        newer = flanks(marker, char_kind(before), char_kind(after))
        older = flanks(marker, char_kind(before, "word"), char_kind(after, "word"))
        wider = flanks_in_cjk(before, after)
        return newer[0] or older[0] or wider[0], newer[1] or older[1] or wider[1]

    @cached_property
    def _boundaries(self) -> set[int]:
        """The places at which text meets markup."""
        return {edge for start, end, _ in self._ranges for edge in (start, end)} - {0, len(self._source)}

    @cached_property
    def _has_backticks(self) -> bool:
        return self._source.count("`") > 1

    @cached_property
    def _brackets_matter(self) -> bool:
        return "](" in self._source or self._source.count("[") > _HARMLESS_BRACKETS

    @cached_property
    def _last_tag_end(self) -> int:
        """Where the last `>` is, or may come to be: an `@` can get a comment before it."""
        return max(self._source.rfind(">"), self._source.rfind("@"))

    # Each of these tells whether the character that it is named after would be misread at `position`.

    def _backslash(self, position: int) -> bool:
        following = self._source[position + 1 : position + 2]
        return following != "" and (following in string.punctuation or following == "\r")

    def _backtick(self, position: int) -> bool:
        return self._has_backticks

    def _bracket(self, position: int) -> bool:
        if not self._brackets_matter or position < self._plain_until:
            return False
        if not (self._in_link or position in self._changes):
            plain = _PLAIN_BRACKETS.match(self._source, position, self._end + 1)
            if plain and plain.end() <= self._end:
                self._plain_until = plain.end()
                return False
        return True

    def _bang(self, position: int) -> bool:
        is_footnote = self._source.startswith("[^", position + 1) and not self._brackets_matter
        return self._source.startswith("[", position + 1) and not is_footnote

    def _angle(self, position: int) -> bool:
        return position < self._last_tag_end and _TAG_START.match(self._source, position) is not None

    def _ampersand(self, position: int) -> bool:
        return _REFERENCE.match(self._source, position) is not None

    def _colon(self, position: int) -> bool:
        return not self._in_link and _BARE_SCHEME.search(self._source[max(position - 5, 0) : position]) is not None

    def _dot(self, position: int) -> bool:
        return not self._in_link and not self._source[max(position - 4, 0) : position - 3].isalnum()

    def _at(self, position: int) -> bool:
        return not self._in_link and _BARE_MAIL.match(self._source, position) is not None


_RULES: dict[str, Callable[[_Escaper, int], bool]] = {
    "\\": _Escaper._backslash,
    "`": _Escaper._backtick,
    "[": _Escaper._bracket,
    "]": _Escaper._bracket,
    "!": _Escaper._bang,
    "<": _Escaper._angle,
    "&": _Escaper._ampersand,
    ":": _Escaper._colon,
    ".": _Escaper._dot,
    "@": _Escaper._at,
    "\r": lambda escaper, position: True,
}


def write_target(url: str, title: str | None) -> str:
    """Return the part of a link or image that is in parentheses."""
    if " " in url or url.startswith("<") or (title and not url) or not _SHALLOW_PARENTHESES.fullmatch(url):
        destination = f"<{escape_value(url, '<>')}>"
    else:
        destination = escape_value(url, "")
    if not title:
        return f"({destination})"
    quoted = escape_value(title, '"')
    return f'({destination} "{quoted}")'
