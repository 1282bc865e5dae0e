"""The attributes that a node or mark type declares: their defaults, and the checks on their values."""

from collections.abc import Callable, Mapping
from typing import Any, TypeAlias

import attrs

from prosetree.errors import ContentError, ProsetreeError, SchemaError, brief
from prosetree.schema.values import EMPTY, SCALARS, FlatDict, FrozenDict, freeze

Attrs: TypeAlias = Mapping[str, Any]
"""Attribute values by name. The values are JSON values."""

_TYPEOF = {
    "string": (str,),
    "number": (int, float),
    "boolean": (bool,),
    "null": (type(None),),
    "object": (dict, list),
    "undefined": (),
    "function": (),
    "bigint": (),
    "symbol": (),
}
_REQUIRED: Any = object()
_Check: TypeAlias = Callable[[Any], Any]


def _type_check(names: str) -> _Check:
    wanted = names.split("|")
    if unknown := [name for name in wanted if name not in _TYPEOF]:
        raise SchemaError(f"validate names the unknown type {unknown[0]!r}; expected {', '.join(_TYPEOF)}")
    classes = tuple(kind for name in wanted for kind in _TYPEOF[name])

    def check(value: Any) -> Any:
        if not isinstance(value, classes) or (type(value) is bool and bool not in classes):
            raise ValueError(f"expected {' or '.join(wanted)}")
        return value

    return check


def _function_check(validate: Callable[[Any], object]) -> _Check:
    def check(value: Any) -> Any:
        validate(value)
        return value

    return check


def _whole_number_check(bounds: list[int]) -> _Check:
    low, high = bounds

    def check(value: Any) -> Any:
        number = int(value) if isinstance(value, str) and value.isdecimal() and len(value) < 20 else value
        if isinstance(number, bool) or not isinstance(number, int | float) or number % 1 or not low <= number <= high:
            raise ValueError(f"expected a whole number from {low} to {high}")
        return int(number)

    return check


def _choice_check(choices: list[Any]) -> _Check:
    def check(value: Any) -> Any:
        if value not in choices:
            raise ValueError(f"expected one of {', '.join(map(repr, choices))}")
        return value

    return check


def _list_check(names: str) -> _Check:
    check_item = _type_check(names)

    def check(value: Any) -> Any:
        if not isinstance(value, list):
            raise ValueError("expected a list")
        for item in value:
            check_item(item)
        return value

    return check


def _dict_check(_: object) -> _Check:
    def check(value: Any) -> Any:
        if not isinstance(value, dict):
            raise ValueError("expected an object with names")
        return value

    return check


# What `validate` cannot say in JSON. JavaScript ignores the `constraint` key, so a spec that uses it loads there too.
_CONSTRAINTS: dict[str, Callable[[Any], _Check]] = {
    "wholeNumber": _whole_number_check,
    "oneOf": _choice_check,
    "listOf": _list_check,
    "record": _dict_check,
}


@attrs.frozen
class Attribute:
    """One declared attribute."""

    default: Any
    checks: tuple[_Check, ...]

    @property
    def has_default(self) -> bool:
        """Whether the attribute may be left out."""
        return self.default is not _REQUIRED

    @classmethod
    def from_spec(cls, spec: object) -> "Attribute":
        """Read an attribute's spec, or raise a `SchemaError`."""
        if not isinstance(spec, Mapping):
            raise SchemaError(f'expected an object such as {{"default": null}}, not {brief(spec)}')
        checks = []
        if validate := spec.get("validate"):
            if not (callable(validate) or isinstance(validate, str)):
                raise SchemaError(f'validate must be a function or a string such as "string|null", not {validate!r}')
            checks.append(_function_check(validate) if callable(validate) else _type_check(validate))
        try:
            checks += [_CONSTRAINTS[kind](given) for kind, given in spec.get("constraint", {}).items()]
        except (KeyError, TypeError, ValueError, AttributeError):
            kinds = ", ".join(_CONSTRAINTS)
            raise SchemaError(f"cannot read the constraint {brief(spec['constraint'])}; the kinds: {kinds}") from None
        return cls(freeze(spec["default"]) if "default" in spec else _REQUIRED, tuple(checks))


class AttributeSet:
    """The attributes of one type, which turns given values into a node's or a mark's `attrs`."""

    __slots__ = ("_owner", "_required", "_rules", "_template", "declared", "defaults")

    def __init__(self, owner: str, specs: object) -> None:
        if not isinstance(specs, Mapping):
            raise SchemaError(f"expected an object, not {brief(specs)}").within("attrs")
        declared = {}
        for name, spec in specs.items():
            try:
                declared[name] = Attribute.from_spec(spec)
            except ProsetreeError as error:
                raise error.within(f"attrs.{name}") from None
        self.declared: Mapping[str, Attribute] = FrozenDict(declared)
        self._owner = owner
        self._rules = {name: (each.default, each.checks) for name, each in declared.items()}
        self._required = [name for name, attribute in declared.items() if not attribute.has_default]
        template = {name: each.default if each.has_default else None for name, each in declared.items()}
        self._template: FrozenDict = freeze(template) if template else EMPTY
        self.defaults: FrozenDict | None = None if self._required else self._template

    def compute(self, given: Attrs | None) -> FrozenDict:
        """Return checked values for all attributes. As in the browser, names that are not declared are left out."""
        if type(given) is not dict and given is not None and not isinstance(given, Mapping):
            raise ContentError(f"expected an object, not {brief(given)}").within("attrs")
        for name in self._required:
            if not given or name not in given:
                raise ContentError(f"{self._owner} needs the attribute {name!r}")
        template = self._template
        if not given:
            return template
        values = None
        flat = type(template) is FlatDict
        for name, value in given.items():
            rule = self._rules.get(name)
            if rule is None:
                continue
            default, checks = rule
            if value is default:
                continue
            if type(value) not in SCALARS:
                flat = False
                value = self.checked(name, value)
            elif type(value) is type(default) and value == default:
                continue
            elif checks:
                value = self.checked(name, value)
            if values is None:
                values = template.copy()
            values[name] = value
        if values is None:
            return template
        return FlatDict(values) if flat else FrozenDict(values)

    def checked(self, name: str, value: Any) -> Any:
        """Return the value to store for a declared attribute, or raise a `ContentError`."""
        try:
            value = freeze(value)
            for check in self.declared[name].checks:
                value = check(value)
        except ProsetreeError as error:
            raise error.within(f"attrs.{name}") from None
        except Exception as error:  # a spec's own validator may raise anything
            message = f"{self._owner} cannot have {name} {brief(value)}; {error}"
            raise ContentError(message).within(f"attrs.{name}") from error
        return value
