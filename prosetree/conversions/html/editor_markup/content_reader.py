"""What is inside one `blockContent` element of editor markup: inline content with its marks, or rows and cells."""

import re
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from itertools import islice

import attrs

from prosetree.conversions.blocks.round_trip import added_types
from prosetree.conversions.blocks.styles import WRAPPER, mark_from_style
from prosetree.conversions.html.defaults import DEFAULT_PROFILE
from prosetree.conversions.html.dom import Element, HtmlNode, TextNode, is_blank, tags
from prosetree.conversions.html.dom.css import StyleSheet
from prosetree.conversions.html.editor_markup.attributes import (
    CELL_TAGS,
    MARK_TAGS,
    Warn,
    atom_label,
    other_props,
    read_attrs,
    safe_attrs,
    stand_in,
)
from prosetree.conversions.html.guard import Guard
from prosetree.conversions.html.profile import HtmlProfile
from prosetree.conversions.html.read.appearance import PLAIN, Appearance, appearance_of
from prosetree.conversions.report import Reporter
from prosetree.errors import ContentError, brief
from prosetree.limits import import_late
from prosetree.schema import Mark, Node, NodeType, Schema
from prosetree.schema.presets.blocknote import BACKGROUNDS

_SYNONYMS = {"b": "bold", "i": "italic", "del": "strike", "strike": "strike"}
_MARKS = {tag: name for name, tag in MARK_TAGS.items()} | _SYNONYMS
_CELLS = {tag: name for name, tag in CELL_TAGS.items()}
_CONTROLS = tags.METADATA | tags.tag_set("noscript noembed svg button select")
_PLAYERS = tags.tag_set("iframe video audio embed object")
# What an editor's view adds around the content.
_VIEW_CLASSES = tags.tag_set(
    "ProseMirror-trailingBreak ProseMirror-separator ProseMirror-widget bn-add-file-button bn-file-name-with-icon"
)
_FRAMES = tags.CONTAINERS - tags.CELLS - {"figcaption", "blockquote"}
_NOT_INLINE_PROPS = ("inlineContentType", "editable", "nodeViewWrapper")
_MOST_IN_FRAME = 40
_MOST_FOREIGN_STYLES = 40
_LAYOUT = re.compile(r"\n[ \t\n]*")
_CODE_POINTS = re.compile("[0-9a-f]{1,4}(?: [0-9a-f]{1,4})*")


@attrs.frozen
class MarkupContext:
    """What stays the same while one piece of markup is read."""

    schema: Schema
    sheet: StyleSheet
    report: Reporter
    profile: HtmlProfile

    def checked_link(self, link: Mark, warn: Warn) -> Mark | None:
        """Return a link as the caller's validator wants it. Without one, every link stays exactly as it is."""
        validator = self.profile._link_validator
        if validator is DEFAULT_PROFILE._link_validator:
            return link
        href = Guard(self.report).checked_link(link.attrs["href"], validator, warn)
        return None if href is None else link.type.create({**link.attrs, "href": href})

    def warn_at(self, node: HtmlNode) -> Warn:
        """Return a function that gives warnings at the offsets of `node`."""
        return lambda code, message: self.report(code, message, start=node.start, end=node.end)

    def appearance(self, element: Element) -> Appearance:
        """Return what CSS says of an element, unless a decoration had a say in that."""
        return PLAIN if "data-decorated" in element.attrs else appearance_of(element, self.sheet)

    def is_shown(self, element: Element) -> bool:
        """Tell whether an element is on the page, and warn if it is not and has text."""
        if "data-decorated" in element.attrs or appearance_of(element, self.sheet).display != "none":
            return True
        if element.text.strip():
            self.warn_at(element)("dropped-content", f"<{element.tag}> is not shown, so it was left out")
        return False


def own_attrs(element: Element) -> Mapping[str, str]:
    """Return an element's attributes without those that decorations added."""
    if "data-decorated" not in element.attrs:
        return element.attrs
    added = set(element.get("data-decorated").split())
    return {name: value for name, value in element.attrs.items() if name not in added}


def content_of_view(element: Element) -> list[HtmlNode]:
    """Return the document's content inside an element that is only for show, as `data-view` says.

    That is all that a highlight wraps, and nothing of a widget unless the markup is damaged.
    """
    view = element.get("data-view")
    if view == "inline":
        return element.children
    has_own_text = element.children and isinstance(element.children[0], TextNode)
    return [] if view == "raw" else element.children[1 if has_own_text else 0 :]


def frame_elements(content: Element, *names: str) -> list[Element]:
    """Return those of the first elements in a content element, which frame its text, that have one of `names`."""
    return [each for each in islice(content.find_all(), _MOST_IN_FRAME) if not names or each.tag in names]


class ContentReader:
    """Gathers the nodes for one content node or cell, of the type `parent`. They may need normalizing.

    White space is kept, except that outside `pre` a line end is the source's layout. `read_blocks` gives the nodes for
    an element that is itself block markup, else `None`. `preview` only shows the block's own URL.
    """

    def __init__(
        self,
        context: MarkupContext,
        parent: NodeType,
        read_blocks: Callable[[Element], list[Node] | None],
        preview: Element | None = None,
    ) -> None:
        self._context = context
        self._schema = context.schema
        self._parent = parent
        self._read_blocks = read_blocks
        self._preview = preview
        self._nodes: list[Node] = []
        self._gap = ""  # a space or a line end that is due if more content follows
        self._in_pre = False

    def read(self, element: Element) -> list[Node]:
        """Return the nodes for the children of `element`. A reader is good for one call."""
        self._in_pre = self._parent.whitespace == "pre" and not frame_elements(element, "pre")
        self._walk(element.children, element, ())
        return self._nodes

    def _walk(self, nodes: Iterable[HtmlNode], parent: Element, marks: tuple[Mark, ...]) -> None:
        for node in nodes:
            if isinstance(node, Element):
                self._element(node, parent, marks)
            elif self._in_pre:
                self._add_text(node.text, marks)
            elif parent.tag in _FRAMES and is_blank(node):
                self._gap = self._gap or " "
            elif "\n" not in node.text:
                self._add_text(node.text, marks)
            else:
                *lines, last = _LAYOUT.split(node.text)
                for line in lines:
                    self._add_text(line.rstrip(" \t"), marks)
                    self._gap = self._gap or " "
                self._add_text(last, marks)

    def _element(self, element: Element, parent: Element, marks: tuple[Mark, ...]) -> None:
        if "data-view" in element.attrs:
            self._walk(content_of_view(element), element, marks)
        elif not self._is_content(element):
            return
        elif (blocks := self._read_blocks(element)) is not None:
            self._nodes += blocks
        elif self._parent.name in ("table", "tableRow") and (element.tag == "tr" or element.tag in _CELLS):
            self._nodes.append(self._table_part(element))
        elif element.tag in ("br", "img") or "data-inline-type" in element.attrs:
            self._atom(element, marks)
        elif own_attrs(element).get("data-inline-content-type", "link") != "link":
            self._blocknote_inline(element, marks)
        elif characters := _spelled_out(element):
            self._add_text(characters, marks)
        elif element.tag in tags.BLOCKS:
            self._lines(element, marks)
        else:
            is_frame = element.tag == "code" and parent.tag == "pre"
            self._walk(element.children, element, marks if is_frame else self._with_marks(element, marks))

    def _is_content(self, element: Element) -> bool:
        classes = own_attrs(element).get("class", "").split()
        if element is self._preview or element.tag in _CONTROLS or not _VIEW_CLASSES.isdisjoint(classes):
            return False
        if element.tag in _PLAYERS:
            self._context.warn_at(element)("dropped-content", f"{self._parent.name} has no place for <{element.tag}>")
            return False
        return self._context.is_shown(element)

    def _lines(self, element: Element, marks: tuple[Mark, ...]) -> None:
        was_in_pre = self._in_pre
        self._gap, self._in_pre = "\n", was_in_pre or element.tag == "pre"
        self._walk(element.children, element, marks)
        self._gap, self._in_pre = "\n", was_in_pre

    def _table_part(self, element: Element) -> Node:
        kind, given = self._schema.nodes[_CELLS.get(element.tag, "tableRow")], own_attrs(element)
        warn = self._context.warn_at(element)
        values = read_attrs(kind, given, warn)
        if foreign := other_props(kind, given):
            values["foreign"] = foreign | (values.get("foreign") or {})
        return kind.create(values, ContentReader(self._context, kind, self._read_blocks).read(element))

    def _atom(self, element: Element, marks: tuple[Mark, ...]) -> None:
        given, warn = own_attrs(element), self._context.warn_at(element)
        name = given.get("data-inline-type", "hardBreak" if element.tag == "br" else "inlineImage")
        kind = self._schema.nodes.get(name)
        node = None
        if kind and kind.is_inline and not kind.is_text:
            with suppress(ContentError):
                node = kind.create(safe_attrs(kind, read_attrs(kind, given, warn), warn), None, marks)
        if node is None:
            warn("unknown-type", f"the schema has no such {brief(name)}, so it is kept as an unknownInline")
            node = self._schema.node("unknownInline", {"name": name, "data": other_props(None, given)}, None, marks)
        self._add(node)
        rest = element.children
        if rest and isinstance(rest[0], TextNode):
            rest = [TextNode(rest[0].text.removeprefix(atom_label(node))), *rest[1:]]
        self._walk(rest, element, marks)

    def _blocknote_inline(self, element: Element, marks: tuple[Mark, ...]) -> None:
        """Read BlockNote's custom inline content into what `from_blocknote` makes of it."""
        name, given = element.get("data-inline-content-type"), other_props(None, element.attrs)
        props = {prop: value for prop, value in given.items() if prop not in _NOT_INLINE_PROPS}
        kind = added_types(self._schema, "inline").get(name)
        if kind is not None:
            with suppress(ContentError):
                warn = self._context.warn_at(element)
                return self._add(
                    kind.create(safe_attrs(kind, read_attrs(kind, element.attrs, warn), warn), None, marks)
                )
        if not element.text:
            data = {import_late("prosetree.conversions.blocknote.originals:PROP"): {"props": props}}
            return self._add(self._schema.node("unknownInline", {"name": name, "data": data}, None, marks))
        wrapper = self._style_mark(WRAPPER, {"type": name, "props": props})
        return self._walk(element.children, element, self._adding([wrapper], element, marks))

    def _with_marks(self, element: Element, marks: tuple[Mark, ...]) -> tuple[Mark, ...]:
        """Return `marks` with those that an inline element adds."""
        warn = self._context.warn_at(element)
        if name := element.get("data-mark-type") or _MARKS.get(element.tag):
            added = [self._named_mark(name, element, warn)]
        else:
            styles = {**self._context.appearance(element).styles, **_blocknote_styles(element)}
            added = [self._style_mark(name, value) for name, value in styles.items() if value]
        return self._adding(added, element, marks)

    def _adding(self, added: Iterable[Mark | None], element: Element, marks: tuple[Mark, ...]) -> tuple[Mark, ...]:
        warn = self._context.warn_at(element)
        for mark in filter(None, added):
            if not self._parent.allows_mark_type(mark.type):
                warn("dropped-style", f"{self._parent.name} cannot hold the style {mark.type.name}")
            elif not (mark.type.name == "foreign" and (outer := mark.type.is_in_set(marks))):
                marks = mark.add_to_set(marks)
            elif len(outer.attrs["styles"]) < _MOST_FOREIGN_STYLES:
                marks = mark.type.create({"styles": outer.attrs["styles"] | mark.attrs["styles"]}).add_to_set(marks)
            else:
                warn("dropped-style", f"this text has {_MOST_FOREIGN_STYLES} styles that the schema lacks already")
        return marks

    def _named_mark(self, name: str, element: Element, warn: Warn) -> Mark | None:
        kind = self._schema.marks.get(name)
        if kind is None:
            return self._style_mark(name, other_props(None, element.attrs) or True)
        values = read_attrs(kind, element.attrs, warn)
        try:
            mark = kind.create(values)
        except ContentError as error:
            reason = error.args[0]
        else:
            if name != "link":
                return mark
            return None if safe_attrs(kind, mark.attrs, warn) is None else self._context.checked_link(mark, warn)
        warn("dropped-style", reason)
        return None

    def _style_mark(self, name: str, value: object) -> Mark:
        """Return the mark for a style; a foreign one, unless the schema has a mark that takes the value."""
        if name in self._schema.marks and name != "link":
            with suppress(ContentError):
                return mark_from_style(self._schema.marks[name], value)
        return self._schema.mark("foreign", {"styles": {name: value}})

    def _add_text(self, text: str, marks: tuple[Mark, ...]) -> None:
        if text:
            self._add(self._schema.text(text, marks))

    def _add(self, node: Node) -> None:
        gap, self._gap = self._gap, ""
        last = self._nodes[-1] if gap and self._nodes else None
        if last and last.is_inline and "hardBreak" not in (last.type.name, node.type.name):
            if gap == "\n" and self._parent.whitespace != "pre":
                self._nodes.append(self._schema.node("hardBreak"))
            elif not (last.text_content.endswith(gap) or node.text_content.startswith(gap)):
                self._nodes.append(self._schema.text(gap, [mark for mark in last.marks if mark in node.marks]))
        self._nodes.append(node)


def _spelled_out(element: Element) -> str:
    """Return the characters that an element spells out, provided that it shows just what stands in for them."""
    if not _CODE_POINTS.fullmatch(element.get("data-chars")) or element.child_elements():
        return ""
    characters = "".join([chr(int(code, 16)) for code in element.get("data-chars").split()])
    return characters if element.text == stand_in(characters) else ""


def _blocknote_styles(element: Element) -> dict[str, object]:
    """Return the styles that BlockNote states in `data-` attributes, under the tree's names."""
    given = {"textColor": element.get("data-text-color"), "backgroundColor": element.get("data-background-color")}
    styles: dict[str, object] = {name: value for name, value in given.items() if value and value != "default"}
    if name := element.get("data-style-type"):
        styles[name] = element.get("data-value") or True
    if color := styles.pop("backgroundColor", None):
        styles["highlight"] = BACKGROUNDS.get(str(color), color)
    return styles
