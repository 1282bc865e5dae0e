"""Hypothesis strategies for documents of any schema, and for blocks."""

from collections.abc import Callable, Sequence
from functools import lru_cache, partial
from typing import Any, TypeVar

from hypothesis import strategies as st

from prosetree.conversions import Block, Inline, Link, Text, from_blocks, to_blocks
from prosetree.schema import Mark, Node, Schema, Slice
from prosetree.testing.dice import Dice
from prosetree.testing.random_blocks import PROPS, STYLES, random_blocks, random_inline, text_or_break
from prosetree.testing.random_nodes import node_maker, random_text

__all__ = ["block_documents", "blocks", "documents", "inline_content", "marks", "ranges", "slices", "texts"]

T = TypeVar("T")


@st.composite
def _made_by(draw: st.DrawFn, make: Callable[[Dice], T]) -> T:
    return make(Dice(draw))


_TEXTS = _made_by(random_text)


def texts() -> st.SearchStrategy[str]:
    """Short texts, never empty, rich in emoji and in characters that formats must escape."""
    return _TEXTS


@st.composite
def marks(draw: st.DrawFn, schema: Schema) -> Mark:
    """Marks of a schema that has some."""
    return node_maker(schema).mark(Dice(draw))


@st.composite
def documents(draw: st.DrawFn, schema: Schema, max_depth: int = 5) -> Node:
    """Valid documents of any schema, drawn from its content expressions.

    Attributes with common names, such as `level` or `href`, get values like those that editors give them. What a
    schema cannot say may not hold: ids may be missing or repeat, and the rows of a table may differ in width.
    """
    return node_maker(schema).document(Dice(draw), max_depth)


def ranges(doc: Node) -> st.SearchStrategy[tuple[int, int]]:
    """Pairs of positions in `doc`, in order."""
    return _ranges_up_to(doc.content.size)


@lru_cache(maxsize=256)  # Making a strategy costs more than drawing from it.
def _ranges_up_to(size: int) -> st.SearchStrategy[tuple[int, int]]:
    position = st.integers(0, size)
    return st.tuples(position, position).map(_in_order)


def _in_order(pair: tuple[int, int]) -> tuple[int, int]:
    return min(pair), max(pair)


@st.composite
def slices(draw: st.DrawFn, schema: Schema) -> Slice:
    """Slices cut from valid documents."""
    doc = node_maker(schema).document(Dice(draw), 5)
    return doc.slice(*draw(ranges(doc)), include_parents=draw(st.booleans()))


def inline_content(
    text: st.SearchStrategy[str] | None = None, styles: Sequence[str] = tuple(STYLES), atoms: bool = True
) -> st.SearchStrategy[list[Text | Link | Inline]]:
    """A block's content: `text` (or `texts()` and line breaks) in `styles`, links and, with `atoms`, nodes."""
    make_text = text_or_break if text is None else partial(_draw_from, text)
    return _made_by(partial(random_inline, text=make_text, styles=styles, atoms=atoms))


def _draw_from(strategy: st.SearchStrategy[T], dice: Dice) -> T:
    return dice.draw(strategy)


@st.composite
def blocks(
    draw: st.DrawFn,
    types: Sequence[str] = ("paragraph", "paragraph", *PROPS),
    content: st.SearchStrategy[Any] | None = None,
    max_depth: int = 3,
) -> list[Block]:
    """Lists of nested blocks of `types`, with lists and quotes, in the normal form that `to_blocks` gives."""
    make_content = random_inline if content is None else partial(_draw_from, content)
    return to_blocks(from_blocks(random_blocks(Dice(draw), types, make_content, max_depth)))


def block_documents(**options: Any) -> st.SearchStrategy[Node]:
    """Documents of the block schema as the conversions build them. The options are those of `blocks`."""
    return blocks(**options).map(from_blocks)
