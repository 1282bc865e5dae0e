"""Ids, users and times on their way into a store and back."""

from datetime import UTC, datetime
from typing import overload

import attrs

from prosetree.collab.stores.rows import Entry, now
from prosetree.errors import FormatError, brief
from prosetree.plugins.collab import ClientId
from prosetree.schema.json_text import parse_json, write_json

MAX_ID_LENGTH = 256
_MAX_SAFE_NUMBER = 2**53


def escaped(name: object, what: str) -> str:
    """Return a name as the stores keep it: escaped as in JSON, since they cannot hold NUL or half a surrogate pair."""
    if not isinstance(name, str) or not 0 < len(name) <= MAX_ID_LENGTH:
        raise FormatError(f"{what} must be a string of 1 to {MAX_ID_LENGTH} characters, not {brief(name)}")
    return write_json(name)[1:-1]


@overload
def unescaped(stored: str) -> str: ...
@overload
def unescaped(stored: None) -> None: ...
def unescaped(stored: str | None) -> str | None:
    return parse_json(f'"{stored}"') if stored and "\\" in stored else stored


def document_key(doc_id: object) -> str:
    return escaped(doc_id, "a document id")


def stored_user(user: object) -> str | None:
    return None if user is None else escaped(user, "a user")


def moment(milliseconds: int | None) -> datetime | None:
    return None if milliseconds is None else datetime.fromtimestamp(milliseconds / 1000, UTC)


def checked_client_id(client_id: object) -> ClientId:
    """Return the id as it will read back, or raise a `FormatError` if a browser would not know it again."""
    if isinstance(client_id, str) and len(client_id) <= MAX_ID_LENGTH:
        return client_id if client_id.isascii() else str(parse_json(write_json(client_id)))
    if isinstance(client_id, int | float) and not isinstance(client_id, bool) and abs(client_id) <= _MAX_SAFE_NUMBER:
        return client_id
    raise FormatError(
        f"a client id must be a number up to 2**53 or a string of up to {MAX_ID_LENGTH} characters,"
        f" not {brief(client_id)}"
    )


@attrs.frozen
class Author:
    """Who makes a change: an editor, and the user behind it if that is known."""

    client_id: ClientId = attrs.field(converter=checked_client_id)
    user: str | None = None
    stored_client: str = attrs.field(init=False, eq=False, repr=False)
    stored_user: str | None = attrs.field(init=False, eq=False, repr=False)

    @stored_client.default
    def _client_as_stored(self) -> str:
        return write_json(self.client_id)

    @stored_user.default
    def _user_as_stored(self) -> str | None:
        return stored_user(self.user)

    def entry(self, content: str | bytes, time: int | None = None) -> Entry:
        return Entry(self.stored_client, content, self.stored_user, time or now())
