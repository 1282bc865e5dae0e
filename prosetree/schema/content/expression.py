"""Compiling content expressions, such as `heading (paragraph | list){1,3}`, into states.

The order of a state's edges decides which nodes are made up to fill a gap, so it has to be the browser's: the
possibilities latest in the expression come first, and those of one choice or group in the order written.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, TypeAlias

import attrs

from prosetree.errors import SchemaError
from prosetree.schema.content.match import ContentMatch

if TYPE_CHECKING:
    from prosetree.schema.types import NodeType

_MOST_STATES = 5_000
_MOST_NESTING = 50


@attrs.frozen
class _Choice:
    options: list[_Term]


@attrs.frozen
class _Sequence:
    parts: list[_Term]


@attrs.frozen
class _Repeat:
    """`term` from `least` to `most` times; `sign` is the operator as written."""

    term: _Term
    sign: str
    least: int = 0
    most: int | None = None


_Term: TypeAlias = "NodeType | _Choice | _Sequence | _Repeat"


class _Parser:
    def __init__(self, source: str, types: Mapping[str, NodeType]) -> None:
        self.tokens = re.findall(r"\w+|\S", source)[::-1]
        self.types = types
        self.inline: bool | None = None

    def take(self, *wanted: str) -> str:
        return str(self.tokens.pop()) if self.tokens and self.tokens[-1] in wanted else ""

    def unexpected(self, wanted: str) -> SchemaError:
        return SchemaError(f"expected {wanted}, found {repr(self.tokens[-1]) if self.tokens else 'the end'}")

    def whole(self) -> _Term:
        term = self.choice(0)
        if self.tokens:
            raise self.unexpected("the end")
        return term

    def choice(self, nesting: int) -> _Term:
        options = [self.sequence(nesting)]
        while self.take("|"):
            options.append(self.sequence(nesting))
        return _Choice(options)

    def sequence(self, nesting: int) -> _Term:
        parts = [self.repeat(nesting)]
        while self.tokens and self.tokens[-1] not in (")", "|"):
            parts.append(self.repeat(nesting))
        return _Sequence(parts)

    def repeat(self, nesting: int) -> _Term:
        term = self.atom(nesting)
        while sign := self.take("+", "*", "?", "{"):
            nesting = self.deeper(nesting)
            term = self.counted(term) if sign == "{" else _Repeat(term, sign)
        return term

    def counted(self, term: _Term) -> _Term:
        least = self.number()
        most: int | None = least
        if self.take(","):
            most = None if self.tokens[-1:] == ["}"] else self.number()
        if not self.take("}"):
            raise self.unexpected("'}'")
        return _Repeat(term, "{", least, most)

    def number(self) -> int:
        if not self.tokens or not re.fullmatch("[0-9]{1,9}", self.tokens[-1]):
            raise self.unexpected("a number")
        return int(self.tokens.pop())

    def deeper(self, nesting: int) -> int:
        if nesting >= _MOST_NESTING:
            raise SchemaError(f"it nests more than {_MOST_NESTING} deep")
        return nesting + 1

    def atom(self, nesting: int) -> _Term:
        if self.take("("):
            term = self.choice(self.deeper(nesting))
            if not self.take(")"):
                raise self.unexpected("')'")
            return term
        if not self.tokens or not re.match(r"\w", self.tokens[-1]):
            raise self.unexpected("a node type or a group")
        name = self.tokens.pop()
        named = [self.types[name]] if name in self.types else [t for t in self.types.values() if t.is_in_group(name)]
        if not named:
            raise SchemaError(f"there is no node type or group {name!r}")
        for kind in named:
            if self.inline not in (None, kind.is_inline):
                raise SchemaError("it mixes inline and block content")
            self.inline = kind.is_inline
        return _Choice([*named])


@attrs.define
class _Arc:
    """A move that consumes a node of `kind`, or nothing."""

    kind: NodeType | None
    target: int = -1


class _Automaton:
    """A nondeterministic automaton for a term. Its places are numbered as they are made; the last one accepts."""

    def __init__(self, term: _Term) -> None:
        self.places: list[list[_Arc]] = [[]]
        self.arrive(self.lay(term, 0))

    def arc(self, source: int, kind: NodeType | None = None) -> _Arc:
        self.places[source].append(_Arc(kind))
        return self.places[source][-1]

    def arrive(self, arcs: Iterable[_Arc] = (), place: int | None = None) -> int:
        """Point `arcs` at `place`, or at a new place, and return it."""
        if place is None:
            place = len(self.places)
            self.places.append([])
            _check_size(place)
        for arc in arcs:
            arc.target = place
        return place

    def lay(self, term: _Term, source: int) -> list[_Arc]:
        """Lay out `term` from the place `source`, and return the loose arcs that leave it."""
        if isinstance(term, _Choice):
            return [arc for option in term.options for arc in self.lay(option, source)]
        if isinstance(term, _Sequence):
            for part in term.parts[:-1]:
                source = self.arrive(self.lay(part, source))
            return self.lay(term.parts[-1], source)
        if isinstance(term, _Repeat):
            return self.lay_repeat(term, source)
        return [self.arc(source, term)]

    def lay_repeat(self, repeat: _Repeat, source: int) -> list[_Arc]:
        if repeat.sign == "?":
            return [self.arc(source), *self.lay(repeat.term, source)]
        for _ in range(1 if repeat.sign == "+" else repeat.least):
            source = self.lay_once(repeat.term, source, optional=False)
        if repeat.sign == "*":
            source = self.arrive([self.arc(source)])
        if repeat.most is None:
            self.arrive(self.lay(repeat.term, source), source)
        else:
            for _ in range(repeat.least, repeat.most):
                source = self.lay_once(repeat.term, source, optional=True)
        return [self.arc(source)]

    def lay_once(self, term: _Term, source: int, optional: bool) -> int:
        target = self.arrive([self.arc(source)] if optional else [])
        return self.arrive(self.lay(term, source), target)

    def closure(self, places: Iterable[int]) -> tuple[int, ...]:
        """Return the places that matter among those reached without a node, latest first."""
        pending = list(places)
        reached = set(pending)
        while pending:
            for arc in self.places[pending.pop()]:
                if arc.kind is None and arc.target not in reached:
                    reached.add(arc.target)
                    pending.append(arc.target)
        last = len(self.places) - 1
        kept = [place for place in reached if place == last or any(arc.kind for arc in self.places[place])]
        return tuple(sorted(kept, reverse=True))


def _check_size(states: int) -> None:
    if states > _MOST_STATES:
        raise SchemaError(f"it needs more than {_MOST_STATES:,} states")


def _determinize(automaton: _Automaton) -> list[ContentMatch]:
    accepting = len(automaton.places) - 1
    keys = [automaton.closure([0])]
    states = {keys[0]: ContentMatch(accepting in keys[0])}
    for key in keys:
        targets: dict[NodeType, list[int]] = {}
        for place in key:
            for arc in automaton.places[place]:
                if arc.kind is not None:
                    targets.setdefault(arc.kind, []).append(arc.target)
        for kind, places in targets.items():
            following = automaton.closure(places)
            if following not in states:
                states[following] = ContentMatch(accepting in following)
                keys.append(following)
                _check_size(len(keys))
            states[key]._edges[kind] = states[following]
    return list(states.values())


def compile_expression(source: str, types: Mapping[str, NodeType]) -> ContentMatch:
    """Return the first state of an expression, or raise a `SchemaError` that quotes it."""
    if not source.strip():
        return ContentMatch.empty
    try:
        states = _determinize(_Automaton(_Parser(source, types).whole()))
        for state in states:
            if not state.valid_end and state.default_type is None:
                raise SchemaError(f"it requires {state.describe()}, which cannot be made up to fill a gap")
    except SchemaError as error:
        raise SchemaError(f"cannot use the content expression {source[:200]!r}: {error}") from None
    return states[0]
