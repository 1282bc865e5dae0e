"""Runs prosetree beside its peers from 100 to 100,000 blocks, prints the tables, and draws the README's chart.

usage: compare.py [--sizes N...] [--chart OUT.svg]      (needs `pip install ".[benchmarks]"` and `npm install`)
"""

import argparse
import gc
import json
import subprocess
import sys
import tempfile
import tracemalloc
from pathlib import Path

from measure import best_seconds, print_table

import prosetree
from prosetree.transform import Step

HERE = Path(__file__).parent
NODE = "ProseMirror on Node"
ENGINES = {"prosetree": "prosetree", "prosemirror": "prosemirror", "prosemirror-rs": "prosemirror_rs"}
MEASURES = {"step_us": "Apply one step (µs)", "load_ms": "Load and check (ms)", "dump_ms": "Write JSON (ms)"}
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


def time_engines(size, path):
    rows = {NODE: ask("node", HERE / "engines.mjs", size, 1000, path)}
    for label, module in ENGINES.items():
        rows[label] = ask(sys.executable, HERE / "engines.py", module, path)
    return {label: row if isinstance(row, dict) else dict.fromkeys(MEASURES, row) for label, row in rows.items()}


def time_conversions(size, workload, given_up):
    """Time both on the same text. Writing starts from BlockNote's JSON and reading ends with it, as BlockNote's do."""
    doc = prosetree.loads(json.dumps(workload["doc"]), "prosemirror")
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


def measure_memory(workload, size):
    """Return the bytes for each block, text included, and for each further version that is kept."""
    schema, text = prosetree.block_schema(), json.dumps(workload["doc"])
    gc.collect()
    tracemalloc.start()
    versions = [prosetree.loads(text, "prosemirror")]
    gc.collect()
    loaded = tracemalloc.get_traced_memory()[0]
    for step in workload["steps"]:
        versions.append(Step.from_json(schema, step).apply(versions[-1]).doc)
    gc.collect()
    kept = tracemalloc.get_traced_memory()[0] - loaded
    tracemalloc.stop()
    return [size, loaded // size, kept // len(workload["steps"])]


def draw_chart(results, path):
    import matplotlib

    matplotlib.use("svg")
    from matplotlib import pyplot, ticker

    pyplot.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "prosetree", "font.family": "sans-serif"})
    colours = {"prosetree": "#c2410c", NODE: "#1d4f9c", "prosemirror": "#6b7280", "prosemirror-rs": "#0f766e"}
    figure, panels = pyplot.subplots(1, len(MEASURES), figsize=(10, 3.4), layout="constrained")
    for panel, (measure, title) in zip(panels, MEASURES.items(), strict=True):
        for label, colour in colours.items():
            points = [(size, rows[label][measure]) for size, rows in results.items()]
            points = [point for point in points if not isinstance(point[1], str)]
            width = 3 if label == "prosetree" else 1.5
            panel.loglog(*zip(*points, strict=True), "o-", label=label, color=colour, linewidth=width, markersize=4)
        panel.set(title=title, xlabel="blocks")
        for axis in (panel.xaxis, panel.yaxis):
            axis.set_major_formatter(ticker.StrMethodFormatter("{x:,.10g}"))
        panel.minorticks_off()
        panel.grid(alpha=0.25)
        panel.spines[["top", "right"]].set_visible(False)
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=4, frameon=False)
    figure.savefig(path, metadata={"Date": None, "Creator": None})


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sizes", type=int, nargs="+", default=[100, 1_000, 10_000, 100_000])
    parser.add_argument("--chart", default=HERE.parent / "docs/images/benchmark.svg")
    args = parser.parse_args()
    results, conversions, memory, given_up = {}, [], [], {}
    with tempfile.TemporaryDirectory() as folder, prosetree.use_limits(input_bytes=500_000_000):
        path = Path(folder, "workload.json")
        for size in args.sizes:
            print(f"{size:,} blocks ...", file=sys.stderr)
            results[size] = time_engines(size, path)
            workload = json.loads(path.read_text(encoding="utf-8"))
            conversions += time_conversions(size, workload, given_up)
            memory.append(measure_memory(workload, size))
    labels = ["prosetree", NODE, "prosemirror", "prosemirror-rs"]
    for measure, title in MEASURES.items():
        rows = [[f"{size:,} blocks", *[results[size][label][measure] for label in labels]] for size in results]
        print_table([title, *labels], rows)
    conversions.sort(key=lambda row: list(CONVERSIONS).index(row[0]))
    print_table(["Convert (ms)", "blocks", "prosetree", "BlockNote server-util"], conversions)
    print_table(["Blocks", "bytes a block", "bytes a retained version"], memory)
    draw_chart(results, args.chart)


if __name__ == "__main__":
    main()
