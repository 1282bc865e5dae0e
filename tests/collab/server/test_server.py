import json
import socket
import time
from urllib.parse import quote

import pytest
from websockets.exceptions import ConnectionClosed

import prosetree
from prosetree import Schema, block_schema
from prosetree.collab import Authority, open_store
from prosetree.collab.authority import documents_of
from prosetree.collab.server import ServerLimits
from prosetree.conversions.registry import FORMATS
from prosetree.testing import without_ids
from tests.collab.harness import START, b, eventually, is_watched, server_process, serving, text_of, typing


@pytest.fixture
def site(memory):
    with serving(memory) as site:
        yield site


def test_the_welcome_has_all_that_an_editor_needs(site, memory):
    memory.submit("a", 0, [typing("x")], "me")
    with site.socket() as peer:
        assert peer.welcome == {
            "type": "welcome",
            "protocol": 1,
            "peer": peer.welcome["peer"],
            "access": "write",
            "version": 1,
            "limits": {"messageBytes": 8_000_000, "batchSteps": 1_000},
            "schema": block_schema().to_json(),
            "doc": memory.load("a").doc.to_json(),
        }


def test_steps_reach_everyone_and_come_before_the_answer(site):
    steps = {"type": "steps", "version": 0, "steps": [typing("\0\ud83d")], "clientIDs": [42]}
    with site.socket() as first, site.socket() as second:
        first.send(type="steps", version=0, steps=[typing("\0\ud83d")], clientID=42)
        assert [first.receive(), first.receive()] == [steps, {"type": "accepted", "version": 1}]
        second.send(type="steps", version=0, steps=[typing("y")], clientID="42")
        assert (second.receive(), second.receive()["code"]) == (steps, "stale")
        assert second.submit(1, [typing("y")]) == {"type": "accepted", "version": 2}
        assert first.submit(0, [typing("\0\ud83d")], 42) == {"type": "accepted", "version": 1}


def test_the_steps_of_another_process_are_passed_on(authority, reopen):
    with serving(authority) as site, site.socket() as peer:
        reopen().submit("a", 0, [typing("x")], "job")
        assert peer.receive()["clientIDs"] == ["job"]


def test_an_answer_follows_its_steps_though_no_news_of_them_has_come(authority, reopen, monkeypatch):
    monkeypatch.setattr(documents_of(authority).watchers, "add", lambda *_: lambda: None)
    other = reopen()
    with serving(authority) as site, site.socket() as peer:
        other.submit("a", 0, [typing("1")], "job")
        peer.send(type="steps", version=0, steps=[typing("2")], clientID="me")
        assert (peer.receive()["clientIDs"], peer.receive()["code"]) == (["job"], "stale")
        peer.send(type="steps", version=1, steps=[typing("2")], clientID="me")
        assert (peer.receive()["clientIDs"], peer.receive()["type"]) == (["me"], "accepted")
        other.submit("a", 2, [typing("3")], "job")
        peer.send(type="ping")
        assert (peer.receive()["clientIDs"], peer.receive()) == (["job"], {"type": "pong", "version": 3})


def test_large_steps_come_in_messages_of_their_own(site, memory):
    memory.submit("a", 0, [typing("x" * size) for size in (300_000, 100_000, 100_000, 100_000, 1)], "me")
    with site.socket("a?version=0") as peer:
        messages = [peer.receive() for _ in range(3)]
    assert [(each["version"], len(each["steps"])) for each in messages] == [(0, 1), (1, 2), (3, 2)]


def test_a_client_that_resumes_gets_the_steps_that_it_missed(site, memory):
    memory.submit("a", 0, [typing(str(number)) for number in range(1200)], "me")
    with site.socket("a?version=5") as peer:
        assert (peer.welcome["version"], "doc" in peer.welcome) == (1200, False)
        pages = [peer.receive() for _ in range(3)]
    assert [page["version"] for page in pages] == [5, 505, 1005]
    assert [step for page in pages for step in page["steps"]] == [typing(str(number)) for number in range(5, 1200)]


@pytest.mark.parametrize(
    ("path", "code"),
    [("b", "not-found"), ("a%FF", "invalid"), ("a?version=1", "bad-version"), ("a?version=x", "bad-version")],
)
def test_a_refused_connection_is_told_why(site, path, code):
    with site.socket(path) as peer:
        assert (peer.welcome["type"], peer.welcome["code"]) == ("error", code)
        with pytest.raises(ConnectionClosed, match="1008"):
            peer.receive()


def test_a_client_that_must_rebase_is_next(memory):
    with serving(memory, limits=ServerLimits(turn_seconds=60)) as site, site.socket() as near, site.socket() as far:
        near.submit(0, [typing("1")], "near")
        assert far.submit(0, [typing("2")], "far")["code"] == "stale"
        near.send(type="steps", version=1, steps=[typing("3")], clientID="near")
        time.sleep(0.1)
        assert far.submit(1, [typing("2")], "far")["type"] == "accepted"
        assert near.next("accepted", "rejected")["code"] == "stale"
        near.socket.close()  # which gives up the turn
        assert far.submit(2, [typing("4")], "far")["type"] == "accepted"


def test_a_client_that_never_takes_its_turn_only_delays_the_others(memory):
    with serving(memory, limits=ServerLimits(turn_seconds=0.05)) as site, site.socket() as idle, site.socket() as busy:
        busy.submit(0, [typing("1")], "busy")
        assert idle.submit(0, [typing("2")], "idle")["code"] == "stale"
        assert busy.submit(1, [typing("3")], "busy")["type"] == "accepted"


def test_cursors_are_mapped_shared_and_removed(site, memory):
    with site.socket() as watcher:
        memory.submit("a", 0, [typing("12")], "me")
        with site.socket() as ann:
            ann.send(type="cursor", version=0, anchor=4, head=6, name="Ann")
            cursor = {"peer": ann.welcome["peer"], "name": "Ann", "anchor": 6, "head": 8}
            assert watcher.next("cursors") == {"type": "cursors", "version": 1, "cursors": [cursor]}
            memory.submit("a", 1, [typing("x")] * 2100, "me")
            with site.socket() as latecomer:
                assert latecomer.next("cursors")["cursors"] == [{**cursor, "anchor": 2106, "head": 2108}]
        assert watcher.next("cursors")["cursors"] == []


@pytest.mark.postgres
def test_cursors_pass_between_processes_and_go_with_them(postgres_url, monkeypatch):
    def names_become(peer, names):
        while True:
            cursors = peer.next("cursors")["cursors"]
            if [cursor["name"] for cursor in cursors] == names:
                return cursors

    with (
        Authority(open_store(postgres_url)) as authority,
        serving(authority) as here,
        server_process(postgres_url) as there,
    ):
        authority.create("a", START)
        with there.socket() as ann, there.socket() as bob:
            ann.send(type="cursor", version=0, anchor=4, head=6, name="Ann\0")
            names_become(bob, ["Ann\0"])
            authority.submit("a", 0, [typing("12")], "me")
            monkeypatch.setattr("prosetree.collab.server.rooms.RENEW_SECONDS", 0.05)
            with here.socket() as watcher:
                [cursor] = names_become(watcher, ["Ann\0"])
                assert cursor == {"peer": ann.welcome["peer"], "name": "Ann\0", "anchor": 6, "head": 8}
                bob.send(type="cursor", version=1, anchor=3, head=3, name="Bob")
                ann.socket.close()
                names_become(watcher, ["Bob"])
                there.process.kill()
                monkeypatch.setattr("prosetree.collab.server.steps.presence.EXPIRY_SECONDS", 0.1)
                names_become(watcher, [])


def batch(**fields):
    return json.dumps({"type": "steps", "version": 0, "steps": [typing("x")], "clientID": 1, **fields})


MALFORMED = [
    ("{", "error", "invalid"),
    (b"\xff", "error", "invalid"),
    ("[]", "error", "invalid"),
    ('{"type": []}', "error", "invalid"),
    ('{"type": "shout"}', "error", "invalid"),
    ('{"type": "steps", "version": NaN}', "error", "invalid"),
    ('{"version": ' + "9" * 5000 + "}", "error", "invalid"),
    ("[" * 90_000, "error", "too-large"),
    (batch(steps=[typing("é" * 20_000)]), "error", "too-large"),
    ('{"type": "cursor", "version": 0, "anchor": -1, "head": 0}', "error", "invalid"),
    ('{"type": "cursor", "version": 0, "anchor": 1, "head": 1, "name": 5}', "error", "invalid"),
    ('{"type": "steps"}', "rejected", "invalid"),
    (batch(steps=None), "rejected", "invalid"),
    (batch(steps=[None]), "rejected", "invalid"),
    (batch(steps=[typing("x", at=99)]), "rejected", "invalid"),
    (batch(clientID={}), "rejected", "invalid"),
    (batch(version=7), "rejected", "bad-version"),
    (batch(version=[0]), "rejected", "bad-version"),
    (batch(steps=[typing("x")] * 4), "rejected", "too-large"),
]


def test_a_malformed_message_gets_an_error_and_harms_nobody(memory):
    limits = ServerLimits(message_bytes=100_000, batch_steps=3)
    with serving(memory, limits=limits) as site, site.socket() as clumsy, site.socket() as other:
        for text, kind, code in MALFORMED:
            clumsy.socket.send(text)
            answer = clumsy.receive()
            assert (answer["type"], answer["code"]) == (kind, code), text[:80]
        assert clumsy.submit(0, [typing("x")])["type"] == "accepted"
        assert other.receive()["steps"] == [typing("x")]


def test_a_veto_is_explained_and_a_crash_in_it_is_not(caplog):
    def veto(batch):
        return "no digits" if batch.client_id == "digits" else {}["a secret"]

    with Authority(open_store("sqlite:///:memory:"), veto=veto) as authority, serving(authority) as site:
        authority.create("a", START)
        with site.socket() as peer:
            assert peer.submit(0, [typing("1")], "digits")["message"].endswith("no digits")
            assert peer.submit(0, [typing("1")]) == {
                "type": "rejected",
                "code": "internal",
                "message": "the server failed",
            }
    assert "a secret" in caplog.text


@pytest.mark.parametrize("limits", [ServerLimits(messages_per_second=20), ServerLimits(bytes_per_second=20 * 16)])
def test_a_client_past_a_rate_is_slowed_down(memory, limits):
    with serving(memory, limits=limits) as site, site.socket() as peer:
        start = time.monotonic()
        for _ in range(31):
            peer.send(type="ping")
        assert [peer.receive() for _ in range(31)] == [{"type": "pong", "version": 0}] * 31
        assert time.monotonic() - start > 0.49


def test_connections_to_a_document_are_limited(memory):
    with serving(memory, limits=ServerLimits(connections_per_document=1)) as site:
        with site.socket(), site.socket() as second:
            assert second.welcome["code"] == "unavailable"
        eventually(lambda: not is_watched(memory))
        with site.socket() as third:
            assert third.welcome["type"] == "welcome"


def test_a_slow_reader_is_dropped_and_catches_up(memory):
    narrow = socket.socket()
    narrow.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4096)
    with serving(memory, limits=ServerLimits(send_seconds=0.2)) as site:
        narrow.connect(("127.0.0.1", site.port))
        with site.socket(sock=narrow, max_queue=1) as slow:
            latest = 0
            while is_watched(memory):  # until the server has let go of its only connection
                assert latest < 200
                step = {"stepType": "docAttr", "attr": "frontMatter", "value": f"{latest}{'x' * 500_000}"}
                latest = memory.submit("a", latest, [step], "me")
                time.sleep(0.03)
            received = []
            with pytest.raises(ConnectionClosed):  # noqa: PT012
                while True:
                    received += slow.receive()["steps"]
        assert len(received) < latest
    with serving(memory) as site, site.socket(f"a?version={len(received)}") as again:
        while len(received) < latest:
            received += again.receive()["steps"]
    assert received == [stored.step.to_json() for stored in memory.steps_since("a", 0)]


def test_put_repairs_a_document_only_if_asked_to_and_says_how(site, memory):
    broken = START.to_json()
    broken["content"][0]["content"][0]["content"][0]["type"] = "retired"
    for query in "", "repair=yes", "repair=true&format=markdown":
        assert site.request("PUT", f"b?{query}", json.dumps(broken)).status == 400
    created = site.request("PUT", "b?repair=true", json.dumps(broken))
    assert (created.status, text_of(memory, "b")) == (201, "hello")
    assert "retired" in json.loads(created.text)["warnings"][0]["message"]


@pytest.mark.parametrize("format", FORMATS)
def test_a_document_is_created_and_exported_in_each_format(site, memory, format):
    doc = b.doc(b.block("héllo 😀", id="one"))
    written = prosetree.dumps(doc, format)
    body = written if isinstance(written, bytes) else written.encode()
    created = site.request("PUT", f"team/%C3%A9%20.x?format={format}", body)
    assert (created.status, json.loads(created.text)) == (201, {"version": 0, "warnings": []})
    stored = memory.load("team/é .x").doc
    assert without_ids(stored) == without_ids(doc)
    exported = site.request("GET", f"team/%C3%A9%20.x?format={format}")
    if format == "yjs":  # each new Y.Doc has a client id of its own
        assert prosetree.loads(exported.body, format) == stored
    else:
        assert exported.text == prosetree.dumps(stored, format)


@pytest.mark.parametrize("doc_id", ["a/", "/a", "a/../b", "a?b#c", "100%", "%41", "\0", "a\rb", " ", "😀" * 256])
def test_an_odd_id_names_its_own_document(site, memory, doc_id):
    assert site.request("PUT", quote(doc_id, safe="") + "?format=text", "odd").status == 201
    with site.socket(quote(doc_id, safe="")) as peer:
        assert peer.submit(0, [typing("x")])["type"] == "accepted"
    assert (text_of(memory, doc_id), text_of(memory)) == ("xodd", "hello")


def test_an_export_says_its_version_and_losses_and_cannot_run_scripts(site, memory):
    memory.submit("a", 0, [typing("\ud83d"), {"stepType": "docAttr", "attr": "frontMatter", "value": "a: 1"}], "me")
    latest, first = site.request("GET", "a?format=text"), site.request("GET", "a?format=html&version=0")
    assert (latest.text.strip(), latest.headers["Prosetree-Version"]) == ("\ufffdhello", "2")
    assert latest.headers["Prosetree-Warnings"] == "dropped-front-matter=1, lone-surrogate=1"
    assert (first.text.strip(), first.headers["Content-Type"]) == ("<p>hello</p>", "text/html; charset=utf-8")
    assert first.headers["Content-Security-Policy"] == "sandbox"


def test_creating_reports_what_was_dropped(site):
    created = site.request("PUT", "b", json.dumps({**START.to_json(), "color": "red"}))
    assert [warning["code"] for warning in json.loads(created.text)["warnings"]] == ["dropped-field"]


def test_an_empty_body_creates_an_empty_document_of_the_authoritys_schema():
    schema = Schema({"nodes": {"doc": {"content": "line+"}, "line": {"content": "text*"}, "text": {}}})
    with Authority(open_store("sqlite:///:memory:"), schema) as authority, serving(authority) as site:
        assert site.request("PUT", "a").status == 201
        assert json.loads(site.request("GET", "a").text) == {"type": "doc", "content": [{"type": "line"}]}


def test_bad_requests_get_a_status_and_a_code(site, memory):
    for method, path, body, status, code in [
        ("PUT", "a", None, 409, "exists"),
        ("PUT", "b", "{", 400, "invalid"),
        ("PUT", "b?format=pdf", None, 400, "invalid"),
        ("PUT", "", None, 400, "invalid"),
        ("PUT", "b?format=text", b"x" * 50_000_001, 413, "too-large"),
        ("PUT", "b%FF", None, 400, "invalid"),
        ("GET", "b", None, 404, "not-found"),
        ("GET", "a?version=1", None, 400, "bad-version"),
    ]:
        response = site.request(method, path, body)
        assert (response.status, json.loads(response.text)["code"]) == (status, code), path
    assert text_of(memory) == "hello"
