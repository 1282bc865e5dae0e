"""Raw HTML in Markdown. A stretch that has some is rendered, as GitHub would, and read by the HTML reader.

A stretch is a paragraph, heading or table with a tag in it, or an HTML block and all that follows until its elements
are closed or its container ends. These three blocks of Markdown are one stretch:

    <div align="center">

    # Title                 rendered as  <div align="center"><h1>Title</h1></div>

    </div>

What has been read already, such as a fence or an extension's syntax, would not survive being rendered. It is put aside,
and a placeholder element marks its place, for which the HTML reader gets a decoder that hands it back.
"""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from typing import TypeAlias

from markdown_it.token import Token

import prosetree.conversions.html  # noqa: F401 (before its modules, or two threads can deadlock)
from prosetree.conversions.blocks.model import Block
from prosetree.conversions.html import HtmlProfile
from prosetree.conversions.html.defaults import DEFAULT_PROFILE
from prosetree.conversions.html.dom import tags
from prosetree.conversions.html.read.context import Decoded, Unwrap
from prosetree.conversions.html.read.reader import read_html
from prosetree.conversions.html.templates.profile_rules import profile_for
from prosetree.conversions.html.write.escaping import escape_text, start_tag
from prosetree.conversions.markdown.profile import MarkdownProfile
from prosetree.conversions.markdown.read.inline import (
    closing_index,
    image_props,
    link_href,
    read_inline,
    token_name,
)
from prosetree.conversions.report import Reporter, Warn
from prosetree.conversions.translation import checked_schema
from prosetree.limits import current_limits, late_pattern
from prosetree.schema import Schema

_PLACEHOLDER = "prosetree-placeholder"
_TAG = late_pattern(r"<!--(?s:.*?)(?:-->|$)|<(/?)([A-Za-z][^\s/<>]*)")
_RAW_TEXT_TAG = late_pattern(rf"<(/?)({'|'.join(sorted(tags.RAW_TEXT))})(?=[\s/>])", re.IGNORECASE)
_BARE_TAG = late_pattern(r"<([A-Za-z][A-Za-z0-9-]*)>")
_HIDING = tags.tag_set("annotation audio datalist dialog select svg template video")
"""Elements whose text is not shown."""
_COLLAPSIBLE = late_pattern("[ \t\f\r]{2,}|[\t\f\r]")
_COMMENT = late_pattern(r"<\?|<!(?!---->|doctype)", re.IGNORECASE)
"""What a browser takes for a comment, but for the empty one that keeps a mail address from becoming a link."""

_ReadDirectly: TypeAlias = Callable[[int], tuple[Sequence[Block], int] | None]


def stretch_end(tokens: Sequence[Token], index: int, end: int) -> int:
    """Return the index of the last token of the stretch that begins at `index`, among siblings that stop at `end`."""
    if tokens[index].type != "html_block":
        return closing_index(tokens, index)
    stack: list[str] = []
    counts: Counter[str] = Counter()
    while True:
        last = closing_index(tokens, index)
        for token in tokens[index : last + 1]:
            raw = [part.content for part in token.children or [token] if part.type in ("html_block", "html_inline")]
            for slash, name in _TAG.findall("".join(raw).lower()):
                if not slash and name and name not in tags.VOID:
                    stack.append(name)
                    counts[name] += 1
                elif slash and counts[name]:
                    while (closed := stack.pop()) != name:
                        counts[closed] -= 1
                    counts[name] -= 1
        if not stack or last + 1 >= end:
            return last
        index = last + 1


def read_stretch(
    tokens: Sequence[Token],
    first: int,
    last: int,
    read_directly: _ReadDirectly,
    profile: MarkdownProfile,
    warn: Warn,
    schema: Schema | None,
) -> list[Block]:
    """Return the blocks for the tokens from `first` to `last`. `read_directly` gives those not to be rendered."""
    html_profile = profile.html_profile or DEFAULT_PROFILE
    if schema is not None:
        html_profile = profile_for(checked_schema(schema), html_profile)
    renderer = _Renderer(profile, warn)
    renderer.add_blocks(tokens, first, last, read_directly)
    _escape_tags_in_prose(renderer.parts, renderer.bare_tags, html_profile)
    if renderer.placeholders:
        html_profile = html_profile.with_tag_decoder(
            _PLACEHOLDER, lambda _, element: renderer.placeholders.pop(element.get("key"))
        )
    source = _escape_unclosed_raw_text_tags("".join(renderer.parts))
    report = Reporter(lambda warning: warn(warning.code, warning.message))
    return read_html(source, report, html_profile, is_excerpt=True)


def _escape_tags_in_prose(parts: list[str], bare_tags: dict[int, str], profile: HtmlProfile) -> None:
    """Make text of the tags in prose that are never closed and could only hide words: `List<String>`, `a <select>`."""
    suspects = [index for index, name in bare_tags.items() if name in _HIDING or not profile.tag_decoder_for(name)]
    if suspects:
        closed = {name for slash, name in _TAG.findall("".join(parts).lower()) if slash}
        for index in suspects:
            if bare_tags[index] not in closed:
                parts[index] = escape_text(parts[index])


def _escape_unclosed_raw_text_tags(html: str) -> str:
    """Make text of a tag such as `<script>` that is only mentioned and never closed. It would swallow what follows."""
    closes = {found[2].lower(): found.start() for found in _RAW_TEXT_TAG.finditer(html) if found[1]}

    def checked(found: re.Match[str]) -> str:
        is_unclosed = found.start() and not found[1] and closes.get(found[2].lower(), -1) < found.start()
        return escape_text(found[0]) if is_unclosed else found[0]

    return _RAW_TEXT_TAG.sub(checked, html)


def _preserved(spaces: str) -> str:
    return f'<span style="white-space:pre-wrap">{escape_text(spaces)}</span>'


class _Renderer:
    """Renders tokens as HTML into `parts`, and keeps what each placeholder stands for."""

    def __init__(self, profile: MarkdownProfile, warn: Warn) -> None:
        self.parts: list[str] = []
        self.placeholders: dict[str, Decoded] = {}
        self.bare_tags: dict[int, str] = {}
        """The names of the start tags without attributes that stand among words, by their index in `parts`."""
        self._profile = profile
        self._warn = warn

    def add_blocks(self, tokens: Sequence[Token], first: int, last: int, read_directly: _ReadDirectly) -> None:
        index = first
        while index <= last:
            token = tokens[index]
            if index > first and token.nesting >= 0 and (made := read_directly(index)):
                self._add_placeholder(made[0])
                index = made[1]
            elif token.type == "inline":
                self._add_inline(token.children or [])
            elif token.type == "html_block":
                self.parts.append(self._raw(token))
            else:
                self.parts.append("\n" if token.hidden else self._tag(token))
                if "checked" in token.meta:
                    self.parts.append(start_tag("input", {"type": "checkbox", "checked": token.meta["checked"]}))
            index += 1

    def _add_inline(self, tokens: Sequence[Token]) -> None:
        is_prose = any(token.type == "text" and token.content.strip() for token in tokens)
        index = 0
        while index < len(tokens):
            token = tokens[index]
            if (last := self._decoded_until(tokens, index)) is not None:
                self._add_placeholder(read_inline(tokens[index : last + 1], self._profile, self._warn))
                index = last
            elif token.type == "link_open":
                self.parts.append(start_tag("a", {**token.attrs, "href": link_href(tokens, index)}))
            elif rule := _INLINE_RULES.get(token.type):
                if token.type == "html_inline" and is_prose and (tag := _BARE_TAG.fullmatch(token.content)):
                    self.bare_tags[len(self.parts)] = tag[1].lower()
                self.parts.append(rule(self, token))
            else:
                self.parts.append(self._tag(token))
            index += 1

    def _decoded_until(self, tokens: Sequence[Token], index: int) -> int | None:
        """Return the last index of what an extension's token at `index` covers; `None` if it is to be rendered."""
        token = tokens[index]
        if not token.nesting:
            return index if token.type not in _INLINE_RULES or token.type in self._profile.inline_decoders else None
        if token_name(token) not in self._profile.inline_decoders:
            return None
        current_limits().check("block_depth", token.level, f"in {token_name(token)}")
        last = closing_index(tokens, index)
        if any(inner.type == "html_inline" for inner in tokens[index:last]):
            self._warn("decoder-failed", f"{token_name(token)} has raw HTML in it, so it was read as HTML")
            return None
        return last

    def _add_placeholder(self, content: Decoded) -> None:
        self.parts += self._placeholder_tag(content), f"</{_PLACEHOLDER}>"

    def _placeholder_tag(self, content: Decoded) -> str:
        key = str(len(self.placeholders))
        self.placeholders[key] = content
        return start_tag(_PLACEHOLDER, {"key": key})

    def _tag(self, token: Token) -> str:
        if not token.tag:
            return ""
        return start_tag(token.tag, token.attrs) if token.nesting > 0 else f"</{token.tag}>"

    def _raw(self, token: Token) -> str:
        if _COMMENT.search(token.content):
            self._warn("dropped-content", "a document has no place for an HTML comment or declaration")
        return token.content

    def _text(self, token: Token) -> str:
        return _COLLAPSIBLE.sub(lambda found: _preserved(found[0]), escape_text(token.content))

    def _escape_or_reference(self, token: Token) -> str:
        return _preserved(token.content) if token.content in " \t\f\r" else self._text(token)

    def _image(self, token: Token) -> str:
        props = image_props(token)
        return start_tag("img", {"src": props.pop("url"), **props})


_INLINE_RULES: dict[str, Callable[[_Renderer, Token], str]] = {
    "text": _Renderer._text,
    "text_special": _Renderer._escape_or_reference,
    "html_inline": _Renderer._raw,
    "image": _Renderer._image,
    "softbreak": lambda renderer, token: "\n",
    "hardbreak": lambda renderer, token: "<br>",
    "code_inline": lambda renderer, token: f"<code>{escape_text(token.content)}</code>",
    "style_open": lambda renderer, token: renderer._placeholder_tag(Unwrap(styles={token.info: True})),
    "style_close": lambda renderer, token: f"</{_PLACEHOLDER}>",
}
