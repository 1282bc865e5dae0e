"""Structural edits of an outline, as pure functions that take time in proportion to its length.

An edit is all or nothing: where its result would be invalid, the blocks come back as they were. After an edit the
numbered lists are counted again, each from the number at which it started before.
"""

from collections.abc import Iterable, Sequence
from typing import TypeAlias

import attrs

from prosetree.arguments import explains_arguments
from prosetree.conversions.outline.model import OutlineBlock, all_of, can_have_level
from prosetree.conversions.outline.numbering import number_lists, numbered_lists
from prosetree.errors import PositionError, UnknownBlockError, brief

Ids: TypeAlias = str | Iterable[str]


@attrs.frozen
class IndentationState:
    """Whether `indent` and `outdent` would do anything, and the ids of the roots that they would act on."""

    can_indent: bool
    can_outdent: bool
    target_ids: tuple[str, ...]


def subtree(blocks: Sequence[OutlineBlock], id: str) -> list[OutlineBlock]:
    """Return a block and its descendants: the deeper blocks after it, up to a boundary."""
    [found] = _subtrees(blocks, [id])
    return [blocks[index] for index in found]


def indent(blocks: Sequence[OutlineBlock], *, focus: str | None = None, selection: Ids = ()) -> list[OutlineBlock]:
    """Move the selected blocks, or without any the focused one, a level deeper, with their descendants."""
    return _with_levels(blocks, _shifted_levels(blocks, _targets(blocks, focus, selection), 1))


def outdent(blocks: Sequence[OutlineBlock], *, focus: str | None = None, selection: Ids = ()) -> list[OutlineBlock]:
    """Move what `indent` would a level up. A root at level 0 stays, and does not hold back the others."""
    return _with_levels(blocks, _shifted_levels(blocks, _targets(blocks, focus, selection), -1))


def indentation_state(
    blocks: Sequence[OutlineBlock], *, focus: str | None = None, selection: Ids = ()
) -> IndentationState:
    """Tell what `indent` and `outdent` would do with the same arguments."""
    targets = _targets(blocks, focus, selection)
    return IndentationState(
        can_indent=bool(_shifted_levels(blocks, targets, 1)),
        can_outdent=bool(_shifted_levels(blocks, targets, -1)),
        target_ids=tuple([blocks[target.start].id for target in targets]),
    )


@explains_arguments
def move(blocks: Sequence[OutlineBlock], ids: Ids, gap: int, level: int | None = None) -> list[OutlineBlock]:
    """Move blocks, with their descendants, to the gap before `blocks[gap]`, unless `can_move` refuses.

    The root that holds the first of `ids` goes to `level`, and the rest shift by as much. Boundaries stay at level 0;
    if that root is one, nothing shifts.
    """
    moving = _listed(ids)
    dropped = _dropped(blocks, moving, gap, level)
    return list(blocks) if dropped is None else _renumbered(blocks, dropped, set(moving))


@explains_arguments
def can_move(blocks: Sequence[OutlineBlock], ids: Ids, gap: int, level: int | None = None) -> bool:
    """Tell whether a drop is valid: not inside what moves, within the levels, and adopting no block that stays."""
    return _dropped(blocks, _listed(ids), gap, level) is not None


def _listed(ids: Ids) -> list[str]:
    return [ids] if isinstance(ids, str) else all_of(str, ids, "ids")


def _subtrees(blocks: Sequence[OutlineBlock], ids: list[str]) -> list[range]:
    """Return the subtrees of the blocks with these ids, in order, less those that lie inside another."""
    missing = dict.fromkeys(all_of(str, ids, "ids"), True)
    found: list[range] = []
    for index, block in enumerate(all_of(OutlineBlock, blocks)):
        named = missing.pop(block.id, False)
        if found and found[-1].stop == index and _descends(block, blocks[found[-1].start]):
            found[-1] = range(found[-1].start, index + 1)
        elif named:
            found.append(range(index, index + 1))
    if missing:
        raise UnknownBlockError(f"the outline has no block with the id {brief(next(iter(missing)))}")
    return found


def _descends(block: OutlineBlock, root: OutlineBlock) -> bool:
    return block.level > root.level and block.indentable and root.indentable


def _targets(blocks: Sequence[OutlineBlock], focus: str | None, selection: Ids) -> list[range]:
    ids = _listed(selection) or ([] if focus is None else [focus])
    return [found for found in _subtrees(blocks, ids) if blocks[found.start].indentable]


def _shifted_levels(blocks: Sequence[OutlineBlock], targets: list[range], change: int) -> dict[int, int]:
    """Return the new level of each block that moves, by its index; of none, if any would be invalid."""
    moving = [target for target in targets if blocks[target.start].level + change >= 0]
    levels = {index: blocks[index].level + change for target in moving for index in target}
    return levels if all(can_have_level(blocks[index], level) for index, level in levels.items()) else {}


def _with_levels(blocks: Sequence[OutlineBlock], levels: dict[int, int]) -> list[OutlineBlock]:
    shifted = list(blocks)
    for index, level in levels.items():
        shifted[index] = attrs.evolve(blocks[index], level=level)
    return _renumbered(blocks, shifted, {blocks[index].id for index in levels}) if levels else shifted


def _dropped(blocks: Sequence[OutlineBlock], ids: list[str], gap: int, level: int | None) -> list[OutlineBlock] | None:
    """Return the outline after a drop, or `None` if that is invalid."""
    if type(gap) is not int or not 0 <= gap <= len(blocks):
        raise PositionError(f"the outline has the gaps 0 to {len(blocks)}, not {brief(gap)}")
    if level is not None and type(level) is not int:
        raise PositionError(f"a level must be a whole number, not {brief(level)}")
    subtrees = _subtrees(blocks, ids)
    if not subtrees or any(found.start < gap < found.stop for found in subtrees):
        return None
    primary = next(blocks[found.start] for found in subtrees for index in found if blocks[index].id == ids[0])
    change = level - primary.level if level is not None and primary.indentable else 0
    moving = {index: blocks[index] for found in subtrees for index in found}
    payload = list(moving.values())
    if change:
        payload = [attrs.evolve(block, level=block.level + change) if block.indentable else block for block in payload]
    before = [blocks[index] for index in range(gap) if index not in moving]
    after = [blocks[index] for index in range(gap, len(blocks)) if index not in moving]
    if not all(can_have_level(block, block.level) for block in payload) or (after and _adopts(payload, after[0])):
        return None
    return before + payload + after


def _adopts(payload: list[OutlineBlock], follower: OutlineBlock) -> bool:
    """Tell whether `follower`, which does not move, would become a descendant of a block dropped before it."""
    for block in reversed(payload):
        if not block.indentable:
            return False
        if _descends(follower, block):
            return True
    return False


def _renumbered(before: Sequence[OutlineBlock], after: list[OutlineBlock], moved: set[str]) -> list[OutlineBlock]:
    """Number the lists of `after`. Each takes over the start of a list of `before` that its items come from.

    If a list 4, 5, 6 is cut in two, the first part still starts at 4 and the second at 1. The start stays with the
    items that did not move, unless the whole list moved.
    """
    starts: dict[int, int] = {}
    origins: dict[str, int] = {}
    for origin, indices in enumerate(numbered_lists(before)):
        starts[origin] = before[indices[0]].number
        staying = [index for index in indices if before[index].id not in moved]
        origins.update({before[index].id: origin for index in staying or indices})

    def start_of(items: list[OutlineBlock]) -> int:
        known = [item.id for item in items if item.id in origins]
        survivor = min(known, key=moved.__contains__, default=None)
        return 1 if survivor is None else starts.pop(origins[survivor], 1)

    return number_lists(after, start_of)
