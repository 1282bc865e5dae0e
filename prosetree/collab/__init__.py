"""Editing documents together: the authority, its stores, and a client. The ASGI app is in `prosetree.collab.server`."""

from prosetree.collab.authority import Authority, Batch, EditResult, Revision
from prosetree.collab.client import Client
from prosetree.collab.errors import (
    DocumentExistsError,
    StaleVersionError,
    StoreError,
    SyncError,
    UnknownDocumentError,
    VersionError,
    VetoError,
)
from prosetree.collab.protocol import Cursor
from prosetree.collab.steps import StoredStep
from prosetree.collab.stores import open_store
from prosetree.collab.stores.base import Store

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
