"""Inline tokens to inline content."""

from collections.abc import Callable, Mapping, Sequence
from itertools import groupby
from operator import itemgetter
from typing import Any, TypeAlias

import attrs
from markdown_it.common.utils import unescapeAll
from markdown_it.token import Token

import prosetree.conversions.markdown.content  # noqa: F401 (before its modules, or two threads can deadlock)
from prosetree.conversions.blocks.model import Inline, InlineContent, Link, Text, inline_content, runs
from prosetree.conversions.markdown.content.syntax import READY_INLINE
from prosetree.conversions.markdown.profile import MarkdownProfile, try_decoder
from prosetree.conversions.markdown.read.bare_links import BARE
from prosetree.conversions.markdown.urls import autolink_url
from prosetree.conversions.report import Warn
from prosetree.conversions.safety import is_safe_url
from prosetree.limits import current_limits
from prosetree.schema.values import EMPTY, FlatDict

_STYLES = {"strong": "bold", "em": "italic", "s": "strike"}
_Target: TypeAlias = tuple[str, str | None]
_Found: TypeAlias = tuple[Text | Inline, _Target | None]


def closing_index(tokens: Sequence[Token], index: int) -> int:
    """Return the index of the token that closes the one at `index`, which is `index` if that opens nothing."""
    depth: int = tokens[index].nesting
    while depth > 0 and index + 1 < len(tokens):
        index += 1
        depth += tokens[index].nesting
    return index


def token_name(token: Token) -> str:
    """Return the name by which a profile knows a token, which is its type without "_open"."""
    return token.type.removesuffix("_open")


def link_href(tokens: Sequence[Token], index: int) -> str:
    """Return the address of the link that opens at `index`."""
    href = str(tokens[index].attrs["href"])
    return autolink_url(href) if tokens[index].markup == "autolink" else href


def image_props(token: Token) -> dict[str, Any]:
    """Return the props of an image token, without an empty `alt` or `title`."""
    props = {"url": token.attrs["src"], "alt": _plain_text(token), "title": token.attrs.get("title")}
    return {name: value for name, value in props.items() if value or name == "url"}


def _plain_text(token: Token) -> str:
    if token.type == "image":
        return "".join(map(_plain_text, token.children or ()))
    if token.tag == "br":
        return "\n"
    return unescapeAll(token.content) if token.info == BARE else token.content


def read_inline(tokens: Sequence[Token], profile: MarkdownProfile, warn: Warn) -> InlineContent:
    """Return the content for tokens among which there is no raw HTML."""
    if len(tokens) == 1 and tokens[0].type == "text":
        return (Text(tokens[0].content),)
    return _InlineReader(tokens, profile, warn).read()


def _linked(found: list[_Found]) -> InlineContent:
    content: list[Text | Link | Inline] = []
    for link, group in groupby(found, itemgetter(1)):
        items = [item for item, _ in group]
        content += items if link is None else [Link(link[0], items, link[1])]
    return tuple(content)


class _InlineReader:
    """Walks a flat list of tokens with the styles and the link that are in force.

    An opening token pushes them onto `_outer`, and its closing token restores them. Text gathers in `_text` until they
    change, and then joins `_found`.
    """

    def __init__(self, tokens: Sequence[Token], profile: MarkdownProfile, warn: Warn) -> None:
        self._tokens = tokens
        self._decoders = profile.inline_decoders
        self._warn = warn
        self._found: list[_Found] = []
        self._text: list[str] = []
        self._styles: Mapping[str, Any] = EMPTY
        self._link: _Target | None = None
        self._outer: list[tuple[Token, int, Mapping[str, Any], _Target | None]] = []

    def read(self) -> InlineContent:
        for index, token in enumerate(self._tokens):
            if token.type == "text":
                self._text.append(token.content)
            elif token.nesting > 0:
                self._open(index)
            elif token.nesting < 0:
                self._flush()
                opener, start, self._styles, self._link = self._outer.pop()
                if self._decoders and token_name(opener) in self._decoders:
                    self._decode(opener, start)
            elif token.type in self._decoders:
                self._decode_leaf(token)
            else:
                _LEAVES.get(token.type, _InlineReader._unknown)(self, token)
        self._flush()
        return _linked(self._found)

    def _decode_leaf(self, token: Token) -> None:
        self._flush()
        start = len(self._found)
        if rule := _LEAVES.get(token.type):
            rule(self, token)
            self._flush()
        if not self._decode(token, start) and not rule:
            self._unknown(token)

    def _decode(self, token: Token, start: int) -> bool:
        """Offer what was found from `start` on to the token's decoder, and tell whether it replaced that."""
        current_limits().check("block_depth", len(self._outer), f"in {token_name(token)}")

        def call() -> InlineContent | None:
            result = self._decoders[token_name(token)](token, _linked(self._found[start:]))
            return None if result is None else inline_content([result] if isinstance(result, Inline) else result)

        content = try_decoder(call, token_name(token), self._warn)
        if content is not None:
            del self._found[start:]
            for item, link in runs(content):
                target = self._link if link is None else self._target(link.href, link.title)
                self._found.append((attrs.evolve(item, styles={**self._styles, **item.styles}), target))
        return content is not None

    def _flush(self) -> None:
        if self._text:
            if text := "".join(self._text):
                self._found.append((Text(text, self._styles), self._link))
            self._text = []

    def _add(self, item: Text | Inline) -> None:
        self._flush()
        self._found.append((item, self._link))

    def _open(self, index: int) -> None:
        token = self._tokens[index]
        self._flush()
        self._outer.append((token, len(self._found), self._styles, self._link))
        name = token_name(token)
        if name == "link":
            title = token.attrs.get("title")
            self._link = self._target(link_href(self._tokens, index), None if title is None else str(title))
            if self._tokens[index + 1].type == "link_close":
                self._warn("dropped-content", f"the link to {token.attrs['href']!r} has no text")
        elif style := token.info if name == "style" else _STYLES.get(name):
            self._styles = FlatDict({**self._styles, style: True})
        elif name not in self._decoders:
            self._warn("unknown-token", f"the profile has no decoder for {name}; its content is kept")

    def _target(self, href: str, title: str | None) -> _Target | None:
        if not href:
            self._warn("dropped-style", "a link has no URL; its text is kept")
        elif not is_safe_url(href):
            self._warn("unsafe-url", f"the link to {href[:60]!r} could run a script; its text is kept")
        else:
            return href, title
        return None

    def _escape_or_reference(self, token: Token) -> None:
        """Add an escape or a reference. As in HTML, a line end is a space, unless it is first or follows one."""
        if token.content != "\n":
            self._text.append(token.content)
        elif (self._text or self._found) and not "".join(self._text[-1:]).endswith(" "):
            self._text.append(" ")

    def _code(self, token: Token) -> None:
        self._add(Text(token.content, {**self._styles, "code": True}))

    def _image(self, token: Token) -> None:
        props = image_props(token)
        if is_safe_url(props["url"], media=True):
            self._add(Inline("inlineImage", props, self._styles))
        else:
            self._warn("unsafe-url", f"the image at {props['url'][:60]!r} could run a script; its description is kept")
            self._text.append(props.get("alt", ""))

    def _ready(self, token: Token) -> None:
        item = token.meta["item"]
        self._add(attrs.evolve(item, styles={**self._styles, **item.styles}) if self._styles else item)

    def _unknown(self, token: Token) -> None:
        self._warn("unknown-token", f"the profile has no decoder for {token.type}; its text is kept")
        self._text.append(token.content)


_LEAVES: dict[str, Callable[[_InlineReader, Token], None]] = {
    "text_special": _InlineReader._escape_or_reference,
    "softbreak": lambda reader, token: reader._text.append(" "),
    "hardbreak": lambda reader, token: reader._text.append("\n"),
    "code_inline": _InlineReader._code,
    "image": _InlineReader._image,
    READY_INLINE: _InlineReader._ready,
}
