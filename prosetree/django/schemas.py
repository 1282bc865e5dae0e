"""The `schema` of a model field, and how a migration keeps it."""

from collections.abc import Callable
from typing import TypeAlias

from prosetree.conversions.schema_guess import PRESET_OPTIONS, Preset, preset_named
from prosetree.schema import Schema
from prosetree.schema.json_text import parse_json, write_json
from prosetree.schema.schema import without_functions

SchemaSource: TypeAlias = Schema | str | Callable[[], Schema] | None


def schema_from(source: SchemaSource) -> Schema | None:
    """Return the schema that a preset's name, the JSON text of a spec, or a function gives."""
    if isinstance(source, str):
        return Schema(parse_json(source)) if source.lstrip().startswith("{") else preset_named(source).schema
    return source() if callable(source) else source


def for_migration(source: SchemaSource, schema: Schema) -> SchemaSource:
    """Return what a migration can write for `source`. A spec goes as text, as Django would sort the keys of a dict."""
    for name in PRESET_OPTIONS:
        if Preset(name).schema is schema:
            return name
    return write_json(without_functions(schema.spec)) if isinstance(source, Schema) else source
