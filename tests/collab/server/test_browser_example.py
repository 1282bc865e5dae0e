import json
import os
import shutil
import subprocess
import sys
from contextlib import ExitStack

import pytest

from prosetree.collab import Authority, open_store
from tests.collab.harness import PATIENCE, ROOT, eventually, server_process, text_of


@pytest.mark.chromium
def test_two_pages_and_a_python_program_converge(sqlite_url, tmp_path):
    """PROSETREE_TEST_SCREENSHOT=docs/images/collaboration.png renews the picture in the docs."""
    example = shutil.copytree(
        ROOT / "examples/browser", tmp_path / "example", ignore=shutil.ignore_patterns("node_modules")
    )
    subprocess.run(["npm", "--prefix", example, "run", "build"], check=True, timeout=600)
    screenshot = os.environ.get("PROSETREE_TEST_SCREENSHOT", tmp_path / "screenshot.png")
    chromium = shutil.which("chromium")
    assert chromium, "chromium is not on PATH"

    with ExitStack() as stack:

        def start(*command):
            process = stack.enter_context(
                subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)
            )
            stack.callback(process.terminate)
            return process

        site = stack.enter_context(server_process(sqlite_url, "--static", example / "dist"))
        authority = stack.enter_context(Authority(open_store(sqlite_url)))
        node = start(
            "node", ROOT / "tests/collab/server/two_pages.mjs", chromium, f"http://127.0.0.1:{site.port}/", screenshot
        )
        assert node.stdout.readline() == "opened\n"
        start(sys.executable, example / "word_count.py", site.url("welcome"))
        assert node.stdout.readline() == "typed\n"

        def counted_right():
            doc = authority.load("welcome").doc
            text, _, count = doc.text_between(0, doc.content.size, " ").partition("Words so far, counted in Python: ")
            return count == str(len(text.split()))

        eventually(counted_right)
        final = authority.load("welcome")
        output, _ = node.communicate(str(final.version), 3 * PATIENCE)
        seen = json.loads(output)

        assert seen["errors"] == []
        assert [page["doc"] for page in seen["pages"]] == [final.doc.to_json()] * 2
        assert [page["carets"] for page in seen["pages"]] == [["Right", "Python"], ["Left", "Python"]]
        text = text_of(authority, "welcome")
        assert "at once, as the right window does nowUndo" in text
        markdown = site.request("GET", "welcome?format=markdown").text
        assert "Add yours here. This line comes from the left window 🌱\n\n**And so does this one.**\n" in markdown
