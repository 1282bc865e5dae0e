"""Times one Python engine on the inputs that beside_node.mjs has written, and prints the figures as JSON.

usage: engines.py prosetree|prosemirror|prosemirror_rs FOLDER
"""

import json
import sys
import time
from importlib import import_module
from pathlib import Path

from measure import best_seconds

MODULES = {
    "prosetree": ("prosetree.schema", "prosetree.transform"),
    "prosemirror": ("prosemirror.model", "prosemirror.transform"),
    "prosemirror_rs": ("prosemirror_rs", "prosemirror_rs"),
}
STEP_BUDGET = 4.0
"""Seconds after which a slow engine is timed on the steps that it has applied so far."""


def time_engine(name, workload):
    model, transform = map(import_module, MODULES[name])
    schema = model.Schema(workload["spec"])

    def load():
        doc = schema.node_from_json(workload["start"])
        doc.check()
        return doc

    def edit():
        doc, begun = start, time.process_time()
        for count, step in enumerate(workload["steps"], 1):
            doc = transform.Step.from_json(schema, step).apply(doc).doc
            if count % 10 == 0 and time.process_time() - begun > STEP_BUDGET:
                break
        return (time.process_time() - begun) / count, doc

    start = load()
    step_seconds, end = edit()
    if step_seconds * len(workload["steps"]) < STEP_BUDGET / 4:
        step_seconds = min(edit()[0] for _ in range(7))
    if name == "prosetree" and end.to_json() != workload["end"]:
        raise SystemExit("prosetree ends on another document than ProseMirror")
    return {
        "load_ms": best_seconds(load) * 1e3,
        "step_us": step_seconds * 1e6,
        "dump_ms": best_seconds(end.to_json) * 1e3,
    }


if __name__ == "__main__":
    inputs = {path.stem: json.loads(path.read_bytes()) for path in Path(sys.argv[2]).glob("*.json")}
    print(json.dumps(time_engine(sys.argv[1], inputs)))
