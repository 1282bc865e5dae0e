"""Markdown that is edited to Markdown keeps its spelling, its line ends and its encoding."""

import json
from pathlib import Path

import pytest

SOURCE = "Café\r\n====\r\n\r\n* __one__\r\n  two\r\n\r\n[unused]: /u"
SAVED = [("", "utf-8"), ("\ufeff", "utf-8"), ("\ufeff", "utf-16-le"), ("\ufeff", "utf-16-be"), ("", "cp1252")]


def write_steps(text):
    step = {"stepType": "replace", "from": 3, "to": 3, "slice": {"content": [{"type": "text", "text": text}]}}
    Path("steps.json").write_text(json.dumps([step]))


@pytest.mark.parametrize(("mark", "encoding"), SAVED)
def test_a_file_is_saved_as_it_was(run, mark, encoding):
    Path("in").mkdir()
    Path("in/a.md").write_bytes(data := (mark + SOURCE).encode(encoding))
    assert run("convert", "in/a.md", "--to", "markdown", "--strict", "-o", "same.md") == (0, "", [])
    assert run("convert", "in", "--to", "markdown", "-o", "out") == (0, "", [])
    assert Path("same.md").read_bytes() == Path("out/a.md").read_bytes() == data
    write_steps("Le ")
    assert run("apply", "in/a.md", "steps.json", "--to", "markdown", "-o", "in/a.md")[0] == 0
    assert Path("in/a.md").read_bytes() == f"{mark}Le {SOURCE}".encode(encoding)


def test_a_code_page_is_kept_while_it_can_be(run):
    Path("a.md").write_bytes("Привет\n======\n".encode("cp1251"))
    arguments = ["apply", "a.md", "steps.json", "--to", "markdown", "--encoding", "cp1251", "-o", "b.md"]
    write_steps("Я ")
    assert run(*arguments) == (0, "", [])
    assert Path("b.md").read_bytes() == "Я Привет\n======\n".encode("cp1251")
    write_steps("漢 ")
    assert "changed-encoding" in run(*arguments)[2][0]
    assert Path("b.md").read_bytes() == "漢 Привет\n======\n".encode()


def test_another_format_can_follow_a_file(run):
    Path("a.md").write_text("Title\n=====\n\n* one\n")
    Path("a.html").write_text("<h1>Title</h1><ul><li>one<li>two</ul>")
    assert run("convert", "a.html", "--to", "markdown", "--like", "a.md") == (0, "Title\n=====\n\n* one\n* two\n", [])
    assert run("convert", "a.md", "--to", "html", "--like", "a.md")[0] == 2


@pytest.mark.parametrize("flags", [["--canonical"], ["--write-option", "html=false"]])
def test_the_canonical_form_can_be_asked_for(run, flags):
    Path("a.md").write_text("<b>Title</b>\n=====\n")
    assert run("convert", "a.md", "--to", "markdown", *flags) == (0, "# **Title**\n", [])


@pytest.mark.parametrize(
    ("title", "encoding"), [("Привет, это план нашей работы", "cp1251"), ("これは会議の予定です", "shift_jis")]
)
def test_a_detected_code_page_is_kept(run, title, encoding):
    Path("a.md").write_bytes(f"{title}\n===\n".encode(encoding))
    write_steps("1 ")
    assert run("apply", "a.md", "steps.json", "--to", "markdown", "-o", "a.md")[0] == 0
    assert Path("a.md").read_bytes() == f"1 {title}\n===\n".encode(encoding)
