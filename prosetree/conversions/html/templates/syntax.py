"""The template language: ProseMirror's `toDOM` arrays, with placeholders and conditions in place of code.

    ["aside", {"class": "callout", "data-kind": "{kind}", "style": "color: {color}"}, ["div", 0]]

An array is a tag, perhaps its attributes, and its children. `0` is where the content goes. `{kind}` is the value of
that attribute of the node; where it is null, the HTML attribute, class or declaration that holds it is left out.
`{"if": "open", "then": ..., "else": ...}` chooses, in place of an element, a child or a value.

This module checks that JSON and turns it into the classes below, which `expansion` and `matching` walk.
"""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Mapping
from functools import cached_property
from typing import Any, Generic, Literal, TypeAlias, TypeVar

import attrs

from prosetree.errors import SchemaError, brief
from prosetree.limits import late_pattern
from prosetree.schema.schema import look_up
from prosetree.schema.values import same_value

_PLACEHOLDER = late_pattern(r"\{\{|\}\}|\{([^{}|]+)(?:\|([^{}]*))?\}|[{}]")
_TAG_NAME = late_pattern(r"[a-z][a-z0-9:._-]*", re.IGNORECASE | re.ASCII)
_ATTRIBUTE_NAME = late_pattern(r"[a-z_][a-z0-9:._-]*", re.IGNORECASE | re.ASCII)
_DECLARATION = late_pattern(r"""(?:"[^"]*"|'[^']*'|\([^()]*\)|[^;])+""")
_ENCODINGS = ("json", "number")
_DEEPEST = 60

_Branch = TypeVar("_Branch")


@attrs.frozen
class Placeholder:
    """`{name}` or `{name|encoding}`. "json" writes and reads the value as JSON; "number" reads digits as a number."""

    name: str
    encoding: str | None = None


@attrs.frozen
class Pattern:
    """A string of literal text and placeholders."""

    parts: tuple[str | Placeholder, ...]
    placeholders: tuple[Placeholder, ...]
    literal: str | None
    """Its text, if it has no placeholder."""

    @cached_property
    def regex(self) -> re.Pattern[str]:
        """Matches what the pattern gives, with a group for each placeholder."""
        return _regex(self.parts)


@attrs.frozen
class Choice(Generic[_Branch]):
    """A condition with its two branches. It tests that `name` has `value` or, if `by_truth`, that it is truthy."""

    name: str
    value: Any
    by_truth: bool
    then: _Branch
    otherwise: _Branch

    @cached_property
    def then_first(self) -> bool:
        """Whether a value is first held against `then`: the branch with more fixed text, as the other might fit too."""
        return (_fixed_length(self.then), self.by_truth) > (_fixed_length(self.otherwise), False)

    def holds(self, values: Mapping[str, Any]) -> bool:
        """Tell whether the condition is met. As in JavaScript, an empty list is truthy."""
        given = values.get(self.name)
        return given not in (None, False, "") if self.by_truth else same_value(given, self.value)


@attrs.frozen
class Words:
    """A `class` attribute, each of whose names is left out by itself if it has a null in it."""

    words: tuple[Pattern, ...]


@attrs.frozen
class Style:
    """A `style` attribute, each of whose declarations is left out by itself if it has a null in it."""

    declarations: tuple[tuple[str, Value], ...]


@attrs.frozen
class Tag:
    """An element. It is told from others of its tag by the `labels` and the `classes` that it always has."""

    name: Pattern
    attributes: tuple[tuple[str, Value], ...]
    children: tuple[Part, ...]
    labels: tuple[tuple[str, str], ...]
    """Its `data-` attributes with fixed values, such as `data-type="mention"`."""
    classes: frozenset[str]


Value: TypeAlias = "Pattern | Words | Style | Choice[Value] | None"
"""What an HTML attribute or a CSS property is set to."""
Part: TypeAlias = "Tag | Pattern | Literal[0] | Choice[Part] | None"
"""An element, text, the place of the content, a choice between those, or nothing."""


def parse_template(given: object, names: Collection[str], *, has_content: bool) -> Part:
    """Return a template whose placeholders may be `names`, or raise a `SchemaError` that says what is wrong in it."""
    root = _Parser(names).part(given, 0)
    for branch in branches(root):
        if not isinstance(branch, Tag):
            raise SchemaError(f'a template must be an element such as ["p", 0], not {brief(given)}')
    counts = _content_counts(root)
    if counts != {int(has_content)}:
        raise SchemaError(
            "the template must have one 0, where the content goes"
            if has_content
            else "a leaf's template cannot have a 0"
        )
    return root


def branches(part: Any) -> Iterator[Any]:
    """Yield all that a part or a value can come to, whichever way its conditions go."""
    if isinstance(part, Choice):
        yield from branches(part.then)
        yield from branches(part.otherwise)
    else:
        yield part


def _fixed_length(value: object) -> int:
    patterns = [each.words if isinstance(each, Words) else [each] for each in branches(value)]
    return max(
        sum(
            len(part) + 1 for each in words if isinstance(each, Pattern) for part in each.parts if isinstance(part, str)
        )
        for words in patterns
    )


def _content_counts(part: Part) -> set[int]:
    """Return how many places for the content a part can have, with 2 for any more than one."""
    found: set[int] = set()
    for branch in branches(part):
        counts = {int(branch == 0)}
        for child in branch.children if isinstance(branch, Tag) else ():
            of_child = _content_counts(child)
            counts = {min(before + count, 2) for before in counts for count in of_child}
        found |= counts
    return found


class _Parser:
    def __init__(self, names: Collection[str]) -> None:
        self._names = dict.fromkeys(names)

    def part(self, given: object, depth: int) -> Part:
        _check_depth(depth)
        if given is None:
            return None
        if given == 0 and given is not False:
            return 0
        if isinstance(given, str):
            return self._pattern(given)
        if isinstance(given, Mapping) and "if" in given:
            return self._choice(given, self.part(given.get("then"), depth + 1), self.part(given.get("else"), depth + 1))
        if isinstance(given, list | tuple) and given and isinstance(given[0], str):
            return self._tag(given[0], list(given[1:]), depth)
        raise SchemaError(f'expected an element, text, 0 or {{"if": ...}}, not {brief(given)}')

    def _tag(self, name: str, rest: list[Any], depth: int) -> Tag:
        if not _TAG_NAME.fullmatch(_PLACEHOLDER.sub("a", name)):
            raise SchemaError(f"{brief(name)} is not the name of a tag")
        given = rest.pop(0) if rest and isinstance(rest[0], Mapping) and "if" not in rest[0] else {}
        for attribute in given:
            if not _ATTRIBUTE_NAME.fullmatch(attribute):
                raise SchemaError(f"{brief(attribute)} is not the name of an HTML attribute")
        attributes = [(key.lower(), self._value(key.lower(), value, depth + 1)) for key, value in given.items()]
        children = [self.part(child, depth + 1) for child in rest]
        if len(children) > 1 and name != "table" and any(each == 0 for child in children for each in branches(child)):
            raise SchemaError(f"the 0 must be the only child of its element, and in <{name}> it is not")
        labels = [
            (key, value.literal)
            for key, value in attributes
            if key.startswith("data-") and isinstance(value, Pattern) and value.literal is not None
        ]
        classes = [_fixed_words(each) for each in branches(dict(attributes).get("class"))]
        pattern = self._pattern(name if "{" in name else name.lower())
        return Tag(pattern, tuple(attributes), tuple(children), tuple(labels), frozenset.intersection(*classes))

    def _value(self, attribute: str, given: object, depth: int) -> Value:
        _check_depth(depth)
        if given is None:
            return None
        if isinstance(given, Mapping) and "if" in given:
            then, otherwise = (self._value(attribute, given.get(key), depth + 1) for key in ("then", "else"))
            return self._choice(given, then, otherwise)
        if attribute == "style" and isinstance(given, str) and ":" in given:
            pairs = (declaration.partition(":") for declaration in _DECLARATION.findall(given))
            given = {name.strip(): value.strip() for name, _, value in pairs if name.strip()}
        if attribute == "style" and isinstance(given, Mapping):
            return Style(tuple((name.lower(), self._value("", value, depth + 1)) for name, value in given.items()))
        if isinstance(given, bool | int | float):
            given = str(given).lower()
        if not isinstance(given, str):
            raise SchemaError(f"the value of {attribute or 'a CSS property'} must be a string, not {brief(given)}")
        if attribute == "class" and given.strip():
            return Words(tuple(map(self._pattern, given.split())))
        return self._pattern(given)

    def _choice(self, given: Mapping[str, Any], then: _Branch, otherwise: _Branch) -> Choice[_Branch]:
        for key in given:
            look_up(dict.fromkeys(("if", "then", "else")), key, "key of a condition")
        test = given["if"]
        if not (isinstance(test, str) or (isinstance(test, Mapping) and len(test) == 1)):
            raise SchemaError(f'"if" takes a name, or a name with a value as in {{"level": 1}}, not {brief(test)}')
        name, value = (test, None) if isinstance(test, str) else next(iter(test.items()))
        look_up(self._names, name, "attribute")
        return Choice(name, value, isinstance(test, str), then, otherwise)

    def _pattern(self, text: str) -> Pattern:
        parts: list[str | Placeholder] = []
        position = 0
        for found in _PLACEHOLDER.finditer(text):
            if len(found[0]) == 1:
                raise SchemaError(f"{brief(text)} has a lone brace; write it twice to mean the character")
            parts += text[position : found.start()], self._placeholder(*found.groups()) if found[1] else found[0][0]
            position = found.end()
        parts = [part for part in (*parts, text[position:]) if part != ""]
        placeholders = tuple(part for part in parts if isinstance(part, Placeholder))
        return Pattern(tuple(parts), placeholders, None if placeholders else "".join(map(str, parts)))

    def _placeholder(self, name: str, encoding: str | None) -> Placeholder:
        look_up(self._names, name, "attribute")
        if encoding is not None:
            look_up(dict.fromkeys(_ENCODINGS), encoding, "encoding")
        return Placeholder(name, encoding)


def _fixed_words(value: Value) -> frozenset[str]:
    return frozenset(filter(None, [word.literal for word in value.words]) if isinstance(value, Words) else ())


def _regex(parts: tuple[str | Placeholder, ...]) -> re.Pattern[str]:
    """Return the regular expression for a pattern. Each value ends where the text after it first fits, for good."""
    pieces = [""]
    for part in parts:
        if isinstance(part, str):
            pieces[-1] += re.escape(part)
        else:
            pieces.append("(.*?)")
    pieces[-1] += r"\Z"
    return re.compile("".join([f"(?>{piece})" for piece in pieces]), re.DOTALL)


def _check_depth(depth: int) -> None:
    if depth > _DEEPEST:
        raise SchemaError(f"the template nests more than {_DEEPEST} deep")
