"""Durable steps a second, and their latency, with 50 clients on one large document.

    python benchmarks/collab_speed.py [--seconds 5] [--blocks 10000] [--postgres URL]

The server and the clients share this machine. So that the server is what gets measured, the clients speak the whole
protocol and follow every step, but each keeps only its caret and no document. Latency runs from the keystroke to its
acknowledgement, waiting and rebasing included. `--postgres` names a database in which a schema may be made and dropped.

At a fixed rate, as in an editor, keys that are typed while a batch is on its way form the next one. Flat out, each key
is a batch. "Server rebases" is for clients that send `rebase`, as prosetree's own do: each types in a paragraph of its
own, so their batches share commits. "Client rebases" is for those that do not: each batch waits for its turn, is
refused, comes again and has a commit to itself. The bare rate is the best of many short runs between the rows.

Processor time is for each accepted step. The server's comes from its metrics, which have it on Linux only. With
threads, server and clients are one process.
"""

import argparse
import asyncio
import json
import re
import secrets
import sqlite3
import statistics
import subprocess
import sys
import tempfile
import time
import urllib.request
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager

from measure import print_table
from websockets.asyncio.client import connect

from prosetree import Block
from prosetree.collab import Authority, StaleVersionError, open_store
from prosetree.conversions import from_blocks

CLIENTS = 50
TEXT = "The quick brown fox jumps over the lazy dog, and runs on."
BLOCK_SIZE = len(TEXT) + 4
STEP_PLACE = re.compile(r'"from":(\d+)')


def keystroke(at):
    return {"stepType": "replace", "from": at, "to": at, "slice": {"content": [{"type": "text", "text": "x"}]}}


def carets(blocks):
    """A position in each of 50 blocks that are spread over the document."""
    return [3 + BLOCK_SIZE * (blocks * number // CLIENTS) for number in range(CLIENTS)]


def connect_to_postgres(url):
    import psycopg

    return psycopg.connect(url, autocommit=True)


def bare_commit_rate(url, seconds):
    """One connection that inserts one step's text and commits, as durably as the store, with no prosetree involved."""
    if url.startswith("sqlite"):
        connection = sqlite3.connect(url.removeprefix("sqlite:///"), isolation_level=None)
        connection.executescript("PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA fullfsync = ON")
    else:
        connection = connect_to_postgres(url)
    with closing(connection):
        connection.execute("CREATE TABLE IF NOT EXISTS bare (step TEXT)")
        statement = f"INSERT INTO bare VALUES ('{json.dumps(keystroke(3))}')"
        rates = []
        for _ in range(4):
            count, start = 0, time.perf_counter()
            while time.perf_counter() < start + seconds / 4:
                connection.execute(statement)
                count += 1
            rates.append(count / (time.perf_counter() - start))
        return max(rates)


def type_in_thread(authority, doc_id, caret, until, on_refusal=lambda version: None):
    """Submit one keystroke at a time, and return each one's latency."""
    name, version, latencies = caret, 0, []
    while (typed := time.perf_counter()) < until:
        while True:
            try:
                version = authority.submit(doc_id, version, [keystroke(caret)], name)
                break
            except StaleVersionError as error:
                on_refusal(error.version)
                missed = authority.steps_since(doc_id, version)
                for stored in missed:
                    caret += stored.step.from_ <= caret
                version = missed[-1].version
        latencies.append(time.perf_counter() - typed)
    return latencies


def type_in_threads(authority, places, seconds):
    start, used, refusals = time.perf_counter(), time.process_time(), []
    with ThreadPoolExecutor(len(places)) as pool:
        typists = [pool.submit(type_in_thread, authority, *place, start + seconds, refusals.append) for place in places]
        latencies = [latency for typist in typists for latency in typist.result()]
    spent = [len(refusals) / len(latencies), 1, 1000 * (time.process_time() - used) / len(latencies), ""]
    return latencies, time.perf_counter() - start, spent


async def type_on_socket(socket, number, caret, pause, until, rebase):
    """Type a key every `pause` seconds, or with 0 as soon as the last is acknowledged. Return each one's latency."""
    version, waiting, latencies, on_its_way = 0, [], [], 0
    next_key = time.perf_counter() + pause * number / CLIENTS
    while waiting or next_key < until:
        now = time.perf_counter()
        while next_key <= min(now, until) and (pause or not waiting):
            waiting.append(next_key if pause else now)
            next_key = waiting[-1] + pause
        if waiting and not on_its_way:
            on_its_way = min(len(waiting), 1000)
            steps = [keystroke(caret)] * on_its_way
            batch = {"type": "steps", "version": version, "steps": steps, "clientID": number, "rebase": rebase}
            await socket.send(json.dumps(batch))
        try:
            async with asyncio.timeout(60 if waiting else next_key - now):
                text = await socket.recv()
        except TimeoutError:
            assert not waiting, "the server does not answer"
            continue
        if places := STEP_PLACE.findall(text):  # parsing each step 50 times would cost more than the whole server
            version += len(places)
            for place in map(int, places):
                caret += place <= caret
            continue
        message = json.loads(text)
        if message["type"] == "accepted":
            latencies += [time.perf_counter() - typed for typed in waiting[:on_its_way]]
            del waiting[:on_its_way]
            next_key = next_key if pause else time.perf_counter()
        else:
            assert message["code"] == "stale", message
        on_its_way = 0
    return latencies


def costs(address):
    """Return the server's refusals and commits so far, and the milliseconds of processor time of it and the clients."""
    with urllib.request.urlopen(f"http://{address.split('/')[2]}/metrics") as response:
        metrics = dict(line.rsplit(" ", 1) for line in response.read().decode().splitlines())
    refusals = float(metrics.get('prosetree_refusals_total{code="stale"}', 0))
    commits = float(metrics.get('prosetree_commit_seconds_count{sync="steps"}', 0))
    return refusals, commits, 1000 * float(metrics.get("process_cpu_seconds_total", "nan")), 1000 * time.process_time()


async def type_on_sockets(address, places, pause, seconds, rebase):
    sockets = [await connect(f"{address}?version=0", max_size=None, max_queue=None) for _ in places]
    for socket in sockets:
        await socket.recv()
    before, start = costs(address), time.perf_counter()
    until = start + seconds
    typists = [type_on_socket(sockets[at], at, caret, pause, until, rebase) for at, caret in enumerate(places)]
    latencies = [latency for each in await asyncio.gather(*typists) for latency in each]
    elapsed = time.perf_counter() - start
    spent = [after - earlier for after, earlier in zip(costs(address), before, strict=True)]
    await asyncio.gather(*(socket.close() for socket in sockets))
    return latencies, elapsed, [each / len(latencies) for each in spent]


@contextmanager
def server(url):
    command = [sys.executable, "-m", "prosetree", "serve", "--store", url, "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            yield process.stdout.readline().split()[2].replace("http", "ws")
        finally:
            process.terminate()


def percentiles(latencies):
    cuts = statistics.quantiles(latencies, n=100, method="inclusive")
    return [1000 * cuts[49], 1000 * cuts[98], 1000 * max(latencies)]


def measure_throughput(url, doc, seconds):
    places, results = carets(doc.first_child.child_count), []
    with Authority(open_store(url)) as authority, server(url) as address:

        def on_sockets(pause, rebase):
            return lambda doc_id, bare: asyncio.run(
                type_on_sockets(f"{address}documents/{doc_id}", places, pause(bare), seconds, rebase)
            )

        paces = {
            "10 keys a second each (500 in all)": lambda bare: 0.1,
            "keys at the bare rate in all": lambda bare: CLIENTS / bare,
            "one step a batch, flat out": lambda bare: 0,
        }
        loads = {
            f"WebSocket, {name}, {who} rebases": on_sockets(pause, who == "server")
            for name, pause in paces.items()
            for who in ("server", "client")
        } | {
            "threads on `submit`, one step a commit, flat out": lambda doc_id, bare: type_in_threads(
                authority, [(doc_id, caret) for caret in places], seconds
            ),
            "a single writer on `submit`, one step a commit": lambda doc_id, bare: type_in_threads(
                authority, [(doc_id, places[0])], seconds
            ),
        }
        bare = bare_commit_rate(url, seconds / 2)
        for number, (name, run) in enumerate(loads.items()):
            authority.create(str(number), doc)
            authority.load(str(number))
            latencies, elapsed, spent = run(str(number), bare)
            bare = max(bare, bare_commit_rate(url, seconds / 2))
            assert authority.load(str(number)).doc.node_size == doc.node_size + len(latencies)
            results.append((name, len(latencies) / elapsed, percentiles(latencies), spent))
    rows = [[name, rate, bare, rate / bare, *waits] for name, rate, waits, _ in results]
    print_table([f"{CLIENTS} clients", "steps/s", "bare commits/s", "ratio", "p50 ms", "p99 ms", "max ms"], rows)
    rows = [[name, *spent] for name, _, _, spent in results]
    print_table(["for each step", "refusals", "commits", "server's CPU ms", "clients' CPU ms"], rows)


def measure_snapshots(url, doc, seconds):
    """Time a small document's commits while the large one gets a snapshot after another, and while it gets none."""
    rows = []
    for name, snapshot_every in ("none", 10**9), ("without a break", 1):
        with Authority(open_store(url)) as small, Authority(small.store, snapshot_every=snapshot_every) as large:
            small.create(f"small {name}", from_blocks([Block("paragraph", TEXT)]))
            large.create(f"large {name}", doc)
            large.load(f"large {name}")
            with ThreadPoolExecutor(1) as pool:
                until = time.perf_counter() + seconds
                pool.submit(type_in_thread, large, f"large {name}", 3, until)
                latencies = type_in_thread(small, f"small {name}", 3, until)
            [(count,)] = small.store.read(
                "SELECT count(*) FROM prosetree_snapshots WHERE document = ?", f"large {name}"
            )
        rows.append([name, count - 1, *percentiles(latencies)])
    print_table(["snapshots of the large document", "written", "a small one's p50 ms", "p99 ms", "max ms"], rows)


@contextmanager
def scratch_store(postgres):
    if not postgres:
        with tempfile.TemporaryDirectory() as folder, closing(sqlite3.connect(f"{folder}/docs.db")) as keeper:
            # A log that is still growing syncs far more slowly, which would flatter whatever is measured later.
            keeper.executescript("PRAGMA journal_mode = WAL; CREATE TABLE padding AS SELECT zeroblob(20000000)")
            yield f"sqlite:///{folder}/docs.db"
        return
    name = f"benchmark_{secrets.token_hex(4)}"
    with connect_to_postgres(postgres) as connection:
        connection.execute(f"CREATE SCHEMA {name}")
        try:
            yield f"{postgres}{'&' if '?' in postgres else '?'}options=-csearch_path%3D{name}"
        finally:
            connection.execute(f"DROP SCHEMA {name} CASCADE")


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--seconds", type=float, default=5)
    parser.add_argument("--blocks", type=int, default=10_000)
    parser.add_argument("--postgres", metavar="URL")
    args = parser.parse_args()
    doc = from_blocks([Block("paragraph", TEXT) for _ in range(args.blocks)])
    print(f"{'PostgreSQL' if args.postgres else 'SQLite'}, {args.blocks:,} blocks\n")
    with scratch_store(args.postgres) as url:
        measure_throughput(url, doc, args.seconds)
        measure_snapshots(url, doc, args.seconds)


if __name__ == "__main__":
    main()
