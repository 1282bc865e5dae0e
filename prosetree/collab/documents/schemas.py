"""Schemas as the database keeps them, and the check that one can take the place of another."""

import hashlib
from collections.abc import Iterator, Mapping
from typing import Any

import attrs

from prosetree.collab.errors import StoreError
from prosetree.collab.stores.base import Store
from prosetree.collab.stores.rows import NO_SCHEMA
from prosetree.errors import SchemaError
from prosetree.schema import ContentMatch, MarkType, NodeType, Schema, block_schema
from prosetree.schema.blocks.spec import is_block_schema, is_users_type, up_to_date
from prosetree.schema.json_text import parse_json, write_json
from prosetree.schema.schema import without_functions
from prosetree.schema.values import same_value


@attrs.frozen
class StoredSchema:
    """A schema, the JSON of its spec less any functions, and the digest by which documents name that."""

    schema: Schema
    spec: str
    digest: str

    @classmethod
    def of(cls, schema: Schema) -> "StoredSchema":
        spec = write_json(without_functions(schema.spec))
        return cls(schema, spec, hashlib.sha256(spec.encode()).hexdigest())


class Schemas:
    """Finds the schema under which to open a document: `required` if there is one, or else the stored one."""

    def __init__(self, store: Store, required: Schema | None) -> None:
        self._store = store
        self._required = None if required is None else StoredSchema.of(required)
        self._by_digest: dict[str, StoredSchema] = {}
        self._added = {NO_SCHEMA}
        self.replaced: dict[str, set[str]] = {}
        """For a stored schema, its `replaced_types`. The required one only fits the documents that use none of them."""

    def for_new(self, schema: Schema) -> StoredSchema:
        """Return the stored form of a new document's schema. Its functions stay in force in this process."""
        if self._required and schema is not self._required.schema:
            raise SchemaError("the document has another schema than the one that this authority was given")
        stored = self._required or StoredSchema.of(schema)
        self._by_digest[stored.digest] = stored
        return stored

    def for_stored(self, digest: str) -> StoredSchema:
        """Return the schema for a stored document. One that has none takes the required one with its next write."""
        if digest == NO_SCHEMA:
            return self._required or StoredSchema(block_schema(), "", NO_SCHEMA)
        if digest not in self._by_digest:
            spec = self._spec(digest)
            schema = Schema(parse_json(spec))
            if self._required:
                check_fit(self._required.schema, schema)
                self.replaced[digest] = replaced_types(self._required.schema, schema)
            today = up_to_date(schema)  # the block schema has gained types, and a stored document gains them too
            stored = StoredSchema(schema, spec, digest) if today is schema else StoredSchema.of(today)
            self._by_digest[digest] = self._required or stored
        return self._by_digest[digest]

    def as_stored(self, digest: str) -> Schema:
        """Return a schema that a document once had, whether or not the required one fits it."""
        return self.for_stored(digest).schema if digest == NO_SCHEMA else Schema(parse_json(self._spec(digest)))

    def _spec(self, digest: str) -> str:
        spec = self._store.schema(digest)
        if spec is None:
            raise StoreError(f"the schema {digest} is missing from the database")
        return spec

    def add(self, stored: StoredSchema) -> None:
        """Put a schema in the database, as must be done before a document names it."""
        if stored.digest not in self._added:
            self._store.add_schema(stored.digest, stored.spec)
            self._added.add(stored.digest)


def check_fit(schema: Schema, stored: Schema) -> None:
    """Raise a `SchemaError` unless all that was written under `stored` means the same under `schema`.

    So `schema` may add types, add attributes that have defaults, and allow more content, and may change nothing else.
    """
    if fault := next(_faults(schema, stored), None):
        raise SchemaError(f"the schema does not fit the stored one: {fault}")


def _faults(schema: Schema, stored: Schema) -> Iterator[str]:
    for what, old_types, new_types in ("node", stored.nodes, schema.nodes), ("mark", stored.marks, schema.marks):
        yield from (f"it lacks the {what} type {name}" for name in old_types if name not in new_types)
    if schema.top_node_type.name != stored.top_node_type.name:
        yield f"its top node is not {stored.top_node_type.name}"
    if [name for name in schema.marks if name in stored.marks] != list(stored.marks):
        yield f"its marks are not in the order {', '.join(stored.marks)}"
    replaced = replaced_types(schema, stored)
    for name, node_type in stored.nodes.items():
        yield from () if name in replaced else _node_faults(schema.nodes[name], node_type)
    for name, mark_type in stored.marks.items():
        yield from () if name in replaced else _mark_faults(schema.marks[name], mark_type)


def replaced_types(schema: Schema, stored: Schema) -> set[str]:
    """Return the types that `stored` has built in, and of whose names `schema` has a user's own.

    A program that added a callout before the block schema had one must go on opening documents that have none.
    """
    if not (is_block_schema(schema) and is_block_schema(stored)):
        return set()
    old: dict[str, NodeType | MarkType] = {**stored.nodes, **stored.marks}
    new: dict[str, NodeType | MarkType] = {**schema.nodes, **schema.marks}
    return {name for name in old.keys() & new.keys() if is_users_type(new[name]) and not is_users_type(old[name])}


def _node_faults(new: NodeType, old: NodeType) -> Iterator[str]:
    yield from _attribute_faults(new, old)
    for quality in ("is_inline", "is_leaf", "is_atom"):
        if getattr(new, quality) != getattr(old, quality):
            yield f"{old.name}.{quality} is not {getattr(old, quality)}"
    if not _accepts_all(new.content_match, old.content_match, new.schema.nodes):
        yield f"{old.name} does not allow all of the content {old.spec.get('content')!r}"
    for name, mark_type in old.schema.marks.items():
        if new.allows_mark_type(new.schema.marks[name]) != old.allows_mark_type(mark_type):
            yield f"{old.name} differs in whether it allows the mark {name}"


def _mark_faults(new: MarkType, old: MarkType) -> Iterator[str]:
    yield from _attribute_faults(new, old)
    for name, other in old.schema.marks.items():
        if new.excludes(new.schema.marks[name]) != old.excludes(other):
            yield f"{old.name} differs in whether it excludes {name}"


def _attribute_faults(new: NodeType | MarkType, old: NodeType | MarkType) -> Iterator[str]:
    for name, attribute in old.attrs.items():
        if name not in new.attrs:
            yield f"{old.name} lacks the attribute {name}"
        elif attribute.has_default and not same_value(attribute.default, new.attrs[name].default):
            yield f"the default of {old.name}'s attribute {name} is not {attribute.default!r}"
        elif not _allows_all(new.spec["attrs"][name], old.spec["attrs"][name]):
            yield f"{old.name} has other rules for the attribute {name}"
    for name, attribute in new.attrs.items():
        if name not in old.attrs and not attribute.has_default:
            yield f"{old.name}'s new attribute {name} has no default"


def _allows_all(new: Mapping[str, Any], old: Mapping[str, Any]) -> bool:
    """Compare two attributes' rules as far as they are data; a `validate` function is taken on trust."""
    new_types, old_types = new.get("validate"), old.get("validate")
    if isinstance(new_types, str) and not (old_types and set(old_types.split("|")) <= set(new_types.split("|"))):
        return False
    return bool(new.get("constraint") == old.get("constraint"))


def _accepts_all(new: ContentMatch, old: ContentMatch, new_types: Mapping[str, NodeType]) -> bool:
    """Tell whether `new` matches every run of children that `old` does, by walking the two side by side."""
    pending, seen = [(new, old)], {(new, old)}
    while pending:
        new, old = pending.pop()
        if old.valid_end and not new.valid_end:
            return False
        for edge in old.next:
            following = new.match_type(new_types[edge.type.name])
            if following is None:
                return False
            if (following, edge.next) not in seen:
                seen.add((following, edge.next))
                pending.append((following, edge.next))
    return True
