"""What a block of BlockNote's has and the tree lacks. It rides in the foreign prop `blocknote`.

The reader tries out what the writer would make of the tree's block. Wherever that is not what came in, it keeps a pair:
what would be written, and the original. The writer gives an original back only while it would still write the first,
so what is kept never overrides an edit.
"""

from collections.abc import Mapping
from typing import Any

from prosetree.schema.values import same_value, thaw

PROP = "blocknote"


class Carried:
    """The pairs of one block or table cell, each under the name of the place that it is for."""

    def __init__(self, pairs: object = None) -> None:
        self._pairs: dict[str, Any] = {}
        if isinstance(pairs, Mapping):
            self._pairs = {place: pair for place, pair in pairs.items() if isinstance(pair, list) and len(pair) == 2}

    def __contains__(self, place: str) -> bool:
        return place in self._pairs

    def places(self) -> list[str]:
        return list(self._pairs)

    def keep(self, place: str, written: object, original: object) -> None:
        self._pairs[place] = [written, original]

    def keep_if_changed(self, place: str, written: object, original: object) -> None:
        if not same_value(written, original):
            self.keep(place, written, original)

    def holds(self, place: str, written: object) -> bool:
        """Tell whether an original was kept for `written`."""
        return place in self._pairs and same_value(self._pairs[place][0], written)

    def restore(self, place: str, written: Any) -> Any:
        """Return the original that was kept for `written`, or else `written`."""
        return thaw(self._pairs[place][1]) if self.holds(place, written) else written

    def as_props(self) -> dict[str, Any]:
        return {PROP: self._pairs} if self._pairs else {}
