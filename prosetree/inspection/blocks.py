"""A document's blocks at any depth, and its headings."""

from collections.abc import Iterable, Iterator, Mapping
from typing import TypeAlias

import attrs

from prosetree.arguments import wrong_argument
from prosetree.conversions.blocks.anchors import heading_slugs
from prosetree.conversions.blocks.model import Block, all_blocks
from prosetree.conversions.report import OnWarning
from prosetree.conversions.translation import to_blocks
from prosetree.schema import Node

DocumentOrBlocks: TypeAlias = Node | Block | Iterable[Block]


@attrs.frozen
class Heading:
    """One entry of a table of contents."""

    level: int
    """From 1 to 6."""
    text: str
    """The heading as plain text."""
    slug: str
    """What follows `#` in a link to it. It is the heading's id in HTML that is written with `heading_ids=True`."""
    block_id: str | None
    """The id of its block, if the schema gives blocks ids."""


def walk_blocks(doc: DocumentOrBlocks, *, on_warning: OnWarning | None = None) -> Iterator[Block]:
    """Yield every block of a document, or of some blocks, at any depth and in reading order.

    A block comes before its children. Where table cells can hold blocks, as Tiptap's can, those follow their table;
    a cell of one plain paragraph is just content of the table. `on_warning` is as for `to_blocks`.
    """
    return all_blocks(top_blocks("walk_blocks", doc, on_warning))


def find_headings(doc: DocumentOrBlocks) -> list[Heading]:
    """Return the headings at any depth, in reading order, each with a slug that is unique in the document.

    Slugs are GitHub's: "Why not?" has "why-not", and a second such heading "why-not-1". A heading that was read with an
    anchor of its own keeps that. Open suggestions are taken as accepted.
    """
    return [
        Heading(int(block.props.get("level", 2)), block.text, slug, block.id)
        for block, slug in heading_slugs(top_blocks("find_headings", doc))
    ]


def top_blocks(called: str, doc: DocumentOrBlocks, on_warning: OnWarning | None = lambda _: None) -> list[Block]:
    """Return the top-level blocks of what the function `called` was given."""
    if isinstance(doc, Node):
        return to_blocks(doc, on_warning=on_warning)
    given = list(doc) if isinstance(doc, Iterable) and not isinstance(doc, str | bytes | Mapping) else [doc]
    blocks = [each for each in given if isinstance(each, Block)]
    if len(blocks) < len(given):
        raise wrong_argument(called, "doc", doc, "Node", "a list of Block")
    return blocks
