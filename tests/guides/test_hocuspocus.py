"""The guide's program, server and client, on what the real Hocuspocus stored."""

import sqlite3
import subprocess
from contextlib import closing
from pathlib import Path

import pycrdt
import pytest

import prosetree
from prosetree.collab import Authority, open_store
from tests.guides.pages import command_of, javascript_of, save_files
from tests.manual import USUAL_ADDRESS, serving, start

GUIDE = "hocuspocus.md"
SCHEMA = prosetree.tiptap_schema()


@pytest.fixture
def folder(tmp_path):
    save_files(GUIDE, tmp_path)
    return tmp_path


def copy(folder, rows):
    """Put rows in a table like that of @hocuspocus/extension-sqlite, and return the guide's status and output."""
    with closing(sqlite3.connect(folder / "hocuspocus.sqlite")) as database, database:
        database.execute("CREATE TABLE IF NOT EXISTS documents (name varchar(255), data blob, UNIQUE(name))")
        database.executemany("INSERT OR REPLACE INTO documents VALUES (?, ?)", rows.items())
    program = start(command_of(GUIDE, "python copy_documents.py"), cwd=folder)
    output, _ = program.communicate()
    return program.returncode, output


def stored(folder, name):
    with Authority(open_store(f"sqlite:///{folder}/documents.db")) as authority:
        ydoc = pycrdt.Doc()
        ydoc.apply_update(authority.load_update(name))
        return authority.load(name).doc.text_content, ydoc.get("threads", type=pycrdt.Map).to_py()


def editor(*arguments):
    script = Path(__file__).with_name("hocuspocus.mjs")
    return subprocess.run(
        ["node", script, *arguments], stdout=subprocess.PIPE, text=True, check=True, timeout=120
    ).stdout


def come_back_online(folder):
    with serving(command_of(GUIDE, "prosetree serve"), cwd=folder) as (_, address):
        return editor("after", folder, javascript_of(GUIDE)[0].replace(USUAL_ADDRESS, address))


@pytest.mark.node
def test_an_editor_that_was_offline_during_the_move_merges_its_edit(folder):
    editor("before", folder)
    assert copy(folder, {"plan": (folder / "stored/plan").read_bytes()}) == (0, "1 copied, 0 failed\n")
    assert stored(folder, "plan") == ("We ship.", {"t1": "Why?"})

    assert come_back_online(folder) == "<paragraph>We ship today.</paragraph>\n"
    assert stored(folder, "plan") == ("We ship today.", {"t1": "Why?"})


@pytest.mark.node
def test_a_move_that_makes_a_new_y_doc_doubles_the_content_as_the_guide_warns(folder):
    editor("before", folder)
    doc = prosetree.loads((folder / "stored/plan").read_bytes(), "yjs", schema=SCHEMA)
    copy(folder, {"plan": prosetree.dumps(doc, "yjs")})
    assert come_back_online(folder).count("We ship") == 2


@pytest.mark.slow
def test_the_program_prints_what_the_guide_explains(folder):
    def written(html, schema=SCHEMA, **options):
        return prosetree.dumps(prosetree.loads(html, "html", schema=schema), "yjs", **options)

    rows = {
        "big": written('<span style="font-size: 30px">a</span>', prosetree.tiptap_schema(include=["fontSize"])),
        "two": pycrdt.merge_updates(written("a", fragment="title"), written("b", fragment="body")),
        "other": written("a", prosetree.blocknote_schema()),
    }
    *lines, total = copy(folder, rows)[1].splitlines()
    explained = "no attribute", "several fragments of the Y.Doc have content", "is of another schema"
    assert [words in line for words, line in zip(explained, lines, strict=True)] == [True] * 3
    assert total == "1 copied, 2 failed"


@pytest.mark.slow
def test_bad_documents_are_named_and_a_second_run_brings_later_edits(folder):
    ydoc = pycrdt.Doc()
    ydoc.apply_update(prosetree.dumps(prosetree.loads("One", "text", schema=SCHEMA), "yjs"))
    other = prosetree.tiptap_schema(nodes={"banner": {"group": "block"}})
    banner = prosetree.dumps(other.node("doc", None, other.node("banner")), "yjs")
    rows = {"cut": ydoc.get_update()[:9], "odd": banner, "team/é 1": ydoc.get_update(), "blank": b"\0\0"}

    status, output = copy(folder, rows)
    cut, odd, total = output.splitlines()
    assert (status, total) == (1, "2 copied, 2 failed")
    assert cut.startswith("cut was not copied: ")
    assert odd.startswith("odd was not copied: ")
    assert "unknown node type 'banner'" in odd

    ydoc.get("default", type=pycrdt.XmlFragment).children[0].children[0].insert(3, " two")
    assert copy(folder, {"team/é 1": ydoc.get_update()})[1].endswith("2 copied, 2 failed\n")
    assert stored(folder, "team/é 1")[0] == "One two"
