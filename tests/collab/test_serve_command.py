import signal
import socket
import sys

import pytest

from prosetree.cli import main
from tests.collab.harness import PATIENCE, server_process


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
