"""What one client may ask of the server."""

import asyncio
import time

import attrs

from prosetree.errors import LimitError, brief


@attrs.frozen(kw_only=True)
class ServerLimits:
    """Bounds for each connection. A client that is past a rate is not refused, but read more slowly."""

    message_bytes: int = 8_000_000
    """A larger message is refused."""
    batch_steps: int = 1_000
    """A batch with more steps is refused."""
    messages_per_second: int = 200
    """A connection that sends more messages is read more slowly."""
    bytes_per_second: int = 8_000_000
    """A connection that sends more bytes is read more slowly."""
    connections_per_document: int = 500
    """A further connection to the document is refused."""
    documents_per_connection: int = 100
    """How many documents one of Hocuspocus's sockets may have open."""
    awareness_bytes: int = 65_536
    """The size of what one Yjs client tells the others of itself. A larger state is not passed on."""
    send_seconds: float = 30.0
    """A client that takes no data for this long is dropped."""
    turn_seconds: float = 0.5
    """How long others wait for a client that was told to rebase, or twice its round trip if that is longer."""
    longest_turn_seconds: float = 5.0
    """How long a slow round trip can make a turn."""
    authorize_seconds: float = 60.0
    """How often an open connection is authorized again."""

    def __attrs_post_init__(self) -> None:
        for field in attrs.fields(ServerLimits):
            value = getattr(self, field.name)
            if type(value) not in (int, field.type) or not value > 0:
                kind = "whole number" if field.type is int else "number"
                raise LimitError(f"the limit {field.name} must be a {kind} above 0, not {brief(value)}")


class Throttle:
    """Keeps something to a rate, with bursts of up to one second's worth."""

    def __init__(self, per_second: float) -> None:
        self._per_second = per_second
        self._paid_until = 0.0

    async def spend(self, amount: int) -> None:
        now = time.monotonic()
        self._paid_until = max(self._paid_until, now - 1) + amount / self._per_second
        if self._paid_until > now:
            await asyncio.sleep(self._paid_until - now)
