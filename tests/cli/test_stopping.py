"""A bulk run that is stopped leaves no process and no half-written file."""

import json
import os
import signal
import subprocess
import sys

import pytest

COMMAND = [sys.executable, "-m", "prosetree", "convert", "-", "--lines", "--from", "html", "--to", "text"]


@pytest.mark.skipif(os.name != "posix", reason="needs signals")
@pytest.mark.parametrize("name", ["SIGTERM", "SIGKILL"])
def test_the_workers_end_with_the_command(name, tmp_path):
    command = [*COMMAND, "--jobs", "2", "-o", tmp_path / "out.jsonl"]
    process = subprocess.Popen(command, stdin=subprocess.PIPE, stderr=subprocess.PIPE)
    process.stdin.write((json.dumps("<b>unclosed") + "\n").encode() * 64 * 10)
    process.stdin.flush()  # It stays open, so the run cannot end by itself.
    assert b"warning" in process.stderr.readline()  # A worker has answered.
    process.send_signal(getattr(signal, name))
    process.wait(60)
    _, errors = process.communicate(timeout=60)  # The pipe closes when the last worker has ended.
    assert process.returncode == -getattr(signal, name)
    assert b"Traceback" not in errors
    assert name == "SIGKILL" or not list(tmp_path.iterdir())


def test_a_line_past_the_limit_fails_alone():
    lines = "".join(json.dumps(text) + "\n" for text in ["a", "b" * 1000, "c"])
    run = subprocess.run([*COMMAND, "--limit", "input_bytes=100"], input=lines, capture_output=True, text=True)
    assert [(json.loads(line) or "").strip() for line in run.stdout.splitlines()] == ["a", "", "c"]
    assert ":2: more than 100 bytes of input" in run.stderr
