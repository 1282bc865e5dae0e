"""A document's Y.Doc in memory. There are up to two: a `Replica` that takes updates, and a `View` that is read.

Turning a Y.Doc into nodes takes long the first time, and keeping track of it adds to the cost of every update. So that
is done on a copy which follows the log when someone asks, and typing never waits for an export.
"""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

import pycrdt

from prosetree.conversions.report import ConversionWarning, OnWarning, Reporter
from prosetree.errors import FormatError, SchemaError
from prosetree.schema import Node, Schema
from prosetree.yjs.binding import Binding
from prosetree.yjs.edits import DELETED_UNKNOWN
from prosetree.yjs.fragments import USUAL_FRAGMENTS, filled_fragments, main_fragment
from prosetree.yjs.updates import (
    EMPTY_UPDATE,
    UpdateSummary,
    apply_update,
    check_update,
    halves_in,
    new_ydoc,
    read_state_vector,
    require_whole_characters,
)

JSON_PER_BYTE = 8
"""How many bytes of JSON a byte of an update is taken to add at most. It is usually two or three."""


class Replica:
    """A Y.Doc that has all the updates up to `version`. It is not safe in threads, and worthless after an error."""

    def __init__(self, state: bytes) -> None:
        self.ydoc = new_ydoc()
        self.version = 0
        self.size = 0
        """At least the size of its state as an update."""
        self.json_size = 0
        """An estimate, on the high side, of its document's size as JSON. Whoever has measured that sets it."""
        self._clocks: dict[int, int] | None = None
        self._halves: set[tuple[int, int]] | None = None
        self.apply([state])

    def apply(self, updates: Iterable[bytes]) -> None:
        """Take in updates from the log, which were checked before they were stored."""
        for update in updates:
            apply_update(self.ydoc, update)
            self._grow(len(update))
            if self._clocks is not None:
                summary = check_update(update)
                ends = summary.ends
                if self._halves is not None:
                    self._halves.update(summary.halves)
                self._clocks |= {client: end for client, end in ends.items() if end > self._clocks.get(client, 0)}

    def _grow(self, size: int) -> None:
        self.size += size
        self.json_size += JSON_PER_BYTE * size

    @property
    def clocks(self) -> dict[int, int]:
        """How far each client's changes reach. It is kept up by hand, since a document may have had thousands."""
        if self._clocks is None:
            self._clocks = read_state_vector(self.ydoc.get_state())
        return self._clocks

    def take(self, update: bytes, summary: UpdateSummary) -> bytes | None:
        """Take in an update from outside, whose base is here. Return what was new in it, if anything was."""
        clocks = self.clocks
        if self._halves is None:
            self._halves = halves_in(self.ydoc)
        require_whole_characters(summary, self._halves)
        self._halves.update(half for half in summary.halves if half[1] >= clocks.get(half[0], 0))
        if news := self._news_of(update):
            clocks |= summary.ends if news == update else check_update(news).ends
            self._grow(len(news))
        if any(clocks.get(client, 0) < end for client, end in summary.ends.items()):
            raise FormatError("the Yjs update is damaged: some of its changes build on each other in a circle")
        return news

    def fitting_part(self, update: bytes) -> bytes:
        """Return those changes of an update whose base is here. It is tried on a copy, as a Y.Doc keeps the rest."""
        return Replica(self.state())._news_of(update) or EMPTY_UPDATE

    def _news_of(self, update: bytes) -> bytes | None:
        news: list[bytes] = []
        subscription = self.ydoc.observe(lambda event: news.append(event.update))
        try:
            apply_update(self.ydoc, update)
        finally:
            self.ydoc.unobserve(subscription)
        return news[0] if news else None

    def contains(self, summary: UpdateSummary) -> bool:
        """Tell whether an update would change nothing, without applying it."""
        if any(self.clocks.get(client, 0) < end for client, end in summary.ends.items()):
            return False
        return check_update(self.ydoc.get_update(self.ydoc.get_state())).deletes_all(summary.deleted)

    @contextmanager
    def noting_places(self) -> Iterator["Places"]:
        """Give what afterwards says where the updates in the body have changed the Y.Doc, in any of its roots."""
        places = Places()
        # An update does not say what type a root has. Any will do here, and a map's events cost the least.
        roots = [self.ydoc.get(name, type=pycrdt.Map) if root is None else root for name, root in self.ydoc.items()]
        subscriptions = [root.integrated.observe_deep(places.note) for root in roots]
        try:
            yield places
        finally:
            for subscription in subscriptions:
                subscription.drop()

    def state(self) -> bytes:
        state = self.ydoc.get_update()
        self.size, self.json_size = len(state), min(self.json_size, JSON_PER_BYTE * len(state))
        return state


class Places:
    """How deep the deepest shared type lies that was changed, and the names of the changed elements."""

    def __init__(self) -> None:
        self.depth = 0
        self.names: set[str] = set()

    def note(self, events: Iterable[Any]) -> None:
        for event in events:
            self.depth = max(self.depth, len(event.path))
            if type(event.target).__name__ == "XmlElement":
                self.names.add(event.target.tag())


def _note(warnings: list[ConversionWarning], warning: ConversionWarning) -> None:
    """Keep a view's warning. Whoever edits on the server has not seen what is left out, and so may not delete it."""
    if warning.code == DELETED_UNKNOWN:
        raise SchemaError(f"nothing was stored: {warning.message}; give the server a schema that has it")
    warnings.append(warning)


class View:
    """A replica that is read and edited as a document, each time at the cost of what has changed since."""

    def __init__(self, replica: Replica, schema: Schema, fragment: str | None, *, skip_unknown: bool) -> None:
        self.replica = replica
        self._schema = schema
        self._fragment = fragment
        self._skip_unknown = skip_unknown
        self._warnings: list[ConversionWarning] = []
        self._binding: Binding | None = None
        self._roots: set[str] | None = None
        self.positions = 0

    def _bind(self, on_warning: OnWarning | None, *, follow: bool) -> Binding:
        ydoc, schema = self.replica.ydoc, self._schema
        name = main_fragment(ydoc, schema, self._fragment)
        return Binding(ydoc, schema, name, on_warning=on_warning, skip_unknown=self._skip_unknown, follow=follow)

    def _following(self) -> Binding:
        if self._binding is None or (self._fragment is None and self._roots != self._filled_roots()):
            self._binding = self._bind(partial(_note, self._warnings), follow=True)
            roots = self._filled_roots()
            self._roots = roots if self._binding.fragment in roots else None
        return self._binding

    def _filled_roots(self) -> set[str]:
        """Return what the choice of a fragment depends on. Every process must make the same, whenever it first read."""
        return {name for name, root in self.replica.ydoc.items() if root is None or len(root.children)}

    @property
    def undeclared(self) -> ConversionWarning | None:
        """The warning of an attribute that the schema lacks, if there is any. It takes a reading of its own."""
        found: list[ConversionWarning] = []
        self.report(found.append)
        return next((warning for warning in found if warning.code == "dropped-prop"), None)

    def read(self) -> Node:
        doc = self._following().read()
        self.positions = doc.node_size
        del self._warnings[1:]
        return doc

    def report(self, on_warning: OnWarning | None) -> None:
        """Tell of all that `read` leaves out. It warns of each thing only once, so this takes a reading of its own."""
        if self._warnings:
            found: list[ConversionWarning] = []
            self._bind(found.append, follow=False).read()
            self._warnings[:] = found[:1]
            for warning in found:
                Reporter(on_warning).deliver(warning)
        name = self._following().fragment
        for other in filled_fragments(self.replica.ydoc, set(USUAL_FRAGMENTS) - {name}):
            message = f"the document is the fragment {name!r}, but an editor has also written in {other!r}"
            Reporter(on_warning)("other-fragment", message)

    def write(self, doc: Node) -> bytes:
        """Make the smallest edit that leads to `doc`, and return it as an update."""
        known = len(self._warnings)
        update = self._following().write(doc)
        for warning in self._warnings[known:]:
            Reporter(None).deliver(warning)
        return update
