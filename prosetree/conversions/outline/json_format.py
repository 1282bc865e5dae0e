"""Outline blocks as JSON. Version 2 is written; version 1, which has no levels, is read as well."""

from collections.abc import Container, Iterable, Mapping
from itertools import pairwise
from typing import Any

import attrs

from prosetree.conversions.blocks.json_format import read_field, read_list
from prosetree.conversions.outline.model import OutlineBlock, Span, all_of
from prosetree.conversions.outline.numbering import numbered_lists
from prosetree.conversions.outline.repair import normalize
from prosetree.conversions.outline.spans import span_with
from prosetree.conversions.outline.styles import is_style
from prosetree.conversions.report import OnWarning, Reporter
from prosetree.errors import ContentError, FormatError, brief
from prosetree.schema.values import thaw

VERSION = 2
_TEXT_VERSION = 1
_PARTS = ("type", "attributes", "content")
_SPAN_FIELDS = {"start", "end", "style"}


def outline_from_json(
    data: object, *, opted_in: Container[str] = (), on_warning: OnWarning | None = None
) -> list[OutlineBlock]:
    """Read parsed JSON as a normalized outline. `opted_in` names the custom types that may be indented."""
    report = Reporter(on_warning)
    return normalize(read_outline(data, opted_in, report), on_warning=report.deliver)


def read_outline(data: object, opted_in: Container[str], report: Reporter) -> list[OutlineBlock]:
    """Read the blocks as they are, leaving to `normalize` whatever an `OutlineBlock` can hold."""
    if not isinstance(data, dict):
        raise FormatError(f'an outline must be an object with "version" and "blocks", not {brief(data)}')
    _check_version(data.get("version", 1), VERSION, "outline", "version")
    for name in data:
        if name not in ("version", "blocks"):
            report("dropped-field", f"an outline has no field {name!r}")
    reader = _Reader(opted_in, report)
    blocks = read_list(data.get("blocks"), "blocks", reader.block)
    for indices in numbered_lists(blocks) if reader.unnumbered else ():
        for before, index in pairwise(indices):
            if index in reader.unnumbered:
                blocks[index] = attrs.evolve(blocks[index], number=blocks[before].number + 1)
    return blocks


def _check_version(version: object, newest: int, what: str, place: str) -> None:
    number = _whole(version)
    if number is None or number < 1:
        raise FormatError(f"expected a version from 1 to {newest}, not {brief(version)}").within(place)
    if number > newest:
        message = f"this {what} has version {brief(number)}, newer than the {newest} that this prosetree reads"
        raise FormatError(message).within(place)


def _whole(value: object) -> int | None:
    if type(value) is float and value.is_integer():
        return int(value)
    return value if type(value) is int else None


class _Reader:
    """Takes the fields that it knows out of copies of a block's objects; what is left over is the block's `extra`."""

    def __init__(self, opted_in: Container[str], report: Reporter) -> None:
        self.unnumbered: set[int] = set()
        """The indices of the numbered blocks that have no number, and so count on."""
        self._index = -1
        self._opted_in = opted_in
        self._report = report
        self._block_id: str | None = None

    def block(self, data: object) -> OutlineBlock:
        """Return a block. One that is malformed becomes a paragraph with whatever text it has, and gives a warning."""
        self._index += 1
        self._block_id = None
        content = data.get("content") if isinstance(data, dict) else None
        if isinstance(content, dict) and content.get("kind", "text") == "text":
            version = _whole(content.get("version"))
            _check_version(max(version or 1, 1), _TEXT_VERSION, "text", "content.version")
        try:
            return self._well_formed(data)
        except (ContentError, FormatError) as error:
            self.unnumbered.discard(self._index)
            path = error.within(f"blocks[{self._index}]").path
            message = f"{error.args[0]}; the block's text was kept as a paragraph"
            self._report("bad-block", message, block_id=self._block_id, path=path)
            return OutlineBlock(text=text_within(data), id=self._block_id or "")

    def _well_formed(self, data: object) -> OutlineBlock:
        if not isinstance(data, dict):
            raise FormatError(f"a block must be an object, not {brief(data)}")
        self._block_id = read_field(data, "id", str, None)
        parts = {name: dict(read_field(data, name, dict, ... if name == "type" else {})) for name in _PARTS}
        fields = self._type(parts["type"])
        fields["level"] = self._number(parts["attributes"].pop("indentationLevel", 0), "level") or 0
        if parts["content"]:
            fields |= self._content(parts["content"])
        extra = {name: value for name, value in (data | parts).items() if name != "id" and (value or name not in parts)}
        return OutlineBlock(**fields, id=self._block_id or "", opts_in=fields["type"] in self._opted_in, extra=extra)

    def _type(self, data: dict[str, Any]) -> dict[str, Any]:
        type_id = _take(data, "type", "typeId", str)
        fields = {"type": type_id, "custom": data.get("custom") is True}
        if fields["custom"]:
            del data["custom"]
        elif type_id == "todo":
            fields["checked"] = _take(data, "type", "checked", bool, False)
        elif type_id == "numbered_list":
            if "number" in data and (number := self._number(data.pop("number"), "number")) is not None:
                fields["number"] = number
            else:
                self.unnumbered.add(self._index)
        return fields

    def _number(self, value: object, what: str) -> int | None:
        number = _whole(value)
        if number is None:
            message = f"the {what} {brief(value)} is no whole number, so it is read as missing"
            self._report(f"bad-{what}", message, block_id=self._block_id)
        return number

    def _content(self, data: dict[str, Any]) -> dict[str, Any]:
        kind = _take(data, "content", "kind", str, "text")
        if kind != "text":
            return {"kind": kind, "data": None if data.get("data") is None else data.pop("data")}
        _check_version(data.pop("version", _TEXT_VERSION), _TEXT_VERSION, "text", "content.version")
        spans = [span for item in _take(data, "content", "spans", list, ()) if (span := self._span(item))]
        return {"kind": kind, "text": _take(data, "content", "text", str, ""), "spans": spans}

    def _span(self, data: object) -> Span | None:
        span = read_span(data)
        if span is None:
            message = f"{brief(data)} is no span with a start, an end and a style; dropped"
            self._report("bad-span", message, block_id=self._block_id)
        elif isinstance(data, dict) and len(data) > len(_SPAN_FIELDS):
            message = f"a span has no field {min(data.keys() - _SPAN_FIELDS)!r}"
            self._report("dropped-field", message, block_id=self._block_id)
        return span


def text_within(data: object) -> str:
    """Return the text in the JSON of a block that cannot be read: each "text" or "content" value, a line for each."""
    lines, waiting = [], [(data, True)]
    while waiting:
        value, is_text = waiting.pop()
        if isinstance(value, Mapping):
            waiting += [(each, name in ("text", "content")) for name, each in value.items()][::-1]
        elif isinstance(value, list):
            waiting += [(each, is_text) for each in reversed(value)]
        elif is_text and type(value) in (str, int, float) and value != "":
            lines.append(str(value))
    return "\n".join(lines)


def _take(data: dict[str, Any], place: str, key: str, kind: type, default: Any = ...) -> Any:
    try:
        value = read_field(data, key, kind, default)
    except FormatError as error:
        raise error.within(place) from None
    data.pop(key, None)
    return value


def read_span(data: object) -> Span | None:
    """Return the span for its JSON, or `None` if that lacks a start, an end or a style."""
    if not isinstance(data, Mapping) or not is_style(data.get("style")):
        return None
    start, end = _whole(data.get("start")), _whole(data.get("end"))
    return None if start is None or end is None else span_with(start, end, data["style"])


def write_span(span: Span) -> dict[str, Any]:
    """Return a span's JSON."""
    return {"start": span.start, "end": span.end, "style": {"type": span.style, **thaw(span.props)}}


def outline_to_json(blocks: Iterable[OutlineBlock]) -> dict[str, Any]:
    """Return an outline's JSON."""
    return {"version": VERSION, "blocks": [_write_block(block) for block in all_of(OutlineBlock, blocks)]}


def _write_block(block: OutlineBlock) -> dict[str, Any]:
    data: dict[str, Any] = {"id": block.id, "type": {"typeId": block.type}}
    if block.custom:
        data["type"]["custom"] = True
    elif block.type == "todo":
        data["type"]["checked"] = block.checked
    elif block.is_numbered:
        data["type"]["number"] = block.number
    if block.level:
        data["attributes"] = {"indentationLevel": block.level}
    data["content"] = {"kind": block.kind}
    if block.kind == "text":
        data["content"].update(version=_TEXT_VERSION, text=block.text, spans=[write_span(span) for span in block.spans])
    elif block.data is not None:
        data["content"]["data"] = thaw(block.data)
    for name, value in block.extra.items():
        if name in _PARTS and isinstance(value, dict):
            data[name] = thaw(value) | data.get(name, {})
        else:
            data.setdefault(name, thaw(value))
    return data
