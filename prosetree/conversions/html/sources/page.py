"""What a source rule is given."""

from functools import cached_property

from prosetree.conversions.html.css import Rule, style_rules
from prosetree.conversions.html.dom import Element


class Page:
    """Parsed HTML before it is decoded. A rule may change `root` and all that is in it."""

    def __init__(self, source: str, root: Element) -> None:
        self.source = source
        self.root = root

    def mentions(self, *words: str) -> bool:
        """Tell whether any of `words` is in the source: the quick way for a rule to see that a page is not for it."""
        return any(self.source.find(word, self.root.start, self.root.end) >= 0 for word in words)

    @cached_property
    def style_rules(self) -> list[Rule]:
        return list(style_rules(self.root))
