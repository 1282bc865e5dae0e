"""Editing documents together, through ProseMirror's steps or through Yjs.

Start with `authority`, which puts each document's changes in one order. It works on open `documents/`, which `stores/`
keeps in a database. `server/` is the ASGI app, `client/` joins a server from Python, and `protocol/` has the messages.
"""

from prosetree.collab.authority import Authority, Batch, EditResult, Revision
from prosetree.collab.client import Client
from prosetree.collab.documents.steps.batches import StoredStep
from prosetree.collab.errors import (
    DocumentExistsError,
    StaleVersionError,
    StoreError,
    SyncError,
    UnknownDocumentError,
    VersionError,
    VetoError,
)
from prosetree.collab.protocol.steps import Cursor
from prosetree.collab.stores import open_store
from prosetree.collab.stores.base import Store
from prosetree.moved import keep_old_paths

__all__ = [
    "Authority",
    "Batch",
    "Client",
    "Cursor",
    "DocumentExistsError",
    "EditResult",
    "Revision",
    "StaleVersionError",
    "Store",
    "StoreError",
    "StoredStep",
    "SyncError",
    "UnknownDocumentError",
    "VersionError",
    "VetoError",
    "open_store",
]

keep_old_paths(
    __name__,
    {
        "document": "documents.steps.document",
        "extras": "stores",  # for `needs_extra`, which has left this package
        "rebasing": "documents.steps.rebasing",
        "resending": "documents.steps.resending",
        "schemas": "documents.schemas",
        "snapshots": "documents.snapshots",
        "steps": "documents.steps.batches",
        "watching": "documents.watching",
    },
)
