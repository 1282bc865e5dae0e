"""Batches that the server may rebase."""

import threading

import pytest

from prosetree import Editor
from prosetree.collab import Client
from tests.collab.harness import PATIENCE, b, eventually, serving, text_of, typing

ONE, TWO, THREE = 3, 10, 17


@pytest.fixture
def site(memory):
    memory.create("d", b.doc(*(b.block(text, id=text) for text in ("one", "two", "three"))))
    with serving(memory) as site:
        yield site


def send(peer, version, steps, client_id):
    peer.send(type="steps", version=version, steps=steps, clientID=client_id, rebase=True)


def until_answer(peer):
    """Return who made the steps that come before the next answer, and its version or code."""
    authors = []
    while (message := peer.receive())["type"] == "steps":
        authors += message["clientIDs"]
    return authors, message.get("code") or message["version"]


def test_late_typing_is_accepted_only_if_the_client_allows_it(site, memory):
    with site.socket("d") as peer:
        memory.submit("d", 0, [typing("a", ONE)], "other")
        send(peer, 0, [typing("b", TWO)], 7)
        assert until_answer(peer) == (["other", 7], 2)
        memory.submit("d", 2, [typing("a", ONE)], "other")
        assert peer.submit(2, [typing("c", TWO + 1)], 7)["code"] == "stale"
    assert text_of(memory, "d") == "aaonebtwothree"


def test_typing_in_the_same_block_is_sent_back(site, memory):
    with site.socket("d") as peer:
        memory.submit("d", 0, [typing("a", ONE)], "other")
        send(peer, 0, [typing("b", ONE + 3)], 7)
        assert until_answer(peer) == (["other"], "stale")
        send(peer, 1, [typing("b", ONE + 4)], 7)
        assert until_answer(peer) == ([7], 2)
        send(peer, 2, [typing("?", 1000)], 7)
        assert until_answer(peer) == ([], "invalid")


def test_a_shifted_batch_that_comes_again_is_not_stored_twice(site, memory):
    memory.submit("d", 0, [typing("a", ONE)], "other")
    for answer in 2, "stale":
        with site.socket("d?version=0") as peer:
            send(peer, 0, [typing("b", TWO)], 7)
            assert until_answer(peer) == (["other", 7], answer)
    assert text_of(memory, "d") == "aonebtwothree"


def test_a_connection_that_closes_during_a_commit_takes_no_answer_with_it(site, memory, monkeypatch):
    entered, may_go_on, append = threading.Event(), threading.Event(), memory.store.append_steps

    def held(each):
        entered.set()
        assert may_go_on.wait(PATIENCE)
        return append(each)

    monkeypatch.setattr(memory.store, "append_steps", held)
    with site.socket("d") as staying:
        with site.socket("d") as leaving:
            send(leaving, 0, [typing("a", ONE)], "leaving")
            assert entered.wait(PATIENCE)
            send(staying, 0, [typing("b", TWO)], "staying")
        may_go_on.set()
        assert until_answer(staying) == (["leaving", "staying"], 2)


@pytest.mark.parametrize("loses_the_answer", [False, True])
def test_the_client_knows_its_own_steps_among_others(site, memory, loses_the_answer):
    with Client(site.url("d"), Editor, timeout=PATIENCE) as client:
        client.editor.select(TWO)
        client.editor.type("b")
        memory.submit("d", 0, [typing("a", ONE)], "other")
        client._session._send_next()
        eventually(lambda: memory.load("d").version == 2)
        memory.submit("d", 2, [typing("c", THREE + 2)], "other")
        if loses_the_answer:
            client._session._link.drop("the test broke it")
        client.sync()
        assert client.editor.doc == memory.load("d").doc
    assert text_of(memory, "d") == "aonebtwocthree"


def test_a_burst_reaches_every_connection_without_each_reading_the_log(site, memory, monkeypatch):
    with site.socket("d") as first, site.socket("d") as second:
        reads, entries = [], memory.store.entries
        monkeypatch.setattr(memory.store, "entries", lambda *arguments: reads.append(arguments) or entries(*arguments))
        memory.submit("d", 0, [typing("a", ONE)] * 1_500, "other")
        for peer in first, second:
            received = 0
            while received < 1_500:
                received += len(peer.receive()["steps"])
    assert {(start, end) for *_, start, end in reads} <= {(0, 1_500)}  # The room may ask, but no connection.
