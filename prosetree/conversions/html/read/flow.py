"""Laying content out as a browser does: white space collapses, and inline content gathers into blocks.

A space that may collapse is not added when it is met. It is held back, and added only when more content follows on the
same line. That one rule makes runs of spaces one space, even across tags (`a <b> b</b>` is "a b"), and drops them at
both ends of a line. The space keeps the format in which it was first met, as in a browser.
"""

import re
from collections.abc import Iterable, Mapping
from typing import Any, Literal, TypeAlias

from prosetree.conversions.blocks.model import Block, Inline, InlineContent, Link, Text, runs
from prosetree.conversions.html.read.anchors import Anchors
from prosetree.schema.values import EMPTY, FlatDict

WhiteSpace: TypeAlias = Literal["normal", "pre", "pre-line", "code"]
"""As in CSS. In "code", spaces are kept, but a line end with the white space around it is one space."""
Styles: TypeAlias = Mapping[str, Any]

CHECKBOX = "checkbox"
"""The type of an `Inline` that lasts only while reading. At the start of a paragraph it makes that a todo."""
_COLLAPSIBLE = re.compile("[\t\n\f\r][ \t\n\f\r]*| [ \t\n\f\r]+")
_SPACES = re.compile("([ \t\n\f\r]+)")
_PARAGRAPH = Block()


class Format:
    """How text looks at some place in the tree. Each element inherits it from its parent, so only a copy is changed."""

    __slots__ = ("alignment", "is_rtl", "link", "styles", "visible", "white_space")

    def __init__(self, styles: Styles = EMPTY, link: tuple[str, str | None] | None = None) -> None:
        self.styles = styles
        self.link = link
        self.white_space: WhiteSpace = "normal"
        self.alignment = ""
        self.visible = True
        self.is_rtl = False

    def copy(self) -> "Format":
        """Return a copy, which the caller may change before it is used."""
        copy = Format(self.styles, self.link)
        copy.white_space, copy.alignment = self.white_space, self.alignment
        copy.visible, copy.is_rtl = self.visible, self.is_rtl
        return copy

    def with_styles(self, changes: Styles) -> "Format":
        """Return a copy with `changes` made to its styles, of which `None` turns one off.

        Subscript and superscript replace each other, unless `changes` asks for both.
        """
        styles = {name: value for name, value in {**self.styles, **changes}.items() if value not in (None, False)}
        if (
            "subscript" in styles
            and "superscript" in styles
            and bool(changes.get("subscript")) != bool(changes.get("superscript"))
        ):
            del styles["subscript" if changes.get("superscript") else "superscript"]
        copy = self.copy()
        copy.styles = FlatDict(styles)
        return copy


Piece: TypeAlias = tuple[str | Inline, Format]
_PLAIN = Format()


class Flow:
    """The blocks read so far, and the line being read, which becomes a block like `template`.

    A paragraph of one image is an image block, unless `inline_only`. With `keeps_edges`, the white space at the very
    start and end stays, as it does in an inline element.
    """

    def __init__(self, template: Block | None = None, *, inline_only: bool = False, keeps_edges: bool = False) -> None:
        self.inline_only = inline_only
        self.line: list[Piece] = []
        self._blocks: list[Block] = []
        self._template = template or _PARAGRAPH
        self._keeps_edges = keeps_edges
        self._space: Format | None = None  # a space that counts only if more follows on its line
        self._checked: bool | None = None
        self._checkbox_format = _PLAIN
        self.anchors: Anchors | None = None
        """Where the names wait that the next line is to have."""

    def add_text(self, text: str, format: Format, white_space: WhiteSpace) -> None:
        """Add text from the source, under a white-space rule."""
        if type(text) is not str:
            text = "".join([text])
        if white_space == "normal":
            self._add_collapsed(text, format)
        elif white_space == "pre" or (white_space == "code" and "\n" not in text):
            self.add_exact(text, format)
        elif white_space == "code":
            for part in _SPACES.split(text):
                if "\n" in part:
                    self._add_collapsed(part, format)
                else:
                    self.add_exact(part, format)
        else:
            for number, line in enumerate(text.split("\n")):
                self.add_exact("\n" if number else "", format)
                self._add_collapsed(line, format)

    def _add_collapsed(self, text: str, format: Format) -> None:
        text = text.replace("\n", " ")
        if "  " in text or "\t" in text or "\f" in text or "\r" in text:
            text = _COLLAPSIBLE.sub(" ", text)
        self._add_spaced(text, format)

    def _add_spaced(self, text: str, format: Format) -> None:
        """Add text of which only the spaces at its edges collapse."""
        if self._space is None and text.startswith(" "):
            self._space = format
        if words := text.strip(" "):
            self.add_exact(words, format)
            if text.endswith(" "):
                self._space = format

    def add_exact(self, content: str | Inline, format: Format) -> None:
        """Add text in which every character counts, or an inline node."""
        if content == "":
            return
        if self._space is not None:
            follows = not _ends_line(self.line[-1][0]) if self.line else self._keeps_edges and not self._blocks
            if follows and not (isinstance(content, str) and content[0] == "\n"):
                self.line.append((" ", self._space))
            self._space = None
        self.line.append((content, format))

    def add_inline(self, content: Iterable[Text | Link | Inline], outer: Format) -> None:
        """Add inline content that a decoder made, in the styles around it as well as its own."""
        for item, link in runs(tuple(content)):
            format = outer.with_styles(item.styles) if item.styles else outer
            if link is not None:
                format = format.copy()
                format.link = (link.href, link.title)
            if isinstance(item, Inline) and item.type == CHECKBOX:
                self._add_checkbox(bool(item.props.get("checked")), format)
            elif isinstance(item, Inline):
                self.add_exact(item, format)
            elif format.white_space == "normal":
                self._add_spaced("".join([item.text]), format)
            else:
                self.add_exact(item.text, format)

    def _add_checkbox(self, checked: bool, format: Format) -> None:
        """Make the line a todo if it is only beginning; later on, a checkbox is a character."""
        if self.line or self._checked is not None or self.inline_only or self._template.type != "paragraph":
            self.add_exact("☑" if checked else "☐", format)
        else:
            self._checked, self._checkbox_format = checked, format

    def add_block(self, block: Block) -> None:
        """End the line, and add a finished block after it."""
        self.end_line()
        self._blocks.append(block)

    def finish(self) -> list[Block]:
        """End the last line, and return all the blocks."""
        if self._keeps_edges and (self.line or (self._space and not self._blocks)):
            self.line += [(" ", self._space)] if self._space else []
            self.line.append(("\n", _PLAIN))  # for `end_line` to take, in place of the content's own
        self.end_line()
        return self._blocks

    def end_line(self) -> None:
        """Make a block of the line, unless nothing is on it. A line break at its very end shows no further line."""
        self._space = None
        if not self.line and self._checked is None:
            return
        line, self.line = self.line, []
        format = line[0][1] if line else self._checkbox_format
        if line and isinstance(last := line[-1][0], str) and last.endswith("\n"):
            line[-1] = (last[:-1], line[-1][1])
        block = self._block(inline_content(line), format)
        self._blocks.append(self.anchors.given_to(block) if self.anchors and self.anchors.waiting else block)
        self._checked = None

    def _block(self, content: InlineContent, format: Format) -> Block:
        kind, props = self._template.type, self._template.props
        if self._checked is not None:
            kind, props = "todo", {**props, "checked": self._checked}
        elif kind == "paragraph" and not self.inline_only and (image := lone_image(content)):
            kind, props, content = "image", {**props, **image.props}, ()
        if format.alignment and self._template.type in ("paragraph", "heading", "todo"):
            props = {**props, "textAlignment": format.alignment}
        if format.is_rtl:
            props = {**props, "dir": "rtl"}
        return Block(kind, content, props=props)


def lone_image(content: InlineContent) -> Inline | None:
    """Return the image that is all of `content`, if that is so."""
    only = content[0] if len(content) == 1 else None
    return only if isinstance(only, Inline) and only.type == "inlineImage" else None


def _ends_line(content: str | Inline) -> bool:
    return isinstance(content, str) and content.endswith("\n")


def pieces_of(content: InlineContent) -> list[Piece]:
    """Return inline content as pieces, each with its styles and its link. `inline_content` is the reverse."""
    return [
        (item.text if isinstance(item, Text) else item, Format(item.styles, (link.href, link.title) if link else None))
        for item, link in runs(content)
    ]


def inline_content(pieces: Iterable[Piece]) -> InlineContent:
    """Return pieces as inline content, with neighbours in the same styles joined."""
    content: list[Text | Link | Inline] = []
    items: list[Text | Inline] = []  # those in the link of `first`, or in none
    texts: list[str] = []  # those in the styles of `first`
    first, is_text = _PLAIN, False
    for part, format in pieces:
        is_same_link = format.link == first.link
        is_same_style = format.styles is first.styles or format.styles == first.styles
        if not (is_same_link and is_same_style and is_text == isinstance(part, str)):
            _take_texts(texts, first, items)
            if not is_same_link:
                _take_items(items, first, content)
            first, is_text = format, isinstance(part, str)
        if isinstance(part, str):
            texts.append(part)
        else:
            items.append(Inline(part.type, part.props, first.styles))
    _take_texts(texts, first, items)
    _take_items(items, first, content)
    return tuple(content)


def _take_texts(texts: list[str], format: Format, items: list[Text | Inline]) -> None:
    if text := "".join(texts):
        items.append(Text(text, format.styles))
    texts.clear()


def _take_items(items: list[Text | Inline], format: Format, content: list[Text | Link | Inline]) -> None:
    if format.link is None:
        content += items
    elif items:
        content.append(Link(format.link[0], items, format.link[1]))
    items.clear()
