"""Scripts as users write them pass `mypy --strict` without a cast, and run."""

import runpy
import subprocess
import sys
from pathlib import Path

import pytest

HERE = Path(__file__).parent
SCRIPTS = sorted(HERE.glob("scripts/*.py"))


@pytest.mark.parametrize("script", SCRIPTS, ids=lambda script: script.name)
def test_the_script_runs(script, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert "cast(" not in script.read_text(encoding="utf-8")
    runpy.run_path(str(script))


@pytest.mark.slow
def test_the_scripts_pass_strict_mypy_and_mistakes_do_not(tmp_path):
    mistakes = tmp_path / "mistakes.py"
    mistakes.write_text(
        "import prosetree\n"
        "editor = prosetree.Editor()\n"
        "prosetree.dumps(editor, 'html')\n"
        "text: str = editor.dumps('yjs')\n"
        "number: int = editor.blocks[0].id\n"
        "editor.run(prosetree.commands.insert_text, 3)\n"
    )
    command = [sys.executable, "-m", "mypy", "--strict", "--follow-imports=silent", *SCRIPTS, mistakes]
    run = subprocess.run(command, cwd=HERE.parents[1], capture_output=True, encoding="utf-8")
    places = [Path(line.partition(": ")[0]).name for line in run.stdout.splitlines() if ": error:" in line]
    assert places == [f"mistakes.py:{line}" for line in (3, 4, 5, 6)], run.stdout + run.stderr
