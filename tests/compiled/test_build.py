"""`setup.py` and the choice of a build, on a package that has the real machinery and one small module."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from prosetree.compiled import BUILD, COMPILED, record

ROOT = Path(__file__).parents[2]
REPORT = "from prosetree import compiled, sample; print(compiled.BUILD, sample.ANSWER, sample.__file__[-3:] == '.py')"


@pytest.fixture
def checkout(tmp_path):
    (tmp_path / "prosetree/compiled").mkdir(parents=True)
    for name in "setup.py", "prosetree/compiled/__init__.py", "prosetree/compiled/record.py":
        shutil.copy(ROOT / name, tmp_path / name)
    (tmp_path / "prosetree/__init__.py").write_text("from prosetree import compiled")
    (tmp_path / "prosetree/sample.py").write_text("ANSWER = 1")
    (tmp_path / "prosetree/sample.pxd").touch()
    return tmp_path


def python(folder, *arguments, **env):
    env = os.environ | {"PROSETREE_BUILD": "", "PYTHONPATH": "", "PYTHONDONTWRITEBYTECODE": "1"} | env
    command = [sys.executable, *arguments]  # in a session of its own, which has no terminal to write to
    return subprocess.run(command, cwd=folder, env=env, capture_output=True, text=True, start_new_session=True)


def build(folder, **env):
    return python(folder, "setup.py", "-q", "build_ext", "-i", **env)


def report(folder, **env):
    return python(folder, "-c", REPORT, **env).stdout.strip()


def test_the_version_tells_which_build_runs():
    said = subprocess.check_output([sys.executable, "-m", "prosetree", "--version"], text=True, cwd=ROOT)
    assert f"({BUILD})" in " ".join(said.split())
    assert ("(compiled)" in said) == COMPILED


def test_the_modules_are_all_compiled_or_all_pure():
    files = [getattr(module, "__file__", None) for name, module in list(sys.modules.items()) if "prosetree." in name]
    with_pxd = [
        file for file in files if file and Path(file).with_name(Path(file).name.split(".")[0] + ".pxd").exists()
    ]
    assert {file.endswith(record.SUFFIX) for file in with_pxd} == {COMPILED}


def test_a_library_that_is_older_than_its_source_is_not_loaded(checkout):
    for name in "sample", f"compiled/{record.SHARED}":
        (checkout / f"prosetree/{name}{record.SUFFIX}").write_text("loading this would fail")
    record.write(checkout / "prosetree", record.fingerprint(record.sources(checkout / "prosetree")))
    assert report(checkout, PROSETREE_BUILD="pure") == "pure Python: PROSETREE_BUILD=pure is set 1 True"
    (checkout / "prosetree/sample.py").write_text("ANSWER = 2")
    run = python(checkout, "-c", REPORT)
    assert run.stdout.endswith(" 2 True\n")
    assert "RuntimeWarning: prosetree runs as pure Python: its source has changed" in run.stderr
    assert (
        "ImportError: PROSETREE_BUILD=compiled is set"
        in python(checkout, "-c", REPORT, PROSETREE_BUILD="compiled").stderr
    )
    assert "must be pure or compiled, not 'yes'" in python(checkout, "-c", REPORT, PROSETREE_BUILD="yes").stderr


@pytest.mark.slow
def test_a_build_is_whole_or_pure_and_says_which(checkout):
    pytest.importorskip("Cython")
    assert "no C compiler" in build(checkout, CC="no-such-compiler").stderr
    assert report(checkout).startswith("pure Python: no C compiler")

    assert build(checkout, PROSETREE_BUILD="compiled").returncode == 0
    assert report(checkout) == "compiled 1 False"
    (checkout / "prosetree/sample.py").write_text("ANSWER = 2")
    build(checkout)
    assert report(checkout) == "compiled 2 False"

    (checkout / "prosetree/sample.pxd").write_text("cdef no_such_type ANSWER")
    assert build(checkout, PROSETREE_BUILD="compiled").returncode != 0
    failed = build(checkout)
    assert (failed.returncode, "compiling failed" in failed.stderr) == (0, True)
    assert report(checkout) == "pure Python: compiling failed when it was installed 2 True"
    assert list((checkout / "prosetree").rglob(f"*{record.SUFFIX}")) == []

    build(checkout, PROSETREE_BUILD="pure")
    assert report(checkout) == "pure Python: built with PROSETREE_BUILD=pure 2 True"
