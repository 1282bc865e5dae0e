"""Front matter: YAML between lines of `---`, or TOML between lines of `+++`. The document keeps what is between."""

import html
import re

from prosetree.conversions.safety import is_safe_url
from prosetree.limits import late_pattern

_COMMENTS = r"(?:#.*\n\s*+)*+"
_KEY = r"""(?:"[^"\n]*"|'[^'\n]*'|[\w$@][\w$@./ -]*+)"""
_FIRST_ENTRY = {
    "---": late_pattern(rf"\s*+{_COMMENTS}(?:{_KEY}(?::[\w-]++)*+ *:(?:\s|$)|\{{\s*\")"),
    "+++": late_pattern(rf"\s*+{_COMMENTS}(?:{_KEY} *=|\[+[\w.-]+\]+\s)"),
}
_OPENING = late_pattern(r"(---|\+\+\+)[ \t]*\n")
_CLOSING = {
    "---": late_pattern(r"\n(?:---|\.\.\.)[ \t]*(?:\n|$)"),
    "+++": late_pattern(r"\n\+\+\+[ \t]*(?:\n|$)"),
}
_EMPTY_LINE = late_pattern(r"^[ \t]*$", re.MULTILINE)
_OPEN_ENDED_TAG = late_pattern(r"<(?=[A-Za-z/])(?![\w.+@:/%#?-]++ ?/?>)")
_NEVER_INERT = late_pattern(
    r"<(?:[!?]|script|style|textarea|title|xmp|iframe|noembed|noframes|noscript|plaintext|template)", re.IGNORECASE
)
_AUTOLINK = late_pattern(r"<([^\s<>]++)>")
_DESTINATION = late_pattern(r"\][(:](?=[\s>]*+<?(.{0,400}))", re.DOTALL)


def split_front_matter(text: str) -> tuple[str | None, int]:
    """Return the front matter of `text`, whose lines end in "\\n", and the index at which the Markdown begins.

    What is between the fences must begin with a key: `---`, `Foo`, `---` is a rule and a heading. If an
    empty line comes first, there must be no other, or it is a rule before paragraphs.
    """
    opening = _OPENING.match(text)
    closing = opening and _CLOSING[opening[1]].search(text, opening.end() - 1)
    if opening and closing:
        body = text[opening.end() : closing.start()]
        is_prose = _EMPTY_LINE.match(body) and _EMPTY_LINE.search(body.lstrip())
        if _FIRST_ENTRY[opening[1]].match(body) and not is_prose:
            return body, closing.end()
    return None, 0


def fence_front_matter(body: str, *, is_trusted: bool) -> str | None:
    """Return `body` between its fences; `None` if that would not read back or, unless it `is_trusted`, would be live
    markup to a renderer that knows no front matter."""
    if "\r" in body or (not is_trusted and _has_live_markup(body)):
        return None
    fenced = (f"{fence}\n{body}\n{fence}" for fence in _FIRST_ENTRY)
    return next((text for text in fenced if split_front_matter(text)[0] == body), None)


def _has_live_markup(body: str) -> bool:
    if _NEVER_INERT.search(body):
        return True
    # Without `=` no attribute has a value. A `>` may be a quote's marker, so it does not surely end the tag.
    if (tag := _OPEN_ENDED_TAG.search(body)) and "=" in body[tag.start() :]:
        return True
    plain = html.unescape(body).replace("\\", "")
    return not all(is_safe_url(url) for url in [*_DESTINATION.findall(plain), *_AUTOLINK.findall(plain)])
