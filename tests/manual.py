"""Runs the examples of a page of the manual, in the current folder: `python manual.py PAGE`.

Python blocks run in order, in one namespace. In a console block, each `$` line runs, and must print the lines below it.
"""

import os
import re
import subprocess
import sys
from pathlib import Path

FENCE = re.compile(r"^```(python|console)\n(.*?)^```$", re.MULTILINE | re.DOTALL)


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


namespace = {"__name__": "__main__"}

if __name__ == "__main__":
    run_page(sys.argv[1])
