"""The stack of open elements. Every question about it takes constant time, however deep it is."""

from prosetree.conversions.html.dom import tags
from prosetree.conversions.html.dom.nodes import Element
from prosetree.conversions.html.parsing import foreign

# Kinds of element, in upper case so that no tag can have their names.
SCOPE, BUTTON_SCOPE, LIST_SCOPE, TABLE_SCOPE = "SCOPE", "BUTTON_SCOPE", "LIST_SCOPE", "TABLE_SCOPE"
SPECIAL, ITEM_SCOPE, HEADING, DEFINITION = "SPECIAL", "ITEM_SCOPE", "HEADING", "DEFINITION"
ROW_GROUP, CELL = "ROW_GROUP", "CELL"

_ISLANDS = foreign.SVG_ISLANDS | foreign.MATH_TEXT | {foreign.ANNOTATION}
_SCOPES = _ISLANDS | tags.tag_set("body applet caption marquee object select table td template th")
_SPECIAL = (_SCOPES | tags.BLOCKS | tags.RAW_TEXT | {"button"}) - {"dialog", "legend"}
_MEMBERS = {
    SCOPE: _SCOPES,
    BUTTON_SCOPE: _SCOPES | {"button"},
    LIST_SCOPE: _SCOPES | {"ol", "ul"},
    TABLE_SCOPE: {"body", "table", "template"},
    SPECIAL: _SPECIAL,
    ITEM_SCOPE: _SPECIAL - {"address", "div", "p"},
    HEADING: tags.HEADINGS,
    DEFINITION: {"dd", "dt"},
    ROW_GROUP: tags.ROW_GROUPS,
    CELL: tags.CELLS | {"caption"},
}
_KEYS = {
    tag: (tag, *[kind for kind, members in _MEMBERS.items() if tag in members])
    for tag in set[str]().union(*_MEMBERS.values())
}


def is_special(element: Element) -> bool:
    """Tell whether the end tag of an inline element around `element` leaves it open."""
    return element.tag in _SPECIAL


class OpenElements:
    """The open elements, from the root inwards. A `key` is a tag or one of the kinds above.

    The standard answers "is there a `p` in scope?" by walking up the stack, which is quadratic on deep markup. Here
    each key has a list of the depths at which it is open, so the answer is a comparison of two last entries.
    """

    def __init__(self, root: Element) -> None:
        self.elements: list[Element] = []
        self.depth_of: dict[Element, int] = {}
        self._depths: dict[str, list[int]] = {}
        self._lists_of_tag: dict[str, list[list[int]]] = {}  # the depths of the tag itself, and of each of its kinds
        self.push(root)

    def push(self, element: Element) -> None:
        """Open an element inside the innermost one."""
        depth = self.depth_of[element] = len(self.elements)
        self.elements.append(element)
        self.current = element
        """The innermost open element."""
        lists = self._lists_of_tag.get(element.tag)
        if lists is None:
            keys = _KEYS.get(element.tag) or (element.tag,)
            lists = self._lists_of_tag[element.tag] = [self._depths.setdefault(key, []) for key in keys]
        for depths in lists:
            depths.append(depth)

    def pop(self) -> Element:
        """Close the innermost element, which must not be the root, and return it."""
        element = self.elements.pop()
        self.current = self.elements[-1]
        del self.depth_of[element]
        for depths in self._lists_of_tag[element.tag]:
            depths.pop()
        return element

    def replace_from(self, depth: int, elements: list[Element]) -> None:
        """Put `elements` in place of those at `depth` and further in."""
        while len(self.elements) > depth:
            self.pop()
        for element in elements:
            self.push(element)

    def innermost(self, key: str) -> int:
        """Return the depth of the innermost such element, or 0."""
        depths = self._depths.get(key)
        return depths[-1] if depths else 0

    def in_scope(self, key: str, scope: str) -> int:
        """Return the depth of the innermost such element, or 0 if there is none or a `scope` element is inside it."""
        depths = self._depths.get(key)
        return depths[-1] if depths and depths[-1] >= self._depths[scope][-1] else 0
