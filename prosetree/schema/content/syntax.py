"""Reading a content expression, such as `heading (paragraph | list){1,3}`, into terms.

A term is a node type, a `Choice`, a `Series` or a `Repeat`. A group's name stands for a choice of its members.
"""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from prosetree.errors import SchemaError

if TYPE_CHECKING:
    from prosetree.schema.types import NodeType

_MOST_NESTING = 50
_TOKEN = re.compile(r"\{[^}]*\}?|\w+|\S")
_BOUNDS = re.compile(r"\{\s*([0-9]{1,9})\s*(?:(,)\s*([0-9]{1,9})?\s*)?\}")


class Choice(NamedTuple):
    """Any one of the options."""

    options: list[Term]


class Series(NamedTuple):
    """Each of the parts in turn."""

    parts: list[Term]


class Repeat(NamedTuple):
    """`term` from `least` to `most` times. `most` is `None` if there is no limit."""

    term: Term
    least: int
    most: int | None


Term: TypeAlias = "NodeType | Choice | Series | Repeat"


def parse(source: str, types: Mapping[str, NodeType]) -> Term:
    """Return the term for an expression, or raise a `SchemaError` that says what was expected."""
    # For the expression and for each bracket that is still open: its alternatives so far, each a list of terms.
    brackets: list[list[list[Term]]] = [[[]]]
    named: list[NodeType] = []
    repeats = 0
    for token in _TOKEN.findall(source):
        terms = brackets[-1][-1]
        repeats = repeats + 1 if token[0] in "*+?{" else 0
        if token == "(":
            brackets.append([[]])
        elif re.match(r"\w", token):
            members = _types_named(token, types)
            named += members
            terms.append(Choice([*members]))
        elif not terms or not (repeats or token in "|)"):
            raise SchemaError(f"expected a node type or a group, found {token[0]!r}")
        elif repeats:
            terms[-1] = _repeated(terms[-1], token)
        elif token == "|":
            brackets[-1].append([])
        elif len(brackets) > 1:
            closed = _choice_of(brackets.pop())
            brackets[-1][-1].append(closed)
        else:
            raise SchemaError("expected the end, found ')'")
        if len(brackets) - 1 + repeats > _MOST_NESTING:
            raise SchemaError(f"it nests more than {_MOST_NESTING} deep")
    if not brackets[-1][-1]:
        raise SchemaError("expected a node type or a group, found the end")
    if len(brackets) > 1:
        raise SchemaError("expected ')', found the end")
    if len({kind.is_inline for kind in named}) > 1:
        raise SchemaError("it mixes inline and block content")
    return _choice_of(brackets[0])


def _choice_of(alternatives: list[list[Term]]) -> Term:
    return Choice([Series(terms) for terms in alternatives])


def _types_named(name: str, types: Mapping[str, NodeType]) -> list[NodeType]:
    members = [types[name]] if name in types else [kind for kind in types.values() if kind.is_in_group(name)]
    if not members:
        raise SchemaError(f"there is no node type or group {name!r}")
    return members


def _repeated(term: Term, operator: str) -> Term:
    if operator == "*":
        # The empty first part gives the loop a point of its own, which `{0,}` lacks. See `expression`.
        return Series([Series([]), Repeat(term, 0, None)])
    if operator in "+?":
        return Repeat(term, 1, None) if operator == "+" else Repeat(term, 0, 1)
    bounds = _BOUNDS.fullmatch(operator)
    if bounds is None:
        raise SchemaError(f"expected a number of times, such as {{2}}, {{1,3}} or {{1,}}, found {operator[:20]!r}")
    least = int(bounds[1])
    return Repeat(term, least, max(int(bounds[3]), least) if bounds[3] else None if bounds[2] else least)
