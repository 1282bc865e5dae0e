"""A template filled in ahead of time, for all the nodes whose attributes differ only in text that is copied as it is.

Each link has an address of its own, and in many editors each block an id, but the markup around these is always the
same. So the template is expanded once, with a marker in place of each such value, and its HTML is cut at the markers:

    ["a", {"href": "{href}", "rel": "{rel}"}, 0]    gives    '<a href="', Slot("href"), '" rel="nofollow">'

`expansion` stays the only place that knows the template language. That is sound for a value which can change nothing
but the one HTML attribute that it fills, and `slots_of` finds those. Each is still checked, and escaped.
"""

import os
import re
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from prosetree.conversions.html.dom import Element
from prosetree.conversions.html.templates.expansion import escape_value, halves
from prosetree.conversions.html.templates.syntax import Choice, Pattern, Style, Tag, Words
from prosetree.conversions.html.templates.template import Template
from prosetree.conversions.html.write.sanitizing import is_safe_attribute_value
from prosetree.schema import Attrs

_MARKER = os.urandom(16).hex()
"""No document can hold it, as it is never written."""


class Slot(NamedTuple):
    """The place of the attribute `name`, as the whole value of an HTML `attribute` of a `tag`."""

    name: str
    tag: str
    attribute: str


class Slots(NamedTuple):
    """The attributes of a template whose values can go into slots: any string can, but those that it tells apart."""

    names: frozenset[str]
    told_apart: frozenset[str]


class Prepared:
    """The HTML before a node's content and after it, each as pieces of text and the slots between them."""

    def __init__(self, template: Template, values: Attrs, names: Iterable[str]) -> None:
        """Prepare for `values`, whose markup needs no warning, with slots for the attributes `names`."""
        markers = {f"{_MARKER}{index}.": name for index, name in enumerate(names)}
        root = template.element({**values, **{name: marker for marker, name in markers.items()}}, lambda *_: None)
        slots = iter(list(_slots_in(root, markers)))
        self._before: list[Any]
        self._after: list[Any]
        self._before, self._after = (
            [next(slots) if index % 2 else text for index, text in enumerate(re.split(rf"({_MARKER}\d+\.)", half))]
            for half in halves(root)
        )

    def filled(self, values: Attrs) -> tuple[str, str] | None:
        """Return the HTML before and after the content, or `None` if a value is not safe in its place."""
        before = _filled(self._before, values)
        after = _filled(self._after, values) if len(self._after) > 1 else self._after[0]
        return None if before is None or after is None else (before, after)


def _filled(pieces: list[Any], values: Attrs) -> str | None:
    html: str = pieces[0]
    for index in range(1, len(pieces), 2):
        name, tag, attribute = pieces[index]
        if not is_safe_attribute_value(tag, attribute, values[name]):
            return None
        html = f"{html}{escape_value(values[name])}{pieces[index + 1]}"
    return html


def _slots_in(element: Element, markers: dict[str, str]) -> Iterator[Slot]:
    """Yield a slot for each marker, in the order in which they are written."""
    yield from [Slot(markers[value], element.tag, name) for name, value in element.attrs.items() if value in markers]
    for child in element.children:
        if isinstance(child, Element):
            yield from _slots_in(child, markers)


def slots_of(template: Template) -> Slots:
    """Return the attributes that a template only tests, or copies into an HTML attribute from which they read back."""
    copied: set[str] = set()
    bound = set(template.decoders)  # those that bear on the markup, or on reading it, in some other way
    told_apart = {""}
    waiting: list[Any] = [template.root]
    while waiting:
        part = waiting.pop()
        if isinstance(part, Tag):
            waiting += part.name, *part.children
            told_apart.update(text for _, text in part.labels)
            for attribute, value in part.attributes:
                if attribute != "style" and (name := _copied(value, told_apart)):
                    copied.add(name)
                else:
                    waiting.append(value)
        elif isinstance(part, Choice):
            waiting += part.then, part.otherwise
            if not part.by_truth:
                bound.add(part.name)
        elif isinstance(part, Pattern):
            bound.update(placeholder.name for placeholder in part.placeholders)
        elif isinstance(part, Words | Style):
            waiting += part.words if isinstance(part, Words) else [value for _, value in part.declarations]
    return Slots(frozenset(() if template.computed else copied - bound), frozenset(told_apart))


def _copied(value: Any, told_apart: set[str]) -> str | None:
    """Return the name in "{name}", which may stand in a condition on that same name whose other branch is nothing."""
    if isinstance(value, Choice):
        if isinstance(value.value, str):
            told_apart.add(value.value)
        branch = value.then if value.otherwise is None else value.otherwise if value.then is None else None
        return value.name if _copied(branch, told_apart) == value.name else None
    if isinstance(value, Pattern) and len(value.parts) == 1 and value.placeholders:
        return None if value.placeholders[0].encoding else value.placeholders[0].name
    return None
