"""Whose turn it is among the threads that submit to one document."""

import threading
import time
from collections import deque

_QUICK_SECONDS = 0.05
"""A client that comes back from a refusal in this time is a loop in this process, and worth waiting for."""
_LONGEST_SECONDS = 1.0
_REMEMBERED_CLIENTS = 1_000


class ThreadTurns:
    """A queue in which a client that was told to rebase keeps its turn, if it came straight back the last time.

    With a plain lock, each commit makes the batches of all who wait stale, and they all rebase and queue again: fifty
    threads pay for up to fifty refusals a step, and some never get through. Here they pay for one. Only every other
    refusal keeps the turn, so that nobody can hold it for long.

    The document's lock keeps writers apart, not this. So a turn that takes too long is simply passed over.
    """

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._waiting: deque[threading.Condition] = deque()
        self._thread: int | None = None
        self._kept_for: str | None = None
        self._until = 0.0
        self._refused_at: dict[str, float] = {}
        self._quick: set[str] = set()

    def take(self, client: str) -> bool:
        """Wait for the turn. Return whether the client would keep it after a refusal."""
        with self._lock:
            now = time.monotonic()
            if (refused_at := self._refused_at.pop(client, None)) is not None:
                (self._quick.add if now - refused_at < _QUICK_SECONDS else self._quick.discard)(client)
            was_kept = self._kept_for == client
            is_nested = self._thread == threading.get_ident()  # a veto that writes
            if not (was_kept or is_nested) and (self._waiting or now < self._until):
                self._wait()
            self._thread, self._kept_for = threading.get_ident(), None
            self._until = time.monotonic() + _LONGEST_SECONDS
            return client in self._quick and not was_kept

    def _wait(self) -> None:
        """Only the first in the queue watches the clock, and only it is woken when a turn ends."""
        self._waiting.append(woken := threading.Condition(self._lock))
        try:
            while self._waiting[0] is not woken:
                woken.wait()
            while (left := self._until - time.monotonic()) > 0:
                woken.wait(min(left, _QUICK_SECONDS))
        finally:
            self._waiting.remove(woken)
            self._wake_next()

    def end(self, client: str, *, is_refused: bool, may_keep: bool) -> None:
        with self._lock:
            if is_refused:
                if len(self._refused_at) + len(self._quick) >= _REMEMBERED_CLIENTS:
                    self._refused_at, self._quick = {}, set()
                self._refused_at[client] = time.monotonic()
            if self._thread != threading.get_ident():
                return
            self._thread = None
            if is_refused and may_keep and self._waiting:
                self._kept_for, self._until = client, time.monotonic() + _QUICK_SECONDS
            else:
                self._until = 0.0
                self._wake_next()

    def _wake_next(self) -> None:
        if self._waiting:
            self._waiting[0].notify()
