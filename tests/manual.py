"""Runs the examples of a page of the manual, in the current folder: `python manual.py PAGE`.

Python blocks run in order, in one namespace. In a console block, each `$` line runs, and must print the lines below it.

Without a page, it imports the library once, and runs each page that its input names in a fork of itself.
"""

import gc
import json
import os
import re
import signal
import subprocess
import sys
from importlib import import_module
from pathlib import Path

FENCE = re.compile(r"^```(python|console)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
SECONDS = 120
IMPORTED_ONCE = ["prosetree", "prosetree.conversions.html", "prosetree.conversions.markdown.read.reader"]


def run_console(source):
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    for example in re.split(r"^\$ ", source, flags=re.MULTILINE)[1:]:
        command, _, expected = example.partition("\n")
        result = subprocess.run(
            ["bash", "-c", command],
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            env={**os.environ, "PATH": path},
        )
        assert result.stdout.rstrip() == expected.rstrip(), f"$ {command}\n{result.stdout}"


def run_page(page):
    text = Path(page).read_text(encoding="utf-8")
    for example in FENCE.finditer(text):
        if example[1] == "console":
            run_console(example[2])
        else:
            lines_above = "\n" * text.count("\n", 0, example.start(2))
            exec(compile(lines_above + example[2], page, "exec"), namespace)


def run_pages_in_forks():
    """Answer each line `[page, folder]` with an exit status. What the page prints goes to a file beside the folder."""
    for module in IMPORTED_ONCE:
        import_module(module)
    gc.freeze()
    for page, folder in map(json.loads, sys.stdin):
        if not os.fork():
            signal.alarm(SECONDS)
            os.chdir(folder)
            os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
            output = os.open(f"{folder}.log", os.O_WRONLY | os.O_CREAT)
            os.dup2(output, 1)
            os.dup2(output, 2)
            run_page(page)
            return
        print(os.waitstatus_to_exitcode(os.wait()[1]), flush=True)


namespace = {"__name__": "__main__"}

if __name__ == "__main__":
    if len(sys.argv) > 1:
        run_page(sys.argv[1])
    else:
        run_pages_in_forks()
