"""Reading the fields of a step's JSON, with errors that name the field."""

from collections.abc import Callable
from typing import Any, TypeVar

from prosetree.errors import FormatError, PositionError, ProsetreeError, brief
from prosetree.schema import Mark, Schema, Slice

_Value = TypeVar("_Value")


def _required(data: dict[str, Any], field: str) -> Any:
    if field not in data:
        raise FormatError(f"missing from this {data.get('stepType')} step").within(field)
    return data[field]


def read_position(data: dict[str, Any], field: str) -> int:
    """Return a whole number of at least 0. JSON does not tell 3.0 from 3, so both will do."""
    value = data.get(field)
    if type(value) is float and value.is_integer():
        value = int(value)
    if type(value) is not int or value < 0:
        raise PositionError(f"expected a whole number of at least 0, not {brief(_required(data, field))}").within(field)
    return value


def read_range(data: dict[str, Any], first: str = "from", second: str = "to") -> tuple[int, int]:
    """Return two positions, of which the second is not before the first."""
    if type(data) is dict:
        fields = data
        start, end = fields.get(first), fields.get(second)
        if type(start) is int and type(end) is int and 0 <= start <= end:
            return start, end
    start, end = read_position(data, first), read_position(data, second)
    if start > end:
        raise PositionError(f"{brief(start)} is after {second}, which is {brief(end)}").within(first)
    return start, end


def read_structure(data: dict[str, Any]) -> bool:
    """Return the "structure" flag, which is off when it is absent or null."""
    value = data.get("structure")
    if value is not None and type(value) is not bool:
        raise FormatError(f"expected true or false, not {brief(value)}").within("structure")
    return value is True


def read_attr(data: dict[str, Any]) -> str:
    """Return the name of the attribute that the step sets."""
    name = _required(data, "attr")
    if not isinstance(name, str):
        raise FormatError(f"expected the name of an attribute, not {brief(name)}").within("attr")
    return name


def read_within(field: str, read: Callable[[Schema, Any], _Value], schema: Schema, value: Any) -> _Value:
    """Return `read(schema, value)`, with `field` put before the place that an error names."""
    try:
        return read(schema, value)
    except ProsetreeError as error:
        raise error.within(field) from None


def read_mark(schema: Schema, data: dict[str, Any]) -> Mark:
    """Return the step's mark."""
    return read_within("mark", Schema.mark_from_json, schema, _required(data, "mark"))


def read_slice(schema: Schema, data: dict[str, Any]) -> Slice:
    """Return the step's slice, which is empty when it is absent or null."""
    try:
        return Slice.from_json(schema, data.get("slice"))
    except ProsetreeError as error:
        raise error.within("slice") from None
