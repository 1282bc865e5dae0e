"""Storing an edit that was made on the server, over whatever others have stored while it was being made.

The edit is a list of steps, and is rebased as a browser would rebase its own. That is cheap, and right until someone
types inside a range that the edit replaces: a step that moves a block deletes it and inserts a copy, so the typing
would go with the original. Then the two sides are merged as whole documents, which finds the block at its new place.

Typing that reaches the server only after a move cannot be saved in that way, since it names a place that is gone. So an
edit that moves blocks is stored as a move of whichever side is smaller: those blocks, or the ones that they pass.
"""

import time
from collections.abc import Callable, Iterable, Iterator, Sequence

from prosetree.collab.documents.base import AnyDocument
from prosetree.collab.documents.names import Author
from prosetree.collab.documents.steps.batches import apply_batch
from prosetree.collab.records import Revision
from prosetree.collab.stores.rows import Receipt
from prosetree.errors import FormatError, SchemaError, brief
from prosetree.plugins.collab import Rebaseable, rebase_steps
from prosetree.schema import Fragment, Node
from prosetree.transform import ReplaceAroundStep, ReplaceStep, Step, Transform, diff_steps

_TRIES_WITHOUT_TURN = 2
_TURN_SECONDS = 5.0
_POLL_SECONDS = 0.01

Merge = Callable[[Transform, Node, Node], object]
"""Adds to a transform the changes that lead from a base, the third argument, to a new document, the second."""


def checked_steps(steps: Iterable[Step]) -> list[Step]:
    given = list(steps) if isinstance(steps, Iterable) else [steps]
    if strays := [step for step in given if not isinstance(step, Step)]:
        raise FormatError(f"expected Step objects, such as a transaction's steps, not {brief(strays[0])}")
    return given


class PendingEdit:
    """Steps that were made on `base`. With `may_drop`, one that no longer applies is left out, and else merged."""

    def __init__(self, base: Revision, steps: Sequence[Step], merge: Merge, *, may_drop: bool) -> None:
        self._merge = merge
        made = apply_batch(base.doc, steps)
        if may_drop and _moves_text(made):
            # Half of a move must not be dropped, which would lose the block or double it.
            may_drop = False
            other_way = apply_batch(base.doc, diff_steps(base.doc, made.doc))
            made = min(made, other_way, key=_removed_size)
        self._may_drop = may_drop
        self._start(base, made)
        self._places = {each.origin: place for place, each in enumerate(self._steps)}
        self.dropped: list[int] = []
        """The places, among the steps that were given, of those that no longer apply."""

    def _start(self, base: Revision, made: Transform) -> None:
        self.base, self._doc = base, made.doc
        # An origin of its own lets each step be told again after it was mapped.
        self._steps = [
            Rebaseable(step, step.invert(before), Transform(before))
            for step, before in zip(made.steps, made.docs, strict=True)
        ]

    def catch_up(self, document: AnyDocument) -> None:
        """Make this an edit of the latest revision."""
        if document.schema.schema is not self._doc.type.schema:
            document.reaching(self.base.version)
            raise SchemaError(f"{document.name} has another schema than the edit; load it again")
        latest, over = document.steps_after(self.base)
        if not over:
            self.base = latest
            return
        transform, before = Transform(self._doc), {each.origin: each for each in self._steps}
        rebased = rebase_steps(self._steps, over, transform)
        lost = before.keys() - {each.origin for each in rebased}
        if (lost and not self._may_drop) or any(_swallows(before[each.origin], each) for each in rebased):
            merged = Transform(latest.doc)
            self._merge(merged, self._doc, self.base.doc)
            self._start(latest, merged)
        else:
            self.dropped = sorted([*self.dropped, *(self._places[each] for each in lost if each in self._places)])
            self.base, self._doc, self._steps = latest, transform.doc, rebased

    def transform(self) -> Transform:
        return apply_batch(self.base.doc, [each.step for each in self._steps])


def _moves_text(transform: Transform) -> bool:
    """Tell whether some steps remove a textblock and put in one with the same content."""
    removed: set[Fragment] = set()
    inserted: set[Fragment] = set()
    for step, before in zip(transform.steps, transform.docs, strict=True):
        for each, found in (step.invert(before), removed), (step, inserted):
            if isinstance(each, ReplaceStep):
                found.update(_text_contents(each.slice.content))
    return len(transform.steps) > 1 and not removed.isdisjoint(inserted)


def _text_contents(content: Fragment) -> Iterator[Fragment]:
    for node in content:
        if node.is_textblock and node.child_count:
            yield node.content
        else:
            yield from _text_contents(node.content)


def _removed_size(transform: Transform) -> int:
    return sum(sum(step.get_map().ranges[1::3]) for step in transform.steps)


def _swallows(before: Rebaseable, after: Rebaseable) -> bool:
    """Tell whether a step, now that it is rebased, removes other content than it was made to remove."""
    old, new = before.inverted, after.inverted
    if not isinstance(old, ReplaceStep | ReplaceAroundStep) or not isinstance(new, ReplaceStep | ReplaceAroundStep):
        return False
    return old.slice.content != new.slice.content


def store_edit(
    document: AnyDocument, edit: PendingEdit, author: Author, receipt: Callable[[], Receipt | None]
) -> Revision | None:
    """Store an edit, and return the revision after it, or `None` if a request with the same receipt came first."""
    edit.catch_up(document)  # the long part, while others can still write
    store, tries = document.store, 0
    try:
        while True:
            with document.lock:
                edit.catch_up(document)
                proof, transform = receipt(), edit.transform()
                if proof and store.receipt(document.key, proof.key):
                    return None
                if not transform.steps:
                    return edit.base
                if stored := document.store_transform(edit.base.version, transform, author, proof):
                    return stored
            tries += 1
            # Typists in another process are quicker than a long rebase, and would overtake it for ever.
            if tries >= _TRIES_WITHOUT_TURN:
                while not store.reserve_turn(document.key, author.stored_client, _TURN_SECONDS):
                    wait_for_turn(document, author)
    finally:
        if tries >= _TRIES_WITHOUT_TURN:
            store.release_turn(document.key, author.stored_client)


def wait_for_turn(document: AnyDocument, author: Author) -> None:
    """Return once no other client has the turn."""
    while document.store.must_wait(document.key, author.stored_client):
        time.sleep(_POLL_SECONDS)
