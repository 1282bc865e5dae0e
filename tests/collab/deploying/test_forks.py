"""An authority that was opened before a fork works on both sides of it."""

import os
import signal
import socket
import subprocess
import sys

import pytest

from prosetree.collab import Authority, open_store
from prosetree.collab.protocol import yjs as wire
from prosetree.yjs.updates import check_update
from tests.collab.harness import ROOT, START, Site, children_of, run_python, serving, text_of, typing
from tests.collab.yjs.peers import provider

# The parent has used all its threads and connections, goes on writing while it forks, and closes before the children
# write, which is when SQLite deletes a log that it believes nobody else has.
FORKING = """
import os, sys, threading, prosetree
from prosetree.collab import Authority, open_store
from prosetree.transform import Transform
calls = []
authority = Authority(open_store(sys.argv[1]), snapshot_every=2, on_change=lambda *call: calls.append(call))
def add(doc_id, word):
    base = authority.load(doc_id)
    authority.edit(base, Transform(base.doc).insert(3, base.doc.type.schema.text(word)).steps, word)
for sync in "steps", "yjs":
    authority.create(sync, prosetree.loads(".", "text"), sync=sync)
    authority.watch(sync, 0, len)
authority.create("busy", prosetree.loads(".", "text"))
busy = threading.Thread(target=lambda: [add("busy", "x") for _ in range(40)])
busy.start()
closed, closing = os.pipe()
children = []
for name in "AB":
    for sync in "steps", "yjs":
        add(sync, "p")
    if not (pid := os.fork()):
        os.close(closing), os.read(closed, 1)
        for sync in ["steps", "yjs"] * 5:
            add(sync, name)
        authority.close()
        os._exit(0)
    children.append(pid)
busy.join()
authority.close()
os.close(closing)
print([os.waitpid(pid, 0)[1] for pid in children])
"""


def test_children_store_what_they_acknowledge(url, reopen):
    assert run_python(FORKING, url) == "[0, 0]"
    for doc_id in "steps", "yjs":
        assert "".join(sorted(text_of(reopen(), doc_id))) == ".AAAAABBBBBpp"
    assert text_of(reopen(), "busy") == "x" * 40 + "."


def test_a_database_in_memory_refuses_a_child_and_stays_the_parents():
    code = """
import os, prosetree
from prosetree.collab import Authority, StoreError, open_store
authority = Authority(open_store("sqlite:///:memory:"))
authority.create("a", prosetree.loads("mine", "text"))
if not os.fork():
    try:
        authority.load("a")
    except StoreError as error:
        print("fork" in str(error), flush=True)
    os._exit(0)
os.wait()
print(authority.load("a").doc.text_content)
"""
    assert run_python(code).split() == ["True", "mine"]


@pytest.mark.slow
def test_under_gunicorn_with_preload(url, tmp_path):
    (tmp_path / "site_app.py").write_text(
        "from prosetree.collab import Authority, open_store\nfrom prosetree.collab.server import create_app\n"
        f"authority = Authority(open_store({url!r}))\nauthority.load('a')\napp = create_app(authority)\n"
    )
    with Authority(open_store(url)) as authority:
        authority.create("a", START)
        authority.create("y", START, sync="yjs")
    with socket.create_server(("127.0.0.1", 0)) as listener:
        flags = f"--preload --workers 2 --worker-class uvicorn_worker.UvicornWorker --bind fd://{listener.fileno()}"
        command = [sys.executable, "-m", "gunicorn", *flags.split(), "--pythonpath", tmp_path, "site_app:app"]
        site, env = Site(listener.getsockname()[1]), {**os.environ, "HOME": str(tmp_path)}
        with subprocess.Popen(
            command, pass_fds=[listener.fileno()], cwd=ROOT, env=env, start_new_session=True
        ) as master:
            try:
                for number in range(8):
                    with site.socket() as peer, provider(site, "hocuspocus") as editor:
                        assert peer.submit(number, [typing("x")], number)["type"] == "accepted"
                        editor.send(wire.Update(editor.type("x")))
                        assert editor.next(wire.SyncStatus).saved
                    if number == 3:  # their successors are forked later
                        for worker in children_of(master.pid):
                            os.kill(worker, signal.SIGKILL)
            finally:
                os.killpg(master.pid, signal.SIGKILL)
    with Authority(open_store(url)) as authority:
        assert text_of(authority) == text_of(authority, "y") == "x" * 8 + "hello"


FORKED_CLIENTS = """
import os, sys, pycrdt
from prosetree.collab import Client
pycrdt.Doc()  # this seeds the generator that the children inherit
for name in "AB":
    if not (pid := os.fork()):
        client = Client(sys.argv[1])
        client.editor.dispatch(client.editor.state.tr.insert_text(name, 3))
        client.sync()
        os._exit(0)
    os.waitpid(pid, 0)
"""


def test_clients_in_forked_workers_have_yjs_ids_of_their_own(memory):
    memory.create("y", START, sync="yjs")
    with serving(memory) as site:
        subprocess.run([sys.executable, "-c", FORKED_CLIENTS, site.url("y")], cwd=ROOT, check=True, timeout=60)
    assert text_of(memory, "y") == "BAhello"
    assert len({client for each in memory.updates_since("y", 0) for client in check_update(each.update).ends}) == 2
