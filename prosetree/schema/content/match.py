"""The states of a content expression: what may come next, what would complete it, and what would wrap a node."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator
from typing import TYPE_CHECKING, ClassVar, NamedTuple

from prosetree.schema.fragment import Fragment
from prosetree.schema.values import Immutable

if TYPE_CHECKING:
    from prosetree.schema.types import NodeType


class MatchEdge(NamedTuple):
    type: NodeType
    next: ContentMatch


class ContentMatch(Immutable):
    """A point in a node type's content expression, reached after some of its children."""

    __slots__ = ("_edges", "_valid_end", "_wrappings")

    empty: ClassVar[ContentMatch]

    def __init__(self, valid_end: bool) -> None:
        self._valid_end = valid_end
        self._edges: dict[NodeType, ContentMatch] = {}
        self._wrappings: dict[NodeType, tuple[NodeType, ...] | None] = {}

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
        return len(self._edges)

    def edge(self, n: int) -> MatchEdge:
        return self.next[n]

    @property
    def inline_content(self) -> bool:
        return any(kind.is_inline for kind in self._edges)

    @property
    def default_type(self) -> NodeType | None:
        """The first type that may come next and can be made out of nothing."""
        return next((kind for kind, _ in self._generatable()), None)

    def _generatable(self) -> Iterator[tuple[NodeType, ContentMatch]]:
        return (edge for edge in self._edges.items() if not (edge[0].is_text or edge[0].has_required_attrs()))

    def match_type(self, type: NodeType) -> ContentMatch | None:
        """Return the state after a node of `type`, or `None` if it may not come next."""
        return self._edges.get(type)

    def match_fragment(self, frag: Fragment, start: int = 0, end: int | None = None) -> ContentMatch | None:
        """Return the state after the children `start` to `end` of `frag`, or `None` if they may not come next."""
        match: ContentMatch | None = self
        if not frag._height:
            state = self
            for node in frag._items[start:end]:
                match = state._edges.get(node._type)
                if match is None:
                    return None
                state = match
            return state
        if end is None:
            end = frag._count
        for chunk in frag._items:
            if match is None or end <= 0:
                break
            if start <= 0 and chunk._count <= end:
                known = chunk._facts()
                if match not in known:
                    known[match] = match.match_fragment(chunk)
                match = known[match]
            elif start < chunk._count:
                match = match.match_fragment(chunk, max(start, 0), end)
            start -= chunk._count
            end -= chunk._count
        return match

    def compatible(self, other: ContentMatch) -> bool:
        """Tell whether some type may come next in both."""
        return not self._edges.keys().isdisjoint(other._edges)

    def fill_before(self, after: Fragment, to_end: bool = False, start_index: int = 0) -> Fragment | None:
        """Return the nodes to put here so that `after` may follow (and, with `to_end`, finish), or `None`."""

        def accepts(state: ContentMatch) -> bool:
            final = state.match_fragment(after, start_index)
            return final is not None and (final._valid_end or not to_end)

        if accepts(self):
            return Fragment.empty
        # Depth first and in edge order, because the browser's choice among several fillings is the first found so.
        seen = {self}
        choices = [self._generatable()]
        chosen: list[NodeType] = []
        while choices:
            edge = next((edge for edge in choices[-1] if edge[1] not in seen), None)
            if edge is None:
                choices.pop()
                del chosen[-1:]
                continue
            kind, state = edge
            seen.add(state)
            chosen.append(kind)
            if accepts(state):
                return Fragment([each._filler() for each in chosen])
            choices.append(state._generatable())
        return None

    def find_wrapping(self, target: NodeType) -> list[NodeType] | None:
        """Return the fewest types, outermost first, to wrap a `target` in so that it may come next, or `None`."""
        if target not in self._wrappings:
            self._wrappings[target] = self._search_wrapping(target)
        found = self._wrappings[target]
        return None if found is None else list(found)

    def _search_wrapping(self, target: NodeType) -> tuple[NodeType, ...] | None:
        seen = set()
        queue: deque[tuple[ContentMatch, tuple[NodeType, ...]]] = deque([(self, ())])
        while queue:
            state, wrappers = queue.popleft()
            if target in state._edges:
                return wrappers
            for kind, following in state._generatable():
                if not kind.is_leaf and kind not in seen and (not wrappers or following._valid_end):
                    seen.add(kind)
                    queue.append((kind.content_match, (*wrappers, kind)))
        return None

    def describe(self) -> str:
        """Return what may come next, for an error message."""
        names = [kind.name for kind in self._edges]
        return ", ".join(names[:6] + ["..."] * (len(names) > 6)) or "nothing more"

    def __repr__(self) -> str:
        return f"<ContentMatch {self.describe()}{'; may end' if self._valid_end else ''}>"


ContentMatch.empty = ContentMatch(True)
