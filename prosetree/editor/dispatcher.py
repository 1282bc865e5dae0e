"""The editor's core: it holds the state, applies transactions all or nothing, and tells listeners."""

from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeAlias

from prosetree.editor.changes import Change
from prosetree.errors import PluginError, brief
from prosetree.plugins.history import new_group
from prosetree.state import EditorState, Transaction
from prosetree.state.state import MOST_ROUNDS

_Edit: TypeAlias = tuple[EditorState, list[Transaction]]
"""A state, and the transactions that one dispatch applied to it."""


class Dispatcher:
    """Holds a state, of any schema, that transactions replace. It is not safe to share between threads."""

    def __init__(self, state: EditorState) -> None:
        self._state = state
        self._listeners: dict[object, Callable[[Change], object]] = {}
        self._batch: list[_Edit] | None = None  # what has been applied that listeners are to hear of as one
        self._group: int | None = None
        self._unheard: deque[Change] = deque()
        self._applying = self._notifying = False

    def __getstate__(self) -> dict[str, Any]:
        """A copy, or a pickle, has no listeners and is in no transaction."""
        return vars(self) | vars(Dispatcher(self._state))

    def _nesting(self) -> int:
        return self._state.doc._nesting()

    @property
    def state(self) -> EditorState:
        """The present state. It is immutable: an edit replaces it."""
        return self._state

    def dispatch(self, tr: Transaction) -> bool:
        """Apply a transaction, and return whether the plugins let it through. If one of them raises, nothing changes.

        Inside `transaction`, which is all or nothing, a refusal raises a `PluginError`.
        """
        if self._applying:
            raise PluginError("a plugin cannot edit while a transaction is being applied; use append_transaction")
        if self._group is not None and isinstance(tr, Transaction):
            tr.set_meta("historyGroup", self._group)
        before, self._applying = self._state, True
        try:
            self._state, applied = before.apply_transaction(tr)
        finally:
            self._applying = False
        if not applied and self._group is not None:
            raise PluginError("a plugin's filter_transaction refused the edit")
        # With no one to tell, a long batch need not hold on to every state that it went through.
        if self._batch is not None and (self._listeners or self._batch):
            self._batch.append((before, applied))
        elif self._listeners:
            self._announce([(before, applied)])
        return bool(applied)

    @contextmanager
    def transaction(self) -> Iterator[None]:
        """Make the edits in a `with` block one undo step and one change for listeners, or none at all if it raises.

        Each edit sees the result of the one before. A nested block that raises takes back only its own edits.
        """
        outer = self._group
        with self._as_one_change():
            self._group = new_group() if outer is None else outer
            try:
                yield
            finally:
                self._group = outer

    @contextmanager
    def _as_one_change(self) -> Iterator[None]:
        before, outer = self._state, self._batch
        batch = self._batch = [] if outer is None else outer
        earlier = len(batch)
        try:
            yield
        except BaseException:
            self._state = before
            del batch[earlier:]
            raise
        finally:
            self._batch = outer
        if outer is None and batch:
            self._announce(batch)

    def on_change(self, listener: Callable[[Change], object]) -> Callable[[], None]:
        """Call `listener` after each edit that changes the document. Return a function that stops this.

        A listener may edit; all listeners hear of that after they have heard of the edit before. If one raises, the
        edit stays, the others are still called, and then the first error is raised.
        """
        if not callable(listener):
            raise PluginError(f"a listener must be a function that takes a change, not {brief(listener)}")
        token = object()
        self._listeners[token] = listener

        def stop() -> None:
            self._listeners.pop(token, None)

        return stop

    def _announce(self, edits: list[_Edit]) -> None:
        before, _ = edits[0]
        if self._state.doc is before.doc:
            return
        self._unheard.append(Change(before, self._state, [tr for _, applied in edits for tr in applied]))
        if self._notifying:
            return
        self._notifying = True
        try:
            errors = list(self._notify())
        finally:
            self._notifying = False
            self._unheard.clear()
        if errors:
            for later in errors[1:10]:
                errors[0].add_note(f"After that: {later!r}")
            raise errors[0]

    def _notify(self) -> Iterator[Exception]:
        """Deliver the unheard changes, and those that listeners make meanwhile. Yield what the listeners raise."""
        for round_number in range(MOST_ROUNDS):
            for _ in range(heard := len(self._unheard)):
                change = self._unheard.popleft()
                for token, listener in list(self._listeners.items()):
                    try:
                        if token in self._listeners:
                            listener(change)
                    except Exception as error:
                        yield error
            if not self._unheard:
                return
            # One edit may well set off many; but if those set off still more, there is no end to it.
            if round_number and len(self._unheard) > max(heard, MOST_ROUNDS):
                break
        yield PluginError("change listeners keep making edits in answer to each other's")
