"""The example's two editors in Chromium. PROSETREE_TEST_SCREENSHOTS=docs/images renews the pictures in the docs."""

import json
import os
import re
import shutil
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

import pytest

import prosetree
from prosetree.collab import Authority, open_store
from tests.collab.harness import PATIENCE, ROOT, eventually

pytestmark = pytest.mark.chromium


def start(stack, *command, **options):
    options = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True} | options
    process = stack.enter_context(subprocess.Popen(command, **options))
    stack.callback(process.terminate)
    return process


def test_two_pages_of_each_editor_and_a_python_program_converge(tmp_path):
    example = shutil.copytree(ROOT / "examples/yjs", tmp_path / "yjs", ignore=shutil.ignore_patterns("node_modules"))
    subprocess.run(["npm", "--prefix", example, "run", "build"], check=True, timeout=600)
    with ExitStack() as stack:
        server = start(stack, sys.executable, example / "server.py", "0", cwd=tmp_path, stderr=subprocess.PIPE)
        host = next(found[1] for line in server.stderr if (found := re.search(r"http://(\S+)", line)))
        authority = stack.enter_context(Authority(open_store(f"sqlite:///{tmp_path}/prosetree.db")))
        for name, page in (("tiptap", ""), ("blocknote", "blocknote.html")):
            screenshot = Path(os.environ.get("PROSETREE_TEST_SCREENSHOTS", tmp_path)) / f"{name}.png"
            script = Path(__file__).with_name("two_pages.mjs")
            pages = start(stack, "node", script, shutil.which("chromium"), f"http://{host}/{page}", screenshot)
            assert pages.stdout.readline() == "opened\n"
            start(stack, sys.executable, example / "proofreader.py", f"ws://{host}/documents/{name}")
            assert pages.stdout.readline() == "typed\n"
            check_the_outcome(pages, authority, name)


def check_the_outcome(pages, authority, name):
    def markdown():
        return prosetree.dumps(authority.load(name).doc, "markdown")

    ending = "Add your notes here. We ship the new editor on Friday 😀\n\nPython corrects my typos as I go.\n"
    eventually(lambda: ending in markdown() and "here too, from a second window, at the same time\n" in markdown())
    doc = authority.load(name).doc
    seen = json.loads(pages.communicate(json.dumps(doc.text_content), 3 * PATIENCE)[0])
    assert seen["errors"] == []
    assert [doc.type.schema.node_from_json(page["doc"]) for page in seen["pages"]] == [doc] * 2
    assert [page["carets"] for page in seen["pages"]] == [
        {"Linus": "ame time", "Python": "ship the"},
        {"Ada": "as I go.", "Python": "ship the"},
    ]
