"""The names by which a link points to a place in its own page: anchors, the slugs of headings, and those of notes."""

import re
from collections.abc import Iterable, Iterator, Sequence
from unicodedata import category
from urllib.parse import quote

import attrs

from prosetree.conversions.blocks.model import Block, BlockCell, Table, all_blocks

ANCHORS = "anchors"
"""The prop that lists the names of a block. No schema declares it, so the block schema keeps it as a foreign one."""
UNLINKED = "data-prosetree-anchor"
"""Marks an element whose id is an anchor although no link in the page points to it. Any other such id is not read."""
_NO_LETTER = re.compile(r"[^a-z0-9_\- ]")
_FRAMED_LETTERS = ((0x24B6, 0x24E9), (0x1F130, 0x1F149), (0x1F150, 0x1F169), (0x1F170, 0x1F189))
"""Letters in circles and squares, which are symbols by their category, and which GitHub keeps."""
_NAMELESS = "heading"


class _Names:
    """The names that are taken in a page."""

    def __init__(self, taken: Iterable[str] = ()) -> None:
        self._last_number = dict.fromkeys(taken, 0)

    def take(self, stem: str) -> str:
        """Return `stem` if it is free, or else the first that is of "stem-1", "stem-2" and so on."""
        name = stem
        while name in self._last_number:
            self._last_number[stem] += 1
            name = f"{stem}-{self._last_number[stem]}"
        self._last_number[name] = 0
        return name


def _stem(text: str) -> str:
    """Return text in lower case, with hyphens for spaces, and of its other signs only those that are part of words."""
    return _NO_LETTER.sub(lambda found: found[0] * _is_part_of_word(found[0]), text.lower()).replace(" ", "-")


def _is_part_of_word(character: str) -> bool:
    kind, code = category(character), ord(character)
    return kind[0] in "LM" or kind in ("Nd", "Nl", "Pc") or any(low <= code <= high for low, high in _FRAMED_LETTERS)


def heading_names(texts: Iterable[str]) -> Iterator[str]:
    """Yield the name that GitHub gives each of a page's headings: "Why not?" is "why-not", and then "why-not-1"."""
    return map(_Names().take, map(_stem, texts))


def footnote_id(label: str) -> str:
    """Return the id of a note. As in Markdown, the case of a label does not matter."""
    return "fn-" + quote(label.casefold(), safe="", errors="replace").replace("%", ".")


def _anchors_of(block: Block) -> list[str]:
    given = block.props.get(ANCHORS)
    return given if isinstance(given, list) and all(isinstance(name, str) and name for name in given) else []


def stated_anchors(blocks: Iterable[Block]) -> set[str]:
    """Return the anchors of blocks at any depth."""
    return {name for block in all_blocks(blocks) for name in _anchors_of(block)}


def heading_slugs(blocks: Iterable[Block]) -> list[tuple[Block, str]]:
    """Return the headings at any depth, each with an id that nothing else in the page has.

    A heading that has an anchor keeps it. Any other gets GitHub's name for it, unless that is empty or is the name of
    another block. Then it gets a numbered one that is no other heading's either, so every link keeps its target.
    """
    stated: set[str] = set()
    headings: list[tuple[Block, list[str]]] = []
    for block in all_blocks(blocks):
        own = [name for name in _anchors_of(block) if name not in stated]
        stated.update(own)
        if block.type == "heading":
            headings.append((block, own))
        elif block.type == "footnote":
            stated.add(footnote_id(str(block.props.get("label", ""))))
    implied = list(heading_names([heading.text for heading, _ in headings]))
    spare = _Names([*stated, *implied])
    slugs = []
    for (heading, own), name in zip(headings, implied, strict=True):
        stem = _stem(heading.text)
        if own:
            name = own[-1]
        elif not stem or name in stated:
            name = spare.take(stem or _NAMELESS)
        slugs.append((heading, name))
    return slugs


def with_slugs(blocks: Sequence[Block]) -> list[Block]:
    """Return blocks in which every heading has its slug as its last anchor, which HTML makes the element's id."""
    slugs = iter([slug for _, slug in heading_slugs(blocks)])

    def named(block: Block) -> Block:
        props, content = block.props, block.content
        if block.type == "heading":
            slug = next(slugs)
            props = {**props, ANCHORS: [*(name for name in _anchors_of(block) if name != slug), slug]}
        elif not (block.children or isinstance(content, Table)):
            return block
        if isinstance(content, Table):
            content = Table([[in_cell(c) if isinstance(c, BlockCell) else c for c in row] for row in content.rows])
        return attrs.evolve(block, props=props, content=content, children=[named(child) for child in block.children])

    def in_cell(cell: BlockCell) -> BlockCell:
        return attrs.evolve(cell, blocks=[named(block) for block in cell.blocks])

    return [named(block) for block in blocks]
