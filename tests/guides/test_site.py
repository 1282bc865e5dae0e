"""The manual as a site, and the docstrings that its reference is made from."""

import inspect
import os
import re
import subprocess
import sys
from functools import cached_property
from pathlib import Path
from urllib.parse import unquote, urlsplit

import lxml.html
import pytest

from tests.compatibility.public_api import MODULES, describe, members

ROOT = Path(__file__).parents[2]


def public_names():
    """Yield each public name's module, its whole path, and its value. A field that only instances have has None."""
    for module in MODULES:
        for name in module.__all__:
            value, path = getattr(module, name), f"{module.__name__}.{name}"
            yield module.__name__, path, value
            if inspect.isclass(value) and value.__module__.startswith("prosetree"):
                for member, _ in members(value):
                    if member.startswith("."):
                        yield module.__name__, path + member, getattr(value, member[1:], None)


def needs_a_docstring(path, value):
    is_code = inspect.isclass(value) or inspect.isroutine(value) or isinstance(value, property | cached_property)
    return is_code and not path.endswith("__")


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """The folder of the built site, and each of its pages by path."""
    folder = tmp_path_factory.mktemp("site")
    command = [sys.executable, "-m", "mkdocs", "build", "--site-dir", folder]
    built = subprocess.run(command, cwd=ROOT, capture_output=True, encoding="utf-8")
    assert built.returncode == 0, built.stderr
    pages = {path: lxml.html.parse(path).getroot() for path in folder.rglob("*.html") if path.name != "404.html"}
    return folder, {path: page for path, page in pages.items() if page.find_class("md-content")}


@pytest.mark.slow
def test_the_built_site(site):
    """All checks share one test, as each process of a run would otherwise build a site of its own."""
    folder, pages = site
    assert names_that_the_reference_fails(folder, pages) == []
    assert signatures_that_differ(pages) == {}
    assert broken_links(pages) == []
    assert loaded_from_the_network(pages) == []
    assert markdown_left_unread(pages) == []
    assert (folder / "checkout/examples/callout.py").read_bytes() == (ROOT / "examples/callout.py").read_bytes()


def test_every_public_class_function_method_and_property_has_a_docstring():
    assert [path for _, path, value in public_names() if needs_a_docstring(path, value) and not value.__doc__] == []


def names_that_the_reference_fails(folder, pages):
    """Return the public names that have no entry, and those whose entry has no text although it must."""
    entries = {
        (path.stem, heading.get("id")): heading.getparent()
        for path in (folder / "reference").glob("*.html")
        for heading in pages[path].find_class("doc-heading")
    }
    failed = []
    for module, path, value in public_names():
        entry, is_member = entries.get((module, path)), path.count(".") > module.count(".") + 1
        needs_text = needs_a_docstring(path, value) or not is_member
        if entry is None or (needs_text and not entry.xpath("div[contains(@class, 'doc-contents')]/p")):
            failed.append(path)
    return failed


def signatures_that_differ(pages):
    """Return the calls whose parameters in the reference, which reads the source, are not their real ones."""
    shown = {
        heading.get("id"): "".join(heading.getparent().xpath("div[contains(@class, 'doc-signature')]//text()"))
        for page in pages.values()
        for heading in page.find_class("doc-heading")
    }
    return {
        path: (real, shown[path])
        for path, real in describe().items()
        if not re.search(r".*\b".join(re.findall(r"\w+", real)), shown.get(path, ""), re.DOTALL)
    }


def broken_links(pages):
    ids, broken = {path: set(page.xpath("//@id")) for path, page in pages.items()}, []
    for path, page in pages.items():
        for link in set(page.xpath("//a/@href | //img/@src")):
            url = urlsplit(link)
            target = Path(os.path.normpath(path.parent / unquote(url.path))) if url.path else path
            if not url.scheme and (not target.is_file() or (url.fragment and unquote(url.fragment) not in ids[target])):
                broken.append((path.name, link))
    return broken


def loaded_from_the_network(pages):
    return [url for page in pages.values() for url in page.xpath("//@src | //link/@href") if "//" in url]


def markdown_left_unread(pages):
    """Return the paragraphs that hold a list, a table or a fence, which GitHub reads in more places than MkDocs."""
    paragraphs = [text for page in pages.values() for text in page.xpath("//article//p/text() | //article//li/text()")]
    return [text for text in paragraphs if re.search(r"\n *(- |1\. |\| |```)", text)]
