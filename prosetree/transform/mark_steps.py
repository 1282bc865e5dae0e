"""The steps that change the marks of a range of inline content.

Everything here works on *runs*: the inline nodes that a range touches, each clipped to it. Adding a mark, removing one
and undoing either all make a step for each run that needs one, and join the steps of runs that touch.
"""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from typing import Any, ClassVar, NamedTuple, Self

import attrs

from prosetree.arguments import explains_arguments, wrong_argument
from prosetree.errors import FormatError, TransformError, brief
from prosetree.limits import SHALLOW, with_stack
from prosetree.schema import Fragment, Mark, MarkType, Node, Schema, Slice
from prosetree.schema.fragment import check_range
from prosetree.schema.fragment.focus import Focus
from prosetree.transform.fields import read_mark, read_range, read_within
from prosetree.transform.map import Mappable
from prosetree.transform.replace_steps import ReplaceStep
from prosetree.transform.step import MISFITS, Step, StepResult, step_json_id

MOST_STEPS = 500
"""More changes than this to one textblock become one step, as a transform keeps a copy of the text for each step."""


class _Run(NamedTuple):
    """An inline node, and the part of a range that it covers."""

    node: Node
    parent: Node
    start: int
    end: int


def _runs(doc: Node, from_: int, to: int) -> list[_Run]:
    """Return the runs of a range in order. An inline node with content comes before the runs inside it."""
    check_range(from_, to, doc.content.size)
    runs: list[_Run] = []

    def visit(node: Node, pos: int, parent: Node | None, _index: int) -> None:
        if node.is_inline:
            runs.append(_Run(node, parent or doc, max(pos, from_), min(pos + node.node_size, to)))

    doc.nodes_between(from_, to, visit)
    return runs


@attrs.frozen
class _MarkStep(Step):
    from_: int
    to: int
    mark: Mark

    json_id: ClassVar[str]

    @abstractmethod
    def _marks_for(self, node: Node, parent: Node) -> tuple[Mark, ...]:
        """Return the marks that an inline node has after this step."""

    @abstractmethod
    def _undo(self, run: _Run) -> Iterator[_MarkStep]:
        """Yield the steps with which ProseMirror undoes this one on `run`."""

    def apply(self, doc: Node) -> StepResult:
        """Return the document with the range's marks changed, or a failed result if the range is not in it."""
        if not isinstance(doc, Node):
            raise wrong_argument("Step.apply", "doc", doc, "Node")
        try:
            check_range(self.from_, self.to, doc.content.size)
            focus = Focus(doc.content, self.from_, self.to)
            parent = focus.path[-1][2] if focus.path else doc
            # A short range cannot go deep, so it need not pay for more stack.
            marked = _MarkStep._marked if self.to - self.from_ < SHALLOW else _marked_deep
            slice = marked(self, parent, focus.from_, focus.to)
            return StepResult(doc if slice is None else doc.replace(self.from_, self.to, slice))
        except MISFITS as error:
            return StepResult.fail(str(error))

    def _marked(self, parent: Node, from_: int, to: int) -> Slice | None:
        """Return a range of `parent` as this step leaves it, or None if nothing changes."""
        old = parent.slice(from_, to, True)
        new = self._with_new_marks(old.content, parent)
        return None if new is old.content else Slice(new, old.open_start, old.open_end)

    def _with_new_marks(self, content: Fragment, parent: Node) -> Fragment:
        """Return `content` as this step leaves it, sharing every node that does not change."""
        children, changed = [], False
        for old in content:
            new = old.copy(self._with_new_marks(old.content, old)) if old.child_count else old
            if old.is_inline and (marks := self._marks_for(old, parent)) != old.marks:
                new = new.mark(marks)
            children.append(new)
            changed = changed or new is not old
        return Fragment.from_(children) if changed else content

    def _undo_steps(self, doc: Node) -> list[_MarkStep]:
        """Return the steps that undo this one run by run. `doc` is the document before it."""
        steps: list[_MarkStep] = []
        for run in _runs(doc, self.from_, self.to):
            for step in self._undo(run) if run.node.is_atom else ():
                _append_or_merge(steps, step)
        return steps

    @explains_arguments
    def invert(self, doc: Node) -> Step:
        """Return a step that gives the range exactly the marks that it has in `doc`, the document before this step."""
        steps = self._undo_steps(doc)
        return _checked_inverse(self, steps[0] if len(steps) == 1 else MarkSetStep(steps), doc, self.from_, self.to)

    def map(self, mapping: Mappable) -> Self | None:
        """Return this step after the changes in `mapping`, or None if nothing is left of its range."""
        from_, to = mapping.map(self.from_, 1), mapping.map(self.to, -1)
        return type(self)(from_, to, self.mark) if from_ < to else None

    def merge(self, other: Step) -> Self | None:
        """Return one step for both, if `other` does the same with the same mark and the ranges touch or overlap."""
        if (
            isinstance(other, type(self))
            and other.mark == self.mark
            and self.from_ <= other.to
            and other.from_ <= self.to
        ):
            return type(self)(min(self.from_, other.from_), max(self.to, other.to), self.mark)
        return None

    def to_json(self) -> dict[str, Any]:
        """Return ProseMirror's JSON for this step."""
        return {"stepType": self.json_id, "mark": self.mark.to_json(), "from": self.from_, "to": self.to}

    @classmethod
    def from_json(cls, schema: Schema, json_data: Any) -> Self:
        """Read the JSON of such a step. Malformed data raises a `ProsetreeError` that names the field."""
        return cls(*read_range(json_data), read_mark(schema, json_data))


_marked_deep = with_stack(_MarkStep._marked)


@attrs.frozen
class AddMarkStep(_MarkStep):
    """Add a mark to the inline content of a range, where it is allowed, in place of the marks that it excludes."""

    json_id = "addMark"

    def _marks_for(self, node: Node, parent: Node) -> tuple[Mark, ...]:
        takes_mark = node.is_atom and parent.type.allows_mark_type(self.mark.type)
        return self.mark.add_to_set(node.marks) if takes_mark else node.marks

    def _undo(self, run: _Run) -> Iterator[_MarkStep]:
        marks = run.node.marks
        if self.mark.add_to_set(marks) != marks:
            yield RemoveMarkStep(run.start, run.end, self.mark)
            yield from (AddMarkStep(run.start, run.end, mark) for mark in marks if self.mark.type.excludes(mark.type))


@attrs.frozen
class RemoveMarkStep(_MarkStep):
    """Remove a mark from the inline content of a range."""

    json_id = "removeMark"

    def _marks_for(self, node: Node, parent: Node) -> tuple[Mark, ...]:
        return self.mark.remove_from_set(node.marks)

    def _undo(self, run: _Run) -> Iterator[_MarkStep]:
        if self.mark in run.node.marks:
            yield AddMarkStep(run.start, run.end, self.mark)


def _as_mark_steps(steps: Iterable[_MarkStep]) -> tuple[_MarkStep, ...]:
    members = tuple(steps)
    for step in members:
        if not isinstance(step, _MarkStep):
            raise TransformError(f"a MarkSetStep holds AddMarkSteps and RemoveMarkSteps, not {brief(step)}")
    return members


@attrs.frozen
class MarkSetStep(Step):
    """Several `AddMarkStep`s and `RemoveMarkStep`s as one step. Undoing a change of marks often takes one."""

    steps: tuple[_MarkStep, ...] = attrs.field(converter=_as_mark_steps)

    @explains_arguments
    def apply(self, doc: Node) -> StepResult:
        """Apply the steps in order. If one fails, its result is that of the whole."""
        for step in self.steps:
            result = step.apply(doc)
            if result.doc is None:
                return result
            doc = result.doc
        return StepResult(doc)

    @explains_arguments
    def invert(self, doc: Node) -> Step:
        """Return a step that brings back exactly the marks of `doc`, the document before this step."""
        inverse = MarkSetStep(undo for step in self.steps for undo in step._undo_steps(doc))
        from_ = min((step.from_ for step in self.steps), default=0)
        return _checked_inverse(self, inverse, doc, from_, max((step.to for step in self.steps), default=0))

    def map(self, mapping: Mappable) -> MarkSetStep | None:
        """Return the steps that survive the changes in `mapping` as one step, or None if none does."""
        steps = [mapped for step in self.steps if (mapped := step.map(mapping))]
        return MarkSetStep(steps) if steps else None

    def to_json(self) -> dict[str, Any]:
        """Return this step's JSON, whose type is `markSet`."""
        return {"stepType": "markSet", "steps": [step.to_json() for step in self.steps]}

    @staticmethod
    def from_json(schema: Schema, json_data: Any) -> MarkSetStep:
        """Read the JSON of such a step. Malformed data raises a `ProsetreeError` that names the field."""
        members = json_data.get("steps")
        if not isinstance(members, list):
            raise FormatError(f"expected a list of addMark and removeMark steps, not {brief(members)}").within("steps")
        return MarkSetStep(
            read_within(f"steps[{index}]", _member_from_json, schema, member) for index, member in enumerate(members)
        )


step_json_id(AddMarkStep.json_id, AddMarkStep)
step_json_id(RemoveMarkStep.json_id, RemoveMarkStep)
step_json_id("markSet", MarkSetStep)


def _member_from_json(schema: Schema, data: Any) -> _MarkStep:
    for step_class in AddMarkStep, RemoveMarkStep:
        if isinstance(data, dict) and data.get("stepType") == step_class.json_id:
            return step_class.from_json(schema, data)
    raise FormatError(f"expected an addMark or removeMark step, not {brief(data)}")


def _append_or_merge(steps: list[_MarkStep], step: _MarkStep) -> None:
    """Append `step`, or grow the last step if `step` carries on where that one ends."""
    merged = steps[-1].merge(step) if steps and steps[-1].to == step.from_ else None
    if merged:
        steps[-1] = merged
    else:
        steps.append(step)


def _checked_inverse(step: Step, inverse: Step, doc: Node, from_: int, to: int) -> Step:
    """Return ProseMirror's `inverse` of `step` if it restores the range, and otherwise a step that does.

    It falls short when marks of one type come back in another order, or belong on an inline node that has content.
    """
    after, original = step.apply(doc).doc, doc.slice(from_, to)

    def restores(candidate: Step) -> bool:
        restored = None if after is None else candidate.apply(after).doc
        return restored is not None and restored.slice(from_, to) == original

    if after is None or restores(inverse):
        return inverse
    restoring = MarkSetStep(_steps_to_restore_marks(doc, after, from_, to))
    return restoring if restores(restoring) else ReplaceStep(from_, to, original)


def _steps_to_restore_marks(doc: Node, after: Node, from_: int, to: int) -> Iterator[_MarkStep]:
    """Yield steps that clear each run whose marks differ in `after`, and put on the marks that it has in `doc`."""
    for old in _runs(doc, from_, to):
        for new in _runs(after, old.start, old.end) if old.node.is_leaf else ():
            if new.node.is_leaf and new.node.marks != old.node.marks:
                yield from (RemoveMarkStep(new.start, new.end, mark) for mark in new.node.marks)
                yield from (AddMarkStep(new.start, new.end, mark) for mark in old.node.marks)


def steps_to_add_mark(doc: Node, from_: int, to: int, mark: Mark) -> list[_MarkStep]:
    """Return a step for each stretch of inline nodes in a range that lack `mark`, and whose parent allows it."""
    steps: list[_MarkStep] = []
    for node, parent, start, end in _runs(doc, from_, to):
        if mark not in node.marks and parent.type.allows_mark_type(mark.type):
            _append_or_merge(steps, AddMarkStep(start, end, mark))
    return steps


def steps_to_remove_mark(doc: Node, from_: int, to: int, which: Mark | MarkType | None) -> list[RemoveMarkStep]:
    """Return a step for each stretch of inline nodes in a range that share a mark that `which` selects."""
    steps: list[RemoveMarkStep] = []
    ongoing: dict[Mark, int] = {}  # For each mark of the run before, the index of the step that removes it.
    for node, _, start, end in _runs(doc, from_, to):
        if not node.is_atom:
            continue
        before, ongoing = ongoing, {}
        for mark in select_marks(node, which):
            index = ongoing[mark] = before.get(mark, len(steps))
            if mark in before:
                steps[index] = RemoveMarkStep(steps[index].from_, end, mark)
            else:
                steps.append(RemoveMarkStep(start, end, mark))
    return steps


def bundled(doc: Node, steps: Sequence[_MarkStep]) -> Sequence[Step]:
    """Return `steps`, with those for one textblock made a single step if they are too many."""
    if len(steps) <= MOST_STEPS:
        return steps
    result: list[Step] = []
    for _, group in groupby(steps, key=lambda step: doc.resolve(step.from_).start()):
        members = list(group)
        result += [MarkSetStep(members)] if len(members) > MOST_STEPS else members
    return result


def select_marks(node: Node, which: Mark | MarkType | None) -> list[Mark]:
    """Return the marks of `node` that equal `which` or have it as their type; all of them for None."""
    return [mark for mark in node.marks if which is None or mark.type is which or mark == which]
