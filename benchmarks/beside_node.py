"""Times the everyday jobs beside Node, on the same input and in one run, and prints our time over Node's.

It needs `npm install`, and a compiled prosetree, which it also runs as pure Python. The three sides have a process each
and take turns. Node is warmed up first, and the best time of each side counts.

With no job named, it goes on to a step's cost and to memory by size, and draws the README's chart.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from contextlib import ExitStack, contextmanager
from pathlib import Path

from chart import draw_chart
from measure import print_table

HERE = Path(__file__).parent
JOBS = {
    "step": ("1,000 steps", "prosemirror-transform"),
    "read-json": ("JSON text to a checked document", "`JSON.parse`, `nodeFromJSON`, `check`"),
    "write-json": ("a freshly loaded document to JSON text", "`JSON.stringify`"),
    "write-html": ("Tiptap's JSON text to its HTML", "Tiptap's static renderer"),
    "read-html": ("HTML to a Tiptap document", "`generateJSON`"),
    "read-yjs": ("a Yjs update to a document", "y-tiptap"),
    "write-yjs": ("a document to a Yjs update", "y-tiptap"),
}
BUILDS = ["compiled", "pure"]


@contextmanager
def side(*command, build=""):
    """Start one side, and give a function that asks it for a job's figure."""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "encoding": "utf-8", "bufsize": 1}
    with subprocess.Popen(list(map(str, command)), env={**os.environ, "PROSETREE_BUILD": build}, **pipes) as process:

        def answer():
            return process.stdout.readline() or sys.exit(f"{command[-1]} has ended")

        def ask(job):
            print(job, file=process.stdin)
            return json.loads(answer())

        answer()
        yield ask


@contextmanager
def sides(blocks, seed, jobs):
    """Give Node's side and both of ours, by name, for a document of that size."""
    with tempfile.TemporaryDirectory() as folder, ExitStack() as stack:
        node = side("node", "--max-old-space-size=8000", HERE / "beside_node.mjs", folder, blocks, seed, *jobs)
        ours = {build: side(sys.executable, HERE / "our_jobs.py", folder, build=build) for build in BUILDS}
        yield {name: stack.enter_context(each) for name, each in {"Node": node, **ours}.items()}


def race(asks, job, turns):
    """Return the least milliseconds of each side. One whose turns have taken ten seconds gets no more."""
    times = {name: [] for name in asks}
    for _ in range(turns):
        for name, ask in asks.items():
            if sum(times[name]) < 10:
                times[name].append(ask(job))
    return {name: 1000 * min(seconds) for name, seconds in times.items()}


def time_jobs(jobs, args):
    with sides(args.blocks, args.seed, jobs) as asks:
        results = {JOBS[job]: race(asks, job, args.turns) for job in jobs}
    rows = [
        [*names, ms["Node"], ms["compiled"], ms["compiled"] / ms["Node"], ms["pure"] / ms["Node"]]
        for names, ms in results.items()
    ]
    print_table(["work", "beside", "Node, ms", "prosetree, ms", "our time over Node's", "as pure Python"], rows)
    return {work: times for (work, _), times in results.items()}


def time_sizes(args):
    results, rows = {}, []
    for size in args.sizes:
        with sides(size, args.seed, ["step"]) as asks:
            results[size] = race(asks, "step", args.turns)  # milliseconds for 1,000 steps are microseconds for one
            loaded, kept = asks["compiled"]("memory")
        rows.append([size, *results[size].values(), loaded // size, kept])
    print_table(["blocks", "Node, µs", "prosetree, µs", "pure Python, µs", "bytes a block", "bytes a version"], rows)
    return results


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("jobs", nargs="*", metavar="JOB", help=", ".join(JOBS))
    parser.add_argument("--blocks", type=int, default=1000)
    parser.add_argument("--sizes", type=int, nargs="+", default=[100, 1_000, 10_000, 100_000, 1_000_000])
    parser.add_argument("--turns", type=int, default=15)
    parser.add_argument("--seed", type=int, default=1, help="of Tiptap's document")
    parser.add_argument("--chart", default=HERE.parent / "docs/images/benchmark.svg")
    args = parser.parse_args()
    by_job = time_jobs(args.jobs or list(JOBS), args)
    if not args.jobs:
        by_size = time_sizes(args)
        draw_chart(by_job, args.blocks, by_size, args.chart)


if __name__ == "__main__":
    main()
