"""What a source rule is given."""

import re
from collections.abc import Callable, Collection, Sequence
from functools import cached_property
from typing import Any, TypeVar

from prosetree.conversions.html.dom.css import Declarations, Rule, StyleSheet, style_of, style_rules
from prosetree.conversions.html.dom.nodes import Element, HtmlNode
from prosetree.conversions.html.dom.walks import Change, picked, rewrite

_CLASS = re.compile(r"""class=(?:"([^"]*)|'([^']*)|([^\s>]*))""")
_Fact = TypeVar("_Fact")


class Page:
    """Parsed HTML before it is decoded. A rule may change `root` and all that is in it."""

    def __init__(self, source: str, root: Element) -> None:
        self.source = source
        self.root = root
        self._source_facts: dict[Callable[[str], Any], Any] = {}
        self._warnings: list[tuple[str, str, HtmlNode]] = []

    def warn(self, code: str, message: str, node: HtmlNode) -> None:
        """Give a warning at the offsets of `node`."""
        self._warnings.append((code, message, node))

    def mentions(self, *words: str) -> bool:
        """Tell whether any of `words` is in the source: the quick way for a rule to see that a page is not for it."""
        source, start, end = self.source, self.root.start, self.root.end
        for word in words:  # noqa: SIM110 (a page is asked a hundred times, and a loop is quicker)
            if source.find(word, start, end) >= 0:
                return True
        return False

    def uses(self, attribute: str, *words: str) -> bool:
        """Tell whether any of `words` is in some element's `attribute`, rather than in what a person wrote."""
        if not self.mentions(*words):
            return False
        elements = self.root.find_all() if "" in words else picked(self.root, (), (attribute,))
        return any(word in element.get(attribute) for element in elements for word in words)

    def is_made_by(self, *programs: str) -> bool:
        """Tell whether a `meta` element names one of `programs`."""
        metadata = self.root.find_all("meta") if self.mentions(*programs) else ()
        return any(program in meta.get("content") for meta in metadata for program in programs)

    def style_of(self, element: Element) -> Declarations:
        """Return an element's own CSS over that of the page's rules for its classes and id."""
        return {**self._sheet.declarations(element), **style_of(element)}

    def rewrite(self, change: Callable[[Element], Sequence[HtmlNode] | None]) -> None:
        """Call `change` on every element, outer ones first. It may alter the element, or return nodes to replace it.

        Those nodes get their turn too, so the element itself must not be inside one of them.
        """
        rewrite(self.root, change, None, ())

    def _rewrite_only(self, change: Change, *, tags: Collection[str] = (), attributes: tuple[str, ...] = ()) -> None:
        """Like `rewrite`, and much quicker, if `change` does nothing without one of these tags or attributes."""
        rewrite(self.root, change, tags, attributes)

    def _part(self, nodes: list[HtmlNode]) -> "Page":
        """Return a page of some neighbouring nodes of this one."""
        start, end = (nodes[0].start, nodes[-1].end) if nodes else (0, 0)
        part = Page(self.source, Element("body", {}, nodes, start, end))
        part._source_facts = self._source_facts
        return part

    def _of_source(self, find: Callable[[str], _Fact]) -> _Fact:
        """Return what `find` says of the whole source. It is asked once, however many parts the page is read in."""
        if find not in self._source_facts:
            self._source_facts[find] = find(self.source)
        fact: _Fact = self._source_facts[find]
        return fact

    @cached_property
    def style_rules(self) -> list[Rule]:
        """The rules of all the page's `style` elements, in their order."""
        return list(style_rules(self.root))

    @cached_property
    def _class_names(self) -> str:
        """Each different `class` attribute in the source, on a line of its own."""
        return "\n".join(map("".join, set(_CLASS.findall(self.source, self.root.start, self.root.end))))

    @cached_property
    def _sheet(self) -> StyleSheet:
        return StyleSheet(self.style_rules)
