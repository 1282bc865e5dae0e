"""Server-side changes as requests: an edit by steps, or a rewrite, each stored once however often it is repeated.

A request with an idempotency key leaves a receipt in the commit that stores it. So after a lost answer it is either
there with its receipt, or not at all.
"""

import hashlib
import re
from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import partial
from typing import Any, NamedTuple

import attrs

from prosetree.collab.documents.base import AnyDocument
from prosetree.collab.documents.edits import PendingEdit, store_edit
from prosetree.collab.documents.names import Author, escaped
from prosetree.collab.documents.snapshots import document_json
from prosetree.collab.records import Revision
from prosetree.collab.stores.rows import Receipt
from prosetree.commands import set_content
from prosetree.commands.rewrite.conflicts import Conflict, OnConflict, Referee
from prosetree.commands.rewrite.content import rewritten, suggested
from prosetree.errors import FormatError, ProsetreeError, brief
from prosetree.schema import Node
from prosetree.schema.json_text import parse_json, write_json
from prosetree.transform import Step, Transform, diff_steps

_ID = re.compile(r'"id":"[^"]*"')
"""Blocks get new ids each time that an export is read, so those do not tell one request from another."""


class ConflictsError(ProsetreeError):
    """A rewrite that was to be refused at any conflict has some. `conflicts` has the JSON of them all."""

    def __init__(self, conflicts: list[dict[str, Any]]) -> None:
        super().__init__("others have changed what the rewrite changes, so nothing was stored")
        self.conflicts = conflicts


class Outcome(NamedTuple):
    """The revision after a request, the places of the steps that it dropped, and the JSON of its conflicts."""

    revision: Revision
    dropped: list[int]
    conflicts: list[dict[str, Any]]


@attrs.define(kw_only=True)
class Request(ABC):
    author: Author
    idempotency_key: str | None
    on_conflict: OnConflict | None
    refuses_conflicts: bool = False
    _conflicts: list[dict[str, Any]] = attrs.field(factory=list, init=False)

    @abstractmethod
    def _plan(self, document: AnyDocument) -> PendingEdit:
        """Work out the steps."""

    @abstractmethod
    def _identity(self) -> object:
        """Return JSON that is the same when this request is repeated."""

    def carry_out(self, document: AnyDocument) -> Outcome:
        Referee(self.on_conflict)  # It refuses what is no function, which should not wait for the first conflict.
        key = None if self.idempotency_key is None else escaped(self.idempotency_key, "an idempotency key")
        digest = hashlib.sha256(write_json(self._identity()).encode()).hexdigest() if key else ""

        def receipt(edit: PendingEdit) -> Receipt | None:
            if key is None:
                return None
            return Receipt(key, digest, write_json({"dropped": edit.dropped, "conflicts": self._conflicts}))

        while not (key and (earlier := document.store.receipt(document.key, key))):
            self._conflicts = []
            edit = self._plan(document)
            if revision := store_edit(document, edit, self.author, partial(receipt, edit)):
                # A request that changed nothing has no commit. Repeated later, it could undo what was typed since.
                if (made := receipt(edit)) and not document.store.receipt(document.key, made.key):
                    document.store.add_receipt(document.key, revision.version, made)
                return Outcome(revision, edit.dropped, self._conflicts)
        version, proof = earlier
        if proof.request != digest:
            raise FormatError(f"the idempotency key {brief(self.idempotency_key)} was used for another change")
        revision, outcome = document.revision(max(version, document.refresh().oldest)), parse_json(proof.outcome)
        return Outcome(revision, outcome.get("dropped", []), outcome.get("conflicts", []))

    def _decide(self, conflict: Conflict) -> str:
        kept = Referee(self.on_conflict).decide(conflict)
        self._conflicts.append(conflict.to_json())
        return kept

    def _merge(self, transform: Transform, new: Node, base: Node | None) -> None:
        set_content(transform, new, base=base, on_conflict=self._decide)
        self._refuse_conflicts()

    def _refuse_conflicts(self) -> None:
        if self.refuses_conflicts and self._conflicts:
            raise ConflictsError(self._conflicts)


@attrs.define
class Edit(Request):
    """Steps that were made on `base`."""

    base: Revision
    steps: Sequence[Step]

    def _plan(self, document: AnyDocument) -> PendingEdit:
        return PendingEdit(self.base, self.steps, self._merge, may_drop=True)

    def _identity(self) -> object:
        return self.base.version, [step.to_json() for step in self.steps]


@attrs.define
class Rewrite(Request):
    """The changes from `base` to `new`. If `new` was made from an export of `base`, `read_back` is that export."""

    new: Node
    base: Node | Revision | None
    read_back: Node | None = None
    suggest: bool = False
    suggested_by: str | None = None

    def __attrs_post_init__(self) -> None:
        if not isinstance(self.suggest, bool):
            raise FormatError(f"expected True or False, not {brief(self.suggest)}").within("suggest")
        if self.suggested_by is not None:
            if not self.suggest or not isinstance(self.suggested_by, str):
                raise FormatError(f"expected a name, with suggest, not {brief(self.suggested_by)}").within("author")
            # A stock editor's marks have no place for the name, so the history has it too.
            if self.author.client_id == "server":
                self.author = Author(f"server:{self.suggested_by}", self.author.user)

    @property
    def _base_doc(self) -> Node | None:
        return self.base.doc if isinstance(self.base, Revision) else self.base

    def _plan(self, document: AnyDocument) -> PendingEdit:
        new, base = self.new, self._base_doc
        if isinstance(self.base, Revision):
            document.reaching(self.base.version, afresh=True)
        if base and self.read_back:
            # First put back the ids, and all else that the format lost, so that none of it looks like someone's edit.
            new = rewritten(base, new, base=self.read_back, on_conflict=self._decide)
        latest = document.revision(None, lambda warning: None)
        transform = Transform(latest.doc)
        if self.suggest:
            text_only = document.head.sync == "yjs"
            result = suggested(latest.doc, new, base, self._decide, author=self.suggested_by, text_only=text_only)
            self._refuse_conflicts()
            for step in diff_steps(latest.doc, result):
                transform.step(step)
        else:
            self._merge(transform, new, base)
        return PendingEdit(latest, transform.steps, self._merge, may_drop=False)

    def _identity(self) -> object:
        documents = [_ID.sub("", document_json(doc)) for doc in (self.new, self._base_doc) if doc]
        return [*documents, "suggest", self.suggested_by] if self.suggest else documents
