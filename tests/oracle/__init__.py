"""Real ProseMirror as the judge: generate.mjs records its answers, and check.py holds ours against them."""

import json
from pathlib import Path

from prosetree.schema import Schema, block_schema

HERE = Path(__file__).parent
SCHEMAS = {
    path.stem: Schema(json.loads(path.read_text(encoding="utf-8"))) for path in sorted(HERE.glob("schemas/*.json"))
} | {"prosetree": block_schema()}
