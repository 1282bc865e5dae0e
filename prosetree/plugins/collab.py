"""The client's side of collaboration: steps are made at once, and rebased until an authority has confirmed them."""

from __future__ import annotations

import secrets
from collections.abc import Iterable, Sequence
from functools import partial
from itertools import takewhile
from typing import NamedTuple, TypeAlias

import attrs

from prosetree.arguments import explains_arguments
from prosetree.errors import PluginError, TransformError, brief
from prosetree.plugins.reverting import revert
from prosetree.plugins.stack import Stack
from prosetree.state import EditorState, Plugin, PluginKey, StateField, TextSelection, Transaction
from prosetree.transform import Mapping, Step, Transform

ClientId: TypeAlias = str | int | float


class Rebaseable(NamedTuple):
    """A step, the step that takes it back, and the transform that first made it."""

    step: Step
    inverted: Step
    origin: Transform


@attrs.frozen
class SendableSteps:
    """The steps that the authority has not confirmed, and the version that they start from."""

    version: int
    steps: tuple[Step, ...]
    client_id: ClientId
    origins: tuple[Transform, ...]
    """For each step the transaction that made it, for its time and metadata; its own steps may be out of date."""


class _Client(NamedTuple):
    """The plugin's state: the document is the authority's at `version`, with the `unconfirmed` steps applied."""

    id: ClientId
    version: int
    unconfirmed: Stack[Rebaseable]


_KEY: PluginKey[_Client] = PluginKey("collab")


def collab(*, version: int = 0, client_id: ClientId | None = None) -> Plugin[_Client]:
    """Return the plugin for a document that is at `version`. Without `client_id`, each state gets a random one."""
    if type(version) is not int or version < 0:
        raise PluginError(f"a version must be a whole number of at least 0, not {brief(version)}")
    if isinstance(client_id, bool) or not isinstance(client_id, str | int | float | None):
        raise PluginError(f"a client id must be a string or a number, not {brief(client_id)}")
    return Plugin(key=_KEY, state=StateField(partial(_init, version, client_id), _apply), rebases=True)


def _init(version: int, client_id: ClientId | None, _state: EditorState) -> _Client:
    return _Client(secrets.token_hex(8) if client_id is None else client_id, version, Stack())


def _apply(tr: Transaction, client: _Client, _old: EditorState, _new: EditorState) -> _Client:
    # A receiving transaction brings the state after its own steps. Any step added to it later is a new one to send.
    client, first = tr.get_meta(_KEY) or (client, 0)
    if len(tr.steps) == first:
        return client
    return _Client(client.id, client.version, client.unconfirmed.push(rebaseable_steps(tr, first)))


@explains_arguments
def get_version(state: EditorState) -> int:
    """Return the version up to which the state has the authority's steps."""
    return _KEY.get_state(state).version


@explains_arguments
def sendable_steps(state: EditorState) -> SendableSteps | None:
    """Return what there is to send to the authority, if anything."""
    client = _KEY.get_state(state)
    if not client.unconfirmed:
        return None
    steps, _, origins = zip(*reversed(list(client.unconfirmed)), strict=True)
    return SendableSteps(client.version, steps, client.id, origins)


@explains_arguments
def receive_transaction(
    state: EditorState,
    steps: Sequence[Step],
    client_ids: Sequence[ClientId],
    *,
    map_selection_backward: bool = False,
) -> Transaction:
    """Return the transaction that takes in the authority's next steps, each made by the client at its index.

    This client's own steps count as confirmed. Those that are left are rebased over the others' steps, and dropped
    if they no longer apply. With `map_selection_backward`, a caret stays before text that is inserted at it.
    """
    if len(steps) != len(client_ids):
        raise TransformError(f"each step needs a client id, but there are {len(steps)} and {len(client_ids)}")
    if strays := [step for step in steps if not isinstance(step, Step)]:
        raise TransformError(f"expected Step objects, as Step.from_json makes them, not {brief(strays[0])}")
    client, tr = _KEY.get_state(state), state.tr
    unconfirmed = list(client.unconfirmed)[::-1]
    confirmed = len(list(takewhile(lambda author: author == client.id, client_ids[: len(unconfirmed)])))
    unconfirmed, others = unconfirmed[confirmed:], steps[confirmed:]
    if others:
        tr.set_meta("rebased", len(unconfirmed)).set_meta("addToHistory", False)
        unconfirmed = rebase_steps(unconfirmed, others, tr)
        if map_selection_backward and isinstance(selection := state.selection, TextSelection):
            anchor, head = (tr.doc.resolve(tr.mapping.map(pos, -1)) for pos in (selection.anchor, selection.head))
            tr.set_selection(TextSelection.between(anchor, head, -1)).selection_set = False
    after = _Client(client.id, client.version + len(steps), Stack[Rebaseable]().push(unconfirmed))
    return tr.set_meta(_KEY, (after, len(tr.steps)))


def rebaseable_steps(transform: Transform, first: int = 0) -> list[Rebaseable]:
    """Return the steps of a transform, from the index `first` on, ready to be rebased."""
    pairs = zip(transform.steps[first:], transform.docs[first:], strict=True)
    return [Rebaseable(step, step.invert(doc), transform) for step, doc in pairs]


def rebase_steps(steps: Sequence[Rebaseable], over: Iterable[Step], transform: Transform) -> list[Rebaseable]:
    """Move `steps` behind the steps `over`, which were made on the same document. Return those that still apply.

    `transform` must be new, and start after `steps`. It withdraws them, applies `over`, and then reverts the
    withdrawal as an undo would. In its mapping, each step that is made again mirrors the one that withdrew it.
    """
    withdrawn = steps[::-1]
    for step in (*(own.inverted for own in withdrawn), *over):
        transform.step(step)
    changes = Mapping(transform.mapping.maps)
    restored = revert(transform, changes, dict(enumerate(own.step for own in withdrawn)), len(changes.maps))
    for withdrawal, index in restored.items():
        transform.mapping.set_mirror(withdrawal, index)
    remade = rebaseable_steps(transform, len(transform.steps) - len(restored))
    origins = [withdrawn[withdrawal].origin for withdrawal in restored]
    return [Rebaseable(step, inverted, origin) for (step, inverted, _), origin in zip(remade, origins, strict=True)]
