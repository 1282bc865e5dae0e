"""The last steps of a document, where the event loop can read them without waiting."""

from prosetree.collab.documents.steps.batches import StoredStep

KEPT = 1_000


class RecentSteps:
    def __init__(self, version: int) -> None:
        self.version = version
        self._steps: list[StoredStep] = []

    def add(self, steps: list[StoredStep]) -> None:
        """Take those that are new of some steps that leave no gap."""
        new = [stored for stored in steps if stored.version > self.version]
        self._steps += new
        self.version += len(new)

    @property
    def is_long(self) -> bool:
        return len(self._steps) > 2 * KEPT

    def trim(self) -> None:
        del self._steps[:-KEPT]

    def since(self, version: int, most: int | None = None) -> list[StoredStep] | None:
        """Return the steps after `version`, or `None` if it is forgotten or not yet reached."""
        first = len(self._steps) - (self.version - version)
        if not 0 <= first <= len(self._steps):
            return None
        return self._steps[first : None if most is None else first + most]
