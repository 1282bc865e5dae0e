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
