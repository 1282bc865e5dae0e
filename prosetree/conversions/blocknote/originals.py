"""The original values of a BlockNote block that the block schema cannot hold. They are kept in the prop `blocknote`.

The reader tries out what the writer would make of the block that it has read. Wherever that is not what came in, it
keeps a pair: what would be written, and the original. The writer gives an original back only while it would still
write the first, so what is kept never overrides an edit.

An `audio` block, for one, is read as a `file`, with the pair `"type": ["file", "audio"]`. It is written as `audio`
again; but once it has been made a paragraph, the pair no longer applies.
"""

from collections.abc import Mapping
from typing import Any

from prosetree.schema.values import same_value, thaw

PROP = "blocknote"


class Originals:
    """The pairs of one block or table cell, each under the name of the place that it is for."""

    def __init__(self, pairs: object = None) -> None:
        self._pairs: dict[str, Any] = {}
        if pairs is not None and isinstance(pairs, Mapping):
            self._pairs = {place: pair for place, pair in pairs.items() if isinstance(pair, list) and len(pair) == 2}

    def __contains__(self, place: str) -> bool:
        return place in self._pairs

    def places(self) -> list[str]:
        """Return the names of the places that have a pair."""
        return list(self._pairs)

    def keep(self, place: str, written: object, original: object) -> None:
        """Keep `original` for as long as the writer would put `written` at this place."""
        self._pairs[place] = [written, original]

    def keep_if_changed(self, place: str, written: object, original: object) -> None:
        """Keep `original` unless it is what would be written anyway."""
        if not same_value(written, original):
            self.keep(place, written, original)

    def holds(self, place: str, written: object) -> bool:
        """Tell whether an original was kept for `written`."""
        return place in self._pairs and same_value(self._pairs[place][0], written)

    def restore(self, place: str, written: Any) -> Any:
        """Return the original that was kept for `written`, or else `written`."""
        return thaw(self._pairs[place][1]) if self.holds(place, written) else written

    def as_props(self) -> dict[str, Any]:
        """Return the prop that holds the pairs, or no props if there are none."""
        return {PROP: self._pairs} if self._pairs else {}
