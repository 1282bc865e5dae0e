"""The last changes of a document, so that those who are nearly up to date need not ask the database."""

from collections.abc import Iterable, Sequence
from typing import Generic, TypeVar

from prosetree.collab.records import Change, StoredStep, StoredUpdate

AnyChange = TypeVar("AnyChange", StoredStep, StoredUpdate)

_KEPT_CHANGES = 512
_KEPT_BYTES = 500_000
_MOST_AWAITED_CHANGES = 20_000
_MOST_AWAITED_BYTES = 5_000_000


def size_of(change: Change) -> int:
    return len(change.json if isinstance(change, StoredStep) else change.update)


class RecentChanges(Generic[AnyChange]):
    """A run of changes that ends at `version`. It is not safe in threads."""

    def __init__(self, version: int) -> None:
        self.version = version
        self.bytes = 0
        self._changes: list[AnyChange] = []

    def __len__(self) -> int:
        return len(self._changes)

    def add(self, changes: Sequence[AnyChange]) -> None:
        """Take those that are new of a run of changes. If it leaves a gap, all before the gap is forgotten."""
        if changes and (new := changes[max(self.version + 1 - changes[0].version, 0) :]):
            if new[0].version > self.version + 1:
                self._changes, self.bytes = [], 0
            self._changes += new
            self.bytes += sum(map(size_of, new))
            self.version = new[-1].version

    @property
    def is_long(self) -> bool:
        return len(self._changes) > 2 * _KEPT_CHANGES or self.bytes > 2 * _KEPT_BYTES

    def trim(self, readers: Iterable[int] = ()) -> None:
        """Forget the oldest changes, but within wider bounds not those that are awaited.

        `readers` are the versions that connections have been sent. After a burst, each of them would otherwise read and
        parse the same changes from the database, which makes the server slowest when it is busiest.
        """
        slowest = min((each for each in readers if self.version - each <= _MOST_AWAITED_CHANGES), default=self.version)
        count = 0
        for change in self._changes:
            if change.version > slowest:
                is_kept = self.bytes <= _MOST_AWAITED_BYTES
            else:
                is_kept = len(self._changes) - count <= _KEPT_CHANGES and self.bytes <= _KEPT_BYTES
            if is_kept:
                break
            count += 1
            self.bytes -= size_of(change)
        del self._changes[:count]

    def since(self, version: int, most: int | None = None) -> list[AnyChange] | None:
        """Return the changes after `version`, or `None` if it is forgotten or not yet reached."""
        first = len(self._changes) - (self.version - version)
        if not 0 <= first <= len(self._changes):
            return None
        return self._changes[first : None if most is None else first + most]
