"""Editors of both kinds type while servers are killed and the database goes away. Nothing acknowledged may be lost.

    python -m tests.collab.deploying.soak URL --seconds 300 [--restart COMMAND]

One server has two forked workers, and is killed in part or whole. The other is never killed, and its memory must stay
flat. COMMAND restarts PostgreSQL; without it, the database only cuts its connections. For Linux.
"""

import argparse
import contextlib
import itertools
import os
import random
import re
import signal
import socket
import subprocess
import tempfile
import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from http.client import HTTPException
from pathlib import Path

from websockets.exceptions import WebSocketException

from prosetree.collab import Authority, Client, open_store
from tests.collab.harness import PATIENCE, b, children_of, cut_connections, eventually, server_process

HOOK = "def note(doc_id, revision): open(doc_id, 'w').write(str(revision.version))"
WORDS_KEPT = 20
FIRST_CHARACTER = 0x20000
GROWTH = 1.1


class Soak:
    def __init__(self):
        self.stop = threading.Event()
        self.acknowledged = {"steps": [], "yjs": []}

    def has_done_enough(self):
        """Tell whether each document has had some keys and a rewrite. A slow machine needs longer for that."""
        return all(len(words) > WORDS_KEPT and max(map(len, words)) > 1 for words in self.acknowledged.values())

    def type(self, site, doc_id, line):
        """Type characters that nobody else does into a line of one's own, and clear it at each new connection."""
        characters = map(chr, itertools.count(FIRST_CHARACTER + line, 2))
        url = site.url(doc_id) if doc_id == "steps" else f"ws://127.0.0.1:{site.port}/hocuspocus"
        options = {"document": doc_id, "schema": b.schema} if doc_id == "yjs" else {}
        while not self.stop.is_set():
            with Client(url, name="Typist", timeout=2 * PATIENCE, **options) as client:
                for number in range(WORDS_KEPT):
                    state, word = client.editor.state, next(characters)
                    group = state.doc.child(0)
                    start = 3 + sum(group.child(index).node_size for index in range(line))
                    end = start + (0 if number else group.child(line).child(0).content.size - 1)
                    client.editor.dispatch(state.tr.delete(start, end).insert_text(word, start))
                    client.sync()
                    self.acknowledged[doc_id].append(word)

    def patch(self, site, doc_id):
        """Rewrite the last line, and repeat each request until it is answered."""

        def answered(*request, **headers):
            while True:
                with contextlib.suppress(OSError, HTTPException):
                    if (response := site.request(*request, **headers)).status != 503:
                        assert response.status == 200, response.text
                        return response
                time.sleep(0.1)

        for number in itertools.takewhile(lambda _: not self.stop.wait(0.2), itertools.count()):
            exported, word = answered("GET", f"{doc_id}?format=text"), f"job{number}x"
            path = f"{doc_id}?format=text&base={exported.headers['Prosetree-Version']}"
            answered("PATCH", path, re.sub(r"job\w+", word, exported.text).encode(), **{"Idempotency-Key": word})
            self.acknowledged[doc_id].append(word)

    def read_nothing(self, site):
        while not self.stop.is_set():
            with contextlib.suppress(OSError, WebSocketException), socket.socket() as narrow:
                narrow.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1024)
                narrow.connect(("127.0.0.1", site.port))
                with site.socket("steps?version=0", sock=narrow, max_queue=1):
                    self.stop.wait(10)
            self.stop.wait(0.5)


def megabytes(pid):
    return int(re.search(r"VmRSS:\s*(\d+)", Path(f"/proc/{pid}/status").read_text())[1]) / 1024


def soak(url, seconds, restart=None):
    """Return counts of what happened, and the steady server's memory in each tenth of the time."""
    state, chance, events, memory = Soak(), random.Random(1), Counter(), []
    with contextlib.ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        (folder / "hook.py").write_text(HOOK)
        with Authority(open_store(url)) as authority:
            for sync in state.acknowledged:
                authority.create(sync, b.doc(".", ".", "jobless"), sync=sync)
        flags = "--on-change", "hook:note", "--limit", "send_seconds=2"
        steady, doomed = (
            stack.enter_context(server_process(url, *flags, cwd=folder)),
            stack.enter_context(contextlib.ExitStack()),
        )
        shaky = doomed.enter_context(server_process(url, *flags, "--workers", "2", cwd=folder))
        stack.callback(lambda: (shaky.process.terminate(), shaky.process.wait()))
        pool = stack.enter_context(ThreadPoolExecutor(8))
        stack.callback(state.stop.set)
        jobs = [pool.submit(state.read_nothing, steady)]
        for doc_id in state.acknowledged:
            jobs += [pool.submit(state.type, site, doc_id, line) for line, site in enumerate([steady, shaky])]
            jobs.append(pool.submit(state.patch, shaky, doc_id))

        started, mishaps = time.monotonic(), itertools.cycle(["worker killed", "database lost", "server killed"])
        while (elapsed := time.monotonic() - started) < seconds or not events["server killed"]:
            if any(job.done() for job in jobs):
                break
            time.sleep(chance.uniform(0.5, 1) * min(seconds / 4, 8))
            memory += [megabytes(steady.process.pid)] * (elapsed >= len(memory) * seconds / 10)
            mishap, workers = next(mishaps), children_of(shaky.process.pid)
            if mishap == "worker killed" and workers:
                with contextlib.suppress(ProcessLookupError):
                    os.kill(chance.choice(workers), signal.SIGKILL)
            elif mishap == "server killed":
                for pid in shaky.process.pid, *workers:
                    with contextlib.suppress(ProcessLookupError):
                        os.kill(pid, signal.SIGKILL)
                shaky.process.communicate()
                doomed.close()
                shaky = doomed.enter_context(server_process(url, *flags, "--workers", "2", port=shaky.port, cwd=folder))
            elif mishap == "database lost" and url.startswith("postgres"):
                subprocess.run(restart, shell=True, check=True) if restart else cut_connections(url)
            else:
                continue
            events[mishap] += 1
        eventually(lambda: any(job.done() for job in jobs) or state.has_done_enough())
        state.stop.set()
        for job in jobs:
            job.result()

        with Authority(open_store(url)) as authority:
            for doc_id, words in state.acknowledged.items():
                changes = authority.steps_since(doc_id, 0) if doc_id == "steps" else authority.updates_since(doc_id, 0)
                log = " ".join(
                    each.json if doc_id == "steps" else each.update.decode(errors="replace") for each in changes
                )
                typed = Counter(log)
                assert [word for word in words if len(word) == 1 and typed[word] != 1] == []
                jobs_done = [word for word in words if len(word) > 1]
                latest = authority.load(doc_id)
                assert latest.doc.child(0).child(2).text_content == jobs_done[-1]
                assert sum(each.client_id == "server" for each in changes) >= len(jobs_done)
                eventually(lambda: (folder / doc_id).exists() and (folder / doc_id).read_text() == str(latest.version))  # noqa: B023
                events[f"{doc_id} acknowledged"] = len(words)
    return events, memory


def options_from(arguments=None):
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("url")
    parser.add_argument("--seconds", type=float, default=300)
    parser.add_argument("--restart")
    return vars(parser.parse_args(arguments))


if __name__ == "__main__":
    events, memory = soak(**options_from())
    print(dict(events), "\nmegabytes:", *(f"{each:.0f}" for each in memory))
    assert memory[-1] <= GROWTH * memory[len(memory) // 2], "the memory kept growing"
