"""An operator's work over HTTP and on the command line."""

import json

import pytest
from prometheus_client.parser import text_string_to_metric_families

from prosetree.cli import main
from prosetree.collab import Authority, open_store
from tests.collab.harness import START, eventually, says, serving, text_of, typing


def by_query(connection, doc_id):
    return connection.query_params.get("as", "none"), "Ann"


def ask(site, method, path, access="manage"):
    response = site.request(method, f"{path}{'&' if '?' in path else '?'}as={access}")
    return json.loads(response.text) if response.status == 200 else response.status


@pytest.mark.parametrize(
    ("method", "path", "needed"),
    [
        ("GET", "/documents", "manage"),
        ("DELETE", "/documents/a", "manage"),
        ("DELETE", "/history/a?before=0", "manage"),
        ("GET", "/schema/a", "manage"),
        ("GET", "/history/a", "read"),
        ("GET", "/versions/a", "read"),
        ("PUT", "/versions/a?name=new", "write"),
        ("DELETE", "/versions/a?name=old", "write"),
        ("POST", "/restore/a?version=0", "write"),
        ("GET", "/health", "read"),
        ("GET", "/ready", "read"),
        ("GET", "/metrics", "read"),
    ],
)
def test_each_route_needs_its_access(memory, method, path, needed):
    memory.name_version("a", "old")
    levels = ["none", "read", "write", "manage"]
    with serving(memory, authorize=by_query) as site:
        statuses = [
            site.request(method, f"{path}{'&' if '?' in path else '?'}as={level}").status
            for level in levels[: levels.index(needed) + 1]
        ]
    assert (set(statuses[:-1]), statuses[-1] in (200, 204)) == ({403}, True)


def test_only_the_manage_token_deletes(memory):
    with serving(memory, manage_token="root") as site:
        assert site.request("DELETE", "a").status == 403
    with serving(memory, token="sesame", manage_token="root") as site:
        assert [site.request("DELETE", f"a?token={token}").status for token in ("sesame", "root")] == [403, 204]


def test_history_names_and_pages(memory):
    for doc_id in "bc":
        memory.create(doc_id, START)
    with serving(memory, authorize=by_query) as site:
        with site.socket("a?as=write") as peer:
            peer.submit(0, [typing("x")])
        first = ask(site, "GET", "/documents?limit=2")
        assert ([each["id"] for each in first["documents"]], first["next"]) == (["a", "b"], "b")
        assert ask(site, "GET", "/documents?limit=2&after=b")["next"] is None
        assert ask(site, "PUT", "/versions/a?name=start&version=0")["user"] == "Ann"
        assert ask(site, "POST", "/restore/a?name=start") == {"version": 2}
        page = ask(site, "GET", "/history/a?limit=1")
        entry = {"firstVersion": 1, "version": 2, "user": "Ann", "clientID": "server", "names": []}
        assert page == {"history": [{**entry, "time": page["history"][0]["time"]}], "next": 1}
        assert ask(site, "DELETE", "/history/a?before=2") == 204
        assert (ask(site, "GET", "/versions/a"), ask(site, "GET", "a?version=1")) == ({"versions": []}, 400)
        for method, path in ("DELETE", "/history/a"), ("POST", "/restore/a"), ("GET", "/documents?limit=x"):
            assert ask(site, method, path) == 400


def test_readiness_follows_the_database_and_health_does_not(memory):
    with serving(memory) as site:
        memory.store.close()
        assert [site.request("GET", path).status for path in ("/health", "/ready")] == [200, 503]


def test_metrics_count_what_happens(memory):
    def sample(name, **labels):
        families = text_string_to_metric_families(site.request("GET", "/metrics").text)
        return sum(each.value for one in families for each in one.samples if (each.name, each.labels) == (name, labels))

    with serving(memory) as site:
        with site.socket() as peer:
            peer.submit(0, [typing("x"), typing("y")])
            peer.submit(0, [typing("z")], "late")
            assert sample("prosetree_connections", protocol="steps") == 1
        site.request("GET", "absent")
        assert sample("prosetree_changes_total", sync="steps") == 2
        assert sample("prosetree_commit_seconds_count", sync="steps") == sample("prosetree_open_documents") == 1
        assert sample("prosetree_refusals_total", code="stale") == 1
        assert sample("prosetree_requests_total", route="documents", method="GET", status="404") == 1
        eventually(lambda: sample("prosetree_connections", protocol="steps") == 0)


def test_the_command_line(sqlite_url, tmp_path, capfd, monkeypatch):
    def run(*arguments, status=0):
        assert main(["documents", *arguments, "--store", sqlite_url]) == status
        output = capfd.readouterr()
        return output.err if status else output.out

    assert "no database" in run("list", status=1)
    (tmp_path / "to_tiptap.py").write_text(
        "import prosetree\ndef convert(doc): return prosetree.change_schema(doc, prosetree.tiptap_schema())"
    )
    monkeypatch.syspath_prepend(tmp_path)
    with Authority(open_store(sqlite_url)) as authority:
        authority.create("a", START)
        authority.create("b", START, sync="yjs")
        run("name", "a", "start")
        authority.rewrite("a", says("hello you"), user="Ann")
        assert [json.loads(line)["id"] for line in run("list").splitlines()] == ["a", "b"]
        assert json.loads(run("versions", "a"))["name"] == "start"
        assert json.loads(run("restore", "a", "--name", "start", "--user", "Ops")) == {"version": 2}
        assert [json.loads(line)["user"] for line in run("history", "a").splitlines()] == ["Ops", "Ann", None]
        run("erase-history", "a", "--before", "2")
        assert len(authority.history("a")) == 1
        moving = "move", "--to-schema", "tiptap", "--convert", "to_tiptap:convert"
        assert run(*moving, "--dry-run") == "2 would move, 0 had the schema already, 0 failed\n"
        assert run(*moving).startswith("2 moved")
        assert (authority.load("b").doc.child(0).type.name, text_of(authority, "b")) == ("paragraph", "hello")
        run("delete", "a")
        assert "deleted" in run("delete", "a", status=1)
