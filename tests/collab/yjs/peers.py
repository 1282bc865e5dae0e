"""Yjs's providers, message by message, for tests that must choose what is sent when."""

from contextlib import contextmanager, suppress

import pycrdt
from websockets.exceptions import ConnectionClosed
from websockets.sync.client import connect

from prosetree.collab.protocol import yjs as wire
from prosetree.yjs import read_ydoc
from tests.collab.harness import PATIENCE, START

SCHEMA = START.type.schema


class Copy:
    """An editor's Y.Doc of a document like START."""

    def __init__(self, update=b"\0\0", client_id=None):
        self.ydoc = pycrdt.Doc(client_id=client_id)
        self.ydoc.apply_update(update)

    def edit(self, change):
        """Return the update of a change to the fragment."""
        updates, root = [], self.ydoc.get("prosemirror", type=pycrdt.XmlFragment)
        subscription = self.ydoc.observe(lambda event: updates.append(event.update))
        with self.ydoc.transaction():
            change(root)
        self.ydoc.unobserve(subscription)
        return updates[0]

    def type(self, text, at=0, block=0):
        return self.edit(lambda root: root.children[0].children[block].children[0].children[0].insert(at, text))

    def delete(self, start, end):
        return self.edit(
            lambda root: root.children[0].children[0].children[0].children[0].__delitem__(slice(start, end))
        )

    @property
    def text(self):
        return read_ydoc(self.ydoc, SCHEMA).text_content


class Provider(Copy):
    """One document on a socket. With a `name` it speaks Hocuspocus's protocol, and else y-websocket's."""

    def __init__(self, socket, name=None, copy=None):
        super().__init__()
        self.socket, self.name = socket, name
        self.ydoc = copy.ydoc if copy else self.ydoc

    def send(self, message):
        self.socket.send(wire.write_hocuspocus(self.name, message) if self.name else wire.write_y_websocket(message))

    def receive(self):
        frame = self.socket.recv(PATIENCE)
        message = wire.read_hocuspocus(frame)[1] if self.name else wire.read_y_websocket(frame)
        if isinstance(message, wire.Update | wire.SyncReply):
            self.ydoc.apply_update(message.update)
        return message

    def next(self, *kinds):
        while not isinstance(message := self.receive(), kinds):
            pass
        return message

    def until(self, condition):
        while not condition():
            self.receive()

    def answer(self, request):
        self.send(wire.SyncReply(self.ydoc.get_update(request.state_vector)))

    def hello(self, token=""):
        with suppress(ConnectionClosed):  # The server may have refused already, and its reason can still be read.
            if self.name:
                self.send(wire.Token(token, "4.8.0"))
            self.send(wire.SyncRequest(self.ydoc.get_state()))

    def sync(self, token=""):
        self.hello(token)
        self.answer(self.next(wire.SyncRequest))
        if self.name:
            assert self.next(wire.SyncStatus).saved
        else:
            self.next(wire.SyncReply)
        return self

    def settle(self):
        """Return once the server has dealt with all that was sent, and this has all that it stores."""
        self.send(wire.SyncRequest(self.ydoc.get_state()))
        self.next(wire.SyncReply)


@contextmanager
def unsynced(site, kind, doc_id="y", copy=None, query="", **options):
    path = "hocuspocus" if kind == "hocuspocus" else f"yjs/{doc_id}"
    url = f"ws://127.0.0.1:{site.port}/{path}?{query}"
    with connect(url, max_size=None, max_queue=None, open_timeout=PATIENCE, close_timeout=0.2, **options) as socket:
        yield Provider(socket, doc_id if kind == "hocuspocus" else None, copy)


@contextmanager
def provider(site, kind, doc_id="y", copy=None, query="", token=""):
    with unsynced(site, kind, doc_id, copy, query) as peer:
        yield peer.sync(token)
