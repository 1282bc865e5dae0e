"""Tiptap's JSON to its HTML and back, against Tiptap's own static renderer and `generateJSON`, in one run.

usage: python benchmarks/tiptap_speed.py [SEED]

Needs Node.js and `npm install`. Both sides start from parsed JSON or from HTML, and end with the other. The two take
turns, and the best time of each counts, by which Tiptap is warmed up.
"""

import json
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

from measure import best_seconds, print_table

import prosetree

BLOCKS = 1000
ROUNDS = 12
SCHEMA = prosetree.tiptap_schema()


def write(doc: Any) -> str:
    return prosetree.dumps(prosetree.loads(doc, "prosemirror", schema=SCHEMA), "editor-html")


def read(html: str) -> Any:
    return prosetree.loads(html, "html", schema=SCHEMA).to_json()


def main(seed: str = "1") -> None:
    command = ["node", str(Path(__file__).with_suffix(".mjs")), seed, str(BLOCKS)]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, encoding="utf-8", bufsize=1) as peer:
        assert peer.stdin
        assert peer.stdout
        given = json.loads(peer.stdout.readline())
        long_html = write(given["long"])
        assert read(given["html"]) == given["doc"] == read(write(given["doc"]))

        def tiptap(job: str) -> float:
            print(job, file=peer.stdin)
            return float(peer.stdout.readline())

        def race(job: str, run: Callable[[Any], object], short: Any, long: Any) -> list[float]:
            times = [(best_seconds(lambda: run(short), 1), tiptap(job)) for _ in range(ROUNDS)]
            ours, theirs = map(min, zip(*times, strict=True))
            return [1000 * ours, 1000 * theirs, theirs / ours, best_seconds(lambda: run(long), 3) / ours]

        rows = [
            ["JSON to `editor-html`", *race("write", write, given["doc"], given["long"])],
            ["HTML to JSON", *race("read", read, given["html"], long_html)],
        ]
    print(f"{BLOCKS:,} top-level blocks, {len(given['html'].encode()):,} bytes of HTML\n")
    print_table(["", "prosetree, ms", "Tiptap, ms", "times as fast", "ten times the input, times the time"], rows)


if __name__ == "__main__":
    main(*sys.argv[1:])
