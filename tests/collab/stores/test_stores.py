import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from prosetree.collab import Authority, StoreError, open_store
from prosetree.collab.stores.rows import Append, Entry
from tests.collab.harness import PATIENCE, START, cut_connections, eventually, run_python, run_sql, text_of, typing


def test_a_newer_format_is_refused(authority, url):
    run_sql(url, "UPDATE prosetree_format SET version = 3")
    with pytest.raises(StoreError, match=r"format version 3, and this release reads versions up to 2; upgrade"):
        open_store(url)


def test_many_can_open_a_new_database_at_once(url):
    def create(number):
        with Authority(open_store(url)) as authority:
            return authority.create(str(number), START).version

    with ThreadPoolExecutor(6) as pool:
        assert list(pool.map(create, range(6))) == [0] * 6
    assert run_sql(url, "SELECT version FROM prosetree_format") == [(2,)]


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        ("DELETE FROM prosetree_steps WHERE version = 1", "lacks steps between the versions 0 and 2"),
        ("UPDATE prosetree_steps SET step = '{'", "cannot read the steps after version 0"),
        ("UPDATE prosetree_snapshots SET content = substr(content, 1, 20)", "snapshot at version 0: damaged"),
        ("DELETE FROM prosetree_snapshots", "no snapshot"),
        ("DELETE FROM prosetree_schemas", "missing from the database"),
    ],
)
def test_damage_is_an_error_and_never_a_shorter_document(authority, reopen, url, damage, message):
    authority.submit("a", 0, [typing("1"), typing("2")], "me")
    run_sql(url, damage)
    with pytest.raises(StoreError, match=message):
        reopen().load("a")


def test_a_damaged_snapshot_gives_way_to_an_earlier_one(reopen, url, caplog):
    with reopen(snapshot_every=2) as authority:
        authority.create("a", START)
        authority.submit("a", 0, [typing("1"), typing("2")], "me")
    run_sql(url, "UPDATE prosetree_snapshots SET content = substr(content, 1, 20) WHERE version = 2")
    assert text_of(reopen()) == "21hello"
    assert "snapshot at version 2: damaged" in caplog.text


def test_a_database_put_back_to_a_backup_gets_no_gap_in_its_log(authority, url):
    authority.submit("a", 0, [typing("1"), typing("2")], "me")
    run_sql(url, "DELETE FROM prosetree_steps WHERE version = 2")
    run_sql(url, "UPDATE prosetree_documents SET version = 1")
    with pytest.raises(ValueError, match="has no version 2"):
        authority.submit("a", 2, [typing("3")], "me")
    assert text_of(authority) == "1hello"


def test_a_closed_store_gives_an_error(authority):
    authority.close()
    with pytest.raises(StoreError):
        authority.submit("a", 0, [typing("x")], "me")


@pytest.mark.parametrize("url", ["docs.db", "sqlite://", "sqlite:///", "mysql://ann:secret@localhost/db", None])
def test_a_bad_url_is_refused_without_being_quoted(url):
    with pytest.raises(StoreError, match="must be like") as caught:
        open_store(url)
    assert "secret" not in str(caught.value)


def test_a_file_that_is_no_database_is_left_alone(tmp_path):
    path = tmp_path / "notes.txt"
    path.write_text("my notes\n" * 100)
    for target in path, tmp_path / "absent" / "docs.db":
        with pytest.raises(StoreError, match=target.name):
            open_store(f"sqlite:///{target}")
    assert path.read_text() == "my notes\n" * 100


@pytest.mark.parametrize("name", ["a\0b", "a\ud800b"])
def test_a_name_that_no_file_can_have_is_refused(tmp_path, name):
    with pytest.raises(StoreError, match="SQLite"):
        open_store(f"sqlite:///{tmp_path}/{name}")


def test_sqlite_syncs_each_commit_and_writers_that_wait_share_one(sqlite_url):
    store = open_store(sqlite_url)
    with Authority(store) as authority, ThreadPoolExecutor(6) as pool:
        assert store._writer.query("PRAGMA synchronous") == [(2,)]
        for doc_id in "abcdef":
            authority.create(doc_id, START)
        statements, writing, go_on = [], threading.Event(), threading.Event()

        def trace(statement):
            statements.append(statement)
            writing.set()
            go_on.wait(PATIENCE)

        store._writer.get().set_trace_callback(trace)
        answers = [pool.submit(authority.submit, "a", 0, [typing("x")], "me")]
        assert writing.wait(PATIENCE)
        answers += [pool.submit(authority.submit, doc_id, 0, [typing("x")], "me") for doc_id in "bcdef"]
        eventually(lambda: len(store._waiting) == 5)
        assert not any(answer.done() for answer in answers)
        go_on.set()
        assert [answer.result() for answer in answers] == [1] * 6
        # The first writer is alone, and its one statement commits itself. All the others are in one transaction.
    begun = statements.index("BEGIN IMMEDIATE")
    assert (len(set(statements[:begun])), statements.count("COMMIT"), statements[-1]) == (1, 1, "COMMIT")


def test_nothing_but_the_extras_needs_the_extras():
    code = """
import sys
sys.modules.update(dict.fromkeys(["starlette", "uvicorn", "websockets", "psycopg", "psycopg_pool"]))
from prosetree import ProsetreeError
from prosetree.collab import *
Authority(open_store("sqlite:///:memory:"))
for use in "open_store('postgresql://')", "import prosetree.collab.server", "Client('')":
    try:
        exec(use)
    except ProsetreeError as error:
        print(str(error).split("'")[1])
"""
    assert run_python(code).split() == ["prosetree[postgres]", "prosetree[server]", "prosetree[server]"]


@pytest.mark.postgres
def test_postgres_commits_durably_whatever_its_default(postgres_url):
    with open_store(postgres_url.replace("options=", "options=-csynchronous_commit%3Doff%20")) as store:
        assert store.read("SHOW synchronous_commit") == [("on",)]


@pytest.mark.postgres
def test_postgres_wakes_others_by_notify_and_listens_again_after_a_break(postgres_url, monkeypatch):
    monkeypatch.setattr("prosetree.collab.stores.postgres.RECHECK_SECONDS", 10**6)  # so `None` means a new connection
    heard = []
    with open_store(postgres_url) as store:
        store.add_listener(heard.append)
        for doc_id in "ab":
            eventually(lambda: None in heard)
            with Authority(open_store(postgres_url)) as writer:
                writer.create(doc_id, START)
                writer.submit(doc_id, 0, [typing("x")], "me")
            eventually(lambda: doc_id in heard)  # noqa: B023
            heard.clear()
            cut_connections(postgres_url)


@pytest.mark.postgres
@pytest.mark.parametrize("encoding", ["LATIN1", "SQL_ASCII"])
def test_a_postgres_database_that_is_not_utf8_is_refused(postgres_url, encoding):
    name = postgres_url.rpartition("=")[2]
    run_sql(postgres_url, f"CREATE DATABASE {name} ENCODING '{encoding}' LOCALE 'C' TEMPLATE template0")
    try:
        with pytest.raises(StoreError, match=f"encoding {encoding}.*UTF8"):
            open_store(f"{postgres_url}&dbname={name}")
    finally:
        run_sql(postgres_url, f"DROP DATABASE {name} WITH (FORCE)")


def test_a_usual_append_is_one_statement_and_one_that_fails_halfway_stores_nothing_twice(sqlite_url):
    def append(key, version, *contents):
        head = store.head(key)._replace(version=version)
        return Append(key, head, head.schema, [Entry("1", each, None, 0) for each in contents])

    with Authority(store := open_store(sqlite_url)) as authority:
        for key in "yz":
            authority.create(key, START, sync="yjs")
        store._writer.get().set_trace_callback((statements := set()).add)
        assert store.append_updates([append("y", 0, b"1", b"2"), append("z", 0, b"1")]) == {"y": 2, "z": 1}
        assert len(statements) == 1
        assert store.append_updates([append("y", 2, b"3"), append("z", 0, b"2")]) == {"y": 3, "z": 2}
        stored = [[each.content for each in store.entries(key, "yjs", 0, 9)] for key in "yz"]
        assert stored == [[b"1", b"2", b"3"], [b"1", b"2"]]
