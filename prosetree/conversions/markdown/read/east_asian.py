"""Markdown as writers of Chinese, Japanese and Korean mean it, as a markdown-it plugin.

CommonMark's rules suppose that spaces stand between words. Without them it misreads three things:

    今天的会议改到⏎下午三点      a line end, which is no space here
    **重要。**次の行            a delimiter between punctuation and a letter, which could not close
    10~20 and 30~40            ranges, which would be struck through from one tilde to the next

The second is mended with care, since it lets more delimiters pair. They are paired by CommonMark's rule and by a wider
one, which counts only if it leaves fewer unpaired. So whatever CommonMark pairs in full stays as it is.
"""

from collections.abc import Iterable
from copy import copy
from unicodedata import category

from markdown_it import MarkdownIt
from markdown_it.rules_core import StateCore
from markdown_it.rules_inline import StateInline, emphasis, strikethrough
from markdown_it.rules_inline.balance_pairs import processDelimiters
from markdown_it.rules_inline.state_inline import Delimiter
from markdown_it.token import Token

from prosetree.conversions.markdown.flanking import flanks_in_cjk, is_cjk, is_range_sign

_WIDER = "wider_flanks"
_SHARED_PUNCTUATION = "“”‘’…—·"
"""What Chinese and Japanese set full-width, though other languages have it too."""


def east_asian(parser: MarkdownIt) -> None:
    """Add the rules to a parser."""
    parser.inline.ruler.at("emphasis", _scan_emphasis)
    parser.inline.ruler.at("strikethrough", _scan_tildes)
    parser.inline.ruler2.at("balance_pairs", _pair)
    parser.core.ruler.after("inline", "unspaced_line_ends", _join_lines)


def _scan_emphasis(state: StateInline, silent: bool) -> bool:
    start, known = state.pos, len(state.delimiters)
    if state.src[start] not in "*_" or not emphasis.tokenize(state, silent):
        return False
    _note_wider_flanks(state, start, known)
    return True


def _scan_tildes(state: StateInline, silent: bool) -> bool:
    start, known = state.pos, len(state.delimiters)
    if state.src[start] != "~" or not strikethrough.tokenize(state, silent):
        return False
    if state.pos - start > 1:
        _note_wider_flanks(state, start, known)
    elif len(state.delimiters) > known:
        tilde = state.delimiters[-1]
        cannot_open, cannot_close = is_range_sign(state.src[start - 1 : start], state.src[state.pos : state.pos + 1])
        tilde.open, tilde.close = tilde.open and not cannot_open, tilde.close and not cannot_close
    return True


def _note_wider_flanks(state: StateInline, start: int, known: int) -> None:
    """Note what the run from `start`, whose delimiters follow the `known` ones, can do by the wider rule alone."""
    before, after = state.src[start - 1 : start], state.src[state.pos : state.pos + 1]
    if not (before + after).isascii() and any(wider := flanks_in_cjk(before, after)):
        for delimiter in state.delimiters[known:]:
            state.tokens[delimiter.token].meta[_WIDER] = wider


def _pair(state: StateInline) -> None:
    for scope in [state.delimiters, *(meta["delimiters"] for meta in state.tokens_meta if meta)]:
        wider = _widened(state, scope) if scope and not state.src.isascii() else None
        processDelimiters(state, scope)
        if wider:
            processDelimiters(state, wider)
            if _pairs(wider) > _pairs(scope):
                scope[:] = wider


def _widened(state: StateInline, scope: list[Delimiter]) -> list[Delimiter] | None:
    """Return a copy of the delimiters under the wider rule, if that differs."""
    noted = [state.tokens[delimiter.token].meta.get(_WIDER, (False, False)) for delimiter in scope]
    if not any(map(any, noted)):
        return None
    wider = [copy(delimiter) for delimiter in scope]
    for delimiter, (opens, closes) in zip(wider, noted, strict=True):
        delimiter.open, delimiter.close = delimiter.open or opens, delimiter.close or closes
    return wider


def _pairs(delimiters: list[Delimiter]) -> int:
    return sum([delimiter.end >= 0 for delimiter in delimiters])


def _join_lines(state: StateCore) -> None:
    """Drop each line end that stands between unspaced characters, whatever markup is in the way."""
    for token in state.tokens:
        if token.children and "\n" in token.content and not token.content.isascii():
            children = token.children
            befores, afters = _neighbours(children, -1), _neighbours(reversed(children), 0)[::-1]
            token.children = [
                child
                for child, before, after in zip(children, befores, afters, strict=True)
                if child.type != "softbreak" or not _needs_no_space(before, after)
            ]


def _neighbours(tokens: Iterable[Token], side: int) -> list[str]:
    """Return, for each token, the character at that `side` of the last token before it that shows something."""
    found, last = [], " "
    for token in tokens:
        found.append(last)
        if token.type in ("text", "text_special", "code_inline"):
            last = token.content[side] if token.content else last
        elif not token.nesting and token.type != "html_inline":
            last = " "
    return found


def _needs_no_space(before: str, after: str) -> bool:
    """As in CSS, both must be wide and not Korean. Wide punctuation brings its own space, so one of that is enough."""
    wide = [char for char in (before, after) if is_cjk(char) and not _is_korean(char)]
    if len(wide) == 1 and not _is_korean(before) and not _is_korean(after):
        return category(wide[0])[0] == "P" or before in _SHARED_PUNCTUATION or after in _SHARED_PUNCTUATION
    return len(wide) == 2


def _is_korean(char: str) -> bool:
    return "\uac00" <= char <= "\ud7ff" or "\u1100" <= char <= "\u11ff" or "\u3130" <= char <= "\u318f"
