"""Which template each type of a schema has, and which other markup it is read from."""

from collections.abc import Callable, Mapping
from functools import cached_property, lru_cache
from typing import Any

import attrs

from prosetree.conversions.html.dom import Element
from prosetree.conversions.html.templates.editors import basic, blocknote, tiptap
from prosetree.conversions.html.templates.matching import decode_value
from prosetree.conversions.html.templates.syntax import Tag, branches
from prosetree.conversions.html.templates.template import Kind, Template
from prosetree.errors import ProsetreeError, SchemaError, brief
from prosetree.limits import late_pattern
from prosetree.schema import Schema
from prosetree.schema.presets.meanings import meanings_of
from prosetree.schema.schema import look_up

_EDITORS = {"tiptap": tiptap.template_for, "basic": basic.template_for, "blocknote": blocknote.template_for}
_SELECTOR = late_pattern(
    r"""([a-zA-Z][\w-]*|\*)?((?:[.#][\w-]+|\[[\w:-]+(?:[~^$*]?=(?:"[^"]*"|'[^']*'|[\w-]+))?\])*)"""
)
_TEST = late_pattern(r"""([.#])([\w-]+)|\[([\w:-]+)(?:([~^$*]?=)(?:"([^"]*)"|'([^']*)'|([\w-]+)))?\]""")
_OPERATORS: dict[str, Callable[[str, str], bool]] = {
    "": lambda given, wanted: True,
    "=": lambda given, wanted: given == wanted,
    "~=": lambda given, wanted: wanted in given.split(),
    "^=": str.startswith,
    "$=": str.endswith,
    "*=": lambda given, wanted: wanted in given,
}


@attrs.frozen
class ReadRule:
    """Other markup that a type is read from: a CSS selector, fixed attributes, and those that HTML attributes give."""

    tag: str | None
    tests: tuple[tuple[str, str, str], ...]
    fixed: Mapping[str, Any]
    sources: Mapping[str, str]

    def matches(self, element: Element) -> bool:
        """Tell whether the selector picks `element`."""
        return self.tag in (None, element.tag) and all(
            name in element.attrs and _OPERATORS[operator](element.attrs[name], wanted)
            for name, operator, wanted in self.tests
        )

    def values(self, element: Element, template: Template) -> dict[str, Any]:
        """Return the attributes that this rule gives an element which it matches."""
        given = {name: element.attrs[source] for name, source in self.sources.items() if source in element.attrs}
        return {**self.fixed, **{name: decode_value(text, template.decoders.get(name)) for name, text in given.items()}}


class Catalog:
    """The templates of one schema. Get it from `catalog_of`."""

    def __init__(self, schema: Schema) -> None:
        self.family = meanings_of(schema).family
        self.templates: dict[Kind, Template] = {}
        self.declared: dict[Kind, list[ReadRule]] = {}
        """The types whose spec has a template, each with its further rules for reading."""
        for section, kinds in (("nodes", schema.nodes), ("marks", schema.marks)):
            for name, kind in kinds.items():
                try:
                    if name != "text" and kind is not schema.top_node_type:
                        self._add(kind)
                except ProsetreeError as error:
                    raise error.within(f"{section}.{name}.html") from None
        self._in_order = sorted(self.templates.values(), key=lambda template: -template.specificity)

    @cached_property
    def html_attributes(self) -> frozenset[str]:
        """The names of the HTML attributes that some template writes, or some rule reads."""
        rules = [rule for each in self.declared.values() for rule in each]
        names = {name for rule in rules for name in (*rule.sources.values(), *[test[0] for test in rule.tests])}
        parts = [template.root for template in self.templates.values()]
        while parts:
            for tag in [branch for branch in branches(parts.pop()) if isinstance(branch, Tag)]:
                names.update(dict(tag.attributes))
                parts += tag.children
        return frozenset(names)

    def candidates(self, tag: str) -> list[Template]:
        """Return the templates whose outermost element can have `tag`, the most specific first."""
        return [template for template in self._in_order if template.can_have(tag)]

    def _add(self, kind: Kind) -> None:
        given = kind.spec.get("html")
        if given is None:
            known = _EDITORS[self.family](kind) if self.family in _EDITORS else None
            if known:
                self.templates[kind] = known
            return
        if not isinstance(given, Mapping) or "if" in given:
            given = {"write": given}
        for key in given:
            look_up(dict.fromkeys(("write", "read")), key, "key")
        rules = given.get("read") or []
        self.templates[kind] = Template(kind, given.get("write"))
        self.declared[kind] = [_read_rule(rule, kind) for rule in (rules if isinstance(rules, list) else [rules])]


@lru_cache(maxsize=64)
def catalog_of(schema: Schema) -> Catalog:
    """Return the templates of a schema. One that its spec gives wrongly raises a `SchemaError` here."""
    return Catalog(schema)


def _read_rule(given: object, kind: Kind) -> ReadRule:
    rule = {"tag": given} if isinstance(given, str) else given
    if not isinstance(rule, Mapping) or not isinstance(rule.get("tag"), str):
        raise SchemaError(f'a rule for reading must be a selector, or have one as its "tag", not {brief(given)}')
    for key in rule:
        look_up(dict.fromkeys(("tag", "attrs", "from")), key, "key of a rule for reading")
    selector = _SELECTOR.fullmatch(rule["tag"].strip())
    if not selector or selector[0] in ("", "*"):
        raise SchemaError(f"{brief(rule['tag'])} is not a selector for one element, such as div.note[data-kind=tip]")
    fixed, sources = rule.get("attrs") or {}, rule.get("from") or {}
    if not (
        isinstance(fixed, Mapping)
        and isinstance(sources, Mapping)
        and all(isinstance(each, str) for each in sources.values())
    ):
        raise SchemaError('"attrs" must map attributes to values, and "from" to the names of HTML attributes')
    for name in (*fixed, *sources):
        look_up(kind.attrs, name, "attribute")
    tests = [
        ("class", "~=", word)
        if sign == "."
        else ("id", "=", word)
        if sign
        else (name.lower(), operator, "".join(value))
        for sign, word, name, operator, *value in _TEST.findall(selector[2])
    ]
    tag = None if selector[1] in (None, "*") else selector[1].lower()
    return ReadRule(tag, tuple(tests), fixed, {name: source.lower() for name, source in sources.items()})
