"""The Python client in a Yjs document: on our server, on Hocuspocus's, and on one built on y-protocols."""

import random
import subprocess
from contextlib import ExitStack, contextmanager
from pathlib import Path

import pytest

import prosetree
from prosetree import Block, Editor
from prosetree.collab import Authority, Client, SyncError, open_store
from prosetree.state import Plugin, TextSelection
from tests.collab.harness import PATIENCE, eventually, serving
from tests.yjs.shared import SMALL, b

OURS = ["our y-websocket", pytest.param("our hocuspocus", marks=pytest.mark.slow)]
THEIRS = [pytest.param(f"their {protocol}", marks=pytest.mark.node) for protocol in ("y-websocket", "hocuspocus")]


def authorize(connection, doc_id):
    return {"Bearer writer": "write", "Bearer reader": "read"}.get(connection.headers.get("authorization"), "none")


class Place:
    """A server that can be stopped and started again, and its clients."""

    def __init__(self, kind, folder):
        self.owner, self.protocol = kind.split()
        self.folder, self.port = folder, 0
        self.running, self.clients = ExitStack(), []

    def start(self):
        self.port = self.running.enter_context(self._ours() if self.owner == "our" else self._theirs())

    def stop(self):
        self.running.close()

    @contextmanager
    def _ours(self):
        with (
            Authority(open_store(f"sqlite:///{self.folder}/docs.db"), SMALL) as self.authority,
            serving(self.authority, self.port, authorize=authorize) as site,
        ):
            yield site.port

    @contextmanager
    def _theirs(self):
        command = ["node", Path(__file__).parents[1] / "editors" / "servers.mjs", self.protocol, str(self.port)]
        with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
            try:
                yield int(process.stdout.readline())
            finally:
                process.kill()

    def join(self, *editor, token="writer", **options):
        url = f"ws://127.0.0.1:{self.port}"
        if self.owner == "our":
            url += "/hocuspocus" if self.protocol == "hocuspocus" else "/yjs"
        elif self.protocol == "y-websocket":
            url += f"?token={token}"
        options = {"schema": SMALL, "timeout": PATIENCE, "protocol": self.protocol, "document": "a b"} | options
        self.clients.append(Client(url, *editor, token=token, **options))
        return self.clients[-1]


@pytest.fixture(params=OURS + THEIRS)
def place(request, tmp_path):
    place = Place(request.param, tmp_path)
    place.start()
    yield place
    for client in place.clients:
        client.close()
    place.stop()


def type_in(client, text, at=1):
    client.editor.dispatch(client.editor.state.tr.insert_text(text, at))


def delete(client, start, end):
    client.editor.dispatch(client.editor.state.tr.delete(start, end))


def doc_of(client):
    return client.editor.state.doc


def seeded(place, text="hello", **options):
    client = place.join(**options)
    type_in(client, text)
    client.sync()
    return client


def test_edits_made_apart_meet(place):
    one, other = seeded(place), place.join()
    assert doc_of(other) == b.doc(b.p("hello"))
    type_in(one, "😀 ")
    type_in(other, "!", 6)
    assert not one.wait(0)
    assert other.wait(PATIENCE)
    other.sync()
    one.sync()
    assert doc_of(one) == doc_of(other) == b.doc(b.p("😀 hello!"))
    assert one.version > 0


def test_leaving_syncs_and_closing_does_not(place):
    with place.join() as client:
        type_in(client, "kept")
    with place.join() as client:
        delete(client, 1, 2)
    type_in(lost := place.join(), "lost")
    lost.close()
    assert doc_of(place.join()) == b.doc(b.p("ept"))
    with pytest.raises(SyncError, match="closed"):
        lost.sync()


def test_names_and_cursors(place):
    ann, watcher = seeded(place, "é😀 hello", name="Ann"), place.join()
    ann.editor.dispatch(ann.editor.state.tr.set_selection(TextSelection.create(doc_of(ann), 5, 10)))
    ann.sync()

    def seen():
        watcher.wait(0.01)
        return [(each.name, each.anchor, each.head) for each in watcher.cursors]

    eventually(lambda: seen() == [("Ann", 5, 10)])
    type_in(watcher, "my ")
    assert [(each.anchor, each.head) for each in watcher.cursors] == [(8, 13)]
    assert (seen(), ann.cursors) == ([("Ann", 8, 13)], [])


def test_offline_edits_arrive_when_the_server_is_back(place):
    one, other = seeded(place, timeout=2), place.join()
    place.stop()
    type_in(one, "<")
    delete(other, 5, 6)
    assert not one.wait(0.05)
    assert not other.wait(0.05)
    place.start()
    for client in (one, other, one):
        client._session._timeout = PATIENCE
        client.sync()
    assert doc_of(one) == doc_of(other) == doc_of(place.join()) == b.doc(b.p("<hell"))


@pytest.mark.parametrize("edit", [lambda client: type_in(client, "x"), lambda client: delete(client, 1, 2)])
def test_a_reader_reads_and_is_told_that_it_may_not_write(place, edit):
    writer, reader = seeded(place), place.join(token="reader")
    type_in(writer, "!", 6)
    writer.sync()
    reader.sync()
    assert doc_of(reader) == b.doc(b.p("hello!"))
    edit(reader)
    is_silent = (place.owner, place.protocol) == ("their", "y-websocket")
    reader._session._timeout = 1 if is_silent else PATIENCE
    with pytest.raises(SyncError) as caught:
        reader.sync()
    assert (caught.value.code, "may this client write" in str(caught.value)) == (
        ("timeout", True) if is_silent else ("forbidden", False)
    )
    assert doc_of(reader) != doc_of(place.join()) == b.doc(b.p("hello!"))


def test_a_stranger_is_refused(place):
    with pytest.raises(SyncError) as caught:
        place.join(token="stranger")
    assert caught.value.code == "forbidden"


def test_random_edits_converge(place):
    rng, clients = random.Random(1), [seeded(place, "|"), place.join(name="Bo"), place.join()]
    for turn in range(90):
        client = rng.choice(clients)
        at = rng.choice([pos for pos in range(doc_of(client).content.size) if doc_of(client).resolve(pos).depth])
        tr = client.editor.state.tr
        client.editor.dispatch(tr.split(at) if turn % 9 == 0 else tr.insert_text(chr(0x4E00 + turn), at))
        if rng.random() < 0.5:
            client.wait(0)
        if rng.random() < 0.05:
            client._session._link.drop("a test")
    for client in clients * 2:
        client.sync()
    assert len({doc_of(client) for client in [*clients, place.join()]}) == 1
    assert len(doc_of(clients[0]).text_content) > 40


def test_an_editor_that_filters_out_the_others_edits_cannot_undo_them(place):
    writer = seeded(place)
    picky = place.join(plugins=[Plugin(filter_transaction=lambda tr, state: tr.get_meta("rebased") is None)])
    type_in(writer, "!")
    writer.sync()
    type_in(picky, "?", 6)
    with pytest.raises(SyncError, match="filter them out"):
        picky.sync()
    with pytest.raises(SyncError, match="closed"):
        picky.sync()
    assert doc_of(place.join()).text_content.startswith("!hello")


def test_a_wrong_schema_is_an_error_and_deletes_nothing(place):
    seeded(place)
    with pytest.raises(prosetree.SchemaError, match="'p'"):
        place.join(schema=prosetree.tiptap_schema())
    assert doc_of(place.join()) == b.doc(b.p("hello"))


@pytest.mark.parametrize("place", THEIRS, indirect=True)
def test_the_wrong_protocol_is_named(place):
    other = {"y-websocket": "hocuspocus", "hocuspocus": "y-websocket"}[place.protocol]
    with pytest.raises(SyncError, match=f"(?i)for a {place.protocol} server"):
        place.join(protocol=other, timeout=1)
    if place.protocol == "y-websocket":
        with pytest.raises(SyncError, match="speaks Yjs"):
            place.join(protocol=None, document=None)


@pytest.mark.parametrize("place", THEIRS, indirect=True)
def test_another_server_needs_the_schema(place):
    with pytest.raises(SyncError, match="schema=tiptap_schema"):
        place.join(schema=None)


@pytest.mark.parametrize(
    ("path", "options"), [("documents/a/b", {}), ("yjs/a/b", {}), ("hocuspocus", {"document": "a/b"})]
)
def test_our_server_tells_the_schema_and_the_block_editor_undoes_only_its_own(path, options):
    with Authority(open_store("sqlite:///:memory:")) as authority, serving(authority) as site:
        authority.create("a/b", prosetree.loads("one\n\ntwo", "markdown"), sync="yjs")
        url = f"http://127.0.0.1:{site.port}/{path}"
        with Client(url, Editor, **options) as one, Client(url, Editor, **options) as other:
            one.editor.insert_blocks([Block("heading", "mine")])
            one.sync()
            other.editor.update_block(other.editor.blocks[0].id, content="theirs")
            other.sync()
            one.sync()
            assert one.editor.dumps("text").split() == ["theirs", "two", "mine"]
            assert one.editor.undo()
        assert prosetree.dumps(authority.load("a/b").doc, "text").split() == ["theirs", "two"]


@pytest.mark.parametrize(
    ("url", "options", "message"),
    [
        ("ws://127.0.0.1:1/hocuspocus", {}, "document="),
        ("ws://127.0.0.1:1", {"protocol": "hocuspocus"}, "document="),
        ("ws://127.0.0.1:1", {"protocol": "yjs"}, "must be 'y-websocket' or 'hocuspocus'"),
        ("ws://127.0.0.1:1", {"document": 7}, "must be a string"),
    ],
)
def test_wrong_arguments_are_refused_before_any_connection(url, options, message):
    with pytest.raises(SyncError, match=message):
        Client(url, **options)
