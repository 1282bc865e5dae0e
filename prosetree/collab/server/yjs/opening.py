"""Finding the document that a provider names, or creating it."""

from collections.abc import Collection

from prosetree.collab.authority import as_yjs
from prosetree.collab.documents.base import AnyDocument
from prosetree.collab.documents.names import escaped, stored_user, unescaped
from prosetree.collab.documents.snapshots import compress
from prosetree.collab.documents.yjs.document import refuse_old_copy
from prosetree.collab.errors import UnknownDocumentError
from prosetree.collab.server.access import Grant
from prosetree.collab.server.context import Context
from prosetree.collab.stores.rows import NO_SCHEMA, Head
from prosetree.errors import FormatError
from prosetree.yjs.updates import EMPTY_UPDATE


def open_for_provider(context: Context, key: str, grant: Grant, clients: Collection[int] | None) -> Head | None:
    """Return where a Yjs document stands. One that is not there is created blank, if the provider may write.

    An editor that still has a deleted document would upload it again. So such an id is only used anew once `clients`,
    those whose changes the provider has, are known. Until then the result is `None`.
    """
    store, schemas = context.authority.store, context.documents.services.schemas

    def look_up(document: AnyDocument) -> Head:
        head = as_yjs(document).refresh()
        refuse_old_copy(key, as_yjs(document).retired, clients or ())
        return head

    try:
        return context.documents.read(key, look_up)
    except UnknownDocumentError:
        if not grant.may_write:
            raise
    if "\n" in unescaped(key):  # no URL could name it, not even to delete it
        raise FormatError("a document id has no line feed")
    if retired := store.retired_clients(key):
        if clients is None:
            return None
        refuse_old_copy(key, retired, clients)
    digest = NO_SCHEMA
    if context.authority.schema:
        schemas.add(schema := schemas.for_new(context.authority.schema))
        digest = schema.digest
    fragment = None if context.fragment is None else escaped(context.fragment, "a fragment's name")
    store.create(key, Head(0, digest, "yjs", fragment, 0, 0), compress(EMPTY_UPDATE), stored_user(grant.user))
    return context.documents.read(key, look_up)
