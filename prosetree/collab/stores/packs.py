"""Compacting a Yjs document's log: a run of updates becomes one compressed row, from which each can still be read.

A pack is zlib's compression of a line of JSON, with `[client, length, author, time]` for each update, and then the
updates' bytes.
"""

import itertools
import json
import zlib
from collections.abc import Sequence

from prosetree.collab.errors import StoreError
from prosetree.collab.stores.rows import Entry


def pack_entries(entries: Sequence[Entry]) -> bytes:
    index = json.dumps([entry._replace(content=len(entry.content)) for entry in entries], separators=(",", ":"))
    return zlib.compress(b"".join([index.encode(), b"\n", *(entry.content for entry in entries)]))


def unpack_entries(pack: bytes) -> list[Entry]:
    try:
        index, _, contents = zlib.decompress(pack).partition(b"\n")
    except zlib.error as error:
        raise StoreError(f"a pack of Yjs updates is damaged: {error}") from None
    entries = [Entry(*fields) for fields in json.loads(index)]
    ends = itertools.accumulate(entry.content for entry in entries)
    return [each._replace(content=contents[end - each.content : end]) for each, end in zip(entries, ends, strict=True)]
