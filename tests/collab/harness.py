"""Documents, servers and clients for the tests. All of it stays on loopback."""

import asyncio
import http.client
import json
import re
import sqlite3
import subprocess
import sys
import threading
import time
from concurrent.futures import Future
from contextlib import closing, contextmanager
from pathlib import Path

import psycopg
from websockets.sync.client import connect

from prosetree.collab.authority import documents_of
from prosetree.collab.server import create_app
from prosetree.collab.server.runner import listen, make_server
from prosetree.testing import BlockBuilders

ROOT = Path(__file__).parents[2]
PATIENCE = 60
"""Seconds to wait for what should be instant, on a machine that may be busy."""

b = BlockBuilders()
START = b.doc(b.block("hello", id="first"))
"""Its text runs from position 3 to 8."""


def typing(text, at=3):
    return {"stepType": "replace", "from": at, "to": at, "slice": {"content": [{"type": "text", "text": text}]}}


def text_of(authority, doc_id="a", version=None):
    return authority.load(doc_id, version).doc.text_content


def is_watched(authority, doc_id="a"):
    return doc_id in documents_of(authority).watchers


def eventually(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline, "the condition never came true"
        time.sleep(0.01)


def run_sql(url, statement):
    """Run a statement behind the store's back, and return its rows."""
    if url.startswith("sqlite"):
        with closing(sqlite3.connect(url.removeprefix("sqlite:///"), isolation_level=None)) as connection:
            return connection.execute(statement).fetchall()
    with psycopg.connect(url, autocommit=True) as connection:
        cursor = connection.execute(statement)
        return cursor.fetchall() if cursor.description else []


def cut_connections(url):
    """Have PostgreSQL end all other connections that were made with `url`."""
    return run_sql(
        url,
        "SELECT pg_terminate_backend(pid, 10000) FROM pg_stat_activity"
        " WHERE application_name = current_setting('application_name') AND pid != pg_backend_pid()",
    )


def run_python(code, *args):
    done = subprocess.run([sys.executable, "-c", code, *args], capture_output=True, text=True, cwd=ROOT, timeout=120)
    assert done.returncode == 0, done.stderr
    return done.stdout.strip()


class Site:
    """A server as its clients see it."""

    def __init__(self, port, prefix=""):
        self.port = port
        self.prefix = prefix

    def url(self, path="a"):
        return f"ws://127.0.0.1:{self.port}{self.prefix}/documents/{path}"

    def request(self, method, path, body=None, **headers):
        """Return the response, with its `body`, and that as `text`. A path with a leading slash is not a document's."""
        with closing(http.client.HTTPConnection("127.0.0.1", self.port, timeout=PATIENCE)) as connection:
            connection.request(
                method, path if path.startswith("/") else f"{self.prefix}/documents/{path}", body, headers
            )
            response = connection.getresponse()
            response.body = response.read()
            response.text = response.body.decode(errors="replace")
            return response

    @contextmanager
    def socket(self, path="a", **options):
        with connect(self.url(path), max_size=None, open_timeout=PATIENCE, close_timeout=0.2, **options) as socket:
            yield Peer(socket)


class Peer:
    """The protocol, message by message."""

    def __init__(self, socket):
        self.socket = socket
        self.welcome = self.receive()

    def send(self, **message):
        self.socket.send(json.dumps(message))

    def receive(self):
        return json.loads(self.socket.recv(PATIENCE))

    def next(self, *types):
        while (message := self.receive())["type"] not in types:
            pass
        return message

    def submit(self, version, steps, client_id="peer"):
        self.send(type="steps", version=version, steps=steps, clientID=client_id)
        return self.next("accepted", "rejected", "error")


@contextmanager
def running(app, port=0, prefix=""):
    """Run an ASGI app in a thread. uvicorn's own way to stop sleeps for a fifth of a second, so it is replaced."""
    stop = Future()

    async def serve_until_stopped():
        await asyncio.wrap_future(stop)

    async def shut_down(sockets):
        for each in server.servers:
            each.close()
        for connection in list(server.server_state.connections):
            connection.shutdown()
        while server.server_state.tasks:
            await asyncio.wait(list(server.server_state.tasks))

    with listen("127.0.0.1", port) as listener:
        server = make_server(app)
        server.main_loop, server.shutdown = serve_until_stopped, shut_down
        thread = threading.Thread(target=server.run, args=([listener],))
        site = Site(listener.getsockname()[1], prefix)
        thread.start()
        try:
            yield site
        finally:
            stop.set_result(None)
            thread.join()


def serving(authority, port=0, **options):
    return running(create_app(authority, **options), port)


@contextmanager
def server_process(url, *arguments, port=0, **options):
    """Run `prosetree serve`, and end it with SIGKILL."""
    command = [sys.executable, "-m", "prosetree", "serve", "--store", url, "--port", str(port), *arguments]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, **{"cwd": ROOT, **options}) as process:
        try:
            site = Site(int(re.search(r":(\d+)/", process.stdout.readline())[1]))
            site.process = process
            yield site
        finally:
            process.kill()


def says(text):
    """Return a document like START with other text."""
    return b.doc(b.block(text, id="first"))


def children_of(pid):
    """Return the ids of a process's children, on Linux."""
    return [int(child) for child in Path(f"/proc/{pid}/task/{pid}/children").read_text().split()]
