"""The room of a document that is edited through steps: beside the last steps, the cursors and whose turn it is."""

from prosetree.collab.documents.cache import Documents
from prosetree.collab.records import StoredStep
from prosetree.collab.server.rooms import Inbox, Room
from prosetree.collab.server.steps.pool import Pool
from prosetree.collab.server.steps.presence import Presence
from prosetree.collab.server.steps.turns import Turns
from prosetree.collab.stores.rows import Head
from prosetree.plugins.collab import ClientId


class StepRoom(Room[StoredStep]):
    def __init__(self, documents: Documents, key: str, head: Head, inbox: Inbox) -> None:
        super().__init__(documents, key, head, inbox)
        self.turns = Turns()
        self.pool = Pool(self.turns)
        self.presence = Presence(self._recent, self._signal, self.wake)

    def hear(self, text: str) -> None:
        self.presence.hear(text)

    def _renew(self) -> None:
        self.presence.renew()

    def _trim(self) -> None:
        self.presence.catch_up()
        super()._trim()

    def leave(self, peer: int) -> None:
        super().leave(peer)
        self.turns.forfeit(peer)
        self.presence.leave(peer)

    def is_stale(self, version: object, client_id: ClientId) -> bool:
        """Tell whether another client is known to have taken `version`."""
        following = self._recent.since(version, 1) if type(version) is int else None
        return any(stored.client_id != client_id for stored in following or ())
