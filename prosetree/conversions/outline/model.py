"""The outline's values: a flat list of blocks, each with text, spans and a level."""

from collections.abc import Iterable, Mapping
from typing import Any, TypeVar

import attrs

from prosetree.errors import ContentError, brief
from prosetree.schema.blocks.ids import new_id
from prosetree.schema.values import EMPTY, freeze

MAX_LEVEL = 5
HEADINGS = {f"heading_{level}": level for level in range(1, 7)}
INDENTABLE = frozenset({"paragraph", "todo", "bullet_list", "numbered_list"})
BUILT_IN = frozenset({*INDENTABLE, *HEADINGS, "quote", "code", "divider"})
_Item = TypeVar("_Item")


def _record(value: Mapping[str, Any]) -> Mapping[str, Any]:
    if not isinstance(value, Mapping):
        raise ContentError(f"expected a dict, not {brief(value)}")
    return freeze(value) if value else EMPTY


def _check_kinds(value: object, kinds: Mapping[str, type]) -> None:
    for name, kind in kinds.items():
        if type(getattr(value, name)) is not kind:
            raise ContentError(f"expected {kind.__name__}, not {brief(getattr(value, name))}").within(name)


_SPAN_KINDS = {"start": int, "end": int, "style": str}
_BLOCK_KINDS = {"text": str, "level": int, "id": str, "checked": bool, "number": int, "kind": str}


@attrs.frozen
class Span:
    """A style on the text from `start` to `end`, in UTF-16 code units.

    `props` holds the `url` of a "link", the `colorArgb` of a "highlight", the `typeId` and `payload` of a "custom"
    style, and whatever a style of another name has.
    """

    start: int
    end: int
    style: str
    props: Mapping[str, Any] = attrs.field(default=EMPTY, converter=_record)

    def __attrs_post_init__(self) -> None:
        _check_kinds(self, _SPAN_KINDS)


def all_of(kind: type[_Item], values: Iterable[_Item], place: str = "") -> list[_Item]:
    """Return `values` as a new list, or raise a `ContentError` that names the first that is not of `kind`."""
    if type(values) not in (list, tuple) and (isinstance(values, str | dict) or not isinstance(values, Iterable)):
        raise ContentError(f"expected a list of {kind.__name__}, not {brief(values)}").within(place)
    items = list(values)
    for index, item in enumerate(items):
        if not isinstance(item, kind):
            raise ContentError(f"expected {kind.__name__}, not {brief(item)}").within(f"{place}[{index}]")
    return items


def _spans(values: Iterable[Span]) -> tuple[Span, ...]:
    return () if values == () else tuple(all_of(Span, values, "spans"))


def _type_id(value: str) -> str:
    if not isinstance(value, str):
        raise ContentError(f"expected str, not {brief(value)}").within("type")
    return value


@attrs.frozen(repr=False)
class OutlineBlock:
    """A block of an outline. Its parent is the nearest shallower block before it, with no boundary between them.

    `checked` belongs to a "todo" and `number` to a "numbered_list". The `kind` of content is "text", "empty", or a
    custom block's own, which has `data` and is named after the type unless given. A custom block is `indentable` if it
    `opts_in`. `extra` holds the fields of its JSON that have no other place here, nested as they were.
    """

    type: str = attrs.field(default="paragraph", converter=_type_id)
    text: str = ""
    spans: tuple[Span, ...] = attrs.field(default=(), converter=_spans)
    level: int = attrs.field(default=0, kw_only=True)
    id: str = attrs.field(factory=new_id, kw_only=True)
    checked: bool = attrs.field(default=False, kw_only=True)
    number: int = attrs.field(default=1, kw_only=True)
    custom: bool = attrs.field(kw_only=True)
    opts_in: bool = attrs.field(default=False, kw_only=True)
    data: Any = attrs.field(default=None, converter=freeze, kw_only=True)
    kind: str = attrs.field(kw_only=True)
    extra: Mapping[str, Any] = attrs.field(default=EMPTY, converter=_record, kw_only=True)

    @custom.default
    def _is_custom(self) -> bool:
        return self.type not in BUILT_IN

    @kind.default
    def _usual_kind(self) -> str:
        if self.data is not None:
            return self.type
        return "empty" if self.type == "divider" else "text"

    def __attrs_post_init__(self) -> None:
        _check_kinds(self, _BLOCK_KINDS)
        if self.text and self.kind != "text":
            raise ContentError(f"content of the kind {self.kind!r} cannot have text")
        if self.data is not None and self.kind == "text":
            raise ContentError("content of the kind 'text' cannot have data")

    @property
    def indentable(self) -> bool:
        """Whether it may have a level and descendants. Any other block is a boundary."""
        return self.opts_in if self.custom or self.type not in BUILT_IN else self.type in INDENTABLE

    def __repr__(self) -> str:
        usual = OutlineBlock(self.type, id="")
        named = [
            f"{field.name}={getattr(self, field.name)!r}"
            for field in attrs.fields(OutlineBlock)
            if getattr(self, field.name) != getattr(usual, field.name)
        ]
        return f"OutlineBlock({', '.join([repr(self.type), *named])})"

    @property
    def is_numbered(self) -> bool:
        """Whether it is an item of a numbered list."""
        return self.type == "numbered_list" and not self.custom


def can_have_level(block: OutlineBlock, level: int) -> bool:
    """Tell whether an outline in which `block` has `level` is valid."""
    return 0 <= level <= (MAX_LEVEL if block.indentable else 0)
