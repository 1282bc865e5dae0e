"""Whole documents as JSON and as snapshots, written without holding up other threads."""

import threading
import time
import zlib
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from typing import TypeAlias

from prosetree.collab.forks import ForkAware
from prosetree.collab.stores.base import Store, log
from prosetree.errors import FormatError, ProsetreeError
from prosetree.schema import Fragment, Node
from prosetree.schema.writer import node_to_text

_PIECE = 4_000
"""How many positions are written between two offers to let other threads run."""
_MOST_WAITING = 100
"""A snapshot that waits keeps its document in memory."""

MakeSnapshot: TypeAlias = Callable[[], tuple[int, bytes]]
"""Returns a version and the document at it: its JSON in UTF-8, or the whole state of its Y.Doc."""


def document_json(doc: Node) -> str:
    """Return a document's JSON. One call of `json.dumps` would keep the interpreter to itself until it was done."""
    return "".join(_pieces(doc))


def _pieces(node: Node) -> Iterator[str]:
    if node.node_size <= _PIECE or node.is_text:
        yield node_to_text(node)
        return
    yield node_to_text(node.copy()).removesuffix("}") + ',"content":['
    holder = node.mark(()).copy()
    start = len(node_to_text(holder)) + len('"content":[')
    for index, run in enumerate(_runs(node)):
        if index:
            yield ","
        if len(run) == 1:
            yield from _pieces(run[0])
        else:  # a call for each would cost more than the writing does
            yield node_to_text(holder.copy(Fragment.from_array(run)))[start : -len("]}")]
        time.sleep(0)
    yield "]}"


def _runs(node: Node) -> Iterator[list[Node]]:
    """Yield a node's children in runs that each make a piece. One that is larger has a run to itself."""
    run, size = list[Node](), 0
    for child in node:
        if run and size + child.node_size > _PIECE:
            yield run
            run, size = [], 0
        run.append(child)
        size += child.node_size
    yield run


def compress(content: bytes) -> bytes:
    """Return a snapshot as it is stored: compressed by zlib, whose checksum shows any damage."""
    return zlib.compress(content, 1)


def decompress(snapshot: bytes) -> bytes:
    try:
        return zlib.decompress(snapshot)
    except zlib.error as error:
        raise FormatError(f"damaged: {error}") from None


class SnapshotWriter(ForkAware):
    """Writes snapshots in a thread of its own. They only shorten loading, so one that fails is logged and left out."""

    def __init__(self, store: Store, every: int) -> None:
        self.every = every
        self._store = store
        super().__init__()

    def _reset(self) -> None:
        self._worker = ThreadPoolExecutor(1, "prosetree-snapshots")
        self._queued: set[str] = set()
        self._lock = threading.Lock()

    def queue(self, key: str, make: MakeSnapshot, *, packs_updates: bool) -> bool:
        """Queue a snapshot, unless one of this document or too many others are waiting. Return whether."""
        with self._lock:
            if key in self._queued or len(self._queued) >= _MOST_WAITING:
                return False
            try:
                self._worker.submit(copy_context().run, self._write, key, make, packs_updates)
            except RuntimeError:  # the authority or the interpreter is shutting down, and the changes are stored
                return False
            self._queued.add(key)
            return True

    def _write(self, key: str, make: MakeSnapshot, packs_updates: bool) -> None:
        try:
            version, content = make()
            self._store.add_snapshot(key, version, compress(content))
            if packs_updates:
                self._store.pack_updates(key, version)
        except ProsetreeError as error:
            log.warning('prosetree: no snapshot of the document "%s": %s', key, error)
        finally:
            with self._lock:
                self._queued.discard(key)

    def close(self) -> None:
        self._worker.shutdown()
