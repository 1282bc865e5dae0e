import os
import signal
import socket
import sys

import pytest

from prosetree.cli import main
from tests.collab.harness import PATIENCE, children_of, eventually, server_process, typing


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_it_serves_documents_and_files_until_stopped(sqlite_url, tmp_path, stop):
    (tmp_path / "page").mkdir()
    (tmp_path / "page" / "index.html").write_text("an editor")
    (tmp_path / "rights.py").write_text("def decide(connection, doc_id): return 'read'")
    arguments = "--static", "page", "--token", "sesame", "--authorize", "rights:decide"
    with server_process(sqlite_url, *arguments, cwd=tmp_path) as site:
        assert site.request("GET", "/").text == "an editor"
        assert [site.request("PUT", path).status for path in ("a", "a?token=sesame")] == [403, 201]
        with site.socket() as peer:
            assert peer.welcome["access"] == "read"
            site.process.send_signal(stop)
            assert site.process.wait(PATIENCE) == 0
    assert [path.name for path in tmp_path.glob("docs.db*")] == ["docs.db"]


@pytest.mark.parametrize("host", ["0.0.0.0", "::", "", "docs.test"])
def test_it_refuses_to_be_open_to_all(host, capsys, monkeypatch):
    monkeypatch.delenv("PROSETREE_TOKEN", raising=False)
    monkeypatch.setattr(socket, "create_server", lambda *args, **options: pytest.fail("it tried to listen"))
    assert main(["serve", "--host", host]) == 1
    assert "give --token or --authorize" in capsys.readouterr().err


def test_a_port_in_use_is_one_line_and_leaves_no_database(sqlite_url, tmp_path, capsys):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert main(["serve", "--store", sqlite_url, "--port", str(taken.getsockname()[1])]) == 1
    [line] = capsys.readouterr().err.splitlines()
    assert "already in use" in line
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("reference", ["no_such_module:decide", "json:absent", "json", "a b"])
def test_a_callback_that_is_not_there_is_named(reference, capsys, monkeypatch):
    monkeypatch.setattr(sys, "path", sys.path.copy())
    assert main(["serve", "--authorize", reference]) == 1
    assert reference in capsys.readouterr().err


@pytest.mark.slow
def test_limits_and_the_schema_come_from_the_flags(sqlite_url):
    flags = (
        "--schema",
        "tiptap",
        "--limit",
        "input_bytes=300",
        "--limit",
        "batch_steps=7",
        "--limit",
        "turn_seconds=0.2",
    )
    with server_process(sqlite_url, *flags) as site:
        assert site.request("PUT", "a?format=markdown", "# Hi").status == 201
        with site.socket() as peer:
            assert (peer.welcome["limits"]["batchSteps"], peer.welcome["doc"]["content"][0]["type"]) == (7, "heading")
            assert peer.submit(0, [typing("x" * 300, 1)])["code"] == "too-large"


@pytest.mark.parametrize("flags", ["--limit speed=1", "--limit batch_steps=many", "--workers 0"])
def test_a_flag_that_cannot_be_meant_is_wrong_usage(flags, sqlite_url):
    with pytest.raises(SystemExit, match="2"):
        main(["serve", "--store", sqlite_url, *flags.split()])


@pytest.mark.slow
def test_it_drains_before_it_stops_and_makes_the_last_call_of_the_hook(sqlite_url, tmp_path):
    (tmp_path / "hook.py").write_text("def note(doc_id, revision): open('noted', 'w').write(str(revision.version))")
    with server_process(sqlite_url, "--drain", "60", "--on-change", "hook:note", cwd=tmp_path) as site:
        assert (site.request("PUT", "a").status, site.request("GET", "/ready").status) == (201, 200)
        with site.socket() as peer:
            site.process.terminate()
            eventually(lambda: site.request("GET", "/ready").status == 503)
            assert peer.submit(0, [typing("x")])["type"] == "accepted"
            site.process.send_signal(signal.SIGINT)  # which ends the wait
            assert site.process.wait(PATIENCE) == 0
    assert (tmp_path / "noted").read_text() == "1"


@pytest.mark.slow
@pytest.mark.parametrize("stop", [signal.SIGTERM, signal.SIGKILL])
def test_workers_are_replaced_share_their_metrics_and_end_with_their_parent(url, stop):
    with server_process(url, "--workers", "2") as site:
        eventually(lambda: len(children_of(site.process.pid)) == 2)
        assert [site.request("PUT", str(number)).status for number in range(10)] == [201] * 10
        first = children_of(site.process.pid)
        os.kill(first[0], signal.SIGKILL)
        eventually(lambda: len({*first, *children_of(site.process.pid)}) == 3)
        assert 'method="PUT",route="documents",status="201"} 10.0' in site.request("GET", "/metrics").text
        site.process.send_signal(stop)
        site.process.communicate(timeout=PATIENCE)  # the pipe closes when the last worker has ended
        assert site.process.returncode == (0 if stop == signal.SIGTERM else -stop)
