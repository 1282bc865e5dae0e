"""Our side of beside_node.py: `our_jobs.py FOLDER`, where beside_node.mjs has written the inputs.

It prints "ready", and then the figure of each job that it is sent. It ends if a job's result is not Node's.
"""

import gc
import json
import sys
import time
import tracemalloc
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from measure import best_seconds

from prosetree import Schema, dumps, loads, tiptap_schema, use_limits
from prosetree.transform import Step

TIPTAP = tiptap_schema()


class Job(NamedTuple):
    """`prepare` gives the argument of `run` for each call, off the clock."""

    prepare: Callable[[], Any]
    run: Callable[[Any], Any]
    is_right: Callable[[Any], bool]


@cache
def text(name):
    return Path(sys.argv[1], name).read_text(encoding="utf-8")


@cache
def parsed(name):
    return json.loads(text(name))


@cache
def block_schema():
    return Schema(parsed("spec.json"))


def load_blocks(source):
    return loads(source, "prosemirror", schema=block_schema())


def load_tiptap(source, format="prosemirror"):
    return loads(source, format, schema=TIPTAP)


def apply_steps(doc):
    schema = block_schema()
    for step in parsed("steps.json"):
        doc = Step.from_json(schema, step).apply(doc).doc
    return doc


# What is written is loaded anew for each call, so that nothing which a node remembers is timed.
JOBS = {
    "step": Job(
        cache(lambda: load_blocks(text("start.json"))), apply_steps, lambda doc: doc == load_blocks(text("end.json"))
    ),
    "read-json": Job(lambda: text("start.json"), load_blocks, lambda doc: doc.to_json() == parsed("start.json")),
    "write-json": Job(
        lambda: load_blocks(text("start.json")),
        lambda doc: dumps(doc, "prosemirror"),
        lambda source: json.loads(source) == parsed("start.json"),
    ),
    "write-html": Job(
        lambda: text("tiptap.json"),
        lambda source: dumps(load_tiptap(source), "editor-html"),
        lambda html: load_tiptap(html, "editor-html").to_json() == parsed("tiptap.json"),
    ),
    "read-html": Job(
        lambda: text("tiptap.html"),
        lambda html: load_tiptap(html, "html"),
        lambda doc: doc.to_json() == parsed("tiptap.json"),
    ),
    "read-yjs": Job(
        lambda: Path(sys.argv[1], "tiptap.yjs").read_bytes(),
        lambda update: load_tiptap(update, "yjs"),
        lambda doc: doc.to_json() == parsed("from_yjs.json"),
    ),
    "write-yjs": Job(
        lambda: load_tiptap(text("tiptap.json")),
        lambda doc: dumps(doc, "yjs", on_warning=lambda warning: None),
        lambda update: load_tiptap(update, "yjs").to_json() == parsed("from_yjs.json"),
    ),
}


@cache
def checked(name):
    job = JOBS[name]
    if not job.is_right(job.run(job.prepare())):
        raise SystemExit(f"{name}: our result is not Node's")
    gc.collect()
    gc.freeze()  # or the collection before each call would walk a million blocks
    return job


def one_turn(job):
    """Return the least time of as many calls as fill a tenth of a second, like a turn of Node's."""
    times, until = [], time.perf_counter() + 0.1
    while time.perf_counter() < until:
        argument = job.prepare()
        times.append(best_seconds(lambda argument=argument: job.run(argument), rounds=1))
    return min(times)


def measure_memory():
    """Return the bytes of the document, text included, and of each further version that is kept."""
    schema, source, steps = block_schema(), text("start.json"), parsed("steps.json")
    tracemalloc.start()
    versions = [load_blocks(source)]
    gc.collect()
    loaded = tracemalloc.get_traced_memory()[0]
    for step in steps:
        versions.append(Step.from_json(schema, step).apply(versions[-1]).doc)
    gc.collect()
    kept = tracemalloc.get_traced_memory()[0] - loaded
    tracemalloc.stop()
    return [loaded, kept // len(steps)]


if __name__ == "__main__":
    print("ready", flush=True)
    with use_limits(input_bytes=1_000_000_000):
        for name in map(str.strip, sys.stdin):
            print(measure_memory() if name == "memory" else one_turn(checked(name)), flush=True)
