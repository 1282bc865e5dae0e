"""Carrying a server-side edit from the version that it was made on to the latest."""

from collections.abc import Iterable

from prosetree.collab.documents.steps.batches import apply_batch
from prosetree.collab.documents.steps.document import OpenDocument, Tip
from prosetree.errors import FormatError, SchemaError, brief
from prosetree.plugins.collab import Rebaseable, rebase_steps
from prosetree.schema import Node
from prosetree.transform import Step, Transform


class PendingEdit:
    """Steps that were made on `doc`. `steps` holds those that still apply, as they are after the last `catch_up`."""

    def __init__(self, doc: Node, version: int, steps: Iterable[Step]) -> None:
        given = list(steps) if isinstance(steps, Iterable) else [steps]
        if strays := [step for step in given if not isinstance(step, Step)]:
            raise FormatError(f"expected Step objects, such as a transaction's steps, not {brief(strays[0])}")
        made = apply_batch(doc, given)
        # An origin of its own lets each step be told again after it was mapped.
        self.steps = [
            Rebaseable(step, step.invert(before), Transform(before))
            for step, before in zip(made.steps, made.docs, strict=True)
        ]
        self._given = {each.origin: step for each, step in zip(self.steps, given, strict=True)}
        self._doc = made.doc
        self._version = version

    def catch_up(self, document: OpenDocument) -> Tip:
        tip = document.reaching(self._version, afresh=True)
        if tip.schema.schema is not self._doc.type.schema:
            raise SchemaError(f"{document.name} has another schema than the edit; load it again")
        if self._version < tip.version:
            transform = Transform(self._doc)
            over = [stored.step for stored in document.steps(tip, self._version, tip.version)]
            self.steps = rebase_steps(self.steps, over, transform)
            self._doc, self._version = transform.doc, tip.version
        return tip

    def dropped(self) -> tuple[Step, ...]:
        kept = {each.origin for each in self.steps}
        return tuple(step for origin, step in self._given.items() if origin not in kept)
