"""Times the everyday jobs beside Node, on the same input and in one run, and prints our time over Node's.

usage: python benchmarks/beside_node.py [JOB...] [--blocks N] [--turns N] [--seed N]      (needs `npm install`)

The two sides take turns, and the best time of each counts, by which Node is warmed up. Each of our results is checked.
"""

import argparse
import base64
import json
import subprocess
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

from measure import best_seconds, print_table

from prosetree import Schema, dumps, loads, tiptap_schema
from prosetree.transform import Step

JOBS = {
    "step": ("1,000 steps", "prosemirror-transform"),
    "read-json": ("JSON text to a checked document", "`JSON.parse`, `nodeFromJSON`, `check`"),
    "write-json": ("a freshly loaded document to JSON text", "`JSON.stringify`"),
    "write-html": ("Tiptap's JSON text to its HTML", "Tiptap's static renderer"),
    "read-html": ("HTML to a Tiptap document", "`generateJSON`"),
    "read-yjs": ("a Yjs update to a document", "y-tiptap"),
    "write-yjs": ("a document to a Yjs update", "y-tiptap"),
}


class Job(NamedTuple):
    """`prepare` makes the argument of `run` anew for each call, off the clock, so that nothing cached is timed."""

    prepare: Callable[[], Any]
    run: Callable[[Any], Any]
    is_right: Callable[[Any], bool]


def our_jobs(given):
    blocks, tiptap = Schema(given["spec"]), tiptap_schema()
    tiptap_json = json.loads(given["tiptap_json"])

    def load_blocks(text=given["json"]):
        return loads(text, "prosemirror", schema=blocks)

    def load_tiptap(text=given["tiptap_json"]):
        return loads(text, "prosemirror", schema=tiptap)

    def apply_steps(doc):
        for step in given["steps"]:
            doc = Step.from_json(blocks, step).apply(doc).doc
        return doc

    def read_yjs(update):
        return loads(update, "yjs", schema=tiptap)

    return {
        "step": Job(load_blocks, apply_steps, lambda doc: doc.to_json() == given["end"]),
        "read-json": Job(lambda: given["json"], load_blocks, lambda doc: doc.to_json() == json.loads(given["json"])),
        "write-json": Job(
            load_blocks,
            lambda doc: dumps(doc, "prosemirror"),
            lambda text: json.loads(text) == json.loads(given["json"]),
        ),
        "write-html": Job(
            lambda: given["tiptap_json"],
            lambda text: dumps(load_tiptap(text), "editor-html"),
            lambda html: loads(html, "editor-html", schema=tiptap).to_json() == tiptap_json,
        ),
        "read-html": Job(
            lambda: given["html"],
            lambda html: loads(html, "html", schema=tiptap),
            lambda doc: doc.to_json() == tiptap_json,
        ),
        "read-yjs": Job(
            lambda: base64.b64decode(given["update"]), read_yjs, lambda doc: doc.to_json() == given["update_doc"]
        ),
        "write-yjs": Job(
            load_tiptap,
            lambda doc: dumps(doc, "yjs", on_warning=lambda warning: None),
            lambda update: read_yjs(update).to_json() == given["update_doc"],
        ),
    }


def one_turn(job):
    """Return the least time of as many calls as fill a tenth of a second, like a turn of Node's."""
    times = []
    while sum(times) < 0.1 and len(times) < 8:
        argument = job.prepare()
        times.append(best_seconds(lambda argument=argument: job.run(argument), rounds=1))
    return min(times)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("jobs", nargs="*", metavar="JOB", help=", ".join(JOBS))
    parser.add_argument("--blocks", type=int, default=1000)
    parser.add_argument("--turns", type=int, default=10)
    parser.add_argument("--seed", type=int, default=1)
    args = parser.parse_args()
    command = ["node", Path(__file__).with_suffix(".mjs"), str(args.blocks), str(args.seed)]
    rows = []
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, encoding="utf-8", bufsize=1) as node:
        jobs = our_jobs(json.loads(node.stdout.readline()))

        def nodes_turn(name):
            print(name, file=node.stdin)
            return float(node.stdout.readline())

        for name in args.jobs or JOBS:
            job = jobs[name]
            if not job.is_right(job.run(job.prepare())):
                raise SystemExit(f"{name}: our result is not Node's")
            turns = [(one_turn(job), nodes_turn(name)) for _ in range(args.turns)]
            ours, theirs = map(min, zip(*turns, strict=True))
            rows.append([*JOBS[name], 1000 * ours, 1000 * theirs, ours / theirs])
    print_table(["work", "beside", "prosetree, ms", "Node, ms", "our time over Node's"], rows)


if __name__ == "__main__":
    main()
