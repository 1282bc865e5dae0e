"""Checks of the values that plugins are made of, so that a mistake is named where it is made."""

import inspect
from collections.abc import Callable, Iterable
from typing import Any, TypeVar

import attrs

from prosetree.errors import PluginError, ProsetreeError, brief

_Item = TypeVar("_Item")


def check_fields(owner: Any, kind: Any, *names: str) -> None:
    """Raise a `PluginError` unless the named fields of an attrs instance, or else all, are a `kind` or the default."""
    for field in attrs.fields(type(owner)):
        value = getattr(owner, field.name)
        if (not names or field.name in names) and value is not field.default:
            if not isinstance(value, kind):
                raise PluginError(f"{type(owner).__name__}: {field.name} must be {_one(kind)}, not {brief(value)}")
            if kind is Callable:
                refuse_async(value, f"{type(owner).__name__}: {field.name}")


def refuse_async(hook: object, name: str) -> None:
    """Raise a `PluginError` for an async hook. It would never run, and its coroutine would count as a yes."""
    if inspect.iscoroutinefunction(hook):
        raise PluginError(f"{name} must not be async, since an edit does not wait")


def listed(values: Iterable[_Item], kind: type, error: type[ProsetreeError] = PluginError) -> tuple[_Item, ...]:
    """Return `values` as a tuple, or raise `error` unless they are a collection of instances of `kind`."""
    if not isinstance(values, Iterable):
        raise error(f"expected a list of {kind.__name__}s, not {brief(values)}")
    values = tuple(values)
    for value in values:
        if not isinstance(value, kind):
            raise error(f"expected {_one(kind)}, not {brief(value)}")
    return values


def _one(kind: Any) -> str:
    name = "function" if kind is Callable else kind.__name__
    return f"{'an' if name[0] in 'AEIO' else 'a'} {name}"
