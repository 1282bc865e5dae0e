"""Parsed HTML: elements and text, each knowing where in the source it stood."""

from __future__ import annotations

import copyreg
from collections.abc import Container, Iterator
from typing import Any, TypeAlias

import attrs

from prosetree.compiled.signatures import keep_signature

WHITESPACE = " \t\n\r\f"


class _Record:
    """Gives the two classes what attrs gives its own, which cannot be compiled: copies and pickles by field name."""

    __slots__ = ("__weakref__",)

    def __getstate__(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in attrs.fields(type(self))}  # type: ignore[arg-type]

    def __setstate__(self, state: dict[str, Any]) -> None:
        for name, value in state.items():
            setattr(self, name, value)

    def __reduce__(self) -> tuple[Any, ...]:
        return copyreg.__newobj__, (type(self),), self.__getstate__()  # type: ignore[attr-defined]


if "__weakref__" not in vars(_Record):  # A compiled class does not show that slot, and attrs looks for it in a base.
    setattr(_Record, "__weakref__", property(lambda _: None))  # noqa: B010


def _fields(*required: str, **defaults: object) -> Any:
    """Return the fields by which `attrs.evolve`, and a subclass made with attrs, know a class."""
    fields = {name: attrs.field(default=defaults.get(name, attrs.NOTHING)) for name in (*required, *defaults)}
    return attrs.fields(attrs.make_class("Fields", fields, init=False, repr=False, eq=False))


class TextNode(_Record):
    """Text with its character references decoded. `start` and `end` index the source, where they are not."""

    __slots__ = ("end", "start", "text")
    __match_args__ = ("text", "start", "end")
    __attrs_attrs__ = _fields("text", start=0, end=0)

    def __init__(self, text: str, start: int = 0, end: int = 0) -> None:
        self.text = text
        self.start = start
        self.end = end

    def __repr__(self) -> str:
        return f"{type(self).__name__}(text={self.text!r}, start={self.start!r}, end={self.end!r})"


class Element(_Record):
    """An element, with its tag and attribute names in lower case. `start` and `end` index the source."""

    __slots__ = ("attrs", "children", "end", "has_end_tag", "start", "tag")
    __match_args__ = ("tag", "attrs", "children", "start", "end", "has_end_tag")
    __attrs_attrs__ = _fields("tag", "attrs", "children", start=0, end=0, has_end_tag=False)

    def __init__(
        self,
        tag: str,
        attrs: dict[str, str],
        children: list[HtmlNode],
        start: int = 0,
        end: int = 0,
        has_end_tag: bool = False,
    ) -> None:
        self.tag = tag
        self.attrs = attrs
        self.children = children
        self.start = start
        self.end = end
        self.has_end_tag = has_end_tag

    def __repr__(self) -> str:
        return f"Element({self.tag!r}, {self.attrs!r}, start={self.start}, end={self.end})"

    def get(self, name: str) -> str:
        """Return an attribute's value, or "" if there is none."""
        return self.attrs.get(name, "")

    @property
    def classes(self) -> list[str]:
        """The names in its `class` attribute."""
        return self.attrs.get("class", "").split()

    @property
    def text(self) -> str:
        """All the text inside it, shown or not."""
        return "".join([node.text for node in self.descendants() if isinstance(node, TextNode)])

    def descendants(self, stop_at: Container[str] = ()) -> Iterator[HtmlNode]:
        """Yield the nodes inside it in document order, without entering those whose tags are in `stop_at`.

        An element's children are looked at after it is yielded, so the caller may replace them.
        """
        pending = [*reversed(self.children)]
        while pending:
            node = pending.pop()
            yield node
            if isinstance(node, Element):
                element = node
                if element.tag not in stop_at:
                    pending += element.children[::-1]

    def find_all(self, *tags: str) -> Iterator[Element]:
        """Yield the elements inside it that have one of `tags`, or all of them, in document order."""
        pending = [*reversed(self.children)]
        while pending:
            node = pending.pop()
            if isinstance(node, Element):
                element = node
                if not tags or element.tag in tags:
                    yield element
                pending += element.children[::-1]

    def child_elements(self, *tags: str) -> list[Element]:
        """Return the children that are elements and, if `tags` are given, have one of them."""
        return [node for node in self.children if isinstance(node, Element) and (not tags or node.tag in tags)]


keep_signature(TextNode)
keep_signature(Element)
HtmlNode: TypeAlias = Element | TextNode


def is_blank(node: HtmlNode) -> bool:
    """Tell whether `node` is text of nothing but HTML's white space."""
    return isinstance(node, TextNode) and not node.text.strip(WHITESPACE)
