"""The steps that every preset takes to build its spec."""

import re
from collections.abc import Iterator, Mapping
from typing import Any, Literal, TypeAlias

from prosetree.errors import SchemaError, brief
from prosetree.schema.blocks.definitions import SUGGESTION_MARKS, suggestion_specs
from prosetree.schema.schema import Schema

Changes: TypeAlias = Mapping[str, Mapping[str, Any] | None]
"""ProseMirror specs by name. One replaces the preset's type of that name or adds a type, and `None` removes one."""
Suggestions: TypeAlias = bool | Literal["authors"]
"""Whether a preset has the marks of suggestions, and whether those have the attribute `author`."""
_KEYS_OF_EDITORS = {
    **dict.fromkeys(("addAttributes", "attributes", "propSchema", "props"), "attrs"),
    **dict.fromkeys(("renderHTML", "toDOM", "toExternalHTML"), "html"),
}
"""Keys that people copy from their editor's definition of a type, each with the key that a spec has instead."""


def with_defaults(defaults: Mapping[str, Any]) -> dict[str, Any]:
    """Return the specs of attributes that have these default values."""
    return {name: {"default": value} for name, value in defaults.items()}


def wants_authors(suggestions: Suggestions) -> bool:
    """Tell whether the option `suggestions` asks for authors."""
    if suggestions not in (False, True, "authors"):
        raise SchemaError(f'suggestions must be True, False or "authors", not {brief(suggestions)}')
    return suggestions == "authors"


def with_suggestions(schema: Schema, suggestions: Suggestions) -> Schema:
    """Return a schema with the marks of suggestions, if asked for. Every node that holds blocks allows them."""
    marks = suggestion_specs(authors=wants_authors(suggestions))
    if not suggestions:
        return schema
    nodes = dict(schema.spec["nodes"])
    for name, kind in schema.nodes.items():
        if not (kind.is_leaf or kind.inline_content) and (allowed := kind.spec.get("marks") or "") != "_":
            nodes[name] = {**kind.spec, "marks": " ".join(dict.fromkeys([*allowed.split(), *SUGGESTION_MARKS]))}
    added = {name: spec for name, spec in marks.items() if name not in schema.marks}
    return Schema({**schema.spec, "nodes": nodes, "marks": {**schema.spec["marks"], **added}})


def changed(specs: Mapping[str, Any], changes: Changes | None, argument: str) -> dict[str, Any]:
    """Return a preset's `specs` with the changes that a caller passed as `argument`."""
    if not isinstance(changes, Mapping | None):
        raise SchemaError(f"{argument} must be a dict of specs by name, not {brief(changes)}")
    for name, spec in (changes or {}).items():
        if spec is None and name not in specs:
            raise SchemaError(f"cannot remove {brief(name)} from the {argument}; they are {', '.join(specs)}")
    result = {name: spec for name, spec in {**specs, **(changes or {})}.items() if spec is not None}
    for name, spec in (changes or {}).items():
        for doubt in _doubts(name, spec, specs, result) if isinstance(spec, Mapping) else ():
            import logging  # only now, since it is slow to import

            logging.getLogger("prosetree").warning("prosetree: %s.%s: %s", argument, name, doubt)
    return result


def _doubts(name: str, spec: Mapping[str, Any], preset: Mapping[str, Any], result: Mapping[str, Any]) -> Iterator[str]:
    """Yield what is hardly meant in a caller's spec. ProseMirror allows all of it, so none of it is an error."""
    for key, ours in _KEYS_OF_EDITORS.items():
        if key in spec and ours not in spec:
            yield f"{key!r} has no effect; the key for that is {ours!r}"
    if "text" not in preset:  # These are marks.
        return
    if spec.get("content") == "inline":
        yield "the content 'inline' is exactly one piece of text; for any text, write 'inline*'"
    if name in preset:
        if spec.keys().isdisjoint(("group", "content")) and (lost := preset[name].keys() & {"group", "content"}):
            yield f"this replaces the preset's whole spec, so the type has lost its {' and '.join(sorted(lost))}"
        return
    expressions = [str(each.get("content") or "") for each in result.values() if isinstance(each, Mapping)]
    if {name, *str(spec.get("group") or "").split()}.isdisjoint(re.findall(r"\w+", " ".join(expressions))):
        group = "inline" if spec.get("inline") else preset["paragraph"]["group"]
        yield f"no node can hold this type; give it a group such as {group!r}"
