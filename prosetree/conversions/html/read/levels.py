"""Nesting that markup states by number, as flat dialects do, rather than by putting elements inside each other."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import attrs

from prosetree.conversions.blocks.model import Block, walk

LEVEL = "outlineLevel"
"""A prop that lasts only while reading: a block's level, counted from the top of the document."""
_MOST_INDENT = 1_000


def with_props(block: Block, **props: Any) -> Block:
    """Return a block with `props` added to its own."""
    return Block(block.type, block.content, props={**block.props, **props}, children=block.children, id=block.id)


def without(props: Mapping[str, Any], *names: str) -> dict[str, Any]:
    """Return props without those that have one of `names`."""
    return {name: value for name, value in props.items() if name not in names}


def at_level(block: Block, level: int) -> Block:
    """Return a block with its level stated, unless an element further in has stated it already."""
    return block if LEVEL in block.props else with_props(block, **{LEVEL: level})


def indented(blocks: Iterable[Block], levels: int) -> list[Block]:
    """Return blocks moved `levels` further in."""
    return [with_props(block, indent=block.props.get("indent", 0) + levels) for block in blocks]


def nest_by_level(blocks: Sequence[Block]) -> list[Block]:
    """Make each block a child of the nearest block before it at a lower level. `indent` keeps only skipped levels.

    All blocks are taken in document order, each with its level: the one that it states, or else its parent's plus one
    plus its `indent`. A stack holds the blocks that may still get children, and a block first finishes all those on it
    that are at its own level or deeper. Levels 0, 1, 1, 0 give two top blocks, the first with two children.
    """
    if not any("indent" in block.props or LEVEL in block.props for block, _ in walk(blocks)):
        return list(blocks)
    top: list[Block] = []
    parents: list[tuple[int, Block, list[Block]]] = []

    def close(level: int) -> None:
        while parents and parents[-1][0] >= level:
            own_level, block, children = parents.pop()
            parent_level, _, siblings = parents[-1] if parents else (-1, None, top)
            props = without(block.props, "indent", LEVEL)
            if skipped := own_level - parent_level - 1:
                props["indent"] = min(skipped, _MOST_INDENT)
            siblings.append(attrs.evolve(block, props=props, children=children))

    levels = [-1]
    for block, depth in walk(blocks):
        level = block.props.get(LEVEL, levels[depth] + 1 + block.props.get("indent", 0))
        levels[depth + 1 :] = [level]
        close(level)
        parents.append((level, block, []))
    close(0)
    return top
