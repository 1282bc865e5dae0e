"""Asks the real Yjs bindings, in `bindings.mjs`."""

import json
import subprocess
from base64 import b64decode, b64encode
from pathlib import Path
from types import SimpleNamespace


class Bindings:
    def __init__(self):
        command = ["node", str(Path(__file__).with_suffix(".mjs"))]
        self._process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, encoding="utf-8")

    def __call__(self, *updates, schema="tiptap", doc=None, **more):
        """Start from `updates`, edit to match `doc` if it is given, and return what the binding then holds."""
        request = {
            "updates": [b64encode(update).decode() for update in updates],
            "schema": schema if isinstance(schema, str) else schema.to_json(),
            "doc": doc and doc.to_json(),
        }
        print(json.dumps(request | more), file=self._process.stdin, flush=True)
        answer = json.loads(self._process.stdout.readline())
        assert "error" not in answer, answer["error"]
        return SimpleNamespace(**answer | {name: b64decode(answer[name]) for name in ("update", "v2")})

    def close(self):
        self._process.communicate()
