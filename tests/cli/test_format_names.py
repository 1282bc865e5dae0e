"""Short names of formats, and the format that the name of the output stands for."""

import json
from pathlib import Path

import pytest

import prosetree
from examples.callout import CALLOUT


def test_short_names_in_the_library():
    doc = prosetree.loads("# *a*", "md")
    assert (prosetree.dumps(doc, "md"), prosetree.dumps(doc, "txt")) == ("# *a*\n", "a")
    assert prosetree.loads("# *a*", "txt").text_content == "# *a*"


def test_short_names_bring_an_extension_s_syntax():
    editor = prosetree.Editor(extensions=[CALLOUT])
    editor.insert_blocks(prosetree.Block("callout", "a"))
    written = editor.dumps("markdown")
    assert editor.dumps("md") == prosetree.dumps(editor.doc, "md", extensions=[CALLOUT]) == written
    assert editor.loads(written, "md").child(0).child(0).child(0).type.name == "callout"


def test_short_names_on_the_command_line(run):
    assert run("convert", "-", "--from", "md", "--to", "md", stdin=b"* __a__\n") == (0, "* __a__\n", [])
    assert run("convert", "-", "--from", "txt", "--to", "txt", stdin=b"* a\n") == (0, "* a\n", [])


@pytest.mark.parametrize(("name", "format"), [("o.html", "html"), ("o.HTM", "html"), ("o.md", "md"), ("o.txt", "txt")])
def test_the_output_s_name_shows_the_format(run, name, format):
    Path("in.html").write_text("<b>a</b>")
    assert run("convert", "in.html", "-o", name)[0] == 0
    assert Path(name).read_text() == run("convert", "in.html", "--to", format)[1]


def test_json_is_prosemirror_s_and_to_comes_first(run):
    Path("in.md").write_text("a")
    run("convert", "in.md", "-o", "out.json")
    assert json.loads(Path("out.json").read_text())["type"] == "doc"
    run("convert", "in.md", "-o", "out.md", "--to", "html")
    assert Path("out.md").read_text() == "<p>a</p>\n"


@pytest.mark.parametrize("output", [(), ("-o", "-"), ("-o", "out.docx"), ("-o", "folder")])
def test_a_name_that_shows_no_format_needs_to(run, output):
    status, _, [message] = run("convert", "-", *output, stdin=b"a")
    assert status == 2
    assert "required: --to" in message


def test_heading_ids(run):
    assert run("convert", "-", "--to", "html", "--heading-ids", stdin=b"# A b")[1] == '<h1 id="a-b">A b</h1>\n'
    assert run("convert", "-", "--to", "md", "--heading-ids", stdin=b"# A b")[0] == 2
