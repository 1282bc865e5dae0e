"""The real providers and editors against `prosetree serve`."""

import json
import os
import random
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path

import pytest

import prosetree
from prosetree.collab import Authority, open_store
from prosetree.testing import without_ids
from tests.collab.harness import ROOT, server_process

pytestmark = pytest.mark.node

EDITS = 100
SEED = int(os.environ.get("PROSETREE_TEST_SEED", 1))
SOURCE = "# Plan 😀\n\none **two** three\n\n- four\n- five\n\n> six\n\nseven\n"


def test_providers_sync_outlive_a_kill_and_take_a_rewrite(tmp_path):
    command = tmp_path / "prosetree"
    command.write_text(f'#!/bin/sh\nexec "{sys.executable}" -m prosetree "$@"\n')
    command.chmod(0o755)
    done = subprocess.run(["node", "tests/editors/live.mjs", command], capture_output=True, text=True, cwd=ROOT)
    assert done.stdout.strip() == "7 of 7 stages hold", done.stderr


def keep_rewriting(sites, stop):
    """Rewrite exports that are a moment old. Each new word must be there at the version that the answer names."""
    chance, count = random.Random(SEED), 0
    while not stop.is_set():
        site, word = chance.choice(sites), f"python{count}x"
        exported = site.request("GET", "y?format=markdown")
        stop.wait(chance.uniform(0, 0.3))
        rewritten = exported.text.replace("seven", "eight", 1).replace("two", f"two {word}", 1) + f"\n{word}\n"
        base = exported.headers["Prosetree-Version"]
        answer = site.request("PATCH", f"y?format=markdown&base={base}", rewritten.encode())
        assert answer.status == 200, answer.text
        assert word in site.request("GET", f"y?format=text&version={json.loads(answer.text)['version']}").text
        count += 1
    return count


@pytest.mark.parametrize("family", ["tiptap", "blocknote"])
def test_all_editors_end_on_the_servers_document(url, family):
    """SQLite has one server process here, and PostgreSQL two."""
    stop = threading.Event()
    with ExitStack() as stack:
        sites = [
            stack.enter_context(server_process(url, "--schema", family)) for _ in range(1 + ("postgres" in url[:8]))
        ]
        assert sites[0].request("PUT", "y?format=markdown&sync=yjs", SOURCE.encode()).status == 201
        arguments = Path(__file__).with_name("random_editors.mjs"), family, SEED, EDITS, *[each.port for each in sites]
        node = subprocess.Popen(
            ["node", *map(str, arguments)], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
        )
        stack.enter_context(node)
        stack.callback(node.kill)
        assert node.stdout.readline() == "ready\n"
        rewriting = stack.enter_context(ThreadPoolExecutor(1)).submit(keep_rewriting, sites, stop)
        stack.callback(stop.set)
        assert node.stdout.readline() == "edited\n"
        stop.set()
        assert rewriting.result() > 0
        shown = json.loads(node.communicate("finish\n")[0])
        served = [json.loads(site.request("GET", "y").text) for site in sites]
    with Authority(open_store(url)) as authority:
        stored = authority.load("y")
    schema = stored.doc.type.schema
    assert stored.version > EDITS / 2
    for each in served:
        assert prosetree.loads(each, "prosemirror", schema=schema) == stored.doc
    # All Y.Docs are equal, ids included. Where merged edits repeat an id, each BlockNote shows a new one of its own.
    for each in shown:
        assert without_ids(prosetree.loads(each, "prosemirror", schema=schema)) == without_ids(stored.doc)
    assert all(f"p{person}w" in stored.doc.text_content for person in range(4))
