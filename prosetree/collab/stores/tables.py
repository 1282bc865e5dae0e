"""The tables, as the list of migrations that makes them. A new database goes through all of them, as an old one does.

Times are milliseconds since 1970. Ids, names and users are escaped as in JSON. `{bytes}` and `{clustered}` are filled
in by each store. Never change a migration that was released: add another, and samples in tests/samples.
"""

from prosetree.collab.errors import StoreError

_VERSION_1 = (
    "CREATE TABLE prosetree_format (version INTEGER NOT NULL)",
    "INSERT INTO prosetree_format VALUES (1)",
    "CREATE TABLE prosetree_schemas (digest TEXT PRIMARY KEY, spec TEXT NOT NULL)",
    "CREATE TABLE prosetree_documents (id TEXT PRIMARY KEY, version BIGINT NOT NULL, schema TEXT NOT NULL)",
    "CREATE TABLE prosetree_steps (document TEXT NOT NULL, version BIGINT NOT NULL, client TEXT NOT NULL,"
    " step TEXT NOT NULL, PRIMARY KEY (document, version)) {clustered}",
    "CREATE TABLE prosetree_snapshots (document TEXT NOT NULL, version BIGINT NOT NULL, content {bytes} NOT NULL,"
    " PRIMARY KEY (document, version))",
)

# Neither database rewrites a table to add a column, so this takes no longer for a long log than for a short one.
_VERSION_2 = (
    # `Head` explains these four.
    "ALTER TABLE prosetree_documents ADD COLUMN sync TEXT NOT NULL DEFAULT 'steps'",
    "ALTER TABLE prosetree_documents ADD COLUMN fragment TEXT",
    "ALTER TABLE prosetree_documents ADD COLUMN origin BIGINT NOT NULL DEFAULT 0",
    "ALTER TABLE prosetree_documents ADD COLUMN oldest BIGINT NOT NULL DEFAULT 0",
    # Who made the oldest version, and when; and when the newest was made.
    "ALTER TABLE prosetree_documents ADD COLUMN oldest_author TEXT",
    "ALTER TABLE prosetree_documents ADD COLUMN oldest_time BIGINT",
    "ALTER TABLE prosetree_documents ADD COLUMN changed_at BIGINT",
    # Since when `on_change` is owed a call, and until when one process has claimed it or all must wait to try again.
    "ALTER TABLE prosetree_documents ADD COLUMN unreported_since BIGINT",
    "ALTER TABLE prosetree_documents ADD COLUMN reporting_until BIGINT",
    "CREATE INDEX prosetree_unreported ON prosetree_documents (unreported_since) WHERE unreported_since IS NOT NULL",
    # The one client that may write until `turn_until`, because others have overtaken it too often.
    "ALTER TABLE prosetree_documents ADD COLUMN turn_client TEXT",
    "ALTER TABLE prosetree_documents ADD COLUMN turn_until BIGINT",
    "ALTER TABLE prosetree_steps ADD COLUMN author TEXT",
    "ALTER TABLE prosetree_steps ADD COLUMN time BIGINT",
    # Set for the snapshots from before a move to another schema.
    "ALTER TABLE prosetree_snapshots ADD COLUMN schema TEXT",
    # A Yjs document's log: a row for each new update, and older ones compressed in runs after `start` up to `version`.
    "CREATE TABLE prosetree_updates (document TEXT NOT NULL, version BIGINT NOT NULL, client TEXT NOT NULL,"
    " content {bytes} NOT NULL, author TEXT, time BIGINT, PRIMARY KEY (document, version)) {clustered}",
    "CREATE TABLE prosetree_update_packs (document TEXT NOT NULL, version BIGINT NOT NULL, start BIGINT NOT NULL,"
    " content {bytes} NOT NULL, PRIMARY KEY (document, version))",
    # What each request with an idempotency key did.
    "CREATE TABLE prosetree_receipts (document TEXT NOT NULL, key TEXT NOT NULL, version BIGINT NOT NULL,"
    " request TEXT NOT NULL, outcome TEXT NOT NULL, PRIMARY KEY (document, key))",
    # The user whom each client id belongs to.
    "CREATE TABLE prosetree_clients (document TEXT NOT NULL, client TEXT NOT NULL, author TEXT NOT NULL,"
    " PRIMARY KEY (document, client)) {clustered}",
    # The Yjs clients that wrote to a document which was deleted. Whoever has their edits has a copy of it.
    "CREATE TABLE prosetree_retired_clients (document TEXT NOT NULL, client BIGINT NOT NULL,"
    " PRIMARY KEY (document, client)) {clustered}",
    "CREATE TABLE prosetree_version_names (document TEXT NOT NULL, name TEXT NOT NULL, version BIGINT NOT NULL,"
    " author TEXT, time BIGINT NOT NULL, PRIMARY KEY (document, name))",
    "UPDATE prosetree_format SET version = 2",
)

_MIGRATIONS = (_VERSION_1, _VERSION_2)
FORMAT_VERSION = len(_MIGRATIONS)


def migration_from(found: object) -> list[str]:
    """Return the statements that a database of the format `found` needs, 0 being one without tables."""
    if type(found) is not int or not 0 <= found <= FORMAT_VERSION:
        raise StoreError(
            f"the database has format version {found}, and this release reads versions up to {FORMAT_VERSION};"
            " upgrade prosetree to open it"
        )
    return [statement for migration in _MIGRATIONS[found:] for statement in migration]
