"""A change to an editor's state: steps, and with them the selection, the stored marks and metadata."""

from __future__ import annotations

import time
from collections.abc import Hashable, Sequence
from typing import TYPE_CHECKING, Any, Self

from prosetree.arguments import explains_arguments, wrong_argument
from prosetree.errors import ContentError, TransformError, brief
from prosetree.schema import Mark, MarkType, Node, Slice
from prosetree.state.checks import listed
from prosetree.state.selection import Selection, TextSelection
from prosetree.transform import Step, Transform

if TYPE_CHECKING:
    from prosetree.state.state import EditorState


class Transaction(Transform):
    """A transform that keeps the selection up to date as steps are added. Start one with `EditorState.tr`."""

    def __init__(self, state: EditorState) -> None:
        try:
            super().__init__(state.doc)
            self.stored_marks = state.stored_marks
            """The marks for the next typed text, if they are not just those at the caret."""
        except AttributeError:
            raise wrong_argument("Transaction", "state", state, "EditorState") from None
        self.state = state
        """The state that the transaction started from."""
        self.time = time.time()
        """When it was made, in seconds since the epoch."""
        self.selection_set = False
        """Whether `set_selection` was called."""
        self.stored_marks_set = False
        """Whether `set_stored_marks` was called, with no step or new selection since."""
        self._selection = state.selection
        self._selection_steps = 0  # how many of the steps `_selection` has been mapped through
        self._meta: dict[Hashable, Any] = {}

    @property
    def selection(self) -> Selection:
        """The selection in `doc`: the last one set, mapped through the steps since."""
        if self._selection_steps < len(self.steps):
            self._selection = self._selection.map(self.doc, self.mapping.slice(self._selection_steps))
            self._selection_steps = len(self.steps)
        return self._selection

    def set_selection(self, selection: Selection) -> Self:
        """Select something in `doc`, and drop the stored marks."""
        if not isinstance(selection, Selection):
            raise TransformError(f"expected a Selection, not {brief(selection)}")
        if selection.resolved_from.doc is not self.doc:
            raise TransformError(f"{selection!r} was made for another document than the transaction's current one")
        self._selection, self._selection_steps, self.selection_set = selection, len(self.steps), True
        self.stored_marks, self.stored_marks_set = None, False
        return self

    def add_step(self, step: Step, doc: Node) -> None:
        """Record a step that has been applied, and drop the stored marks."""
        super().add_step(step, doc)
        self.stored_marks, self.stored_marks_set = None, False

    def set_stored_marks(self, marks: Sequence[Mark] | None) -> Self:
        """Set the marks for the next typed text; with `None` it takes those at the caret."""
        self.stored_marks = None if marks is None else Mark.set_from(listed(marks, Mark, ContentError))
        self.stored_marks_set = True
        return self

    @explains_arguments
    def ensure_marks(self, marks: Sequence[Mark]) -> Self:
        """Store `marks`, unless typed text would get just those anyway."""
        if self._typing_marks() != tuple(marks):
            self.set_stored_marks(marks)
        return self

    @explains_arguments
    def add_stored_mark(self, mark: Mark) -> Self:
        """Add a mark to those that the next typed text gets."""
        return self.ensure_marks(mark.add_to_set(self._typing_marks(at_head=True)))

    @explains_arguments
    def remove_stored_mark(self, mark: Mark | MarkType) -> Self:
        """Remove a mark, or all marks of a type, from those that the next typed text gets."""
        return self.ensure_marks(mark.remove_from_set(self._typing_marks(at_head=True)))

    def _typing_marks(self, at_head: bool = False) -> tuple[Mark, ...]:
        if self.stored_marks is not None:
            return self.stored_marks
        return (self.selection.resolved_head if at_head else self.selection.resolved_from).marks()

    @explains_arguments
    def replace_selection(self, slice: Slice) -> Self:
        """Put a slice in place of the selection, and select the place after it."""
        self.selection.replace(self, slice)
        return self

    @explains_arguments
    def replace_selection_with(self, node: Node, inherit_marks: bool = True) -> Self:
        """Put a node in place of the selection. With `inherit_marks` it gets the marks that typed text would."""
        selection = self.selection
        if inherit_marks:
            node = node.mark(self._marks_for(selection))
        selection.replace_with(self, node)
        return self

    def _marks_for(self, replaced: Selection) -> tuple[Mark, ...]:
        if self.stored_marks is not None:
            return self.stored_marks
        start = replaced.resolved_from
        return start.marks() if replaced.empty else start.marks_across(replaced.resolved_to) or ()

    def delete_selection(self) -> Self:
        """Delete what is selected."""
        return self.replace_selection(Slice.empty)

    def insert_text(self, text: str, from_: int | None = None, to: int | None = None) -> Self:
        """Put text in place of a range, or else of the selection, with the marks that typing it there would give."""
        if not isinstance(text, str):
            raise ContentError(f"the text to insert must be a string, not {brief(text)}")
        schema = self.doc.type.schema
        if from_ is None:
            return self.replace_selection_with(schema.text(text)) if text else self.delete_selection()
        to = from_ if to is None else to
        if not text:
            return self.delete_range(from_, to)
        node = schema.text(text, self._marks_for(TextSelection.create(self.doc, from_, to)))
        self.replace_range_with(from_, to, node)
        if not self.selection.empty and self.selection.to == from_ + node.node_size:
            self.set_selection(Selection.near(self.selection.resolved_to))
        return self

    def set_time(self, time: float) -> Self:
        """Set `time`, by which the history groups changes."""
        if not isinstance(time, int | float):
            raise TransformError(f"a transaction's time must be a number of seconds, not {brief(time)}")
        self.time = time
        return self

    def set_meta(self, key: Hashable, value: Any) -> Self:
        """Attach a value for plugins to read, under a name or a `PluginKey`."""
        self._meta[key] = value
        return self

    def get_meta(self, key: Hashable) -> Any:
        """Return the value attached under `key`, or `None`."""
        return self._meta.get(key)

    @property
    def is_generic(self) -> bool:
        """Whether it has no metadata, so that more can be added to it without changing its meaning."""
        return not self._meta

    def __repr__(self) -> str:
        return f"<Transaction of {len(self.steps)} step{'' if len(self.steps) == 1 else 's'}, {self.selection!r}>"
