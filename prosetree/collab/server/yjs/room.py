"""The room of a Yjs document: beside the last updates, who is in it."""

import pycrdt

from prosetree.collab.documents.cache import Documents
from prosetree.collab.protocol.yjs import Update
from prosetree.collab.records import StoredUpdate
from prosetree.collab.server.rooms import Inbox, Room
from prosetree.collab.server.yjs.awareness import Presence
from prosetree.collab.stores.rows import Head


class YjsRoom(Room[StoredUpdate]):
    def __init__(self, documents: Documents, key: str, head: Head, inbox: Inbox) -> None:
        super().__init__(documents, key, head, inbox)
        self.presence = Presence(self._signal, self.wake)
        self._merged: tuple[int, int, Update] | None = None

    def hear(self, text: str) -> None:
        self.presence.hear(text)

    def _renew(self) -> None:
        self.presence.expire()

    def leave(self, peer: int) -> None:
        super().leave(peer)
        self.presence.leave(peer)

    def message_of(self, updates: list[StoredUpdate]) -> Update:
        """Return one message for a run of updates. Most connections ask for the same run, one after the other."""
        first, last = updates[0].version, updates[-1].version
        if self._merged is None or self._merged[:2] != (first, last):
            contents = [stored.update for stored in updates]
            self._merged = first, last, Update(contents[0] if first == last else pycrdt.merge_updates(*contents))
        return self._merged[2]
