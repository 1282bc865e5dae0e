"""Opening a container, so that its content can be treated as a file of its own, and closing it again.

    > 1. one           1. one           one
    >    two     ->       two     ->    two

Lines that come back unchanged get the very prefix that they had, which may be a tab or, on a lazy line, none.
"""

from collections.abc import Sequence

import attrs

from prosetree.alignment import align, gaps
from prosetree.conversions.blocks.model import PLACEMENT, Block
from prosetree.conversions.markdown.like.codec import Entry, without_props
from prosetree.conversions.markdown.like.units import Unit
from prosetree.limits import late_pattern

_MARKER = late_pattern(r"( {0,3})(\d{0,9})([-+*.)])([ \t]*)")
_BOX = late_pattern(r"\[[ xX]\](?:[ \t]+|$)")
_QUOTE = late_pattern(r" {0,3}>")
_INDENT = late_pattern(r" {0,3}> ?| {4}|\t")
_UNSPACED_QUOTE = late_pattern(r" *>[^\s>]")
_TAB = 4


@attrs.frozen
class Marker:
    """What begins an item, such as ` 12. `. A bullet has no `number`."""

    indent: str
    number: str
    sign: str
    space: str

    @classmethod
    def of(cls, item: str) -> "Marker":
        """Return the marker of an item. Where no text follows it, or indented code does, one space belongs to it."""
        found = _MARKER.match(item)
        if found is None:
            return cls("", "", "-", " ")
        width = len(found[0].expandtabs(_TAB)) - found.start(4)
        is_followed = item[found.end() : found.end() + 1] not in ("", "\n")
        return cls(found[1], found[2], found[3], found[4] if is_followed and 0 < width <= _TAB else " ")

    @property
    def text(self) -> str:
        """The marker as it is written."""
        return self.indent + self.number + self.sign + self.space

    @property
    def width(self) -> int:
        """The column at which the item's content begins."""
        return len(self.text.expandtabs(_TAB))


@attrs.frozen
class Frame:
    """What a container puts around its content: a prefix for each line, and whole lines before and after."""

    first: str
    """The prefix of the first line."""
    rest: str
    """The prefix of any other line that is new."""
    lines: Sequence[str] = ()
    """The lines as they were, and in `inner` without their prefixes."""
    inner: Sequence[str] = ()
    before: str = ""
    after: str = ""

    @property
    def content(self) -> str:
        """The Markdown inside the container."""
        return "\n".join(self.inner)

    def around(self, content: str, *, keeps_prefixes: bool = True, tabs: bool = False) -> str:
        """Return the container with other content. With `tabs`, new lines are indented with those."""
        new = content.split("\n")
        lines = [_prefixed(self.rest, line) for line in new]
        if tabs:
            lines = [_with_tabs(line) for line in lines]
        lines[0] = _prefixed(self.first, new[0])
        if keeps_prefixes:
            pairs = align(self.inner, new)
            for was, now in gaps(pairs[:], len(self.inner), len(new)):
                pairs += zip(was, now, strict=False) if len(was) == len(now) else ()
            for old, index in pairs:
                line = _with_prefix_of(self.lines[old], self.inner[old], new[index])
                if line is not None and (self.first == self.rest or (old == 0) == (index == 0)):
                    lines[index] = line
        return self.before + "\n".join(lines) + self.after


def _prefixed(prefix: str, line: str) -> str:
    if prefix.endswith(">") and line.startswith((" ", "\t")):
        return f"{prefix} {line}"  # the quote takes one space, if there is one
    return prefix + line if line else prefix.rstrip()


def _with_prefix_of(line: str, inner: str, new: str) -> str | None:
    """Return `new` with the prefix that `inner` has in `line`; `None` if they are not indented alike."""
    if new == inner:
        return line
    old_text, new_text = inner.lstrip(" \t"), new.lstrip(" \t")
    if old_text and new_text and inner.removesuffix(old_text) == new.removesuffix(new_text):
        return line.removesuffix(old_text) + new_text
    return None


def _with_tabs(line: str) -> str:
    tabs = (len(line) - len(line.lstrip(" "))) // _TAB
    return "\t" * tabs + line[_TAB * tabs :]


def _from_column(line: str, start: int, column: int, code_column: int | None) -> str:
    """Return `line` from `column` on. Only white space from the index `start` on is cut, and its tabs become spaces.

    In a fence, the tabs after `code_column` are code, and stay.
    """
    at = first = len(line[:start].expandtabs(_TAB))
    while start < len(line) and line[start] in " \t" and (code_column is None or at < max(column, code_column)):
        at += _TAB - at % _TAB if line[start] == "\t" else 1
        start += 1
    return " " * (at - max(column, first)) + line[start:]


def _code_columns(unit: Unit, lines: list[str]) -> dict[int, int]:
    """Return the column of the fence for each line of a unit that is inside one."""
    columns: dict[int, int] = {}
    for token in unit.tokens:
        if token.type == "fence" and token.map:
            start, stop = (number - unit.first_line for number in token.map)
            columns |= dict.fromkeys(range(start + 1, stop), lines[start].expandtabs(_TAB).find(token.markup))
    return columns


def item_frame(text: str, *, has_box: bool = False, code_columns: dict[int, int] | None = None) -> Frame:
    """Return the frame of an item. With `has_box`, the box of a task is part of it."""
    marker, lines, columns = Marker.of(text), text.split("\n"), code_columns or {}
    start = len(marker.text) - len(marker.space)
    inner = [
        _from_column(line, 0 if number else start, marker.width, columns.get(number))
        for number, line in enumerate(lines)
    ]
    first = marker.text
    if has_box and (box := _BOX.match(inner[0])):
        first, inner[0] = first + box[0].ljust(4), inner[0][box.end() :]
    return Frame(first, " " * marker.width, lines, inner)


def frame_of(unit: Unit) -> Frame | None:
    """Return the frame of a unit that is an item or a quote."""
    if unit.syntax not in ("list_item_open", "blockquote_open"):
        return None
    lines = unit.text.split("\n")
    columns = _code_columns(unit, lines)
    if unit.syntax == "list_item_open":
        has_box = [block.type for entry in unit.entries for block in entry.blocks] == ["todo"]
        return item_frame(unit.text, has_box=has_box, code_columns=columns)
    inner = []
    for number, line in enumerate(lines):
        found = _QUOTE.match(line)
        inner.append(_from_column(line, found.end(), found.end() + 1, columns.get(number)) if found else line)
    prefix = lines[0][: lines[0].find(">") + 1]
    prefix += "" if _UNSPACED_QUOTE.match(lines[0]) else " "
    return Frame(prefix, prefix, lines, inner)


def body_frame(unit: Unit) -> Frame | None:
    """Return a guess at the frame around the blocks that some other syntax holds, such as a `details` element."""
    tokens = unit.tokens
    level = tokens[0].level + tokens[0].nesting
    maps = [token.map for token in tokens[1:-1] if token.map and token.level == level and token.type != "inline"]
    if not maps:
        return None
    all_lines = unit.text.split("\n")
    start, stop = maps[0][0] - unit.first_line, maps[-1][1] - unit.first_line
    lines = all_lines[start:stop]
    indent = _INDENT.match(lines[0]) if tokens[0].nesting else None
    prefix = indent[0] if indent else ""
    inner = [line.removeprefix(prefix) if line != prefix.rstrip() else "" for line in lines]
    before, after = "".join([f"{line}\n" for line in all_lines[:start]]), "\n".join(["", *all_lines[stop:]])
    return Frame(prefix, prefix, lines, inner, before, after)


def with_box(frame: Frame, block: Block) -> Frame:
    """Return an item's frame with the box that `block` needs, if any."""
    first, _, box = frame.first.partition("[")
    if block.type == "todo":
        is_right = box and (box[0] != " ") == block.props["checked"]
        first += f"[{box}" if is_right else f"[{'x' if block.props['checked'] else ' '}{box[1:] or '] '}"
    if first == frame.first:
        return frame
    return attrs.evolve(frame, first=first, lines=[first + "".join(frame.inner[:1]), *frame.lines[1:]])


def with_marker(item: str, marker: Marker) -> str:
    """Return an item with another marker, and its lines indented to match."""
    old = Marker.of(item)
    if not item.startswith(old.text) or item[len(old.text) : len(old.text) + 1].isspace():
        marker = attrs.evolve(marker, space=" ")  # before an empty line or indented code, no more would count
    if marker == old:
        return item
    if marker.width == old.width and item.startswith(old.text):
        return marker.text + item[len(old.text) :]
    frame = item_frame(item, code_columns=dict.fromkeys(range(item.count("\n") + 1), 0))  # any tab may be code
    return Frame(marker.text, " " * marker.width).around(frame.content)


def contents(entry: Entry) -> list[Block] | None:
    """Return the blocks inside an item or a quote, as a file would hold them; `None` for any other entry."""
    if not entry.is_item and entry.kind != "Blockquote":
        return None
    inside: list[Block] = []
    for block in entry.blocks:
        own = attrs.evolve(without_props(block, *PLACEMENT), children=())
        if entry.is_item and own.type == "todo":
            own = attrs.evolve(without_props(own, "checked"), type="paragraph")
        is_implied = not inside and own.type == "paragraph" and not own.content and not own.props
        inside += block.children if is_implied else [own, *block.children]
    return inside
