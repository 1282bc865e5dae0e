"""The steps that change one node's marks or attributes, and leave its content alone."""

from __future__ import annotations

import enum
from abc import abstractmethod
from typing import Any, ClassVar, Self

import attrs

from prosetree.arguments import explains_arguments
from prosetree.errors import ProsetreeError, TransformError
from prosetree.schema import Fragment, Mark, Node, Schema
from prosetree.schema.values import freeze, thaw
from prosetree.transform.fields import read_attr, read_mark, read_position
from prosetree.transform.map import Mappable
from prosetree.transform.replace_steps import markup_step
from prosetree.transform.step import MISFITS, Step, StepResult, step_json_id
from prosetree.transform.tokens import Open, to_slice


class _Absent(enum.Enum):
    VALUE = enum.auto()
    """A step's JSON has no "value", as when JavaScript gives `undefined`. The attribute gets its default."""


def _frozen(value: Any) -> Any:
    try:
        return value if value is _Absent.VALUE else freeze(value)
    except ProsetreeError as error:
        raise error.within("value") from None


def node_starting_at(doc: Node, pos: int) -> Node:
    """Return the node that starts at `pos`. Raise a `TransformError` if none does, or if it is text."""
    node = doc.resolve(pos).node_after
    if node is None or node.is_text:
        raise TransformError(f"no node{'' if node is None else ' other than text'} starts at position {pos}")
    return node


@attrs.frozen
class _NodeStep(Step):
    pos: int

    @abstractmethod
    def _markup(self, node: Node) -> Node:
        """Return an empty node with the attributes and marks that `node` has after this step."""

    @explains_arguments
    def apply(self, doc: Node) -> StepResult:
        """Return the document with the node at `pos` changed, or a failed result if no fitting node starts there."""
        try:
            markup = self._markup(node_starting_at(doc, self.pos))
            # Only the first token of a node has its markup: the opening tag, or the whole of a leaf.
            token = Fragment.from_(markup) if markup.is_leaf else Open(markup)
            return StepResult(doc.replace(self.pos, self.pos + 1, to_slice([token])))
        except MISFITS as error:
            return StepResult.fail(str(error))

    def map(self, mapping: Mappable) -> Self | None:
        """Return this step at its node's place after the changes in `mapping`, or None if they deleted the node."""
        mapped = mapping.map_result(self.pos, 1)
        return None if mapped.deleted_after else attrs.evolve(self, pos=mapped.pos)


@attrs.frozen
class _NodeMarkStep(_NodeStep):
    mark: Mark

    json_id: ClassVar[str]

    @abstractmethod
    def _undo(self, node: Node) -> _NodeMarkStep:
        """Return the step with which ProseMirror undoes this one on `node`."""

    @explains_arguments
    def invert(self, doc: Node) -> Step:
        """Return a step that gives the node the marks that it has in `doc`, the document before this step."""
        node = node_starting_at(doc, self.pos)
        inverse = self._undo(node)
        if inverse._markup(self._markup(node)).marks == node.marks:
            return inverse
        # One mark is not enough to undo this: it displaced several, or the order of the marks would change.
        return markup_step(self.pos, node, node.copy(Fragment.empty))

    def to_json(self) -> dict[str, Any]:
        """Return ProseMirror's JSON for this step."""
        return {"stepType": self.json_id, "pos": self.pos, "mark": self.mark.to_json()}

    @classmethod
    def from_json(cls, schema: Schema, json_data: Any) -> Self:
        """Read the JSON of such a step. Malformed data raises a `ProsetreeError` that names the field."""
        return cls(read_position(json_data, "pos"), read_mark(schema, json_data))


@attrs.frozen
class AddNodeMarkStep(_NodeMarkStep):
    """Add a mark to the node at `pos`, which is not text."""

    json_id = "addNodeMark"

    def _markup(self, node: Node) -> Node:
        return node.copy(Fragment.empty).mark(self.mark.add_to_set(node.marks))

    def _undo(self, node: Node) -> _NodeMarkStep:
        marks = self.mark.add_to_set(node.marks)
        if len(marks) != len(node.marks):
            return RemoveNodeMarkStep(self.pos, self.mark)
        return AddNodeMarkStep(self.pos, next((mark for mark in node.marks if mark not in marks), self.mark))


@attrs.frozen
class RemoveNodeMarkStep(_NodeMarkStep):
    """Remove a mark from the node at `pos`, which is not text."""

    json_id = "removeNodeMark"

    def _markup(self, node: Node) -> Node:
        return node.copy(Fragment.empty).mark(self.mark.remove_from_set(node.marks))

    def _undo(self, node: Node) -> _NodeMarkStep:
        return AddNodeMarkStep(self.pos, self.mark) if self.mark in node.marks else self


@attrs.frozen
class AttrStep(_NodeStep):
    """Set one attribute of the node at `pos`; without a `value`, to its default. One that the node lacks is ignored."""

    attr: str
    value: Any = attrs.field(default=_Absent.VALUE, converter=_frozen)

    def _markup(self, node: Node) -> Node:
        return _with_attr(node, self.attr, self.value, Fragment.empty)

    @explains_arguments
    def invert(self, doc: Node) -> AttrStep:
        """Return a step that gives the attribute the value that it has in `doc`, the document before this step."""
        return AttrStep(self.pos, self.attr, node_starting_at(doc, self.pos).attrs.get(self.attr, _Absent.VALUE))

    def to_json(self) -> dict[str, Any]:
        """Return ProseMirror's JSON for this step."""
        return {"stepType": "attr", "pos": self.pos, **_attr_fields(self)}

    @staticmethod
    def from_json(schema: Schema, json_data: Any) -> AttrStep:
        """Read the JSON of such a step. Malformed data raises a `ProsetreeError` that names the field."""
        return AttrStep(read_position(json_data, "pos"), read_attr(json_data), json_data.get("value", _Absent.VALUE))


@attrs.frozen
class DocAttrStep(Step):
    """Set one attribute of the document's top node, as `AttrStep` does for the nodes in it."""

    attr: str
    value: Any = attrs.field(default=_Absent.VALUE, converter=_frozen)

    @explains_arguments
    def apply(self, doc: Node) -> StepResult:
        """Return the document with its attribute set, or a failed result if the schema refuses that."""
        try:
            return StepResult(_with_attr(doc, self.attr, self.value, doc.content))
        except MISFITS as error:
            return StepResult.fail(str(error))

    @explains_arguments
    def invert(self, doc: Node) -> DocAttrStep:
        """Return a step that gives the attribute the value that it has in `doc`, the document before this step."""
        return DocAttrStep(self.attr, doc.attrs.get(self.attr, _Absent.VALUE))

    def map(self, mapping: Mappable) -> DocAttrStep:
        """Return this very step, which has no position that a change could move."""
        return self

    def to_json(self) -> dict[str, Any]:
        """Return ProseMirror's JSON for this step."""
        return {"stepType": "docAttr", **_attr_fields(self)}

    @staticmethod
    def from_json(schema: Schema, json_data: Any) -> DocAttrStep:
        """Read the JSON of such a step. Malformed data raises a `ProsetreeError` that names the field."""
        return DocAttrStep(read_attr(json_data), json_data.get("value", _Absent.VALUE))


step_json_id(AddNodeMarkStep.json_id, AddNodeMarkStep)
step_json_id(RemoveNodeMarkStep.json_id, RemoveNodeMarkStep)
step_json_id("attr", AttrStep)
step_json_id("docAttr", DocAttrStep)


def _with_attr(node: Node, name: str, value: Any, content: Fragment) -> Node:
    values = {key: old for key, old in node.attrs.items() if key != name}
    if name in node.attrs and value is not _Absent.VALUE:
        values[name] = value
    return node.type.create(values, content, node.marks)


def _attr_fields(step: AttrStep | DocAttrStep) -> dict[str, Any]:
    return {"attr": step.attr} if step.value is _Absent.VALUE else {"attr": step.attr, "value": thaw(step.value)}
