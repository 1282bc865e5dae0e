"""The shell commands of docs/deploying.md. test_soak.py has the last of them."""

import os
import shlex
import shutil
import signal
import socket
from contextlib import contextmanager

import pytest

from prosetree.collab import Authority, open_store
from tests.collab.deploying.page import APP, command_of
from tests.collab.harness import START, Site, children_of, eventually, text_of, typing
from tests.manual import start

pytestmark = pytest.mark.slow


@contextmanager
def running(script, **options):
    """Run a server, and end it and its workers."""
    with start(script, start_new_session=True, **options) as process:
        try:
            yield process
        finally:
            os.killpg(process.pid, signal.SIGKILL)


def run(command, folder):
    process = start(command, cwd=folder)
    output, _ = process.communicate()
    assert process.returncode == 0, output


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "app").mkdir()
    (tmp_path / "app/collab.py").write_text(APP)
    (tmp_path / "app/access.py").write_text("def authorize(connection, doc_id): return 'write', 'ann'")
    return tmp_path


@pytest.mark.postgres
def test_the_typical_set_up(postgres_url, folder):
    export = command_of("export", ("postgresql://prosetree@db.internal/docs", shlex.quote(postgres_url)))
    serve = command_of("prosetree serve", ("0.0.0.0", "127.0.0.1 --port 0"))
    with running(f"{export}\nexec {serve}", cwd=folder) as server:
        site = Site(int(server.stdout.readline().split(":")[2].partition("/")[0]))
        headers = {"Host": "docs.example.com", "Origin": "https://app.example.com"}
        assert site.request("PUT", "plan?format=text", "Ship", **headers).status == 201
        eventually(lambda: len(children_of(server.pid)) == 4)
    with Authority(open_store(postgres_url)) as authority:
        assert (text_of(authority, "plan"), authority.history("plan")[0].user) == ("Ship", "ann")


def test_the_app_under_gunicorn(folder):
    with socket.create_server(("127.0.0.1", 0)) as listener:
        script = f"HOME=$PWD exec {command_of('gunicorn')} --bind fd://{listener.fileno()}"
        with running(f"unset PROSETREE_STORE; {script}", cwd=folder, pass_fds=[listener.fileno()]):
            response = Site(listener.getsockname()[1]).request("GET", "plan", Host="docs.example.com")
    assert (response.status, "you have no access" in response.text) == (403, True)


@pytest.mark.skipif(not shutil.which("sqlite3"), reason="needs the sqlite3 command")
def test_a_backup_of_sqlite_in_use_has_the_last_commit(sqlite_url, tmp_path):
    with Authority(open_store(sqlite_url)) as authority:
        authority.create("a", START)
        authority.submit("a", 0, [typing("x")], "ann")
        run(command_of("sqlite3"), tmp_path)
    with Authority(open_store(f"sqlite:///{tmp_path}/copy.db")) as authority:
        assert text_of(authority) == "xhello"


@pytest.mark.postgres
def test_a_backup_of_postgres_can_be_restored(postgres_url, tmp_path):
    database = shlex.quote(postgres_url)
    with Authority(open_store(postgres_url)) as authority:
        authority.create("a", START)
        authority.submit("a", 0, [typing("x")], "ann")
        run(command_of("pg_dump", (" docs ", f" {database} ")), tmp_path)
    schema = postgres_url.rpartition("=")[2]
    empty = f"DROP SCHEMA {schema} CASCADE; CREATE SCHEMA {schema}"
    run(f"psql {database} --set ON_ERROR_STOP=1 --command '{empty}' --file docs.sql", tmp_path)
    with Authority(open_store(postgres_url)) as authority:
        assert text_of(authority) == "xhello"
