"""Telling the caller where the two sides of a merge disagree, and letting the caller decide."""

import logging
from collections.abc import Callable
from typing import Any, Literal, TypeAlias

import attrs

from prosetree.errors import ProsetreeError, brief
from prosetree.schema.values import thaw

_log = logging.getLogger("prosetree")

ConflictKind: TypeAlias = Literal["text", "deletion", "move", "attrs", "marks", "structure", "suggestion"]
Outcome: TypeAlias = Literal["current", "new", "both"]

_DESCRIPTIONS = {
    "text": "both sides changed the same words",
    "deletion": "one side deleted what the other changed",
    "move": "the two sides put the same content in different places",
    "attrs": "both sides changed a block's type or the same attribute",
    "marks": "the two sides gave the same words marks that exclude each other",
    "structure": "the two sides' changes to a block do not fit together",
    "suggestion": "the change cannot be suggested here, or not beside an earlier suggestion",
}


@attrs.define(auto_exc=True, str=False)
class Conflict(ProsetreeError):
    """A place where both sides of a merge changed the same thing. Raise it from `on_conflict` to refuse the merge.

    `from_` and `to` are the place in the current document, before the merge, and `block_id` is the id of the nearest
    node around it that has one. `base`, `current` and `new` are the three versions of the thing: its text, or for the
    kinds "attrs", "marks" and "structure" a JSON value. `kept` is the side that stands unless `on_conflict` returns
    "current" or "new".

    The kind "suggestion" offers no choice. It tells of a change that was left out because it cannot be suggested, if
    `kept` is "current", and otherwise of an earlier suggestion that had to be withdrawn.
    """

    kind: ConflictKind
    """What both changed: "text", "deletion", "move", "attrs", "marks", "structure" or "suggestion"."""
    from_: int
    to: int
    block_id: str | None
    base: Any
    current: Any
    new: Any
    kept: Outcome

    def to_json(self) -> dict[str, Any]:
        """Return the conflict as the server sends it."""
        place = {"kind": self.kind, "from": self.from_, "to": self.to, "blockId": self.block_id}
        return place | {name: thaw(getattr(self, name)) for name in ("base", "current", "new", "kept")}

    def __str__(self) -> str:
        place = f"position {self.from_}" if self.block_id is None else f"block {self.block_id}"
        versions = f"base {brief(self.base)}, current {brief(self.current)}, new {brief(self.new)}"
        return f"{place}: {_DESCRIPTIONS[self.kind]} ({versions}); kept: {self.kept}"


OnConflict: TypeAlias = Callable[[Conflict], object]


class Referee:
    """Hands one merge's conflicts to `on_conflict`, or to the log if there is none."""

    def __init__(self, on_conflict: OnConflict | None) -> None:
        if on_conflict is not None and not callable(on_conflict):
            raise ProsetreeError(f"on_conflict must be a function that takes a conflict, not {brief(on_conflict)}")
        self._on_conflict = on_conflict

    def decide(self, conflict: Conflict) -> Outcome:
        """Return the side that stands, which the conflict's `kept` then says too."""
        if self._on_conflict is None:
            _log.warning("prosetree: %s", conflict)
            return conflict.kept
        answer = self._on_conflict(conflict)
        if conflict.kind == "suggestion":
            return conflict.kept
        if answer in ("current", "new"):
            conflict.kept = "current" if answer == "current" else "new"
        elif isinstance(answer, str) and answer != conflict.kept:
            raise ProsetreeError(f'on_conflict must return "current", "new" or None, not {brief(answer)}')
        return conflict.kept
