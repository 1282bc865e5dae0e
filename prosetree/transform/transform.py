"""Building up a change to a document, step by step."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, Self

from prosetree.arguments import explains_arguments, wrong_argument
from prosetree.errors import TransformError
from prosetree.schema import Attrs, ContentMatch, Fragment, Mark, MarkType, Node, NodeRange, NodeType, Slice
from prosetree.transform import retyping
from prosetree.transform.draft import Draft
from prosetree.transform.fitting.ranges import range_to_delete, replace_range_step
from prosetree.transform.fitting.replace import replace_step
from prosetree.transform.map import Mapping
from prosetree.transform.mark_steps import bundled, select_marks, steps_to_add_mark, steps_to_remove_mark
from prosetree.transform.node_steps import AddNodeMarkStep, AttrStep, DocAttrStep, RemoveNodeMarkStep, node_starting_at
from prosetree.transform.positions import resolve_range
from prosetree.transform.step import Step, StepResult
from prosetree.transform.structure.inserting import insert_point
from prosetree.transform.structure.lifting import lift_step
from prosetree.transform.structure.splitting import TypesAfter, split_step
from prosetree.transform.structure.wrapping import NodeTypeWithAttrs, wrap_step


class Transform:
    """A document and the steps that led to it. The methods that add steps return the transform, so they chain.

    Positions refer to `doc` as it is when the method is called. A bad position raises a `PositionError`, and a change
    that the document does not allow a `TransformError`; a method that raises adds no step.
    """

    def __init__(self, doc: Node) -> None:
        if not isinstance(doc, Node):
            raise wrong_argument("Transform", "doc", doc, "Node")
        self.doc = doc
        self.steps: list[Step] = []
        self.docs: list[Node] = []
        """The document before each step."""
        self.mapping = Mapping()
        """From positions in `before` to positions in `doc`."""

    def _nesting(self) -> int:
        return self.doc._nesting()

    @property
    def before(self) -> Node:
        """The document that the transform started from."""
        return self.docs[0] if self.docs else self.doc

    @property
    def doc_changed(self) -> bool:
        """Whether there are any steps."""
        return bool(self.steps)

    def changed_range(self) -> dict[str, int] | None:
        """Return `{"from": ..., "to": ...}` around all that was replaced, in `doc`; None if nothing was.

        Steps that only change marks or attributes do not count.
        """
        ends: list[int] = []
        for step_map in self.mapping.maps:
            if ends:
                ends = [step_map.map(ends[0], 1), step_map.map(ends[1], -1)]
            for _, _, start, end in step_map:
                ends = [min(ends[0], start), max(ends[1], end)] if ends else [start, end]
        return {"from": ends[0], "to": ends[1]} if ends else None

    def step(self, step: Step) -> Self:
        """Apply a step, or raise a `TransformError` if it fails."""
        result = self.maybe_step(step)
        if result.doc is None:
            raise TransformError(result.failed)
        return self

    def maybe_step(self, step: Step) -> StepResult:
        """Apply a step if it fits, and return its result either way."""
        try:
            result = step.apply(self.doc)
        except (AttributeError, TypeError):
            if isinstance(step, Step):
                raise
            raise wrong_argument("Transform.step", "step", step, "Step") from None
        if result.doc is not None:
            self.add_step(step, result.doc)
        return result

    def add_step(self, step: Step, doc: Node) -> None:
        """Record that `step` led to `doc`. Every step passes through here, so this is what a subclass extends."""
        self.docs.append(self.doc)
        self.steps.append(step)
        self.mapping.append_map(step.get_map())
        self.doc = doc

    def _take_over(self, draft: Draft) -> Self:
        for step, doc in draft.applied:
            self.add_step(step, doc)
        return self

    def _all(self, steps: Iterable[Step]) -> Self:
        """Apply all of `steps`, or none if one fails."""
        draft = Draft(self.doc)
        for step in steps:
            draft.apply(step)
        return self._take_over(draft)

    def replace(self, from_: int, to: int | None = None, slice: Slice | None = None) -> Self:
        """Replace a range with as much of `slice` as can be made to fit. If there is no way to, add no step."""
        step = replace_step(self.doc, from_, to, slice)
        return self.step(step) if step else self

    @explains_arguments
    def replace_with(self, from_: int, to: int, content: Fragment | Node | Sequence[Node]) -> Self:
        """Replace a range with whole nodes."""
        return self.replace(from_, to, Slice(Fragment.from_(content), 0, 0))

    @explains_arguments
    def insert(self, pos: int, content: Fragment | Node | Sequence[Node]) -> Self:
        """Insert whole nodes."""
        return self.replace_with(pos, pos, content)

    def delete(self, from_: int, to: int) -> Self:
        """Delete a range, and join or fill the nodes at its ends as the schema demands."""
        return self.replace(from_, to)

    @explains_arguments
    def replace_range(self, from_: int, to: int, slice: Slice) -> Self:
        """Replace a range as a paste does.

        Nodes that the range covers go with it unless they are `definingAsContext`, and open nodes of the slice are
        kept if they are `definingForContent`; `defining` means both.
        """
        step = replace_range_step(self.doc, from_, to, slice)
        return self.step(step) if step else self

    @explains_arguments
    def replace_range_with(self, from_: int, to: int, node: Node) -> Self:
        """Replace a range with a node. A block for the very start or end of a textblock goes beside it."""
        start, _ = resolve_range(self.doc, from_, to)
        if from_ == to and not node.is_inline and start.parent.content.size:
            point = insert_point(self.doc, from_, node.type)
            if point is not None:
                from_ = to = point
        return self.replace_range(from_, to, Slice(Fragment.from_(node), 0, 0))

    def delete_range(self, from_: int, to: int) -> Self:
        """Delete a range, together with the nodes that it covers and that may not be empty."""
        return self.delete(*range_to_delete(self.doc, from_, to))

    @explains_arguments
    def lift(self, range_: NodeRange, target: int) -> Self:
        """Move the nodes in `range_` out to depth `target`, splitting their ancestors. See `lift_target`."""
        return self.step(lift_step(range_, target))

    @explains_arguments
    def wrap(self, range_: NodeRange, wrappers: Sequence[NodeTypeWithAttrs]) -> Self:
        """Put the nodes in `range_` inside `wrappers`, outermost first. See `find_wrapping`."""
        return self.step(wrap_step(range_, wrappers))

    @explains_arguments
    def split(self, pos: int, depth: int | None = 1, types_after: TypesAfter | None = None) -> Self:
        """Split the `depth` innermost nodes around `pos`. See `can_split`.

        The parts after the split are like those before, except where `types_after`, outermost first, says otherwise.
        """
        return self.step(split_step(self.doc, pos, 1 if depth is None else depth, types_after))

    def join(self, pos: int, depth: int | None = 1) -> Self:
        """Join the nodes around `pos`, and with a greater `depth` their last and first descendants. See `can_join`."""
        return self._take_over(retyping.join(self.doc, pos, 1 if depth is None else depth))

    @explains_arguments
    def set_block_type(
        self, from_: int, to: int | None, type: NodeType, attrs: Attrs | Callable[[Node], Attrs] | None = None
    ) -> Self:
        """Give the textblocks that a range touches a new type, where their parent allows it.

        `attrs` may be a function of the old node. Content that the type does not allow is removed, and line breaks
        become the kind that it takes.
        """
        return self._take_over(retyping.set_block_type(self.doc, from_, from_ if to is None else to, type, attrs))

    @explains_arguments
    def clear_incompatible(
        self, pos: int, parent_type: NodeType, match: ContentMatch | None = None, clear_newlines: bool = True
    ) -> Self:
        """Remove the children and marks of the node at `pos` that a `parent_type` would not allow after `match`."""
        target = retyping.Target(parent_type, match or parent_type.content_match)
        return self._take_over(retyping.clear_incompatible(self.doc, pos, target, clear_newlines))

    def set_node_markup(
        self, pos: int, type: NodeType | None = None, attrs: Attrs | None = None, marks: Sequence[Mark] | None = None
    ) -> Self:
        """Give the node at `pos` new attributes (the defaults for None), and a new type or marks if they are given."""
        return self._take_over(retyping.set_markup(self.doc, pos, type, attrs, marks))

    def set_node_attribute(self, pos: int, attr: str, value: Any) -> Self:
        """Set one attribute of the node at `pos`."""
        node_starting_at(self.doc, pos)
        return self.step(AttrStep(pos, attr, value))

    @explains_arguments
    def set_doc_attribute(self, attr: str, value: Any) -> Self:
        """Set one attribute of the document's top node."""
        return self.step(DocAttrStep(attr, value))

    @explains_arguments
    def add_mark(self, from_: int, to: int, mark: Mark) -> Self:
        """Add a mark to the inline content of a range, where it is allowed."""
        return self._all(bundled(self.doc, steps_to_add_mark(self.doc, from_, to, mark)))

    def remove_mark(self, from_: int, to: int, mark: Mark | MarkType | None = None) -> Self:
        """Remove a mark, all marks of a type, or all marks from the inline content of a range."""
        return self._all(bundled(self.doc, steps_to_remove_mark(self.doc, from_, to, mark)))

    def add_node_mark(self, pos: int, mark: Mark) -> Self:
        """Add a mark to the node at `pos`."""
        node_starting_at(self.doc, pos)
        return self.step(AddNodeMarkStep(pos, mark))

    def remove_node_mark(self, pos: int, mark: Mark | MarkType) -> Self:
        """Remove a mark, or all marks of a type, from the node at `pos`."""
        marks = select_marks(node_starting_at(self.doc, pos), mark)
        return self._all(RemoveNodeMarkStep(pos, found) for found in reversed(marks))
