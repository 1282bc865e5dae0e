"""Counting words."""

from collections.abc import Callable, Iterator, Set
from functools import cache

from prosetree.conversions.blocks.model import Block, BlockCell, InlineContent, Table, Text, all_blocks, runs
from prosetree.inspection.blocks import DocumentOrBlocks, top_blocks
from prosetree.schema import Node

_WITHOUT_WORDS = frozenset({"math", "inlineMath", "footnoteRef", "emoji"})
_UNSPACED = r"\p{Han}\p{Hiragana}\p{Katakana}\p{Bopomofo}\u30fc\uff70"
"""The scripts in which each character counts as a word, and the marks that lengthen a vowel in them."""
_BREAKS = r"\s\u200b\u2014\u2015\u2026\u3001-\u3004\u3008-\u3020\u30fb\uff01\uff08\uff09\uff0c\uff1a\uff1b\uff1f"
"""White space, long dashes, the ellipsis, and East Asian punctuation, which has no space after it."""


def word_count(doc: DocumentOrBlocks) -> int:
    """Return the number of words in a document, or in some blocks and their children.

    A word runs to the next space, long dash, line break or end of a block or cell, whatever styles and links are in it,
    and has a letter or a digit. In Chinese and Japanese each character counts as one. Captions, footnotes, code and
    the labels of mentions count; formulas, comments and addresses do not. Open suggestions are taken as accepted.
    """
    node_names = doc.type.schema.nodes.keys() if isinstance(doc, Node) else frozenset[str]()
    find_words = _word_finder()
    return sum(
        len(find_words(_text_of(content, node_names)))
        for block in all_blocks(top_blocks("word_count", doc))
        for content in _own_content(block)
    )


@cache
def _word_finder() -> Callable[[str], list[str]]:
    import regex  # it knows scripts, and is slow to import

    unspaced, spaced = rf"[{_UNSPACED}][\uff9e\uff9f]?", rf"[\p{{L}}\p{{N}}][^{_BREAKS}{_UNSPACED}]*"
    return regex.compile(f"{unspaced}|{spaced}").findall


def _own_content(block: Block) -> Iterator[InlineContent]:
    """Yield a block's content, or that of each of its cells that has no blocks of its own."""
    if isinstance(block.content, Table):
        yield from (cell.content for row in block.content.rows for cell in row if not isinstance(cell, BlockCell))
    elif block.type not in _WITHOUT_WORDS:
        yield block.content


def _text_of(content: InlineContent, node_names: Set[str]) -> str:
    """Return inline content as text, with spaces around each inline node.

    An inline node that holds text, as a footnote may, is in blocks a style that has the node's name.
    """
    parts, around = [], set[str]()
    for item, _ in runs(content):
        inside = {name for name in item.styles if name in node_names}
        if inside != around:
            parts.append(" ")
        around = inside
        parts.append(item.text if isinstance(item, Text) else " " if item.type in _WITHOUT_WORDS else f" {item.text} ")
    return "".join(parts)
