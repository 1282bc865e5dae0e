"""A document's top-level blocks as a sequence, each converted only when it is asked for."""

from collections.abc import Iterator, Sequence
from typing import overload

from prosetree.commands.tree.items import CARRIER_OPENING, Item
from prosetree.conversions import Block
from prosetree.conversions.blocks.tree_reader import read_container
from prosetree.editor.siblings import Sibling, Stretch
from prosetree.errors import PositionError, brief
from prosetree.limits import with_stack
from prosetree.schema import Node, is_carrier
from prosetree.schema.blocks.spec import is_block_schema
from prosetree.schema.fragment import Count


class BlockList(Sequence[Block]):
    """What `to_blocks` gives, and equal to it. After an edit, its length and any one block take logarithmic time."""

    __slots__ = ("_doc",)

    def __init__(self, doc: Node) -> None:
        self._doc = doc

    def _nesting(self) -> int:
        return self._doc._nesting()

    def __len__(self) -> int:
        return _BLOCKS.of(self._doc.child(0))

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

    @with_stack
    def _block(self, index: int) -> Block:
        pos = _position_of(self._doc.child(0), index)
        if not is_block_schema(self._doc.type.schema):
            return Item.of(self._doc, pos).block()
        return _read(Sibling.at(self._doc.resolve(pos)))

    def __iter__(self) -> Iterator[Block]:
        if not is_block_schema(self._doc.type.schema):
            return map(self._block, range(len(self)))
        return map(_read, Stretch.of(self._doc.child(0), 0).blocks())

    @with_stack
    def __eq__(self, other: object) -> bool:
        return list(self) == list(other) if isinstance(other, BlockList | list | tuple) else NotImplemented

    @with_stack
    def __repr__(self) -> str:
        shown = ", ".join(map(repr, self[:20]))
        return f"[{shown}, ... {len(self) - 20} more]" if len(self) > 20 else f"[{shown}]"


_read_container = with_stack(read_container)


def _read(block: Sibling) -> Block:
    return _read_container(block.container, block.list_type, block.list_start)


def _blocks_of(container: Node, group: Node) -> int:
    return container.child(1).child_count if is_carrier(container, group) else 1


_BLOCKS = Count(_blocks_of, parent_attr="listType")
"""Counts the blocks of a group, in which a carrier stands for its items."""


def _position_of(group: Node, index: int) -> int:
    """Return the position before the block at `index` of the document's own group."""
    container, offset, item = _BLOCKS.find(group, index)
    if is_carrier(container, group):
        offset += CARRIER_OPENING + container.child(1).content._offset_of(item)
    return 1 + offset
