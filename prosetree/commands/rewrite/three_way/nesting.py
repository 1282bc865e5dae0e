"""Deciding which nodes stand around each line of the result.

A line's *path* is the wrappers around it. The three versions of a wrapper are one `Box`, so the paths of a line can be
merged like any three lists: the result lacks the boxes that a side took away, and has those that a side put in.

    base      doc              ¶        The export had lost the details,
    current   doc  details     ¶        and the rewrite quotes the line.
    new       doc        quote ¶
    result    doc  details quote ¶

A line that only one side has, or that a side moved, has that side's path. If its neighbours are both in a box which
that side does not know, such as a list that the other side made of them, it goes into that box too.
"""

from collections.abc import Mapping, Sequence
from itertools import takewhile
from typing import TypeAlias

import attrs

from prosetree.commands.rewrite.conflicts import Referee
from prosetree.commands.rewrite.three_way.matching import match_wrappers
from prosetree.commands.rewrite.three_way.parts import BASE, CURRENT, NEW, SIDE, SIDES, Part, conflict_at, other
from prosetree.commands.rewrite.three_way.slots import Slot
from prosetree.commands.rewrite.three_way.text import MergedLine


@attrs.define(eq=False)
class Box:
    """One wrapper, in each version that has it."""

    parts: list[Part | None]

    @property
    def part(self) -> Part:
        found = self.parts[CURRENT] or self.parts[NEW] or self.parts[BASE]
        assert found is not None
        return found


Path: TypeAlias = tuple[Box, ...]


class _Boxes:
    """The box of each wrapper."""

    def __init__(self, roots: Sequence[Part], slots: Sequence[Slot], lines: Sequence[MergedLine]) -> None:
        self._of = dict.fromkeys(roots, Box(list(roots)))
        starts = [slot for slot in slots if (token := slot.tokens[BASE]) and token.starts_line]
        for side in SIDES:
            tokens = [
                (slot.tokens[BASE], slot.tokens[side]) for slot in sorted(starts, key=lambda s: side in s.moved_by)
            ]
            pairs = [(old.line, new.line) for old, new in tokens if old and new and new.starts_line]
            for wrapper, origin in match_wrappers(pairs).items():
                self._of[wrapper] = self._box(origin, BASE)
                self._of[wrapper].parts[side] = wrapper
            self._unite_top(roots[BASE], roots[side], side)
        for line in lines:
            self._unite_twins(line.parts[CURRENT], line.parts[NEW])

    def _box(self, wrapper: Part, version: int) -> Box:
        if wrapper not in self._of:
            self._of[wrapper] = Box([None, None, None])
            self._of[wrapper].parts[version] = wrapper
        return self._of[wrapper]

    def _unite_top(self, base: Part, root: Part, side: int) -> None:
        """A wrapper that a document can have only once, as its top group, is the same even if it shares no line."""
        if len(base.children) != 1 or len(root.children) != 1:
            return
        [origin], [wrapper] = base.children, root.children
        if wrapper in self._of or not wrapper.children or wrapper.node.type is not origin.node.type:
            return
        box = self._box(origin, BASE)
        if box.parts[side] is None and not root.node.can_replace_with(1, 1, wrapper.node.type):
            self._of[wrapper] = box
            box.parts[side] = wrapper

    def _unite_twins(self, current: Part | None, new: Part | None) -> None:
        """Where both sides put a line in a wrapper of the same kind, that is one wrapper."""
        if current is None or new is None:
            return
        free = [box for box in self.path(current, CURRENT) if not (box.parts[BASE] or box.parts[NEW])]
        for wrapper in new.path() if free else ():
            index = next((index for index, box in enumerate(free) if box.part.role == wrapper.role), None)
            if wrapper not in self._of and index is not None:
                self._of[wrapper] = free[index]
                free[index].parts[NEW] = wrapper
                del free[: index + 1]

    def path(self, line: Part, version: int) -> Path:
        return tuple([self._box(wrapper, version) for wrapper in line.path()])


def merged_paths(
    roots: Sequence[Part], slots: Sequence[Slot], lines: Sequence[MergedLine], referee: Referee
) -> list[Path]:
    """Return the path of each line. A box has the same boxes around it in all of them."""
    boxes = _Boxes(roots, slots, lines)
    drafts = [_merged_path(line, boxes, referee) for line in lines]
    placers = [_placer(line) for line in lines]
    homes: dict[Box, Path] = {}
    paths = {index: _housed(drafts[index], homes) for index, placer in enumerate(placers) if placer is None}
    staying = set(homes)
    ahead: list[Path] = [()] * (len(lines) + 1)
    for index in reversed(range(len(lines))):
        ahead[index] = paths.get(index, ahead[index + 1])
    behind: Path = ()
    for index, placer in enumerate(placers):
        if placer is None:
            behind = paths[index]
            continue
        # A line that moved leaves the boxes that its side does not know, unless they move with it.
        path = tuple([box for box in drafts[index] if box.parts[placer] or box not in staying])
        around = _common(behind, ahead[index])
        home, rest = _split_at_home(path, homes)
        if around and around[-1].parts[placer] is None and home == around[: len(home)]:
            path = around + rest
        paths[index] = _housed(path, homes)
    return [paths[index] for index in range(len(lines))]


def _placer(line: MergedLine) -> int | None:
    """Return the side that alone decided where a line stands, if one did."""
    for side in reversed(SIDES):
        if line.parts[side] and (side in line.start.moved_by or not line.parts[other(side)]):
            return side if line.start.tokens[BASE] is None or side in line.start.moved_by else None
    return None


def _merged_path(line: MergedLine, boxes: _Boxes, referee: Referee) -> Path:
    paths = [boxes.path(part, version) if part else () for version, part in enumerate(line.parts)]
    current, base, new = paths
    ours = line.parts[CURRENT]
    if ours is None or not new or new in (base, current):
        return current or new or base
    if current == base:
        return new
    if any(box not in current and box not in new for box in base):
        # Both took the line out of one box. Unless that was only a regrouping by the current side, one must give way.
        names = [[wrapper.node.type.name for wrapper in part.path()[1:]] if part else [] for part in line.parts]
        if names[CURRENT] in (names[BASE], names[NEW]):
            return new
        return paths[SIDE[referee.decide(conflict_at("structure", ours, None, names, "new"))]]
    merged = [box for box in new if box in current or box not in base]
    index = 0
    for box in current:
        if box in merged:
            index = merged.index(box) + 1
        elif box not in base:
            merged.insert(index, box)
            index += 1
    return tuple(merged)


def _common(one: Path, another: Path) -> Path:
    return tuple([box for box, _ in takewhile(lambda pair: pair[0] is pair[1], zip(one, another, strict=False))])


def _split_at_home(path: Path, homes: Mapping[Box, Path]) -> tuple[Path, Path]:
    """Return where the innermost box of a path that has a place already stands, and the boxes inside it."""
    for index in reversed(range(len(path))):
        if path[index] in homes:
            return homes[path[index]], path[index + 1 :]
    return (), path


def _housed(path: Path, homes: dict[Box, Path]) -> Path:
    """Return a path that agrees with those before it, and note the places of its new boxes."""
    path, rest = _split_at_home(path, homes)
    for box in rest:
        path = homes[box] = (*path, box)
    return path
