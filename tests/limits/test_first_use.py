"""Lazy set-up from several threads at once, and across a fork."""

import os
import subprocess
import sys
from pathlib import Path

import pytest


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
@pytest.mark.slow
def test_first_uses_at_once_are_right_and_so_are_those_in_a_child_forked_meanwhile():
    rounds = 8
    command = [sys.executable, "-m", "tests.limits.first_use_driver", str(rounds)]
    run = subprocess.run(command, capture_output=True, text=True, cwd=Path(__file__).parents[2], check=False)
    assert run.returncode == 0, run.stderr[-5000:]


FORK_DURING_A_LATE_IMPORT = """
import os, signal, sys, threading
import prosetree

begun = threading.Event()

def write(doc):
    import slow_package
    return slow_package.part.TEXT

prosetree.register_format("late", write=write)
doc = prosetree.loads("Ship", "text")
threading.Thread(target=prosetree.dumps, args=(doc, "late")).start()
begun.wait()
if not (pid := os.fork()):
    signal.alarm(60)
    os._exit(prosetree.dumps(doc, "late") != "whole")
later = threading.Thread(target=__import__, args=("colorsys",))
later.start()
later.join()
sys.exit(os.waitpid(pid, 0)[1] != 0)
"""


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_a_child_forked_while_another_package_is_imported_for_a_call_can_make_that_call(tmp_path):
    package = tmp_path / "slow_package"
    package.mkdir()
    (package / "part.py").write_text("TEXT = 'whole'")
    (package / "__init__.py").write_text(
        "from .part import TEXT\nimport __main__, time\n__main__.begun.set()\ntime.sleep(0.3)\npart.TEXT"
    )
    script = f"import sys; sys.path.append({str(tmp_path)!r})" + FORK_DURING_A_LATE_IMPORT
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, cwd=Path(__file__).parents[2])
    assert run.returncode == 0, run.stderr[-5000:]
