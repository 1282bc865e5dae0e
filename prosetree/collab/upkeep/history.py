"""A document's log as a person wants to see it: one entry for each spell of work."""

from collections.abc import Iterator

from prosetree.collab.documents.base import AnyDocument
from prosetree.collab.documents.names import escaped, moment, stored_user, unescaped
from prosetree.collab.errors import VersionError
from prosetree.collab.records import HistoryEntry, NamedVersion
from prosetree.collab.stores import upkeep
from prosetree.collab.stores.rows import Entry
from prosetree.errors import brief
from prosetree.schema.json_text import parse_json

_PAUSE_MILLISECONDS = 5 * 60_000
_LONGEST_SPELL = 10_000
"""Bounds how much of the log one entry makes us read."""
_PAGE = 1_000


def history(document: AnyDocument, before: int | None) -> Iterator[HistoryEntry]:
    """Yield the spells that led to versions before `before`, the newest first, and last the oldest version itself."""
    head = document.refresh()
    names: dict[int, list[str]] = {}
    for each in named_versions(document):
        names.setdefault(each.version, []).append(each.name)
    end = head.version if before is None else min(before - 1, head.version)

    def spell(first: int, last: int, entry: Entry) -> HistoryEntry:
        client_id = parse_json(entry.client) if entry.client else None
        return HistoryEntry(
            first, last, unescaped(entry.author), client_id, moment(entry.time), tuple(names.get(last, ()))
        )

    newest = following = None
    for version, entry in _backwards(document, head.oldest, end):
        if newest and following and (version in names or end - version >= _LONGEST_SPELL or _ends(entry, following)):
            yield spell(version + 1, end, newest)
            newest, end = None, version
        newest, following = newest or entry, entry
    if newest:
        yield spell(head.oldest + 1, end, newest)
    if end >= head.oldest:
        yield spell(head.oldest, head.oldest, Entry("", None, *upkeep.oldest_entry(document.store, document.key)))


def _backwards(document: AnyDocument, start: int, end: int) -> Iterator[tuple[int, Entry]]:
    for last in range(end, start, -_PAGE):
        first = max(last - _PAGE, start)
        yield from reversed(list(enumerate(document.entries(first, last), first + 1)))


def _ends(entry: Entry, following: Entry) -> bool:
    """Tell whether a spell ends with `entry`: someone else comes next, or a pause."""
    if entry.author != following.author or (entry.author is None and entry.client != following.client):
        return True
    return (following.time or 0) - (entry.time or 0) > _PAUSE_MILLISECONDS


def named_versions(document: AnyDocument) -> list[NamedVersion]:
    document.refresh()
    rows = upkeep.version_names(document.store, document.key)
    return [NamedVersion(unescaped(name), version, unescaped(user), moment(time)) for name, version, user, time in rows]


def name_version(document: AnyDocument, name: str, version: int | None, user: str | None) -> NamedVersion:
    stored, version = escaped(name, "a version's name"), document.version_or_latest(version)
    time = upkeep.name_version(document.store, document.key, stored, version, stored_user(user))
    if time is None:
        raise VersionError(f"{document.name} has no version {version} any more")
    return NamedVersion(name, version, user, moment(time))


def remove_version_name(document: AnyDocument, name: str) -> None:
    if not upkeep.remove_version_name(document.store, document.key, escaped(name, "a version's name")):
        raise _unknown_name(document, name)


def version_named(document: AnyDocument, name: str) -> int:
    for each in named_versions(document):
        if each.name == name:
            return each.version
    raise _unknown_name(document, name)


def _unknown_name(document: AnyDocument, name: str) -> VersionError:
    return VersionError(f"{document.name} has no version named {brief(name)}")
