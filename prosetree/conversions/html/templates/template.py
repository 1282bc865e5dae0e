"""One type's template, bound to that type: it writes a node's markup, and recognizes that markup again."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any, TypeAlias

import attrs

from prosetree.conversions.html.dom import Element
from prosetree.conversions.html.templates.expansion import Values, expand
from prosetree.conversions.html.templates.matching import (
    Gathered,
    gather,
    hides_words,
    looks_the_same,
    shown_outside,
)
from prosetree.conversions.html.templates.syntax import Choice, Pattern, Style, Tag, Words, branches, parse_template
from prosetree.conversions.report import Warn
from prosetree.errors import ContentError
from prosetree.schema import Attrs, MarkType, Node, NodeType
from prosetree.schema.presets.meanings import meanings_of
from prosetree.schema.values import same_value

Kind: TypeAlias = NodeType | MarkType

_DECODERS_BY_PROP = {"width": "number", "height": "number", "colwidth": "list", "start": "number"}
_DECODERS_BY_TYPE = {bool: "boolean", int: "number", float: "number"}


@attrs.frozen
class Computed:
    """Python's help for a built-in template whose markup does not follow from its attributes by placeholders alone.

    `compute(node, number)` gives the values of the further placeholders `names`, where `number` counts the items of a
    list. If they depend on more than the node's attributes, `from_content` takes the same arguments and returns what
    else. `restore` turns what was gathered back into attributes.
    """

    names: tuple[str, ...]
    compute: Callable[[Node, int], Values]
    from_content: Callable[[Node, int], object] | None = None
    restore: Callable[[dict[str, Any]], Values] = dict


@attrs.frozen
class Recognized:
    """An element that is a template's markup. With `has_nulls`, a missing HTML attribute was taken to mean null."""

    attrs: Attrs
    content: Element | None
    has_nulls: bool = False


class Template:
    """The markup of one node type or mark type, made from the JSON that `syntax` describes."""

    def __init__(self, kind: Kind, given: object, computed: Computed | None = None) -> None:
        self.kind = kind
        self.computed = computed
        self.has_content = isinstance(kind, MarkType) or not kind.is_leaf
        self.root = parse_template(
            given, [*kind.attrs, *(computed.names if computed else ())], has_content=self.has_content
        )
        roots: list[Tag] = list(branches(self.root))
        self.tags = frozenset(tag.name.literal for tag in roots)
        """The tags that its outermost element can have, with `None` for one that has a placeholder."""
        self.is_labelled = all(tag.labels for tag in roots)
        """Whether it says what it is in a `data-` attribute, so that nothing else can be mistaken for it."""
        self.specificity = min(len(tag.labels) + len(tag.classes) for tag in roots)
        """How many classes and attributes identify it. Of two templates that fit an element, the more specific wins."""
        self.is_one_element = all(tag.children in ((), (0,)) and tag.name.literal != "table" for tag in roots)
        self.waits_for_content = bool(computed and computed.from_content) and not self.is_labelled
        """Whether an element can be checked against it only after its content has been read."""
        self.decoders = _decoders(kind)
        meaning = meanings_of(kind.schema).of(kind)
        self._level = meaning.attrs.get("level") if meaning and meaning.name == "heading" else None
        mentions = list(_mentions(self.root, False))
        self._verbatim = {name for name, is_whole in mentions if is_whole and name not in self.decoders}
        self.uses = frozenset(name for name, _ in mentions)
        """The attributes that it writes or tests."""

    def can_have(self, tag: str) -> bool:
        """Tell whether its outermost element can have `tag`."""
        return tag in self.tags or (
            None in self.tags and any(each.name.regex.match(tag) for each in branches(self.root))
        )

    def element(self, values: Attrs, warn: Warn, node: Node | None = None, number: int = 1) -> Element:
        """Return the markup for a node or a mark with these attributes, with `CONTENT` in place of its content."""
        if self._level is not None and not (type(values[self._level]) is int and 1 <= values[self._level] <= 6):
            level = values[self._level]  # JavaScript does not tell 2.0 from 2, and HTML has no other headings
            values = {**values, self._level: int(level) if type(level) is float and level in range(1, 7) else 1}
        if self.computed:
            assert isinstance(self.kind, NodeType)
            values = {**values, **self.computed.compute(node or self.kind.create(values), number)}
        return expand(self.root, values, warn)

    def attrs_from(self, values: Values) -> Attrs | None:
        """Return the attributes that gathered values give; `None` if the type does not take them."""
        try:
            return self.kind._attributes.compute(self.computed.restore(dict(values)) if self.computed else values)
        except ContentError:
            return None

    def gather(self, element: Element) -> Gathered | None:
        """Return what an element says by this template, without checking that it says no more."""
        return gather(self.root, element, self.decoders)

    def recognize(self, element: Element, *, any_class: bool = False) -> Recognized | None:
        """Return the attributes for which this template gives `element`, if there are any.

        Markup that depends on the content is not checked here, but by `gives` once the content is read.
        """
        found = self.gather(element)
        if found is None or (self.has_content and found.content is None):
            return None
        nulls = {name: None for name in found.absent - found.values.keys() if name in self.kind.attrs}
        for values in (found.values, found.values | nulls) if nulls else (found.values,):
            attributes = self.attrs_from(values)
            if attributes is None:
                continue
            if self.waits_for_content or self.gives(attributes, element, found.content, any_class):
                return Recognized(attributes, found.content, values is not found.values)
        return None

    def gives(
        self, values: Attrs, element: Element, content: Element | None, any_class: bool, node: Node | None = None
    ) -> bool:
        """Tell whether `element` is the markup for these attributes, which must be safe ones.

        A labelled element is the editor's own for sure, so its trimmings may differ, as long as no words hide in them.
        """
        refused: list[str] = []
        expected = self.element(values, lambda code, message: refused.append(code), node)
        if refused or not self.is_labelled:
            return not refused and looks_the_same(expected, element, any_class=any_class)
        if content is None:  # BlockNote's blocks have buttons, in the user's language
            return "data-content-type" in element.attrs or not hides_words(element, expected, values)
        return content is element or shown_outside(expected, None) == shown_outside(element, content)

    def lost_attrs(self, values: Attrs, markup: Element) -> list[str]:
        """Return the attributes that would not come back the same from `markup`, which was written for them."""
        declared = self.kind.attrs
        if all(
            value is declared[name].default or (name in self._verbatim and isinstance(value, str) and value)
            for name, value in values.items()
        ):
            return []
        back = self.recognize(markup)
        if meanings_of(self.kind.schema).name_of(self.kind) == "textStyle":  # To Tiptap, an empty style is none.
            values = {name: value for name, value in values.items() if value != "" or declared[name].default}
        return [
            name
            for name, value in values.items()
            if not same_value(value, back.attrs[name] if back else declared[name].default)
        ]


def _decoders(kind: Kind) -> Mapping[str, str]:
    """Return how the text of each attribute that is no string is read, going by its meaning, default or `validate`."""
    meaning = meanings_of(kind.schema).of(kind)
    decoders = {
        name: _DECODERS_BY_PROP[prop]
        for prop, name in (meaning.attrs if meaning else {}).items()
        if prop in _DECODERS_BY_PROP
    }
    for name, attribute in kind.attrs.items():
        default, validate = attribute.default, kind.spec["attrs"][name].get("validate")
        allowed = set(validate.split("|")) - {"null", "undefined"} if isinstance(validate, str) else set()
        if isinstance(default, list | dict):
            decoders.setdefault(name, "list" if isinstance(default, list) else "json")
        elif type(default) in _DECODERS_BY_TYPE:
            decoders.setdefault(name, _DECODERS_BY_TYPE[type(default)])
        elif allowed in ({"number"}, {"boolean"}, {"object"}):
            decoders.setdefault(name, allowed.pop().replace("object", "json"))
    return decoders


def _mentions(part: Any, is_attribute: bool) -> Iterator[tuple[str, bool]]:
    """Yield each name in a template, and whether it is all of an HTML attribute whenever it is not empty."""
    if isinstance(part, Choice) and part.by_truth and part.otherwise is None and is_attribute:
        yield part.name, False
        yield from [(name, is_whole and name == part.name) for name, is_whole in _mentions(part.then, True)]
    elif isinstance(part, Choice):
        yield part.name, False
        yield from [(name, False) for branch in (part.then, part.otherwise) for name, _ in _mentions(branch, False)]
    elif isinstance(part, Pattern):
        yield from [
            (each.name, is_attribute and part.parts == (each,) and not each.encoding) for each in part.placeholders
        ]
    elif isinstance(part, Tag):
        yield from _mentions(part.name, False)
        yield from [found for _, value in part.attributes for found in _mentions(value, True)]
        yield from [found for child in part.children for found in _mentions(child, False)]
    elif isinstance(part, Words | Style):
        inner = part.words if isinstance(part, Words) else [value for _, value in part.declarations]
        yield from [found for each in inner for found in _mentions(each, False)]
