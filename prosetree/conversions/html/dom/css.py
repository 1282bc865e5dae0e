"""CSS syntax: the declarations in a `style` attribute, and the simple rules of a page's style sheets."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from functools import cache, lru_cache
from typing import Any, TypeAlias

import attrs

from prosetree.conversions.html.dom.nodes import Element
from prosetree.conversions.html.dom.walks import picked
from prosetree.limits import import_late, late_pattern
from prosetree.schema.values import EMPTY, FlatDict

Declarations: TypeAlias = Mapping[str, str]
"""Values by property name, in the order in which they take effect."""

_SIMPLE_SELECTOR = late_pattern(r"([a-zA-Z][\w-]*)?((?:[.#][\w-]+)+)")
_NAME = late_pattern(r"[.#][\w-]+")
_LONGEST_CACHED = 4_000
# So that a page with very many rules for one class is still read in proportion to its size.
_MOST_RULES_FOR_A_NAME = 64
_MOST_PROPERTIES = 700  # more than CSS has


@cache
def _tinycss2() -> Any:
    """Return the CSS parser, which a page without styles never imports."""
    return import_late("tinycss2")


def parse_style(style: str) -> Declarations:
    """Return the declarations in the value of a `style` attribute."""
    return _parse_cached(style) if len(style) <= _LONGEST_CACHED else _parse_long(style)


def style_of(element: Element) -> Declarations:
    """Return the declarations in an element's own `style` attribute."""
    return parse_style(element.attrs["style"]) if "style" in element.attrs else EMPTY


def set_style(element: Element, declarations: str) -> None:
    """Give an element declarations that override its own."""
    element.attrs = element.attrs | {"style": f"{element.get('style')};{declarations}"}


def parse_declarations(source: str | list[Any]) -> Declarations:
    """Return the declarations in CSS text or tokens. Those that are broken are skipped."""
    try:
        items = _tinycss2().parse_declaration_list(source, skip_comments=True, skip_whitespace=True)
    except ValueError:  # a number of thousands of digits
        return EMPTY
    found: dict[str, str] = {}
    for item in sorted((item for item in items if item.type == "declaration"), key=lambda item: item.important):
        if not item.name.startswith("--") and (value := _text(item.value)) is not None:
            found.pop(item.lower_name, None)
            found[item.lower_name] = value
    return FlatDict([*found.items()][-_MOST_PROPERTIES:])


_parse_cached = lru_cache(maxsize=2048)(parse_declarations)
_parse_long = lru_cache(maxsize=8)(parse_declarations)  # an unclosed <font> is copied into every block after it


def _text(tokens: list[Any]) -> str | None:
    """Return tokens as text, unless brackets nest in them: nothing that we read does, and they can go very deep."""
    inner = (each for token in tokens for each in getattr(token, "arguments", None) or getattr(token, "content", ()))
    if any(hasattr(each, "arguments") or hasattr(each, "content") for each in inner):
        return None
    return str(_tinycss2().serialize(tokens)).strip()


@attrs.frozen
class Rule:
    """A rule of a style sheet. `at_keyword` is "list" for `@list l0 {...}`, and "" for an ordinary rule."""

    at_keyword: str
    prelude: str
    tokens: list[Any]
    is_conditional: bool


def style_rules(root: Element) -> Iterator[Rule]:
    """Yield the rules of a page's `style` elements. Those under `@media` and the like are conditional."""
    for sheet in picked(root, ("style",), ()):
        try:
            parsed = _tinycss2().parse_stylesheet(sheet.text, skip_comments=True, skip_whitespace=True)
        except ValueError:
            continue
        is_conditional = sheet.get("media").strip().lower() not in ("", "all", "screen")
        for rule in parsed:
            if rule.type == "at-rule" and rule.lower_at_keyword in ("media", "supports", "layer", "container"):
                yield from _rules(_tinycss2().parse_rule_list(rule.content or [], True, True), True)
            else:
                yield from _rules([rule], is_conditional)


def _rules(parsed: Iterable[Any], is_conditional: bool) -> Iterator[Rule]:
    for rule in parsed:
        if rule.type != "error" and rule.content and (prelude := _text(rule.prelude)):
            yield Rule(getattr(rule, "lower_at_keyword", ""), prelude, rule.content, is_conditional)


@attrs.frozen
class _Selected:
    tag: str
    names: frozenset[str]
    precedence: tuple[int, ...]
    declarations: Declarations


class StyleSheet:
    """A page's rules for classes and ids, such as `.note`, `span.s1` and `#top.open`.

    Rules for a tag alone are a page's theme and not its formatting, and rules with combinators or conditions are beyond
    us. As one of those may show what a simple rule hides, an element that it might apply to is never taken as hidden.
    """

    def __init__(self, rules: Iterable[Rule]) -> None:
        self._by_name: defaultdict[str, list[_Selected]] = defaultdict(list)
        self._maybe_shown: set[str] = set()
        self._matched: dict[tuple[str, str, str], Declarations] = {}
        for order, rule in enumerate(rules):
            if not rule.at_keyword:
                declarations = parse_declarations(rule.tokens)
                for selector in rule.prelude.split(","):
                    self._add(selector.strip(), declarations, order, rule.is_conditional)

    def _add(self, selector: str, declarations: Declarations, order: int, is_conditional: bool) -> None:
        simple = _SIMPLE_SELECTOR.fullmatch(selector)
        if simple and not is_conditional:
            names = _NAME.findall(simple[2])
            precedence = (selector.count("#"), selector.count("."), bool(simple[1]), order)
            alike = self._by_name[names[-1]]
            alike.append(_Selected((simple[1] or "").lower(), frozenset(names), precedence, declarations))
            del alike[:-_MOST_RULES_FOR_A_NAME]
        elif selector and (
            declarations.get("display", "none") != "none" or declarations.get("visibility") == "visible"
        ):
            self._maybe_shown.update(_NAME.findall(selector.split()[-1]))

    def declarations(self, element: Element) -> Declarations:
        """Return what the rules say of `element`."""
        if not self._by_name:
            return EMPTY
        key = (element.tag, element.get("class"), element.get("id"))
        if key not in self._matched:
            self._matched[key] = self._match(element)
        return self._matched[key]

    def _match(self, element: Element) -> Declarations:
        names = {f"#{element.get('id')}", *[f".{name}" for name in element.classes]}
        candidates = [rule for name in names for rule in self._by_name.get(name, ())]
        found: dict[str, str] = {}
        for rule in sorted(candidates, key=lambda rule: rule.precedence):
            if rule.tag in ("", element.tag) and rule.names <= names:
                found |= rule.declarations
        if not names.isdisjoint(self._maybe_shown):
            found.pop("display", None)
            found.pop("visibility", None)
        return FlatDict(found)
