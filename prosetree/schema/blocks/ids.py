"""Block ids: making them, and finding a block by its id without walking the document.

Each chunk of a group remembers the ids below it, so after an edit only the chunks on its path are looked at again.
Chunks with more than `_MOST_IDS` remember only that they have too many, as a set that large would be slow to rebuild.
"""

import os
import random
from collections.abc import Iterator

from prosetree.schema.blocks.positions import BlockInfo
from prosetree.schema.fragment import Fragment
from prosetree.schema.node import Node

_MOST_IDS = 2048
_IDS = object()
_PARENT_IDS = object()

_random = random.Random()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_random.seed)


def new_id() -> str:
    """Return a random block id."""
    return f"{_random.getrandbits(64):016x}"


def block_by_id(doc: Node, block_id: str) -> BlockInfo | None:
    """Describe the first block with this id, if there is one."""
    return next(blocks_by_id(doc, block_id), None)


def blocks_by_id(doc: Node, block_id: str) -> Iterator[BlockInfo]:
    """Describe every block with this id, in document order."""
    return _search(doc.child(0).content, block_id, 1)


def _search(chunk: Fragment, block_id: str, pos: int) -> Iterator[BlockInfo]:
    if chunk._height:
        for part in chunk._items:
            memo = part._memo
            ids = memo[_IDS] if memo is not None and _IDS in memo else _ids_in(part)
            if ids is None or block_id in ids:
                yield from _search(part, block_id, pos)
            pos += part._size
        return
    for container in chunk._items:
        if container._attrs["id"] == block_id:
            yield BlockInfo.of(container, pos)
        parts = container._content._items
        if len(parts) > 1:
            ids = _ids_in(parts[1]._content)
            if ids is None or block_id in ids:
                yield from _search(parts[1]._content, block_id, pos + parts[0]._size + 2)
        pos += container._size


def _ids_in(chunk: Fragment) -> frozenset[str] | None:
    """Return the ids of all blocks in a chunk of a group and below it, or `None` if they are too many."""
    if chunk._count > _MOST_IDS:
        return None
    facts = chunk._facts()
    if _IDS not in facts:
        if chunk._height:
            own, below = [], chunk._items
        else:
            own = [container._attrs["id"] for container in chunk._items]
            below = tuple([each._content._items[1]._content for each in chunk._items if each._content._count > 1])
        sets = [ids for ids in map(_ids_in, below) if ids is not None]
        few = len(sets) == len(below) and sum(map(len, sets)) <= _MOST_IDS
        if not few:
            facts[_IDS] = None
        else:
            facts[_IDS] = _union(chunk, sets) if chunk._height else frozenset(own).union(*sets)
    found: frozenset[str] | None = facts[_IDS]
    return found


def _union(chunk: Fragment, sets: list[frozenset[str]]) -> frozenset[str]:
    """Unite the ids of a chunk's parts. Its outer parts keep the result for its next version, which mostly has them."""
    edges = chunk._items[0]._facts(), chunk._items[-1]._facts()
    kept = [edge[_PARENT_IDS][1] for edge in edges if _PARENT_IDS in edge and edge[_PARENT_IDS][0] == sets]
    united: frozenset[str] = kept[0] if kept else frozenset().union(*sets)
    for edge in edges:
        edge[_PARENT_IDS] = sets, united
    return united
