"""The room of a Yjs document: beside the last updates, who is in it."""

import asyncio
from collections.abc import Callable

import attrs
import pycrdt

from prosetree.collab.documents.cache import Documents
from prosetree.collab.protocol.yjs import Awareness, Message, Update
from prosetree.collab.records import StoredUpdate
from prosetree.collab.server.rooms import Inbox, Room
from prosetree.collab.server.yjs.awareness import Presence
from prosetree.collab.stores.rows import Head


@attrs.frozen
class News:
    """A message for many connections, which brings them to `version` or to that round of awareness."""

    message: Message
    version: int
    only_author: object = None
    _frames: dict[object, bytes] = attrs.field(factory=dict, init=False)

    def frame(self, framing: object, encode: Callable[[Message], bytes]) -> bytes:
        if framing not in self._frames:
            self._frames[framing] = encode(self.message)
        return self._frames[framing]


class YjsRoom(Room[StoredUpdate]):
    def __init__(self, documents: Documents, key: str, head: Head, inbox: Inbox) -> None:
        super().__init__(documents, key, head, inbox)
        self.presence = Presence(self._signal, self._wake_soon)
        self._is_wake_due = False
        self._updates = -1, News(Update(b""), -1)
        self._awareness = -1, News(Awareness(), -1)

    def _wake_soon(self) -> None:
        """Wake once for all the cursors that have moved in this round of the event loop."""

        def wake() -> None:
            self._is_wake_due = False
            self.wake()

        if not self._is_wake_due:
            self._is_wake_due = True
            asyncio.get_running_loop().call_soon(wake)

    def hear(self, text: str) -> None:
        self.presence.hear(text)

    def _renew(self) -> None:
        self.presence.expire()

    def leave(self, peer: int) -> None:
        super().leave(peer)
        self.presence.leave(peer)

    # Most connections ask for the same news, one after the other, so the last is kept.

    def news_at_hand(self, version: int) -> News | None:
        """Return the next updates after `version` as one message, if they are in memory."""
        if self._updates[0] != version:
            if not (portions := self.changes_at_hand(version, self.version)):
                return None
            self._updates = version, _merged(next(portions))
        return self._updates[1]

    async def news_after(self, version: int) -> list[News]:
        """Return the next updates after `version`, merged into few messages."""
        return [_merged(updates) for updates in await self.changes_after(version, self.version)]

    def awareness_after(self, round: int) -> News:
        start, news = self._awareness
        if (start, news.version) != (round, self.presence.round):
            news = News(Awareness(self.presence.since(round)), self.presence.round)
            self._awareness = round, news
        return news


def _merged(updates: list[StoredUpdate]) -> News:
    contents, authors = [stored.update for stored in updates], {stored.client_id for stored in updates}
    update = contents[0] if len(contents) == 1 else pycrdt.merge_updates(*contents)
    return News(Update(update), updates[-1].version, authors.pop() if len(authors) == 1 else None)
