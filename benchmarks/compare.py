"""Runs prosetree beside the other Python engines, and beside BlockNote's converters.

usage: compare.py [--sizes N...]      (needs `pip install ".[benchmarks]"` and `npm install`)
"""

import argparse
import json
import subprocess
import sys
import tempfile
from pathlib import Path

from measure import best_seconds, print_table

import prosetree

HERE = Path(__file__).parent
ENGINES = {"prosetree": "prosetree", "prosemirror": "prosemirror", "prosemirror-rs": "prosemirror_rs"}
MEASURES = {"step_us": "one step (µs)", "load_ms": "load and check (ms)", "dump_ms": "`to_json` (ms)"}
CONVERSIONS = {"read HTML": "html", "write HTML": "html", "read Markdown": "markdown", "write Markdown": "markdown"}
PATIENCE = 120
"""Seconds that a peer gets for one figure."""
TOO_SLOW = f"over {PATIENCE} s"


def ask(*command, given=None):
    """Return the JSON that a process prints. Each engine gets its own, so that none pays for another's garbage."""
    try:
        result = subprocess.run(
            list(map(str, command)), input=given, stdout=subprocess.PIPE, text=True, timeout=PATIENCE
        )
    except subprocess.TimeoutExpired:
        return TOO_SLOW
    return "failed" if result.returncode else json.loads(result.stdout)


def time_engines(folder):
    rows = {label: ask(sys.executable, HERE / "engines.py", module, folder) for label, module in ENGINES.items()}
    return {label: row if isinstance(row, dict) else dict.fromkeys(MEASURES, row) for label, row in rows.items()}


def time_conversions(size, folder, given_up):
    """Time both on the same text. Writing starts from BlockNote's JSON and reading ends with it, as BlockNote's do."""
    doc = prosetree.loads(Path(folder, "start.json").read_bytes(), "prosemirror")
    texts = {format: prosetree.dumps(doc, format, on_warning=ignore) for format in ("html", "markdown", "blocknote")}
    given = json.dumps({**texts, "blocks": json.loads(texts["blocknote"])})
    for operation, format in CONVERSIONS.items():
        source, target = (format, "blocknote") if operation.startswith("read") else ("blocknote", format)

        def convert(source=source, target=target):
            prosetree.dumps(prosetree.loads(texts[source], source, on_warning=ignore), target, on_warning=ignore)

        theirs = given_up.get(operation) or ask("node", HERE / "blocknote_speed.mjs", operation, given=given)
        if isinstance(theirs, str):
            given_up[operation] = theirs
        yield [operation, size, best_seconds(convert) * 1e3, theirs]


def ignore(warning):
    pass


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sizes", type=int, nargs="+", default=[1_000, 10_000])
    args = parser.parse_args()
    results, conversions, given_up = {}, [], {}
    with tempfile.TemporaryDirectory() as folder, prosetree.use_limits(input_bytes=500_000_000):
        for size in args.sizes:
            write_inputs = ["node", HERE / "beside_node.mjs", folder, str(size), "1"]
            subprocess.run(write_inputs, input="", stdout=subprocess.DEVNULL, check=True)
            results[size] = time_engines(folder)
            conversions += time_conversions(size, folder, given_up)
    rows = [
        [title, size, *[results[size][label][measure] for label in ENGINES]]
        for measure, title in MEASURES.items()
        for size in results
    ]
    print_table(["work", "blocks", *ENGINES], rows)
    conversions.sort(key=lambda row: list(CONVERSIONS).index(row[0]))
    print_table(["Convert (ms)", "blocks", "prosetree", "BlockNote server-util"], conversions)


if __name__ == "__main__":
    main()
