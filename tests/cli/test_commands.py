import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

import prosetree
from prosetree.conversions.registry import FORMATS
from prosetree.testing import BlockBuilders, without_ids

b = BlockBuilders()
DOC = b.doc(b.block(b.heading("Hi ", b.bold("😀"), level=1), id="a"))
INSERT = {"stepType": "replace", "from": 3, "to": 3, "slice": {"content": [{"type": "text", "text": "O"}]}}


def save(name, value):
    Path(name).write_text(value if isinstance(value, str) else json.dumps(value), encoding="utf-8")


@pytest.mark.parametrize("format", [name for name in FORMATS if name != "text"])
def test_every_format_is_told_by_its_content(run, format):
    data = prosetree.dumps(DOC, format)
    stdin = data if isinstance(data, bytes) else data.encode("utf-16")
    status, out, err = run("convert", "-", "--to", "prosemirror", stdin=stdin)
    assert (status, err) == (0, [])
    assert without_ids(prosetree.loads(out, "prosemirror")) == without_ids(DOC)


def test_the_name_decides_before_the_content_and_from_before_both(run):
    save("note.txt", "# not a heading")
    assert run("convert", "note.txt", "--to", "text")[1] == "# not a heading\n"
    assert run("convert", "note.txt", "--from", "markdown", "--to", "text")[1] == "not a heading\n"


def test_warnings_go_to_standard_error_and_strict_fails_on_them(run):
    save("doc.json", DOC.to_json())
    status, out, err = run("convert", "doc.json", "--to", "text")
    assert (status, out) == (0, "Hi 😀\n")
    assert err[0].startswith("prosetree: warning: doc.json: block a: plain text does not keep")
    assert run("convert", "doc.json", "--to", "text", "--strict")[:2] == (1, "")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["convert", "broken.json", "--to", "html"], "broken.json: line 1, column 10: not valid JSON"),
        (["convert", "missing.md", "--to", "html"], "missing.md: No such file or directory"),
        (["convert", "doc.json", "--to", "text", "--strict"], "plain text does not keep"),
        (["convert", "doc.json", "--to", "html", "--limit", "input_bytes=9"], "the limit input_bytes"),
        (["convert", "doc.json", "--to", "docx"], "invalid choice: 'docx'"),
        (["convert", "steps.json", "--to", "html", "--from", "prosemirror"], "steps.json: a node must be an object"),
        (["apply", "doc.json", "steps.json"], "steps.json: steps[1]: the step does not apply"),
        (["apply", "doc.json", "doc.json"], "expected a list of steps"),
        (["apply", "doc.json", "steps.json", "--schema", "doc.json"], "doc.json: a schema spec must be"),
    ],
)
def test_a_failure_is_one_line_and_leaves_the_output_alone(run, arguments, message):
    save("doc.json", DOC.to_json())
    save("broken.json", '{"type": ')
    save("steps.json", [INSERT, {"stepType": "replace", "from": 0, "to": 3}])
    save("out", "precious")
    status, out, [line] = run(*arguments, "-o", "out")
    assert status
    assert (out, line.startswith("prosetree: error: "), message in line) == ("", True, True), line
    assert Path("out").read_text() == "precious"
    assert sorted(os.listdir()) == ["broken.json", "doc.json", "out", "steps.json"]


def test_output_keeps_the_mode_of_the_file_and_follows_a_link(run):
    save("real", "old")
    os.chmod("real", 0o640)
    os.symlink("real", "link")
    assert run("convert", "-", "--to", "text", "-o", "link", stdin=b"new") == (0, "", [])
    assert (Path("real").read_text(), os.stat("real").st_mode & 0o777) == ("new\n", 0o640)


def test_an_unwritable_output_is_named(run):
    assert run("convert", "-", "--to", "text", "-o", "no/out")[2] == [
        "prosetree: error: no/out: No such file or directory"
    ]


@pytest.mark.parametrize(
    "steps",
    [json.dumps([INSERT] * 2), json.dumps({"version": 0, "steps": [INSERT] * 2}), f"{json.dumps(INSERT)}\r\n" * 2],
)
def test_apply_takes_steps_as_clients_and_logs_hold_them(run, steps):
    save("doc.json", DOC.to_json())
    status, out, _ = run("apply", "doc.json", "-", stdin=steps.encode())
    assert (status, prosetree.loads(out, "prosemirror").text_content) == (0, "OOHi 😀")


def test_apply_works_under_any_schema(run):
    save("schema.json", {"nodes": {"doc": {"content": "text*"}, "text": {}}})
    save("doc.json", {"type": "doc", "content": [{"type": "text", "text": "abcd"}]})
    save("steps.json", INSERT)
    out = run("apply", "doc.json", "steps.json", "--schema", "schema.json")[1]
    assert out == '{"type":"doc","content":[{"type":"text","text":"abcOd"}]}\n'


def test_check_says_ok_or_names_the_place(run):
    save("good.json", DOC.to_json())
    save("bad.json", b.doc(b.blockContainer()).to_json())
    assert run("check", "good.json") == (0, "good.json: ok, a valid prosemirror document with positions 0 to 11\n", [])
    status, _, [line] = run("check", "bad.json")
    assert status == 1
    assert "bad.json: content[0].content[0]: blockContainer cannot be empty" in line


def test_tree_draws_positions(run):
    save("doc.json", DOC.to_json())
    assert run("tree", "doc.json")[1].splitlines() == [
        " 0..11  doc",
        " 0..11  └─ blockGroup",
        ' 1..10     └─ blockContainer id="a"',
        " 2..9         └─ heading level=1",
        ' 3..6            ├─ "Hi "',
        ' 6..8            └─ "😀" [bold]',
    ]


def test_diff_is_readable(run):
    save("old.md", "# Plan\n\nWe ship on Monday.\n\nDrop this\n\nlast")
    save("new.md", "## Plan\n\nWe **ship** on Friday.\n\n- last\n\n---")
    assert run("diff", "old.md", "new.md")[1].splitlines() == [
        "@2 heading level: [-1-]{+2+}  (Plan)",
        "@22 We ship on [-Monday-]{+Friday+}.",
        "@14 add bold: ship",
        "@35 [-top level-]{+Unordered+}  (last)",
        "  - paragraph: Drop this",
        "@43",
        "  + divider",
    ]


def test_the_steps_of_diff_apply(run):
    save("old.json", DOC.to_json())
    save("new.md", "# Hello **😀**\n\n- more")
    assert run("diff", "old.json", "new.md", "--steps", "-o", "steps.json")[0] == 0
    assert run("apply", "old.json", "steps.json", "--to", "markdown")[1] == "# Hello **😀**\n\n- more\n"


def test_it_runs_as_a_module_and_writes_utf8_whatever_the_locale():
    command = [sys.executable, "-m", "prosetree", "convert", "-", "--to", "text"]
    result = subprocess.run(
        command, input="é😀".encode(), capture_output=True, env={**os.environ, "PYTHONIOENCODING": "ascii"}
    )
    assert (result.returncode, result.stdout) == (0, "é😀\n".encode())


def test_an_extension_gives_its_types_and_syntax(run):
    flags = ["--extension", "examples.callout:CALLOUT"]
    status, out, err = run("convert", "-", "--to", "html", *flags, stdin=b"> [!TIP]\n> Rest")
    assert (status, out, err) == (0, '<aside data-tone="tip">Rest</aside>\n', [])
    assert "expected an Extension" in run("check", "-", "--extension", "examples.callout:TONES")[2][0]
    assert "cannot import --extension absent:X" in run("check", "-", "--extension", "absent:X")[2][0]


def test_a_format_option_is_passed_on(run):
    arguments = ["convert", "-", "--to", "markdown", "--write-option"]
    assert run(*arguments, "html=false", stdin=b"<u>a</u>")[1] == "a\n"
    assert "has no option 'colour'" in run(*arguments, "colour=red", stdin=b"a")[2][0]
    assert run(*arguments, "html", stdin=b"a")[0] == 2
