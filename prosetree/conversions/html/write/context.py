"""The walk over blocks that writes HTML, and what an encoder can ask of it.

HTML can nest blocks only in list items and quotes, but any block may have children. So the walk keeps two levels: the
one that the blocks in hand really have, and the one that a reader would infer from the elements around them. Where they
differ, the start tag states the real one in a class, which `read.levels` turns back into nesting.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import Any, Protocol, TypeAlias, TypeVar

import attrs

from prosetree.conversions.blocks.anchors import ANCHORS
from prosetree.conversions.blocks.model import Block, Inline, InlineContent, Link, Table, Text
from prosetree.conversions.html.dom.values import DIRECTIONS, INDENT_CLASS
from prosetree.conversions.html.guard import Guard, LinkValidator
from prosetree.conversions.html.write.escaping import escape_text, start_tag
from prosetree.conversions.html.write.spans import Piece, TagPair, nest, with_white_space_shown
from prosetree.conversions.report import Reporter
from prosetree.errors import brief
from prosetree.limits import SHALLOW, current_limits, reserve_stack
from prosetree.schema.blocks.definitions import LATER_TYPES

BlockEncoder: TypeAlias = Callable[["EncodeContext", Block], str | None]
InlineEncoder: TypeAlias = Callable[["EncodeContext", Inline], str | None]
SpanEncoder: TypeAlias = Callable[["EncodeContext", Any], TagPair | None]
SpanFallback: TypeAlias = Callable[["EncodeContext", str, Any], TagPair | None]

_FRAMES_PER_LEVEL = 12
_Value = TypeVar("_Value")


@attrs.frozen
class GroupEncoder:
    """Writes runs of siblings, such as lists. A run is the blocks in a row that have the same `key`, if not `None`.

    A block with a `listStart` begins a new run. `encode` writes the blocks and their children.
    """

    key: Callable[[Block], Hashable]
    encode: Callable[[EncodeContext, Sequence[Block]], str | None]


class EncodingProfile(Protocol):
    """The part of an `HtmlProfile` that the walk needs."""

    @property
    def _block_encoders(self) -> Mapping[str, BlockEncoder]: ...
    @property
    def _inline_encoders(self) -> Mapping[str, InlineEncoder]: ...
    @property
    def _span_encoders(self) -> Mapping[str, SpanEncoder]: ...
    @property
    def _group_encoders(self) -> Mapping[str, GroupEncoder]: ...
    @property
    def _blocks_with_children(self) -> frozenset[str]: ...
    @property
    def _block_fallback(self) -> BlockEncoder: ...
    @property
    def _span_fallback(self) -> SpanFallback: ...
    @property
    def _link_validator(self) -> LinkValidator: ...


class EncodeContext:
    """Where the writer stands, for the encoder in hand. It is good only during that call."""

    def __init__(self, profile: EncodingProfile, report: Reporter, raw_html: bool) -> None:
        self.profile: Any = profile
        """The `HtmlProfile` in force."""
        self._rules = profile
        self.raw_html = raw_html
        """Whether the caller lets preserved HTML be written as it is."""
        self._guard = Guard(report)
        self._block_id: str | None = None
        self._is_in_link = False  # whether the inline node in hand is
        self._holder: Block | None = None  # the block whose own encoder is running
        self._level = 0  # that of the siblings being written, less their own `indent`
        self._implied_level: int | None = 0  # the level that a reader gives an element here
        self._may_be_rtl = False  # whether an element around here may have turned the direction
        self._names: list[str] = []  # those of the block in hand that are not written yet
        self._written_names: set[str] = set()
        self._groups = tuple(profile._group_encoders.values())
        self._block_encoders = profile._block_encoders
        # The tags for each link and set of styles so far, unless they gave a warning, which must be given again.
        self._tags: dict[Hashable, tuple[TagPair, ...]] = {}

    def warn(self, code: str, message: str, block: Block | None = None) -> None:
        """Give a warning about `block`, or about the block in hand."""
        self._guard.report(code, message, block_id=block.id if block else self._block_id)

    def level_of(self, block: Block) -> int:
        """Return the level of one of the siblings in hand, counted from 0 at the top of the document."""
        level: int = self._level + block.props.get("indent", 0)
        return level

    def start_tag(self, tag: str, block: Block, attributes: Mapping[str, object] | None = None) -> str:
        """Return the start tag for `block`, with its direction, its anchor, and its level where that is needed."""
        if block.props or self._may_be_rtl:
            attributes = self._with_place(block, attributes)
        if level := self._stated_level(block):
            attributes = dict(attributes or {})
            attributes["class"] = f"{attributes.get('class') or ''} {level}".lstrip()
        return start_tag(tag, attributes) if attributes else f"<{tag}>"

    def _with_place(self, block: Block, attributes: Mapping[str, object] | None) -> Mapping[str, object] | None:
        if direction := self._stated_direction(block):
            attributes = {**(attributes or {}), "dir": direction}
        if self._names and block is self._holder and "id" not in (attributes or ()):
            attributes = {**(attributes or {}), "id": self._names.pop()}
        return attributes

    def _stated_direction(self, block: Block) -> str | None:
        """Return the `dir` for an element that is about to be written for `block`, if it needs one."""
        direction: str = block.props.get("dir", "")
        if direction not in DIRECTIONS:
            return "ltr" if self._may_be_rtl else None
        self._may_be_rtl = self._may_be_rtl or direction != "ltr"
        return direction

    def _stated_level(self, block: Block) -> str | None:
        """Return the class that states a block's level, unless a reader would infer the right one."""
        level = self._level + block.props.get("indent", 0)
        return None if level == self._implied_level else f"{INDENT_CLASS}{level}"

    def _encode_apart(self, blocks: Sequence[Block]) -> str:
        """Return blocks whose levels count from 0 again, as those in a table cell do."""
        outer = self._level, self._implied_level, self._block_id
        self._level = self._implied_level = 0
        try:
            return self.encode_blocks(blocks)
        finally:
            self._level, self._implied_level, self._block_id = outer

    def encode_blocks(self, blocks: Sequence[Block]) -> str:
        """Return siblings with their children, each run through its group's encoder."""
        written = []
        index, count, may_be_rtl = 0, len(blocks), self._may_be_rtl
        while index < count:
            start, html = index, None
            index += 1
            for group in self._groups:
                if (key := self._key(group, blocks[start])) is not None:
                    while (
                        index < count
                        and "listStart" not in blocks[index].props
                        and self._key(group, blocks[index]) == key
                    ):
                        index += 1
                    self._block_id = blocks[start].id
                    html = self._markup("its group", group.encode, blocks[start:index])
                    break
            if html is not None:
                written.append(html)
                self._may_be_rtl = may_be_rtl
                continue
            for block in blocks[start:index]:
                if "listType" in block.props:
                    self.warn("dropped-prop", f"no group encoder wrote the listType {block.props['listType']!r}", block)
                written.append(self.encode_block(block))
                if block.children:
                    self._may_be_rtl = may_be_rtl
                    written.append(self.encode_children(block))
                self._may_be_rtl = may_be_rtl
        return "".join(written)

    def encode_block(self, block: Block, *, level_is_given: bool = False) -> str:
        """Return one block without its children. With `level_is_given`, an element around it has said its level."""
        self._block_id = block.id
        encoder = self._block_encoders.get(block.type)
        if block.type == "unknown":
            encoder = self._block_encoders.get(block.props.get("name", ""), encoder)
        implied = self._implied_level
        if level_is_given:
            self._implied_level = self._level + block.props.get("indent", 0)
        holder, self._holder = self._holder, block
        names, self._names = self._names, self._new_names(block) if ANCHORS in block.props else []
        html = self._markup(block.type, encoder, block) if encoder else None
        self._holder = holder
        if html is None:
            html = self._markup("the fallback", self._rules._block_fallback, block) or ""
        if self._names:  # an element has only one id
            html = "".join([f"{start_tag('a', {'id': name})}</a>" for name in self._names]) + html
        self._implied_level, self._names = implied, names
        return html

    def _new_names(self, block: Block) -> list[str]:
        """Return the names of a block that no block before it had, as after it was split in two."""
        given = block.props[ANCHORS]
        if not isinstance(given, list) or not all(isinstance(name, str) and name for name in given):
            self.warn("dropped-prop", f"the anchors {brief(given)} are not a list of names")
            return []
        names = [name for name in dict.fromkeys(given) if name not in self._written_names]
        self._written_names.update(names)
        return names

    def _take_names(self, names: list[str]) -> bool:
        """Note that the caller writes these names, and return true, unless one is written already or is there twice."""
        are_new = self._written_names.isdisjoint(names) and len(set(names)) == len(names)
        if are_new:
            self._written_names.update(names)
        return are_new

    def encode_children(self, block: Block, *, nested: bool | None = False) -> str:
        """Return a block's children, for inside its element if `nested`, else for after it.

        With `nested=None`, every child states its level.
        """
        if not block.children or (block is not self._holder and self._holds_its_children(block)):
            return ""
        outer = self._level, self._implied_level, self._block_id
        self._level = self.level_of(block) + 1
        if self._level > SHALLOW:
            reserve_stack(_FRAMES_PER_LEVEL * min(self._level, current_limits().block_depth))
        if nested is not False:
            self._implied_level = self._level if nested else None
        try:
            return self.encode_blocks(block.children)
        finally:
            self._level, self._implied_level, self._block_id = outer

    def _holds_its_children(self, block: Block) -> bool:
        """Tell whether a block's own encoder writes its children, inside its element."""
        name = block.props.get("name") if block.type == "unknown" else block.type
        return name in self._rules._blocks_with_children and (name == block.type or name not in LATER_TYPES)

    def encode_text_only(self, block: Block) -> str:
        """Return a block's text, escaped, without styles, and with its line ends as they are."""
        return escape_text(block.text)

    def encode_inline(self, content: InlineContent | Table, *, preserve_newlines: bool = False) -> str:
        """Return inline content such that a browser shows all of its white space and line breaks.

        With `preserve_newlines`, which is for the inside of `<pre>`, white space is written as it is.
        """
        if len(content) == 1 and isinstance(only := content[0], Text) and not only.styles:
            text, html = only.text, escape_text(only.text)
            if "\n" in text and not preserve_newlines:
                html = html.replace("\n", "<br>")
        else:
            text, html = self._encode_runs(content, "\n" if preserve_newlines else "<br>")
        return html if preserve_newlines else with_white_space_shown(html, text)

    def _encode_runs(self, content: InlineContent | Table, line_break: str) -> tuple[str, str]:
        """Return what a reader sees of `content`, with a placeholder for each inline node, and its HTML."""
        texts: list[str] = []
        pieces: list[Piece] = []
        for outer in content:
            items, around = (outer.content, self._link_tags(outer)) if isinstance(outer, Link) else ((outer,), ())
            for item in items:
                if isinstance(item, Text):
                    texts.append(item.text)
                    html = escape_text(item.text).replace("\n", line_break)
                else:
                    self._is_in_link = bool(around)
                    html = self._encode_atom(item)
                    texts.append("\ufffc" if html else "")
                if html:
                    pieces.append((html, around + self._style_tags(item.styles) if item.styles else around))
        return "".join(texts), nest(pieces)

    def _encode_atom(self, item: Inline) -> str:
        encoders = self._rules._inline_encoders
        name = item.props.get("name", "") if item.type == "unknownInline" else item.type
        encoder = encoders.get(name) or encoders.get(item.type)
        html = self._markup(item.type, encoder, item) if encoder else None
        if html is None:
            self.warn("dropped-content", f"HTML has no form for the inline node {name!r}")
        return escape_text(item.text) if html is None else html

    def _link_tags(self, link: Link) -> tuple[TagPair, ...]:
        pairs = self._tags.get((link.href, link.title))
        if pairs is None:
            warnings = self._guard.warning_count
            href = self._guard.checked_link(link.href, self._rules._link_validator, self.warn)
            pairs = () if href is None else self._span_tags("link", {"href": href, "title": link.title})
            if warnings == self._guard.warning_count:
                self._tags[link.href, link.title] = pairs
        return pairs

    def _style_tags(self, styles: Mapping[str, Any]) -> tuple[TagPair, ...]:
        key = tuple(styles.items())
        pairs = self._tags.get(key)
        if pairs is None:
            warnings = self._guard.warning_count
            pairs = tuple([pair for name, value in key for pair in self._span_tags(name, value)])
            if warnings == self._guard.warning_count:
                self._tags[key] = pairs
        return pairs

    def _span_tags(self, name: str, value: object) -> tuple[TagPair, ...]:
        encoder = self._rules._span_encoders.get(name)
        pair = self._tag_pair(name, encoder, value) if encoder else None
        if pair is None:
            pair = self._tag_pair("the fallback", lambda _, each: self._rules._span_fallback(self, name, each), value)
        return (pair,) if pair and pair != ("", "") else ()

    def _key(self, group: GroupEncoder, block: Block) -> Hashable:
        try:
            return group.key(block)
        except Exception as error:
            self._block_id = block.id
            self._failed("a group's key", error)
            return None

    def _markup(self, what: str, encoder: Callable[[EncodeContext, _Value], object], value: _Value) -> str | None:
        """Return the HTML that an encoder gives. Its failure is a warning, and `None`."""
        try:
            html = encoder(self, value)
            if isinstance(html, str) or html is None:
                return html
            raise TypeError(f"it returned {brief(html)}, not HTML")
        except Exception as error:
            self._failed(what, error)
        return None

    def _tag_pair(self, what: str, encoder: SpanEncoder, value: object) -> TagPair | None:
        try:
            pair = encoder(self, value)
            if pair is None:
                return None
            if not isinstance(pair, str) and len(pair) == 2 and isinstance(pair[0], str) and isinstance(pair[1], str):
                return pair[0], pair[1]
            raise TypeError(f"it returned {brief(pair)}, not two tags")
        except Exception as error:
            self._failed(what, error)
        return None

    def _failed(self, what: str, error: Exception) -> None:
        self.warn("encoder-failed", f"the encoder for {what} raised {self._guard.explain(error)}")
