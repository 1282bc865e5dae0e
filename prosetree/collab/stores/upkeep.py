"""The queries of an operator's work: listing, deleting, erasing, naming versions and moving to another schema."""

from collections.abc import Collection
from typing import Any

from prosetree.collab.stores.base import Store, lock_document
from prosetree.collab.stores.packs import pack_entries, unpack_entries
from prosetree.collab.stores.rows import Entry, Head, Transaction, now

_LOGS = ("prosetree_steps", "prosetree_updates", "prosetree_update_packs")
_OTHERS = ("prosetree_snapshots", "prosetree_version_names", "prosetree_receipts", "prosetree_clients")


def list_documents(store: Store, prefix: str, after: str, limit: int) -> list[Any]:
    """Return the key, version, sync and time of the last change of the next documents."""
    return store.read(
        "SELECT id, version, sync, changed_at FROM prosetree_documents"
        " WHERE id > ? AND sync != 'deleted' AND substr(id, 1, CAST(? AS INTEGER)) = ? ORDER BY id LIMIT ?",
        *(after, len(prefix), prefix, limit),
    )


def delete_document(store: Store, key: str, seen: Head, yjs_clients: Collection[int]) -> bool:
    """Remove all of a document but its id and version. Return `False` if it has changed in a way that matters."""

    def work(transaction: Transaction) -> bool:
        head = lock_document(transaction, key)
        if not head or head.origin != seen.origin or (head.sync == "yjs" and head.version != seen.version):
            return False
        for table in *_LOGS, *_OTHERS:
            transaction.execute(f"DELETE FROM {table} WHERE document = ?", key)
        transaction.execute_many(
            "INSERT INTO prosetree_retired_clients VALUES (?, ?) ON CONFLICT DO NOTHING",
            [(key, client) for client in yjs_clients],
        )
        transaction.execute(
            "UPDATE prosetree_documents SET version = version + 1, origin = version + 1, oldest = version + 1,"
            f" sync = 'deleted', fragment = NULL, oldest_author = NULL, turn_client = NULL, {store.changed}"
            " WHERE id = ?",
            key,
        )
        store.notify(transaction, key)
        return True

    return store.write(work)


def erase_history(store: Store, key: str, origin: int, version: int, snapshot: bytes, last: Entry) -> bool:
    """Make `version`, to which `last` led, the oldest. Return `False` if the document has been replaced."""

    def work(transaction: Transaction) -> bool:
        head = lock_document(transaction, key)
        if not head or head.origin != origin:
            return False
        if version <= head.oldest:
            return True
        place, up_to = (key, version), "WHERE document = ? AND version <= ?"
        query = f"SELECT schema FROM prosetree_snapshots {up_to} ORDER BY version DESC LIMIT 1"
        [[schema]] = transaction.query(query, *place) or [[None]]
        for table in *_LOGS, "prosetree_snapshots":
            transaction.execute(f"DELETE FROM {table} {up_to}", *place)
        transaction.execute("INSERT INTO prosetree_snapshots VALUES (?, ?, ?, ?)", *place, snapshot, schema)
        across = "WHERE document = ? AND start < ?"
        for start, pack in transaction.query(f"SELECT start, content FROM prosetree_update_packs {across}", *place):
            rest = pack_entries(unpack_entries(pack)[version - start :])
            transaction.execute(
                f"UPDATE prosetree_update_packs SET start = ?, content = ? {across}", version, rest, *place
            )
        transaction.execute("DELETE FROM prosetree_version_names WHERE document = ? AND version < ?", *place)
        # The keys stay, so that nothing is applied twice. What a request found in conflict is old text.
        transaction.execute(f"UPDATE prosetree_receipts SET outcome = '{{}}' {up_to}", *place)
        transaction.execute(
            "UPDATE prosetree_documents SET oldest = ?, oldest_author = ?, oldest_time = ? WHERE id = ?",
            *(version, last.author, last.time, key),
        )
        return True

    return store.write(work)


def oldest_entry(store: Store, key: str) -> tuple[str | None, int | None]:
    """Return who made the oldest version, and when."""
    [[author, time]] = store.read("SELECT oldest_author, oldest_time FROM prosetree_documents WHERE id = ?", key)
    return author, time


def version_names(store: Store, key: str) -> list[Any]:
    """Return the name, version, author and time of each named version, the newest first."""
    query = "SELECT name, version, author, time FROM prosetree_version_names WHERE document = ?"
    return store.read(f"{query} ORDER BY version DESC, name", key)


def name_version(store: Store, key: str, name: str, version: int, author: str | None) -> int | None:
    """Give a version a name, which another may have had. Return the time, or `None` if the version is gone."""

    def work(transaction: Transaction) -> int | None:
        head, time = lock_document(transaction, key), now()
        if not head or version < head.oldest:
            return None
        transaction.execute("DELETE FROM prosetree_version_names WHERE document = ? AND name = ?", key, name)
        transaction.execute(
            "INSERT INTO prosetree_version_names VALUES (?, ?, ?, ?, ?)", key, name, version, author, time
        )
        return time

    return store.write(work)


def remove_version_name(store: Store, key: str, name: str) -> bool:
    statement = "DELETE FROM prosetree_version_names WHERE document = ? AND name = ?"
    return store.write(lambda transaction: transaction.execute(statement, key, name) > 0)


def move_to_schema(store: Store, key: str, seen: Head, schema: str, entry: Entry, snapshot: bytes) -> bool:
    """Add a version under another schema, from which the log starts anew. Return `False` if others came first."""

    def work(transaction: Transaction) -> bool:
        head, version = lock_document(transaction, key), seen.version + 1
        if not head or head.version != seen.version:
            return False
        statement = "UPDATE prosetree_snapshots SET schema = ? WHERE document = ? AND schema IS NULL"
        transaction.execute(statement, head.schema, key)
        transaction.execute("INSERT INTO prosetree_snapshots VALUES (?, ?, ?, NULL)", key, version, snapshot)
        table = "prosetree_steps" if head.sync == "steps" else "prosetree_updates"
        transaction.execute(f"INSERT INTO {table} VALUES (?, ?, ?, ?, ?, ?)", key, version, *entry)
        statement = f"UPDATE prosetree_documents SET version = ?, origin = ?, schema = ?, {store.changed} WHERE id = ?"
        transaction.execute(statement, version, version, schema, key)
        store.notify(transaction, key)
        return True

    return store.write(work)
