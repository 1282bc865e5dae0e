"""Whatever fails, an acknowledged step is stored."""

import itertools
import random
import resource
import signal
import time
from concurrent.futures import ThreadPoolExecutor

import psycopg
import pytest
from websockets.exceptions import ConnectionClosed

from prosetree.collab import Authority, Client, StoreError, open_store
from tests.collab.harness import (
    PATIENCE,
    START,
    cut_connections,
    eventually,
    run_sql,
    server_process,
    serving,
    text_of,
    typing,
)

BATCH = 3


def write_until_cut_off(site, doc_id, name, acknowledged, joined):
    """Submit batches of steps that no other batch has, and note each one that is accepted, by version."""
    deadline = time.monotonic() + PATIENCE
    try:
        with site.socket(doc_id) as peer:
            joined.append(name)
            version = peer.welcome["version"]
            for number in itertools.takewhile(lambda _: time.monotonic() < deadline, itertools.count()):
                steps = [typing(f"<{name}.{number}.{index}😀>") for index in range(BATCH)]
                peer.send(type="steps", version=version, steps=steps, clientID=name)
                while (message := peer.receive())["type"] == "steps":
                    version = message["version"] + len(message["steps"])
                if message["type"] == "accepted":
                    acknowledged.update(enumerate(steps, message["version"] - BATCH + 1))
                else:
                    assert message["code"] == "stale"
    except (ConnectionClosed, ConnectionError):
        return
    pytest.fail("the server was never killed")


@pytest.mark.slow
def test_twenty_kills_under_load_lose_no_acknowledged_step(url):
    chance, acknowledged = random.Random(7), {"a": {}, "b": {}}
    with Authority(open_store(url)) as authority:
        for doc_id in acknowledged:
            authority.create(doc_id, START)
    for kill in range(20):
        enough = {doc_id: len(steps) + 30 for doc_id, steps in acknowledged.items()}
        joined = []
        with ThreadPoolExecutor(6) as pool, server_process(url) as site:
            writers = [
                pool.submit(write_until_cut_off, site, doc_id, f"{kill}.{index}", acknowledged[doc_id], joined)
                for index, doc_id in enumerate("aaabbb")
            ]
            eventually(lambda: all(len(acknowledged[doc_id]) >= enough[doc_id] for doc_id in "ab"))  # noqa: B023
            eventually(lambda: len(joined) == 6)  # noqa: B023
            time.sleep(chance.uniform(0, 0.3))
            assert not any(writer.done() for writer in writers)
            site.process.send_signal(signal.SIGKILL)
            for writer in writers:
                writer.result()

        with Authority(open_store(url)) as authority:
            for doc_id, steps in acknowledged.items():
                loaded = authority.load(doc_id)
                loaded.doc.check()
                log = {each.version: each.step.to_json() for each in authority.steps_since(doc_id, 0, loaded.version)}
                assert {version: log.get(version) for version in steps} == steps
                assert loaded.version % BATCH == 0
                typed = [step["slice"]["content"][0]["text"] for step in log.values()]
                assert loaded.doc.text_content == "".join(reversed(typed)) + "hello"
                assert len(set(typed)) == len(typed)
    if url.startswith("sqlite"):
        assert run_sql(url, "PRAGMA integrity_check") == [("ok",)]


def test_a_full_database_gives_an_error_and_works_again_when_there_is_room(sqlite_url):
    store, large = open_store(sqlite_url), [typing("x"), typing("y" * 50_000)]
    with Authority(store) as authority:
        authority.create("a", START)
        store._writer.execute("PRAGMA max_page_count = 1")  # no more than it has
        with pytest.raises(StoreError, match="full"):
            authority.submit("a", 0, large, "me")
        assert (authority.load("a").doc, authority.steps_since("a", 0)) == (START, [])
        store._writer.execute("PRAGMA max_page_count = 10000")
        assert authority.submit("a", 0, large, "me") == 2


def test_writers_that_share_a_failed_commit_all_get_the_error(sqlite_url):
    store = open_store(sqlite_url)
    with Authority(store) as authority, ThreadPoolExecutor(3) as pool:
        for doc_id in "abc":
            authority.create(doc_id, START)
        store._writer.execute("PRAGMA max_page_count = 1")
        with store._writer.lock:
            first = pool.submit(authority.submit, "a", 0, [typing("x")], "me")
            eventually(lambda: store._committing)
            small = pool.submit(authority.submit, "b", 0, [typing("x")], "me")
            eventually(lambda: store._waiting)
            large = pool.submit(authority.submit, "c", 0, [typing("x" * 50_000)], "me")
            eventually(lambda: len(store._waiting) == 2)
        assert first.result() == 1
        assert [type(each.exception()) for each in (small, large)] == [StoreError] * 2
        assert [authority.load(doc_id).version for doc_id in "abc"] == [1, 0, 0]


def test_a_server_that_cannot_write_to_its_disk_acknowledges_nothing(sqlite_url):
    with server_process(sqlite_url) as site:
        assert site.request("PUT", "a").status == 201
        resource.prlimit(site.process.pid, resource.RLIMIT_FSIZE, (300_000, 300_000))
        with site.socket() as peer:
            for version in range(100):
                answer = peer.submit(version, [typing("x" * 20_000)])
                if answer["type"] != "accepted":
                    break
    assert answer == {"type": "rejected", "code": "unavailable", "message": "the database failed; try again"}
    assert version > 0
    with Authority(open_store(sqlite_url)) as authority:
        assert text_of(authority) == "x" * 20_000 * version


def test_a_commit_whose_answer_was_lost_is_found_again(authority, monkeypatch):
    append = authority.store.append_steps

    def append_and_fail(*args):
        append(*args)
        raise StoreError("the connection broke")

    with monkeypatch.context() as patch:
        patch.setattr(authority.store, "append_steps", append_and_fail)
        with pytest.raises(StoreError):
            authority.submit("a", 0, [typing("x")], "me")
    assert authority.submit("a", 0, [typing("x")], "me") == 1
    assert text_of(authority) == "xhello"


def test_a_client_whose_commit_seemed_to_fail_types_nothing_twice(authority, monkeypatch):
    append, failures = authority.store.append_steps, [StoreError("the connection broke")] * 2

    def append_and_fail(*args):
        stored = append(*args)
        if stored and failures:
            raise failures.pop()
        return stored

    monkeypatch.setattr(authority.store, "append_steps", append_and_fail)
    with serving(authority) as site, Client(site.url(), timeout=PATIENCE) as client:
        for letter in "xyz":
            client.editor.dispatch(client.editor.state.tr.insert_text(letter))
            client.sync()
        assert (client.editor.state.doc.text_content, failures) == ("xyzhello", [])
    assert text_of(authority) == "xyzhello"


@pytest.mark.postgres
def test_a_connection_lost_during_a_commit_gives_an_error(postgres_url):
    with Authority(open_store(postgres_url)) as authority, ThreadPoolExecutor(1) as pool:
        authority.create("a", START)
        with psycopg.connect(postgres_url, application_name="blocker") as blocker:
            blocker.execute("SELECT 1 FROM prosetree_documents FOR UPDATE")
            answer = pool.submit(authority.submit, "a", 0, [typing("x")], "me")
            eventually(lambda: run_sql(postgres_url, "SELECT 1 FROM pg_locks WHERE NOT granted"))
            cut_connections(postgres_url)
            with pytest.raises(StoreError, match="PostgreSQL: terminating connection"):
                answer.result(PATIENCE)
        assert authority.load("a").version == 0
        assert authority.submit("a", 0, [typing("x")], "me") == 1


@pytest.mark.postgres
def test_a_client_rides_out_a_lost_database_connection(postgres_url):
    with Authority(open_store(postgres_url)) as authority, serving(authority) as site:
        authority.create("a", START)
        with Client(site.url(), timeout=PATIENCE) as client:
            for letter in "xyz":
                assert cut_connections(postgres_url)
                client.editor.dispatch(client.editor.state.tr.insert_text(letter))
                client.sync()
        assert text_of(authority) == "xyzhello"
