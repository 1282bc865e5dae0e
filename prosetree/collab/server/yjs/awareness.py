"""Who is in a Yjs document: the states of this process's connections, and those that other processes tell of."""

import asyncio
import time
from collections import Counter
from collections.abc import Callable

import attrs

from prosetree.collab.protocol.yjs import PeerState
from prosetree.collab.server.rooms import EXPIRY_SECONDS
from prosetree.errors import FormatError
from prosetree.schema.json_text import parse_json, write_json

_STATES_PER_PEER = 32
"""A provider also passes on the states of its browser's other tabs."""
_MAX_NUMBER = 2**53 - 1
_SHORTEST_PAUSE, _PAUSE_PER_STATE = 0.02, 0.001
"""States go out in rounds. Each key press moves a cursor, and y-websocket's provider sends back all that it gets."""


@attrs.frozen
class _Known:
    state: PeerState
    peer: int | None
    """The connection that it belongs to, or `None` if that is in another process."""
    user: str | None
    round: int
    heard_at: float = attrs.field(factory=time.monotonic)


class Presence:
    """A client that has left is remembered for a while, or a late echo of its state would bring it back."""

    def __init__(self, signal: Callable[[str, str], None], on_round: Callable[[], None]) -> None:
        self.round = 0
        self._signal = signal
        self._on_round = on_round
        self._known: dict[int, _Known] = {}
        """In the order of their last change."""
        self._counts: Counter[int | None] = Counter()
        self._is_round_due = False
        self._last_round_at = 0.0

    def since(self, round: int) -> tuple[PeerState, ...]:
        """Return the states that have changed after a round."""
        changed = []
        for known in reversed(self._known.values()):
            if known.round <= round:
                break
            changed.append(known.state)
        return tuple(changed)

    def tell(self, state: PeerState, peer: int, user: str | None) -> None:
        """Take in a state from a connection, unless it is old or belongs to someone else."""
        known = self._known.get(state.client)
        is_own = known is not None and known.peer == peer
        if known and state.clock <= known.state.clock and not (is_own and _ends(state, known.state)):
            return
        state = _checked(state)
        if not is_own:
            # The same user may take over a state, as when an editor reconnects before its old socket is missed.
            is_taken = known is not None and not known.state.has_left and known.user != user
            if is_taken or state.has_left or self._counts[peer] >= _STATES_PER_PEER:
                return
        self._share(self._put(state, peer, user))

    def leave(self, peer: int) -> None:
        for known in [each for each in self._known.values() if each.peer == peer and not each.state.has_left]:
            self._share(self._put(attrs.evolve(known.state, json="null"), peer, known.user))

    def hear(self, text: str) -> None:
        """Take in another process's signal."""
        signal = parse_json(text)
        if "awareness" in signal:
            state = PeerState(*signal["awareness"])
            known = self._known.get(state.client)
            if known is None or state.clock > known.state.clock or (known.peer is None and _ends(state, known.state)):
                self._put(state, None, signal["user"])
        elif not signal:
            for each in self._known.values():
                if each.peer is not None:
                    self._share(each)

    def expire(self) -> None:
        """Forget those that have left or gone quiet. A provider renews its state every 15 seconds."""
        for client, known in list(self._known.items()):
            if time.monotonic() > known.heard_at + EXPIRY_SECONDS:
                if known.state.has_left:
                    self._remove(client)
                elif known.peer is None:
                    self._put(attrs.evolve(known.state, json="null"), None, known.user)

    def _put(self, state: PeerState, peer: int | None, user: str | None) -> _Known:
        self._remove(state.client)
        known = self._known[state.client] = _Known(state, peer, user, self.round + 1)
        self._counts[peer] += 1
        if not self._is_round_due:
            self._is_round_due = True
            pause = max(_SHORTEST_PAUSE, _PAUSE_PER_STATE * len(self._known))
            asyncio.get_running_loop().call_later(self._last_round_at + pause - time.monotonic(), self._next_round)
        return known

    def _remove(self, client: int) -> None:
        if known := self._known.pop(client, None):
            self._counts[known.peer] -= 1
            if not self._counts[known.peer]:
                del self._counts[known.peer]

    def _next_round(self) -> None:
        self.round, self._is_round_due, self._last_round_at = self.round + 1, False, time.monotonic()
        self._on_round()

    def _share(self, known: _Known) -> None:
        state = known.state
        text = write_json({"awareness": [state.client, state.clock, state.json], "user": known.user})
        self._signal(str(state.client), text)


def _ends(state: PeerState, known: PeerState) -> bool:
    """Tell whether `state` says that a client has left, for which it need not raise its clock."""
    return state.has_left and not known.has_left and state.clock == known.clock


def _checked(state: PeerState) -> PeerState:
    """Refuse what would make the other editors throw."""
    value = parse_json(state.json)
    if not isinstance(value, dict | None) or max(state.client, state.clock) > _MAX_NUMBER:
        raise FormatError("an awareness state must be a JSON object or null, with numbers below 2**53")
    return attrs.evolve(state, json="null") if value is None else state
