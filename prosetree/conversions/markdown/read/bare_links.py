"""GFM's extended autolinks, as a markdown-it plugin: URLs and mail addresses that stand in text without `<>`.

The ready-made plugins differ from GFM in ways that make wrong links: `jo_ann@example.com` to `ann@example.com`, or
`notes.md` to a host in Moldova.
"""

import re
from collections.abc import Iterator
from itertools import groupby

from markdown_it import MarkdownIt
from markdown_it.rules_core import StateCore
from markdown_it.rules_inline import StateInline
from markdown_it.token import Token

from prosetree.conversions.markdown.urls import normalize_url
from prosetree.limits import late_pattern

BARE = "bare"
"""The `info` of a bare URL's text token, whose content still has its backslashes and references."""
_HOST = late_pattern(
    r"(?:(?<![^\s*_~(])www\.(?=[\w-]{1,63}\.\w)|(?<![A-Za-z0-9</])(?:https?|ftp)://)(?P<host>[^\W_][\w.-]{0,253})"
)
_REST = late_pattern(
    r"[^\s<“”…、。\u3008-\u3011\u3014-\u301f\uff01\uff08\uff09\uff0c\uff0e\uff1a\uff1b\uff1f\uff61-\uff64]*"
)
"""Chinese and Japanese put no space after a URL, so their punctuation ends it too."""
_LATIN_HOST = late_pattern(r"[\w.-]*\.[A-Za-z]{2,}+(?=[\u3040-\u30ff\u3400-\u9fff\uac00-\ud7af])", re.ASCII)
"""A host that a word in one of those languages, or in Korean, follows at once."""
_TRAILING = "?!.,:;*_~'\"\\"
_CLOSERS = {")": "(", "]": "["}
_LAST_REFERENCE = late_pattern(r"&#?[A-Za-z0-9]+;$")
_MAIL = late_pattern(r"(?<![\w.+/-])(mailto:)?[\w.+-]++@[\w-]++(?:\.[^\W_][\w-]*+)++(?<=[A-Za-z])(?!@)", re.ASCII)
_ANCHOR = late_pattern(r"<(/?)a[\s>]", re.IGNORECASE)


def bare_links(parser: MarkdownIt) -> None:
    """Add the rules for bare URLs and mail addresses to a parser."""
    parser.inline.terminator_re = text_stops(parser.inline.terminator_re.pattern[1:-1])
    parser.inline.ruler.push("bare_url", _scan_url)
    parser.core.ruler.after("inline", "bare_mail", _link_addresses)


def text_stops(signs: str, condition: str = "") -> re.Pattern[str]:
    """Return the pattern of where plain text ends: at a URL, or at one of some escaped `signs` if `condition` holds."""
    # A pattern that starts with one set of characters is much the fastest.
    return late_pattern(rf"[whf{signs}](?:(?<=[{signs}]){condition}|ww\.|ttps?://|tp://)")


def _scan_url(state: StateInline, silent: bool) -> bool:
    start = None if silent or state.linkLevel > 0 else _HOST.match(state.src, state.pos, state.posMax)
    if start is None or "_" in "".join(start["host"].rstrip("._").split(".")[-2:]):
        return False
    latin = _LATIN_HOST.match(state.src, start.start("host"), start.end())
    rest = None if latin else _REST.match(state.src, start.end(), state.posMax)
    url = state.src[state.pos : latin.end()] if latin else _trimmed(start[0] + (rest[0] if rest else ""))
    state.push("link_open", "a", 1).attrs = {"href": normalize_url(f"http://{url}" if url[0] == "w" else url)}
    text = state.push("text", "", 0)
    text.content, text.info = url, BARE
    state.push("link_close", "a", -1)
    state.pos += len(url)
    return True


def _trimmed(url: str) -> str:
    """Return `url` without what belongs to the sentence: punctuation, a reference, a bracket that it did not open."""
    unopened = {closer: url.count(closer) - url.count(opener) for closer, opener in _CLOSERS.items()}
    end = len(url)
    while True:
        last = url[end - 1]
        if last == ";" and (reference := _LAST_REFERENCE.search(url, max(end - 36, 0), end)):
            end = reference.start()
        elif unopened.get(last, 0) > 0:
            unopened[last] -= 1
            end -= 1
        elif last in _TRAILING:
            end -= 1
        else:
            return url[:end]


def _link_addresses(state: StateCore) -> None:
    """Link addresses once emphasis is settled, since an underscore in one may or may not be a delimiter."""
    for token in state.tokens:
        if token.children and "@" in token.content:
            token.children = list(_with_addresses(token.children))


def _with_addresses(tokens: list[Token]) -> Iterator[Token]:
    links = 0
    for is_text, same in groupby(tokens, _may_hold_address):
        if is_text and links <= 0:
            yield from _split("".join([token.content for token in same]))
            continue
        for token in same:
            if token.tag == "a":
                links += token.nesting
            elif token.type == "html_inline" and (anchor := _ANCHOR.match(token.content)):
                links += -1 if anchor[1] else 1
            yield token


def _may_hold_address(token: Token) -> bool:
    return token.type == "text" or (token.type == "text_special" and token.content == "_")


def _split(text: str) -> Iterator[Token]:
    done = 0
    for found in _MAIL.finditer(text):
        yield Token("text", "", 0, content=text[done : found.start()])
        yield Token("link_open", "a", 1, attrs={"href": found[0] if found[1] else f"mailto:{found[0]}"})
        yield Token("text", "", 0, content=found[0])
        yield Token("link_close", "a", -1)
        done = found.end()
    yield Token("text", "", 0, content=text[done:])
