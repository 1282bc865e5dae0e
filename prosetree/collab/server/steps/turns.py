"""Whose turn it is to write to a document."""

import asyncio


class Turns:
    """A queue for writing. One who is told to rebase keeps the turn, or the nearest client would always win."""

    def __init__(self) -> None:
        self._lock = asyncio.Lock()
        self._kept: tuple[int, asyncio.TimerHandle] | None = None

    async def take(self, peer: int) -> None:
        if not self._claim(peer):
            await self._lock.acquire()

    def end(self) -> None:
        self._lock.release()

    def keep(self, peer: int, seconds: float) -> None:
        """Instead of ending the turn, hold it for the next `take` of `peer`, if that comes in time."""
        self._kept = peer, asyncio.get_running_loop().call_later(seconds, self.forfeit, peer)

    def forfeit(self, peer: int) -> None:
        if self._claim(peer):
            self.end()

    def _claim(self, peer: int) -> bool:
        if self._kept is None or self._kept[0] != peer:
            return False
        self._kept[1].cancel()
        self._kept = None
        return True
