"""The states of a content expression: what may come next, what would complete it, and what would wrap a node."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple, cast

from prosetree.arguments import wrong_argument
from prosetree.compiled.signatures import keep_signature
from prosetree.schema.fragment.fragment import Fragment
from prosetree.schema.layout import Value

if TYPE_CHECKING:
    from prosetree.schema.node import Node
    from prosetree.schema.types import NodeType


class MatchEdge(NamedTuple):
    """A type that may come next, and the state after it."""

    type: NodeType
    next: ContentMatch


class _Filling(NamedTuple):
    """Types to make up, as a shorter filling and one more, so that many long fillings share their starts."""

    earlier: _Filling | None
    last: NodeType

    def nodes(self) -> list[Node]:
        made: list[Node] = []
        filling: _Filling | None = self
        while filling is not None:
            made.append(filling.last._filler())
            filling = filling.earlier
        return made[::-1]


class ContentMatch(Value):
    """A point in a node type's content expression, reached after some of its children."""

    __slots__ = ("_edges", "_fillings", "_valid_end", "_wrappings")

    empty = cast("ContentMatch", None)  # set below the class

    def __init__(self, valid_end: bool) -> None:
        self._valid_end = valid_end
        self._edges: dict[NodeType, ContentMatch] = {}
        # Two tables that are worked out on their first use.
        self._fillings: dict[ContentMatch, _Filling | None] | None = None
        self._wrappings: dict[NodeType, tuple[NodeType, ...]] | None = None

    @property
    def valid_end(self) -> bool:
        """Whether the content may end here."""
        return self._valid_end

    @property
    def next(self) -> list[MatchEdge]:
        """Each type that may come next, with the state after it."""
        return [MatchEdge(*edge) for edge in self._edges.items()]

    @property
    def edge_count(self) -> int:
        """How many types may come next."""
        return len(self._edges)

    def edge(self, n: int) -> MatchEdge:
        """Return item `n` of `next`."""
        return self.next[n]

    @property
    def inline_content(self) -> bool:
        """Whether what may come next is inline."""
        return any(kind.is_inline for kind in self._edges)

    @property
    def default_type(self) -> NodeType | None:
        """The first type that may come next and can be made out of nothing."""
        return next((kind for kind, _ in self._generatable()), None)

    def _generatable(self) -> Iterator[tuple[NodeType, ContentMatch]]:
        """Yield the edges whose type can be made up: it is no text, and needs no attribute."""
        return (edge for edge in self._edges.items() if not (edge[0].is_text or edge[0].has_required_attrs()))

    def match_type(self, type: NodeType) -> ContentMatch | None:
        """Return the state after a node of `type`, or `None` if it may not come next."""
        return self._edges.get(type)

    def match_fragment(self, frag: Fragment, start: int = 0, end: int | None = None) -> ContentMatch | None:
        """Return the state after the children `start` to `end` of `frag`, or `None` if they may not come next."""
        if not isinstance(frag, Fragment):
            raise wrong_argument("ContentMatch.match_fragment", "frag", frag, "Fragment")
        if end is None:
            end = frag._count
        if not (type(start) is int and type(end) is int and 0 <= start <= end <= frag._count):
            start, end, _ = slice(start, end).indices(frag._count)
        return self._match(frag, start, end)

    def _match(self, content: Fragment, start: int, end: int) -> ContentMatch | None:
        state = self
        if not content._height:
            for node in content._items[start:end]:
                following = state._edges.get(node._type)
                if following is None:
                    return None
                state = following
            return state
        # A chunk remembers to which state it takes each state, so only the chunks at the range's ends are opened.
        for chunk in content._items:
            if end <= 0:
                break
            if start < chunk._count:
                if start <= 0 and chunk._count <= end:
                    known = chunk._facts()
                    if state not in known:
                        known[state] = state._match(chunk, 0, chunk._count)
                    following = known[state]
                else:
                    following = state._match(chunk, max(start, 0), end)
                if following is None:
                    return None
                state = following
            start -= chunk._count
            end -= chunk._count
        return state

    def compatible(self, other: ContentMatch) -> bool:
        """Tell whether some type may come next in both."""
        return not self._edges.keys().isdisjoint(other._edges)

    def fill_before(self, after: Fragment, to_end: bool = False, start_index: int = 0) -> Fragment | None:
        """Return the nodes to put here so that `after` may follow (and, with `to_end`, finish), or `None`.

        The children of `after` before `start_index` are left out. Under `heading paragraph+`, what has to go before
        a paragraph at the start is an empty heading.
        """
        if self._fillings is None:
            self._fillings = self._list_fillings()
        for state, filling in self._fillings.items():
            final = state.match_fragment(after, start_index)
            if final is not None and (final._valid_end or not to_end):
                return Fragment.empty if filling is None else Fragment(filling.nodes())
        return None

    def _list_fillings(self) -> dict[ContentMatch, _Filling | None]:
        """Return each state that made-up nodes lead to from here, with those nodes, in the order of preference.

        The order is the browser's, and it is a dictionary's order, not that of length: no filling at all, then all that
        start with the first type offered, then all that start with the second. A state keeps its first filling.
        """
        fillings: dict[ContentMatch, _Filling | None] = {}
        pending: list[tuple[ContentMatch, _Filling | None]] = [(self, None)]
        while pending:
            state, filling = pending.pop()
            if state not in fillings:
                fillings[state] = filling
                pending += [(following, _Filling(filling, kind)) for kind, following in state._generatable()][::-1]
        return fillings

    def find_wrapping(self, target: NodeType) -> list[NodeType] | None:
        """Return the fewest types, outermost first, to wrap a `target` in so that it may come next, or `None`."""
        if self._wrappings is None:
            self._wrappings = self._list_wrappings()
        found = self._wrappings.get(target)
        return None if found is None else list(found)

    def _list_wrappings(self) -> dict[NodeType, tuple[NodeType, ...]]:
        """Return the wrappers for every type that can be put here at all, working inwards one layer at a time.

        A wrapper must be a type that can be made up, and one inside another must be complete as its only child. Of two
        equally short ways, that through the type offered first is taken.
        """
        wrappings: dict[NodeType, tuple[NodeType, ...]] = dict.fromkeys(self._edges, ())
        layer: dict[NodeType, tuple[NodeType, ...]] = {kind: (kind,) for kind, _ in self._generatable()}
        used = set(layer)
        while layer:
            outer, layer = layer, {}
            for wrapper, wrappers in outer.items():
                inside = wrapper.content_match
                wrappings = dict.fromkeys(inside._edges, wrappers) | wrappings
                alone = [kind for kind, after in inside._generatable() if after._valid_end and kind not in used]
                layer |= {kind: (*wrappers, kind) for kind in alone}
                used.update(alone)
        return wrappings

    def describe(self) -> str:
        """Return what may come next, for an error message."""
        names = [kind.name for kind in self._edges]
        return ", ".join(names[:6] + ["..."] * (len(names) > 6)) or "nothing more"

    def __repr__(self) -> str:
        return f"<ContentMatch {self.describe()}{'; may end' if self._valid_end else ''}>"


keep_signature(ContentMatch)
ContentMatch.empty = ContentMatch(True)
