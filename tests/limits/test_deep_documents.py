"""The deepest documents that the limits allow work with everything, on a small stack, and leave no trace."""

import subprocess
import sys
from pathlib import Path

import pytest


def drive(block_depth, stack_kilobytes, *words):
    program = Path(__file__).with_name("deep_driver.py")
    command = [sys.executable, "-m", "tests.limits.deep_driver", str(block_depth), str(stack_kilobytes), *words]
    run = subprocess.run(command, capture_output=True, text=True, cwd=program.parents[2], check=False)
    assert run.returncode == 0, run.stdout[-5000:] + run.stderr[-2000:]
    assert run.stdout


@pytest.mark.parametrize("word", ["as_a_value", "refused", "attribute"])
def test_the_deepest_documents_are_values_and_deeper_input_is_refused(word):
    drive(100, 256, word)


@pytest.mark.slow
def test_the_deepest_documents_work_with_everything():
    drive(100, 256)


@pytest.mark.slow
def test_a_raised_limit_gets_the_room_that_it_needs():
    for word in "as_a_value", "html", "rewrites":
        drive(200, 2048, "blocks", "lists", word)
