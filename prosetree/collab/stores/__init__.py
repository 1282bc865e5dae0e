"""The databases that keep documents, and the URLs that name them.

Start with `tables`, and `base` for the queries. `sqlite` and `postgres` add what differs, and `rows` has the values.
"""

from prosetree.collab.errors import StoreError
from prosetree.collab.stores.base import Store
from prosetree.collab.stores.sqlite import SQLiteStore
from prosetree.extras import needs_extra


def open_store(url: str) -> Store:
    """Open a database, and create prosetree's tables in it, or bring those of an earlier release up to date.

    `url` is "sqlite:///relative.db", "sqlite:////absolute.db", "sqlite:///:memory:" or "postgresql://user@host/name".
    """
    scheme, _, rest = url.partition("://") if isinstance(url, str) else ("", "", "")
    if scheme == "sqlite" and rest.startswith("/") and rest[1:]:
        return SQLiteStore(rest[1:])
    if scheme in ("postgresql", "postgres"):
        with needs_extra("postgres", "the PostgreSQL store"):
            from prosetree.collab.stores.postgres import PostgresStore
        return PostgresStore(url)
    # The URL is not quoted, as it may hold a password.
    raise StoreError("a store's URL must be like sqlite:///docs.db or postgresql://user@host/name")
