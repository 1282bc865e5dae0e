"""JavaScript and Python clients edit at random, and all end on the server's document."""

import json
import os
import random
import shutil
import subprocess
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import pytest

from prosetree import Editor
from prosetree.collab import Authority, Client, open_store
from prosetree.transform import Transform
from tests.collab.harness import PATIENCE, ROOT, b, server_process

EDITS = 100
SEED = int(os.environ.get("PROSETREE_TEST_SEED", 1))
DOC = b.doc(b.heading("Plan 😀"), b.p("one ", b.bold("two"), " three"), b.ul("four", "five 👩‍👩‍👧"), "six")


def edit_at_random(client, chance):
    editor = client.editor
    actions = [
        lambda: editor.type(chance.choice(["py", "🐍", " "])),
        lambda: editor.type("z"),
        lambda: editor.press(chance.choice(["Enter", "Backspace", "Mod-b", "Mod-i", "Tab"])),
        lambda: chance.choice([editor.undo, editor.undo, editor.redo])(),
    ]
    for _ in range(EDITS):
        size = editor.doc.content.size
        anchor = chance.randrange(size)
        editor.select(anchor, min(anchor + chance.choice([0, 0, 3]), size))
        chance.choice(actions)()
        if chance.random() < 0.5:
            client.wait(chance.uniform(0, 0.05))
        if chance.random() < 0.05:
            client._session._link.drop("the test broke it")
    client.sync()


def edit_from_old_versions(authority, chance):
    for _ in range(5):
        base = authority.load("a", chance.randint(0, authority.load("a").version))
        job = (
            Transform(base.doc)
            .insert(base.doc.content.size - 1, b.block("a job"))
            .add_mark(3, 6, b.schema.mark("code"))
        )
        authority.edit(base, job.steps)


@pytest.mark.node
def test_all_clients_end_on_the_servers_document(url, tmp_path):
    """SQLite has one server process here, and PostgreSQL two."""
    shutil.copy(ROOT / "examples/browser/src/connection.js", tmp_path / "connection.mjs")
    script = shutil.copy(ROOT / "tests/collab/server/random_clients.mjs", tmp_path)
    (tmp_path / "node_modules").symlink_to(ROOT / "node_modules")
    with ExitStack() as stack:
        authority = stack.enter_context(Authority(open_store(url)))
        authority.create("a", DOC)
        sites = [stack.enter_context(server_process(url)) for _ in range(1 if url.startswith("sqlite") else 2)]
        urls = [sites[index % len(sites)].url() for index in range(4)]
        command = ["node", script, str(SEED), str(EDITS), *urls]
        node = stack.enter_context(subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True))
        stack.callback(node.kill)
        clients = [stack.enter_context(Client(each, Editor, name="py", timeout=PATIENCE)) for each in urls[:2]]
        assert node.stdout.readline() == "joined\n"

        with ThreadPoolExecutor() as pool:
            jobs = [pool.submit(edit_at_random, each, random.Random(SEED + at)) for at, each in enumerate(clients)]
            for job in jobs:
                job.result()
            edit_from_old_versions(authority, random.Random(SEED))
        happened = json.loads(node.stdout.readline())
        while len({(client.sync(), client.version) for client in clients * 2}) > 1:
            pass  # a plugin may answer the others' last steps with steps of its own

        final = authority.load("a")
        output, _ = node.communicate(str(final.version), PATIENCE)
        assert json.loads(output) == [final.doc.to_json()] * 4
        assert [client.editor.doc for client in clients] == [final.doc] * 2

        final.doc.check()
        assert min(happened.values()) > 0, happened
        log = authority.steps_since("a", 0)
        assert len({stored.client_id for stored in log}) == 7
        assert {stored.step.to_json()["stepType"] for stored in log} >= {
            "replace",
            "replaceAround",
            "addMark",
            "removeMark",
        }
