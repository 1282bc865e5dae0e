"""Run generate.mjs. As `python -m tests.oracle.record`, rewrite the sample that the default tests replay."""

import gzip
import json
import subprocess
import tempfile
from pathlib import Path

from tests.oracle import HERE, SCHEMAS

SAMPLE = HERE / "sample.jsonl.gz"


def generate(schema, seed, documents, width=4, focus="all"):
    """Return ProseMirror's cases for some random documents, as lines of JSON."""
    with tempfile.TemporaryDirectory() as folder:
        spec = Path(folder, "schema.json")
        spec.write_text(json.dumps(schema.to_json()), encoding="utf-8")
        command = ["node", HERE / "generate.mjs", spec, str(seed), str(documents), str(width), focus]
        return subprocess.run(command, stdout=subprocess.PIPE, check=True, timeout=300).stdout.splitlines()


if __name__ == "__main__":
    lines = [line for schema in SCHEMAS.values() for line in generate(schema, 1, 10)]
    lines += [line for name in ("blocks", "classic") for line in generate(SCHEMAS[name], 1, 1, 120)]
    SAMPLE.write_bytes(gzip.compress(b"\n".join(lines) + b"\n", mtime=0))
