"""Decorations for editor markup: which apply where, and which of their attributes may reach a page."""

from collections import deque
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, Protocol

from prosetree.conversions.html.editor_markup.attributes import RESERVED, printable
from prosetree.conversions.html.write.sanitizing import is_passive_css
from prosetree.conversions.report import Reporter
from prosetree.errors import ContentError, brief
from prosetree.limits import late_pattern
from prosetree.schema.fragment import check_range

_ALLOWED_NAME = late_pattern("class|style|title|id|lang|dir|role|spellcheck|contenteditable|(?:aria|data)-[a-z0-9_-]+")
_JOINERS = {"class": " ", "style": "; "}


class DecorationLike(Protocol):
    """What is needed of a decoration. `prosetree.state.Decoration` has it."""

    @property
    def kind(self) -> str:
        """Whether it is "inline", "node" or "widget"."""

    @property
    def from_(self) -> int:
        """The position at which it starts."""

    @property
    def to(self) -> int:
        """The position at which it ends."""

    @property
    def attrs(self) -> Mapping[str, Any]:
        """Its HTML attributes, and for a widget its `text`."""


class Decorations:
    """A document's decorations, to be asked about positions in rising order."""

    def __init__(self, decorations: Iterable[DecorationLike], size: int, report: Reporter) -> None:
        self._report = report
        self._nodes: dict[tuple[int, int], dict[str, str]] = {}
        self._widgets: deque[tuple[int, dict[str, str], str]] = deque()
        self._coming: deque[tuple[int, int, dict[str, str]]] = deque()
        self._active: list[tuple[int, int, dict[str, str]]] = []
        for decoration in sorted(_checked(decorations, size), key=lambda each: each.from_):
            given, span = dict(decoration.attrs), (decoration.from_, decoration.to)
            if decoration.kind == "widget":
                text = _as_text(given.pop("text", None) or "")
                self._widgets.append((decoration.from_, self._safe(given), text))
            elif decoration.kind == "node":
                self._nodes[span] = merged(self._nodes.get(span, {}), self._safe(given))
            else:
                self._coming.append((*span, self._safe(given)))

    def on_node(self, from_: int, to: int, own: dict[str, str]) -> dict[str, str]:
        """Return a node's own HTML attributes with those of its decorations, which `data-decorated` names."""
        given = self._nodes.pop((from_, to), None)
        if not given:
            return own
        added = {name: value for name, value in given.items() if name not in own or name in _JOINERS}
        for name in given.keys() - added.keys():
            self._report("dropped-prop", f"a decoration cannot replace the attribute {name} of its node")
        return {**merged(own, added), "data-decorated": " ".join(added)}

    def widgets_until(self, pos: int) -> Iterator[tuple[dict[str, str], str]]:
        """Yield the attributes and text of each widget up to `pos` that has not been given yet."""
        while self._widgets and self._widgets[0][0] <= pos:
            yield self._widgets.popleft()[1:]

    def stretch(self, pos: int, end: int) -> tuple[int, dict[str, str]]:
        """Return how far towards `end` nothing changes after `pos`, and the attributes of inline content there."""
        while self._coming and self._coming[0][0] <= pos:
            self._active.append(self._coming.popleft())
        self._active = [each for each in self._active if each[1] > pos]
        shown: dict[str, str] = {}
        for _, to, given in self._active:
            end, shown = min(end, to), merged(shown, given)
        starts = [queue[0][0] for queue in (self._coming, self._widgets) if queue]
        return min([end, *starts]), shown

    def report_unused(self) -> None:
        """Warn of each node decoration whose range matched no node."""
        for from_, to in self._nodes:
            self._report("dropped-content", f"no node reaches from {from_} to {to}, so its decoration was left out")

    def _safe(self, given: Mapping[str, Any]) -> dict[str, str]:
        safe = {}
        for name, value in given.items():
            if value is None:
                continue
            text = _as_text(value)
            allowed = isinstance(name, str) and _ALLOWED_NAME.fullmatch(name) and name not in RESERVED
            if allowed and (name != "style" or is_passive_css(text)):
                safe[name] = text
            else:
                self._report("dropped-prop", f"a decoration may not set {brief(name)} to {brief(value)}")
        return safe


def merged(first: dict[str, str], second: dict[str, str]) -> dict[str, str]:
    """Return both sets of HTML attributes. Classes and styles add up; otherwise the second wins."""
    both = first | second
    for name, joiner in _JOINERS.items():
        if name in first and name in second:
            both[name] = first[name] + joiner + second[name]
    return both


def _checked(decorations: Iterable[DecorationLike], size: int) -> Iterator[DecorationLike]:
    for decoration in decorations:
        if getattr(decoration, "kind", None) not in ("inline", "node", "widget"):
            raise ContentError(f"expected a decoration of the kind inline, node or widget, not {brief(decoration)}")
        check_range(decoration.from_, decoration.to, size)
        yield decoration


def _as_text(value: object) -> str:
    return printable(str(value).lower() if isinstance(value, bool) else str(value))
