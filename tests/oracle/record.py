"""Run generate.mjs. As `python -m tests.oracle.record`, rewrite the sample that the default tests replay."""

import gzip
import subprocess

from tests.oracle import HERE, SCHEMAS

SAMPLE = HERE / "sample.jsonl.gz"


def generate(schema_name, seed, documents, width=4):
    """Return ProseMirror's cases for some random documents, as lines of JSON."""
    command = ["node", "generate.mjs", f"schemas/{schema_name}.json", str(seed), str(documents), str(width)]
    return subprocess.run(command, cwd=HERE, stdout=subprocess.PIPE, check=True, timeout=300).stdout.splitlines()


if __name__ == "__main__":
    lines = [line for name in SCHEMAS for line in generate(name, 1, 12)]
    lines += [line for name in ("blocks", "classic") for line in generate(name, 1, 1, 120)]
    SAMPLE.write_bytes(gzip.compress(b"\n".join(lines) + b"\n", mtime=0))
