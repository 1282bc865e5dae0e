"""Block ids: making them, and finding a block by its id without walking the document.

A dict from id to position would have to be rebuilt after every edit, and a set of ids in each chunk would have to be
copied. So each chunk of a group remembers only a small integer, which works as a Bloom filter with one bit for an id.

Ids that are first seen side by side form a *batch*, and each batch has one bit. A chunk's *mask* has the bits of all
the ids in it and below it. If "a" and "b" have the bit 001, and "c" has 010, a search for "c" goes like this:

    root 011  ->  chunk [a, b] 001: passed over;  chunk [c] 010: entered, and its ids are compared

Neighbours mostly stay neighbours, so a search enters few chunks. A bit that is shared or has spread only costs time,
never a wrong answer. After an edit, only the new chunks on its path work out their masks.
"""

import os
import random
import threading
from collections.abc import Iterator
from weakref import WeakValueDictionary

from prosetree.arguments import explains_arguments
from prosetree.limits import with_stack
from prosetree.schema.blocks.positions import BlockInfo, PlacedNode, require_blocks
from prosetree.schema.fragment import Fragment
from prosetree.schema.node import Node

_BITS = 2048
"""Batches share bits beyond this many, which costs a search a few more chunks and keeps the integers small."""
_BATCH_SIZE = 48
"""More than a chunk holds, so that a new block can join its siblings' batch."""

_MASK = object()
_BATCHES = object()


class _Batch:
    __slots__ = ("__weakref__", "bit", "size")

    def __init__(self, bit: int) -> None:
        self.bit = bit
        self.size = 0


class _Directory:
    """The batch of each id, for all documents. An id keeps its batch for as long as any chunk holds on to that."""

    def __init__(self) -> None:
        self.batches: WeakValueDictionary[str | None, _Batch] = WeakValueDictionary()
        self.lock = threading.Lock()
        self._latest = _Batch(1)

    def batches_of(self, siblings: list[str | None]) -> list[_Batch]:
        """Return the batches that some ids are in, after putting those that are in none into one."""
        found = set(map(self.batches.get, siblings))
        known = [batch for batch in found if batch]
        if len(known) == len(found):
            return known
        with self.lock:
            current = {block_id: self.batches.get(block_id) for block_id in siblings}
            new = [block_id for block_id, batch in current.items() if batch is None]
            joined = min(known, key=lambda batch: batch.size, default=self._latest)
            if joined.size + len(new) > _BATCH_SIZE:
                joined = self._latest = _Batch(1 << (self._latest.bit.bit_length() % _BITS))
            joined.size += len(new)
            self.batches.update(dict.fromkeys(new, joined))
        return list({batch or joined for batch in current.values()})


_directory = _Directory()
_random = random.Random()


def _after_fork() -> None:
    _random.seed()
    _directory.lock = threading.Lock()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_after_fork)


def new_id() -> str:
    """Return a random block id."""
    return f"{_random.getrandbits(64):016x}"


@explains_arguments
def block_by_id(doc: Node, id: str) -> BlockInfo | None:
    """Describe the first block with this id, if there is one."""
    return next(blocks_by_id(doc, id), None)


def blocks_by_id(doc: Node, block_id: str) -> Iterator[BlockInfo]:
    """Describe every block with this id, in document order."""
    require_blocks(doc.type.schema, "finding a block")
    return (BlockInfo.of(found.node, found.before) for found in nodes_by_id(doc, block_id))


def nodes_by_id(doc: Node, node_id: str) -> Iterator[PlacedNode]:
    """Return, in document order, the nodes whose `id` attribute is this one. Any schema will do.

    Inline nodes are not searched, and of a block's container only the group of its children is.
    """
    index_ids(doc)
    batch = _directory.batches.get(node_id) if isinstance(node_id, str) else None
    return _search(doc.content, node_id, batch.bit) if batch else iter(())


@with_stack
def index_ids(doc: Node) -> None:
    """Do now the one walk that the first search in a document, or in any later version of it, would have to do."""
    _mask(doc.content)


def _inner(node: Node) -> Fragment | None:
    """Return the content in which the search goes on below a node. It always ends where the node does."""
    content = node._content
    if node._type.name == "blockContainer":
        return content._items[1]._content if content._count == 2 else None
    return None if node._type.inline_content or not content._count else content


def _search(content: Fragment, node_id: str, bit: int) -> Iterator[PlacedNode]:
    pending: list[PlacedNode | tuple[Fragment, int]] = [(content, 0)]  # with the next in the document on top
    while pending:
        top = pending.pop()
        if isinstance(top, PlacedNode):
            yield top
            continue
        chunk, pos = top
        found: list[PlacedNode | tuple[Fragment, int]] = []
        if chunk._height:
            for part in chunk._items:
                if part._memo[_MASK] & bit:
                    found.append((part, pos))
                pos += part._size
        else:
            for node in chunk._items:
                if node._attrs.get("id") == node_id:
                    found.append(PlacedNode(node, pos))
                pos += node._size
                if (inner := _inner(node)) is not None and inner._facts()[_MASK] & bit:
                    found.append((inner, pos - inner._size - (1 if inner is node._content else 2)))
        pending += reversed(found)


def _mask(chunk: Fragment) -> int:
    """Return the bits of all the ids in a chunk and below it. Then every chunk below it knows its own."""
    facts = chunk._facts()
    mask: int = facts.get(_MASK, 0)
    if mask:
        return mask
    below = chunk._items
    if not chunk._height:
        facts[_BATCHES] = _directory.batches_of([node._attrs.get("id") for node in below])
        for batch in facts[_BATCHES]:
            mask = mask | batch.bit if mask else batch.bit  # a lone bit is shared, not copied
        below = tuple([inner for inner in map(_inner, below) if inner is not None])
    for part in below:
        mask |= (part._memo and part._memo.get(_MASK)) or _mask(part)
    facts[_MASK] = mask
    return mask
