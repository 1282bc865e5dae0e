"""The two steps that every preset takes to build its spec."""

from collections.abc import Mapping
from typing import Any, TypeAlias

from prosetree.errors import SchemaError, brief

Changes: TypeAlias = Mapping[str, Mapping[str, Any] | None]
"""ProseMirror specs by name. One replaces the preset's type of that name or adds a type, and `None` removes one."""


def with_defaults(defaults: Mapping[str, Any]) -> dict[str, Any]:
    """Return the specs of attributes that have these default values."""
    return {name: {"default": value} for name, value in defaults.items()}


def changed(specs: Mapping[str, Any], changes: Changes | None, argument: str) -> dict[str, Any]:
    """Return a preset's `specs` with the changes that a caller passed as `argument`."""
    if not isinstance(changes, Mapping | None):
        raise SchemaError(f"{argument} must be a dict of specs by name, not {brief(changes)}")
    for name, spec in (changes or {}).items():
        if spec is None and name not in specs:
            raise SchemaError(f"cannot remove {brief(name)} from the {argument}; they are {', '.join(specs)}")
    return {name: spec for name, spec in {**specs, **(changes or {})}.items() if spec is not None}
