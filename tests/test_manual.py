import re
import shutil
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
EXAMPLES = [*sorted(ROOT.glob("examples/*.py")), *sorted(ROOT.glob("examples/*/*.py"))]
WITH_EXAMPLES = [page for page in PAGES if re.search("```(python|console)", page.read_text(encoding="utf-8"))]


@pytest.mark.parametrize("page", WITH_EXAMPLES, ids=lambda page: page.name)
def test_the_examples_run(page, tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path / "examples", ignore=shutil.ignore_patterns("node_modules"))
    command = [sys.executable, ROOT / "tests/manual.py", page]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, encoding="utf-8", timeout=120)
    assert result.returncode == 0, result.stderr


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    prose = re.sub(r"```.*?```|`[^`\n]*`", "", page.read_text(encoding="utf-8"), flags=re.DOTALL)
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", prose)
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text(encoding="utf-8")
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []


@pytest.mark.parametrize("path", [*PAGES, *EXAMPLES], ids=lambda path: path.name)
def test_examples_use_public_names_alone(path):
    imports = re.findall(r"(?m)^ *from (prosetree\S*) import (\([^)]*\)|.*)", path.read_text(encoding="utf-8"))
    used = [(module, name) for module, names in imports for name in re.findall(r"\w+", names)]
    assert [f"{module}.{name}" for module, name in used if not is_public(module, name)] == []


def is_public(module, name):
    if name in getattr(import_module(module), "__all__", ()):
        return True
    return module == "prosetree" and hasattr(import_module(f"prosetree.{name}"), "__all__")
