"""Compiling a content expression into the states that `ContentMatch` stands for.

After some children, what matters is the *remainder*: the part of the expression that is still to be matched. An
expression may leave several open, so a state is a set of them. For `a b? c`:

    state            offers
    {a b? c}         a -> {b? c, c}        `b?` can be skipped, so `c` is open too
    {b? c, c}        c -> {end}, b -> {c}
    {c}              c -> {end}
    {end}            nothing; the content may end here

Remainders are worked out from the terms when they are first reached, and every set that is reached becomes a state.

The order of a state's offers decides which nodes are made up to fill a gap, so it has to be the browser's. Remainders
that lie later in the expression come first, and the types of one remainder come in the order written. The point between
two rounds of a repeat counts as lying before the points inside the earlier round.

One more rule is the browser's, and looks like a slip: after a round of `x{0,}`, everything that could have come in its
place may come again, so `a{0,} | b` allows `a b`. `a* | b` does not.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, TypeAlias

from prosetree.errors import SchemaError
from prosetree.schema.content.match import ContentMatch
from prosetree.schema.content.syntax import Choice, Repeat, Series, Term, parse

if TYPE_CHECKING:
    from prosetree.schema.types import NodeType

_MOST_STATES = 5_000

_Address: TypeAlias = tuple[int, ...]
"""The way from the whole expression down to a place in it. Addresses sort as their places lie."""
_Offer: TypeAlias = "tuple[NodeType | None, _Remainder]"
"""A type that may come next, or `None` for skipping, and what remains after it."""


class _Remainder:
    """A point in the expression: `term`, which is at `address`, goes on with its part or round `done`, and then `then`.

    `rank` is where the point counts as lying. The end of the expression is a remainder without `then`.
    """

    def __init__(self, rank: _Address, term: Term, address: _Address, done: int, then: _Remainder | None) -> None:
        self.rank, self.term, self.address, self.done, self.then = rank, term, address, done, then
        self.offers: list[_Offer] | None = None

    def all_offers(self) -> list[_Offer]:
        if self.offers is None:
            self.offers = list(self._offers(self.term, self.address, self.done, self.then)) if self.then else []
        return self.offers

    def _offers(self, term: Term, address: _Address, done: int, then: _Remainder) -> Iterator[_Offer]:
        """Yield the ways in which `term` can go on from this point, if `done` of its parts or rounds are behind it."""
        if isinstance(term, Choice):
            for index, option in enumerate(term.options):
                yield from self._offers(option, (*address, index), 0, then)
        elif isinstance(term, Series):
            if done + 1 < len(term.parts):
                then = _Remainder((*address, done + 1), term, address, done + 1, then)
            yield from self._offers(term.parts[done], (*address, done, 0), 0, then) if term.parts else [(None, then)]
        elif isinstance(term, Repeat):
            yield from self._round(term, address, done, then)
        else:
            yield term, then

    def _round(self, repeat: Repeat, address: _Address, done: int, then: _Remainder) -> Iterator[_Offer]:
        """Yield the ways to make one more round of a repeat, or to do without it."""
        if repeat.most == 0:
            yield None, then
            return
        if repeat.most is None and done == repeat.least:
            after_round, after_skip = self, then
        elif done + 1 == repeat.most:
            after_round = after_skip = then
        else:
            after_round = after_skip = _Remainder((*address, done), repeat, address, done + 1, then)
        if done >= repeat.least:
            yield None, after_skip
        yield from self._offers(repeat.term, (*address, done, 0), 0, after_round)


class _Compiler:
    """Finds all the states of one expression."""

    def __init__(self, term: Term) -> None:
        self._end = _Remainder((), term, (), 0, None)
        self._reached: set[_Remainder] = set()
        self._by_remainders: dict[frozenset[_Remainder], ContentMatch] = {}
        self._found: list[tuple[ContentMatch, list[_Remainder]]] = []
        self._state_for([_Remainder((), term, (), 0, self._end)])

    def states(self) -> Iterator[ContentMatch]:
        """Yield every state with its edges in place, the first one first."""
        for state, remainders in self._found:  # The list grows as edges lead to new states.
            after: dict[NodeType, list[_Remainder]] = {}
            for remainder in remainders:
                for kind, rest in remainder.all_offers():
                    if kind is not None:
                        after.setdefault(kind, []).append(rest)
            # All the types of a group lead to the same remainders.
            states = {rests: self._state_for(rests) for rests in dict.fromkeys(map(tuple, after.values()))}
            state._edges = {kind: states[tuple(rests)] for kind, rests in after.items()}
            yield state

    def _state_for(self, remainders: Iterable[_Remainder]) -> ContentMatch:
        """Return the state in which these remainders are open, and so are all that skipping leads to from them."""
        open_ones: set[_Remainder] = set()
        fresh = set(remainders)
        while fresh:
            open_ones |= fresh
            self._reached |= fresh
            if max(len(self._reached) - 1, len(self._found)) > _MOST_STATES:
                raise SchemaError(f"it needs more than {_MOST_STATES:,} states")
            fresh = {rest for each in fresh for kind, rest in each.all_offers() if kind is None} - open_ones
        offering = [each for each in open_ones if any(kind for kind, _ in each.all_offers())]
        key = frozenset([*offering, self._end] if self._end in open_ones else offering)
        if key not in self._by_remainders:
            state = self._by_remainders[key] = ContentMatch(self._end in key)
            self._found.append((state, sorted(offering, key=lambda each: each.rank, reverse=True)))
        return self._by_remainders[key]


def compile_expression(source: str, types: Mapping[str, NodeType]) -> ContentMatch:
    """Return the first state of an expression, or raise a `SchemaError` that quotes it."""
    if not source.strip():
        return ContentMatch.empty
    try:
        states = list(_Compiler(parse(source, types)).states())
        for state in states:
            if not state.valid_end and state.default_type is None:
                raise SchemaError(f"it requires {state.describe()}, which cannot be made up to fill a gap")
    except SchemaError as error:
        raise SchemaError(f"cannot use the content expression {source[:200]!r}: {error}") from None
    return states[0]
