"""An MkDocs hook that adds a page to the reference for each module that has an `__all__`."""

import ast
import json
from pathlib import Path

from mkdocs.structure.files import File

ROOT = Path(__file__).parents[2]
LIST_OF_MODULES = "<!-- The site lists the modules here. -->"
# Of these classes only a part is public, as tests/compatibility/public_api.py records.
OPTIONS = {
    "MarkdownProfile": {"filters": ["^with_"], "merge_init_into_class": False},
    "Store": {"filters": ["^(close|__enter__)$"], "merge_init_into_class": False},
}


def public_modules():
    """Return the names in each `__all__`, and the first paragraph of that module's docstring, by the module's name."""
    modules = {}
    for path in ROOT.glob("prosetree/**/*.py"):
        source = path.read_text(encoding="utf-8")
        tree = ast.parse(source if "__all__" in source else "")
        for statement in tree.body:
            if isinstance(statement, ast.Assign) and ast.unparse(statement.targets[0]) == "__all__":
                name = ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
                summary = ast.get_docstring(tree).partition("\n\n")[0].replace("\n", " ")
                modules[name] = sorted(ast.literal_eval(statement.value), key=str.lower), summary
    return dict(sorted(modules.items()))


def module_page(module, names, summary):
    contents = ", ".join(f"[`{name}`](#{module}.{name})" for name in names)
    entries = [f"::: {module}.{name}\n    options: {json.dumps(OPTIONS.get(name, {}))}" for name in names]
    return "\n\n".join([f"# `{module}`", summary, contents, *entries])


def on_config(config):
    [section] = [entry["Reference"] for entry in config.nav if "Reference" in entry]
    section += [{module: f"reference/{module}.md"} for module in public_modules()]


def on_files(files, config):
    for module, (names, summary) in public_modules().items():
        files.append(File.generated(config, f"reference/{module}.md", content=module_page(module, names, summary)))


def on_page_markdown(markdown, page, config, files):
    if LIST_OF_MODULES not in markdown:
        return markdown
    rows = [f"| [`{name}`](reference/{name}.md) | {summary} |" for name, (_, summary) in public_modules().items()]
    return markdown.replace(LIST_OF_MODULES, "\n".join(["| Module | Holds |", "| --- | --- |", *rows]))
