"""Sparing markdown-it the calls that can only fail. The tokens stay the same.

At each line and at each special character, it asks all its rules in turn, and about twenty say no. But nearly every
rule needs one of a few characters to begin with. So here each chain of rules becomes one rule, which looks at that
character and asks only those that could take it. Text stops at no character for which there is no rule.

A plugin may put any rule under any name, so a parser with an application's own rules goes without this.
"""

import re
from collections.abc import Callable, Mapping
from typing import Any

from markdown_it import MarkdownIt
from markdown_it.ruler import Ruler
from markdown_it.rules_block import StateBlock, lheading
from markdown_it.rules_core import StateCore
from markdown_it.rules_inline import StateInline
from markdown_it.token import Token

from prosetree.conversions.markdown.content.syntax import INTERRUPTS
from prosetree.conversions.markdown.read.bare_links import text_stops

_Rules = list[Callable[..., bool]]

_CHAINS = ["", *INTERRUPTS]
_BLOCK_STARTS = {
    "code": "",  # An indented line is offered to all rules.
    "fence": "`~",
    "blockquote": ">",
    "hr": "*-_",
    "list": "*+-0123456789",
    "reference": "[",
    "html_block": "<",
    "heading": "#",
}
_INLINE_STARTS = {
    "newline": "\n",
    "escape": "\\",
    "backticks": "`",
    "strikethrough": "~",
    "emphasis": "*_",
    "bracket_guard": "[!",
    "link": "[",
    "image": "!",
    "autolink": "<",
    "html_inline": "<",
    "entity": "&",
}
_UNDERLINE = re.compile(r"\n(?<!\n\n)[ \t>]*+(?:-++|=++)[ \t]*+$", re.MULTILINE)


def add_shortcuts(parser: MarkdownIt, starts: Mapping[str, str]) -> None:
    """Speed up a parser that has all its rules. `starts` has the first characters of those that are not markdown-it's.

    A rule that it does not name is always asked.
    """
    parser.block.ruler.at("lheading", _underlined_heading)
    block_starts = _BLOCK_STARTS | dict(starts)
    _ask_only(parser.block.ruler, {name: _block_rule(parser.block.ruler, name, block_starts) for name in _CHAINS})
    rule, stop = _inline_rule(parser, _INLINE_STARTS | dict(starts))
    _ask_only(parser.inline.ruler, {"": rule})

    def parse_inlines(state: StateCore) -> None:
        for token in state.tokens:
            if token.type == "inline":
                if token.content and not stop.search(token.content):
                    token.children = [Token("text", "", 0, content=token.content)]
                else:
                    token.children = parser.inline.parse(token.content, parser, state.env, [])

    parser.core.ruler.at("inline", parse_inlines)


def _ask_only(ruler: Ruler[Any], rules: Mapping[str, Callable[..., bool]]) -> None:
    """Put one rule in the place of each of some chains."""
    chains, others = {name: [rule] for name, rule in rules.items()}, ruler.getRules
    vars(ruler)["getRules"] = lambda name="": chains.get(name) or others(name)


def _named_rules(ruler: Ruler[Any], chain: str) -> list[tuple[str, Callable[..., bool]]]:
    rules = ruler.getRules(chain)
    return [pair for pair in zip(ruler.get_active_rules(), ruler.getRules(""), strict=True) if pair[1] in rules]


def _by_character(rules: list[tuple[str, Callable[..., bool]]], starts: Mapping[str, str]) -> dict[str, _Rules]:
    """Return the rules for each character that some of them begin with, and under "" those for any other."""
    characters = {"", *"".join([starts.get(name, "") for name, _ in rules])}
    return {
        each: [rule for name, rule in rules if name not in starts or (each and each in starts[name])]
        for each in characters
    }


def _block_rule(ruler: Ruler[Any], chain: str, starts: Mapping[str, str]) -> Callable[..., bool]:
    named, everything = _named_rules(ruler, chain), ruler.getRules(chain)
    with_pipe = _by_character(named, starts)
    without_pipe = _by_character([pair for pair in named if pair[0] != "table"], starts)

    def ask(state: StateBlock, line: int, end: int, silent: bool) -> bool:
        rules = everything
        if state.sCount[line] - state.blkIndent < 4:
            text = state.src[state.bMarks[line] + state.tShift[line] : state.eMarks[line]]
            table = with_pipe if "|" in text else without_pipe
            rules = table.get(text[:1]) or table[""]
        for rule in rules:  # noqa: SIM110 (a generator would recurse on the thread's own stack)
            if rule(state, line, end, silent):
                return True
        return False

    return ask


def _underlined_heading(state: StateBlock, line: int, end: int, silent: bool) -> bool:
    """Spare a file that has no underlines a search for one through each of its paragraphs."""
    known = vars(state)
    if "has_underlines" not in known:
        known["has_underlines"] = _UNDERLINE.search(state.src) is not None
    return known["has_underlines"] and lheading(state, line, end, silent)


def _inline_rule(parser: MarkdownIt, starts: Mapping[str, str]) -> tuple[Callable[..., bool], re.Pattern[str]]:
    """Return the one inline rule, and the pattern of the places at which text stops."""
    named = [pair for pair in _named_rules(parser.inline.ruler, "") if pair[0] != "text"]
    table = _by_character(named, starts)
    # The search for the end of a link's text must come upon each `]`. An underscore inside a word is just text.
    stop = text_stops(re.escape("".join([*table, "]"])), r"(?:(?<![^\W_]_)|(?![^\W_]))")

    def ask(state: StateInline, silent: bool) -> bool:
        source, start = state.src, state.pos
        found = stop.search(source, start)
        end = found.start() if found else state.posMax
        if end > start:
            if not silent:
                state.append_pending(source[start:end])
            state.pos = end
            return True
        for rule in table.get(source[start]) or table[""]:  # noqa: SIM110
            if rule(state, silent):
                return True
        return False

    return ask, stop
