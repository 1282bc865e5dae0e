"""The walk over blocks that writes HTML, and what an encoder can ask of it."""

from __future__ import annotations

import re
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias, TypeVar

import attrs

from prosetree.conversions.block import Block, Inline, InlineContent, Link, Text
from prosetree.conversions.html.escaping import escape_text, start_tag
from prosetree.conversions.html.guard import Guard
from prosetree.conversions.html.levels import INDENT_CLASS
from prosetree.conversions.report import Reporter
from prosetree.errors import brief
from prosetree.limits import reserve_stack

if TYPE_CHECKING:
    from prosetree.conversions.html.profile import HtmlProfile

TagPair: TypeAlias = tuple[str, str]
BlockEncoder: TypeAlias = Callable[["EncodeContext", Block], str | None]
InlineEncoder: TypeAlias = Callable[["EncodeContext", Inline], str | None]
SpanEncoder: TypeAlias = Callable[["EncodeContext", Any], TagPair | None]
SpanFallback: TypeAlias = Callable[["EncodeContext", str, Any], TagPair | None]

_COLLAPSING = re.compile(r"[\t\r\f]|\n | [ \n]")
_FRAMES_PER_LEVEL = 12
_Result = TypeVar("_Result", str, tuple[Any, ...])


@attrs.frozen
class GroupEncoder:
    """Writes runs of siblings, such as lists. A run is the blocks in a row that have the same `key`, if not `None`.

    A block with a `listStart` begins a new run. `encode` writes the blocks and their children.
    """

    key: Callable[[Block], Hashable]
    encode: Callable[[EncodeContext, Sequence[Block]], str | None]


class EncodeContext:
    """Where the writer stands, for the encoder in hand. It is good only during that call."""

    def __init__(self, profile: HtmlProfile, report: Reporter, raw_html: bool) -> None:
        self.profile = profile
        self.raw_html = raw_html
        """Whether the caller lets preserved HTML be written as it is."""
        self._guard = Guard(report)
        self._block_id: str | None = None
        self._level = 0  # that of the siblings being written, less their own `indent`
        self._implied_level: int | None = 0  # the level that a reader gives an element here
        self._spans: dict[Hashable, tuple[TagPair, ...]] = {}

    def warn(self, code: str, message: str, block: Block | None = None) -> None:
        """Give a warning about `block`, or about the block in hand."""
        self._guard.report(code, message, block_id=block.id if block else self._block_id)

    def level_of(self, block: Block) -> int:
        """Return the level of one of the siblings in hand, counted from 0 at the top of the document."""
        level: int = self._level + block.props.get("indent", 0)
        return level

    def start_tag(self, tag: str, block: Block, attributes: Mapping[str, object] | None = None) -> str:
        """Return the start tag for `block`, with a class that gives its level where nesting would give another."""
        level = self.level_of(block)
        if level != self._implied_level:
            attributes = dict(attributes or {})
            attributes["class"] = f"{attributes.get('class') or ''} {INDENT_CLASS}{level}".lstrip()
        return start_tag(tag, attributes) if attributes else f"<{tag}>"

    def encode_blocks(self, blocks: Sequence[Block]) -> str:
        """Return siblings with their children, each run through its group's encoder."""
        written = []
        index = 0
        while index < len(blocks):
            group, key = self._group_of(blocks[index])
            end = index + 1
            html = None
            if group is not None:
                while end < len(blocks) and self._continues(blocks[end], group, key):
                    end += 1
                self._block_id = blocks[index].id
                html = self._try(str, "its group", group.encode, blocks[index:end])
            written.append("".join(map(self._encode_ungrouped, blocks[index:end])) if html is None else html)
            index = end
        return "".join(written)

    def encode_block(self, block: Block, *, level_is_given: bool = False) -> str:
        """Return one block without its children. With `level_is_given`, an element around it has said its level."""
        encoders, implied = self.profile._block_encoders, self._implied_level
        self._block_id = block.id
        if level_is_given:
            self._implied_level = self.level_of(block)
        encoder = (block.type == "unknown" and encoders.get(block.props.get("name", ""))) or encoders.get(block.type)
        try:
            html = self._try(str, block.type, encoder, block) if encoder else None
            if html is None:
                html = self._try(str, "the fallback", self.profile._block_fallback, block)
            return html or ""
        finally:
            self._implied_level = implied

    def encode_children(self, block: Block, *, nested: bool | None = False) -> str:
        """Return a block's children, for inside its element if `nested`, else for after it.

        With `nested=None`, every child states its level.
        """
        if not block.children:
            return ""
        outer = self._level, self._implied_level, self._block_id
        self._level = self.level_of(block) + 1
        reserve_stack(_FRAMES_PER_LEVEL * min(self._level, 10_000))
        if nested is not False:
            self._implied_level = self._level if nested else None
        try:
            return self.encode_blocks(block.children)
        finally:
            self._level, self._implied_level, self._block_id = outer

    def encode_text_only(self, block: Block) -> str:
        """Return a block's text, escaped, without styles, and with its line ends as they are."""
        return escape_text(block.text)

    def encode_inline(self, content: InlineContent, *, preserve_newlines: bool = False) -> str:
        """Return inline content such that a browser shows all of its white space and line breaks.

        With `preserve_newlines`, which is for the inside of `<pre>`, white space is written as it is.
        """
        pieces: list[tuple[str, tuple[TagPair, ...]]] = []
        texts: list[str] = []
        self._gather(content, (), pieces, texts, "\n" if preserve_newlines else "<br>")
        html = pieces[0][0] if len(pieces) == 1 and not pieces[0][1] else _nest(pieces)
        text = "".join(texts)
        if preserve_newlines or not text:
            return html
        if text[0] == " " or text[-1] == " " or _COLLAPSING.search(text):
            html = f'<span style="white-space: pre-wrap">{html}</span>'
        return f"{html}<br>" if text[-1] == "\n" else html

    def _gather(
        self,
        content: Iterable[Text | Link | Inline],
        around: tuple[TagPair, ...],
        pieces: list[tuple[str, tuple[TagPair, ...]]],
        texts: list[str],
        line_break: str,
    ) -> None:
        """Add each item's HTML with the tags around it to `pieces`, and what a reader sees of it to `texts`."""
        for item in content:
            if isinstance(item, Link):
                self._gather(item.content, self._link_tags(item), pieces, texts, line_break)
                continue
            if isinstance(item, Text):
                html = escape_text(item.text).replace("\n", line_break)
                texts.append(item.text)
            else:
                html = self._encode_atom(item)
                texts.append("\ufffc")
            if html:
                pieces.append((html, around + self._style_tags(item.styles) if item.styles else around))

    def _encode_atom(self, item: Inline) -> str:
        encoders = self.profile._inline_encoders
        name = item.props.get("name", "") if item.type == "unknownInline" else item.type
        encoder = encoders.get(name) or encoders.get(item.type)
        html = self._try(str, item.type, encoder, item) if encoder else None
        if html is None:
            self.warn("dropped-content", f"HTML has no form for the inline node {name!r}")
        return escape_text(item.text) if html is None else html

    def _link_tags(self, link: Link) -> tuple[TagPair, ...]:
        href = self._guard.checked_link(link.href, self.profile._link_validator, self.warn)
        return () if href is None else self._span_tags("link", {"href": href, "title": link.title})

    def _style_tags(self, styles: Mapping[str, Any]) -> tuple[TagPair, ...]:
        key = tuple(styles.items())
        pairs = self._spans.get(key)
        if pairs is None:
            warnings = self._guard.warning_count
            pairs = tuple([pair for name, value in styles.items() for pair in self._span_tags(name, value)])
            if warnings == self._guard.warning_count:
                self._spans[key] = pairs
        return pairs

    def _span_tags(self, name: str, value: object) -> tuple[TagPair, ...]:
        encoder = self.profile._span_encoders.get(name)
        pair = self._try(tuple, name, encoder, value) if encoder else None
        if pair is None:
            pair = self._try(tuple, "the fallback", self.profile._span_fallback, name, value)
        return (pair,) if pair and pair != ("", "") else ()

    def _group_of(self, block: Block) -> tuple[GroupEncoder | None, Hashable]:
        for group in self.profile._group_encoders.values():
            if (key := self._key(group, block)) is not None:
                return group, key
        return None, None

    def _continues(self, block: Block, group: GroupEncoder, key: Hashable) -> bool:
        return block.props.get("listStart") is None and self._key(group, block) == key

    def _key(self, group: GroupEncoder, block: Block) -> Hashable:
        try:
            return group.key(block)
        except Exception as error:
            self.warn("encoder-failed", f"a group's key raised {self._guard.explain(error)}", block)
            return None

    def _encode_ungrouped(self, block: Block) -> str:
        if "listType" in block.props:
            self.warn("dropped-prop", f"no group encoder wrote the listType {block.props['listType']!r}", block)
        return self.encode_block(block) + self.encode_children(block)

    def _try(self, kind: type[_Result], what: str, encoder: Callable[..., object], *values: object) -> _Result | None:
        """Return what an encoder gives, if that is a `kind`. Its failure is a warning, and `None`."""
        try:
            result = encoder(self, *values)
            if result is None or (isinstance(result, kind) and (kind is str or _is_tag_pair(result))):
                return result
            raise TypeError(f"it returned {brief(result)}")
        except Exception as error:
            reason = self._guard.explain(error)
        self.warn("encoder-failed", f"the encoder for {what} raised {reason}")
        return None


def _is_tag_pair(value: Sequence[object]) -> bool:
    return len(value) == 2 and isinstance(value[0], str) and isinstance(value[1], str)


def _nest(pieces: list[tuple[str, tuple[TagPair, ...]]]) -> str:
    """Join pieces with their tags properly nested: a tag that opens earlier, or else lasts longer, is outside."""
    written: list[str] = []
    opened: list[TagPair] = []
    for index, (html, pairs) in enumerate(pieces):
        if opened:
            kept = 0
            while kept < len(opened) and opened[kept] in pairs:
                kept += 1
            while len(opened) > kept:
                written.append(opened.pop()[1])
        if pairs:
            opening = [pair for pair in pairs if pair not in opened] if opened else pairs
            if len(opening) > 1:
                opening = sorted(opening, key=lambda pair: -_reach(pieces, index, pair))
            for pair in opening:
                written.append(pair[0])
                opened.append(pair)
        written.append(html)
    while opened:
        written.append(opened.pop()[1])
    return "".join(written)


def _reach(pieces: list[tuple[str, tuple[TagPair, ...]]], index: int, pair: TagPair) -> int:
    while index < len(pieces) and pair in pieces[index][1]:
        index += 1
    return index
