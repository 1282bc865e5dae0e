"""Marks, such as emphasis or a link, and the sorted sets in which nodes carry them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, ClassVar

import attrs

from prosetree.arguments import described, wrong_argument
from prosetree.errors import ArgumentError
from prosetree.schema.attributes import Attrs
from prosetree.schema.values import Immutable, same_value, thaw

if TYPE_CHECKING:
    from prosetree.schema.schema import Schema
    from prosetree.schema.types import MarkType


@attrs.frozen(eq=False, repr=False)
class Mark(Immutable):
    """A mark of some type with its attributes. Make one with `Schema.mark` or `MarkType.create`."""

    type: MarkType
    attrs: Attrs

    none: ClassVar[tuple[Mark, ...]] = ()

    def add_to_set(self, marks: Sequence[Mark]) -> tuple[Mark, ...]:
        """Return `marks` with this mark, less those that it excludes; unchanged if one of them excludes it."""
        kind = self.type
        kept = [other for other in marks if other.type not in kind.excluded]
        for other in kept:
            if kind in other.type.excluded:
                return tuple(marks)
        # An equal mark is among those kept if the type may overlap, and else among those dropped.
        is_present = (len(kept) < len(marks) or kind not in kind.excluded) and self in marks
        return tuple(marks) if is_present else Mark.set_from([*kept, self])

    def remove_from_set(self, marks: Sequence[Mark]) -> tuple[Mark, ...]:
        """Return `marks` without this mark."""
        return tuple([other for other in marks if other != self])

    def is_in_set(self, marks: Sequence[Mark]) -> bool:
        """Tell whether `marks` has a mark of this type with these attributes."""
        return self in marks

    def eq(self, other: Mark) -> bool:
        """Tell whether the two have the same type and attributes, as `==` does."""
        return self == other

    def to_json(self) -> dict[str, Any]:
        """Return ProseMirror's JSON for this mark."""
        if self.attrs:
            return {"type": self.type.name, "attrs": thaw(self.attrs)}
        return {"type": self.type.name}

    @staticmethod
    def from_json(schema: Schema, json_data: object) -> Mark:
        """Read a mark from parsed JSON, as `Schema.mark_from_json` does."""
        if not hasattr(schema, "mark_from_json"):
            raise wrong_argument("Mark.from_json", "schema", schema, "Schema")
        return schema.mark_from_json(json_data)

    @staticmethod
    def same_set(a: Sequence[Mark], b: Sequence[Mark]) -> bool:
        """Tell whether two sets have equal marks in the same order."""
        return tuple(a) == tuple(b)

    @staticmethod
    def set_from(marks: Mark | Iterable[Mark] | None) -> tuple[Mark, ...]:
        """Return none, one or many marks as a set: a tuple in the schema's order."""
        if not marks:
            return ()
        if isinstance(marks, Mark):
            return (marks,)
        given: tuple[Any, ...] = tuple(marks) if hasattr(marks, "__iter__") else (marks,)
        for mark in given:
            if not isinstance(mark, Mark):
                raise ArgumentError(f'marks must be such as schema.mark("bold") gives, not {described(mark)}')
        return given if len(given) < 2 else tuple(sorted(given, key=lambda mark: mark.type.rank))

    def __eq__(self, other: object) -> bool:
        return self is other or (
            isinstance(other, Mark) and self.type is other.type and same_value(self.attrs, other.attrs)
        )

    def __hash__(self) -> int:
        return hash((self.type.name, self.attrs))

    def __repr__(self) -> str:
        values = "".join(f" {name}={value!r}" for name, value in self.attrs.items() if value is not None)
        return f"<Mark {self.type.name}{values}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return self.type.create, (self.attrs,)
