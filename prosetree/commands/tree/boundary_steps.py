"""Steps that move the boundaries of nodes and leave content where it is, written as the boundaries that result.

A document is a row of tokens: the start of a node, its end, and content. To restructure it, say which tokens a range
is to hold. At most one is a `Span`, a stretch of the old content that stays, and with it every caret inside.

    split a paragraph    move_boundaries(tr, pos, pos, [CLOSE, paragraph])
    join two paragraphs  move_boundaries(tr, pos - 1, pos + 1, [])
    wrap in a quote      move_boundaries(tr, start, end, [quote, Span(start, end), CLOSE])
"""

import enum
from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

from prosetree.schema import Fragment, Node, Slice
from prosetree.transform import ReplaceAroundStep, ReplaceStep, Transform


class Span(NamedTuple):
    """A range that starts and ends in the same node."""

    start: int
    end: int


class _Close(enum.Enum):
    CLOSE = enum.auto()


CLOSE = _Close.CLOSE
Token: TypeAlias = Node | _Close | Span
"""A node stands for the start of one like it, `CLOSE` for the end of the innermost, and a span for what it holds."""


def move_boundaries(tr: Transform, from_: int, to: int, tokens: Sequence[Token], *, structure: bool = True) -> Span:
    """Replace a range with `tokens`, of which at most one is a span, in one step. Return where that span is then.

    With `structure`, the step would rather fail than overwrite what a concurrent edit has put into the range.
    """
    slice = _slice(tr.doc, from_, tokens)
    for offset, token in enumerate(tokens):
        if isinstance(token, Span):
            tr.step(ReplaceAroundStep(from_, to, token.start, token.end, slice, offset, structure))
            return Span(from_ + offset, from_ + offset + token.end - token.start)
    tr.step(ReplaceStep(from_, to, slice, structure))
    return Span(from_, from_)


def _slice(doc: Node, from_: int, tokens: Sequence[Token]) -> Slice:
    """Build the nodes for tokens. An end without a start opens the slice at its start, and the reverse at its end."""
    at = doc.resolve(from_)
    started: list[Node] = []
    children: list[list[Node]] = [[]]
    open_start = 0

    def close() -> None:
        node = started.pop().copy(Fragment(children.pop()))
        children[-1].append(node)

    for token in tokens:
        if isinstance(token, Node):
            started.append(token)
            children.append([])
        elif token is CLOSE and started:
            close()
        elif token is CLOSE:
            children = [[at.node(at.depth - open_start).copy(Fragment(children[0]))]]
            open_start += 1
    open_end = len(started)
    while started:
        close()
    return Slice(Fragment(children[0]), open_start, open_end)
