import json
import os
import subprocess
import sys
from pathlib import Path

import pytest


def save(name, text):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_text(text, encoding="utf-8")


def files(folder):
    return {path.relative_to(folder).as_posix(): path.read_text() for path in Path(folder).rglob("*") if path.is_file()}


@pytest.mark.parametrize("jobs", ["1", "2"])
def test_a_bad_file_is_named_and_the_rest_go_on(run, jobs):
    for number in range(150):
        save(f"in/deep/{number}.txt", f"line {number}")
    save("in/bad.json", "{")
    save("in/.hidden/a.txt", "unseen")
    save("in/logo.png", "")
    status, _, err = run("convert", "in", "--to", "markdown", "-o", "out", "--jobs", jobs)
    assert status == 1
    assert files("out") == {f"deep/{number}.md": f"line {number}\n" for number in range(150)}
    assert "logo.png" in err[0]
    assert err[1].startswith("prosetree: error: in/bad.json: line 1")
    assert err[2:] == ["prosetree: error: 1 of 151 documents failed"]


def test_no_output_overwrites_an_input_or_another_output(run):
    for name in ("a.md", "a.txt", "b.html", "b.md"):
        save(f"in/{name}", name[0])
    status, _, err = run("convert", "in", "--to", "text", "-o", "in")
    assert status == 1
    assert files("in") == {"a.md": "a", "a.txt": "a", "b.html": "b", "b.md": "b", "b.txt": "b\n"}
    assert [line.split("would overwrite ")[-1] for line in err[:3]] == ["the input in/a.txt"] * 2 + [
        "the output of in/b.html"
    ]


def test_a_folder_needs_an_output_folder(run):
    save("in/a.md", "a")
    assert run("convert", "in", "--to", "html")[2] == [
        "prosetree: error: in is a folder, so -o must name a folder to write to"
    ]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_json_lines_keep_their_order_and_a_failed_line_is_null(run, encoding):
    lines = [json.dumps([{"content": f"é {number}"}], ensure_ascii=False) for number in range(200)]
    lines[70], lines[71] = "[{", '"<p>from html</p>"'
    Path("docs.jsonl").write_bytes("\r\n".join(lines).encode(encoding))
    status, out, err = run("convert", "docs.jsonl", "--to", "text", "--jobs", "2")
    want = [f"é {number}" for number in range(200)]
    want[70:72] = None, "from html"
    assert (status, [json.loads(line) for line in out.splitlines()]) == (1, want)
    assert err[0].startswith("prosetree: error: docs.jsonl:71: ")


def test_a_run_that_converts_nothing_leaves_the_output_alone(run):
    save("out.jsonl", "precious")
    assert run("convert", "-", "--lines", "--to", "text", "-o", "out.jsonl", stdin=b"{\n")[0] == 1
    assert Path("out.jsonl").read_text() == "precious"


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_a_terminal_gets_a_progress_bar(tmp_path):
    import termios

    save(tmp_path / "in/a.txt", "a")
    ours, theirs = os.openpty()
    termios.tcsetwinsize(theirs, (24, 80))
    command = [sys.executable, "-m", "prosetree", "convert", tmp_path / "in", "--to", "text", "-o", tmp_path / "out"]
    subprocess.run(command, stderr=theirs, check=True)
    assert b"0/1" in os.read(ours, 1000)
    os.close(ours)
    os.close(theirs)


def test_a_run_with_a_failure_does_not_replace_its_own_input(run):
    save("docs.jsonl", lines := '"# Title"\n"plain"\n')
    status, _, err = run("convert", "docs.jsonl", "--to", "text", "--strict", "-o", "docs.jsonl")
    assert (status, Path("docs.jsonl").read_text()) == (1, lines)
    assert "docs.jsonl is left as it was" in err[-1]
    assert run("convert", "docs.jsonl", "--to", "text", "--strict", "-o", "new.jsonl")[0] == 1
    assert Path("new.jsonl").read_text() == 'null\n"plain"\n'


def test_json_lines_are_checked_line_by_line_and_never_read_as_prose(run):
    save("good.jsonl", '"# a"\n[{"content": "b"}]\n')
    save("bad.jsonl", '"# a"\n{bad\n')
    assert run("check", "good.jsonl") == (0, "good.jsonl: ok, a valid document on each line\n", [])
    status, out, err = run("check", "bad.jsonl")
    assert (status, out, err[0].split(": ")[2]) == (1, "", "bad.jsonl:2")
    assert "many documents" in run("tree", "good.jsonl")[2][0]
