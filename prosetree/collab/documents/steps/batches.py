"""Steps on their way into the log: read, checked, and put in the one form that every reader applies alike."""

from collections.abc import Sequence
from typing import TypeGuard

import attrs

from prosetree.errors import ProsetreeError
from prosetree.schema import Node, Schema
from prosetree.schema.json_text import parse_json, write_json
from prosetree.schema.values import freeze
from prosetree.transform import AttrStep, DocAttrStep, ReplaceStep, Step, Transform


def read_batch(schema: Schema, steps_json: Sequence[object]) -> list[Step]:
    """Return the steps as they will read back from the log."""
    steps: list[Step] = []
    try:
        for data in steps_json:
            step = Step.from_json(schema, data)
            is_plain = type(step) is ReplaceStep and step.to_json() == data  # as nearly all typing is
            steps.append(step if is_plain else _as_read_back(schema, step))
    except ProsetreeError as error:
        raise error.within(f"steps[{len(steps)}]") from None
    return steps


def _as_read_back(schema: Schema, step: Step) -> Step:
    data = step.to_json()
    if sets_attribute(step):
        freeze(data)  # the value of an attribute that the node lacks is checked nowhere else, and might not be JSON
    return Step.from_json(schema, parse_json(write_json(data)))


def sets_attribute(step: Step) -> TypeGuard[AttrStep | DocAttrStep]:
    return isinstance(step, AttrStep | DocAttrStep)


def apply_batch(doc: Node, steps: Sequence[Step], first_index: int = 0) -> Transform:
    """Apply all the steps, or raise an error that names the one that fails."""
    transform = Transform(doc)
    for index, step in enumerate(steps, first_index):
        try:
            transform.step(_with_converted_value(step, transform.doc))
        except ProsetreeError as error:
            raise error.within(f"steps[{index}]") from None
    return transform


def _with_converted_value(step: Step, doc: Node) -> Step:
    """A schema may convert an attribute's value, as the block schema makes 2 of "2". A browser would not."""
    if not sets_attribute(step) or (after := step.apply(doc).doc) is None:
        return step
    node = after.node_at(step.pos) if isinstance(step, AttrStep) else after
    return attrs.evolve(step, value=node.attrs[step.attr]) if node and step.attr in node.attrs else step
