"""Both of Yjs's protocols, message by message. test_providers.py runs the real providers."""

import json
import threading
from importlib import import_module

import pycrdt
import pytest
from websockets.exceptions import ConnectionClosed

import prosetree
from prosetree.collab import Authority, open_store
from prosetree.collab.authority import documents_of
from prosetree.collab.protocol import yjs as wire
from prosetree.collab.server import ServerLimits, create_app
from tests.collab.harness import (
    PATIENCE,
    START,
    eventually,
    is_watched,
    run_python,
    running,
    server_process,
    serving,
    text_of,
)
from tests.collab.yjs.peers import Copy, Provider, provider, unsynced


def state(client, clock, **fields):
    return wire.Awareness((wire.PeerState(client, clock, json.dumps(fields) if fields else "null"),))


def by_token(connection, doc_id):
    token = connection.headers.get("authorization", "").removeprefix("Bearer ") or connection.query_params.get("as")
    return {"ann": ("write", "Ann"), "eve": ("write", "Eve"), "reader": "read"}.get(token, "none")


def as_user(site, kind, name, **options):
    return provider(site, kind, token=name, query="" if kind == "hocuspocus" else f"as={name}", **options)


def refusal_of(peer):
    """Return why the server ended a provider's sync for good."""
    if peer.name:
        return peer.next(wire.Close).reason
    reason = peer.next(wire.Denied).reason
    with pytest.raises(ConnectionClosed, match=r"received 44\d\d"):
        peer.receive()
    return reason


def test_an_update_reaches_both_kinds_of_provider(site, memory, kind):
    with provider(site, kind) as ann, provider(site, "y-websocket") as bob, provider(site, "hocuspocus") as cy:
        assert memory.load("y").version == 0  # a sync that brings nothing stores nothing
        ann.send(wire.Update(ann.type("😀")))
        for peer in bob, cy:
            peer.next(wire.Update)
            assert peer.text == "😀hello"


def test_the_app_serves_providers_through_plain_asgi_too(memory, kind):
    app = create_app(memory)

    async def without_extensions(scope, receive, send):
        await app({**scope, "extensions": {}}, receive, send)

    with running(without_extensions) as site, provider(site, "hocuspocus") as ann, provider(site, kind) as bob:
        for key in "321":
            ann.send(wire.Update(ann.type(key)))
        assert [ann.next(wire.SyncStatus).saved for _ in range(3)] == [True] * 3
        bob.until(lambda: bob.text == "123hello")
        ann.send(state(1, 1, name="Ann"))
        assert bob.next(wire.Awareness) == state(1, 1, name="Ann")


def test_nobody_hears_of_an_update_before_it_is_durable_and_those_that_wait_share_a_commit(memory, site, monkeypatch):
    commits, go_on, append = [], threading.Event(), memory.store.append_updates

    def slowly(appends):
        commits.append({each.key: len(each.entries) for each in appends})
        go_on.wait(PATIENCE)
        return append(appends)

    memory.create("z", START, sync="yjs")
    with (
        provider(site, "hocuspocus") as ann,
        provider(site, "y-websocket") as bob,
        provider(site, "hocuspocus", "z") as cy,
    ):
        monkeypatch.setattr(memory.store, "append_updates", slowly)
        ann.send(wire.Update(ann.type("1")))
        eventually(lambda: commits)
        for peer in ann, ann, cy:
            peer.send(wire.Update(peer.type("2")))
        for peer in ann, bob, cy:
            peer.send(wire.AwarenessQuery())
            assert peer.receive() == wire.Awareness()  # and nothing came before it
        assert text_of(memory, "y") == "hello"
        go_on.set()
        assert [ann.next(wire.SyncStatus).saved for _ in range(3)] == [True] * 3
        bob.until(lambda: bob.text == "221hello")
    assert commits == [{"y": 1}, {"y": 2, "z": 1}]


def test_a_busy_document_holds_up_no_other(memory, site):
    memory.create("z", START, sync="yjs")
    with provider(site, "hocuspocus") as ann, provider(site, "hocuspocus", "z") as cy:
        with documents_of(memory).open("y").lock:
            ann.send(wire.Update(ann.type("1")))
            cy.send(wire.Update(cy.type("1")))
            assert cy.next(wire.SyncStatus).saved
        assert ann.next(wire.SyncStatus).saved


def test_typing_that_overtakes_offline_edits_is_acknowledged_with_them(site, memory):
    offline = Copy(memory.load_update("y"))
    offline.type("1")
    with unsynced(site, "hocuspocus", copy=offline) as ann:
        ann.hello()
        request = ann.next(wire.SyncRequest)
        ann.send(wire.Update(ann.type("2")))
        ann.answer(request)
        assert ann.next(wire.SyncStatus).saved
        assert text_of(memory, "y") == "21hello"
        assert ann.next(wire.SyncStatus).saved


def test_after_a_lost_update_the_server_asks_again(site, memory, kind):
    with provider(site, kind) as ann:
        ann.type("1")
        ann.send(wire.Update(ann.type("2")))
        request = ann.receive()
        assert text_of(memory, "y") == "hello"
        ann.answer(request)
        ann.send(wire.SyncRequest(ann.ydoc.get_state()))
        answers = [ann.receive() for _ in range(3 if ann.name else 1)]
        assert answers.count(wire.SyncStatus(True)) == bool(ann.name)  # for the update alone: the provider counts
    assert text_of(memory, "y") == "21hello"


def test_a_copy_with_changes_that_wait_for_their_base_still_syncs(site, memory, kind):
    ann, stranger = Copy(memory.load_update("y")), Copy(memory.load_update("y"))
    stranger.type("never sent")
    whole = pycrdt.merge_updates(ann.type("mine "), stranger.type("waits"))
    with unsynced(site, kind) as peer:
        peer.hello()
        peer.next(wire.SyncRequest)
        peer.send(wire.SyncReply(whole))
        eventually(lambda: text_of(memory, "y") == "mine hello")


def test_a_provider_that_names_a_new_document_creates_it(kind):
    schema = prosetree.tiptap_schema()
    written = prosetree.dumps(prosetree.loads("# Hi", "markdown", schema=schema), "yjs", fragment="body")
    with Authority(open_store("sqlite:///:memory:"), schema) as authority, serving(authority, fragment="body") as site:
        with provider(site, kind, "team/new") as peer:
            assert site.request("GET", "team/new?format=text").text.strip() == ""
            peer.send(wire.Update(written))
            peer.settle()
        assert site.request("GET", "team/new?format=markdown").text == "# Hi\n"


def test_a_server_that_was_not_told_the_schema_says_so_and_can_be_told_later(reopen):
    schema, blind = prosetree.tiptap_schema(), reopen()
    with serving(blind) as site, provider(site, "hocuspocus", "new") as peer:
        assert site.request("GET", "new?format=text").status == 200
        peer.send(wire.Update(prosetree.dumps(prosetree.loads("- Hi", "markdown", schema=schema), "yjs")))
        peer.settle()
        assert "--schema tiptap" in site.request("GET", "new").text
    told = reopen(schema)
    told.rewrite("new", prosetree.loads("- Hi you", "markdown", schema=schema))
    assert text_of(blind, "new") == "Hi you"


def test_a_reader_reads_and_its_updates_are_refused(memory, kind):
    ann = Copy(memory.load_update("y"))
    memory.submit_update("y", ann.delete(0, 1))
    with serving(memory, authorize=by_token) as site, as_user(site, kind, "reader", copy=ann) as reader:
        reader.send(wire.Update(reader.type("no")))
        assert reader.receive() in (
            wire.SyncStatus(False),
            wire.Denied("you may read this document, but not change it"),
        )
        memory.submit_update("y", Copy(memory.load_update("y")).type("!", at=4))
        reader.until(lambda: reader.text == "noello!")
        with unsynced(site, kind, "absent", query="as=reader") as early:
            early.hello()
            assert "no document" in early.next(wire.Denied).reason
    assert (text_of(memory, "y"), memory.store.head("absent")) == ("ello!", None)


def test_a_stranger_gets_nothing(memory, kind):
    with serving(memory, authorize=by_token) as site, unsynced(site, kind) as peer:
        if peer.name:
            peer.hello("wrong")
        assert peer.receive() == wire.Denied("you have no access to this document")


def test_hocuspocus_has_a_token_and_a_scope_for_each_document_on_a_socket(memory):
    memory.create("z", START, sync="yjs")
    with serving(memory, authorize=by_token, limits=ServerLimits(documents_per_connection=2)) as site:
        with unsynced(site, "hocuspocus") as first:
            second, third = Provider(first.socket, "z\0a session"), Provider(first.socket, "third")
            for peer, token, answer in (first, "ann", False), (second, "reader", True):
                peer.send(wire.Token(token))
                assert wire.read_hocuspocus(first.socket.recv(PATIENCE)) == (peer.name, wire.Authenticated(answer))
            third.send(wire.Token("ann"))
            assert "documents_per_connection" in third.receive().reason
            eventually(lambda: is_watched(memory, "z"))
            second.send(wire.Close())
            eventually(lambda: not is_watched(memory, "z"))
            first.send(wire.Ping())
            assert first.receive() == wire.Pong()
            first.sync("ann").send(wire.Update(first.type("x")))
            assert first.next(wire.SyncStatus).saved
        assert memory.updates_since("y", 0)[0].user == "Ann"


def test_the_servers_token_works_as_hocuspocuss_and_is_asked_for_again(memory):
    with (
        serving(memory, token="sesame", limits=ServerLimits(authorize_seconds=0.05)) as site,
        unsynced(site, "hocuspocus") as peer,
    ):
        peer.send(wire.Token("sesame"))
        for token in "sesame", "run out":
            peer.next(wire.TokenRequest)
            peer.send(wire.Token(token))
        assert "token" in peer.next(wire.Denied).reason


def test_an_older_hocuspocus_provider_needs_no_token(site):
    with unsynced(site, "hocuspocus") as peer:
        peer.send(wire.SyncRequest(b"\0"))
        peer.next(wire.SyncReply)
        assert peer.text == "hello"


def test_a_quiet_connection_is_kept_alive(site, kind, monkeypatch):
    import_module("prosetree.collab.server.yjs.hocuspocus")  # or it would keep the value below for later tests
    monkeypatch.setattr("prosetree.collab.server.yjs.channel.KEEPALIVE_SECONDS", 0.02)
    with provider(site, kind) as peer:
        assert peer.receive() == (wire.Ping() if peer.name else wire.Awareness())


@pytest.mark.parametrize(
    ("message", "cause"),
    [
        (wire.Update(b"\1\1\1"), "not a Yjs update"),
        (wire.SyncReply(b"hello"), "not a Yjs update"),
        (wire.SyncRequest(b"\5"), "not a Yjs state vector"),
        (wire.Awareness((wire.PeerState(1, 1, "{"),)), "not valid JSON"),
        # Two insertions, each next to the other.
        (wire.Update(bytes.fromhex("02010200840100016101010084020001 6200".replace(" ", ""))), "circle"),
    ],
)
def test_a_malformed_message_harms_nobody_else(site, memory, kind, message, cause):
    with provider(site, kind) as clumsy, provider(site, kind) as other:
        clumsy.send(message)
        assert cause in refusal_of(clumsy)
        other.send(wire.Update(other.type("x")))
        other.settle()
    assert (memory.load("y").version, Copy(memory.load_update("y")).text) == (1, "xhello")


@pytest.mark.parametrize(("frame", "code"), [("text", 4400), (b"\xff", 4400), (b"x" * 2000, 4413)])
def test_a_frame_that_is_unreadable_or_too_large_closes_its_socket(memory, kind, frame, code):
    with serving(memory, limits=ServerLimits(message_bytes=1000)) as site, provider(site, kind) as peer:
        peer.socket.send(frame)
        with pytest.raises(ConnectionClosed, match=f"received {code}"):
            peer.next(wire.Pong)


def test_each_protocol_names_the_other_for_a_document_of_the_other_kind(site, kind):
    with unsynced(site, kind, "a") as peer, site.socket("y") as stepper:
        if peer.name:
            peer.hello()
        assert "edited through steps" in refusal_of(peer)
        assert (stepper.welcome["code"], stepper.welcome["fragment"]) == ("yjs", "prosemirror")


def test_host_and_origin_are_checked(site, kind):
    with pytest.raises(Exception, match="403"), unsynced(site, kind, origin="https://elsewhere.test"):
        pass


def test_awareness_is_shared_echoed_and_removed(memory, kind):
    with serving(memory, authorize=by_token) as site, as_user(site, "y-websocket", "eve") as eve:
        with as_user(site, kind, "ann") as ann:
            ann.send(state(1, 1, name="Ann"))
            assert ann.next(wire.Awareness) == eve.next(wire.Awareness) == state(1, 1, name="Ann")
            for message in (
                state(1, 1, name="Ann"),
                state(1, 9, name="Not Ann"),
                state(1, 9),
                state(2, 1, x="x" * 70_000),
            ):
                eve.send(message)
            eve.settle()
            with unsynced(site, "y-websocket", query="as=reader") as latecomer:
                assert latecomer.next(wire.Awareness) == state(1, 1, name="Ann")
        assert eve.next(wire.Awareness) == state(1, 1)
        eve.send(state(1, 1, name="Ann"))  # a late echo
        eve.send(wire.AwarenessQuery())
        assert eve.next(wire.Awareness) == state(1, 1)


@pytest.mark.postgres
def test_updates_and_awareness_pass_between_processes(postgres_url):
    long = state(1, 1, picture="é😀" * 3_000)
    with Authority(open_store(postgres_url)) as authority, serving(authority) as here:
        authority.create("y", START, sync="yjs")
        with server_process(postgres_url) as there, provider(there, "hocuspocus") as ann:
            ann.send(long)
            ann.next(wire.Awareness)
            with unsynced(here, "y-websocket") as bob:
                bob.hello()
                assert bob.next(wire.Awareness) == long
                ann.send(wire.Update(ann.type("x")))
                bob.until(lambda: bob.text == "xhello")
                ann.socket.close()
                assert bob.next(wire.Awareness) == state(1, 1)


def test_put_and_get_keep_a_ydoc_as_it_is(site, memory):
    theirs = Copy(prosetree.dumps(START, "yjs", fragment="store"))
    assert site.request("PUT", "moved?format=yjs&sync=yjs", theirs.ydoc.get_update()).status == 201
    exported = site.request("GET", "moved?format=yjs")
    assert Copy(exported.body).ydoc.get_state() == theirs.ydoc.get_state()
    assert site.request("GET", "moved?format=text&version=0").text.strip() == "hello"
    for query in "format=yjs&sync=yjs&fragment=absent", "sync=magic&format=yjs":
        assert site.request("PUT", f"other?{query}", theirs.ydoc.get_update()).status == 400


@pytest.mark.slow
def test_the_server_runs_without_pycrdt():
    code = """
import sys
sys.modules["pycrdt"] = None
from prosetree.collab import Authority, open_store
from tests.collab.harness import serving
with Authority(open_store("sqlite:///:memory:")) as authority, serving(authority) as site:
    print(site.request("PUT", "a").status, "prosetree[yjs]" in site.request("PUT", "b?sync=yjs").text)
"""
    assert run_python(code) == "201 True"


def test_a_hocuspocus_socket_without_a_document_does_not_stay_open(site, monkeypatch):
    monkeypatch.setattr("prosetree.collab.server.yjs.hocuspocus.KEEPALIVE_SECONDS", 0.001)
    with unsynced(site, "hocuspocus") as peer, pytest.raises(ConnectionClosed, match="4408"):
        peer.receive()
