"""Whole documents as JSON and as snapshots, written without holding up other threads."""

import threading
import time
import zlib
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor

from prosetree.collab.stores.base import Store, log
from prosetree.errors import FormatError, ProsetreeError
from prosetree.limits import paused_gc
from prosetree.schema import Node, Schema
from prosetree.schema.json_text import parse_json, write_json

_PIECE = 1_000
"""How many positions are written between two offers to let other threads run."""
_LARGE = 100_000
"""In a document that is n times this size, snapshots are n times as far apart, so a step's share of the cost stays."""


def document_json(doc: Node) -> str:
    """Return a document's JSON. One call of `json.dumps` would keep the interpreter to itself until it was done."""
    return "".join(_pieces(doc))


def _pieces(node: Node) -> Iterator[str]:
    if node.node_size <= _PIECE or node.is_text:
        yield write_json(node.to_json())
        return
    yield write_json(node.copy().to_json()).removesuffix("}") + ',"content":['
    written = 0
    for index, child in enumerate(node):
        if index:
            yield ","
        yield from _pieces(child)
        written += child.node_size
        if written > _PIECE:
            written = 0
            time.sleep(0)
    yield "]}"


def pack(doc: Node) -> bytes:
    """Return a snapshot: the document's JSON in UTF-8, compressed by zlib, whose checksum shows any damage."""
    return zlib.compress(document_json(doc).encode(), 1)


def unpack(schema: Schema, snapshot: bytes) -> Node:
    """Return the checked document in a snapshot."""
    try:
        text = zlib.decompress(snapshot).decode()
    except (zlib.error, UnicodeError) as error:
        raise FormatError(f"damaged: {error}") from None
    with paused_gc():
        doc = schema.node_from_json(parse_json(text))
        doc.check()
    return doc


class SnapshotWriter:
    """Writes snapshots in a thread of its own. They only shorten loading, so one that fails is logged and left out."""

    def __init__(self, store: Store, every: int) -> None:
        self._store = store
        self._every = every
        self._worker = ThreadPoolExecutor(1, "prosetree-snapshots")
        self._queued: set[str] = set()
        self._lock = threading.Lock()

    def write_if_due(self, key: str, version: int, doc: Node, last_version: int) -> bool:
        """Queue a snapshot if the last one is far enough back and none of this document is waiting. Return whether."""
        if version - last_version < self._every * max(1, doc.node_size // _LARGE):
            return False
        with self._lock:
            if key in self._queued:
                return False
            try:
                self._worker.submit(self._write, key, version, doc)
            except RuntimeError:  # the authority or the interpreter is shutting down, and the steps are stored
                return False
            self._queued.add(key)
            return True

    def _write(self, key: str, version: int, doc: Node) -> None:
        try:
            self._store.add_snapshot(key, version, pack(doc))
        except ProsetreeError as error:
            log.warning('prosetree: no snapshot of the document "%s" at version %d: %s', key, version, error)
        finally:
            with self._lock:
                self._queued.discard(key)

    def close(self) -> None:
        self._worker.shutdown()
