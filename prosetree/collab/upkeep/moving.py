"""Taking stored documents to a schema that does not fit the one they have.

The converted document becomes a new version, from which the log starts anew. Earlier versions stay readable under the
schema that they had.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any, TypeAlias

from prosetree.collab.documents.base import AnyDocument, existing
from prosetree.collab.documents.bounds import Bounds
from prosetree.collab.documents.cache import Documents
from prosetree.collab.documents.names import Author, document_key, unescaped
from prosetree.collab.documents.schemas import StoredSchema
from prosetree.collab.documents.snapshots import compress, document_json
from prosetree.collab.errors import StaleVersionError
from prosetree.collab.records import Revision, SchemaMove
from prosetree.collab.stores import upkeep
from prosetree.collab.stores.rows import NO_SCHEMA
from prosetree.conversions.formats import loads
from prosetree.conversions.report import ConversionWarning
from prosetree.errors import SchemaError, brief
from prosetree.schema import Node, Schema

Convert: TypeAlias = Callable[[Node], Node | Mapping[str, Any]]

_MOVER = "schema-move"


def move_documents(
    documents: Documents,
    doc_ids: Iterable[str],
    schema: Schema,
    convert: Convert,
    user: str | None,
    *,
    dry_run: bool,
    only_at: int | None = None,
) -> Iterator[SchemaMove]:
    """Move each document by itself. One that fails stays as it was, and the others go on.

    `only_at` is for a result that was converted beforehand, and so holds for that version alone.
    """
    store, target, author = documents.services.store, StoredSchema.of(schema), Author(_MOVER, user)
    as_stored, as_target = documents.under(None), documents.under(schema)

    def move(document: AnyDocument) -> None:
        while True:
            revision = document.revision(None, _refuse)
            if only_at not in (None, revision.version):
                message = f"{document.name} is at version {revision.version}, not {only_at}; convert it again"
                raise StaleVersionError(message, revision.version)
            doc = _converted(revision.doc, schema, convert)
            content, snapshot = _stored_forms(document, revision.version, doc)
            if dry_run:
                return None
            documents.services.schemas.add(target)
            seen = document.head._replace(version=revision.version)
            if upkeep.move_to_schema(
                store, document.key, seen, target.digest, author.entry(content), compress(snapshot)
            ):
                return documents.replaced(document.key)

    for doc_id in doc_ids:
        try:
            digest = existing(key := document_key(doc_id), store.head(key)).schema
            if digest != target.digest:
                (as_target if digest == NO_SCHEMA else as_stored).read(key, move)
            yield SchemaMove(doc_id, "unchanged" if digest == target.digest else "moved")
        except Exception as error:  # the user's function may raise anything
            yield SchemaMove(doc_id, "failed", error)


def load_as_stored(documents: Documents, doc_id: str) -> Revision:
    """Return a document under the schema that is stored with it, whether or not the authority's fits that."""
    digest = existing(key := document_key(doc_id), documents.services.store.head(key)).schema
    source = documents if digest == NO_SCHEMA else documents.under(None)
    return source.read(key, lambda document: document.revision(None, _refuse))


def _refuse(warning: ConversionWarning) -> None:
    """A move must lose nothing but what the user's function leaves out."""
    raise warning


def _converted(old: Node, schema: Schema, convert: Convert) -> Node:
    result = convert(old)
    if not isinstance(result, Node | Mapping):
        raise SchemaError(f"the function must return a document or its JSON, not {brief(result)}")
    data = result.to_json() if isinstance(result, Node) else dict(result)
    doc = loads(data, "prosemirror", schema=schema, on_warning=_refuse)
    Bounds(schema).check_new(doc)
    return doc


def _stored_forms(document: AnyDocument, version: int, doc: Node) -> tuple[str | bytes, bytes]:
    """Return the entry that stands for the move in the log, and the snapshot after it."""
    if document.head.sync == "steps":
        return "null", document_json(doc).encode()
    from prosetree.collab.documents.yjs.creating import state_under_new_schema

    return state_under_new_schema(document.snapshot_at(version), doc, unescaped(document.head.fragment), _refuse)
