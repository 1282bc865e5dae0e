"""What waits until it is needed. Starting quickly is held to by which modules get imported, not by the clock."""

import ast
import pickle
import re
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

import prosetree
from prosetree.limits import late_pattern

EDITING = ["transform", "state", "commands", "plugins", "editor", "inspection", "collab", "yjs"]
SOURCE = "# Plan\n\nWe ship on **Friday**, see [this](https://example.com).\n\n- a\n- b\n"


def output_of(program, *arguments):
    return subprocess.check_output([sys.executable, "-c", program, *arguments], text=True)


def imported_by_convert(folder, source, target, *flags):
    schema = prosetree.tiptap_schema() if flags else None
    (folder / "in").write_text(prosetree.dumps(prosetree.loads(SOURCE, "markdown", schema=schema), source))
    program = "import sys; from prosetree.cli import main; assert main() == 0; print(*sys.modules)"
    arguments = ["convert", folder / "in", "--from", source, "--to", target, "-o", folder / "out", *flags]
    loaded = output_of(program, *arguments).split()
    assert "Friday" in (folder / "out").read_text()
    return {name.removeprefix("prosetree.").removeprefix("conversions.") for name in loaded}


@pytest.mark.parametrize(
    ("source", "target", "flags", "unused"),
    [
        ("markdown", "prosemirror", [], "html.dom markdown.write nested blocknote"),
        ("prosemirror", "markdown", ["--schema", "tiptap"], "html.dom markdown.read.parser blocknote"),
        ("markdown", "html", ["--schema", "tiptap"], "html.sources html.templates markdown.write tinycss2"),
        ("html", "markdown", [], "markdown_it html.templates nested blocknote tinycss2 lxml"),
    ],
)
def test_convert_imports_only_what_its_formats_need(tmp_path, source, target, flags, unused):
    loaded = imported_by_convert(tmp_path, source, target, *flags)
    assert "cli.commands.convert" in loaded
    unused = [*unused.split(), *EDITING, "cli.commands.serve", "cli.bulk", "importlib.metadata", "regex"]
    assert [name for name in unused if name in loaded] == []


@pytest.mark.parametrize("name", ["prosetree", "prosetree.conversions", "prosetree.conversions.markdown"])
def test_late_names_are_those_that_mypy_and_the_manual_see(name):
    package = import_module(name)
    imports = [node for node in ast.walk(ast.parse(Path(package.__file__).read_text())) if hasattr(node, "module")]
    declared = {alias.name: node.module for node in imports for alias in node.names}
    assert set(package.__all__) <= set(declared) <= set(dir(package))
    for each in package.__all__:
        assert getattr(package, each) is getattr(import_module(declared[each]), each)
    with pytest.raises(AttributeError, match="has no attribute 'nothing'"):
        package.nothing  # noqa: B018


def test_a_selection_of_blocks_is_read_before_any_command_is_imported():
    program = """
import sys, prosetree
assert {"Editor", "state", "plugins"} <= set(dir(prosetree)) and "prosetree.state" not in sys.modules
try:
    prosetree.state.Selection.from_json(prosetree.loads("a", "text"), {"type": "blocks"})
except prosetree.ProsetreeError as error:
    print(error)
"""
    with pytest.raises(prosetree.ProsetreeError) as error:
        prosetree.commands.BlockSelection.from_json(prosetree.loads("a", "text"), {"type": "blocks"})
    assert output_of(program).strip() == str(error.value)


@pytest.mark.parametrize("package", ["editor", "collab", "yjs"])
def test_a_package_is_imported_before_its_modules(package):
    """Python locks a module and then its package, so a thread that began with the package could deadlock with it."""
    program = """
import sys, prosetree, importlib._bootstrap as machinery
load = machinery._find_and_load
def checked(name, *rest):
    if name.startswith("prosetree.") and ".".join(name.split(".")[:2]) not in (name, *sys.modules):
        print(name)
    return load(name, *rest)
machinery._find_and_load = checked
__import__("prosetree.inspection")  # It imports none of its modules.
__import__("prosetree." + sys.argv[1])
__import__("prosetree.testing.dice")
"""
    assert output_of(program, package).split() == ["prosetree.testing.dice"]


def test_a_late_pattern_is_compiled_on_first_use():
    with pytest.raises(re.error):
        late_pattern("(").match("")
    late_pattern("(")
    word = late_pattern(r"(?P<first>[a-z])[a-z]*", re.IGNORECASE)
    for pattern in (pickle.loads(pickle.dumps(word)), word, word, pickle.loads(pickle.dumps(word))):
        assert pattern.sub(r"\g<first>.", "Ada lovelace") == "A. l."
        assert pattern.groups == 1


def test_the_public_packages_that_the_first_release_imported_are_attributes_still():
    packages = ["conversions.paste", "conversions", "schema", "transform", "state", "commands", "plugins", "editor"]
    program = "import prosetree\n" + "\n".join(f"prosetree.{package}.__all__" for package in packages)
    result = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
