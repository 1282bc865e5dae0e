"""What every step is, the result of applying one, and the table of step types."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import Any, TypeVar

import attrs

from prosetree.arguments import blame_arguments
from prosetree.compiled.guard import check_stack
from prosetree.compiled.shortcuts import allocate, set_field
from prosetree.errors import (
    ContentError,
    FormatError,
    LimitError,
    PositionError,
    ReplaceError,
    SchemaError,
    TransformError,
    brief,
)
from prosetree.schema import Node, Schema, Slice
from prosetree.transform.map import Mappable, StepMap

MISFITS = (ReplaceError, TransformError, PositionError, ContentError, LimitError)
"""What the document raises when a step does not fit it. `apply` turns these into a failed result."""


@attrs.frozen
class StepResult:
    """The document after a step, or else the reason why the step does not apply."""

    doc: Node | None
    failed: str | None = None

    @staticmethod
    def ok(doc: Node) -> StepResult:
        """Return a successful result."""
        return success(doc)

    @staticmethod
    def fail(message: str) -> StepResult:
        """Return a failed result."""
        return StepResult(None, message)

    @staticmethod
    def from_replace(doc: Node, from_: int, to: int, slice: Slice) -> StepResult:
        """Return the result of `doc.replace(from_, to, slice)`: a failed one if that would raise."""
        try:
            return StepResult(doc.replace(from_, to, slice))
        except MISFITS as error:
            return StepResult(None, str(error))


def success(doc: Node) -> StepResult:
    """Return `StepResult(doc)`, without the constructor that attrs writes, which cannot be compiled."""
    result = allocate(StepResult)
    set_field(result, "doc", doc)
    set_field(result, "failed", None)
    return result


class Step(ABC):
    """One atomic change to a document. Its positions only make sense in the document that it was made for.

    To add a type of step, implement the abstract methods and `from_json`, and register it with `step_json_id`.
    """

    __slots__ = ()

    @abstractmethod
    def apply(self, doc: Node) -> StepResult:
        """Return the changed document, which is valid if `doc` is, or a failed result. Never raise."""

    def get_map(self) -> StepMap:
        """Return how this step moves positions."""
        return StepMap.empty

    @abstractmethod
    def invert(self, doc: Node) -> Step:
        """Return the step that undoes this one. `doc` is the document before this step, which must apply to it."""

    @abstractmethod
    def map(self, mapping: Mappable) -> Step | None:
        """Return this step as it applies after the changes in `mapping`, or None if they deleted what it acts on."""

    def merge(self, other: Step) -> Step | None:
        """Return one step that does this one and then `other`, if there is such a step."""
        return None

    @abstractmethod
    def to_json(self) -> dict[str, Any]:
        """Return ProseMirror's JSON for this step, with its registered name under "stepType"."""

    @staticmethod
    def from_json(schema: Schema, json_data: Any) -> Step:
        """Read a step of any registered type. Malformed data raises a `ProsetreeError` that names the field."""
        try:
            step_class = _STEP_CLASSES[json_data["stepType"]]
        except (KeyError, TypeError, IndexError):
            raise _unknown_step(json_data) from None
        check_stack()  # An application's own step may hold steps.
        try:
            return step_class.from_json(schema, json_data)
        except (AttributeError, TypeError) as error:
            blame_arguments(error, Step.from_json, (schema, json_data), {})
            raise


_STEP_CLASSES: dict[str, type[Step]] = {}

_StepClass = TypeVar("_StepClass", bound=type[Step])


def step_json_id(id: str, step_class: _StepClass) -> _StepClass:
    """Have `Step.from_json` hand steps whose "stepType" is `id` to `step_class.from_json`. Return the class."""
    if id in _STEP_CLASSES:
        raise SchemaError(f"the stepType {id!r} already belongs to {_STEP_CLASSES[id].__name__}")
    if step_class.from_json is Step.from_json:
        raise SchemaError(f"{step_class.__name__} needs a from_json of its own to be registered as {id!r}")
    _STEP_CLASSES[id] = step_class
    return step_class


def _unknown_step(data: object) -> FormatError:
    if not isinstance(data, dict):
        return FormatError(f"a step must be a JSON object, not {brief(data)}")
    problem = f"unknown type {brief(data['stepType'])}" if "stepType" in data else "missing"
    return FormatError(f"{problem}; expected one of {', '.join(_STEP_CLASSES)}").within("stepType")
