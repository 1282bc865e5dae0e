"""The steps that replace a range of the document."""

from __future__ import annotations

from typing import Any, ClassVar

import attrs

from prosetree.arguments import wrong_argument
from prosetree.compiled.shortcuts import set_field
from prosetree.errors import PositionError, ReplaceError, brief
from prosetree.schema import Fragment, Node, Schema, Slice
from prosetree.schema.fragment import check_range
from prosetree.transform.fields import read_position, read_range, read_slice, read_structure
from prosetree.transform.map import Mappable, StepMap
from prosetree.transform.positions import resolve_range
from prosetree.transform.step import MISFITS, Step, StepResult, step_json_id, success


@attrs.frozen
class ReplaceStep(Step):
    """Replace a range with a slice whose open sides line up with it.

    With `structure`, the step fails if the range holds more than the ends and starts of nodes. That keeps a join or
    a split from overwriting what someone else has put there since.
    """

    from_: int
    to: int
    slice: Slice
    structure: bool = False

    MAP_BIAS: ClassVar[int] = 1
    """With -1, an insertion that is mapped over another at the same place stays before it. Match the clients."""

    def apply(self, doc: Node) -> StepResult:
        """Return the document with the range replaced, or a failed result if the slice does not fit there."""
        if not isinstance(doc, Node):
            raise wrong_argument("Step.apply", "doc", doc, "Node")
        try:
            if self.structure and self.from_ != self.to:
                _check_only_tags(doc, self.from_, self.to)
            return success(doc.replace(self.from_, self.to, self.slice))
        except MISFITS as error:
            return StepResult.fail(str(error))

    def get_map(self) -> StepMap:
        """Return the map of one changed range, which has the slice's size afterwards."""
        return StepMap((self.from_, self.to - self.from_, self.slice.size))

    def invert(self, doc: Node) -> ReplaceStep:
        """Return a step that puts back what the range holds in `doc`, the document before this step."""
        if not isinstance(doc, Node):
            raise wrong_argument("Step.invert", "doc", doc, "Node")
        old = doc.slice(self.from_, self.to)
        inverse = ReplaceStep(self.from_, self.from_ + self.slice.size, old)
        # A slice can bridge two nodes that do not join directly, and then they cannot be split apart either.
        if self.slice.open_start and self.slice.open_end and old.open_start and old.open_end:
            return inverse if _undoes(inverse, self, doc) else _restore_whole_nodes(self, doc)
        return inverse

    def map(self, mapping: Mappable) -> ReplaceStep | None:
        """Return this step after the changes in `mapping`, or None if both its ends were inside deleted content."""
        stays_before = self.from_ == self.to and self.MAP_BIAS < 0
        mapped = _map_range(mapping, self.from_, self.to, start_assoc=-1 if stays_before else 1)
        # Where the ends have passed each other, others have inserted at this very place, and this step goes after that.
        return mapped and ReplaceStep(mapped[0], max(mapped), self.slice, self.structure)

    def merge(self, other: Step) -> ReplaceStep | None:
        """Return one step for both if `other` is a replacement right beside this one, as in typing or deleting."""
        if not isinstance(other, ReplaceStep) or self.structure or other.structure:
            return None
        if other.from_ == self.from_ + self.slice.size and not self.slice.open_end and not other.slice.open_start:
            return ReplaceStep(self.from_, self.to + other.to - other.from_, _concatenate(self.slice, other.slice))
        if other.to == self.from_ and not other.slice.open_end and not self.slice.open_start:
            return ReplaceStep(other.from_, self.to, _concatenate(other.slice, self.slice))
        return None

    def to_json(self) -> dict[str, Any]:
        """Return ProseMirror's JSON for this step."""
        return {"stepType": "replace", "from": self.from_, "to": self.to, **_optional_fields(self)}

    @staticmethod
    def from_json(schema: Schema, json_data: Any) -> ReplaceStep:
        """Read the JSON of such a step. Malformed data raises a `ProsetreeError` that names the field."""
        from_, to = read_range(json_data)
        step = object.__new__(ReplaceStep)  # The constructor is written out: the one from attrs cannot be compiled.
        set_field(step, "from_", from_)
        set_field(step, "to", to)
        set_field(step, "slice", read_slice(schema, json_data) if "slice" in json_data else Slice.empty)
        set_field(step, "structure", "structure" in json_data and read_structure(json_data))
        return step


@attrs.frozen
class ReplaceAroundStep(Step):
    """Replace a range with a slice, but keep the part from `gap_from` to `gap_to`, which goes `insert` into the slice.

    This wraps, lifts and retypes nodes without touching their content. `structure` is as for `ReplaceStep`.
    """

    from_: int
    to: int
    gap_from: int
    gap_to: int
    slice: Slice
    insert: int
    structure: bool = False

    def apply(self, doc: Node) -> StepResult:
        """Return the changed document, or a failed result if the gap does not fit the slice or the slice the range."""
        if not isinstance(doc, Node):
            raise wrong_argument("Step.apply", "doc", doc, "Node")
        try:
            return success(doc.replace(self.from_, self.to, self._filled_slice(doc)))
        except MISFITS as error:
            return StepResult.fail(str(error))

    def _filled_slice(self, doc: Node) -> Slice:
        for from_, to in (self.from_, self.gap_from), (self.gap_to, self.to):
            check_range(from_, to, doc.content.size)
            if self.structure and from_ != to:
                _check_only_tags(doc, from_, to)
        if type(self.insert) is not int or not 0 <= self.insert <= self.slice.size:
            raise ReplaceError(f"insert: {brief(self.insert)} is outside the slice, whose size is {self.slice.size}")
        gap = doc.slice(self.gap_from, self.gap_to)
        if gap.open_start or gap.open_end:
            raise ReplaceError(f"the gap from {self.gap_from} to {self.gap_to} does not start and end in the same node")
        filled = self.slice.insert_at(self.insert, gap.content)
        if filled is None:
            raise ReplaceError(
                f"the content from {self.gap_from} to {self.gap_to} does not fit at {self.insert} in the slice"
            )
        return filled

    def get_map(self) -> StepMap:
        """Return the map of two changed ranges, one on each side of the gap, whose positions all survive."""
        before = self.from_, self.gap_from - self.from_, self.insert
        after = self.gap_to, self.to - self.gap_to, self.slice.size - self.insert
        return StepMap(before + after)

    def invert(self, doc: Node) -> ReplaceAroundStep | ReplaceStep:
        """Return a step that puts back what surrounds the gap in `doc`, the document before this step."""
        if not isinstance(doc, Node):
            raise wrong_argument("Step.invert", "doc", doc, "Node")
        gap_size, insert = self.gap_to - self.gap_from, self.gap_from - self.from_
        gap_from, to = self.from_ + self.insert, self.from_ + self.slice.size + gap_size
        around = doc.slice(self.from_, self.to).remove_between(insert, insert + gap_size)
        inverse = ReplaceAroundStep(self.from_, to, gap_from, gap_from + gap_size, around, insert, self.structure)
        if _undoes(inverse, self, doc):
            return inverse
        # If this step adds content, an inverse with the structure flag refuses to take it out again.
        inverse = attrs.evolve(inverse, structure=False)
        return inverse if _undoes(inverse, self, doc) else _restore_whole_nodes(self, doc)

    def map(self, mapping: Mappable) -> ReplaceAroundStep | None:
        """Return this step after the changes in `mapping`, or None if its range is gone or no longer holds its gap."""
        mapped = _map_range(mapping, self.from_, self.to)
        if mapped is None:
            return None
        # The gap takes in what others insert at its edges, but an edge that it shares with the range moves with that.
        from_, to = mapped
        gap_from = mapping.map(self.gap_from, -1) if self.from_ != self.gap_from else from_
        gap_to = mapping.map(self.gap_to, 1) if self.gap_to != self.to else to
        if not from_ <= gap_from <= gap_to <= to:
            return None
        return ReplaceAroundStep(from_, to, gap_from, gap_to, self.slice, self.insert, self.structure)

    def to_json(self) -> dict[str, Any]:
        """Return ProseMirror's JSON for this step."""
        return {
            "stepType": "replaceAround",
            "from": self.from_,
            "to": self.to,
            "gapFrom": self.gap_from,
            "gapTo": self.gap_to,
            "insert": self.insert,
            **_optional_fields(self),
        }

    @staticmethod
    def from_json(schema: Schema, json_data: Any) -> ReplaceAroundStep:
        """Read the JSON of such a step. Malformed data raises a `ProsetreeError` that names the field."""
        read_range(json_data)
        from_, gap_from = read_range(json_data, "from", "gapFrom")
        gap_to, to = read_range(json_data, "gapTo", "to")
        read_range(json_data, "gapFrom", "gapTo")
        slice, insert = read_slice(schema, json_data), read_position(json_data, "insert")
        if insert > slice.size:
            raise PositionError(f"{brief(insert)} is outside the slice, whose size is {slice.size}").within("insert")
        return ReplaceAroundStep(from_, to, gap_from, gap_to, slice, insert, read_structure(json_data))


step_json_id("replace", ReplaceStep)
step_json_id("replaceAround", ReplaceAroundStep)


def markup_step(pos: int, node: Node, markup: Node) -> Step:
    """Return a step that gives `node`, which is at `pos`, the type, attributes and marks of the empty node `markup`."""
    end, slice = pos + node.node_size, Slice(Fragment.from_(markup), 0, 0)
    if node.is_leaf:
        return ReplaceStep(pos, end, slice)
    return ReplaceAroundStep(pos, end, pos + 1, end - 1, slice, 1, structure=True)


def _undoes(inverse: Step, step: Step, doc: Node) -> bool:
    """Tell whether `inverse` applies after `step`, or `step` itself fails and there is nothing to undo."""
    after = step.apply(doc).doc
    return after is None or inverse.apply(after).doc is not None


def _restore_whole_nodes(step: ReplaceStep | ReplaceAroundStep, doc: Node) -> ReplaceStep:
    """Return an inverse of `step` that puts back the nodes that it entered, and so has nothing to join."""
    start, end = resolve_range(doc, step.from_, step.to)
    depth = min(start.shared_depth(step.to), start.depth - step.slice.open_start) + 1
    from_, to = start.before(depth), end.after(depth)
    *_, (_, old_end, _, new_end) = step.get_map()
    return ReplaceStep(from_, to + new_end - old_end, doc.slice(from_, to))


def _optional_fields(step: ReplaceStep | ReplaceAroundStep) -> dict[str, Any]:
    fields: dict[str, Any] = {}
    if step.slice.size:
        fields["slice"] = step.slice.to_json()
    if step.structure:
        fields["structure"] = True
    return fields


def _concatenate(first: Slice, second: Slice) -> Slice:
    if not first.size + second.size:
        return Slice.empty
    return Slice(first.content.append(second.content), first.open_start, second.open_end)


def _map_range(mapping: Mappable, from_: int, to: int, start_assoc: int = 1) -> tuple[int, int] | None:
    """Return where the ends of a replaced range are after `mapping`, or None if each lay inside deleted content.

    What others insert at the edges stays outside the range, so that the step does not overwrite it.
    """
    start = mapping.map_result(from_, start_assoc)
    if not start.deleted_across:
        return start.pos, mapping.map(to, -1)
    end = mapping.map_result(to, -1)
    return None if end.deleted_across else (start.pos, end.pos)


def _check_only_tags(doc: Node, from_: int, to: int) -> None:
    """Raise a `ReplaceError` if a range holds more than closing tags and then opening tags.

    Every tag changes the depth by one. So the range holds nothing else if it is just as long as the way up from its
    start to the node that holds both ends, and down from there to its end.
    """
    check_range(from_, to, doc.content.size)
    start = doc.resolve(from_)
    if start.text_offset:  # The browser measures a range that starts inside a text node from the end of that node.
        start = doc.resolve(start.pos_at_index(start.index_after()))
    end = start.pos + to - from_
    if end > doc.content.size or to - from_ != start.depth + doc.resolve(end).depth - 2 * start.shared_depth(end):
        raise ReplaceError(f"a structure step would overwrite the content from {from_} to {to}")
