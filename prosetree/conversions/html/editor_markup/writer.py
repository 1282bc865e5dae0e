"""The `editor-html` rendering: a document as a block editor's own markup, from which it reads back whole."""

import re
from collections.abc import Iterable, Mapping
from itertools import takewhile

from prosetree.conversions.html.content.blocks.preserved import preserved_source
from prosetree.conversions.html.editor_markup.attributes import (
    CELL_TAGS,
    FRAGILE,
    LIST_TAGS,
    MARK_TAGS,
    atom_label,
    json_text,
    safe_attrs,
    stand_in,
    write_attrs,
)
from prosetree.conversions.html.editor_markup.decorations import DecorationLike, Decorations, merged
from prosetree.conversions.html.editor_markup.frames import frame_around
from prosetree.conversions.html.write.escaping import escape_text, start_tag
from prosetree.conversions.report import Reporter
from prosetree.conversions.safety import is_safe_color
from prosetree.limits import late_pattern
from prosetree.schema import Mark, Node, utf16_length
from prosetree.schema.blocks.spec import ALIGNMENTS

# Outside `pre`, a reader takes a line end for the source's layout.
_SPELLED_OUT = late_pattern(f"[\n{FRAGILE}]+")
_SPELLED_OUT_IN_PRE = late_pattern(f"[{FRAGILE}]+")
_COLOR_PROPERTIES = {"textColor": "color", "highlight": "background-color"}


def write_editor_markup(doc: Node, decorations: Iterable[DecorationLike], raw_html: bool, report: Reporter) -> str:
    """Return the markup for a valid document of the block schema. `to_editor_html` says what the options mean."""
    return _Writer(Decorations(decorations, doc.content.size, report), report, raw_html).document(doc)


class _Writer:
    """Writes one document. Each method that takes a node also takes the position before it."""

    def __init__(self, decorations: Decorations, report: Reporter, raw_html: bool) -> None:
        self._decorations = decorations
        self._report = report
        self._raw_html = raw_html
        self._parts: list[str] = []
        self._block_id: str | None = None

    def document(self, doc: Node) -> str:
        root = {"style": "white-space: pre-wrap"}
        if doc.attrs != doc.type.default_attrs:
            root["data-doc"] = json_text(doc.attrs)
        self._group(doc.child(0), 0, root)
        self._widgets(doc.content.size)
        self._decorations.report_unused()
        return "".join(self._parts)

    def _group(self, group: Node, pos: int, extra: Mapping[str, str]) -> None:
        tag = LIST_TAGS[group.attrs["listType"]]
        self._widgets(pos)
        own = {"class": "blockGroup", "data-node-type": "blockGroup", **write_attrs(group.type, group.attrs), **extra}
        self._open(tag, group, pos, own)
        for container in group:
            self._container(container, pos + 1)
            pos += container.node_size
        self._widgets(pos + 1)
        self._parts.append(f"</{tag}>")

    def _container(self, container: Node, pos: int) -> None:
        self._block_id = container.attrs["id"]
        self._widgets(pos)
        self._parts.append('<div class="blockOuter" data-node-type="block-outer">')
        own = {"class": "block", "data-node-type": "blockContainer", **write_attrs(container.type, container.attrs)}
        self._open("div", container, pos, own)
        content = container.child(0)
        is_rtl = (container.attrs["foreign"] or {}).get("dir") == "rtl"
        self._content(content, pos + 1, {"dir": "rtl"} if is_rtl else {})
        if children := container.maybe_child(1):
            self._group(children, pos + 1 + content.node_size, {})
        self._widgets(pos + container.node_size - 1)
        self._parts.append("</div></div>")

    def _content(self, content: Node, pos: int, direction: dict[str, str]) -> None:
        values = safe_attrs(content.type, content.attrs, self._warn) or {}
        own = {"class": "blockContent", "data-content-type": content.type.name, **write_attrs(content.type, values)}
        before, after = frame_around(content, values)
        self._widgets(pos)
        self._open("div", content, pos, own | _alignment(content) | direction)
        if self._raw_html and content.type.name == "unknown" and (raw := preserved_source(content.attrs)):
            self._parts.append(f'<div data-view="raw">{raw}</div>')
        self._parts.append(before)
        if content.type.name == "table":
            self._rows(content, pos)
        elif content.is_textblock:
            self._inline(content, pos)
        self._parts.append(f"{after}</div>")

    def _rows(self, table: Node, pos: int) -> None:
        for row in table:
            pos += 1
            self._open("tr", row, pos, {})
            for cell in row:
                tag = CELL_TAGS[cell.type.name]
                self._open(tag, cell, pos + 1, write_attrs(cell.type, cell.attrs) | _alignment(cell))
                self._inline(cell, pos + 1)
                self._parts.append(f"</{tag}>")
                pos += cell.node_size
            self._parts.append("</tr>")
            pos += 1

    def _inline(self, parent: Node, pos: int) -> None:
        spelled_out = _SPELLED_OUT_IN_PRE if parent.type.whitespace == "pre" else _SPELLED_OUT
        open_marks: tuple[Mark, ...] = ()
        end_tags: list[str] = []
        pos += 1
        for node in parent:
            kept = len(list(takewhile(bool, map(Mark.eq, open_marks, node.marks))))
            while len(end_tags) > kept:
                self._parts.append(end_tags.pop())
            self._widgets(pos)
            end_tags += [self._open_mark(mark) for mark in node.marks[kept:]]
            open_marks = node.marks
            if node.is_text:
                self._text(node, pos, spelled_out)
            else:
                self._decorated(self._atom(node, pos), self._decorations.stretch(pos, pos + 1)[1])
            pos += node.node_size
        self._parts += reversed(end_tags)
        self._widgets(pos)

    def _open_mark(self, mark: Mark) -> str:
        """Write a mark's start tag, and return its end tag."""
        if safe_attrs(mark.type, mark.attrs, self._warn) is None:
            return ""
        name = mark.type.name
        own = write_attrs(mark.type, mark.attrs)
        if name not in MARK_TAGS:
            own = {"data-mark-type": name, **own}
        if name == "link":
            own["rel"] = "noreferrer"
        if name in _COLOR_PROPERTIES and is_safe_color(mark.attrs["color"]):
            own["style"] = f"{_COLOR_PROPERTIES[name]}: {mark.attrs['color']}"
        tag = MARK_TAGS.get(name, "span")
        self._parts.append(start_tag(tag, own))
        return f"</{tag}>"

    def _text(self, node: Node, pos: int, spelled_out: re.Pattern[str]) -> None:
        text, index, end = node.text_content, 0, pos + node.node_size
        while pos < end:
            self._widgets(pos)
            stop, shown = self._decorations.stretch(pos, end)
            piece = text[index:] if stop == end else _first_units(text[index : index + stop - pos], stop - pos)
            self._decorated(spelled_out.sub(_spell_out, escape_text(piece)), shown)
            index, pos = index + len(piece), pos + utf16_length(piece)

    def _atom(self, node: Node, pos: int) -> str:
        name = node.type.name
        own = write_attrs(node.type, safe_attrs(node.type, node.attrs, self._warn) or {})
        if name != "hardBreak":
            own = {"data-inline-type": name, **own}
        own = self._decorations.on_node(pos, pos + 1, own)
        if name in ("hardBreak", "inlineImage"):
            return start_tag("br" if name == "hardBreak" else "img", own)
        return f"{start_tag('span', own)}{escape_text(atom_label(node))}</span>"

    def _decorated(self, html: str, shown: dict[str, str]) -> None:
        self._parts.append(f"{start_tag('span', {'data-view': 'inline', **shown})}{html}</span>" if shown else html)

    def _widgets(self, pos: int) -> None:
        for given, text in self._decorations.widgets_until(pos):
            start = start_tag("span", merged({"data-view": "widget", "contenteditable": "false"}, given))
            self._parts.append(f"{start}{escape_text(text)}</span>")

    def _open(self, tag: str, node: Node, pos: int, own: dict[str, str]) -> None:
        self._parts.append(start_tag(tag, self._decorations.on_node(pos, pos + node.node_size, own)))

    def _warn(self, code: str, message: str) -> None:
        self._report(code, message, block_id=self._block_id)


def _spell_out(found: re.Match[str]) -> str:
    return f'<span data-chars="{" ".join(f"{ord(each):x}" for each in found[0])}">{stand_in(found[0])}</span>'


def _first_units(text: str, units: int) -> str:
    """Return the shortest start of `text` that has at least `units` UTF-16 code units."""
    for index, character in enumerate(text):
        if units <= 0:
            return text[:index]
        units -= 1 + (character > "\uffff")
    return text


def _alignment(node: Node) -> dict[str, str]:
    alignment = node.attrs.get("textAlignment")
    return {"style": f"text-align: {alignment}"} if alignment in ALIGNMENTS else {}
