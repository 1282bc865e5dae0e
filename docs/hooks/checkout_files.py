"""An MkDocs hook that brings into the site the examples, and any other file of the checkout that a page links to.

A page links to `../examples/callout.py`, which works among plain files. In the site that link leads to a page under
`checkout/` which shows the file, and has the file itself beside it.
"""

import posixpath
import re
import shutil
from pathlib import Path

from mkdocs.structure.files import File, InclusionLevel

ROOT = Path(__file__).parents[2]
BUILT = {"node_modules", "dist", "__pycache__", "package-lock.json"}
# Code comes first, so that what looks like a link inside it is passed over.
CODE_OR_LINK = re.compile(r"^ *```.*?^ *```$|`[^`\n]*`|(?<=\]\()(?P<path>[^)#:\s]+)", re.MULTILINE | re.DOTALL)

shown = set()


def entries(folder):
    return [path for path in sorted(folder.iterdir()) if path.name not in BUILT and not path.name.startswith(".")]


def name_of(path):
    return path.relative_to(ROOT).as_posix()


def outside_docs(link, page_uri):
    """Return the file or folder that a link in a page leads to, if it is in the checkout but not under docs/."""
    path = Path(posixpath.normpath((ROOT / "docs" / page_uri).parent / link))
    return path if path.is_relative_to(ROOT) and not path.is_relative_to(ROOT / "docs") and path.exists() else None


def readme_of(folder):
    """Return a folder's README with links that lead, from the folder's page, to the same files."""
    place = ROOT / "docs/checkout" / name_of(folder.parent)
    return CODE_OR_LINK.sub(
        lambda found: posixpath.relpath(folder / found["path"], place) if found["path"] else found[0],
        (folder / "README.md").read_text(encoding="utf-8"),
    )


def page_for(path):
    title = f"# `{name_of(path)}`\n\n"
    if path.is_dir():
        listing = "\n".join(f"- [`{each.name}`]({path.name}/{each.name}.md)" for each in entries(path))
        return f"{readme_of(path)}\n## Files\n\n{listing}" if (path / "README.md").exists() else title + listing
    download = f'<a href="{path.name}" download>Download this file</a>'
    fence = "`" * 8  # longer than any in the file
    return f"{title}{download}\n\n{fence}{path.suffix[1:] or 'text'}\n{path.read_text(encoding='utf-8')}\n{fence}"


def on_files(files, config):
    waiting = [ROOT / "examples"]
    for page in files.documentation_pages():
        links = (found["path"] for found in CODE_OR_LINK.finditer(page.content_string) if found["path"])
        waiting += filter(None, (outside_docs(link, page.src_uri) for link in links))
    shown.clear()
    while waiting:
        path = waiting.pop()
        if path not in shown:
            shown.add(path)
            waiting += entries(path) if path.is_dir() else []
            file = File.generated(
                config, f"checkout/{name_of(path)}.md", content=page_for(path), inclusion=InclusionLevel.NOT_IN_NAV
            )
            files.append(file)


def on_page_markdown(markdown, page, config, files):
    def redirect(found):
        path = found["path"] and outside_docs(found["path"], page.file.src_uri)
        if not path:
            return found[0]
        target = path.parent if path.name == "README.md" and path.parent in shown else path
        return posixpath.relpath(f"checkout/{name_of(target)}.md", posixpath.dirname(page.file.src_uri) or ".")

    return CODE_OR_LINK.sub(redirect, markdown)


def on_post_build(config):
    for path in filter(Path.is_file, shown):
        shutil.copyfile(path, Path(config.site_dir, "checkout", name_of(path)))
