"""How long a fresh process takes to convert a small file, from its start to its end.

usage: python benchmarks/startup_speed.py [ROUNDS]

Byte code is cached, as in an installed package. The jobs take turns, and the least time of each counts.
"""

import os
import subprocess
import sys
import tempfile
import time
from itertools import permutations
from pathlib import Path

from measure import print_table

import prosetree

SOURCE = "# Plan\n\nWe ship on **Friday**, see [the list](https://example.com).\n\n- one\n- two\n"
SUFFIXES = {"markdown": "md", "html": "html", "prosemirror": "json"}
COMMAND = "import sys; from prosetree.cli import main; sys.exit(main())"  # what pip's script runs


def jobs_in(folder: Path) -> dict[str, list[str]]:
    jobs = {
        "Python alone": ["pass"],
        "importing attrs, argparse and markdown-it-py": ["import attrs, argparse, markdown_it"],
        "`import prosetree`": ["import prosetree"],
    }
    for name, schema in ("blocks", prosetree.block_schema()), ("tiptap", prosetree.tiptap_schema()):
        doc = prosetree.loads(SOURCE, "markdown", schema=schema)
        flags = ["--schema", name] if name == "tiptap" else []
        for source, target in permutations(SUFFIXES, 2):
            path = folder / f"{name}.{SUFFIXES[source]}"
            path.write_text(prosetree.dumps(doc, source), encoding="utf-8")
            jobs[" ".join([source, "to", target, *flags])] = [COMMAND, "convert", str(path), "--to", target, *flags]
    return jobs


def main(rounds: str = "10") -> None:
    with tempfile.TemporaryDirectory() as folder:
        environment = os.environ | {"PYTHONPYCACHEPREFIX": folder, "PYTHONDONTWRITEBYTECODE": ""}
        jobs = jobs_in(Path(folder))
        times: dict[str, list[float]] = {name: [] for name in jobs}
        for _ in range(int(rounds) + 1):  # The first round also fills the cache.
            for name, job in jobs.items():
                start = time.perf_counter()
                subprocess.run([sys.executable, "-c", *job], env=environment, stdout=subprocess.DEVNULL, check=True)
                times[name].append(time.perf_counter() - start)
    print_table(["process", "ms"], [[name, 1000 * min(each)] for name, each in times.items()])


if __name__ == "__main__":
    main(*sys.argv[1:])
