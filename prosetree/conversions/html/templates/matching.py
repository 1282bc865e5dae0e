"""A template read backwards: from an element to the values that would give it.

`gather` is lenient. It walks the template and the element side by side, and takes a value from each place where a
placeholder lines up with something. `looks_the_same` is strict: it tells whether the template, filled in with those
values, gives that element again. Guessing and then checking needs no inverse for each construct of the language, and
cannot accept markup that means more than the template can say.
"""

import re
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from prosetree.compiled.guard import check_stack
from prosetree.conversions.colors import css_to_argb
from prosetree.conversions.html.dom.css import parse_style
from prosetree.conversions.html.dom.nodes import Element, HtmlNode, TextNode, is_blank
from prosetree.conversions.html.templates.expansion import CONTENT
from prosetree.conversions.html.templates.syntax import Choice, Part, Pattern, Style, Tag, Value, Words, branches
from prosetree.errors import FormatError
from prosetree.schema.json_text import parse_json

_NUMBER = re.compile(r"-?(?:0|[1-9][0-9]{0,17})(?:\.[0-9]{1,20})?(?:e[+-]?[0-9]{1,2})?")
_WORD = re.compile(r"\w+")
_BOOLEANS = {"true": True, "false": False, "": True}
_NEVER_COMPARED = frozenset({"data-pm-slice", "data-prosetree-slice", "xmlns"})


class Gathered:
    """What an element says. `decoders` names, for some values, how their text is read: see `decode_value`."""

    def __init__(self, decoders: Mapping[str, str]) -> None:
        self.decoders = decoders
        self.values: dict[str, Any] = {}
        self.absent: set[str] = set()
        """The names whose HTML attribute the element lacks."""
        self.content: Element | None = None
        """The element whose children are the content."""


def gather(template: Part, element: Element, decoders: Mapping[str, str]) -> Gathered | None:
    """Return what an element says by a template, or `None` if it lacks the tag or the marks that identify that."""
    found = Gathered(decoders)
    return found if _take_part(template, element, found) else None


def decode_value(text: str, decoder: str | None) -> Any:
    """Return the value that `text` spells as "json", a "number", a "boolean" or a "list". Otherwise it is the text."""
    if decoder == "json" or (decoder == "number" and _NUMBER.fullmatch(text)):
        with suppress(FormatError):
            return parse_json(text)
    if decoder == "list":
        if text.startswith("["):
            return decode_value(text, "json")
        return [decode_value(item, "number") if item else None for item in text.split(",")] if text else []
    return _BOOLEANS.get(text, text) if decoder == "boolean" else text


def _fits(tag: Tag, element: Element) -> bool:
    """Tell whether an element can be this tag's. Where `data-` attributes identify it, its classes do not matter."""
    if element.tag != tag.name.literal and not tag.name.regex.match(element.tag):
        return False
    for name, text in tag.labels:
        if element.attrs.get(name) != text:
            return False
    return bool(tag.labels) or not tag.classes or tag.classes.issubset(element.classes)


def _take_part(part: Part, element: Element, found: Gathered) -> bool:
    check_stack()
    if isinstance(part, Choice):
        return _take_choice(part, element, found)
    if not isinstance(part, Tag) or not _fits(part, element):
        return False
    _take_pattern(part.name, element.tag, found)
    for each in part.name.placeholders:
        if found.decoders.get(each.name) == "number" and isinstance(found.values[each.name], str):
            del found.values[each.name]
            return False  # <hr> is no "h{level}"
    for name, value in part.attributes:
        _take_value(value, element.attrs.get(name), found, True)
    remaining = None
    for child in part.children:
        if isinstance(child, int):
            found.content = _holder(element)
            continue
        if remaining is None:
            remaining = element.child_elements()
        if not _take_child(child, remaining, found):
            text = "".join([node.text for node in element.children if isinstance(node, TextNode)])
            if isinstance(child, Pattern) or Pattern in map(type, branches(child)):
                _take_value(child, text or None, found, False)  # type: ignore[arg-type]
            elif isinstance(child, Choice) and child.otherwise is None:
                _imply(child, False, found)
    return True


def _take_child(child: Part, remaining: list[Element], found: Gathered) -> bool:
    for index, element in enumerate(remaining):
        if _take_part(child, element, found):
            del remaining[: index + 1]
            return True
    return False


def _take_choice(choice: Choice[Part], element: Element, found: Gathered) -> bool:
    """Follow the branch that the values so far call for; else the one that accounts for more of the element."""
    known = choice.holds(found.values) if choice.name in found.values else None
    tried = []
    for holds, branch in ((False, choice.otherwise), (True, choice.then)):
        trial = Gathered(found.decoders)
        trial.values, trial.absent, trial.content = dict(found.values), set(found.absent), found.content
        if _take_part(branch, element, trial):
            tried.append(((holds == known, trial.content is not None, _likeness(branch, element)), holds, trial))
    if not tried:
        return False
    _, holds, best = max(tried, key=lambda each: each[0])
    found.values, found.absent, found.content = best.values, best.absent, best.content
    _imply(choice, holds, found)
    return True


def _likeness(part: Part, element: Element) -> int:
    """Score a branch: a point for each fixed attribute and child tag that the element has, less one for the others."""
    scores = []
    for tag in branches(part):
        if isinstance(tag, Tag) and _fits(tag, element):
            fixed = [(name, value) for name, value in tag.attributes if not isinstance(value, Choice | None)]
            children = [child for child in tag.children if isinstance(child, Tag)]
            hits = [name in element.attrs for name, _ in fixed]
            hits += [any(_fits(child, each) for each in element.child_elements()) for child in children]
            scores.append(2 * sum(hits) - len(hits))
    return max(scores, default=0)


def _holder(element: Element) -> Element:
    """Return the element whose children are the content. A parser puts a `tbody` around rows that have none."""
    bodies = element.child_elements("tbody") if element.tag == "table" else []
    return bodies[0] if len(bodies) == 1 else element


def _take_value(value: Value, text: str | None, found: Gathered, notes_absence: bool) -> bool:
    """Take the values in an attribute's `text`, and tell whether it is what `value` could give."""
    check_stack()
    if isinstance(value, Choice):
        for holds in (value.then_first, not value.then_first):
            if _take_value(value.then if holds else value.otherwise, text, found, False):
                if text is not None or found.decoders.get(value.name) == "boolean":
                    _imply(value, holds, found)
                return True
        return False
    if isinstance(value, Style):
        given = parse_style(text or "")
        return True in [_take_value(each, given.get(name), found, notes_absence) for name, each in value.declarations]
    if value is None:
        return text is None
    if text is not None:
        return _take_words(value, text, found) if isinstance(value, Words) else _take_pattern(value, text, found)
    if notes_absence:
        for pattern in value.words if isinstance(value, Words) else (value,):
            for each in pattern.placeholders:
                found.absent.add(each.name)
    return False


def _take_words(value: Words, text: str, found: Gathered) -> bool:
    words = text.split()
    unclaimed = [word for word in words if all(word != pattern.literal for pattern in value.words)]
    hits = [
        any(_take_pattern(each, word, found) for word in (unclaimed if each.placeholders else words))
        for each in value.words
    ]
    return all(hits)


def _take_pattern(pattern: Pattern, text: str, found: Gathered) -> bool:
    if pattern.literal is not None:
        return text == pattern.literal
    texts: tuple[str, ...] = (text,)
    if len(pattern.parts) > 1:
        matched = pattern.regex.match(text)
        if matched is None:
            return False
        texts = matched.groups()
    for index, placeholder in enumerate(pattern.placeholders):
        if placeholder.name not in found.values:
            decoder = placeholder.encoding or found.decoders.get(placeholder.name)
            found.values[placeholder.name] = decode_value(texts[index], decoder) if decoder else texts[index]
    return True


def _imply(choice: Choice[Any], holds: bool, found: Gathered) -> None:
    """Note what taking a branch says of the value that its condition tests."""
    if found.decoders.get(choice.name) == "boolean" and (choice.by_truth or isinstance(choice.value, bool)):
        found.values.setdefault(choice.name, holds == (choice.by_truth or choice.value))
    elif holds and not choice.by_truth:
        found.values.setdefault(choice.name, choice.value)


def looks_the_same(expected: Element, given: Element, *, any_class: bool = False) -> bool:
    """Tell whether `given` is an expanded template, apart from its content and the spelling of its attributes.

    With `any_class`, it may also have classes that the template lacks, as editors are often set up to add.
    """
    if expected.tag != given.tag:
        return False
    if expected.attrs != given.attrs and not _same_attributes(expected.attrs, given.attrs, any_class):
        return False
    if expected.children == [CONTENT]:
        return _holder(given) is given or len(given.child_elements()) == 1
    check_stack()
    ours = [node for node in expected.children if not is_blank(node)]
    theirs = [node for node in given.children if not is_blank(node)]
    if len(ours) != len(theirs):
        return False
    return False not in [_same_node(node, theirs[index], any_class) for index, node in enumerate(ours)]


def _same_node(expected: HtmlNode, given: HtmlNode, any_class: bool) -> bool:
    if isinstance(expected, Element) and isinstance(given, Element):
        return looks_the_same(expected, given, any_class=any_class)
    return isinstance(expected, TextNode) and isinstance(given, TextNode) and expected.text == given.text


def _same_attributes(expected: Mapping[str, str], given: Mapping[str, str], any_class: bool) -> bool:
    ours, theirs = _comparable(expected), _comparable(given)
    if any_class and ours.get("class", set()) <= theirs.get("class", set()):
        return {**ours, "class": None} == {**theirs, "class": None}
    return ours == theirs


def _comparable(attributes: Mapping[str, str]) -> dict[str, Any]:
    """Return attributes without what differs from one browser, or one version of an editor, to the next."""
    kept: dict[str, Any] = {
        name: text
        for name, text in attributes.items()
        if name not in _NEVER_COMPARED and not (name in ("colspan", "rowspan") and text == "1")
    }
    if classes := kept.pop("class", "").split():
        kept["class"] = set(classes)
    if style := parse_style(kept.pop("style", "")):
        kept["style"] = {name: ("color" in name and css_to_argb(value)) or value for name, value in style.items()}
    return kept


def shown_outside(root: Element, content: Element | None) -> str:
    """Return the letters and the images that an element shows outside its `content`."""
    shown, pending = [], [root]
    while pending:
        element = pending.pop()
        if element is not content:
            shown += [node.text for node in element.children if isinstance(node, TextNode)]
            shown += ["\ufffc"] * (element.tag == "img")
            pending += element.child_elements()
    return "".join("".join(shown).split())


def hides_words(element: Element, expected: Element, values: Mapping[str, Any]) -> bool:
    """Tell whether the element of a leaf has words in it that neither its template nor its attributes account for."""
    if element.text == expected.text:
        return False
    words = set(_WORD.findall(element.text))
    known = [expected.text, *["null" if value is None else str(value) for value in values.values()]] if words else []
    return not words <= set(_WORD.findall(" ".join(known)))
