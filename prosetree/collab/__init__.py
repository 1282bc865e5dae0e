"""Editing documents together, through ProseMirror's steps or through Yjs.

Start with `authority`, which puts each document's changes in one order. It works on open `documents/`, which `stores/`
keeps in a database, and `upkeep/` lists, erases and moves. `server/` is the ASGI app, `client/` joins a server from
Python, and `protocol/` has the messages between them.
"""

import prosetree.plugins  # noqa: F401 (before its modules, or two threads can deadlock)
from prosetree.collab.async_authority import AsyncAuthority
from prosetree.collab.authority import Authority
from prosetree.collab.client import Client
from prosetree.collab.errors import (
    ClientIdError,
    DocumentExistsError,
    MissingBaseError,
    StaleVersionError,
    StoreError,
    SyncError,
    UnknownDocumentError,
    VersionError,
    VetoError,
)
from prosetree.collab.protocol.steps import Cursor
from prosetree.collab.records import (
    Batch,
    DocumentInfo,
    EditResult,
    HistoryEntry,
    NamedVersion,
    Revision,
    SchemaMove,
    StoredStep,
    StoredUpdate,
)
from prosetree.collab.stores import open_store
from prosetree.collab.stores.base import Store
from prosetree.moved import keep_old_paths

__all__ = [
    "AsyncAuthority",
    "Authority",
    "Batch",
    "Client",
    "ClientIdError",
    "Cursor",
    "DocumentExistsError",
    "DocumentInfo",
    "EditResult",
    "HistoryEntry",
    "MissingBaseError",
    "NamedVersion",
    "Revision",
    "SchemaMove",
    "StaleVersionError",
    "Store",
    "StoreError",
    "StoredStep",
    "StoredUpdate",
    "SyncError",
    "UnknownDocumentError",
    "VersionError",
    "VetoError",
    "open_store",
]

keep_old_paths(
    __name__,
    {
        "document": "documents.base documents.names",
        "extras": "stores",  # for `needs_extra`, which has left this package
        "rebasing": "documents.edits",
        "resending": "documents.steps.resending",
        "schemas": "documents.schemas",
        "snapshots": "documents.snapshots",
        "steps": "documents.steps.batches documents.names records",
        "watching": "documents.watching",
    },
)
