import json
import os
import re
import shutil
import subprocess
import sys
import tomllib
from importlib import import_module
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
EXAMPLES = [*sorted(ROOT.glob("examples/*.py")), *sorted(ROOT.glob("examples/*/*.py"))]
WITH_EXAMPLES = [page for page in PAGES if re.search("```(python|console)", page.read_text(encoding="utf-8"))]
# These start servers, clusters and several programs, so only the slow test runs them.
COSTLY = {
    "collaboration.md",
    "custom-node.md",
    "hocuspocus.md",
    "language-model.md",
    "million-documents.md",
    "protocol.md",
    "tutorial.md",
    "yjs.md",
}
RUNNER = [sys.executable, ROOT / "tests/manual.py"]

needs_fork = pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")


@pytest.fixture
def folder(tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path / "page/examples", ignore=shutil.ignore_patterns("node_modules"))
    return tmp_path / "page"


@pytest.fixture(scope="module")
def run_in_a_fork():
    """Run a page, and give its exit status and its output. Importing the library takes longer than most pages do."""
    with subprocess.Popen(RUNNER, stdin=subprocess.PIPE, stdout=subprocess.PIPE, encoding="utf-8") as runner:

        def run(page, folder):
            print(json.dumps([str(page), str(folder)]), file=runner.stdin, flush=True)
            return int(runner.stdout.readline()), Path(f"{folder}.log").read_text(encoding="utf-8")

        yield run


@needs_fork
@pytest.mark.parametrize(
    "page", [page for page in WITH_EXAMPLES if page.name not in COSTLY], ids=lambda page: page.name
)
def test_the_examples_run(page, folder, run_in_a_fork):
    status, output = run_in_a_fork(page, folder)
    assert status == 0, output


@needs_fork
def test_an_example_that_fails_is_noticed(folder, run_in_a_fork):
    (folder / "wrong.md").write_text("```python\nassert 1 == 2, 'not equal'\n```\n")
    status, output = run_in_a_fork(folder / "wrong.md", folder)
    assert (status, output.splitlines()[-1]) == (1, "AssertionError: not equal")


@needs_fork
def test_a_saved_program_that_prints_something_else_is_noticed(folder, run_in_a_fork):
    page = '```sh title="two.sh"\necho $1\n```\n```console\n$ sh two.sh \\\n  2\n3\n```\n'
    (folder / "wrong.md").write_text(page)
    status, output = run_in_a_fork(folder / "wrong.md", folder)
    assert (status, output.split()[-2:]) == (1, ["2", "2"])


@pytest.mark.slow
@pytest.mark.parametrize("page", WITH_EXAMPLES, ids=lambda page: page.name)
def test_the_examples_run_with_nothing_imported_before(page, folder):
    result = subprocess.run([*RUNNER, page], cwd=folder, capture_output=True, encoding="utf-8", timeout=300)
    assert result.returncode == 0, result.stderr


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    prose = re.sub(r"```.*?```|`[^`\n]*`", "", page.read_text(encoding="utf-8"), flags=re.DOTALL)
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", prose)
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_every_page_is_in_the_navigation():
    navigation = (ROOT / "mkdocs.yml").read_text(encoding="utf-8").partition("\nnav:\n")[2]
    listed = set(re.findall(r"(?m)^[^#]*? ([\w/-]+\.md)\b", navigation))
    assert listed == {page.relative_to(ROOT / "docs").as_posix() for page in PAGES[1:]}


def test_install_commands_name_a_checkout_and_extras_that_exist():
    extras = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]["optional-dependencies"]
    manual = "\n".join(page.read_text(encoding="utf-8") for page in PAGES)
    assert re.findall(r"""pip install ["']?prosetree.*""", manual) == []
    named = re.findall(r"""pip install (?:-e )?["']\.(?:/prosetree)?\[(.*?)\]""", manual)
    assert {"server", "yjs", "docs"} <= set(",".join(named).split(",")) <= set(extras)


@pytest.mark.parametrize("path", [*PAGES, *EXAMPLES], ids=lambda path: path.name)
def test_examples_use_public_names_alone(path):
    imports = re.findall(r"(?m)^ *from (prosetree\S*) import (\([^)]*\)|.*)", path.read_text(encoding="utf-8"))
    used = [(module, name) for module, names in imports for name in re.findall(r"\w+", names)]
    assert [f"{module}.{name}" for module, name in used if not is_public(module, name)] == []


def is_public(module, name):
    if name in getattr(import_module(module), "__all__", ()):
        return True
    return module == "prosetree" and hasattr(import_module(f"prosetree.{name}"), "__all__")
