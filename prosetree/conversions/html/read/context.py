"""The walk over parsed HTML, and what a tag decoder can ask of it.

The walk keeps two things: the format that is in force, which elements inherit as in CSS, and the flow that gathers text
into blocks. For each element it calls the tag's decoder. A decoder either answers `Unwrap`, and the walk goes on into
the children with a changed format; or it reads the children itself, into a new flow, and returns what it made of them.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, Protocol, TypeAlias, get_args

import attrs

from prosetree.conversions.blocks.model import Block, Inline, InlineContent, Link, Text
from prosetree.conversions.html.dom import Element, HtmlNode, TextNode, tags
from prosetree.conversions.html.dom.css import StyleSheet
from prosetree.conversions.html.dom.values import INDENT_CLASS
from prosetree.conversions.html.guard import Guard, LinkValidator
from prosetree.conversions.html.read.anchors import Anchors, names_of
from prosetree.conversions.html.read.appearance import PLAIN, Appearance, appearance_of
from prosetree.conversions.html.read.direction import directed
from prosetree.conversions.html.read.flattening import flatten, loses_structure, trim
from prosetree.conversions.html.read.flow import Flow, Format, WhiteSpace
from prosetree.conversions.html.read.levels import at_level, nest_by_level, with_props
from prosetree.conversions.report import Reporter
from prosetree.errors import FormatError, brief
from prosetree.limits import SHALLOW, reserve_stack
from prosetree.schema.blocks.spec import ALIGNMENTS
from prosetree.schema.values import EMPTY, freeze

_INDENT = re.compile(rf"(?<!\S){INDENT_CLASS}([0-9]{{1,4}})(?!\S)")
_FRAMES_PER_ELEMENT = 12


@attrs.frozen(kw_only=True)
class Unwrap:
    """A decoder's answer that its element's content is to be read in its place, as that of `<b>` or `<div>` is.

    `styles` are added to those around it, and a style of `None` is turned off. `link` is (href, title). With `block`,
    the content stands on lines of its own. `children` are read instead of the element's own. The element's CSS has the
    last word on all of these.
    """

    styles: Mapping[str, Any] = attrs.field(default=EMPTY, converter=freeze)
    link: tuple[str, str | None] | None = None
    block: bool = False
    white_space: WhiteSpace | None = None
    alignment: str | None = None
    children: Sequence[HtmlNode] | None = None

    def __attrs_post_init__(self) -> None:
        if self.link is not None and not (isinstance(self.link, tuple) and len(self.link) == 2):
            wrong = "link"
        elif self.white_space is not None and self.white_space not in get_args(WhiteSpace):
            wrong = "white_space"
        elif self.alignment is not None and self.alignment not in ALIGNMENTS:
            wrong = "alignment"
        elif self.children is not None and not all(isinstance(node, HtmlNode) for node in self.children):
            wrong = "children"
        else:
            return
        raise FormatError(f"Unwrap cannot have the {wrong} {brief(getattr(self, wrong))}")


Content: TypeAlias = Block | Text | Link | Inline | str
Decoded: TypeAlias = Content | Sequence[Content] | Unwrap | None
TagDecoder: TypeAlias = Callable[["DecodeContext", Element], Decoded]


class DecodingProfile(Protocol):
    """The part of an `HtmlProfile` that the walk needs."""

    @property
    def _tag_decoders(self) -> Mapping[str, tuple[TagDecoder, ...]]: ...
    @property
    def _schema_props(self) -> frozenset[str]: ...
    @property
    def _unknown_tags(self) -> TagDecoder: ...
    @property
    def _link_validator(self) -> LinkValidator: ...


class DecodeContext:
    """Where the reader stands, for the decoder of the element in hand. It is good only during that call."""

    def __init__(
        self, source: str, root: Element, sheet: StyleSheet, profile: DecodingProfile, report: Reporter
    ) -> None:
        self.source = source
        """The whole text that is being read, which offsets index."""
        self.profile: Any = profile
        """The `HtmlProfile` in force."""
        self._rules = profile
        self._flow = Flow()
        self._format = Format()
        self._sheet = sheet
        self._guard = Guard(report)
        self._path = [root]
        self._lists: list[Element] = []
        self._running: TagDecoder | None = None
        self._forced_white_space: WhiteSpace | None = None
        self._anchors = Anchors(set())
        self._refusal: Callable[[Sequence[Content] | Unwrap], str | None] | None = None
        self._refused: set[tuple[Element, int]] = set()
        if (appearance := appearance_of(root, sheet)).direction:
            self._format = directed(self._format, root, appearance)

    @property
    def parent_tag(self) -> str | None:
        """The tag of the element around this one; `None` at the top."""
        return self._path[-2].tag if len(self._path) > 2 else None

    @property
    def list_tag(self) -> str | None:
        """The tag of the innermost list that this element is, or is in."""
        return self._lists[-1].tag if self._lists else None

    @property
    def alignment(self) -> str | None:
        """The `textAlignment` that this element has or inherits."""
        return self._format.alignment or None

    @property
    def offset(self) -> int:
        """Where this element starts in `source`."""
        return self._path[-1].start

    @property
    def is_block_context(self) -> bool:
        """Whether this element stands among blocks, rather than in a line of text, a cell or a caption."""
        return not (self._flow.inline_only or self._flow.line) and (self.parent_tag or "body") in tags.CONTAINERS

    def raw_slice_of(self, node: HtmlNode) -> str:
        """Return a node exactly as the source has it."""
        return self.source[node.start : node.end]

    def tag_decoder_for(self, tag: str) -> TagDecoder | None:
        """Return the decoder for `tag`. Asked by that tag's own decoder, it is the one that this replaced."""
        history = self._rules._tag_decoders.get(tag.lower(), ())
        if tag.lower() == self._path[-1].tag and self._running in history:
            history = history[: history.index(self._running)]
        return (lambda _, element: self._call(history[-1], element)) if history else None

    def warn(self, code: str, message: str, node: HtmlNode | None = None) -> None:
        """Give a warning at the offsets of `node`, or of this element."""
        place = node or self._path[-1]
        self._guard.report(code, message, start=place.start, end=place.end)

    def decode_blocks(self, nodes: Iterable[HtmlNode], template: Block | None = None) -> list[Block]:
        """Return `nodes` as blocks. Loose inline content makes paragraphs, or blocks of `template`'s type and props."""
        return self._lay_out(nodes, Flow(template, inline_only=self._flow.inline_only))

    def decode_inline(self, nodes: Iterable[HtmlNode]) -> InlineContent:
        """Return `nodes` as a browser shows them in a block of their own. Blocks among them become lines."""
        return self._flatten(self._lay_out(nodes, Flow(inline_only=True)))

    def collect_inline_text(
        self,
        nodes: Iterable[HtmlNode],
        *,
        trim_edges: bool = False,
        trim_single_trailing_newline: bool = False,
        collapse_internal_spaces: bool = False,
    ) -> InlineContent:
        """Return `nodes` as inline content with the white space of the source, less what the options take away."""
        outer = self._forced_white_space
        self._forced_white_space = "normal" if collapse_internal_spaces else "pre"
        try:
            content = self._flatten(self._lay_out(nodes, Flow(inline_only=True, keeps_edges=True)))
        finally:
            self._forced_white_space = outer
        return trim(content, edges=trim_edges, final_newline=trim_single_trailing_newline)

    @contextmanager
    def inside(self, element: Element) -> Iterator[bool]:
        """Stand in a child that this decoder reads itself, so that its CSS counts. Gives whether it is shown."""
        outer, appearance = self._format, appearance_of(element, self._sheet)
        self._path.append(element)
        self._format = appearance.applied_to(directed(outer, element, appearance) if appearance.direction else outer)
        try:
            if appearance.display == "none":
                self.drop_hidden(element)
            elif self._anchors.wanted:
                self._anchors.meet(element)
            yield appearance.display != "none"
        finally:
            self._path.pop()
            self._format = outer

    def drop_hidden(self, node: HtmlNode) -> None:
        """Warn that `node` is left out, if there is anything in it."""
        if node.text.strip() or (isinstance(node, Element) and (node.tag == "img" or any(node.find_all("img")))):
            what = f"<{node.tag}>" if isinstance(node, Element) else "this text"
            self.warn("dropped-content", f"{what} is not shown, so it was left out", node)

    def _has_room_for(self, prop: str) -> bool:
        """Tell whether the schema can hold a prop that the block schema lacks, such as "image.height"."""
        return prop in self._rules._schema_props

    def _decode_apart(self, nodes: Iterable[HtmlNode]) -> list[Block]:
        """Return blocks that take neither their alignment nor their levels from outside, as those in a table cell."""
        outer, self._format = self._format, self._format.copy()
        self._format.alignment = ""
        try:
            return nest_by_level(self._lay_out(nodes, Flow()))
        finally:
            self._format = outer

    def _lay_out(self, nodes: Iterable[HtmlNode], flow: Flow) -> list[Block]:
        outer, self._flow = self._flow, flow
        flow.anchors = None if flow.inline_only else self._anchors
        try:
            self._read(nodes)
            return flow.finish()
        finally:
            self._flow = outer

    def _flatten(self, blocks: Sequence[Block]) -> InlineContent:
        if loses_structure(blocks):
            self.warn("flattened-blocks", f"<{self._path[-1].tag}> holds only text, so its blocks became lines")
        return flatten(blocks)

    def _read(self, nodes: Iterable[HtmlNode]) -> None:
        for node in nodes:
            if not isinstance(node, TextNode):
                self._read_element(node)
            elif (format := self._format).visible:
                self._flow.add_text(node.text, format, self._forced_white_space or format.white_space)
            else:
                self.drop_hidden(node)

    def _read_element(self, element: Element) -> None:
        tag, path = element.tag, self._path
        appearance = appearance_of(element, self._sheet) if element.attrs or tag == "table" else PLAIN
        if appearance.display == "none" or (tag in tags.VOID and not self._is_visible(appearance)):
            self.drop_hidden(element)
            return
        if self._anchors.wanted and ("id" in element.attrs or "name" in element.attrs):
            if tag in tags.BLOCKS and not self._anchors.wanted.isdisjoint(names_of(element)):
                self._flow.end_line()
            self._anchors.meet(element)
        outer = self._format
        around = directed(outer, element, appearance) if appearance.direction else outer
        path.append(element)
        if len(path) > SHALLOW:
            reserve_stack(_FRAMES_PER_ELEMENT * len(path))
        if is_list := tag in tags.LISTS:
            self._lists.append(element)
        try:
            if appearance is not PLAIN:
                self._format = appearance.applied_to(around)
            history = self._rules._tag_decoders.get(tag) or (self._rules._unknown_tags,)
            decoded = self._decode(history[-1], element) if self._refusal is None else self._checked(history, element)
            if isinstance(decoded, Unwrap):
                self._unwrap(element, decoded, appearance, around)
            elif decoded is not None:
                self._add(element, decoded)
        finally:
            self._format = outer
            path.pop()
            if is_list:
                self._lists.pop()

    def _is_visible(self, appearance: Appearance) -> bool:
        return self._format.visible if appearance.visible is None else appearance.visible

    def _call(self, decoder: TagDecoder, element: Element) -> Decoded:
        outer, self._running = self._running, decoder
        try:
            return decoder(self, element)
        finally:
            self._running = outer

    def _checked(self, history: tuple[TagDecoder, ...], element: Element) -> Sequence[Content] | Unwrap | None:
        """Return the answer of the latest of a tag's decoders that the schema does not refuse."""
        assert self._refusal is not None
        for index in reversed(range(len(history))):
            if (element, index) not in self._refused:  # an element is read again if one around it is refused
                decoded = self._decode(history[index], element)
                reason = None if decoded is None else self._refusal(decoded)
                if reason is None:
                    return decoded
                self._refused.add((element, index))
                self.warn("decoder-failed", f"<{element.tag}> was read without its decoder: {reason}")
        return Unwrap(block=element.tag in tags.BLOCKS)

    def _decode(self, decoder: TagDecoder, element: Element) -> Sequence[Content] | Unwrap | None:
        outer, self._running = self._running, decoder
        try:
            decoded = decoder(self, element)
            if decoded is None or isinstance(decoded, Unwrap):
                return decoded
            # An item is the first block in it, which has its direction already.
            if self._format.is_rtl and isinstance(decoded, Block) and element.tag != "li":
                decoded = with_props(decoded, dir="rtl")
            if isinstance(decoded, Content):
                return [decoded]
            items = list(decoded)
            for item in items:
                if not isinstance(item, Content):
                    raise TypeError(f"it returned {brief(decoded)}, not blocks or inline content")
            return items
        except Exception as error:
            reason = self._guard.explain(error)
        finally:
            self._running = outer
        self.warn("decoder-failed", f"<{element.tag}> was left out, as its decoder raised {reason}")
        return None

    def _unwrap(self, element: Element, how: Unwrap, appearance: Appearance, outer: Format) -> None:
        if how.styles or how.link or how.white_space or how.alignment:
            inner = outer.with_styles(how.styles) if how.styles else outer.copy()
            if how.link:
                inner.link = self._checked_link(*how.link) or outer.link
            # White space that is kept already stays so in code.
            if how.white_space and not (how.white_space == "code" and outer.white_space == "pre"):
                inner.white_space = how.white_space
            inner.alignment = how.alignment or outer.alignment
            self._format = inner if appearance is PLAIN else appearance.applied_to(inner)
        is_block = how.block if appearance.display is None else appearance.display == "block"
        if is_block:
            self._flow.end_line()
        self._read(element.children if how.children is None else how.children)
        if is_block:
            self._flow.end_line()

    def _checked_link(self, href: str, title: str | None) -> tuple[str, str | None] | None:
        checked = self._guard.checked_link(href, self._rules._link_validator, self.warn)
        return None if checked is None else (checked, title)

    def _add(self, element: Element, items: Sequence[Content]) -> None:
        level = _INDENT.search(element.attrs["class"]) if "class" in element.attrs else None
        if element.tag in tags.BLOCKS:
            self._flow.end_line()
        for item in items:
            if isinstance(item, Block):
                if self._anchors.waiting and not self._flow.inline_only:
                    item = self._anchors.given_to(item)
                self._flow.add_block(at_level(item, int(level[1])) if level else item)
            elif isinstance(item, Link) and self._guard.checked_link(item.href, str, self.warn) is None:
                self._flow.add_inline(item.content, self._format)
            else:
                self._flow.add_inline([Text(item) if isinstance(item, str) else item], self._format)
        if element.tag in tags.BLOCKS:
            self._flow.end_line()
