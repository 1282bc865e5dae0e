"""Word and Outlook write a list as paragraphs, each with an `mso-list` style and its bullet or number as text:

    <p style="mso-list: l0 level2 lfo1"><span style="mso-list: Ignore">b.</span>Second</p>

First the marker is taken out of each such paragraph. Then each gets its kind and number, from the `@list l0:level2`
rule of the style sheet if that came along, and otherwise from the marker: "b." is the second of a numbered list. Last,
neighbours are nested by their levels, and by their margins where one list stands inside another. A marker that
says more than a number, such as "(a)" or "Article 1", stays as text: see `flat_lists`.
"""

import re
from bisect import bisect
from collections.abc import Iterable, Iterator
from string import ascii_lowercase

import attrs

from prosetree.conversions.html.dom import Element, HtmlNode, TextNode, tags
from prosetree.conversions.html.dom.css import Declarations, parse_declarations, style_of
from prosetree.conversions.html.dom.page import Page
from prosetree.conversions.html.dom.values import pixels, whole_number
from prosetree.conversions.html.sources.flat_lists import FlatItem, nested_lists
from prosetree.conversions.html.sources.rewriting import join_neighbours, new_element
from prosetree.limits import late_pattern
from prosetree.schema.blocks.spec import MAX_START

_LIST_STYLE = late_pattern(r"(l\d+)\s+level(\d{1,2})\s*(lfo\d+)?", re.IGNORECASE)
# Some browsers turn `<![if ...]>` into a comment.
_CONDITION = late_pattern(r"<!(?:--)?\[(if !supportLists|endif)\]")
_TYPED_MARKER = late_pattern(r"\s*([^\w\s]|[oØüvq]|\(?\w{1,5}[.)]|\d{1,3}(?:\.\d{1,3})+\.?)[ \n]?\xa0\s+")
_SPACED_MARKER = late_pattern(r"\s*([·•§▪◦\uf0a7\uf0b7]|\(?(?:\d{1,3}|[a-z]|[ivx]{2,4})[.)])\s+")
_SPACER_FONT = late_pattern(r"(?<![\d.])7(?:\.0)?pt")
# The other single letters are bullets, in Wingdings or Courier.
_COUNTING = late_pattern(r".*[\d①-⑳].*|.*\w[.)\]、．）]|第.+|[a-kA-K]|[ivx]{2,4}|[IVX]{1,4}")
_LAST_NUMBER = late_pattern(r"[0-9]{1,9}|[a-z]+")
_ROMAN = late_pattern(r"m{0,3}(?:c[md]|d?c{0,3})(?:x[cl]|l?x{0,3})(?:i[xv]|v?i{0,3})")
_ROMAN_DIGITS = {"i": 1, "v": 5, "x": 10, "l": 50, "c": 100, "d": 500, "m": 1000}
_USUAL_MARGIN, _LEAST_STEP = 48, 12  # in pixels


@attrs.frozen
class _Paragraph:
    """A list's paragraph. `instance` tells apart the lists that share one definition, if it has one."""

    definition: str
    instance: str
    level: int
    marker: str
    margin: float


def clean_up(page: Page) -> None:
    """Turn each run of Word's list paragraphs into nested `ul` and `ol` elements."""
    if page.mentions("mso-list", "Mso"):
        _Lists(page).convert()


class _Lists:
    def __init__(self, page: Page) -> None:
        self._page = page
        conditions = _CONDITION.finditer(page.source, page.root.start, page.root.end)
        self._conditions = [(found.start(), found[1] != "endif") for found in conditions]
        self._rules = {
            " ".join(rule.prelude.lower().split()): parse_declarations(rule.tokens)
            for rule in page.style_rules
            if rule.at_keyword == "list"
        }
        self._paragraphs: dict[Element, _Paragraph] = {}
        self._counts: dict[str, dict[int, int]] = {}

    def convert(self) -> None:
        for element in self._page.root.find_all("p", "div", "li", *tags.HEADINGS):
            if paragraph := self._read(element):
                if element.tag in ("p", "div"):
                    self._paragraphs[element] = paragraph
                elif element.tag != "li" and paragraph.marker:
                    element.children.insert(0, TextNode(f"{paragraph.marker} "))  # a numbered heading is no list
        # Numbers run on through the document, so they are worked out in its order.
        items = {element: self._item(element, paragraph) for element, paragraph in self._paragraphs.items()}
        join_neighbours(
            self._page.root,
            items.get,
            lambda run: nested_lists(_as_indented((items[element], self._paragraphs[element]) for element in run)),
        )

    def _read(self, element: Element) -> _Paragraph | None:
        """Take the marker out of a list's paragraph, and return what is known of it."""
        style = self._page.style_of(element)
        stated = _LIST_STYLE.search(style.get("mso-list", ""))
        if not stated and not _looks_listed(element):
            return None
        marker, margin = self._take_marker(element), _left_margin(style)
        if marker is None:
            marker = _take_typed_marker(element, _TYPED_MARKER)
        if marker is None and stated and element.tag == "p":
            marker = _take_typed_marker(element, _SPACED_MARKER)
        if stated:
            level = max(int(stated[2]) - 1, 0)
            return _Paragraph(stated[1].lower(), (stated[3] or "").lower(), level, marker or "", margin)
        return None if marker is None else _Paragraph("", str(margin), 0, marker, margin)

    def _take_marker(self, paragraph: Element) -> str | None:
        taken: list[str] = []
        pending = [paragraph]
        while pending:
            element = pending.pop()
            kept = []
            for node in element.children:
                if self._is_marker(node):
                    taken.append(node.text)
                else:
                    kept.append(node)
            element.children = kept
            pending += [child for child in element.child_elements() if child.tag not in tags.BLOCKS]
        return "".join(taken).strip() if taken else None

    def _is_marker(self, node: HtmlNode) -> bool:
        if isinstance(node, Element) and style_of(node).get("mso-list", "").lower() == "ignore":
            return True
        after = bisect(self._conditions, node.start, key=lambda condition: condition[0])
        if not 0 < after < len(self._conditions):
            return False
        (_, opens), (closed_at, opens_again) = self._conditions[after - 1 : after + 1]
        return opens and not opens_again and node.end <= closed_at

    def _item(self, element: Element, paragraph: _Paragraph) -> FlatItem:
        name = f"{paragraph.definition}:level{paragraph.level + 1}"
        found = [self._rules[key] for key in (name, f"{name} {paragraph.instance}") if key in self._rules]
        rule = {name: value for declarations in found for name, value in declarations.items()}
        if found:
            ordered = rule.get("mso-level-number-format") not in ("bullet", "image", "none")
        else:
            ordered = _COUNTING.fullmatch(paragraph.marker[-40:]) is not None
        counts = self._counts.setdefault(f"{paragraph.definition} {paragraph.instance}", {})
        number = counts[paragraph.level] = _number(paragraph.marker, rule, counts.get(paragraph.level))
        for level in [level for level in counts if level > paragraph.level]:
            del counts[level]
        item = FlatItem(new_element("li", [element]), paragraph.level, ordered, marker=paragraph.marker)
        return attrs.evolve(item, number=number, numbering=_numbering(paragraph.marker, number)) if ordered else item


def _looks_listed(element: Element) -> bool:
    """Safari and web mail drop `mso-list`. What is left is a list's class, or the tiny spacer after a marker."""
    if element.tag != "p" or "Mso" not in element.get("class"):
        return False
    styles = (style_of(node) for node in element.descendants(tags.BLOCKS) if isinstance(node, Element))
    return "MsoList" in element.get("class") or any(
        _SPACER_FONT.search(style.get("font") or style.get("font-size", "")) for style in styles
    )


def _left_margin(style: Declarations) -> float:
    sides = style.get("margin", "").split()
    margin = pixels(style.get("margin-left") or (sides[3] if len(sides) == 4 else ""))
    return _USUAL_MARGIN if margin is None else margin


def _as_indented(run: Iterable[tuple[FlatItem, _Paragraph]]) -> Iterator[FlatItem]:
    """Yield neighbouring items, with a list that stands further in than another one under that."""
    above: list[tuple[int, _Paragraph]] = []
    for item, paragraph in run:
        while above and above[-1][1].margin + _LEAST_STEP > paragraph.margin:
            above.pop()
        level = paragraph.level
        if above:
            outer_level, outer = above[-1]
            is_same_list = paragraph.definition and paragraph.definition == outer.definition
            level = level + outer_level - outer.level if is_same_list else max(level, outer_level + 1)
        above.append((level, paragraph))
        yield attrs.evolve(item, level=level)


def _take_typed_marker(paragraph: Element, pattern: re.Pattern[str]) -> str | None:
    """Take a marker that nothing sets apart but the spaces after it."""
    texts = [node for node in paragraph.descendants(tags.BLOCKS) if isinstance(node, TextNode)]
    found = pattern.match("".join([node.text for node in texts]))
    if not found:
        return None
    left = found.end()
    for node in texts:
        node.text, left = node.text[left:], max(left - len(node.text), 0)
    return found[1]


def _number(marker: str, rule: Declarations, previous: int | None) -> int:
    """Return an item's number: what its marker shows, or else the next one."""
    start = whole_number(rule.get("mso-level-start-at", ""), 0, MAX_START)
    expected = previous + 1 if previous is not None else 1 if start is None else start
    readings = _readings(marker.lower(), rule.get("mso-level-number-format", ""))
    return expected if not readings or expected in readings or readings[0] < (start or 0) else readings[0]


def _numbering(marker: str, number: int) -> str:
    """Return the kind of a marker that stands for `number`, as in `<ol type>`."""
    letters = marker.rstrip(".)")
    if not (letters.isascii() and letters.isalpha()):
        return "1"
    kind = "a" if _readings(letters.lower(), "alpha") == [number] else "i"
    return kind.upper() if letters.isupper() else kind


def _readings(marker: str, number_format: str) -> list[int]:
    """Return the numbers that a marker may stand for, the likelier first: "i." is 1 or 9, and "c." is 3 or 100."""
    parts = _LAST_NUMBER.findall(marker)
    digits = [part for part in parts if part.isdigit()]
    if digits or not parts:
        return [int(part) for part in digits[-1:]]
    letters = parts[-1]
    readings = []
    if not number_format.startswith("roman") and len(set(letters)) == 1:
        readings.append(26 * (len(letters) - 1) + ascii_lowercase.index(letters[0]) + 1)
    if not number_format.startswith("alpha") and _ROMAN.fullmatch(letters):
        values = [_ROMAN_DIGITS[letter] for letter in letters]
        roman = sum(-value if value < then else value for value, then in zip(values, [*values[1:], 0], strict=True))
        readings.insert(0 if letters == "i" or len(letters) > 1 else len(readings), roman)
    return readings
