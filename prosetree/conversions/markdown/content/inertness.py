"""Whether verbatim Markdown is safe to write: a renderer that knows no MDX and no templates takes it for HTML."""

import html
import re

from prosetree.limits import late_pattern

_DEEPEST = 10
_ACTIVE_TAG = late_pattern(
    r"<(?:script|style|iframe|frame|frameset|object|embed|applet|form|base|svg|math|textarea|title|xmp|plaintext"
    r"|noscript|noembed|noframes|template)(?![\w.-])|\b(?:on[a-z]{3,}+|http-equiv|srcdoc)\s*+=",
    re.IGNORECASE,
)
_STYLE_SHEET = late_pattern(r"\brel\s*+=", re.IGNORECASE)
_SCRIPT_URL = late_pattern(r"(?:java|vb|live)script:|data:(?!image/(?:png|jpe?g|gif|webp))[a-z]++/", re.IGNORECASE)
_QUOTED_VALUE = late_pattern(r"""=\s*+(?:"[^"]*+"|'[^']*+')""")


def has_tags(source: str) -> bool:
    """Tell whether any of `source` may be taken for HTML."""
    return re.search("<[A-Za-z!?/]", source) is not None


def is_inert(source: str) -> bool:
    """Tell whether a renderer that takes `source` for Markdown and HTML would run no script, and leave no tag open."""
    if _has_script_url(source):
        return False
    if not has_tags(source):
        return True
    is_open = re.search(r"""=\s*+["']""", _QUOTED_VALUE.sub("", source)) or source.rfind("<!--") > source.rfind("-->")
    return not (is_open or _ACTIVE_TAG.search(source) or ("<link" in source.lower() and _STYLE_SHEET.search(source)))


def is_inert_block(source: str) -> bool:
    """As `is_inert`, for whole lines. Of those, only what GFM passes on as HTML or as a URL can do harm."""
    if is_inert(source):
        return True
    from markdown_it import MarkdownIt

    tokens = MarkdownIt("commonmark", {"maxNesting": 2 * _DEEPEST}).enable("table").parse(source)
    tokens += [child for token in tokens for child in token.children or ()]
    passed_on = "".join([token.content for token in tokens if token.type in ("html_block", "html_inline")])
    return is_inert(passed_on) and not _has_script_url(source) and all(token.level < _DEEPEST for token in tokens)


def _has_script_url(source: str) -> bool:
    return bool(_SCRIPT_URL.search(re.sub(r"[\0-\x20\\]", "", html.unescape(source))) and re.search(r"[<\]]", source))
