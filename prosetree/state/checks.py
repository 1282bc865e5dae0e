"""Checks of the values that plugins are made of, so that a mistake is named where it is made."""

import inspect
import logging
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
                warn_of_async(value, f"{type(owner).__name__}: {field.name}")


def warn_of_async(hook: object, name: str) -> None:
    """Log a warning for an async hook. It never runs, and its coroutine counts as a yes."""
    if inspect.iscoroutinefunction(hook):
        logging.getLogger("prosetree").warning("prosetree: %s is async, so it will never run: no edit waits", name)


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
