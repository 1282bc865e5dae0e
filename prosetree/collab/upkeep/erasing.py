"""Deleting a document, or its past, for good. Both work also where the authority's schema does not fit it."""

from contextlib import suppress

from prosetree.collab.documents.base import AnyDocument, OutdatedError, existing
from prosetree.collab.documents.cache import Documents
from prosetree.collab.documents.snapshots import compress
from prosetree.collab.errors import StoreError, VersionError
from prosetree.collab.stores import upkeep
from prosetree.collab.stores.rows import Head
from prosetree.errors import brief


def delete(documents: Documents, key: str) -> None:
    store, as_stored = documents.services.store, documents.under(None)
    while True:
        head, clients = existing(key, store.head(key)), list[int]()
        if head.sync == "yjs":
            with suppress(StoreError):  # then it is damaged, or the deletion fails too
                head, clients = as_stored.read(key, _yjs_clients)
        if upkeep.delete_document(store, key, head, clients):
            break
    store.scrub()
    documents.replaced(key)


def _yjs_clients(document: AnyDocument) -> tuple[Head, list[int]]:
    from prosetree.collab.documents.yjs.document import YjsDocument
    from prosetree.yjs.updates import read_state_vector

    head = document.refresh()
    return head, list(read_state_vector(document.state_vector())) if isinstance(document, YjsDocument) else []


def erase_history(documents: Documents, key: str, before: int) -> None:
    if type(before) is not int:
        raise VersionError(f"a version must be a whole number, not {brief(before)}").within("before")

    def erase(document: AnyDocument) -> None:
        head = document.refresh()
        if 0 <= before <= head.oldest:
            return
        snapshot = compress(document.snapshot_at(document.version_or_latest(before)))
        [last] = document.entries(before - 1, before)
        if not upkeep.erase_history(document.store, key, head.origin, before, snapshot, last):
            raise OutdatedError(f"{document.name} was replaced")

    documents.under(None).read(key, erase)
    documents.services.store.scrub()
    documents.replaced(key)
