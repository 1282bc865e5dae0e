"""A profile's claim of what comes back unchanged from its HTML."""

from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from typing import Any

import attrs

from prosetree.conversions.blocks.model import Block, Inline, InlineContent, Table, runs, walk
from prosetree.conversions.translation import from_blocks, to_blocks
from prosetree.schema import Node


@attrs.frozen
class SupportSet:
    """What a profile writes and reads back the same, ids aside.

    `supports_block` judges a block without its children and styles. `supports_span` judges a style by its name and
    value; a link is the style "link", with the value `{"href": ..., "title": ...}`.
    """

    supports_block: Callable[[Block], bool]
    supports_span: Callable[[str, Any], bool]

    def supports_document(self, doc: Node) -> bool:
        """Tell whether every block and style is supported, in a tree of the shape that reading gives.

        That is: no front matter, lists as `from_blocks` builds them, and no block indented under its sibling.
        """
        blocks = to_blocks(doc)
        if not _levels_follow_nesting(blocks):
            return False
        for block, _ in walk(blocks):
            if not (self.supports_block(block) and _levels_follow_nesting(block.children)):
                return False
            if not all(self.supports_span(*span) for content in contents_of(block) for span in _spans(content)):
                return False
        return _same_shape(doc, from_blocks(blocks, schema=doc.type.schema, on_warning=lambda warning: None))


def contents_of(block: Block) -> list[InlineContent]:
    """Return a block's inline content, or that of each of its cells."""
    content = block.content
    return [cell.content for row in content.rows for cell in row] if isinstance(content, Table) else [content]


def atoms_of(block: Block) -> list[Inline]:
    """Return the inline nodes in a block that are not text, those in its cells included."""
    return [item for content in contents_of(block) for item, _ in runs(content) if isinstance(item, Inline)]


def _spans(content: InlineContent) -> Iterator[tuple[str, Any]]:
    for item, link in runs(content):
        yield from item.styles.items()
        if link is not None:
            yield "link", {"href": link.href, "title": link.title}


def _levels_follow_nesting(siblings: Sequence[Block]) -> bool:
    return all(first.props.get("indent", 0) >= then.props.get("indent", 0) for first, then in pairwise(siblings))


def _same_shape(left: Node, right: Node) -> bool:
    if left.is_textblock:
        return left == right
    return (
        left.type is right.type
        and {**left.attrs, "id": None} == {**right.attrs, "id": None}
        and left.child_count == right.child_count
        and all(_same_shape(*pair) for pair in zip(left, right, strict=True))
    )
