"""Runs the examples of a page of the manual, in the current folder: `python manual.py PAGE`.

Python blocks run in order, in one namespace. In a console block, each `$` line runs, and must print the lines below it.
A block with a `title` is not run but saved, as the file of that name. `$ prosetree serve` keeps running until the page
ends, on a free port, whose address takes the place of 127.0.0.1:8000 in all blocks below it.

Without a page, it imports the library once, and runs each page that its input names in a fork of itself.
"""

import gc
import json
import os
import re
import signal
import subprocess
import sys
from contextlib import ExitStack, contextmanager
from importlib import import_module, invalidate_caches
from pathlib import Path

FENCE = re.compile(r'^```(?P<language>\w+)(?: title="(?P<file>.+?)")?\n(?P<source>(?s:.*?))^```$', re.MULTILINE)
USUAL_ADDRESS = "127.0.0.1:8000"
SECONDS = 120
IMPORTED_ONCE = ["prosetree", "prosetree.conversions.html", "prosetree.conversions.markdown.read.reader"]


def start(command, **options):
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "encoding": "utf-8"}
    return subprocess.Popen(["bash", "-c", command], env={**os.environ, "PATH": path}, **pipes, **options)


@contextmanager
def serving(command, **options):
    """Run a `prosetree serve` command on a free port, and give the first line that it prints and its address."""
    with start(f"exec {command} --port 0", **options) as server:
        try:
            greeting = server.stdout.readline()
            address = re.search(r"127\.0\.0\.1:\d+", greeting)
            assert address, greeting + server.stdout.read()
            yield greeting, address[0]
        finally:
            server.terminate()


def commands_in(source):
    """Return each command of a console block with what it should print. A backslash carries a command on."""
    return re.findall(r"(?m)^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", source)


def run_page(page):
    text, address = Path(page).read_text(encoding="utf-8"), USUAL_ADDRESS
    sys.path.insert(0, os.getcwd())
    with ExitStack() as servers:
        for block in FENCE.finditer(text):
            source = block["source"].replace(USUAL_ADDRESS, address)
            if block["file"]:
                Path(block["file"]).write_text(source, encoding="utf-8")
                invalidate_caches()
            elif block["language"] == "python":
                lines_above = "\n" * text.count("\n", 0, block.start("source"))
                exec(compile(lines_above + source, page, "exec"), namespace)
            elif block["language"] == "console":
                for command, expected in commands_in(source):
                    if command.startswith("prosetree serve"):
                        greeting, address = servers.enter_context(serving(command))
                        output = greeting.replace(address, USUAL_ADDRESS)
                    else:
                        output, _ = start(command).communicate()
                    assert output.rstrip() == expected.rstrip(), f"$ {command}\n{output}"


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
