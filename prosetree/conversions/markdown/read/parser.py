"""markdown-it, set up for GFM, with a `LimitError` or a warning wherever it would pass over content in silence."""

import sys
from collections import Counter
from collections.abc import Callable
from functools import lru_cache, partial
from typing import Any

import attrs
from markdown_it import MarkdownIt
from markdown_it.rules_block import StateBlock, hr, reference
from markdown_it.rules_block.table import MAX_AUTOCOMPLETED_CELLS, escapedSplit, getLine
from markdown_it.rules_core import StateCore
from markdown_it.rules_inline import StateInline
from markdown_it.rules_inline.state_inline import Delimiter
from markdown_it.token import Token

import prosetree.conversions.markdown.content  # noqa: F401 (before its modules, or two threads can deadlock)
from prosetree.conversions.bounds import check_filled_in
from prosetree.conversions.markdown.content.syntax import Syntax
from prosetree.conversions.markdown.profile import MarkdownProfile
from prosetree.conversions.markdown.read.bare_links import bare_links
from prosetree.conversions.markdown.read.east_asian import east_asian
from prosetree.conversions.markdown.read.shortcuts import add_shortcuts
from prosetree.conversions.markdown.urls import normalize_url
from prosetree.conversions.safety import is_safe_url
from prosetree.errors import LimitError
from prosetree.limits import SHALLOW, Limits, current_limits, late_pattern, reserve_stack

_FRAMES_PER_LEVEL = 10
_FREE_LAZY_LINES = 1_000
_RULE_LINE = late_pattern(r"[-*_ \t]++")
_TASK_BOX = late_pattern(r"\[([ xX])\](?:[ \t\n]+|$)")


@attrs.define
class _GuardState:
    """What the guards, our rules that only watch the limits, know of one parse."""

    limits: Limits
    warn: Callable[[str, str, int], None]
    first_line: int
    columns: int = 0
    rows: int = 0
    missing_cells: int = 0
    all_missing_cells: int = 0
    lazy_looks: int = 0

    def place(self, line: int) -> str:
        return f"line {self.first_line + line + 1}"


class Parser(MarkdownIt):
    """Leaves the judging of URLs to the reader, which can warn."""

    def validateLink(self, url: str) -> bool:
        """Accept every URL."""
        return True

    def normalizeLink(self, url: str) -> str:
        """Encode what no URL may hold. An unsafe URL stays as it is, so that the reader still recognizes it."""
        return normalize_url(url) if is_safe_url(url) else url

    def normalizeLinkText(self, link: str) -> str:
        """Leave an autolink's text as it was written."""
        return link

    def tokens(
        self, text: str, warn: Callable[[str, str, int], None], first_line: int, env: dict[str, Any]
    ) -> list[Token]:
        """Parse `text`, which begins at `first_line` of its file. `warn` takes a code, a message and a line of it.

        `env` gets what one block says about others, such as the definitions of links, and may bring some with it.
        """
        env["guards"] = _GuardState(current_limits(), warn, first_line)
        return self.parse(text, env)


@lru_cache(maxsize=32)
def parser_for(profile: MarkdownProfile, syntaxes: tuple[Syntax, ...] = ()) -> Parser:
    """Return the parser for GFM, a profile and `syntaxes`, which yield to the profile. It keeps no state."""
    options = {"maxNesting": sys.maxsize, "strikethrough_single_tilde": True, "store_labels": True}
    parser = Parser("commonmark", options)
    parser.enable(["table", "strikethrough"]).disable("text_join")
    parser.block.ruler.at("hr", _thematic_break, {"alt": ["paragraph", "reference", "blockquote", "list"]})
    parser.block.ruler.at("reference", _definition)
    for plugin in east_asian, *profile.plugins, *[each.plugin for each in syntaxes], bare_links:
        parser.use(plugin)
    for style, delimiter in profile.delimiters.items():
        parser.inline.ruler.before("emphasis", style, partial(_scan_delimiter, delimiter))
        parser.inline.ruler2.before("emphasis", style, partial(_pair_delimiters, delimiter, style))
    parser.block.ruler.before(parser.block.ruler.get_all_rules()[0], "depth_guard", _guard_depth)
    parser.block.ruler.push("row_guard", _guard_row, {"alt": ["blockquote"]})
    parser.block.ruler.push("lazy_guard", _guard_lazy_line, {"alt": ["blockquote"]})
    parser.inline.ruler.before("link", "bracket_guard", _guard_brackets)
    parser.core.ruler.before("inline", "task_boxes", _take_task_boxes)
    parser.core.ruler.push("check_references", _check_references)
    if not profile.plugins and not profile.delimiters:
        add_shortcuts(parser, {name: start for each in syntaxes for name, start in each.starts.items()})
    # A ruler fills its table of rules on first use, and another thread could find that half full.
    for ruler in parser.core.ruler, parser.block.ruler, parser.inline.ruler, parser.inline.ruler2:
        ruler.getRules("")
    return parser


def _thematic_break(state: StateBlock, line: int, end: int, silent: bool) -> bool:
    """Spare the parser's own rule a walk along `- - - - a` at every level of those lists."""
    start = state.bMarks[line] + state.tShift[line]
    return _RULE_LINE.fullmatch(state.src, start, state.eMarks[line]) is not None and hr(state, line, end, silent)


def _definition(state: StateBlock, line: int, end: int, silent: bool) -> bool:
    """Pass over a footnote. The parser's own rule would make a URL of the word in `[^1]: word`."""
    start = state.bMarks[line] + state.tShift[line]
    return state.src[start] == "[" and not state.src.startswith("^", start + 1) and reference(state, line, end, silent)


def _guard_depth(state: StateBlock, line: int, end: int, silent: bool) -> bool:
    """Stand in for the parser's own cap, which skips what is too deep. A level of lists is two levels of tokens."""
    guards: _GuardState = state.env["guards"]
    if state.level > 2 * guards.limits.block_depth:
        guards.limits.check("block_depth", state.level, guards.place(line))
    if state.level > SHALLOW:
        reserve_stack(_FRAMES_PER_LEVEL * state.level)
    return False


def _guard_lazy_line(state: StateBlock, line: int, end: int, silent: bool) -> bool:
    """Bound the work on lines without `>`. Each quote looks ahead over them all, even if it then ends at the first.

    The bound lets a few quotes look at every line, and the deepest nest of them at `_FREE_LAZY_LINES` more.
    """
    if state.parentType == "blockquote":
        guards: _GuardState = state.env["guards"]
        guards.lazy_looks += 1
        if guards.lazy_looks > guards.limits.block_depth * (_FREE_LAZY_LINES + len(state.bMarks) // 20):
            raise LimitError(
                f"{guards.place(line)}: too many quotes could go on to lines that have no `>` (the limit block_depth); "
                "put an empty line after each quote"
            )
    return False


def _guard_row(state: StateBlock, line: int, end: int, silent: bool) -> bool:
    """Look at a table's next row. The table rule calls this, as one of the rules that might end the table."""
    if state.parentType != "table" or not (text := getLine(state, line).strip()) or state.is_code_block(line):
        return False
    guards: _GuardState = state.env["guards"]
    if state.tokens[-1].type == "thead_close":
        guards.columns, guards.rows, guards.missing_cells = _header_width(state.tokens), 1, 0
    cells = escapedSplit(text) if "\\" in text else text.split("|")
    cells = cells[not cells[0] : len(cells) - (not cells[-1])]
    guards.rows += 1
    guards.missing_cells += guards.columns - len(cells)
    guards.all_missing_cells += max(guards.columns - len(cells), 0)
    guards.limits.check("table_cells", max(guards.rows * guards.columns, guards.all_missing_cells), guards.place(line))
    if missing := guards.all_missing_cells:
        check_filled_in(missing, len(state.src), f"{guards.place(line)}: rows lack more than {missing - 1:,} cells")
    if guards.missing_cells > MAX_AUTOCOMPLETED_CELLS:
        raise LimitError(f"{guards.place(line)}: the rows of a table lack more than {MAX_AUTOCOMPLETED_CELLS:,} cells")
    if "".join(cells[guards.columns :]).strip():
        guards.warn("dropped-content", "a table row has more cells than its header; write a pipe in text as \\|", line)
    return False


def _header_width(tokens: list[Token]) -> int:
    width = 0
    while tokens[-3 - 3 * width].type == "th_close":
        width += 1
    return width


def _guard_brackets(state: StateInline, silent: bool) -> bool:
    """Bound the search for a label's end, which recurses for each `[` on its way."""
    if not state.src.startswith(("[", "!["), state.pos):
        return False
    if state.html_terminator_last("]") < state.pos:
        if not silent:
            state.append_pending(state.src[state.pos])
        state.pos += 1
        return True
    limit = state.env["guards"].limits.block_depth
    if state.level > limit:
        excerpt = state.src[state.pos : state.pos + 20]
        raise LimitError(f"at {excerpt!r}: more than {limit:,} levels of brackets (the limit block_depth)")
    if state.level > SHALLOW:
        reserve_stack(_FRAMES_PER_LEVEL * state.level)
    return False


def _take_task_boxes(state: StateCore) -> None:
    """Move `[x]` from the text of an item's first paragraph to that paragraph's `meta`."""
    tokens = state.tokens
    for index, token in enumerate(tokens):
        if token.type == "list_item_open" and tokens[index + 1].type == "paragraph_open":
            inline = tokens[index + 2]
            if box := _TASK_BOX.match(inline.content):
                tokens[index + 1].meta["checked"] = box[1] != " "
                inline.content = inline.content[box.end() :]


def _check_references(state: StateCore) -> None:
    """Warn of the definitions that no link uses, and bound the room that the others take once each link has a copy."""
    guards: _GuardState = state.env["guards"]
    if state.env.get("is_excerpt") or not (definitions := state.env.get("references")):
        return
    uses = Counter(child.meta.get("label") for token in state.tokens for child in token.children or () if child.meta)
    copied = 0
    for label, found in definitions.items():
        copied += uses[label] * (len(found["href"]) + len(found["title"]))
        guards.limits.check(
            "input_bytes", copied, f"{guards.place(found['map'][0])}, copied into each link that uses it"
        )
    unused = [found for label, found in definitions.items() if not uses[label]]
    for found in [*unused, *state.env.get("duplicate_refs", ())]:
        guards.warn("dropped-content", f"no link uses the definition of {found['href']!r}", found["map"][0])


def _scan_delimiter(delimiter: str, state: StateInline, silent: bool) -> bool:
    """Note a run of a profile's delimiter, such as `==`, among those that markdown-it will try to pair."""
    if silent or state.src[state.pos] != delimiter[0]:
        return False
    run = state.scanDelims(state.pos, True)
    state.push("text", "", 0).content = delimiter[0] * run.length
    if run.length == len(delimiter):
        state.delimiters.append(Delimiter(ord(delimiter[0]), 0, len(state.tokens) - 1, -1, run.can_open, run.can_close))
    state.pos += run.length
    return True


def _pair_delimiters(delimiter: str, style: str, state: StateInline) -> None:
    """Turn the runs of a profile's delimiter that markdown-it has paired into `style` tokens."""
    for scope in [state.delimiters, *(meta["delimiters"] for meta in state.tokens_meta if meta)]:
        for opener in scope:
            if opener.marker == ord(delimiter[0]) and opener.end >= 0:
                state.tokens[opener.token] = Token("style_open", "", 1, info=style)
                state.tokens[scope[opener.end].token] = Token("style_close", "", -1, info=style)
