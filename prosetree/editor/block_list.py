"""A document's top-level blocks as a sequence, each converted only when it is asked for."""

from collections.abc import Iterator, Sequence
from typing import overload

from prosetree.commands.tree.items import CARRIER_OPENING
from prosetree.conversions import Block
from prosetree.conversions.blocks.tree_reader import read_container
from prosetree.editor.siblings import Sibling, Stretch
from prosetree.errors import PositionError, brief
from prosetree.schema import Fragment, Node, is_carrier

_BLOCK_COUNT = object()


class BlockList(Sequence[Block]):
    """What `to_blocks` gives, and equal to it. After an edit, its length and any one block take logarithmic time."""

    __slots__ = ("_doc",)

    def __init__(self, doc: Node) -> None:
        self._doc = doc

    def __len__(self) -> int:
        group = self._doc.child(0)
        return _block_count(group.content, group)

    @overload
    def __getitem__(self, index: int) -> Block: ...

    @overload
    def __getitem__(self, index: slice) -> list[Block]: ...

    def __getitem__(self, index: int | slice) -> Block | list[Block]:
        length = len(self)
        if isinstance(index, slice):
            return [self._block(each) for each in range(length)[index]]
        if not isinstance(index, int):
            raise PositionError(f"blocks are indexed by number, not by {brief(index)}; `get_block` takes an id")
        if not -length <= index < length:
            raise PositionError(f"there is no block {index}; the document has {length} at the top level")
        return self._block(index % length)

    def _block(self, index: int) -> Block:
        return _read(Sibling.at(self._doc.resolve(_position_of(self._doc.child(0), index))))

    def __iter__(self) -> Iterator[Block]:
        return map(_read, Stretch.of(self._doc.child(0), 0).blocks())

    def __eq__(self, other: object) -> bool:
        return list(self) == list(other) if isinstance(other, BlockList | list | tuple) else NotImplemented

    def __repr__(self) -> str:
        shown = ", ".join(map(repr, self[:20]))
        return f"[{shown}, ... {len(self) - 20} more]" if len(self) > 20 else f"[{shown}]"


def _read(block: Sibling) -> Block:
    return read_container(block.container, block.list_type, block.list_start)


def _blocks_of(container: Node, group: Node) -> int:
    return container.child(1).child_count if is_carrier(container, group) else 1


def _block_count(chunk: Fragment, group: Node) -> int:
    """Count the blocks in a chunk of `group`, where a carrier stands for its items. Chunks remember their count."""
    if group.attrs["listType"] != "Group":
        return chunk.child_count
    facts = chunk._facts()
    if _BLOCK_COUNT not in facts:
        count = _block_count if chunk._height else _blocks_of
        facts[_BLOCK_COUNT] = sum([count(item, group) for item in chunk._items])
    total: int = facts[_BLOCK_COUNT]
    return total


def _position_of(group: Node, index: int) -> int:
    """Return the position before the block at `index` of the document's own group."""
    chunk, pos = group.content, 1
    while chunk._height:
        for chunk in chunk._items:  # noqa: B020
            if index < (count := _block_count(chunk, group)):
                break
            index, pos = index - count, pos + chunk.size
    for container in chunk:
        if index < (count := _blocks_of(container, group)):
            break
        index, pos = index - count, pos + container.node_size
    if is_carrier(container, group):
        return pos + CARRIER_OPENING + container.child(1).content._offset_of(index)
    return pos
