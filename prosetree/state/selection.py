"""Selections: of text, of one node and of everything, and the search for the nearest one."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple, Protocol, TypeAlias, TypeVar

import attrs

from prosetree.arguments import explains_arguments, wrong_argument
from prosetree.errors import ArgumentError, FormatError, PositionError, SchemaError, brief
from prosetree.limits import import_late
from prosetree.schema import Fragment, Node, ResolvedPos, Slice
from prosetree.schema.slice import edge_nodes
from prosetree.schema.values import Immutable
from prosetree.state.walking import walk
from prosetree.transform import Mappable, ReplaceAroundStep, ReplaceStep
from prosetree.transform.fields import read_position

if TYPE_CHECKING:
    from prosetree.state.transaction import Transaction

Skip: TypeAlias = "Callable[[ResolvedPos], bool] | None"
"""Tells a search to pass over a place: a position in a textblock, or the one before a node that could be selected."""


class SelectionRange(NamedTuple):
    """One stretch of a selection."""

    from_: ResolvedPos
    to: ResolvedPos


class Bookmark(Protocol):
    """A selection without its document, which is cheap to keep and to map."""

    def map(self, mapping: Mappable) -> Bookmark:
        """Return the bookmark as it is after the changes."""

    def resolve(self, doc: Node) -> Selection:
        """Return the selection in `doc`, or the nearest one if it is no longer possible."""


class Selection(Immutable, ABC):
    """What is selected in one document. The `anchor` is the end that stays when it is extended; the `head` moves.

    To add a kind, implement `map`, `to_json` and `from_json`, and register it with `selection_json_id`.
    """

    __slots__ = ("_anchor", "_from", "_head", "_ranges", "_to")

    visible: ClassVar[bool] = True
    """Whether a view would show the browser's own selection for it."""

    def __init__(self, anchor: ResolvedPos, head: ResolvedPos, ranges: Sequence[SelectionRange] = ()) -> None:
        """`ranges`, the main one first, are for a selection that is not just the stretch between its two ends."""
        self._anchor, self._head, self._ranges = anchor, head, tuple(ranges)
        if ranges:
            self._from, self._to = ranges[0]
        elif head is anchor or anchor.pos <= head.pos:
            self._from, self._to = anchor, head
        else:
            self._from, self._to = head, anchor

    @property
    def resolved_anchor(self) -> ResolvedPos:
        """`anchor`, with its context."""
        return self._anchor

    @property
    def resolved_head(self) -> ResolvedPos:
        """`head`, with its context."""
        return self._head

    @property
    def resolved_from(self) -> ResolvedPos:
        """`from_`, with its context."""
        return self._from

    @property
    def resolved_to(self) -> ResolvedPos:
        """`to`, with its context."""
        return self._to

    @property
    def anchor(self) -> int:
        """The end that stays when the selection is extended."""
        return self._anchor.pos

    @property
    def head(self) -> int:
        """The end that moves when the selection is extended."""
        return self._head.pos

    @property
    def from_(self) -> int:
        """Where the main range starts."""
        return self._from.pos

    @property
    def to(self) -> int:
        """Where the main range ends."""
        return self._to.pos

    @property
    def ranges(self) -> tuple[SelectionRange, ...]:
        """The selected stretches, the main one first. Most kinds have just one."""
        return self._ranges or (SelectionRange(self._from, self._to),)

    @property
    def empty(self) -> bool:
        """Whether no content is selected."""
        if self._ranges:
            return all(start.pos == end.pos for start, end in self._ranges)
        return self._from is self._to or self._from.pos == self._to.pos

    @abstractmethod
    def map(self, doc: Node, mapping: Mappable) -> Selection:
        """Return this selection as it is in `doc`, the document after the changes in `mapping`."""

    @abstractmethod
    def to_json(self) -> dict[str, Any]:
        """Return ProseMirror's JSON for this selection, with its registered name under "type"."""

    @staticmethod
    @explains_arguments
    def from_json(doc: Node, json_data: Any) -> Selection:
        """Read a selection of any registered kind. Malformed data raises a `ProsetreeError` that names the field."""
        if not isinstance(json_data, dict):
            raise FormatError(f"a selection must be a JSON object, not {brief(json_data)}")
        name = json_data.get("type")
        if not isinstance(name, str) or (name not in _KINDS and name not in _all_kinds()):
            raise FormatError(f"expected one of {', '.join(_all_kinds())}, not {brief(name)}").within("type")
        return _KINDS[name].from_json(doc, json_data)

    def content(self) -> Slice:
        """Return what is selected, with all the nodes around it."""
        return self._from.doc.slice(self.from_, self.to, True)

    @explains_arguments
    def replace(self, tr: Transaction, content: Slice = Slice.empty) -> None:
        """Add the steps that put `content` in place of this selection, and select the place after it."""
        bias = -1 if _ends_inline(content) else 1
        self._replace_ranges(tr, lambda from_, to: tr.replace_range(from_, to, content), bias)

    @explains_arguments
    def replace_with(self, tr: Transaction, node: Node) -> None:
        """Add the steps that put `node` in place of this selection, and select the place after it."""
        bias = -1 if node.is_inline else 1
        self._replace_ranges(tr, lambda from_, to: tr.replace_range_with(from_, to, node), bias)

    def _replace_ranges(self, tr: Transaction, replace: Callable[[int, int], object], bias: int) -> None:
        """Replace the main range, put the caret after what came in, and delete the other ranges."""
        main, *others = self.ranges
        first_step = len(tr.steps)
        replace(main.from_.pos, main.to.pos)
        if len(tr.steps) > first_step and isinstance(tr.steps[-1], ReplaceStep | ReplaceAroundStep):
            _, _, _, inserted_end = next(iter(tr.mapping.maps[-1]))
            tr.set_selection(Selection.near(tr.doc.resolve(inserted_end), bias))
        for start, end in others:
            mapping = tr.mapping.slice(first_step)
            tr.delete_range(mapping.map(start.pos), mapping.map(end.pos))

    def get_bookmark(self) -> Bookmark:
        """Return a bookmark; unless a subclass has its own, that of the text between the two ends."""
        return TextSelection.between(self._anchor, self._head).get_bookmark()

    @staticmethod
    @explains_arguments
    def find_from(pos: ResolvedPos, direction: int, text_only: bool = False, *, skip: Skip = None) -> Selection | None:
        """Return the first caret place or selectable node from `pos` on, forwards or, for `direction` < 0, back."""
        for place in _places_from(pos, direction > 0):
            node = None if place.parent.inline_content else place.node_after
            if not (node and text_only) and not (skip and skip(place)):
                return NodeSelection(place) if node else TextSelection(place)
        return None

    @staticmethod
    @explains_arguments
    def near(pos: ResolvedPos, bias: int = 1, *, skip: Skip = None) -> Selection:
        """Return the selection nearest to `pos`, looking first in the direction of `bias`."""
        if skip is None and pos.parent.inline_content:
            return TextSelection(pos)
        found = Selection.find_from(pos, bias, skip=skip) or Selection.find_from(pos, -bias, skip=skip)
        return found or AllSelection(pos.doc)

    @staticmethod
    @explains_arguments
    def at_start(doc: Node, *, skip: Skip = None) -> Selection:
        """Return the first caret place or selectable node of a document."""
        return Selection.near(doc.resolve(0), 1, skip=skip)

    @staticmethod
    @explains_arguments
    def at_end(doc: Node, *, skip: Skip = None) -> Selection:
        """Return the last caret place or selectable node of a document."""
        return Selection.near(doc.resolve(doc.content.size), -1, skip=skip)

    def eq(self, other: Selection) -> bool:
        """Tell whether the two are of one kind and have the same ends, whatever their documents."""
        return type(self) is type(other) and self.anchor == other.anchor and self.head == other.head

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Selection) and self.eq(other)

    def __hash__(self) -> int:
        return hash((type(self), self.anchor, self.head))

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self.anchor}{'' if self.anchor == self.head else f' to {self.head}'}>"


class TextSelection(Selection):
    """A caret, or the text between two positions, each of which is in a textblock."""

    __slots__ = ()

    def __init__(self, anchor: ResolvedPos, head: ResolvedPos | None = None) -> None:
        for end in (anchor, head or anchor):
            if not isinstance(end, ResolvedPos):
                error = wrong_argument("TextSelection", "each end", end, "ResolvedPos")
                raise ArgumentError(f"{error}; TextSelection.create(doc, anchor, head) takes numbers")
        super().__init__(anchor, head or anchor)

    @staticmethod
    @explains_arguments
    def create(doc: Node, anchor: int, head: int | None = None) -> TextSelection:
        """Return the selection between two positions. `between` is for positions that may lie outside text."""
        start = doc.resolve(anchor)
        return TextSelection(start, start if head is None or head == anchor else doc.resolve(head))

    @staticmethod
    @explains_arguments
    def between(anchor: ResolvedPos, head: ResolvedPos, bias: int = 1, *, skip: Skip = None) -> Selection:
        """Return the text selection nearest to two positions; another kind only if there is no text at all.

        Ends that are outside text move towards each other, or in the direction of `bias` if they are the same.
        """
        if anchor.pos != head.pos:
            bias = 1 if anchor.pos > head.pos else -1
        new_head = _nearest_text(head, bias, skip)
        if new_head is None:
            return Selection.near(head, bias, skip=skip)
        new_anchor = _nearest_text(anchor, -bias, skip) or new_head
        # Ends that have moved past each other had no text between them, and make a caret.
        crossed = anchor.pos == head.pos or (new_anchor.pos < new_head.pos) != (anchor.pos < head.pos)
        return TextSelection(new_head if crossed and new_anchor.pos != anchor.pos else new_anchor, new_head)

    @property
    def cursor(self) -> ResolvedPos | None:
        """The caret's position; `None` if text is selected."""
        return self._head if self.empty else None

    def map(self, doc: Node, mapping: Mappable) -> Selection:
        """Follow both ends. If the anchor has left text it joins the head; if the head has, see `near`."""
        head = doc.resolve(mapping.map(self.head))
        if not head.parent.inline_content:
            return Selection.near(head)
        anchor = head if self.empty else doc.resolve(mapping.map(self.anchor))
        return TextSelection(anchor if anchor.parent.inline_content else head, head)

    @explains_arguments
    def replace(self, tr: Transaction, content: Slice = Slice.empty) -> None:
        """Replace the text. After a deletion, what is typed next gets the marks of the deleted text."""
        super().replace(tr, content)
        if not content.content.size and (marks := self._from.marks_across(self._to)) is not None:
            tr.ensure_marks(marks)

    def get_bookmark(self) -> Bookmark:
        """Return a bookmark of the two ends."""
        return _TextBookmark(self.anchor, self.head)

    def to_json(self) -> dict[str, Any]:
        """Return `{"type": "text", "anchor": ..., "head": ...}`."""
        return {"type": "text", "anchor": self.anchor, "head": self.head}

    @staticmethod
    def from_json(doc: Node, json_data: Any) -> TextSelection:
        """Read what `to_json` wrote."""
        return TextSelection(read_place(doc, json_data, "anchor"), read_place(doc, json_data, "head"))


class NodeSelection(Selection):
    """One node, from the position before it to the one after."""

    __slots__ = ("_node",)

    visible = False

    @explains_arguments
    def __init__(self, before: ResolvedPos) -> None:
        node = before.node_after
        if node is None:
            raise PositionError(f"there is no node to select after position {before.pos}")
        super().__init__(before, before.doc.resolve(before.pos + node.node_size))
        self._node = node

    @staticmethod
    @explains_arguments
    def create(doc: Node, from_: int) -> NodeSelection:
        """Select the node that starts at `from_`."""
        return NodeSelection(doc.resolve(from_))

    @staticmethod
    @explains_arguments
    def is_selectable(node: Node) -> bool:
        """Tell whether a person could select the node: it is no text, and its spec does not forbid it."""
        return not node.is_text and node.type.spec.get("selectable") is not False

    @property
    def node(self) -> Node:
        """The selected node."""
        return self._node

    def map(self, doc: Node, mapping: Mappable) -> Selection:
        """Follow the node. If it is gone, return the selection nearest to where it was."""
        result = mapping.map_result(self.anchor)
        before = doc.resolve(result.pos)
        return Selection.near(before) if result.deleted or before.node_after is None else NodeSelection(before)

    def content(self) -> Slice:
        """Return the node alone, without those around it."""
        return Slice(Fragment.from_(self._node))

    def get_bookmark(self) -> Bookmark:
        """Return a bookmark that follows the node, and becomes a caret if the node is deleted."""
        return _NodeBookmark(self.anchor)

    def to_json(self) -> dict[str, Any]:
        """Return `{"type": "node", "anchor": ...}`."""
        return {"type": "node", "anchor": self.anchor}

    @staticmethod
    def from_json(doc: Node, json_data: Any) -> NodeSelection:
        """Read what `to_json` wrote."""
        return NodeSelection(read_place(doc, json_data, "anchor"))


class AllSelection(Selection):
    """The whole document, which a text selection cannot cover if it starts or ends with a leaf."""

    __slots__ = ()

    @explains_arguments
    def __init__(self, doc: Node) -> None:
        super().__init__(doc.resolve(0), doc.resolve(doc.content.size))

    def map(self, doc: Node, mapping: Mappable) -> AllSelection:
        """Select all of the new document."""
        return AllSelection(doc)

    @explains_arguments
    def replace(self, tr: Transaction, content: Slice = Slice.empty) -> None:
        """Replace everything. A deletion leaves the least that the schema allows, and selects its start."""
        if content.content.size:
            super().replace(tr, content)
            return
        tr.delete(0, tr.doc.content.size)
        if (start := Selection.at_start(tr.doc)) != tr.selection:
            tr.set_selection(start)

    def get_bookmark(self) -> Bookmark:
        """Return a bookmark that selects all of any document."""
        return _AllBookmark()

    def to_json(self) -> dict[str, Any]:
        """Return `{"type": "all"}`."""
        return {"type": "all"}

    @staticmethod
    @explains_arguments
    def from_json(doc: Node, json_data: Any) -> AllSelection:
        """Select all of `doc`."""
        return AllSelection(doc)


@attrs.frozen
class _TextBookmark:
    anchor: int
    head: int

    def map(self, mapping: Mappable) -> Bookmark:
        return _TextBookmark(mapping.map(self.anchor), mapping.map(self.head))

    def resolve(self, doc: Node) -> Selection:
        return TextSelection.between(resolve_within(doc, self.anchor), resolve_within(doc, self.head))


@attrs.frozen
class _NodeBookmark:
    anchor: int

    def map(self, mapping: Mappable) -> Bookmark:
        result = mapping.map_result(self.anchor)
        return _TextBookmark(result.pos, result.pos) if result.deleted else _NodeBookmark(result.pos)

    def resolve(self, doc: Node) -> Selection:
        before = resolve_within(doc, self.anchor)
        node = before.node_after
        return NodeSelection(before) if node and NodeSelection.is_selectable(node) else Selection.near(before)


@attrs.frozen
class _AllBookmark:
    def map(self, mapping: Mappable) -> Bookmark:
        return self

    def resolve(self, doc: Node) -> Selection:
        return AllSelection(doc)


def resolve_within(doc: Node, pos: int) -> ResolvedPos:
    """Resolve a bookmark's position, which is past the end if a step that it was mapped through did not apply."""
    return doc.resolve(min(pos, doc.content.size))


def read_place(doc: Node, data: dict[str, Any], field: str) -> ResolvedPos:
    """Return the position in a field of a selection's JSON, or raise an error that names the field."""
    if field not in data:
        raise FormatError(f"missing from this {data.get('type')} selection").within(field)
    pos = read_position(data, field)
    try:
        return doc.resolve(pos)
    except PositionError as error:
        raise error.within(field) from None


def _ends_inline(content: Slice) -> bool:
    """Tell whether a slice ends in a line of text, so that the caret belongs there and not in the block after it."""
    edge = list(islice(edge_nodes(content.content, at_end=True), content.open_end + 1))
    if len(edge) > content.open_end:
        return edge[-1].is_inline
    return 0 < len(edge) == content.open_end and edge[-1].is_textblock


def _nearest_text(pos: ResolvedPos, bias: int, skip: Skip) -> ResolvedPos | None:
    found = Selection.find_from(pos, bias, True, skip=skip) or Selection.find_from(pos, -bias, True, skip=skip)
    return found.resolved_head if found else None


def _places_from(origin: ResolvedPos, forward: bool) -> Iterator[ResolvedPos]:
    """Yield, nearest first, the near end of all inline content, and the position before each selectable atom."""
    if origin.parent.inline_content:
        yield origin
    for move, node, pos, parent in walk(origin, forward, over_text=True):
        if parent.inline_content:
            yield origin.doc.resolve(pos)
        elif move == "pass" and NodeSelection.is_selectable(node):
            yield origin.doc.resolve(pos - node.node_size if forward else pos)


_KINDS: dict[str, type[Selection]] = {"text": TextSelection, "node": NodeSelection, "all": AllSelection}

_Kind = TypeVar("_Kind", bound=type[Selection])


def _all_kinds() -> dict[str, type[Selection]]:
    """Return `_KINDS` with the selection of blocks, which the commands register, even if they are not imported yet."""
    import_late("prosetree.commands")
    return _KINDS


def selection_json_id(id: str, selection_class: _Kind) -> _Kind:
    """Have `Selection.from_json` hand selections whose "type" is `id` to the class's `from_json`. Return the class."""
    if id in (_KINDS if selection_class.__module__.startswith("prosetree.") else _all_kinds()):
        raise SchemaError(f"the selection type {id!r} already belongs to {_KINDS[id].__name__}")
    if selection_class.from_json is Selection.from_json:
        raise SchemaError(f"{selection_class.__name__} needs a from_json of its own to be registered as {id!r}")
    _KINDS[id] = selection_class
    return selection_class
