"""Django's settings belong to a whole process, so the site in django_site/ is tested in processes of its own."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from prosetree import FormatError, SchemaError
from prosetree.django import DocumentField

HERE = Path(__file__).parent


@pytest.mark.slow
def test_a_site_with_its_own_migrations_passes_its_tests(tmp_path):
    site = shutil.copytree(HERE / "django_site", tmp_path / "site")
    environment = {**os.environ, "PYTHONPATH": str(HERE.parents[1]), "DJANGO_SETTINGS_MODULE": "settings"}
    for arguments in ["makemigrations", "pages"], ["test", "pages"]:
        command = [sys.executable, "-m", "django", *arguments]
        run = subprocess.run(command, cwd=site, env=environment, capture_output=True, encoding="utf-8")
        assert run.returncode == 0, run.stderr
    assert "Ran 0 tests" not in run.stderr


def test_wrong_arguments_are_refused_at_once():
    with pytest.raises(SchemaError, match="did you mean 'tiptap'"):
        DocumentField(schema="tiptop")
    with pytest.raises(FormatError, match="JSON format"):
        DocumentField(format="html")


def test_importing_prosetree_imports_no_framework():
    code = "import sys, prosetree; assert not {'django', 'pydantic'} & set(sys.modules)"
    subprocess.run([sys.executable, "-c", code], cwd=HERE.parents[1], check=True)
